"""The Durbin–Watson test of a regression: the exact p-value for its own design, beside the bounds."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sigtables.core.arguments import Number, as_alpha, as_bool, as_choice, as_int
from sigtables.core.arrays import Floats
from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import Interval, to_float
from sigtables.regression.design_matrix import Terms, fit_terms, lagged_responses
from sigtables.regression.input_precision import EPS
from sigtables.regression.inputs import RegressionData, regression_data
from sigtables.regression.least_squares import Regression
from sigtables.regression.null.chains import Chains
from sigtables.regression.null.distribution import NullDistribution
from sigtables.regression.statsmodels_fit import is_fit, sample_of_fit
from sigtables.serial import durbin_watson
from sigtables.serial.anderson import lag_too_long
from sigtables.stattests.bounds_verdict import bounds_test
from sigtables.stattests.result import log10_of
from sigtables.stattests.serial_correlation import (
    NullDensity,
    SerialResult,
    confidence_level,
    limit_fields,
    p_value,
    require_variation,
    rounding_note,
)
from sigtables.timeline.timeline import Timeline

EXACT_PICTURE_CELLS = 30_000  # of the design; a larger one has a null distribution that looks normal


@dataclass(frozen=True, kw_only=True)
class Variant:
    """A statistic of Baltagi and Wu's, with its exact p-value."""

    statistic: float
    pvalue: float
    log10_p: float
    _probability: Interval = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class DurbinWatsonResult(SerialResult):
    """What `durbin_watson_test` returns.

    Attributes
    ----------
    statistic, pvalue, log10_p : float
        d and its exact p-value. `pvalue` may underflow to 0; `log10_p` does not.
    N, k : int
        The rows used, and the rank of the design less its constant, or the constants of the units.
    dL, dU : float or None
        The bounds at `alpha`, of 4 − d for a negative alternative. None where d skips a gap, in an unbalanced panel,
        and at lags above 1.
    verdict : str or None
        Of the bounds test: 'reject', 'retain' or 'inconclusive'.
    mean, variance : float
        Of d under the null hypothesis, for this design.
    units, gaps : int
        How many units, and how many breaks inside them.
    modified, lbi : object or None
        Baltagi and Wu's modified d and LBI, each with `statistic`, `pvalue` and `log10_p`. None without `time` or
        `panel`, and at lags above 1.
    rho_low, rho_median, rho_high : float or None
        With `confidence`, the exact limits for ρ and its median-unbiased estimate.
    notes : tuple of str
        Warnings and caveats.

    Examples
    --------
    >>> import sigtables
    >>> result = sigtables.durbin_watson_test([1, 3, 4, 6, 5, 4, 2, 1, 2, 4])
    >>> result.k, result.verdict, result.gaps
    (0, 'reject', 0)
    """

    k: int
    dL: float | None
    dU: float | None
    verdict: str | None
    mean: float
    variance: float
    units: int
    gaps: int
    modified: Variant | None
    lbi: Variant | None


class _Tested(NamedTuple):
    statistic: float
    probability: Interval
    null: NullDensity


def _exact_density(design: NullDistribution, points: Floats) -> Floats:
    return np.array([design.density(d) for d in points])


def _normal_density(mean: float, variance: float, points: Floats) -> Floats:
    return np.exp((points - mean) ** 2 / (-2 * variance)) / math.sqrt(2 * math.pi * variance)


def _null_density(design: NullDistribution) -> NullDensity:
    mean, variance = design.mean_and_variance()
    if design.basis.size + len(design.angles) <= EXACT_PICTURE_CELLS or design.is_small:
        return NullDensity(mean, variance, partial(_exact_density, design), "exact null density")
    return NullDensity(mean, variance, partial(_normal_density, mean, variance), "null density (normal approximation)")


def _tested(fit: Regression, chains: Chains, timeline: Timeline, alternative: str) -> _Tested | None:
    """None if the statistic cannot vary."""
    design = NullDistribution.of(fit, chains, timeline.units)
    if not design.can_vary:
        return None
    d = chains.statistic(fit.residuals)
    # The gradient of d has length at most 2√(d(4 − d)) for unit residuals, and their errors point every way.
    error = 2 * EPS * d + 2 * fit.error * math.sqrt(d * abs(4 - d) / len(fit.residuals))
    return _Tested(d, p_value(partial(design.probability, d, error), alternative), _null_density(design))


