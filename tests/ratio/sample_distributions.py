"""Small distributions with closed forms, for the tests of the engine's parts."""

from fractions import Fraction

import numpy as np
from mpmath import mp

from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.distribution import RatioDistribution
from sigtables.ratio.spectrum import RationalSpectrum
from tests import reference


def beta_distribution(zeros, ones, rows=1):
    """The ratio with `zeros` eigenvalues 0 and `ones` eigenvalues 1, which is Beta(ones/2, zeros/2)."""
    return RatioDistribution(RationalSpectrum({0: zeros, 1: ones}, 1, 6, rows))


def beta_factors(zeros, ones, rows=1):
    return beta_distribution(zeros, ones, rows).spectrum.factors(DOUBLES)


def beta_tail(zeros, ones, x, upper=True):
    x = Fraction(x)
    return reference.beta_tail(0, zeros, 1, ones, x) if upper else reference.beta_tail(-1, ones, 0, zeros, -x)


def misses(values, truths):
    """|value − truth| for each pair, as doubles."""
    return np.array([float(abs(mp.mpf(value) - truth)) for value, truth in zip(values, truths, strict=True)])
