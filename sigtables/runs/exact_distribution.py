"""The distribution of χp² from counts of permutations (Wallis and Moore 1941, Table 3).

Past N = 50 the integers take a dozen times as long as the same counts in doubles. There a probability
is first given from the doubles, with a bound on their error, and the integers are found only for
the whole table or for digits that the doubles do not settle.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.core.rounding import Interval, Real
from sigtables.runs.discrete_distribution import DiscretePhaseDistribution
from sigtables.runs.number_conversion import DOUBLE_DIGITS, within
from sigtables.runs.permutation_counts import PermutationCounts

INTEGER_LIMIT = 50  # to here, every probability is a fraction


class ExactPhaseDistribution(DiscretePhaseDistribution):
    """Weights are numbers of permutations."""

    method = "exact"

    def __init__(self, N: int, counts: PermutationCounts, integer_limit: int = INTEGER_LIMIT) -> None:
        super().__init__(N, counts.triples(N))
        self._counts = counts
        self._integer_limit = integer_limit

    def in_fractions(self) -> "ExactPhaseDistribution":
        """The same distribution, giving every probability as a Fraction."""
        return ExactPhaseDistribution(self.N, self._counts, self.N)

    def rows(self) -> Iterator[tuple[Fraction, Fraction]]:
        """Every value in ascending order, with P(χp² ≥ value)."""
        return ((self._value(index), self._fraction(index)) for index in range(len(self._numerators)))

    def moments(self) -> tuple[Fraction, Fraction]:
        """The mean and the variance."""
        counts, total = -np.diff(self._integers), self._integers[0]
        numerators = self._numerators.astype(object)
        mean = Fraction(counts @ numerators, total * self._denominator)
        square = Fraction(counts @ numerators**2, total * self._denominator**2)
        return mean, square - mean**2

    @cached_property
    def _integers(self) -> NDArray[Any]:
        return self._cumulate(self._counts.integers(self.N))

    @cached_property
    def _doubles(self) -> NDArray[np.float64]:
        tails = self._cumulate(self._counts.doubles(self.N))
        return tails / tails[0]

    def _fraction(self, index: int) -> Fraction:
        return Fraction(self._integers[index], self._integers[0])

    def _interval(self, index: int) -> Interval:
        tail = float(self._doubles[index])
        return Interval.around(tail, tail * self._roundings() * math.ulp(1))

    def _roundings(self) -> int:
        """The relative error of a tail in doubles, in units of the last place.

        Only positive numbers are added, so each addition costs half a unit at most. A count passes through fewer than
        2N² of them in the walk, and one a triple in the cumulation; and so does the total that divides it.
        """
        return 2 * self.N**2 + len(self._order)

    def _probability(self, index: int) -> Real:
        if self._integer_limit >= self.N:
            return self._fraction(index)
        return partial(self._refined, index)

    def _refined(self, index: int, digits: int) -> Interval:
        if digits <= DOUBLE_DIGITS:
            return self._interval(index)
        return within(self._fraction(index), digits)

    def _mass(self, start: int, stop: int) -> Fraction:
        if start == stop:
            return Fraction(0)
        return self._fraction(start) - self._fraction(stop)

    def _is_at_most(self, index: int, alpha: Fraction) -> bool:
        if self._integer_limit < self.N:
            rough = self._interval(index)
            if not rough.low <= alpha < rough.high:
                return rough.high <= alpha
        return self._fraction(index) <= alpha


def exact_distributions(sizes: Sequence[int]) -> Iterator[ExactPhaseDistribution]:
    """A distribution for each of the ascending sizes. The small ones share a walk, and so do the rest."""
    small = [N for N in sizes if N <= INTEGER_LIMIT]
    large = [N for N in sizes if N > INTEGER_LIMIT]
    for group in (small, large):
        if group:
            counts = PermutationCounts(group)
            yield from (ExactPhaseDistribution(N, counts) for N in group)
