"""The distribution of χp² from weights on the counts (n₁, n₂, n₃): what the exact and numerical methods share.

With eᵢ sixty times the expected counts, 60e₁e₂e₃χp² is a whole number, which fits a machine word to
N = 3,000. Values are sorted, merged and compared as these whole numbers.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arguments import as_alpha, digit_count
from sigtables.core.rounding import Real, compare
from sigtables.runs.durations import SIXTIETHS, expected_sixtieths
from sigtables.runs.wallis_moore_approximation import rejection_edge


class DiscretePhaseDistribution(ABC):
    """The attainable values of χp² in ascending order, and the questions that a search among them answers."""

    def __init__(self, N: int, triples: NDArray[np.int64]) -> None:
        self.N = N
        means = expected_sixtieths(N)
        self._denominator = SIXTIETHS * math.prod(means)
        numerators = np.zeros(len(triples), dtype=np.int64)
        for counts, mean in zip(triples.T, means, strict=True):
            numerators += (SIXTIETHS * counts - mean) ** 2 * (math.prod(means) // mean)
        self._order = np.argsort(numerators)
        ascending = np.take(numerators, self._order)
        self._firsts = np.flatnonzero(np.diff(ascending, prepend=-1))  # where each distinct value starts
        self._numerators = ascending[self._firsts]

    def tail(self, x: Fraction, inclusive: bool = True) -> Real:
        """P(χp² ≥ x), or P(χp² > x)."""
        if x <= 0:  # the expected counts are never all whole, so χp² is positive
            return Fraction(1)
        scaled = x * self._denominator
        least = math.ceil(scaled) if inclusive else math.floor(scaled) + 1
        return self._probability(self._count_below(least))

    def p_value(self, x: Fraction, inclusive: bool = True) -> Real:
        """The tail as it may be stated of a series of N. Here that is the tail itself, which carries its error."""
        return self.tail(x, inclusive)

    def mass(self, least: Fraction, most: Fraction) -> Real:
        """P(least ≤ χp² ≤ most)."""
        if most <= 0:
            return Fraction(0)
        first = math.ceil(least * self._denominator)
        last = math.floor(most * self._denominator)
        if first > last:
            return Fraction(0)
        return self._mass(self._count_below(first), self._count_below(last + 1))

    def values_at(self, shares: NDArray[np.float64]) -> tuple[list[Fraction], NDArray[np.intp]]:
        """For each share in (0, 1], the greatest value whose tail reaches it: uniform shares give a sample.

        Returns the distinct values, and the place of each share's among them.
        """
        reached = np.searchsorted(-self._doubles, -shares, side="right")
        indices, places = np.unique(np.clip(reached - 1, 0, len(self._numerators) - 1), return_inverse=True)
        return [self._value(index) for index in indices], places

    def critical(self, alpha: Fraction) -> tuple[Real, Real]:
        """The least c with P(χp² > c) ≤ α, and that probability."""
        alpha = as_alpha(alpha)
        indices = range(len(self._numerators) + 1)
        beyond = bisect_left(indices, True, key=lambda index: self._is_at_most(index, alpha))
        return self._value(beyond - 1), self._probability(beyond)

    def size_1941(self, alpha: Fraction) -> Real:
        """The true probability that the 1941 rule gives P ≤ α."""
        edge = rejection_edge(as_alpha(alpha))
        spare = digit_count(alpha)
        indices = range(len(self._numerators))
        first = bisect_left(indices, True, key=lambda index: compare(edge, self._value(index), spare) <= 0)
        return self._probability(first)

    def _count_below(self, numerator: int) -> int:
        return bisect_left(self._numerators, numerator, key=int)

    def _value(self, index: int) -> Fraction:
        return Fraction(int(self._numerators[index]), self._denominator)

    def _cumulate(self, weights: NDArray[Any]) -> NDArray[Any]:
        """From a weight for each triple, the weight at or above each value, and then 0."""
        descending = weights[self._order[::-1]]
        at_or_above = np.cumsum(descending)[::-1]
        return np.append(at_or_above[self._firsts], 0)

    @property
    @abstractmethod
    def _doubles(self) -> NDArray[np.float64]:
        """The tail from each value, and then 0."""

    @abstractmethod
    def _mass(self, start: int, stop: int) -> Real:
        """The probability of the values from the first index up to, and without, the second."""

    @abstractmethod
    def _probability(self, index: int) -> Real:
        """The tail from the value of this index; 0 one past the last value."""

    @abstractmethod
    def _is_at_most(self, index: int, alpha: Fraction) -> bool:
        """Whether that tail is at most α."""
