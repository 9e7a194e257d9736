"""The laws of the serial-correlation statistics."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sigtables.arguments import Number, choice, exact, level, several, whole, written
from sigtables.distributions.base import Answer, Distribution, Points, RealDistribution, answer, shape_moment
from sigtables.errors import SigtablesError
from sigtables.newton import upper_point
from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.cells import Cells, Densities, Quantiles, Tails
from sigtables.ratio.digits import Effort, floats, moment, texts
from sigtables.ratio.law import Law
from sigtables.rounding import Real, from_mpmath, to_mpf
from sigtables.serial import anderson, durbin_watson, koopmans, laws, leipnik
from sigtables.serial.sum_of_squares import SumOfSquares


class _EngineDistribution(Distribution):
    _law: Law

    def _cells(self, kind: type[Cells], points: Points, upper: bool, digits: int | None) -> Sequence[Any]:
        batches = kind.crossing(self._law, points, upper)
        if digits is not None:
            return texts(batches, len(points), digits, Effort())
        return (np.exp(floats(batches)) if kind.logarithmic else floats(batches)).tolist()

    def _log_tails(self, points: Points, upper: bool) -> Sequence[float]:
        return floats(Tails.crossing(self._law, points, upper)).tolist()

    def _tails(self, points: Points, upper: bool, digits: int | None) -> Sequence[Any]:
        return self._cells(Tails, points, upper, digits)

    def _points(self, levels: Points, digits: int | None) -> Sequence[Any]:
        return self._cells(Quantiles, levels, True, digits)

    def _moment(self, order: int) -> Real:
        return moment(self._law, order)

    def support(self) -> tuple[float, float]:
        """The least and greatest values."""
        low, high = self._law.support(DOUBLES)
        return float(low[0]), float(high[0])

    def pdf(self, x: Any, *, digits: int | None = None) -> Answer:
        """The density; 0 at the ends of the support and beyond."""
        return self._per_point(x, lambda points, digits: self._cells(Densities, points, True, digits), digits)


class Ratio(_EngineDistribution):
    """The law of Σνz²/Σz² for independent standard normal z, with the given roots ν."""

    def __init__(self, roots: Iterable[Number]) -> None:
        self._law, self._arguments = laws.ratio_law(several(roots)), {"roots": roots}


class Anderson(_EngineDistribution):
    """The circular serial correlation R about the mean and a Fourier series, when the true correlation is `rho`.

    Fit `periods`, or every harmonic of `seasonal`. `method` is 'exact', or the approximation 'beta' or 'normal'.
    """

    def __init__(
        self,
        N: int,
        *,
        periods: Number | Iterable[Number] = (),
        seasonal: int | None = None,
        mean: bool = True,
        lag: int = 1,
        rho: Number = 0,
        method: str = "exact",
    ) -> None:
        fit, N, lag = (
            anderson.Fit.of(periods, seasonal, mean),
            whole(N, "N", 1, anderson.MAX_N),
            whole(lag, "lag", 1),
        )
        fit.require_division(N)
        if not anderson.exists(fit, N, lag):
            raise anderson.too_few(fit, N, lag)
        self._law = laws.anderson_law(
            fit, [N], lag, anderson.correlation(rho), choice(method, "method", anderson.METHODS)
        )
        self._arguments = {
            "N": N,
            "periods": periods,
            "seasonal": seasonal,
            "mean": mean,
            "lag": lag,
            "rho": rho,
            "method": method,
        }


class DurbinWatson(_EngineDistribution):
    """The law of dL (`bound='lower'`) or dU (`'upper'`), between which d lies. k leaves out the constant."""

    def __init__(self, N: int, k: int, bound: str, *, intercept: bool = True) -> None:
        N, k = whole(N, "N", 1, durbin_watson.MAX_N), whole(k, "k", 0, durbin_watson.MAX_K)
        durbin_watson.require_freedom(N, k, intercept)
        is_upper = choice(bound, "bound", ("lower", "upper")) == "upper"
        self._law = durbin_watson.bound_laws(np.array([N]), np.array([k]), np.array([is_upper]), intercept)
        self._arguments = {"N": N, "k": k, "bound": bound, "intercept": intercept}


class Bounds(NamedTuple):
    dL: Answer
    dU: Answer


def durbin_watson_bounds(
    N: int, k: int, alpha: Number = 0.05, *, intercept: bool = True, digits: int | None = None
) -> Bounds:
    """dL and dU with P(d < bound) = α, for k regressors besides the constant."""
    sides = (DurbinWatson(N, k, bound, intercept=intercept) for bound in ("lower", "upper"))
    return Bounds(*(side.ppf(level(alpha), digits=digits) for side in sides))


class VonNeumann(_EngineDistribution):
    """Von Neumann's ratio δ²/s² = Nd/(N − 1)."""

    def __init__(self, N: int) -> None:
        N = whole(N, "N", durbin_watson.least_N(0, True), durbin_watson.MAX_N)
        self._law, self._arguments = durbin_watson.von_neumann_law(np.array([N])), {"N": N}


