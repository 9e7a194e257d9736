"""Exact descriptions of the distributions that can be proved, written from their definitions. Nothing here needs flint.

A ratio distribution is that of offset + scale·r, with r = Σνvz²/Σvz² over its roots ν. The z are independent standard normal,
and v = 1/(1 + ρ² − 2ρν). A distribution holds only its arguments, so it is cheap to make and to send to another process.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby

from sigtables.core.errors import SigtablesError

ZERO, ONE, TWO = Fraction(0), Fraction(1), Fraction(2)


def require(hypothesis: bool, words: str) -> None:
    """Refuse a distribution or a quantity of which the lemmas do not hold."""
    if not hypothesis:
        raise SigtablesError(f"there is no such distribution or quantity to prove: {words}")


@dataclass
class Cosines:
    """Roots cos 2πf/period for indices 0 ≤ f ≤ period/2: some whole circles, and changes at single indices.

    The circle p holds cos 2πj/p for j = 0…p − 1, and p divides the period. Multiplicities are counted in halves.
    """

    period: int
    circles: dict[int, int]  # p: halves
    changes: Counter[int] = field(default_factory=Counter)  # f: halves

    def halves_at(self, index: int) -> int:
        """Twice the multiplicity of a root. A circle passes each of its cosines twice, but ±1 once."""
        passes = 1 if 2 * index % self.period == 0 else 2
        on_circles = sum(halves for p, halves in self.circles.items() if index * p % self.period == 0)
        return passes * on_circles + self.changes[index]

    def descending(self) -> Iterator[tuple[int, int]]:
        """The index and multiplicity of each root, from the greatest."""
        return self._present(heapq.merge(*self._indices()))

    def ascending(self) -> Iterator[tuple[int, int]]:
        """The same from the least."""
        return self._present(heapq.merge(*map(reversed, self._indices()), reverse=True))

    def remove(self, count: int, roots: Iterator[tuple[int, int]]) -> None:
        """Take out the first so many of these roots, each as often as it occurs."""
        for index, multiplicity in roots:
            if count == 0:
                return
            taken = min(count, multiplicity)
            self.changes[index] -= 2 * taken
            count -= taken

    def _indices(self) -> list[range]:
        return [range(0, self.period // 2 + 1, self.period // p) for p in self.circles]

    def _present(self, indices: Iterable[int]) -> Iterator[tuple[int, int]]:
        for index, _ in groupby(indices):
            if halves := self.halves_at(index):
                yield index, halves // 2


def _chains(counts: Mapping[int, int]) -> Cosines:
    """The ν for which 2 + 2ν are the roots of Σ(eₜ − eₜ₋₁)² over so many chains of each length.

    A chain of L has the roots 2 − 2cos πj/L for j = 0…L − 1 (Durbin and Watson 1950, (24)). So ν = cos πf/L for
    f = 1…L: half of the circle 2L, less half of ν = 1, plus half of ν = −1.
    """
    counts = {length: count for length, count in counts.items() if length and count}
    roots = Cosines(2 * math.lcm(*counts), {2 * length: count for length, count in counts.items()})
    roots.changes[0] -= sum(counts.values())
    roots.changes[roots.period // 2] += sum(counts.values())
    return roots


@dataclass(frozen=True)
class Bound:
    """Durbin and Watson's dL, or dU if `upper`, with k regressors beside the constants.

    Each of the `units` has N periods and a constant of its own. At a `lag` the periods fall into that many chains, and
    `dummies` fits a constant for each. `mirrored` gives the bound for 4 − d, as a distribution of 4 − d.
    """

    N: int
    k: int
    upper: bool
    intercept: bool = True
    units: int = 1
    lag: int = 1
    dummies: bool = False
    mirrored: bool = False

    rho = ZERO
    offset = TWO

    def __post_init__(self) -> None:
        require(self.k >= 0 and min(self.N, self.units, self.lag) >= 1, "k must be at least 0; N, units and lag, 1")

    @property
    def scale(self) -> Fraction:
        return -TWO if self.mirrored else TWO

    def roots(self) -> Cosines:
        """Each constant takes out a root d = 0. Then dL loses the k greatest roots and dU the k least, (26)–(28)."""
        length, longer = divmod(self.N, self.lag)
        roots = _chains({length: (self.lag - longer) * self.units, length + 1: longer * self.units})
        constants = min(self.lag, self.N) if self.dummies else int(self.intercept)
        roots.remove(constants * self.units, roots.ascending())
        loses_least_d = self.upper != self.mirrored
        roots.remove(self.k, roots.ascending() if loses_least_d else roots.descending())
        return roots


@dataclass(frozen=True)
class VonNeumann:
    """δ²/s² = Nd/(N − 1), with only the mean fitted."""

    N: int

    rho = ZERO

    @property
    def scale(self) -> Fraction:
        return Fraction(2 * self.N, self.N - 1)

    @property
    def offset(self) -> Fraction:
        return self.scale

    def roots(self) -> Cosines:
        return Bound(self.N, 0, upper=False).roots()


@dataclass(frozen=True)
class Anderson:
    """The circular serial correlation at a lag, less a cosine and a sine for each period, and perhaps the mean."""

    N: int
    periods: tuple[Fraction, ...] = ()
    mean: bool = True
    lag: int = 1
    rho: Fraction = ZERO

    offset = ZERO
    scale = ONE

    def roots(self) -> Cosines:
        """cos 2π·lag·f/N for the frequencies f = 0…N − 1 not fitted (Anderson and Anderson 1950, (42) and (44))."""
        fitted = {0} if self.mean else set()
        for period in self.periods:
            frequency = self.N / Fraction(period)
            if frequency.denominator != 1:
                raise SigtablesError(f"period {period} does not divide N = {self.N}")
            fitted |= {int(frequency) % self.N, -int(frequency) % self.N}
        # lag·f runs `shared` times through the multiples of `shared`.
        shared = math.gcd(self.N, self.lag)
        roots = Cosines(self.N, {self.N // shared: 2 * shared})
        for each in fitted:
            index = self.lag * each % self.N
            roots.changes[min(index, self.N - index)] -= 2
        return roots


@dataclass(frozen=True)
class Koopmans:
    """The non-circular serial correlation about a known mean."""

    N: int

    rho = ZERO
    offset = ZERO
    scale = ONE

    def roots(self) -> Cosines:
        """cos πt/(N + 1) for t = 1…N (Koopmans 1942, (74)): half of a circle, less half of each end."""
        period = 2 * (self.N + 1)
        return Cosines(period, {period: 1}, Counter({0: -1, self.N + 1: -1}))


@dataclass(frozen=True)
class Leipnik:
    """The circular serial correlation about a known mean, when the true one is ρ."""

    N: int
    rho: Fraction = ZERO

    offset = ZERO
    scale = ONE

    def roots(self) -> Cosines:
        """The circle N (Leipnik 1947, (11))."""
        return Cosines(self.N, {self.N: 2})


@dataclass(frozen=True, eq=False)  # compared by identity, as a million fractions are slow to hash
class Listed:
    """Σνz²/Σz² for rational roots ν. A repeated root is listed each time."""

    values: tuple[Fraction, ...]

    rho = ZERO
    offset = ZERO
    scale = ONE


@dataclass(frozen=True)
class Smoothed:
    """Leipnik's density (20), in proportion to (1 − r²)^((N−1)/2) · (1 + ρ² − 2ρr)^(−N/2) on (−1, 1)."""

    N: int
    rho: Fraction = ZERO

    offset = ZERO
    scale = ONE

    def __post_init__(self) -> None:
        require(self.N >= 1 and abs(self.rho) < 1, "N must be at least 1, and rho between -1 and 1")


ProverRatio = Bound | VonNeumann | Anderson | Koopmans | Leipnik | Listed
ProverDistribution = ProverRatio | Smoothed
