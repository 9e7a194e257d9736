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

from sigtables.arguments import level, written_size
from sigtables.rounding import Real, compare
from sigtables.runs.durations import expected_counts
from sigtables.runs.rule_1941 import rejection_edge


class DiscreteLaw(ABC):
    """The attainable values of χp² in ascending order, and the questions that a search among them answers."""

    def __init__(self, N: int, triples: NDArray[np.int64]) -> None:
        self.N = N
        means = [int(60 * mean) for mean in expected_counts(N)]
        self._denominator = 60 * math.prod(means)
        numerators = sum(
            (60 * counts - mean) ** 2 * (math.prod(means) // mean)
            for counts, mean in zip(triples.T, means, strict=True)
        )
        self._order = np.argsort(numerators)
        ascending = np.take(numerators, self._order)
        self._firsts = np.flatnonzero(np.diff(ascending, prepend=-1))
        self._numerators = ascending[self._firsts]

    def tail(self, x: Fraction, inclusive: bool = True) -> Real:
        """P(χp² ≥ x), or P(χp² > x)."""
        if x <= 0:  # the expected counts are never all whole, so χp² is positive
            return Fraction(1)
        scaled = x * self._denominator
        least = math.ceil(scaled) if inclusive else math.floor(scaled) + 1
        return self._probability(bisect_left(self._numerators, least, key=int))

    def critical(self, alpha: Fraction) -> tuple[Real, Real]:
        """The least c with P(χp² > c) ≤ α, and that probability."""
        alpha = level(alpha)
        beyond = bisect_left(range(len(self._numerators) + 1), True, key=lambda index: self._is_at_most(index, alpha))
        return self._value(beyond - 1), self._probability(beyond)

    def size_1941(self, alpha: Fraction) -> Real:
        """The true probability that the 1941 rule gives P ≤ α."""
        edge, spare, indices = rejection_edge(level(alpha)), written_size(alpha), range(len(self._numerators))
        first = bisect_left(indices, True, key=lambda index: compare(edge, self._value(index), spare) <= 0)
        return self._probability(first)

    def _value(self, index: int) -> Fraction:
        return Fraction(int(self._numerators[index]), self._denominator)

    def _cumulate(self, weights: NDArray[Any]) -> NDArray[Any]:
        """From a weight for each triple, the weight at or above each value, and then 0."""
        return np.append(np.cumsum(weights[self._order[::-1]])[::-1][self._firsts], 0)

    @abstractmethod
    def _probability(self, index: int) -> Real:
        """The tail from the value of this index; 0 one past the last value."""

    @abstractmethod
    def _is_at_most(self, index: int, alpha: Fraction) -> bool:
        """Whether that tail is at most α."""
