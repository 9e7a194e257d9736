"""Passages between fractions, mpmath numbers and Reals that the distributions of this package share.

Results hold these Reals, and results pickle. So a Real here is a `partial` of a named function, never a closure.
"""

from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, DivisionByZero, InvalidOperation, Overflow
from fractions import Fraction
from functools import partial
from typing import Any

from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import Interval, Real, from_mpmath, to_mpf

DOUBLE_DIGITS = 20  # a request for no more is met in doubles; one that they do not settle comes back for more
MAX_STATISTIC = 10**15  # the exponent of a tail must fit in a Decimal
GUARD_DIGITS = 5  # make the rounding of a centre negligible beside its radius


def wide_context(digits: int) -> Context:
    """Decimal arithmetic that neither overflows nor underflows, whatever defaults the caller has set."""
    traps = [DivisionByZero, InvalidOperation, Overflow]
    return Context(prec=digits, rounding=ROUND_HALF_EVEN, Emin=MIN_EMIN, Emax=MAX_EMAX, clamp=0, traps=traps)


def within(value: Fraction, digits: int) -> Interval:
    """A number that agrees with value to so many significant digits."""
    context = wide_context(digits + GUARD_DIGITS)
    centre = context.divide(value.numerator, value.denominator)
    return Interval.around(centre, context.scaleb(centre.copy_abs(), -digits))


def computed(formula: Callable[[Any], Any], digits: int) -> Interval:
    """formula(mpmath context) to about so many digits."""
    return from_mpmath(formula)(digits)


def upper_tail(formula: Callable[[Any, Any], Any], x: Fraction) -> Real:
    """P(X ≥ x) for a positive continuous statistic, which is formula(mpmath context, x) above zero."""
    return Fraction(1) if x <= 0 else decaying(formula, x)


def decaying(formula: Callable[[Any, Any], Any], x: Fraction) -> Real:
    """formula(mpmath context, x), for one that falls about as e⁻ˣ does."""
    if x > MAX_STATISTIC:
        raise SigtablesError(f"a chi-square above {MAX_STATISTIC:.0e} is past the limit; give a smaller value")
    return partial(computed, partial(_guarded, formula, x))


def _guarded(formula: Callable[[Any, Any], Any], x: Fraction, mp: Any) -> Any:
    with mp.extradps(len(str(int(x)))):  # e⁻ˣ loses as many digits as x has
        return formula(mp, to_mpf(mp, x))
