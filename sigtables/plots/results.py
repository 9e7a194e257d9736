"""Pictures of tests: the series, the null distribution with the observed value and its tail, and that tail against ρ."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from sigtables.core.arrays import Floats
from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import to_float
from sigtables.plots.figure import STYLES, add_legend, panels, scale_x
from sigtables.reports.number_format import SYMBOLS, TITLES, Figures
from sigtables.reports.sentences import percent
from sigtables.stattests.phases import PhasesResult
from sigtables.stattests.result import Result
from sigtables.stattests.serial_correlation import SerialResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_POINTS = 4000


def _draw_series(axes: Any, series: Floats, label: str) -> None:
    times = np.arange(1, len(series) + 1)
    if len(series) > MAX_POINTS:  # the range within each sliver of time, which is all that a line could show
        starts = np.linspace(0, len(series), MAX_POINTS // 4, endpoint=False).astype(int)
        axes.fill_between(
            times[starts], np.minimum.reduceat(series, starts), np.maximum.reduceat(series, starts), color="0.3"
        )
    else:
        axes.plot(times, series, color="black", linewidth=0.8, marker="." if len(series) <= 150 else "")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set(xlabel="observation", ylabel=label)


def _mark(axes: Any, result: Result, xs: Floats, heights: Floats, in_tail: Any) -> None:
    symbol = SYMBOLS[result.test]
    doubled = ", doubled" if result.alternative == "two-sided" and result.test != "phases" else ""
    nominal = "nominal " if result.method == "nominal" else ""
    axes.fill_between(
        xs,
        heights,
        where=in_tail,
        color="0.7",
        linewidth=0,
        label=f"tail{doubled}: {nominal}{Figures().p_statement(result)}",
    )
    axes.axvline(result.statistic, color="black", linestyle="--", label=f"observed {symbol} = {result.statistic:.4g}")
    axes.set(xlabel=symbol, ylim=(0, None))


def _draw_serial_null(axes: Any, result: SerialResult) -> None:
    null, observed = result._null(), result.statistic
    reach = 4.6 * null.variance**0.5
    ends = np.clip([null.mean - reach, null.mean + reach], *((0, 4) if result.test == "dw" else (-1, 1)))
    xs = np.sort(np.append(np.linspace(ends[0], ends[1], 150), observed))
    density = np.nan_to_num(null.density(xs), posinf=np.nan)
    axes.plot(xs, density, color="black", label=null.label)
    # Positive correlation makes d small, and a coefficient large.
    lower = (
        observed < null.mean
        if result.alternative == "two-sided"
        else (result.alternative == "positive") == (result.test == "dw")
    )
    _mark(axes, result, xs, density, xs <= observed if lower else xs >= observed)
    axes.set(ylabel="density")


def _draw_limits(axes: Any, result: SerialResult) -> None:
    """The tail beyond the observed value as a curve in ρ. The limits are where it crosses the two levels."""
    assert result._limits is not None and result._confidence is not None
    limits, figures, outside = result._limits, Figures(), float(1 - result._confidence) / 2
    axes.plot(*limits.curve(), color="black")
    for height in (outside, 0.5, 1 - outside):
        axes.axhline(height, color="0.55", linewidth=0.7, linestyle=":")
    if limits.low is not None and limits.high is not None:
        label = f"{percent(result._confidence)} limits for ρ: {figures.rho(limits.low)}, {figures.rho(limits.high)}"
        axes.axvspan(limits.low, limits.high, facecolor="none", edgecolor="0.6", hatch="//", label=label)
    label = f"median-unbiased ρ = {figures.rho(limits.median)}"
    axes.axvline(limits.median, color="black", linestyle="-.", linewidth=0.9, label=label)
    # Long series have narrow limits: show a few times their width.
    low, high = (limits.low, limits.high) if limits.low is not None and limits.high is not None else (-1, 1)
    margin = 2 * (high - low) or 1
    tail = "P(D ≤ d)" if result.test == "dw" else f"P({SYMBOLS[result.test]} ≥ observed)"
    axes.set(xlabel="ρ", ylabel=tail, xlim=(max(low - margin, -1.02), min(high + margin, 1.02)), ylim=(-0.02, 1.02))


def _draw_phase_null(axes: Any, result: PhasesResult) -> None:
    """χp² takes too many values to show each, so its distribution is gathered into bins, one of which starts at the observed."""
    width = 0.5
    edges = np.append(0, np.arange(result.statistic % width or width, min(max(12, result.statistic + 3), 40), width))
    tails = np.array([to_float(result._distribution.tail(Fraction(edge) - Fraction(1, 10**9))) for edge in edges])
    xs, heights = np.repeat(edges, 2)[1:-1], np.repeat(-np.diff(tails) / np.diff(edges), 2)
    axes.plot(xs, heights, color="black", label=f"null distribution ({result._distribution.method}), in bins")
    _mark(axes, result, xs, heights, xs >= result.statistic - 1e-9)
    axes.set(ylabel="probability per unit")


def _draw_spans(results: list[PhasesResult]) -> "Figure":
    figure, (axes,) = panels(f"{TITLES['phases']} on residuals from moving averages", 1)
    for style, parity in enumerate(("even", "odd")):
        points = [(result.span, result.statistic) for result in results if (result.span or 0) % 2 == style]
        if points:
            axes.plot(*zip(*sorted(points), strict=True), label=f"{parity} spans", **STYLES[style])
    scale_x(axes, [result.span or 0 for result in results])
    axes.set(xlabel="span of the moving average", ylabel="χp² (smaller looks more random)", ylim=(0, None))
    add_legend(figure)
    return figure


def draw_results(results: Sequence[Result]) -> "Figure":
    if len(results) > 1:
        spans = [result for result in results if isinstance(result, PhasesResult) and result.span]
        if len(spans) < len(results):
            raise SigtablesError("only phase tests on moving averages can be drawn together; plot each result alone")
        return _draw_spans(spans)
    (result,) = results
    has_limits = isinstance(result, SerialResult) and result._limits is not None
    figure, (left, right, *others) = panels(f"{TITLES[result.test]}, N = {result.N:,}", 3 if has_limits else 2)
    if isinstance(result, PhasesResult):
        _draw_series(left, result._series, "residual" if result.method == "nominal" else "value")
        _draw_phase_null(right, result)
    elif isinstance(result, SerialResult):
        _draw_series(left, result._series, "residual")
        _draw_serial_null(right, result)
        if has_limits:
            _draw_limits(others[0], result)
    add_legend(figure)
    return figure
