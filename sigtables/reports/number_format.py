"""How a report writes its numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from sigtables.core.arguments import as_fraction, format_number
from sigtables.core.rounding import Interval, Real, format_fixed, format_known_digits, format_significant

LEAST_SHOWN = Decimal("1e-100")  # no reader cares how far below this a p-value is; JSON has its logarithm
LEAST_APPROXIMATE = 0.0001  # a large-sample approximation is not to be trusted further into its tail
MAX_STATISTIC_PLACES = 10  # near an end of its range; a statistic of data has no more reliable digits
MAX_RHO_PLACES = 6  # the ends of a confidence interval for ρ are accurate to 1e-7


def format_counts(counts: Sequence[float]) -> str:
    """Counts are fractional where ties are averaged, and so are expected counts."""
    return ", ".join(f"{count:.3f}".rstrip("0").rstrip(".") for count in counts)


def format_percent(level: Fraction | float) -> str:
    return f"{format_number(100 * as_fraction(level, 'the level'))}%"


def format_approximate(pvalue: float) -> str:
    return f"< {LEAST_APPROXIMATE:g}" if pvalue < LEAST_APPROXIMATE else f"{pvalue:#.2g}"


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
        if self.digits is not None:
            return format_significant(real, max(self.digits, 1))
        text = format_known_digits(real, 4)
        return f"< {LEAST_SHOWN:g}" if 0 < Decimal(text.lstrip("<")) < LEAST_SHOWN else text

    def probability_of_double(self, p: float) -> str:
        """For a multiple of an exact p-value, which has a relative error under 1e-9 unless it has underflowed."""
        if p < float(LEAST_SHOWN):
            return f"< {LEAST_SHOWN:g}"
        return "1" if p == 1 else format_known_digits(Interval.around(p, p * 1e-9), max(self.digits or 4, 1))

    def statistic(self, value: float, ends: Sequence[float] = ()) -> str:
        """Three decimal places, or as many as show two digits of the distance from the nearer of `ends`."""
        if self.digits is not None:
            return _format_places(value, self.digits)
        distance = min((abs(value - end) for end in ends), default=1)
        if 0 in ends and 0 < value < 1e-4:
            return f"{value:.2e}"
        places = 1 - math.floor(math.log10(distance)) if distance else 0
        return _format_places(value, min(max(places, 3), MAX_STATISTIC_PLACES))

    def rho(self, value: float) -> str:
        return _format_places(value, 3 if self.digits is None else min(self.digits, MAX_RHO_PLACES))

    def chi_square(self, real: Real) -> str:
        return format_fixed(real, 4 if self.digits is None else self.digits)
