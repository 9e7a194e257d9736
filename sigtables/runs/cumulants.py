"""Cumulants of the three counts of phases, exactly, at any large N.

If a monotone series is said to have −1 long phases, as the paper's (4N − 21)/60 implies, each count
is a sum of terms that look at five neighbouring values at most. A joint cumulant of order r then
involves at most 4r + 1 values, so it is linear in N from there on, and two exact laws fix the line.
"""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.runs.durations import chi_square, expected_counts
from sigtables.runs.exact_counts import PermutationCounts

Fractions = NDArray[Any]

LINEAR_FROM = 18


def covariance_per_observation() -> Fractions:
    """The limit of Cov(nᵢ, nⱼ)/N."""
    return _line()[1][0]


def chi_square_moments(N: int) -> tuple[Fraction, Fraction]:
    """The mean and variance of χp², for N ≥ LINEAR_FROM."""
    start, slope = _line()
    covariance, fourth = start + (N - LINEAR_FROM) * slope
    expected = expected_counts(N)
    weights = 1 / np.array(expected)
    mean = weights @ covariance.diagonal()
    square = mean**2 + weights @ (fourth + 2 * covariance**2) @ weights
    # Give the two monotone series their true value of χp² again.
    true, said = (chi_square((0, 0, long), expected) for long in (0, -1))
    chance = Fraction(2, math.factorial(N))
    mean, square = mean + chance * (true - said), square + chance * (true**2 - said**2)
    return mean, square - mean**2


@cache
def _line() -> tuple[Fractions, Fractions]:
    sizes = (LINEAR_FROM, LINEAR_FROM + 1)
    counts = PermutationCounts(sizes)
    first, second = (_cumulants(N, counts.triples(N), counts.integers(N)) for N in sizes)
    return first, second - first


def _cumulants(N: int, triples: NDArray[np.int64], counts: NDArray[Any]) -> Fractions:
    """The matrices κ(nᵢ, nⱼ) and κ(nᵢ, nᵢ, nⱼ, nⱼ)."""
    # Two monotone series move from (0, 0, 0) to (0, 0, −1).
    triples, counts = np.vstack([triples, (0, 0, 0), (0, 0, -1)]), np.append(counts, [-2, 2])
    deviations = (60 * triples - [int(60 * mean) for mean in expected_counts(N)]).astype(object)
    covariance, squares = (
        (deviations.T**power * counts) @ deviations**power * Fraction(1, 3600**power * math.factorial(N))
        for power in (1, 2)
    )
    variances = covariance.diagonal()
    return np.array([covariance, squares - np.outer(variances, variances) - 2 * covariance**2])
