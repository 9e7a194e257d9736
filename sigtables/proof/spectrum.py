"""The roots of a distribution, and the sum of Log(a − bν) over them, from which every generating function is made."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq

from sigtables.proof.ball_conversion import ball, precision
from sigtables.proof.distributions import Cosines, Listed, ProverRatio, require

CIRCLE_COST = 6  # a circle's closed product takes about as long as this many single roots
GAP_BITS = 10  # a gap is wanted only for its sign and its order of magnitude

# Lemma "Irrational cosines": these are the only rational values of cos πa for a rational a in [0, 1].
_RATIONAL_COSINES = {(0, 1): 2, (1, 3): 1, (1, 2): 0, (2, 3): -1, (1, 1): -2}  # a: twice its cosine


class Cosine(NamedTuple):
    """The irrational number cos(π·numerator/denominator), with the angle in lowest terms and inside (0, 1)."""

    numerator: int
    denominator: int


Root = Fraction | Cosine


def _cosine(index: int, period: int) -> Root:
    """cos(2π·index/period), for 0 ≤ index ≤ period/2."""
    angle = Fraction(2 * index, period).as_integer_ratio()
    return Fraction(_RATIONAL_COSINES[angle], 2) if angle in _RATIONAL_COSINES else Cosine(*angle)


def root_ball(root: Root) -> arb:
    """A ball that holds the root."""
    return ball(root) if isinstance(root, Fraction) else arb.cos_pi_fmpq(fmpq(*root))


def gap(root: Root, x: Fraction) -> arb:
    """root − x: exactly 0, or a ball of one sign. The loop ends because a Cosine is irrational."""
    bits = 64
    while True:
        with precision(bits):
            difference = ball(root - x) if isinstance(root, Fraction) else root_ball(root) - ball(x)
        if difference.rel_accuracy_bits() >= GAP_BITS:
            return difference
        bits *= 2


@dataclass(eq=False)
class Spectrum:
    """Whole circles and single roots, each so many halves of a time. With no circle, `singles` is simply the roots."""

    circles: Mapping[int, int]
    singles: Mapping[Root, int]
    top: Root
    bottom: Root
    rho: Fraction
    size: int = field(init=False)
    _balls: tuple[int, list[tuple[arb, int]]] = field(init=False)  # the singles, at the last precision used

    def __post_init__(self) -> None:
        require(self.top != self.bottom, "a ratio cannot vary unless two of its roots differ")
        self.size = (sum(p * halves for p, halves in self.circles.items()) + sum(self.singles.values())) // 2
        self._balls = 0, []

    def single_balls(self) -> list[tuple[arb, int]]:
        """The single roots as balls, with their halves."""
        if self._balls[0] != ctx.prec:
            self._balls = ctx.prec, [(root_ball(root), halves) for root, halves in self.singles.items()]
        return self._balls[1]

    def log_product(self, a: Any, b: Any) -> Any:
        """Σ Log(a − bν) over the roots, for complex balls or real power series.

        Lemma "Circle product" requires that a − bν is nowhere real and ≤ 0 for −1 ≤ ν ≤ 1. The real part is right
        without that.
        """
        twice = sum((a - b * root).log() * halves for root, halves in self.single_balls())
        if self.circles:
            half_sum = ((a - b).sqrt() + (a + b).sqrt()) / 2  # the lemma's H
            log_half_sum = half_sum.log()
            omega = b / (2 * half_sum * half_sum)
            for p, halves in self.circles.items():
                twice += (p * log_half_sum + (1 - omega**p).log()) * (2 * halves)
        return twice / 2


@lru_cache(maxsize=16)
def spectrum_of(distribution: ProverRatio) -> Spectrum:
    """The spectrum of a distribution, kept for the next claims about it."""
    if isinstance(distribution, Listed):
        counts = Counter(map(Fraction, distribution.values))
        return Spectrum(
            {}, {root: 2 * count for root, count in counts.items()}, max(counts), min(counts), distribution.rho
        )
    return _of_cosines(distribution.roots(), Fraction(distribution.rho))


def _of_cosines(roots: Cosines, rho: Fraction) -> Spectrum:
    # The lemmas need every multiplicity to be whole and not negative. Only these indices could fail that.
    halves = [roots.halves_at(index) for index in (0, roots.period // 2, *roots.changes)]
    require(all(each >= 0 and each % 2 == 0 for each in halves), "more roots are taken out than there are")
    require(any(roots.descending()), "no root is left")
    require(abs(rho) < 1, "rho must lie between -1 and 1")
    top, _ = next(roots.descending())
    bottom, _ = next(roots.ascending())
    changes = {index: each for index, each in roots.changes.items() if each}
    circles = roots.circles
    if sum(circles) // 2 - len(changes) <= len(changes) + CIRCLE_COST:  # so few remain that a list is quicker
        circles, changes = {}, {index: 2 * count for index, count in roots.descending()}
    singles = {_cosine(index, roots.period): each for index, each in changes.items()}
    return Spectrum(circles, singles, _cosine(top, roots.period), _cosine(bottom, roots.period), rho)
