"""Exact cumulants of the three counts of phases, for any large N.

If a monotone series is counted as having −1 long phases, as the paper's (4N − 21)/60 implies, each count is a sum of
terms that depend on at most five adjacent values. A joint cumulant of order r then involves at most 4r + 1 values, so
it is linear in N from there on, and two exact distributions determine the line.
"""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.runs.durations import SIXTIETHS, chi_square, expected_counts, expected_sixtieths
from sigtables.runs.permutation_counts import PermutationCounts

Fractions = NDArray[Any]

LINEAR_FROM = 18  # more than the 4r + 1 values of a fourth cumulant


def covariance_per_observation() -> Fractions:
    """The limit of Cov(nᵢ, nⱼ)/N."""
    _, slope = _linear_cumulants()
    covariance, _ = slope
    return covariance


def chi_square_moments(N: int) -> tuple[Fraction, Fraction]:
    """The mean and variance of χp², for N ≥ LINEAR_FROM.

    With dᵢ = nᵢ − Eᵢ, χp² = Σdᵢ²/Eᵢ, and E dᵢ²dⱼ² = κᵢᵢκⱼⱼ + 2κᵢⱼ² + κᵢᵢⱼⱼ.
    """
    start, slope = _linear_cumulants()
    covariance, fourth = start + (N - LINEAR_FROM) * slope
    expected = expected_counts(N)
    weights = 1 / np.array(expected)
    mean = weights @ covariance.diagonal()
    square = mean**2 + weights @ (fourth + 2 * covariance**2) @ weights
    # Restore the true value of χp² for the two monotone series.
    true = chi_square((0, 0, 0), expected)
    as_counted = chi_square((0, 0, -1), expected)
    probability = Fraction(2, math.factorial(N))
    mean += probability * (true - as_counted)
    square += probability * (true**2 - as_counted**2)
    return mean, square - mean**2


@cache
def _linear_cumulants() -> tuple[Fractions, Fractions]:
    """Return the cumulants at N = LINEAR_FROM, and their increase per observation."""
    permutations = PermutationCounts([LINEAR_FROM, LINEAR_FROM + 1])
    first = _cumulants(LINEAR_FROM, permutations)
    second = _cumulants(LINEAR_FROM + 1, permutations)
    return first, second - first


def _cumulants(N: int, permutations: PermutationCounts) -> Fractions:
    """The matrices κ(nᵢ, nⱼ) and κ(nᵢ, nᵢ, nⱼ, nⱼ)."""
    # Two monotone series move from (0, 0, 0) to (0, 0, −1).
    triples = np.vstack([permutations.triples(N), (0, 0, 0), (0, 0, -1)])
    counts = np.append(permutations.integers(N), [-2, 2])
    deviations = (SIXTIETHS * triples - expected_sixtieths(N)).astype(object)

    def mean_products(power: int) -> Fractions:
        """E (dᵢdⱼ)ᵖᵒʷᵉʳ."""
        totals = (deviations.T**power * counts) @ deviations**power
        return totals * Fraction(1, SIXTIETHS ** (2 * power) * math.factorial(N))

    covariance, squares = mean_products(1), mean_products(2)
    variances = covariance.diagonal()
    return np.array([covariance, squares - np.outer(variances, variances) - 2 * covariance**2])