def _variant(tested: _Tested | None, name: str, notes: list[str]) -> Variant | None:
    if tested is None:
        notes.append(f"With this design the {name} cannot vary, so it is left out.")
        return None
    p = tested.probability
    notes += rounding_note(name, p)
    return Variant(statistic=tested.statistic, pvalue=to_float(p), log10_p=log10_of(p), _probability=p)


def _chains(timeline: Timeline, lag: int) -> Chains:
    N = len(timeline.rows)
    if not timeline.is_spaced:
        if lag >= N:
            raise lag_too_long(N, lag)
        return Chains.of(np.arange(N), None, lag)
    chains = Chains.of(timeline.times, timeline.units, min(lag, int(timeline.times.max())))
    if not chains.pairs:
        step = f" of {timeline.source.calendar.step}" if timeline.source else ""
        within = "" if timeline.units is None else " of a unit"
        raise SigtablesError(
            f"no two rows{within} are {lag} step{'s' if lag > 1 else ''}{step} apart, so d has no difference to sum "
            "and cannot vary; check the time, the units and the lag"
        )
    if timeline.units is not None and np.bincount(timeline.units).max() == 2 and len(chains.rows) == 2 * chains.pairs:
        raise SigtablesError(
            "with two periods in every unit d is always 2 and cannot vary; a unit needs at least three"
        )
    return chains


def _sample(y: Any, x: Any, terms: Terms, time: Any, panel: Any, factor: Any) -> tuple[RegressionData, Terms]:
    if is_fit(y):
        if x is not None or factor is not None or terms.trend or terms.seasons:
            raise SigtablesError("a fitted model brings its own regressors; pass it alone, or with time and panel")
        return sample_of_fit(y, time, panel), terms._replace(intercept=False)
    sample = regression_data(y, x, time, panel, factor)
    if sample.timeline.units is not None and not terms.intercept:
        raise SigtablesError("a panel has a constant for each unit, so it cannot go with no intercept")
    return sample, terms


def _require_same_residuals(result: Any, fit: Regression) -> None:
    if not math.isclose(float(result.ssr), float(fit.residuals @ fit.residuals), rel_tol=1e-7):
        raise SigtablesError(
            "a fitted model keeps its own design, and this one has no constant for each unit; "
            "fit it with the units' dummies, or pass y, x and panel"
        )


def _time_notes(timeline: Timeline, terms: Terms) -> list[str]:
    across_gaps = ""
    if timeline.source and timeline.source.skip and timeline.is_spaced:
        across_gaps = "d leaves out the differences across gaps"
    elif timeline.source and timeline.source.skip:
        option = timeline.message_style.option("time", timeline.source.name)
        across_gaps = f"d runs over consecutive rows; give {option} to leave out the differences across gaps"
    return [*timeline.notes, *timeline.notes_on_use(bool(terms.trend), terms.seasons, across_gaps)]


def _limits(d: float, fit: Regression, timeline: Timeline, confidence: Fraction) -> Any:
    from sigtables.regression import confidence as intervals

    rank = fit.rank if timeline.units is None else len(fit.basis)
    basis = fit.vectors(0, rank).T
    return intervals.durbin_watson_limits(d, basis, timeline.units, timeline.times, timeline.is_spaced, confidence)


