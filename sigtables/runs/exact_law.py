"""The law of χp² in fractions, from counts of permutations (Wallis and Moore 1941, Table 3)."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from sigtables.runs.discrete_law import DiscreteLaw
from sigtables.runs.exact_counts import permutation_counts


class ExactLaw(DiscreteLaw):
    """Weights are numbers of permutations."""

    method = "exact"

    def rows(self) -> Iterator[tuple[Fraction, Fraction]]:
        """Every value in ascending order, with P(χp² ≥ value)."""
        return zip(map(self._value, self._numerators), map(self._probability, self._tails[:-1]), strict=True)

    def moments(self) -> tuple[Fraction, Fraction]:
        """The mean and the variance."""
        counts, numerators = -np.diff(self._tails), self._numerators.astype(object)
        mean, square = (self._probability(counts @ numerators**power) / self._denominator**power for power in (1, 2))
        return mean, square - mean**2

    def _probability(self, weight: int) -> Fraction:
        return Fraction(weight, self._tails[0])

    def _is_at_most(self, weight: int, alpha: Fraction) -> bool:
        return self._probability(weight) <= alpha


def exact_laws(sizes: Sequence[int]) -> Iterator[ExactLaw]:
    """A law for each of the ascending sizes, from one walk."""
    return (ExactLaw(N, *counts) for N, counts in zip(sizes, permutation_counts(sizes), strict=True))
