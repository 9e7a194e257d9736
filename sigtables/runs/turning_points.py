"""The law of the number T of turning points in a random series (Wallis and Moore 1941, section VII).

T lies in 0…N − 2, with mean 2(N − 2)/3. Table 6 gives the probability of a departure from the mean
as great as that of t, in either direction. Its normal column gives each t the normal mass of t ± ½,
rescales over 0…N − 2, and sums in the same way.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.arguments import whole
from sigtables.rounding import Interval, Real, mp_context, to_mpf
from sigtables.runs.reals import DOUBLE_DIGITS, MAX_STATISTIC
from sigtables.runs.turning_counts import DoubleWalk, ObjectWalk, wide_context

TURNING_EXACT_LIMIT = 10_000
INTEGER_LIMIT = 300  # to here, integers are quick and probabilities are fractions
MOMENT_FORMULAS_FROM = 10

Span = tuple[int, int]  # the least and the greatest t
Walks = Callable[[int | None], ObjectWalk | DoubleWalk]


class TurningLaw:
    """The law of T at one N."""

    def __init__(self, N: int, walks: Walks) -> None:
        self.N = N
        self.method = "exact" if N <= TURNING_EXACT_LIMIT else "normal"
        self._walks = walks
        self._cumulations: dict[int | None, tuple[NDArray[Any], NDArray[Any]]] = {}

    def at_most(self, t: int) -> Real:
        """P(T ≤ t)."""
        return self._probability([(0, t)])

    def at_least(self, t: int) -> Real:
        """P(T ≥ t)."""
        return self._probability([(t, self.N - 2)])

    def mass(self, t: int) -> Real:
        """P(T = t)."""
        return self._probability([(t, t)])

    def two_sided(self, t: Fraction) -> Real:
        """The probability that T is at least as far from its mean as t, which may be fractional."""
        return self._probability(self._as_far_as(t))

    def two_sided_normal(self, t: Fraction) -> Real:
        """The same by the paper's truncated normal curve."""
        return self._probability(self._as_far_as(t), normal=True)

    def moments(self) -> tuple[Fraction, Fraction, Fraction, Fraction]:
        """The mean, and the second, third and fourth moments about it."""
        return _moments(self.N)

    def _as_far_as(self, t: Fraction) -> list[Span]:
        mean = self.moments()[0]
        below, above = math.floor(mean - abs(t - mean)), math.ceil(mean + abs(t - mean))
        return [(0, below), (max(above, below + 1), self.N - 2)]

    def _probability(self, spans: list[Span], normal: bool = False) -> Real:
        """The probability of disjoint spans of t."""
        clipped = ((max(least, 0), min(most, self.N - 2)) for least, most in spans)
        spans = [(least, most) for least, most in clipped if least <= most]
        covered = sum(most - least + 1 for least, most in spans)
        if covered in (0, self.N - 1):
            return Fraction(covered, self.N - 1)
        if normal or self.method == "normal":
            return lambda digits: _normal_probability(self.N, spans, digits)
        if self.N <= INTEGER_LIMIT:
            return Fraction(*self._count(spans, None))
        return lambda digits: self._rounded_probability(spans, digits)

    def _rounded_probability(self, spans: list[Span], digits: int) -> Interval:
        working = DOUBLE_DIGITS if digits <= DOUBLE_DIGITS else digits + 10
        unit = Decimal("1.2e-16" if working == DOUBLE_DIGITS else f"5e-{working}")
        with localcontext(wide_context(working)):
            count, total = self._count(spans, working)
            # Three roundings a step and one a term of each sum, in count and in total. A mass, being the
            # difference of two sums, magnifies the roundings of those sums alone, by less than √N.
            roundings = 8 * self.N + math.isqrt(self.N)
            return Interval.around(count / total, count / total * roundings * unit)

    def _count(self, spans: list[Span], digits: int | None) -> tuple[Any, Any]:
        """The permutations in the spans, and in all. Each span is summed from its nearer end of the law."""
        if digits not in self._cumulations:
            counts = self._walks(digits).counts(self.N)
            self._cumulations[digits] = np.append(0, counts.cumsum()), np.append(counts[::-1].cumsum()[::-1], 0)
        below, from_ = self._cumulations[digits]
        count = sum(
            below[most + 1] - below[least] if below[most + 1] < from_[least] else from_[least] - from_[most + 1]
            for least, most in spans
        )
        return count, from_[0]


def turning_laws(sizes: Sequence[int]) -> Iterator[TurningLaw]:
    """A law for each size. Used in ascending order, they share one pass of the recursion."""

    @cache
    def walks(digits: int | None) -> ObjectWalk | DoubleWalk:
        return DoubleWalk() if digits == DOUBLE_DIGITS else ObjectWalk(digits)

    checked = [whole(N, "N", 3, MAX_STATISTIC) for N in sizes]
    return (TurningLaw(N, walks) for N in checked)


@lru_cache(maxsize=8)
def turning_law(N: int) -> TurningLaw:
    """The law at one size, kept for the next series of that length."""
    return next(turning_laws([N]))


@lru_cache(maxsize=8)
def _moments(N: int) -> tuple[Fraction, Fraction, Fraction, Fraction]:
    mean = Fraction(2 * (N - 2), 3)
    if N >= MOMENT_FORMULAS_FROM:
        fourth = Fraction(448 * N**2 - 1976 * N + 2301, 4725)
        return mean, Fraction(16 * N - 29, 90), Fraction(-16 * (N + 1), 945), fourth
    counts, deviations = ObjectWalk().counts(N), np.array([t - mean for t in range(N - 1)])
    second, third, fourth = (counts @ deviations**power / math.factorial(N) for power in (2, 3, 4))
    return mean, second, third, fourth


def _normal_probability(N: int, spans: list[Span], digits: int) -> Interval:
    # The exponent of a tail is of order N, and the difference of two tails loses fewer digits than N has.
    mp = mp_context(digits + 2 * len(str(N)) + 3)

    def mass(least: int, most: int) -> Any:
        (start_side, start), (stop_side, stop) = (_normal_tail(mp, N, edge) for edge in (least, most + 1))
        return abs(start - stop) if start_side == stop_side else 1 - start - stop

    probability = sum(mass(*span) for span in spans) / mass(0, N - 2)
    return Interval.around(probability, probability / 10**digits)


@lru_cache(maxsize=2 * TURNING_EXACT_LIMIT)
def _normal_tail(mp: Any, N: int, t: int) -> tuple[bool, Any]:
    """Whether t − ½ is above the mean, and the normal mass beyond it on that side."""
    mean, variance, _, _ = _moments(N)
    departure = t - Fraction(1, 2) - mean
    return departure > 0, mp.erfc(mp.sqrt(to_mpf(mp, departure**2 / (2 * variance)))) / 2
