"""The distributions of statistics of the residuals from one design."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from sigtables.core.arguments import as_bool, as_fraction, as_int
from sigtables.core.arrays import Floats
from sigtables.core.floating_point import EPS
from sigtables.core.pickling import pickled_by_public_name
from sigtables.core.rounding import Interval, Real
from sigtables.distributions.base import MEAN, VARIANCE, _sqrt
from sigtables.distributions.continuous import _RatioEngineDistribution
from sigtables.distributions.interpolation import INTEGRAL_ERROR, log_odds_at
from sigtables.distributions.vectorizing import Output, Points, as_floats, to_output
from sigtables.ratio.adaptive_precision import (
    CAREFUL_DIGITS,
    LOG_UNDERFLOW,
    Effort,
    allowed_error,
    in_doubles,
    moment,
    rounded_texts,
    values_or_logs,
)
from sigtables.ratio.queries import Queries
from sigtables.regression.null import designs
from sigtables.regression.null.moments import moments_in_doubles
from sigtables.regression.null.statistic import Statistic
from sigtables.serial.distributions import ratio_distribution

DEVIATION = 4  # its place in `moments_in_doubles`, after the four moments
FLOAT_DIGITS = 17  # the first that `to_float` asks for
# Times the number of eigenvalues: this near to an end, their error of a few eps is about 1e-10 of the tail.
NEAR_AN_END = 3e-5
END_PLACES = 50  # of the eigenvalues from which distances to an end are taken
LEAST_DISTANCE = 1e-30  # which those places still give to 20 digits


class _ResidualDistribution(_RatioEngineDistribution):
    """The distribution of a `Statistic`, with a fast way to the tails of many floats."""

    _statistic: Statistic  # for floats
    _exact: Statistic  # for digits

    def _build(self, statistic: Statistic, for_floats: Statistic | None = None) -> None:
        self._exact, self._statistic = statistic, for_floats or statistic
        self._distribution = self._statistic.distribution

    def __getstate__(self) -> dict[str, Any]:
        rebuilt = ("_statistic", "_exact", "_moments")
        return {name: value for name, value in super().__getstate__().items() if name not in rebuilt}

    def cdf(self, x: Any, *, digits: int | None = None) -> Output:
        logs = None if digits is not None else self._logs_at_floats(x, False, may_underflow=True)
        return super().cdf(x, digits=digits) if logs is None else _shaped(logs, exponentiate=True)

    def sf(self, x: Any, *, digits: int | None = None) -> Output:
        logs = None if digits is not None else self._logs_at_floats(x, True, may_underflow=True)
        return super().sf(x, digits=digits) if logs is None else _shaped(logs, exponentiate=True)

    def logcdf(self, x: Any) -> Output:
        logs = self._logs_at_floats(x, False, may_underflow=False)
        return super().logcdf(x) if logs is None else _shaped(logs, exponentiate=False)

    def logsf(self, x: Any) -> Output:
        logs = self._logs_at_floats(x, True, may_underflow=False)
        return super().logsf(x) if logs is None else _shaped(logs, exponentiate=False)

    def std(self, *, digits: int | None = None) -> Output:
        return to_output(self._moment(DEVIATION), digits)

    def _logs_at_floats(self, values: Any, upper: bool, may_underflow: bool) -> Floats | None:
        """Return the logarithms of the tail probabilities, or None unless the values are all floats."""
        if (given := as_floats(values)) is None:
            return None
        x = given.ravel()
        with np.errstate(all="ignore"):
            logs = -np.logaddexp(0, self._log_odds(x) * (1 if upper else -1))
        for row in np.flatnonzero(np.isnan(logs)):
            if may_underflow and (known := self._saturated_log_tail(float(x[row]), upper)) is not None:
                logs[row] = known
            else:
                (logs[row],) = self._log_tails([as_fraction(float(x[row]), "x")], upper)
        return (logs + 0.0).reshape(given.shape)  # adding 0 turns −0 into 0

    def _log_odds(self, x: Floats) -> Floats:
        """Return log[P(X < x)/P(X > x)], or NaN where that needs more than doubles."""
        statistic, (low, high) = self._statistic, self._support()
        margin = NEAR_AN_END * statistic.null.degrees_of_freedom * statistic.scale
        found = np.where(x < low, -np.inf, np.inf)
        is_left = (low - margin < x) & (x < high + margin)
        for side, end in ((1, low), (-1, high)) if statistic.has_precise_eigenvalues else ():
            is_near = is_left & (abs(x - end) < margin)
            if is_near.any():
                found[is_near] = self._log_odds_near_an_end(x[is_near], side)
                is_left &= ~is_near
        found[is_left] = log_odds_at(self._distribution, self._moments[0][MEAN], x[is_left])
        return found

    def _log_odds_near_an_end(self, x: Floats, side: int) -> Floats:
        """Work with the distance from the lower end (side 1) or the upper, which then keeps its relative accuracy."""
        statistic, context = self._statistic, Context(2 * END_PLACES, traps=[])
        values = [statistic.offset + statistic.scale * each for each in statistic.precise_eigenvalues(END_PLACES)]
        end = values[0 if side > 0 else -1]
        origin = context.divide(end.numerator, end.denominator)
        distances = side * np.array([float(context.subtract(Decimal(repr(each)), origin)) for each in x.tolist()])
        roots = [Fraction(side * (value - end)) for value in values]
        found = np.where(distances < -LEAST_DISTANCE, -np.inf, np.nan)
        inside = distances > LEAST_DISTANCE
        found[inside] = log_odds_at(ratio_distribution(roots), float(sum(roots) / len(roots)), distances[inside])
        return side * found

    def _saturated_log_tail(self, x: float, upper: bool) -> float | None:
        """Return the logarithm of a tail that is 0 or 1 as a double, in a design that has no arbitrary precision."""
        statistic = self._statistic
        if statistic.has_precise_eigenvalues:
            return None
        d = statistic.to_d(x)
        is_low = d < statistic.null.mean_and_variance()[0]
        smaller = float(statistic.null.probability(d, 4 * EPS + 2 * statistic.turning_error, is_low).high)
        if is_low == (upper != statistic.is_d):
            return None if smaller else -np.inf
        return 0.0 if smaller < EPS else None

    def _evaluate(self, kind: type[Queries], points: Points, upper: bool, digits: int | None) -> Sequence[Any]:
        if digits is not None:
            return rounded_texts(kind.crossing(self._exact.distribution, points, upper), len(points), digits, Effort())
        if not kind.logarithmic:
            return super()._evaluate(kind, points, upper, digits)
        found: list[float] = []
        for queries in kind.crossing(self._distribution, points, upper):
            logs, errors = in_doubles(queries, CAREFUL_DIGITS)
            with np.errstate(all="ignore"):
                is_known = (errors <= INTEGRAL_ERROR * allowed_error(queries, logs)) | (logs + errors < LOG_UNDERFLOW)
                if not is_known.all():
                    logs[~is_known] = values_or_logs([queries.take(np.flatnonzero(~is_known))])
                found += np.exp(logs).tolist()
        return found

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        return moments_in_doubles(self._statistic)

    def _moment(self, order: int) -> Real:
        statistic = self._exact
        values, errors = moments_in_doubles(statistic)
        rough = Interval.around(float(values[order]), float(errors[order]))
        if not statistic.has_precise_eigenvalues:
            return rough
        is_deviation = order == DEVIATION
        precise = moment(statistic.distribution, VARIANCE if is_deviation else order)
        fine: Any = _sqrt(precise) if is_deviation else precise
        return lambda digits: rough if digits <= FLOAT_DIGITS else fine(digits)


def _shaped(logs: Floats, exponentiate: bool) -> Output:
    with np.errstate(under="ignore"):
        values = np.exp(logs) if exponentiate else logs
    return values if logs.ndim else float(values)


@pickled_by_public_name
class Autocorrelation(_ResidualDistribution):
    """The distribution of the sample autocorrelation r = Σeₜeₜ₋ₕ/Σe² at lag h, for the residuals e of white noise.

    A mean is always fitted. Above N = 250, `digits` that doubles cannot guarantee are an error.

    Parameters
    ----------
    N : int
        The number of observations, up to a million.
    lag : int, default 1
        The lag, below N.
    trend : int, default 0
        Fit the powers of time up to this degree, which is at most 20.
    seasonal : int, optional
        Fit a mean for each of this number of seasons.

    Examples
    --------
    >>> import sigtables
    >>> sigtables.Autocorrelation(60, 12, trend=1, seasonal=12).interval(0.95, digits=6)
    (Decimal('-0.413101'), Decimal('-0.007878'))
    """

    def __init__(self, N: int, lag: int = 1, *, trend: int = 0, seasonal: int | None = None) -> None:
        N, lag = as_int(N, "N", 1, designs.MAX_N), as_int(lag, "lag", 1)
        fit = designs.TrendAndSeasons.of(trend, seasonal)
        if (statistic := fit.autocorrelation(N, lag)) is None:
            raise fit.why_none(N, lag)
        self._build(statistic)
        self._arguments = {"N": N, "lag": lag, "trend": trend, "seasonal": seasonal}


@pickled_by_public_name
class DurbinWatsonExact(_ResidualDistribution):
    """The distribution of Durbin and Watson's d for given regressors.

    `ppf(0.05)` is the critical value that dL and dU bound, and `cdf` of an array gives the p-values of many series at
    once. Above N = 250, `digits` that doubles cannot guarantee are an error.

    Parameters
    ----------
    x : array_like, data frame or mapping
        The regressors, as for `durbin_watson_test`. Collinear columns are dropped.
    intercept : bool, default True
        Whether a constant is fitted.
    lag : int, default 1
        The lag of the differences, below N.

    Examples
    --------
    >>> import sigtables
    >>> sigtables.DurbinWatsonExact(range(20)).ppf(0.05, digits=4)
    Decimal('1.4100')
    """

    def __init__(self, x: Any, *, intercept: bool = True, lag: int = 1) -> None:
        intercept, lag = as_bool(intercept, "intercept"), as_int(lag, "lag", 1)
        designs.row_count(x)
        x = copy.deepcopy(x)  # it is read again for many digits and for a pickle
        statistic = designs.durbin_watson(x, intercept, lag)
        # For floats the regressors count as exact, as they do in the test.
        self._build(statistic, replace(statistic, design_error=0))
        self._arguments = {"x": x, "intercept": intercept, "lag": lag}
