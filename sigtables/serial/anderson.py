"""Anderson and Anderson (1950): the circular serial correlation of residuals from a Fourier series.

    R = Σe(t)e(t + L) / Σe(t)², where the series is taken round a circle, so that t + N is t.

At lag L the eigenvalues are cos 2πLf/N for the frequencies f that were not fitted, (42) and (44). If L and N share the
factor g, they are the circle of period N/g, g times over (section 5.3).
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from sigtables.core.arguments import Number, as_bool, as_fraction, as_int, as_list, format_abbreviated
from sigtables.core.errors import SigtablesError
from sigtables.ratio.spectrum import CosineSpectrum

MAX_N = 10**6
METHODS = ("exact", "beta", "normal")


def correlation(value: Number) -> Fraction:
    """Read a serial correlation ρ, which must be strictly between −1 and 1."""
    rho = as_fraction(value, "rho")
    if abs(rho) >= 1:
        raise SigtablesError(f"rho = {format_abbreviated(rho)} is not strictly between -1 and 1")
    return rho


@dataclass(frozen=True)
class Fit:
    """The terms that are fitted: a cosine and a sine for each period, and the mean unless it is known.

    The periods are those `listed`, or every harmonic of `seasons`. A long season has many, so they are written out
    only when a series is known to be long enough for them.
    """

    listed: tuple[Fraction, ...]
    mean: bool = True
    seasons: int | None = None

    @classmethod
    def of(cls, periods: Number | Iterable[Number], seasonal: int | None, mean: bool = True) -> "Fit":
        listed = _read_periods(periods.split(",") if isinstance(periods, str) else as_list(periods))
        if listed and seasonal is not None:
            raise SigtablesError("give periods or seasonal, not both: seasonal 12 is every harmonic of 12")
        seasons = None if seasonal is None else as_int(seasonal, "seasonal", 2, MAX_N)
        return cls(listed, as_bool(mean, "mean"), seasons)

    def _ascending(self) -> Iterator[Fraction]:
        if self.seasons is None:
            return iter(self.listed)
        return (Fraction(self.seasons, harmonic) for harmonic in range(self.seasons // 2, 0, -1))

    @cached_property
    def periods(self) -> tuple[Fraction, ...]:
        """The periods in ascending order."""
        return tuple(self._ascending())

    @property
    def label(self) -> str:
        return " ".join(map(str, self.periods))

    @cached_property
    def cycle(self) -> int:
        """The least N that every period divides. It is at most MAX_N."""
        return self.seasons or math.lcm(*(period.numerator for period in self.listed))

    @cached_property
    def terms(self) -> list[int]:
        """The number of terms at each frequency: the mean, then the periods. Period 2 has no sine."""
        return [int(self.mean), *(1 if period == 2 else 2 for period in self.periods)]

    @property
    def term_count(self) -> int:
        """The number of fitted terms. The harmonics of s seasons have s − 1."""
        return sum(self.terms) if self.seasons is None else self.seasons - 1 + self.mean

    def require_division(self, N: int) -> None:
        if N % self.cycle == 0:
            return
        period = next(period for period in self._ascending() if N % period.numerator)
        raise SigtablesError(f"period {period} does not divide N = {N}; {self._nearest_sizes(N)}")

    def _nearest_sizes(self, N: int) -> str:
        """Advice on the multiples of the cycle that leave R the two degrees of freedom it needs."""
        least = math.ceil((self.term_count + 2) / self.cycle) * self.cycle
        below = N - N % self.cycle
        nearest = sorted({max(below, least), max(below + self.cycle, least)})
        valid = [str(size) for size in nearest if size <= MAX_N]
        if not valid:
            return f"these periods need an N past the limit of {MAX_N:,}"
        return f"the nearest valid N is {' or '.join(valid)}"

    def frequencies(self, N: int) -> list[int]:
        """Return the frequency of the mean and of each period, in cycles per N observations."""
        return [0, *(N * period.denominator // period.numerator for period in self.periods)]


def _read_periods(values: Iterable[Number]) -> tuple[Fraction, ...]:
    """Return the distinct periods in ascending order. Fail as soon as no allowed N is a multiple of them all."""
    periods: set[Fraction] = set()
    cycle = 1
    for value in values:
        period = as_fraction(value, "period")
        if period < 2:
            raise SigtablesError(f"period {format_abbreviated(period)} is below 2, the shortest possible period")
        cycle = math.lcm(cycle, period.numerator)
        if cycle > MAX_N:
            others = " and by the periods before it" if periods else ""
            raise SigtablesError(
                f"no N up to the limit of {MAX_N:,} is divisible by period {format_abbreviated(period)}{others}; "
                "choose fewer or simpler periods"
            )
        periods.add(period)
    return tuple(sorted(periods))


@dataclass(frozen=True)
class Eigenvalues:
    """The eigenvalues at one N and lag, as indices on a circle."""

    period: int
    repeats: int  # how many times the circle is taken
    fitted: list[int]  # the index of each fitted frequency, folded into the first half of the circle
    taken: Counter[int]  # how many eigenvalues the fit removes at each index

    @classmethod
    def of(cls, fit: Fit, N: int, lag: int) -> "Eigenvalues":
        repeats = math.gcd(N, lag)
        period = N // repeats
        unfolded = [frequency * (lag // repeats) % period for frequency in fit.frequencies(N)]
        fitted = [min(index, period - index) for index in unfolded]
        taken: Counter[int] = Counter()
        for index, terms in zip(fitted, fit.terms, strict=True):
            taken[index] += terms
        return cls(period, repeats, fitted, taken)

    def _first_left(self, indices: Iterable[int]) -> int:
        """The first of these indices at which the fit leaves an eigenvalue; 0 if there is none."""
        for index in indices:
            at_an_end = 2 * index % self.period == 0  # ±1 occur once on a circle, and other values twice
            if self.taken[index] < self.repeats * (1 if at_an_end else 2):
                return index
        return 0

    @property
    def top(self) -> int:
        """The index of the greatest eigenvalue."""
        return self._first_left(range(self.period // 2 + 1))

    @property
    def bottom(self) -> int:
        """The index of the least eigenvalue."""
        return self._first_left(range(self.period // 2, -1, -1))

    @property
    def symmetric(self) -> bool:
        """Whether −ν and ν have the same multiplicity, for every eigenvalue ν."""
        half, odd = divmod(self.period, 2)
        return not odd and all(self.taken[half - index] == count for index, count in self.taken.items())


def exists(fit: Fit, N: int, lag: int) -> bool:
    """Whether R can vary: the lag is below N, and two different eigenvalues remain."""
    if lag >= N or fit.term_count + 2 > N:
        return False
    roots = Eigenvalues.of(fit, N, lag)
    return roots.top < roots.bottom


def lag_too_long(N: int, lag: int) -> SigtablesError:
    return SigtablesError(f"lag {format_abbreviated(lag)} is not below N = {N}; choose a shorter lag")


def too_few(fit: Fit, N: int, lag: int) -> SigtablesError:
    """Return the error that explains why `exists` is false."""
    if lag >= N:
        return lag_too_long(N, lag)
    return SigtablesError(
        f"N = {N} leaves too few degrees of freedom: R cannot vary once {fit.term_count} terms are fitted; raise N"
    )


def spectrum(fit: Fit, sizes: Sequence[int], lag: int, rho: Fraction) -> CosineSpectrum:
    """Return the spectrum of R, with one row for each N in `sizes`. `exists` must hold for each."""
    rows = [Eigenvalues.of(fit, N, lag) for N in sizes]
    return CosineSpectrum(
        period=np.array([roots.period for roots in rows]),
        repeats=np.array([roots.repeats for roots in rows]),
        indices=np.array([roots.fitted for roots in rows]),
        counts=-np.array([fit.terms], dtype=float),
        top=np.array([roots.top for roots in rows]),
        bottom=np.array([roots.bottom for roots in rows]),
        rho=rho,
    )
