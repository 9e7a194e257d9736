"""Exact descriptions of the distributions that the prover covers, written from their definitions without flint.

A ratio distribution is that of offset + scale·r, where r = Σνvz²/Σvz² and the sums run over its eigenvalues ν. The z
are independent standard normal, and v = 1/(1 + ρ² − 2ρν). A distribution stores only its arguments, so it is cheap to
create and to send to another process.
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
MAX_MATRIX_ROWS = 250  # the eigenvalues of a matrix of this size take seconds, and the cost grows as N⁴


def require(hypothesis: bool, reason: str) -> None:
    """Raise an error if a distribution or quantity fails a hypothesis of the lemmas."""
    if not hypothesis:
        raise SigtablesError(f"there is no such distribution or quantity to prove: {reason}")


@dataclass
class CosineEigenvalues:
    """Eigenvalues cos 2πf/period for indices 0 ≤ f ≤ period/2, stored as full circles and changes at single indices.

    The circle p is the multiset cos 2πj/p for j = 0…p − 1, where p divides the period. A term may have half-integer
    multiplicity, so multiplicities are stored doubled, as integer counts of halves.
    """

    period: int
    circles: dict[int, int]  # p: halves
    changes: Counter[int] = field(default_factory=Counter)  # f: halves

    def halves_at(self, index: int) -> int:
        """Return twice the multiplicity of an eigenvalue. A circle contains ±1 once and its other cosines twice."""
        occurrences = 1 if 2 * index % self.period == 0 else 2
        on_circles = sum(halves for p, halves in self.circles.items() if index * p % self.period == 0)
        return occurrences * on_circles + self.changes[index]

    def descending(self) -> Iterator[tuple[int, int]]:
        """Yield the index and multiplicity of each eigenvalue, largest first."""
        return self._present(heapq.merge(*self._indices()))

    def ascending(self) -> Iterator[tuple[int, int]]:
        """Yield the index and multiplicity of each eigenvalue, smallest first."""
        return self._present(heapq.merge(*map(reversed, self._indices()), reverse=True))

    def remove(self, count: int, eigenvalues: Iterator[tuple[int, int]]) -> None:
        """Remove the first `count` of `eigenvalues`, counted with multiplicity."""
        for index, multiplicity in eigenvalues:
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


def _chain_eigenvalues(counts: Mapping[int, int]) -> CosineEigenvalues:
    """Return the ν for which 2 + 2ν are the eigenvalues of Σ(eₜ − eₜ₋₁)² over separate chains of observations.

    `counts` maps a length to the number of chains of that length. A chain of length L has the eigenvalues 2 − 2cos πj/L
    for j = 0…L − 1 (Durbin and Watson 1950, (24)). So ν = cos πf/L for f = 1…L, which is half of the circle 2L, minus
    half of ν = 1, plus half of ν = −1.
    """
    counts = {length: count for length, count in counts.items() if length and count}
    eigenvalues = CosineEigenvalues(2 * math.lcm(*counts), {2 * length: count for length, count in counts.items()})
    eigenvalues.changes[0] -= sum(counts.values())
    eigenvalues.changes[eigenvalues.period // 2] += sum(counts.values())
    return eigenvalues


@dataclass(frozen=True)
class Bound:
    """Durbin and Watson's dL, or dU if `upper`, with k regressors besides the constants.

    Each of the `units` has N periods and its own constant. The periods form `lag` interleaved chains, and `dummies`
    fits a constant for each chain. With `mirrored` the bound and its distribution are those for 4 − d.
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
        require(
            self.k >= 0 and min(self.N, self.units, self.lag) >= 1,
            "k must be at least 0, and N, units and lag at least 1",
        )

    @property
    def scale(self) -> Fraction:
        return -TWO if self.mirrored else TWO

    def eigenvalues(self) -> CosineEigenvalues:
        """Remove one eigenvalue d = 0 per constant, then the k largest for dL or the k smallest for dU, (26)–(28)."""
        length, longer = divmod(self.N, self.lag)
        eigenvalues = _chain_eigenvalues({length: (self.lag - longer) * self.units, length + 1: longer * self.units})
        constants = min(self.lag, self.N) if self.dummies else int(self.intercept)
        eigenvalues.remove(constants * self.units, eigenvalues.ascending())
        loses_least_d = self.upper != self.mirrored
        eigenvalues.remove(self.k, eigenvalues.ascending() if loses_least_d else eigenvalues.descending())
        return eigenvalues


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

    def eigenvalues(self) -> CosineEigenvalues:
        return Bound(self.N, 0, upper=False).eigenvalues()


