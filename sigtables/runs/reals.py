"""Passages between fractions, mpmath numbers and Reals that the laws of this package share."""

from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from sigtables.errors import SigtablesError
from sigtables.rounding import Interval, Real, from_mpmath

MAX_STATISTIC = 10**15  # the exponent of a tail must fit in a Decimal


def to_mpf(mp: Any, number: Fraction) -> Any:
    return mp.mpf(number.numerator) / number.denominator


def within(value: Fraction, places: int) -> Interval:
    """A number of ordinary size that is known to be within 10^−places of value."""
    return Interval.around(
        Context(prec=places + 20).divide(value.numerator, value.denominator), Decimal(f"2e-{places}")
    )


def upper_tail(formula: Callable[[Any, Any], Any], x: Fraction) -> Real:
    """P(X ≥ x) for a positive continuous statistic, which is formula(mpmath context, x) above zero."""
    if x <= 0:
        return Fraction(1)
    if x > MAX_STATISTIC:
        raise SigtablesError(f"a chi-square above {MAX_STATISTIC:.0e} is past the limit; give a smaller value")

    def guarded(mp: Any) -> Any:
        with mp.extradps(len(str(int(x)))):  # e⁻ˣ loses as many digits as x has
            return formula(mp, to_mpf(mp, x))

    return from_mpmath(guarded)
