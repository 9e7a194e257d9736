"""Leipnik's smoothed distribution (23) of p = Σx², the sum of squares of a circularly correlated series.

By his (25), V = p/σ²(1 − ρ²) has E e^(uV) = Y^(−N/2), where u = (1 − Y)(Y − ρ²)/2Y. In the variable Y the inverse
transform is Schläfli's integral for the Bessel function in (23):

    density of V at v = (1/2πi) ∫ e^E(Y) du,    E(Y) = −(N/2) log Y − uv,

and a tail is the same with the divisor u. On the path of steepest descent, Y = |Y|e^(iθ) with Im E = 0, nothing
oscillates, at any order and argument, and the same path gives either tail.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.core.rounding import to_mpf

PANEL_RATIO = 4  # each quadrature panel is this many times as long as the one before, going out from a peak
LAST_BREAK = 3  # no panel starts beyond this, so that the last one, which ends at π, is not tiny
PANEL_NODES = 10  # Gauss's rule on such a panel then errs by under 1e-8
LEAST_ANGLE = 1e-140  # a double still holds the square of this


@dataclass(frozen=True)
class SumOfSquares:
    """The distribution of p for N observations with serial correlation `rho` and standard deviation `sigma`."""

    N: int
    rho: Fraction
    sigma: Fraction

    def cumulants(self) -> tuple[Fraction, ...]:
        """Return the first four cumulants, from (26); the first two are (27) and (28)."""
        c = (1 + self.rho**2) / (1 - self.rho**2)
        shapes = (Fraction(1), 2 * c, 4 * (3 * c**2 - 1), 8 * (15 * c**3 - 9 * c))
        return tuple(
            Fraction(self.N * shape * self.sigma ** (2 * order)) for order, shape in enumerate(shapes, start=1)
        )

    @property
    def decay_rate(self) -> Fraction:
        """The upper tail falls as exp(−rate·p) in the end: E e^(uV) has its branch point at u = (1 − |ρ|)²/2."""
        return (1 - abs(self.rho)) / (2 * self.sigma**2 * (1 + abs(self.rho)))

    def log_peak(self, mp: Any, p: Any) -> Any:
        """E at the saddle. Above the mean it is Chernoff's bound on the logarithm of the upper tail."""
        return _Path(self, mp, p).peak

    def __call__(self, mp: Any, p: Any, upper: bool) -> tuple[Any, Any]:
        """Return the upper or lower tail probability at p > 0, and the density there."""
        path = _Path(self, mp, p)
        total = mp.mpc(mp.quad(path.integrand, path.breaks())) * mp.exp(path.peak) / mp.pi
        smaller = abs(total.real)
        smaller_is_upper = path.crossing < 1  # where u > 0
        tail = smaller if upper == smaller_is_upper else 1 - smaller
        return tail, total.imag / p

    def as_gammas(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Return shapes and scales of independent gamma variates whose sum has the distribution of p/σ², to about 1e-8.

        Smoothing is log E e^(uV) = −(N/2π) ∫ log(1 − 2u/a) dθ over 0 < θ < π, with a = 1 + ρ² − 2|ρ| cos θ. Any rule
        with positive weights turns that into a sum of logarithms, each of which belongs to a gamma variate. The
        integrand changes fastest within 1 − |ρ| of θ = 0, so the panels grow from there.
        """
        gap = max(float(1 - abs(self.rho)), LEAST_ANGLE)
        edges = np.array(_growing_breaks(gap, math.pi))
        nodes, weights = np.polynomial.legendre.leggauss(PANEL_NODES)
        half_widths = np.diff(edges)[:, None] / 2
        angles = (edges[:-1, None] + half_widths * (nodes + 1)).ravel()
        inverse_variances = gap**2 + 4 * (1 - gap) * np.sin(angles / 2) ** 2
        shapes = (half_widths * weights).ravel() * self.N / (2 * math.pi)
        return shapes, 2 * gap * (2 - gap) / inverse_variances


class _Path:
    """The upper half of the path of steepest descent for one value of p, parametrised by the angle 0 ≤ θ < π."""

    def __init__(self, distribution: SumOfSquares, mp: Any, p: Any) -> None:
        unit = to_mpf(mp, distribution.sigma**2 * (1 - distribution.rho**2))
        self._mp = mp
        self._square = to_mpf(mp, distribution.rho**2)
        self._order = mp.mpf(distribution.N) / 2
        self._v = p / unit
        # The value of v for which this is the path of steepest descent.
        self._path_v = _off_the_mean(distribution, mp, p) / unit
        self.crossing = self._point(mp.zero)[0].real
        self.peak = self._exponent(self.crossing)

    def _point(self, angle: Any) -> tuple[Any, Any]:
        """Y, and (dY/dθ)/iY. Im E = 0 means |Y| − ρ²/|Y| = 2t, with t = Nθ/(2v sin θ)."""
        mp = self._mp
        t = self._order / (self._path_v * mp.sinc(angle))
        root = mp.sqrt(t * t + self._square)
        dlog_t = 1 / angle - mp.cot(angle) if angle else 0
        return (t + root) * mp.expj(angle), 1 - 1j * t * dlog_t / root

    def _exponent(self, y: Any) -> Any:
        return -self._order * self._mp.ln(y) - self._v * (1 - y) * (y - self._square) / (2 * y)

    def _is_negligible(self, y: Any) -> bool:
        """As θ nears π, Y runs off to the left, where E is under v·Re Y/4 once Re Y < −4."""
        return y.real < -(self._mp.prec + abs(self.peak)) * 4 / self._v - 4

    def integrand(self, angle: Any) -> Any:
        """Return the integrands over e^peak: the tail's as the real part, v times the density's as the imaginary."""
        mp = self._mp
        y, measure = self._point(angle)
        if self._is_negligible(y):
            return mp.zero
        mass = mp.exp(self._exponent(y) - self.peak) * measure * (y - self._square / y) / 2
        u = (1 - y) * (y - self._square) / (2 * y)
        return mp.mpc((mass / u).real, mass.real * self._v)

    def breaks(self) -> list[Any]:
        """The ends of the panels. The first is as wide as the peak, or as the distance to the pole Y = 1."""
        mp = self._mp
        peak_width = 1 / mp.sqrt(self._order + self._path_v * self._square / self.crossing)
        return _growing_breaks(min(peak_width, abs(mp.ln(self.crossing))), mp.pi)


def _off_the_mean(distribution: SumOfSquares, mp: Any, p: Any) -> Any:
    """Return p, moved to half a standard deviation from the mean if closer: there the saddle meets the pole u = 0."""
    mean, variance, _, _ = distribution.cumulants()
    mean = to_mpf(mp, mean)
    factor = 1 + min(mp.sqrt(to_mpf(mp, variance)) / mean / 2, 1)
    return min(p, mean / factor) if p < mean else max(p, mean * factor)


def _growing_breaks(first: Any, pi: Any) -> list[Any]:
    breaks = [0, first]
    while breaks[-1] < LAST_BREAK:
        breaks.append(breaks[-1] * PANEL_RATIO)
    return [*breaks[:-1], pi]
