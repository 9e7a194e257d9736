"""The body of a report: a label and a value a line."""

from collections.abc import Iterator

from sigtables.reports.number_format import SYMBOLS, Figures, counts_text
from sigtables.reports.sentences import percent
from sigtables.stattests.anderson import AndersonResult, KoopmansResult
from sigtables.stattests.durbin_watson import DurbinWatsonResult
from sigtables.stattests.phases import Counts, PhasesResult
from sigtables.stattests.result import Result
from sigtables.stattests.serial_correlation import SerialResult

Lines = Iterator[tuple[str, str]]

FOURIER_NOISE = 1e-12  # of the largest wave: a smaller coefficient is the rounding error of the transform
_BOUNDED = {"positive": "d", "negative": "4 - d", "two-sided": "d, at half the level"}


def _durbin_watson_lines(result: DurbinWatsonResult, figures: Figures) -> Lines:
    for label, variant in ("modified d", result.modified), ("LBI", result.lbi):
        if variant is not None:
            yield label, f"{figures.statistic(variant.statistic)}, p-value {figures.probability(variant._probability)}"
    constants = "the constant" if result.units == 1 else "the units' constants"
    yield "k", f"{result.k} (leaving out {constants})"
    yield "null mean, variance", f"{figures.statistic(result.mean)}, {result.variance:.4g}"
    if result.dL is not None and result.dU is not None:
        bounds = f"{figures.statistic(result.dL)}, {figures.statistic(result.dU)}"
        yield "bounds dL, dU", f"{bounds} (for {_BOUNDED[result.alternative]})"
        yield "bounds test", str(result.verdict)


def _serial_lines(result: SerialResult, figures: Figures) -> Lines:
    yield SYMBOLS[result.test], figures.statistic(result.statistic)
    yield "p-value", f"{figures.p_value(result)} ({result.method}; alternative: {result.alternative})"
    if isinstance(result, DurbinWatsonResult):
        yield from _durbin_watson_lines(result, figures)
    if isinstance(result, AndersonResult | KoopmansResult):
        yield "rho, sigma", f"{figures.statistic(result.rho)}, {result.sigma:.4g} (maximum likelihood)"
    if result._confidence is not None and result.rho_median is not None:
        yield "rho, median-unbiased", figures.rho(result.rho_median)
        limits = [figures.rho(limit) for limit in (result.rho_low, result.rho_high) if limit is not None]
        yield f"{percent(result._confidence)} limits for rho", f"{', '.join(limits)} (exact)" if limits else "none"
    if isinstance(result, AndersonResult):
        noise = FOURIER_NOISE * max(map(abs, result.coefficients[1:]), default=0)
        for term, coefficient in zip(result._terms, result.coefficients, strict=True):
            yield term, f"{coefficient if abs(coefficient) > noise else 0:.4g}"


def _phase_lines(result: PhasesResult, figures: Figures) -> Lines:
    def compared(counts: Counts) -> str:
        statistic, p = figures.chi_square(counts._statistic), figures.probability(counts._probability)
        return f"{counts_text(counts.observed)}: chi2 {statistic}, p {p}"

    yield "phases of 1, 2, 3+ steps", f"{counts_text(result.observed)} (expected {counts_text(result.expected)})"
    if result.ties:
        yield "tied neighbours", str(result.ties)
    yield "chi2", figures.chi_square(result._statistic)
    yield "p-value", f"{figures.p_value(result)} ({result.method})"
    yield "by the 1941 rule", figures.probability(result._probability_1941)
    turning = f"{counts_text([result.turning_points])} (expected {counts_text([2 * (result.N - 2) / 3])})"
    yield "turning points", f"{turning}: two-sided p {figures.probability(result._probability_turning)}"
    yield "expansions", f"{compared(result.expansions)} (1941 rule)"
    yield "contractions", f"{compared(result.contractions)} (1941 rule)"
    if result.sign_runs:
        yield "sign runs of 1, ..., 5+", f"{compared(result.sign_runs)} (chi-square approximation)"


def lines_of(result: Result, figures: Figures) -> Lines:
    yield "N", str(result.N)
    if result._time:
        yield "time", result._time
    if isinstance(result, DurbinWatsonResult) and (result.units > 1 or result.gaps):
        yield "units, gaps", f"{result.units}, {result.gaps}"
    if isinstance(result, PhasesResult):
        yield from _phase_lines(result, figures)
    if isinstance(result, SerialResult):
        yield from _serial_lines(result, figures)
