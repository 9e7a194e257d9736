"""The Durbin–Watson test of a regression: the exact p-value for its own design, beside the bounds."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from sigtables.arguments import Number, choice, level, whole
from sigtables.errors import SigtablesError
from sigtables.ratio.digits import CAREFUL_DIGITS, floats
from sigtables.rounding import Interval
from sigtables.serial import durbin_watson
from sigtables.serial.anderson import lag_too_long
from sigtables.serial.design import Design
from sigtables.serial.outcome import NullLaw, SerialResult, p_value, require_variation
from sigtables.serial.regression import EPS, Variable, regress
from sigtables.serial.regressors import fitted_model, lagged_response_notes, named_columns, season_dummies
from sigtables.series import Floats, as_series

MAX_DESIGN_CELLS = 10**8
EXACT_PICTURE_CELLS = 30_000


@dataclass(frozen=True, kw_only=True)
class DurbinWatsonResult(SerialResult):
    """`statistic` is d, and `mean` and `variance` are its exact null moments for this design."""

    k: int  # the rank of the design, less the constant
    dL: float | None  # the bounds test: None at lags above 1; for a negative alternative they bound 4 − d
    dU: float | None
    verdict: str | None
    mean: float
    variance: float


def _toward(design: Design, d: float, error: float, positive: bool) -> Interval:
    tail = design.tail(d, positive, CAREFUL_DIGITS - 1.5)
    if tail is not None:
        total = tail.error[0] + math.exp(tail.log_density[0] - tail.log[0]) * error / 2
        if total < 0.1:
            return Interval.from_log(float(tail.log[0]), 1.2 * float(total))
    # d is at an end of its range, within rounding: the tail from a little further in is a bound.
    mean, variance = design.mean_and_variance()
    step = 1e-12 if d < mean else -1e-12
    while variance > 1e-20 and abs(step) < 1e-3:
        tail = design.tail(d + step, positive, 6)
        if tail is not None and tail.error[0] < 0.1:
            inner = Interval.from_log(float(tail.log[0]), 1.2 * float(tail.error[0]))
            return Interval(Decimal(0), inner.high) if (d < mean) == positive else Interval(inner.low, Decimal(1))
        step *= 100
    raise SigtablesError("with this design and lag d cannot vary, so there is nothing to test")


def _null(design: Design, mean: float, variance: float) -> NullLaw:
    def exact(points: Floats) -> Floats:
        tails = (design.tail(d, True, 4, of_density=True) for d in points)
        return np.array([0 if tail is None else math.exp(tail.log_density[0]) / 2 for tail in tails])

    def normal(points: Floats) -> Floats:
        return np.exp((points - mean) ** 2 / (-2 * variance)) / math.sqrt(2 * math.pi * variance)

    if design.basis.size <= EXACT_PICTURE_CELLS or design.basis.shape[1] * 5 > len(design.basis):
        return NullLaw(mean, variance, exact, "exact null density")
    return NullLaw(mean, variance, normal, "null density (normal approximation)")


def _bounds_test(d: float, N: int, k: int, intercept: bool, alpha: Any, alternative: str) -> tuple[float, float, str]:
    def bounds(negative: bool) -> list[float]:
        cells = durbin_watson.bound_cells(
            [N], [k], [alpha / 2 if alternative == "two-sided" else alpha], intercept, negative
        )
        return [float(bound) for bound in floats(cells)]

    sides = [False, True] if alternative == "two-sided" else [alternative == "negative"]
    tests = [(4 - d if negative else d, *bounds(negative)) for negative in sides]
    verdict = durbin_watson.verdict(any(x < low for x, low, _ in tests), all(x > high for x, _, high in tests))
    return tests[0][1], tests[0][2], verdict


def durbin_watson_test(
    y: Any,
    x: Any = None,
    *,
    trend: int = 0,
    seasonal: int | None = None,
    intercept: bool = True,
    lag: int = 1,
    alternative: str = "positive",
    alpha: Number = 0.05,
) -> DurbinWatsonResult:
    """Regress y on x and test the residuals for serial correlation, with the exact p-value for this design.

    y is the response, or a fitted statsmodels OLS result. x is one column, a table with a row an observation, or a
    mapping of names to columns. `trend` adds powers of time up to that degree, and `seasonal` a dummy for each of so
    many seasons. `alternative` is 'positive', 'negative' or 'two-sided'; `alpha` is the level of the bounds test.
    """
    alpha, alternative = level(alpha), choice(alternative, "alternative", durbin_watson.ALTERNATIVES)
    notes: list[str] = []
    if hasattr(y, "model") and hasattr(y, "params") and not hasattr(y, "dtype"):
        if x is not None or trend or seasonal is not None:
            raise SigtablesError("a fitted model brings its own regressors; pass it alone")
        y, x, notes = fitted_model(y)
        intercept = False
    elif hasattr(y, "exog"):
        raise SigtablesError("this model has not been fitted; pass the result of its fit()")
    elif all(hasattr(each, "iloc") for each in (y, x)) and not y.index.equals(x.index):
        raise SigtablesError("y and x have different indexes, and rows are paired by position; align them first")
    response = Variable(as_series(y, "y"), y)
    N, trend, lag = len(response.values), whole(trend, "trend", 0, durbin_watson.MAX_K), whole(lag, "lag", 1)
    require_variation(response.values, 2)
    if lag >= N:
        raise lag_too_long(N, lag)
    columns = named_columns(x, N)
    notes += lagged_response_notes(response.values, columns)
    seasons = 0 if seasonal is None else whole(seasonal, "seasonal", 2, durbin_watson.MAX_K)
    asked = whole(len(columns) + trend + max(seasons - 1, 0), "k", 0, durbin_watson.MAX_K)
    whole(N * asked, "the number of cells in the design", 0, MAX_DESIGN_CELLS)
    durbin_watson.require_freedom(N, trend + max(seasons - 1, 0), intercept)
    columns = named_columns(season_dummies(np.arange(N), seasons, intercept), N) + columns
    try:
        fit = regress(response, [column for _, column in columns], intercept, trend)
    except SigtablesError:
        durbin_watson.require_freedom(N, asked, intercept)  # the likelier cause of a perfect fit
        raise
    if fit.dropped:
        names = ", ".join(columns[index][0] for index in fit.dropped)
        notes.append(f"Dropped as collinear with the terms before: {names}.")
    # The constant may be among the columns, or be the sum of some.
    intercept = intercept or bool(np.abs(fit.basis @ fit.basis.sum(axis=0) - 1).max() < 1e-9)
    k = fit.basis.shape[1] - intercept
    durbin_watson.require_freedom(N, k, intercept)

    e = fit.residuals / np.abs(fit.residuals).max()
    d = float(np.sum((e[lag:] - e[:-lag]) ** 2) / np.sum(e * e))
    error = 2 * EPS * d + 2 * fit.error * math.sqrt(d * abs(4 - d) / N)
    design = Design.of(fit.basis, lag)
    mean, variance = design.mean_and_variance()
    dL, dU, verdict = _bounds_test(d, N, k, intercept, alpha, alternative) if lag == 1 else (None, None, None)
    return DurbinWatsonResult(
        test="dw",
        N=N,
        statistic=d,
        alternative=alternative,
        alpha=float(alpha),
        method="exact",
        notes=tuple(notes),
        k=k,
        dL=dL,
        dU=dU,
        verdict=verdict,
        mean=mean,
        variance=variance,
        _probability=p_value(partial(_toward, design, d, error), alternative),
        _series=fit.residuals,
        _null=partial(_null, design, mean, variance),
    )
