"""The eigenvalues ν of a distribution, and Σ Log(a − bν), from which every generating function is built."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq

from sigtables.proof.ball_conversion import ball, precision
from sigtables.proof.distributions import Autocorrelation, CosineEigenvalues, ListedEigenvalues, ProverRatio, require
from sigtables.proof.matrix_eigenvalues import Root, residual_eigenvalues

CIRCLE_COST = 6  # the closed-form product over a circle takes about as long as this many single eigenvalues
GAP_BITS = 10  # `gap` is needed only for its sign and order of magnitude

# Lemma "Irrational cosines": these are the only rational values of cos πa for a rational a in [0, 1].
_RATIONAL_COSINES = {(0, 1): 2, (1, 3): 1, (1, 2): 0, (2, 3): -1, (1, 1): -2}  # a: twice its cosine


class Cosine(NamedTuple):
    """The irrational number cos(π·numerator/denominator), with the angle in lowest terms and inside (0, 1)."""

    numerator: int
    denominator: int


Eigenvalue = Fraction | Cosine | Root


def _cosine(index: int, period: int) -> Eigenvalue:
    """cos(2π·index/period), for 0 ≤ index ≤ period/2."""
    angle = Fraction(2 * index, period).as_integer_ratio()
    return Fraction(_RATIONAL_COSINES[angle], 2) if angle in _RATIONAL_COSINES else Cosine(*angle)


def eigenvalue_ball(eigenvalue: Eigenvalue) -> arb:
    """A ball that contains the eigenvalue."""
    if isinstance(eigenvalue, Root):
        return eigenvalue.ball()
    return ball(eigenvalue) if isinstance(eigenvalue, Fraction) else arb.cos_pi_fmpq(fmpq(*eigenvalue))


def gap(eigenvalue: Eigenvalue, x: Fraction) -> arb:
    """Return eigenvalue − x as exactly 0 or a ball of one sign. The loop ends, as only a Fraction is rational."""
    bits = 64
    while True:
        with precision(bits):
            difference = (
                ball(eigenvalue - x) if isinstance(eigenvalue, Fraction) else eigenvalue_ball(eigenvalue) - ball(x)
            )
        if difference.rel_accuracy_bits() >= GAP_BITS:
            return difference
        bits *= 2


@dataclass(eq=False)
class Spectrum:
    """Eigenvalues as full circles and single values, each mapped to twice its multiplicity.

    See `CosineEigenvalues`. If there are no circles, `singles` is the full list. `size` is the number of eigenvalues.
    """

    circles: Mapping[int, int]
    singles: Mapping[Eigenvalue, int]
    largest: Eigenvalue
    smallest: Eigenvalue
    rho: Fraction
    size: int = field(init=False)
    _balls: tuple[int, list[tuple[arb, int]]] = field(init=False)  # the singles, at the last precision used

    def __post_init__(self) -> None:
        require(self.largest != self.smallest, "a ratio cannot vary unless two of its eigenvalues differ")
        self.size = (sum(p * halves for p, halves in self.circles.items()) + sum(self.singles.values())) // 2
        self._balls = 0, []

    def single_balls(self) -> list[tuple[arb, int]]:
        """Return each single eigenvalue as a ball, with twice its multiplicity."""
        if self._balls[0] != ctx.prec:
            self._balls = (
                ctx.prec,
                [(eigenvalue_ball(eigenvalue), halves) for eigenvalue, halves in self.singles.items()],
            )
        return self._balls[1]

    def log_product(self, a: Any, b: Any) -> Any:
        """Σ Log(a − bν) over the eigenvalues, for complex balls or real power series.

        Lemma "Circle product" requires that a − bν is nowhere real and ≤ 0 for −1 ≤ ν ≤ 1. The real part is correct
        even if that fails.
        """
        twice = sum((a - b * eigenvalue).log() * halves for eigenvalue, halves in self.single_balls())
        if self.circles:
            half_sum = ((a - b).sqrt() + (a + b).sqrt()) / 2  # the lemma's H
            log_half_sum = half_sum.log()
            omega = b / (2 * half_sum * half_sum)
            for p, halves in self.circles.items():
                twice += (p * log_half_sum + (1 - omega**p).log()) * (2 * halves)
        return twice / 2


@lru_cache(maxsize=16)
def spectrum_of(distribution: ProverRatio) -> Spectrum:
    """Return the spectrum of a distribution, cached for further claims about it."""
    if isinstance(distribution, ListedEigenvalues):
        counts = Counter(map(Fraction, distribution.values))
        return Spectrum(
            {},
            {eigenvalue: 2 * count for eigenvalue, count in counts.items()},
            max(counts),
            min(counts),
            distribution.rho,
        )
    if isinstance(distribution, Autocorrelation):
        found = residual_eigenvalues(distribution.design(), distribution.doubled_form())
        halves: dict[Eigenvalue, int] = {eigenvalue: 2 * count for eigenvalue, count in found}
        return Spectrum({}, halves, found[-1][0], found[0][0], distribution.rho)
    return _of_cosines(distribution.eigenvalues(), Fraction(distribution.rho))


def _of_cosines(eigenvalues: CosineEigenvalues, rho: Fraction) -> Spectrum:
    # The lemmas need every multiplicity to be a non-negative integer. Only these indices could violate that.
    halves = [eigenvalues.halves_at(index) for index in (0, eigenvalues.period // 2, *eigenvalues.changes)]
    require(all(each >= 0 and each % 2 == 0 for each in halves), "more eigenvalues are removed than there are")
    require(any(eigenvalues.descending()), "no eigenvalue is left")
    require(abs(rho) < 1, "rho must lie between -1 and 1")
    largest, _ = next(eigenvalues.descending())
    smallest, _ = next(eigenvalues.ascending())
    changes = {index: each for index, each in eigenvalues.changes.items() if each}
    circles = eigenvalues.circles
    if sum(circles) // 2 - len(changes) <= len(changes) + CIRCLE_COST:  # so few remain that a list is quicker
        circles, changes = {}, {index: 2 * count for index, count in eigenvalues.descending()}
    singles = {_cosine(index, eigenvalues.period): each for index, each in changes.items()}
    return Spectrum(circles, singles, _cosine(largest, eigenvalues.period), _cosine(smallest, eigenvalues.period), rho)
