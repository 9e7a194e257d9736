"""The distributions of χp² and of turning points, computed without flint from counts of permutations.

The counts are the engine's. They are trusted only after their total and their low moments have been checked.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate

from sigtables.core.errors import SigtablesError


def _require_counts(are_right: bool, N: int) -> None:
    if not are_right:
        raise SigtablesError(
            f"the counts of permutations at N = {N} are wrong, so nothing can be proved from them. "
            "This is a bug in sigtables"
        )


def cumulative_turning_counts(N: int, counts: Sequence[int]) -> list[int]:
    """Return the number of permutations with fewer than t turning points, for t = 0…N − 1, given those with exactly t.

    The mean is 2(N − 2)/3 and the variance (16N − 29)/90 (Bienaymé 1874); at N = 3 the variance is 2/9. Only the two
    monotone permutations have no turning point.
    """
    total = math.factorial(N)
    mean, variance = Fraction(2 * (N - 2), 3), Fraction(16 * N - 29, 90) if N > 3 else Fraction(2, 9)
    _require_counts(len(counts) == N - 1 and counts[0] == 2 and min(counts) > 0, N)
    for h, moment in enumerate((Fraction(1), mean, variance + mean**2)):
        _require_counts(sum(count * t**h for t, count in enumerate(counts)) == moment * total, N)
    return [0, *accumulate(counts)]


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
        phases = [0, 0, 0]  # of each duration, in all the permutations together
        for triple, count in zip(triples, counts, strict=True):
            phases = [so_far + int(observed) * int(count) for so_far, observed in zip(phases, triple, strict=True)]
            terms = (
                (60 * int(observed) - e) ** 2 * (product // e) for observed, e in zip(triple, sixtieths, strict=True)
            )
            by_numerator[sum(terms)] += int(count)
        self._total = math.factorial(N)
        _require_counts(by_numerator.total() == self._total and min(by_numerator.values()) > 0, N)
        # The expected counts are the exact means, except that the mean number of long phases is 2/N! more.
        expected = [e * self._total // 60 + extra for e, extra in zip(sixtieths, (0, 0, 2), strict=True)]
        _require_counts(phases == expected, N)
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