@dataclass(frozen=True)
class Anderson:
    """The circular serial correlation of residuals from a cosine and a sine for each period, and the mean if `mean`."""

    N: int
    periods: tuple[Fraction, ...] = ()
    mean: bool = True
    lag: int = 1
    rho: Fraction = ZERO

    offset = ZERO
    scale = ONE

    def eigenvalues(self) -> CosineEigenvalues:
        """Return cos 2π·lag·f/N for each f = 0…N − 1 not fitted (Anderson and Anderson 1950, (42) and (44))."""
        fitted = {0} if self.mean else set()
        for period in self.periods:
            frequency = self.N / Fraction(period)
            if frequency.denominator != 1:
                raise SigtablesError(f"period {period} does not divide N = {self.N}")
            fitted |= {int(frequency) % self.N, -int(frequency) % self.N}
        # lag·f runs `shared` times through the multiples of `shared`.
        shared = math.gcd(self.N, self.lag)
        eigenvalues = CosineEigenvalues(self.N, {self.N // shared: 2 * shared})
        for each in fitted:
            index = self.lag * each % self.N
            eigenvalues.changes[min(index, self.N - index)] -= 2
        return eigenvalues


@dataclass(frozen=True)
class Koopmans:
    """The non-circular serial correlation about a known mean."""

    N: int

    rho = ZERO
    offset = ZERO
    scale = ONE

    def eigenvalues(self) -> CosineEigenvalues:
        """Return cos πt/(N + 1) for t = 1…N (Koopmans 1942, (74)): half of a circle, minus half of each of ±1."""
        period = 2 * (self.N + 1)
        return CosineEigenvalues(period, {period: 1}, Counter({0: -1, self.N + 1: -1}))


@dataclass(frozen=True)
class Leipnik:
    """The circular serial correlation about a known mean, when the true correlation is ρ."""

    N: int
    rho: Fraction = ZERO

    offset = ZERO
    scale = ONE

    def eigenvalues(self) -> CosineEigenvalues:
        """Return cos 2πj/N for j = 0…N − 1 (Leipnik 1947, (11))."""
        return CosineEigenvalues(self.N, {self.N: 2})


@dataclass(frozen=True)
class Autocorrelation:
    """Σeₜeₜ₋ₕ/Σe² at lag h, for the residuals from a mean for each season and a polynomial of degree `trend`."""

    N: int
    lag: int = 1
    trend: int = 0
    seasons: int = 1

    rho = ZERO
    offset = ZERO
    scale = ONE

    def __post_init__(self) -> None:
        require(self.trend >= 0 and min(self.lag, self.seasons) >= 1, "trend must be at least 0, and lag and seasons 1")
        require(self.seasons + self.trend < self.N, "the fit leaves no residuals")
        if self.N > MAX_MATRIX_ROWS:
            raise SigtablesError(f"an autocorrelation can be proved only up to N = {MAX_MATRIX_ROWS}, not {self.N:,}")

    def design(self) -> list[list[int]]:
        """Return the matrix X, with a row for each period."""
        return [
            [int(t % self.seasons == season) for season in range(self.seasons)]
            + [t**power for power in range(1, self.trend + 1)]
            for t in range(self.N)
        ]

    def doubled_form(self) -> list[list[int]]:
        """Return 2C, where e′Ce is the numerator."""
        return [[int(abs(s - t) == self.lag) for s in range(self.N)] for t in range(self.N)]


@dataclass(frozen=True, eq=False)  # compared by identity, as a million fractions are slow to hash
class ListedEigenvalues:
    """Σνz²/Σz² for rational eigenvalues ν. A repeated one is listed each time."""

    values: tuple[Fraction, ...]

    rho = ZERO
    offset = ZERO
    scale = ONE


@dataclass(frozen=True)
class Smoothed:
    """Leipnik's density (20), proportional to (1 − r²)^((N−1)/2) · (1 + ρ² − 2ρr)^(−N/2) on (−1, 1)."""

    N: int
    rho: Fraction = ZERO

    offset = ZERO
    scale = ONE

    def __post_init__(self) -> None:
        require(self.N >= 1 and abs(self.rho) < 1, "N must be at least 1, and rho between -1 and 1")


ProverRatio = Bound | VonNeumann | Anderson | Koopmans | Leipnik | Autocorrelation | ListedEigenvalues
ProverDistribution = ProverRatio | Smoothed
