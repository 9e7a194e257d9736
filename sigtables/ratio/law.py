"""A batch of continuous laws: what tables and distributions ask of one, and the ratio law that answers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, Protocol, Self

import numpy as np

from sigtables.ratio.arithmetic import Arithmetic, Array
from sigtables.ratio.integral import integrate
from sigtables.ratio.moments import Moments, moments
from sigtables.ratio.quantile import solve
from sigtables.ratio.spectra import Spectrum
from sigtables.rounding import to_mpf


class Estimate(NamedTuple):
    """Values, one a row, and their absolute errors: infinite where the arithmetic cannot tell."""

    value: Array
    error: Array


class Law(Protocol):
    """One law a row, and one argument a row. `digits` is the accuracy to aim at; the error says what was reached."""

    def __len__(self) -> int: ...

    def take(self, rows: Array) -> Self: ...

    @property
    def digits_lost(self) -> int:
        """Digits that cancellation may cost."""

    def support(self, ar: Arithmetic) -> tuple[Array, Array]: ...

    def log_tail(self, points: Sequence[Fraction], upper: bool, ar: Arithmetic, digits: float) -> Estimate: ...

    def log_density(self, points: Sequence[Fraction], ar: Arithmetic, digits: float) -> Estimate: ...

    def quantile(
        self, log_alpha: Array, upper: Array, ar: Arithmetic, digits: float, start: Array | None = None
    ) -> Estimate:
        """The points whose tails are α ≤ ½, to so many decimal places."""

    def moments(self, digits: int) -> Moments:
        """Of the first row."""


@dataclass(frozen=True)
class RatioLaw:
    """The law of (offset + scale·r) · stretch, where scale > 0 and a row's stretch is a ratio of whole numbers.

    `dips` marks Koopmans's smoothed form, whose tail is counted as 0 from where it first reaches 0.
    """

    spectrum: Spectrum
    offset: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)
    stretch: tuple[Array, Array] | None = None
    dips: bool = False

    def __len__(self) -> int:
        return len(self.spectrum)

    @property
    def digits_lost(self) -> int:
        return self.spectrum.digits_lost

    def take(self, rows: Array) -> Self:
        stretch = self.stretch and (self.stretch[0][rows], self.stretch[1][rows])
        return replace(self, spectrum=self.spectrum.take(rows), stretch=stretch)

    def _affine(self, ar: Arithmetic) -> tuple[Array, Array]:
        stretch = ar.array(self.stretch[0]) / self.stretch[1] if self.stretch else ar.full(len(self), 1)
        return stretch * ar.number(self.offset), stretch * ar.number(self.scale)

    def support(self, ar: Arithmetic) -> tuple[Array, Array]:
        factors, (offset, scale) = self.spectrum.factors(ar), self._affine(ar)
        return offset + scale * factors.low, offset + scale * factors.high

    def _evaluate(self, points: Sequence[Fraction], upper: bool | None, ar: Arithmetic, digits: float) -> Estimate:
        """The log of a tail, or of the density of r where `upper` is None."""
        if self.stretch:
            points = [point * int(under) / int(over) for point, over, under in zip(points, *self.stretch, strict=True)]
        if self.offset or self.scale != 1:
            points = [(point - self.offset) / self.scale for point in points]
        factors = self.spectrum.factors(ar)
        x = np.clip(ar.array(points), -2, 2)
        margin = abs(x) * ar.eps * 4 + ar.tiny
        inside = (x - factors.low > margin) & (factors.high - x > margin)
        known = (factors.low - x > margin) | (x - factors.high > margin)
        for row in np.flatnonzero(~inside & ~known).tolist():  # on an end, as far as this arithmetic can see
            known[row] = self.spectrum.is_end(row, points[row])
        at_top = x * 2 > factors.low + factors.high
        value = ar.array(np.where((at_top == upper) | (upper is None), -math.inf, 0.0))
        error = ar.array(np.where(known, 0.0, math.inf))
        if upper is None:
            for row in np.flatnonzero(inside).tolist():
                if factors.size[row] - self.spectrum.multiplicity(row, points[row]) == 2 < factors.size[row]:
                    inside[row], value[row], error[row] = False, math.inf, 0  # a logarithmic peak
        rows = np.flatnonzero(inside)
        if len(rows):
            tail = integrate(factors.take(rows), x[rows], upper, digits, of_density=upper is None)
            beyond = tail.negative & self.dips
            value[rows] = np.where(beyond, value[rows], tail.log_density if upper is None else tail.log)
            error[rows] = np.where(beyond, 0, np.where(tail.error < 0.1, tail.error * 1.2, math.inf))
        return Estimate(value, error)

    def log_tail(self, points: Sequence[Fraction], upper: bool, ar: Arithmetic, digits: float) -> Estimate:
        return self._evaluate(points, upper, ar, digits)

    def log_density(self, points: Sequence[Fraction], ar: Arithmetic, digits: float) -> Estimate:
        value, error = self._evaluate(points, None, ar, digits)
        log_scale = ar.log(self._affine(ar)[1])
        return Estimate(value - log_scale, error + abs(log_scale) * ar.eps)

    def quantile(
        self, log_alpha: Array, upper: Array, ar: Arithmetic, digits: float, start: Array | None = None
    ) -> Estimate:
        offset, scale = self._affine(ar)
        target = ar.number(10) ** -digits / scale.max()
        start = None if start is None else (ar.array(start) - offset) / scale
        x, error = solve(self.spectrum.factors(ar), log_alpha, upper, target, self.dips, start)
        return Estimate(offset + scale * x, scale * error + (abs(offset) + abs(scale * x)) * ar.eps * 2)

    def moments(self, digits: int) -> Moments:
        mean, variance, skewness, kurtosis = moments(self.spectrum, digits)
        stretch = Fraction(int(self.stretch[0][0]), int(self.stretch[1][0])) if self.stretch else 1
        offset, scale = (to_mpf(mean.context, factor * stretch) for factor in (self.offset, self.scale))
        return offset + scale * mean, scale**2 * variance, skewness, kurtosis
