"""Leipnik's smoothed law (23) of p = Σx², the sum of squares of a circularly correlated series.

By his (25), V = p/σ²(1 − ρ²) has E e^(uV) = Y^(−N/2), where u = (1 − Y)(Y − ρ²)/2Y. In the variable Y the inverse
transform is Schläfli's integral for the Bessel function in (23). On its path of steepest descent nothing oscillates,
at any order and argument, and the same path gives either tail.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sigtables.rounding import to_mpf


@dataclass(frozen=True)
class SumOfSquares:
    N: int
    rho: Fraction
    sigma: Fraction

    def cumulants(self) -> tuple[Fraction, ...]:
        """The first four, from (26); the first two are (27) and (28)."""
        c = (1 + self.rho**2) / (1 - self.rho**2)
        shapes = (Fraction(1), 2 * c, 4 * (3 * c**2 - 1), 8 * (15 * c**3 - 9 * c))
        return tuple(
            Fraction(self.N * shape * self.sigma ** (2 * order)) for order, shape in enumerate(shapes, start=1)
        )

    def __call__(self, mp: Any, p: Any, upper: bool) -> tuple[Any, Any]:
        """A tail at p > 0, and the density there."""
        square, unit = to_mpf(mp, self.rho**2), to_mpf(mp, self.sigma**2 * (1 - self.rho**2))
        order, v = mp.mpf(self.N) / 2, p / unit
        # The path crosses the axis at the saddle, unless that is within half a deviation of the pole u = 0.
        mean, variance = (to_mpf(mp, each) for each in self.cumulants()[:2])
        nudge = 1 + min(mp.sqrt(variance) / mean / 2, 1)
        aim = (min(p, mean / nudge) if p < mean else max(p, mean * nudge)) / unit

        def path(angle: Any) -> tuple[Any, Any]:
            """Y, and (dY/dθ)/iY."""
            t = order / (aim * mp.sinc(angle))
            root = mp.sqrt(t * t + square)
            return (t + root) * mp.expj(angle), 1 - 1j * t * (1 / angle - mp.cot(angle) if angle else 0) / root

        def exponent(y: Any) -> Any:
            return -order * mp.ln(y) - v * (1 - y) * (y - square) / (2 * y)

        crossing = path(mp.zero)[0].real
        peak = exponent(crossing)

        def integrand(angle: Any) -> Any:
            """The tail's as the real part, and the density's as the imaginary part."""
            y, measure = path(angle)
            if y.real < -(mp.prec + abs(peak)) * 4 / v - 4:
                return mp.zero
            mass = mp.exp(exponent(y) - peak) * measure * (y - square / y) / 2
            return mp.mpc((mass * 2 * y / ((1 - y) * (y - square))).real, mass.real * v)

        width = min(1 / mp.sqrt(order + aim * square / crossing), abs(mp.ln(crossing)))
        breaks = [width * 4**i for i in range(int(mp.log(mp.pi / width, 4)) + 1) if width * 4**i < 3]
        total = mp.mpc(mp.quad(integrand, [0, *breaks, mp.pi])) * mp.exp(peak) / mp.pi
        smaller = abs(total.real)
        return smaller if upper == (crossing < 1) else 1 - smaller, total.imag / p
