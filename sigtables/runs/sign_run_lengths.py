"""Runs of like sign in residuals (Wallis and Moore 1941, section VIII and Table 11).

If the signs are tosses of a fair coin, N of them are expected to have (N − d − 1)/2^(d+1) complete
runs of length d, and (N − 3)/2 + 2^(1−N) in all, of which the last term is left out here. The paper
classes them as 1, 2, 3, 4 and over 4, and compares Pearson's statistic with χ² on 4 degrees of freedom.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from sigtables.core.arrays import Signs
from sigtables.core.rounding import Real
from sigtables.runs.number_conversion import upper_tail

CLASSES = 5
LEAST_SIGNS = 8  # below it, the last class has no positive expectation without that term


def count_sign_runs(signs: Signs) -> tuple[int, ...]:
    """Count the complete runs in each class. A zero continues the run before it, which reproduces Table 11."""
    signed = np.flatnonzero(signs)
    starts = signed[1:][np.diff(signs[signed]) != 0]
    classes = np.minimum(np.diff(starts), CLASSES)
    return tuple(np.bincount(classes, minlength=CLASSES + 1)[1:].tolist())


def expected_sign_runs(N: int) -> tuple[Fraction, ...]:
    """The expected number in each class."""
    short = [Fraction(N - d - 1, 2 ** (d + 1)) for d in range(1, CLASSES)]
    return *short, Fraction(N - 3, 2) - sum(short)


def sign_runs_tail(x: Fraction) -> Real:
    """P(χ² ≥ x) on 4 degrees of freedom."""
    return upper_tail(_tail_on_four_degrees, x)


def _tail_on_four_degrees(mp: Any, x: Any) -> Any:
    return (1 + x / 2) * mp.exp(-x / 2)
