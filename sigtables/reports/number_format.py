"""How a report writes its numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from sigtables.core.arguments import as_fraction, format_number
from sigtables.core.rounding import Real, format_fixed, format_known_digits, format_significant

MAX_RHO_PLACES = 6  # the ends of a confidence interval for ρ are accurate to 1e-7


def format_counts(counts: Sequence[float]) -> str:
    """Counts are fractional where ties are averaged, and so are expected counts."""
    return ", ".join(f"{count:.3f}".rstrip("0").rstrip(".") for count in counts)


def format_percent(level: Fraction | float) -> str:
    return f"{format_number(100 * as_fraction(level, 'the level'))}%"


def p_equals(pvalue: str) -> str:
    """'p = 0.004790', or 'p < 1e-10' where only a bound is known."""
    return f"p < {pvalue[1:].lstrip()}" if pvalue.startswith("<") else f"p = {pvalue}"


def _format_places(value: float, places: int) -> str:
    """The value is a double of order 1, whose last four digits are not trusted."""
    return format_fixed(Fraction(f"{value:.12f}"), places)


@dataclass(frozen=True)
class NumberFormat:
    digits: int | None = None  # as given by --digits

    def probability(self, real: Real) -> str:
        return format_known_digits(real, 4) if self.digits is None else format_significant(real, max(self.digits, 1))

    def statistic(self, value: float) -> str:
        return _format_places(value, 3 if self.digits is None else self.digits)

    def rho(self, value: float) -> str:
        return _format_places(value, 3 if self.digits is None else min(self.digits, MAX_RHO_PLACES))

    def chi_square(self, real: Real) -> str:
        return format_fixed(real, 4 if self.digits is None else self.digits)
