"""Passages between fractions, mpmath numbers and Reals that the laws of this package share."""

from collections.abc import Callable
from decimal import Context
from fractions import Fraction
from typing import Any

from sigtables.errors import SigtablesError
from sigtables.rounding import Interval, Real, from_mpmath, to_mpf

DOUBLE_DIGITS = 20  # a request for no more is met in doubles; one that they do not settle comes back for more
MAX_STATISTIC = 10**15  # the exponent of a tail must fit in a Decimal


def within(value: Fraction, digits: int) -> Interval:
    """A number that agrees with value to so many significant digits."""
    context = Context(prec=digits + 5)
    centre = context.divide(value.numerator, value.denominator)
    return Interval.around(centre, context.scaleb(centre.copy_abs(), -digits))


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
