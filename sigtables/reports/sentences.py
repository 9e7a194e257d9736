"""The sentence that ends a report. It may be all that is read, so it must not mislead by itself."""

from collections.abc import Sequence
from fractions import Fraction

from sigtables.core.arguments import as_fraction, format_number
from sigtables.core.rounding import Real, UnsettledError, compare
from sigtables.reports.number_format import Figures, stated
from sigtables.stattests.phases import PhasesResult
from sigtables.stattests.result import Result
from sigtables.stattests.serial_correlation import SerialResult

EVIDENCE, NO_EVIDENCE, BORDERLINE = (
    "there is evidence",
    "there is no significant evidence",
    "the evidence is borderline",
)
TOO_MANY_TIES = 0.5  # of the steps: the counts are then mostly the averaging's own, which are those of a random series
_NOT_RANDOM = "that the series is not in random order"


def percent(level: Fraction) -> str:
    return f"{format_number(100 * level)}%"


def _strength(probability: Real, alpha: Fraction) -> str:
    try:
        return EVIDENCE if compare(probability, alpha) <= 0 else NO_EVIDENCE
    except UnsettledError:
        return BORDERLINE


def _limits_clause(result: SerialResult, figures: Figures) -> str:
    if result._confidence is None:
        return ""
    if result.rho_low is None or result.rho_high is None:
        return f", and no rho fits at {percent(result._confidence)} confidence"
    limits = f"{figures.rho(result.rho_low)} and {figures.rho(result.rho_high)}"
    return f", and with {percent(result._confidence)} confidence rho lies between {limits}"


def _serial_finding(result: SerialResult, figures: Figures) -> str:
    alpha = as_fraction(result.alpha, "alpha")
    kind = "" if result.alternative == "two-sided" else f"{result.alternative} "
    finding = f"{_strength(result._probability, alpha)} of {kind}serial correlation ({figures.p_statement(result)})"
    return f"At the {percent(alpha)} level {finding}{_limits_clause(result, figures)}"


def _phase_finding(result: PhasesResult, figures: Figures) -> str:
    alpha, p = as_fraction(result.alpha, "alpha"), figures.p_statement(result)
    if result.method == "nominal":
        return f"The nominal {p} only compares fits: the larger it is, the more random the residuals look"
    by_phases, by_turns = _strength(result._probability, alpha), _strength(result._probability_turning, alpha)
    if result.ties > TOO_MANY_TIES * (result.N - 1) and EVIDENCE not in (by_phases, by_turns):
        return f"{result.ties:,} of {result.N - 1:,} steps are ties, so the test can tell little of the order ({p})"
    if (by_phases == EVIDENCE) == (by_turns == EVIDENCE):
        return f"At the {percent(alpha)} level {by_phases} {_NOT_RANDOM} ({p})"
    of_phases = f"the phase durations ({p})"
    of_turns = f"the number of turning points ({stated(figures.probability(result._probability_turning))})"
    shown_by, not_by = (of_phases, of_turns) if by_phases == EVIDENCE else (of_turns, of_phases)
    finding = f"{EVIDENCE} {_NOT_RANDOM} from {shown_by}, but not from {not_by}"
    return f"At the {percent(alpha)} level the two tests disagree: {finding}"


def conclusion(results: Sequence[Result], figures: Figures) -> str:
    result = max(results, key=lambda each: each.log10_p)
    if isinstance(result, SerialResult):
        finding = _serial_finding(result, figures)
    else:
        assert isinstance(result, PhasesResult)
        finding = _phase_finding(result, figures)
        if len(results) > 1:
            finding = f"Span {result.span} leaves the most random-looking residuals, by values that only compare fits"
    doubts = f"; but this result is in doubt, as {' and '.join(result._doubts)}" if result._doubts else ""
    return f"{finding}{doubts}."
