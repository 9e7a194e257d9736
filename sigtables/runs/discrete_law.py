"""The law of χp² from weights on the counts (n₁, n₂, n₃): what the exact and numerical methods share.

With eᵢ sixty times the expected counts, 60e₁e₂e₃χp² is a whole number, which fits a machine word to
N = 1,000. Values are sorted, merged and compared as these whole numbers.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.arguments import length, level
from sigtables.rounding import Real, compare
from sigtables.runs.durations import expected_counts
from sigtables.runs.rule_1941 import rejection_edges


class DiscreteLaw(ABC):
    """The attainable values of χp² in ascending order, each with the weight at or above it."""

    def __init__(self, N: int, triples: NDArray[np.int64], weights: NDArray[Any]) -> None:
        self.N = N
        means = [int(60 * mean) for mean in expected_counts(N)]
        self._denominator = 60 * math.prod(means)
        numerators = sum(
            (60 * counts - mean) ** 2 * (math.prod(means) // mean)
            for counts, mean in zip(triples.T, means, strict=True)
        )
        order = np.argsort(numerators)
        ascending = np.take(numerators, order)
        firsts = np.flatnonzero(np.diff(ascending, prepend=-1))
        self._numerators = ascending[firsts]
        self._tails = np.append(np.cumsum(weights[order[::-1]])[::-1][firsts], 0)

    def tail(self, x: Fraction, inclusive: bool = True) -> Real:
        """P(χp² ≥ x), or P(χp² > x)."""
        if x <= 0:  # the expected counts are never all whole, so χp² is positive
            return Fraction(1)
        scaled = x * self._denominator
        least = math.ceil(scaled) if inclusive else math.floor(scaled) + 1
        return self._probability(self._tails[bisect_left(self._numerators, least, key=int)])

    def critical(self, alpha: Fraction) -> tuple[Real, Real]:
        """The least c with P(χp² > c) ≤ α, and that probability."""
        alpha = level(alpha)
        beyond = bisect_left(self._tails, True, lo=1, key=lambda weight: self._is_at_most(weight, alpha))
        return self._value(self._numerators[beyond - 1]), self._probability(self._tails[beyond])

    def size_1941(self, alpha: Fraction) -> Real:
        """The true probability that the 1941 rule gives P ≤ α."""
        edges = rejection_edges(level(alpha))
        return self._probability(sum(sign * self._weight_from(edge, length(alpha)) for sign, edge in edges))

    def _weight_from(self, edge: Real, spare: int) -> Any:
        first = bisect_left(self._numerators, True, key=lambda each: compare(edge, self._value(each), spare) <= 0)
        return self._tails[first]

    def _value(self, numerator: Any) -> Fraction:
        return Fraction(int(numerator), self._denominator)

    @abstractmethod
    def _probability(self, weight: Any) -> Real:
        """The probability that a sum of weights stands for."""

    @abstractmethod
    def _is_at_most(self, weight: Any, alpha: Fraction) -> bool:
        """Whether that probability is at most α."""
