"""The numbers of a result, with the digits that can be stood behind."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from sigtables.core.arguments import as_int
from sigtables.core.rounding import Real, format_fixed, format_known_digits, format_significant
from sigtables.stattests.phases import PhasesResult
from sigtables.stattests.result import Result

MAX_RHO_PLACES = 6  # limits for ρ are good to 1e-7
TITLES = {
    "dw": "Durbin–Watson test",
    "anderson": "Anderson and Anderson's test of circular serial correlation",
    "koopmans": "Koopmans's test of serial correlation",
    "phases": "Wallis and Moore's test of phase durations",
}
SYMBOLS = {"dw": "d", "anderson": "R", "koopmans": "r", "phases": "χp²"}


def require_digits(digits: int | None, most: int) -> None:
    if digits is not None:
        as_int(digits, "digits", 0, most)


def counts_text(counts: Sequence[float]) -> str:
    return ", ".join(f"{count:.3f}".rstrip("0").rstrip(".") for count in counts)


def _places(value: float, places: int) -> str:
    """Of a double of order 1, whose last four digits are not trusted."""
    return format_fixed(Fraction(f"{value:.12f}"), places)


@dataclass(frozen=True)
class Figures:
    digits: int | None = None

    def probability(self, real: Real) -> str:
        return format_known_digits(real, 4) if self.digits is None else format_significant(real, max(self.digits, 1))

    def p_value(self, result: Result) -> str:
        if isinstance(result, PhasesResult) and result.p_is_bound:
            return f"<{result.pvalue:g}"
        return self.probability(result._probability)

    def p_statement(self, result: Result) -> str:
        """'p = 0.004790', or 'p < 1e-10' where only a bound is known."""
        return stated(self.p_value(result))

    def statistic(self, value: float) -> str:
        return _places(value, 3 if self.digits is None else self.digits)

    def rho(self, value: float) -> str:
        return _places(value, 3 if self.digits is None else min(self.digits, MAX_RHO_PLACES))

    def chi_square(self, real: Real) -> str:
        return format_fixed(real, 4 if self.digits is None else self.digits)


def stated(p_value: str) -> str:
    return f"p = {p_value}".replace("= <", "< ")