def _require_size_for_limits(sample: RegressionData, terms: Terms) -> None:
    """Before any work. The design has at least these columns, unless some are collinear."""
    from sigtables.regression import confidence as intervals

    timeline = sample.timeline
    columns = len(sample.regressors) + terms.trend + (terms.seasons or 1) - 1
    if timeline.units is None:
        intervals.require_size(len(timeline.rows), columns + terms.intercept)
    else:
        intervals.require_size(len(timeline.rows), columns, timeline.unit_count)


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
    time: Any = None,
    panel: Any = None,
    factor: Any = None,
    confidence: Number | None = None,
) -> DurbinWatsonResult:
    """Regress y on x and test the residuals for serial correlation, with the exact p-value for this design.

    Parameters
    ----------
    y : array_like or statsmodels result
        The response, or a fitted OLS or WLS model, which brings its own regressors.
    x : array_like, data frame or mapping, optional
        One column, or a table with a row for each observation. A column that is categorical, or is text that is not
        all numbers, becomes dummies.
    trend : int
        Add the powers of time up to this degree.
    seasonal : int, optional
        Add a dummy for each of so many seasons.
    intercept : bool
        Fit a constant.
    lag : int
        Test the correlation of residuals this far apart.
    alternative : {'positive', 'negative', 'two-sided'}
    alpha : number
        The level of the bounds test.
    time : array_like, tuple of them, str or False, optional
        Numbers or dates, or a date in parts such as (year, month). The rows are sorted by it, d sums only the
        differences between periods one lag apart, and a missing value is a gap. Without it, an index of dates gives
        the time of the trend and the seasons; False goes by each row's place.
    panel : array_like or str, optional
        Each row's unit. d is summed within the units, and a constant is fitted for each.
    factor : array_like, str, or a list or mapping of them, optional
        Columns whose values each get a dummy. Here, as for `time` and `panel`, a string names a column of x or a
        level of the index.
    confidence : number, optional
        Also find exact limits for ρ at this level, such as 0.95.

    Returns
    -------
    DurbinWatsonResult
        Read its `notes`: they hold the warnings.

    Examples
    --------
    >>> import sigtables
    >>> y = [1, 3, 4, 6, 5, 4, 2, 1, 2, 4]
    >>> round(sigtables.durbin_watson_test(y).pvalue, 5)
    0.01525
    >>> result = sigtables.durbin_watson_test(y, time=[1, 2, 3, 4, 5, 8, 9, 10, 11, 12])
    >>> result.gaps, round(result.lbi.statistic, 3)
    (1, 1.147)
    """
    significance, alternative = as_alpha(alpha), as_choice(alternative, "alternative", durbin_watson.ALTERNATIVES)
    lag, coverage = as_int(lag, "lag", 1), confidence_level(confidence)
    if coverage and lag > 1:
        raise SigtablesError("limits for rho are those of Markov errors, and need lag 1; leave out one of the two")
    seasons = None if seasonal is None else as_int(seasonal, "seasonal", 2, durbin_watson.MAX_K)
    terms = Terms(as_int(trend, "trend", 0, durbin_watson.MAX_K), seasons, as_bool(intercept, "intercept"))
    sample, terms = _sample(y, x, terms, time, panel, factor)
    timeline = sample.timeline
    require_variation(sample.response.values, 2)
    if coverage:
        _require_size_for_limits(sample, terms)
    chains = _chains(timeline, lag)
    fit, k, fit_notes = fit_terms(sample, terms)
    if timeline.units is not None and is_fit(y):
        _require_same_residuals(y, fit)
        fit_notes = []  # of the dummies, which the units' constants have replaced

    d = _tested(fit, chains, timeline, alternative)
    if d is None:
        raise SigtablesError("with this design and lag d cannot vary, so there is nothing to test")
    lagged, doubts = lagged_responses(sample), timeline.doubts_on_use(bool(terms.trend or terms.seasons))
    notes = [*sample.notes, *_time_notes(timeline, terms)]
    notes += [
        f"Regressor {name} is the response lagged by {steps}: the Durbin-Watson test is invalid here, "
        "and tends to miss correlation that is there."
        for name, steps in lagged
    ]
    notes += fit_notes
    modified = lbi = None
    if timeline.is_spaced and lag == 1:
        as_modified = _tested(fit, chains.modified(timeline.after_gap), timeline, alternative) if timeline.gaps else d
        modified = _variant(as_modified, "modified d", notes)
        lbi = _variant(_tested(fit, chains.locally_best(), timeline, alternative), "LBI", notes)
    bounds = bounds_test(d.statistic, timeline, k, fit.rank > k, significance, alternative) if lag == 1 else None
    dL, dU, verdict = bounds or (None, None, None)
    return DurbinWatsonResult(
        test="dw",
        N=len(timeline.rows),
        statistic=d.statistic,
        alternative=alternative,
        alpha=float(significance),
        method="exact",
        notes=tuple(notes),
        k=k,
        dL=dL,
        dU=dU,
        verdict=verdict,
        mean=d.null.mean,
        variance=d.null.variance,
        units=timeline.unit_count,
        gaps=timeline.gaps,
        modified=modified,
        lbi=lbi,
        _probability=d.probability,
        _doubts=(*doubts, "a regressor is the lagged response") if lagged else doubts,
        _time=timeline.description,
        _series=fit.residuals,
        _null=partial(NullDensity, *d.null),
        **limit_fields(coverage, partial(_limits, d.statistic, fit, timeline)),
    )
