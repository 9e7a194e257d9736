"""The laws of the phase statistic and of the number of turning points."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from sigtables.arguments import exact, written_size
from sigtables.distributions.base import Answer, Points, RealDistribution, shape_moment
from sigtables.errors import SigtablesError
from sigtables.rounding import Real, compare, complement
from sigtables.runs.phase_law import phase_law
from sigtables.runs.turning_points import turning_law


class Phases(RealDistribution):
    """Wallis and Moore's χp² in a random series of N observations; N may be math.inf.

    `method` is 'exact' to N = 100, 'numerical' to 1,000 (absolute error under 1e-10), and 'limit' beyond.
    """

    def __init__(self, N: float) -> None:
        self._law, self._arguments = phase_law(N), {"N": N}
        self.method: str = self._law.method

    def _tail(self, x: Fraction, upper: bool) -> Real:
        above = self._law.tail(x, inclusive=False)
        return above if upper else complement(above)

    def _point(self, alpha: Fraction) -> Real:
        return self._law.critical(alpha)[0]

    def _points(self, levels: Points, digits: int | None) -> Sequence[Any]:
        if digits is not None:
            return super()._points(levels, digits)
        # A double just below a value that χp² takes would count that value in its tail.
        pairs = zip(super()._points(levels, None), map(self._point, levels), strict=True)
        return [math.nextafter(x, math.inf) if isinstance(c, Fraction) and exact(x, "x") < c else x for x, c in pairs]

    def _moment(self, order: int) -> Real:
        if order > 1:
            raise SigtablesError("of the phase statistic only the mean and variance are known")
        return self._law.moments()[order]

    def support(self) -> tuple[float, float]:
        """Bounds on the values."""
        return 0.0, math.inf


class TurningPoints(RealDistribution):
    """The number of peaks and troughs in a random series. `method` is 'exact' to N = 10,000, and 'normal' beyond."""

    def __init__(self, N: int) -> None:
        self._law, self._arguments = turning_law(N), {"N": N}
        self.method: str = self._law.method

    def _tail(self, x: Fraction, upper: bool) -> Real:
        return self._law.at_least(math.floor(x) + 1) if upper else self._law.at_most(math.floor(x))

    def _point(self, alpha: Fraction) -> Real:
        def reached(t: int) -> bool:
            if 2 * alpha <= 1:
                return compare(self._law.at_least(t + 1), alpha, written_size(alpha)) <= 0
            return compare(self._law.at_most(t), 1 - alpha, written_size(alpha)) >= 0

        return Fraction(bisect_left(range(self._law.N - 1), True, key=reached))

    def _moment(self, order: int) -> Real:
        mean, variance, third, fourth = self._law.moments()
        return shape_moment(order, mean, variance, third, fourth - 3 * variance**2)

    def support(self) -> tuple[float, float]:
        """The least and greatest values."""
        return 0.0, self._law.N - 2.0

    def pmf(self, x: Any, *, digits: int | None = None) -> Answer:
        """P(X = x)."""
        return self._each_point(x, lambda t: self._law.mass(int(t)) if t.denominator == 1 else Fraction(0), digits)
