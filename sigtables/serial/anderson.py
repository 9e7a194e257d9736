"""Anderson and Anderson (1950): the circular serial correlation of residuals from a Fourier series.

At lag L the roots are cos 2πLf/N for the frequencies f that were not fitted, (42) and (44). If L and N share the
factor g, they are the circle of period N/g, g times over (section 5.3).
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from sigtables.arguments import Number, exact, several, whole, written
from sigtables.errors import SigtablesError
from sigtables.ratio.spectra import Cosines

MAX_N = 10**6
METHODS = ("exact", "beta", "normal")


def correlation(value: Number) -> Fraction:
    rho = exact(value, "rho")
    if abs(rho) >= 1:
        raise SigtablesError(f"rho = {written(rho)} is not strictly between -1 and 1")
    return rho


@dataclass(frozen=True)
class Fit:
    """The terms that are fitted: a cosine and a sine for each period, and the mean unless it is known."""

    periods: tuple[Fraction, ...]
    mean: bool = True

    @classmethod
    def of(cls, periods: Number | Iterable[Number], seasonal: int | None, mean: bool = True) -> "Fit":
        chosen = {
            exact(period, "period") for period in (periods.split(",") if isinstance(periods, str) else several(periods))
        }
        if chosen and min(chosen) < 2:
            raise SigtablesError(f"period {written(min(chosen))} is below 2, the shortest that a series can show")
        if seasonal is not None:
            if chosen:
                raise SigtablesError("give periods or seasonal, not both: seasonal 12 is every harmonic of 12")
            seasons = whole(seasonal, "seasonal", 2, MAX_N)
            chosen = {Fraction(seasons, harmonic) for harmonic in range(1, seasons // 2 + 1)}
        return cls(tuple(sorted(chosen)), mean)

    @property
    def label(self) -> str:
        return " ".join(map(str, self.periods))

    @cached_property
    def cycle(self) -> int:
        """The least N that every period divides."""
        return math.lcm(*(period.numerator for period in self.periods))

    @cached_property
    def terms(self) -> list[int]:
        """How many terms each frequency has: the mean, then the periods. Period 2 has no sine."""
        return [int(self.mean), *(1 if period == 2 else 2 for period in self.periods)]

    def require_division(self, N: int) -> None:
        if N % self.cycle:
            period = next(period for period in self.periods if N % period.numerator)
            below = N - N % self.cycle
            nearest = [str(n) for n in (below, below + self.cycle) if n >= sum(self.terms) + 2]
            raise SigtablesError(
                f"period {period} does not divide N = {N}; the nearest valid N is "
                f"{' or '.join(nearest) or -(-(sum(self.terms) + 2) // self.cycle) * self.cycle}"
            )

    def frequencies(self, N: int) -> list[int]:
        return [0, *(N * period.denominator // period.numerator for period in self.periods)]


@dataclass(frozen=True)
class Roots:
    """The roots at one N and lag, as indices on a circle."""

    period: int
    weight: int
    fitted: list[int]
    taken: Counter[int]

    @classmethod
    def of(cls, fit: Fit, N: int, lag: int) -> "Roots":
        weight = math.gcd(N, lag)
        period = N // weight
        turns = (frequency * (lag // weight) % period for frequency in fit.frequencies(N))
        fitted = [min(index, period - index) for index in turns]
        taken: Counter[int] = Counter()
        for index, terms in zip(fitted, fit.terms, strict=True):
            taken[index] += terms
        return cls(period, weight, fitted, taken)

    def _first_left(self, indices: Iterable[int]) -> int:
        left = (f for f in indices if self.taken[f] < self.weight * (2 if 2 * f % self.period else 1))
        return next(left, 0)

    @property
    def top(self) -> int:
        return self._first_left(range(self.period // 2 + 1))

    @property
    def bottom(self) -> int:
        return self._first_left(range(self.period // 2, -1, -1))

    @property
    def symmetric(self) -> bool:
        half, odd = divmod(self.period, 2)
        return not odd and all(self.taken[half - index] == count for index, count in list(self.taken.items()))


def exists(fit: Fit, N: int, lag: int) -> bool:
    """Whether R can vary: the lag is below N, and two different roots remain."""
    roots = Roots.of(fit, N, lag)
    return lag < N and roots.top < roots.bottom


def lag_too_long(N: int, lag: int) -> SigtablesError:
    return SigtablesError(f"lag {lag} is not below N = {N}; choose a shorter lag")


def too_few(fit: Fit, N: int, lag: int) -> SigtablesError:
    if lag >= N:
        return lag_too_long(N, lag)
    return SigtablesError(
        f"N = {N} leaves too few degrees of freedom: R cannot vary once {sum(fit.terms)} terms are fitted; raise N"
    )


def spectrum(fit: Fit, sizes: Sequence[int], lag: int, rho: Fraction) -> Cosines:
    """One row for each N, all of which exist."""
    rows = [Roots.of(fit, N, lag) for N in sizes]
    period, weight, indices, top, bottom = (
        np.array([getattr(roots, name) for roots in rows]) for name in ("period", "weight", "fitted", "top", "bottom")
    )
    return Cosines(period, weight, indices, -np.array([fit.terms], dtype=float), top, bottom, rho)
