"""The interface of a batch of continuous distributions, and its implementation for a ratio of quadratic forms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, Protocol, Self

import numpy as np

from sigtables.core.rounding import to_mpf
from sigtables.ratio.arithmetic import Arithmetic, Array
from sigtables.ratio.generating_function import SAME_EIGENVALUE, Factors
from sigtables.ratio.moments import Moments, moments
from sigtables.ratio.quantile import solve
from sigtables.ratio.spectrum import Spectrum
from sigtables.ratio.tail_integrals import SURE_OF_SIGN, integrate, integrate_density


class Estimate(NamedTuple):
    """A value for each row, with its absolute error. The error is infinite where the precision was too low."""

    value: Array
    error: Array


class DistributionBatch(Protocol):
    """Each row has one distribution and one argument. `digits` is a target; the error returned is what was reached."""

    def __len__(self) -> int: ...

    def take(self, rows: Array) -> Self: ...

    @property
    def digits_lost(self) -> int:
        """Digits that cancellation may cost."""

    def support(self, ar: Arithmetic) -> tuple[Array, Array]: ...

    def log_tail(self, points: Sequence[Fraction], upper: bool, ar: Arithmetic, digits: float) -> Estimate:
        """log P(statistic > point) if `upper`, and otherwise log P(statistic < point)."""

    def log_density(self, points: Sequence[Fraction], ar: Arithmetic, digits: float) -> Estimate: ...

    def quantile(
        self, log_alpha: Array, upper: Array, ar: Arithmetic, digits: float, start: Array | None = None
    ) -> Estimate:
        """Return the quantiles whose tail probabilities are α ≤ ½, with a target of `digits` decimal places."""

    def moments(self, digits: int) -> Moments:
        """Return the mean, variance, skewness and excess kurtosis of the first row."""


class _Locations(NamedTuple):
    x: Array
    inside: Array  # certainly inside the support
    outside: Array  # certainly outside it, or exactly at an end


def error_of_log(relative_error: Array) -> Array:
    """A relative error e under 0.1 moves a logarithm by less than 1.2e. A larger one is not trusted at all."""
    return np.where(relative_error < 0.1, relative_error * 1.2, math.inf)


@dataclass(frozen=True)
class RatioDistribution:
    """The distribution of (offset + scale·r) · stretch, where scale > 0 and a row's stretch is a ratio of integers.

    `truncated` marks Koopmans's smoothed distribution, whose tail probability and density are set to 0 beyond the
    point where the tail probability first reaches 0. It is symmetric about 0, so the sign of x identifies the tail.
    """

    spectrum: Spectrum
    offset: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)
    stretch: tuple[Array, Array] | None = None
    truncated: bool = False

    def __len__(self) -> int:
        return len(self.spectrum)

    @property
    def digits_lost(self) -> int:
        return self.spectrum.digits_lost

    def take(self, rows: Array) -> Self:
        stretch = None if self.stretch is None else (self.stretch[0][rows], self.stretch[1][rows])
        return replace(self, spectrum=self.spectrum.take(rows), stretch=stretch)

    def affine(self, ar: Arithmetic) -> tuple[Array, Array]:
        """Each row's offset and scale, with the stretch taken into both."""
        stretch = ar.array(self.stretch[0]) / self.stretch[1] if self.stretch else ar.full(len(self), 1)
        return stretch * ar.number(self.offset), stretch * ar.number(self.scale)

    def on_own_scale(self, r: Estimate, ar: Arithmetic) -> Estimate:
        """Convert values of r to values of the statistic. The offset and the product are each rounded about twice."""
        offset, scale = self.affine(ar)
        rounding = (abs(offset) + abs(scale * r.value)) * ar.eps * 2
        return Estimate(offset + scale * r.value, scale * r.error + rounding)

    def support(self, ar: Arithmetic) -> tuple[Array, Array]:
        factors, (offset, scale) = self.spectrum.factors(ar), self.affine(ar)
        return offset + scale * factors.low, offset + scale * factors.high

    def _as_values_of_r(self, points: Sequence[Fraction]) -> Sequence[Fraction]:
        """Convert values of the statistic to values of r, exactly, so that nothing is lost to cancellation."""
        if self.stretch:
            points = [point * int(under) / int(over) for point, over, under in zip(points, *self.stretch, strict=True)]
        if self.offset or self.scale != 1:
            points = [(point - self.offset) / self.scale for point in points]
        return points

    def _locate(self, points: Sequence[Fraction], factors: Factors) -> _Locations:
        """Locate values of r. One within rounding error of an end is undecided, unless it equals that end."""
        ar = factors.ar
        x = np.clip(ar.array(points), factors.low - 1, factors.high + 1)  # finite, and still outside
        margin = abs(x) * ar.eps * SAME_EIGENVALUE + ar.tiny
        inside = (x - factors.low > margin) & (factors.high - x > margin)
        outside = (factors.low - x > margin) | (x - factors.high > margin)
        for row in np.flatnonzero(~inside & ~outside).tolist():
            outside[row] = self.spectrum.is_end(row, points[row])
        return _Locations(x, inside, outside)

    def log_tail(self, points: Sequence[Fraction], upper: bool, ar: Arithmetic, digits: float) -> Estimate:
        factors = self.spectrum.factors(ar)
        x, inside, outside = self._locate(self._as_values_of_r(points), factors)
        # Outside the support a tail is exactly 0 or 1.
        at_top = x * 2 > factors.low + factors.high
        value = ar.array(np.where(at_top == upper, -math.inf, 0.0))
        error = ar.array(np.where(outside, 0.0, math.inf))
        rows = np.flatnonzero(inside)
        if len(rows):
            tail = integrate(factors.take(rows), x[rows], upper, digits)
            as_outside = tail.negative & self.truncated
            value[rows] = np.where(as_outside, value[rows], tail.log)
            error[rows] = np.where(as_outside, 0, error_of_log(tail.error))
        return Estimate(value, error)

    def log_density(self, points: Sequence[Fraction], ar: Arithmetic, digits: float) -> Estimate:
        value, error = self._log_density_of_r(self._as_values_of_r(points), ar, digits)
        log_scale = ar.log(self.affine(ar)[1])
        return Estimate(value - log_scale, error + abs(log_scale) * ar.eps)

    def _log_density_of_r(self, points: Sequence[Fraction], ar: Arithmetic, digits: float) -> Estimate:
        factors = self.spectrum.factors(ar)
        x, inside, outside = self._locate(points, factors)
        value = ar.full(len(x), -math.inf)
        error = ar.array(np.where(outside, 0.0, math.inf))
        # At an eigenvalue with just two others, M falls as 1/s and its integral diverges: a logarithmic peak.
        for row in np.flatnonzero(inside).tolist():
            multiplicity = self.spectrum.multiplicity(row, points[row])
            if multiplicity and factors.size[row] - multiplicity == 2:
                inside[row], value[row], error[row] = False, math.inf, 0
        rows = np.flatnonzero(inside)
        if self.truncated and len(rows):  # the density counts as 0 where the tail does
            outer = integrate(factors.take(rows), x[rows], x[rows] > 0, digits)
            error[rows[outer.negative]] = 0
            rows = rows[~outer.negative & (outer.error < SURE_OF_SIGN)]
        if len(rows):
            density = integrate_density(factors.take(rows), x[rows], digits)
            value[rows], error[rows] = density.log, error_of_log(density.error)
        return Estimate(value, error)

    def quantile(
        self, log_alpha: Array, upper: Array, ar: Arithmetic, digits: float, start: Array | None = None
    ) -> Estimate:
        offset, scale = self.affine(ar)
        target = ar.number(10) ** -digits / scale.max()
        start = None if start is None else (ar.array(start) - offset) / scale
        x, error = solve(self.spectrum.factors(ar), log_alpha, upper, target, self.truncated, start)
        return self.on_own_scale(Estimate(x, error), ar)

    def moments(self, digits: int) -> Moments:
        first = self.spectrum if len(self) == 1 else self.spectrum.take(np.array([0]))
        mean, variance, skewness, kurtosis = moments(first, digits)
        stretch = Fraction(int(self.stretch[0][0]), int(self.stretch[1][0])) if self.stretch else 1
        offset = to_mpf(mean.context, self.offset * stretch)
        scale = to_mpf(mean.context, self.scale * stretch)
        return offset + scale * mean, scale**2 * variance, skewness, kurtosis
