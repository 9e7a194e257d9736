"""Random sampling: SciPy's `size` and `random_state` arguments, and inverse transform sampling with a spline."""

import math
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arguments import as_int, as_list, describe_value
from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import UnsettledError
from sigtables.distributions.vectorizing import MAX_ELEMENTS
from sigtables.ratio.adaptive_precision import CAREFUL_DIGITS, in_doubles, values_or_logs
from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.distribution import DistributionBatch
from sigtables.ratio.queries import Quantiles

Floats = NDArray[np.float64]
Generator = Any  # NumPy's Generator or RandomState, or the module that stands for its global one

MAX_SEED = 2**32 - 1  # the limit of RandomState
MAX_DIMENSIONS = 32  # the limit of NumPy 1

TOLERANCE = 1e-7  # the error allowed in the distribution function; detecting it takes some 10¹⁴ draws
MAX_Z = 5.5  # normal scores are cut off about here, beyond which lies a fifth of the tolerance
FIRST_NODES = 16
OFFSET = 0.01  # keeps the median off the nodes: it may be an eigenvalue, where a quantile is slow to find
RESOLUTION = 1e-12  # a quantile with a smaller error, relative to the width of the support, is not refined
MAX_ROUNDS = 30  # rounds of bisection; an unbounded density takes about ten


def as_generator(random_state: Any) -> Generator:
    """Interpret `random_state` as SciPy does: None is NumPy's global generator, and an integer seeds a RandomState."""
    if random_state is None or random_state is np.random:
        return np.random
    if isinstance(random_state, np.random.Generator | np.random.RandomState):
        return random_state
    if isinstance(random_state, Integral) and not isinstance(random_state, bool):
        return np.random.RandomState(as_int(int(random_state), "random_state", 0, MAX_SEED))
    raise SigtablesError(
        f"random_state must be a seed, a Generator or a RandomState, not {describe_value(random_state)}"
    )


def as_shape(size: Any) -> tuple[int, ...]:
    """Validate `size` and return the shape of the sample."""
    if size is None:
        return ()
    lengths = as_list(size)
    as_int(len(lengths), "the number of dimensions of size", 0, MAX_DIMENSIONS)
    shape = tuple(as_int(length, "size", 0, MAX_ELEMENTS) for length in lengths)
    as_int(math.prod(max(length, 1) for length in shape), "size", 0, MAX_ELEMENTS)
    return shape


class InverseTransform:
    """Maps a standard normal score z to the quantile of a continuous distribution with the same probability.

    The map is nearly linear for most distributions, so a cubic spline through a few dozen exact quantiles approximates
    it well. Each interval between nodes is tested at its midpoint, and bisected until the spline is within TOLERANCE
    there.
    """

    def __init__(self, distribution: DistributionBatch) -> None:
        from scipy.interpolate import CubicSpline

        z = np.linspace(-MAX_Z, MAX_Z, FIRST_NODES) + OFFSET
        x, errors = _quantiles_at(distribution, z)
        unchecked = np.arange(len(z) - 1)  # intervals, by the index of their left node
        for _ in range(MAX_ROUNDS):
            middle_z = (z[unchecked] + z[unchecked + 1]) / 2
            middle_x, middle_errors = _quantiles_at(distribution, middle_z)
            spline_errors = abs(CubicSpline(z, x)(middle_z) - middle_x)
            # The spline need not be more accurate than the quantiles themselves.
            noise = errors[unchecked] + middle_errors + errors[unchecked + 1]
            failed = spline_errors > _allowed_errors(z, x)[unchecked] + noise
            z = np.insert(z, unchecked + 1, middle_z)
            x = np.insert(x, unchecked + 1, middle_x)
            errors = np.insert(errors, unchecked + 1, middle_errors)
            if not failed.any():
                self._spline = CubicSpline(z, x)
                self._scores = z[0], z[-1]
                self._values = x[0], x[-1]
                return
            right_halves = np.searchsorted(z, middle_z[failed])
            unchecked = np.sort(np.concatenate([right_halves - 1, right_halves]))
        raise UnsettledError("cannot sample from this distribution: its quantile function is too steep to interpolate")

    def __call__(self, scores: Floats) -> Floats:
        return np.clip(self._spline(np.clip(scores, *self._scores)), *self._values)


def _normal_tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def _quantiles_at(distribution: DistributionBatch, scores: Floats) -> tuple[Floats, Floats]:
    """Return the quantiles that correspond to the normal `scores`, and their error estimates."""
    alphas = [Fraction(_normal_tail(z)) for z in scores.tolist()]
    estimates = [in_doubles(queries, CAREFUL_DIGITS) for queries in Quantiles.crossing(distribution, alphas, True)]
    quantiles = np.concatenate([estimate.value for estimate in estimates])
    errors = np.concatenate([estimate.error for estimate in estimates])
    low, high = distribution.support(DOUBLES)
    inaccurate = np.flatnonzero(errors > RESOLUTION * (high[0] - low[0]))
    quantiles[inaccurate] = values_or_logs(Quantiles.crossing(distribution, [alphas[row] for row in inaccurate], True))
    errors[inaccurate] = RESOLUTION * (high[0] - low[0])
    return quantiles, errors + np.spacing(abs(quantiles))


def _allowed_errors(z: Floats, x: Floats) -> Floats:
    """Return the error in x that changes the distribution function by TOLERANCE, at each interval's mean density."""
    probabilities = -np.diff([_normal_tail(score) for score in z.tolist()])
    return TOLERANCE * abs(np.diff(x)) / probabilities