class Koopmans(_EngineDistribution):
    """The non-circular serial correlation about a known mean. `method` is 'exact', 'smoothed' or 'normal'."""

    def __init__(self, N: int, *, method: str = "exact") -> None:
        N = whole(N, "N", laws.least_N(choice(method, "method", koopmans.METHODS)), anderson.MAX_N)
        self._law, self._arguments = laws.koopmans_law([N], method), {"N": N, "method": method}


class Leipnik(_EngineDistribution):
    """The circular serial correlation about a known mean, when the true correlation is `rho`.

    `method` is 'exact', or 'smoothed' for Leipnik's density.
    """

    def __init__(self, N: int, rho: Number = 0, *, method: str = "exact") -> None:
        N = whole(N, "N", laws.least_N(choice(method, "method", leipnik.METHODS)), anderson.MAX_N)
        self._law = laws.leipnik_law([N], anderson.correlation(rho), method)
        self._arguments = {"N": N, "rho": rho, "method": method}

    def mode(self, *, digits: int | None = None) -> Answer:
        """Where the smoothed density peaks."""
        if self._arguments["method"] != "smoothed":
            raise SigtablesError("the mode is known for Leipnik's own density; give method='smoothed'")
        return answer(
            from_mpmath(partial(leipnik.mode, self._arguments["N"], exact(self._arguments["rho"], "rho"))), digits
        )


class LeipnikSumOfSquares(RealDistribution):
    """Leipnik's smoothed law of Σx², for a series with circular correlation `rho` and standard deviation `sigma`."""

    def __init__(self, N: int, rho: Number = 0, sigma: Number = 1) -> None:
        self._law = SumOfSquares(whole(N, "N", 2, anderson.MAX_N), anderson.correlation(rho), exact(sigma, "sigma"))
        if self._law.sigma <= 0:
            raise SigtablesError(f"sigma = {written(self._law.sigma)} is not above 0")
        self._arguments = {"N": N, "rho": rho, "sigma": sigma}

    def _at(self, x: Fraction, upper: bool, part: int) -> Real:
        def formula(mp: Any) -> Any:
            with mp.extradps(len(str(int(x / self._law.sigma**2) + self._law.N))):  # what the exponent costs
                return self._law(mp, to_mpf(mp, x), upper)[part]

        return from_mpmath(formula)

    def _tail(self, x: Fraction, upper: bool) -> Real:
        return self._at(x, upper, 0) if x > 0 else Fraction(upper)

    def _point(self, alpha: Fraction) -> Real:
        return upper_point(self._law, alpha, self._law.cumulants()[0])

    def _moment(self, order: int) -> Real:
        return shape_moment(order, *self._law.cumulants())

    def support(self) -> tuple[float, float]:
        """The least and greatest values."""
        return 0.0, math.inf

    def pdf(self, x: Any, *, digits: int | None = None) -> Answer:
        """The density."""
        return self._each_point(x, lambda point: self._at(point, True, 1) if point > 0 else Fraction(0), digits)
