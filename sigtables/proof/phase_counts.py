"""The distribution of χp², computed without flint from counts of permutations. Only the counts are trusted."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate

from sigtables.core.errors import SigtablesError


class PhaseCounts:
    """The distribution of χp² in a random series of length N.

    Each of `triples` gives the numbers of phases of one, two and more steps, and `counts` gives the number of
    permutations with that triple. `values` lists the values of χp² in ascending order, and `tails` lists P(χp² ≥ value)
    for each, followed by 0.
    """

    def __init__(self, N: int, triples: Iterable[Sequence[int]], counts: Iterable[int]) -> None:
        # Wallis and Moore (1941), section VI: Pearson's Σ(observed − expected)²/expected. With e sixty times an
        # expected count, its term is (60·observed − e)²/60e.
        sixtieths = 25 * (N - 3), 11 * (N - 4), 4 * N - 21
        product = math.prod(sixtieths)
        by_numerator: Counter[int] = Counter()
        for triple, count in zip(triples, counts, strict=True):
            terms = (
                (60 * int(observed) - e) ** 2 * (product // e) for observed, e in zip(triple, sixtieths, strict=True)
            )
            by_numerator[sum(terms)] += int(count)
        self._total = math.factorial(N)
        if by_numerator.total() != self._total or min(by_numerator.values()) <= 0:
            raise SigtablesError(f"the counts of permutations at N = {N} are wrong, so nothing can be proved from them")
        self._counts = sorted(by_numerator.items())
        self._denominator = 60 * product
        self.values = [Fraction(numerator, self._denominator) for numerator, _ in self._counts]
        below = accumulate((count for _, count in self._counts), initial=0)
        self.tails = [Fraction(self._total - fewer, self._total) for fewer in below]

    def moments(self) -> tuple[Fraction, Fraction]:
        """The mean and the variance."""
        mean = self._raw_moment(1)
        return mean, self._raw_moment(2) - mean**2

    def _raw_moment(self, h: int) -> Fraction:
        total = sum(count * numerator**h for numerator, count in self._counts)
        return Fraction(total, self._total * self._denominator**h)
