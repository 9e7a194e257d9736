"""From a number and its error to digits that are all right.

A number is printed only when both ends of its interval round alike. One that can be recomputed is
recomputed until they do; if it still lies on a boundary with TIE_DIGITS to spare, it is a tie and
goes to the even neighbour.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import cache
from typing import Any, cast

from sigtables.errors import SigtablesError

TIE_DIGITS = 50
MAX_WORKING_DIGITS = 4000
MAX_EXPONENT = 10**18  # of 2 or e: a Decimal reaches no further
_TOO_SMALL = "this probability is below 10^(-10^17), the limit of what can be written; choose a less extreme value"


class UnsettledError(SigtablesError):
    """The error of a number is too large for the digits asked of it."""


@cache
def _context(digits: int = 2 * MAX_WORKING_DIGITS, rounding: str = ROUND_HALF_EVEN) -> Context:
    return Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)


@cache
def mp_context(digits: int) -> Any:
    """A private mpmath context, so that the caller's global precision is never touched."""
    import mpmath

    context = mpmath.MPContext()
    context.dps = digits
    return context


def to_mpf(mp: Any, number: Fraction) -> Any:
    return mp.mpf(number.numerator) / number.denominator


def _decimal(number: Any) -> Decimal:
    if isinstance(number, int | float | Decimal):
        return Decimal(number)
    if number and number.context.mag(number) < -MAX_EXPONENT:
        raise SigtablesError(_TOO_SMALL)
    return Decimal(number.context.nstr(number, number.context.dps + 10))


@dataclass(frozen=True)
class Interval:
    """Two decimals with the true value between them."""

    low: Decimal
    high: Decimal

    @classmethod
    def around(cls, value: Any, error: Any) -> "Interval":
        """value ± error, from floats or mpmath numbers. The error must cover the last place of an mpmath value."""
        centre, radius = _decimal(value), _decimal(error)
        digits = max(len(centre.as_tuple().digits), centre.adjusted() - radius.adjusted()) + 20
        return cls(
            _context(digits, ROUND_FLOOR).subtract(centre, radius), _context(digits, ROUND_CEILING).add(centre, radius)
        )

    @classmethod
    def from_log(cls, log_value: Any, error: Any) -> "Interval":
        """exp(log_value ± error), however far below the range of a double."""
        if abs(log_value) == math.inf:
            return cls(*[Decimal(0 if log_value < 0 else "inf")] * 2)
        if log_value < -MAX_EXPONENT:
            raise SigtablesError(_TOO_SMALL)
        logs = cls.around(log_value, error)
        context = _context(20 if isinstance(log_value, float) else log_value.context.dps + 5)
        return cls(context.next_minus(context.exp(logs.low)), context.next_plus(context.exp(logs.high)))

    @property
    def relative_width(self) -> float:
        return abs(float(_context(5).divide(self.width, self.high or self.low or 1)))

    def doubled(self) -> "Interval":
        return Interval(_context().multiply(self.low, 2), _context().multiply(self.high, 2))

    @property
    def middle(self) -> Decimal:
        context = _context(max(len(self.low.as_tuple().digits), len(self.high.as_tuple().digits)) + 20)
        return context.divide(context.add(self.low, self.high), 2)

    @property
    def width(self) -> Decimal:
        return _context(5, ROUND_CEILING).subtract(self.high, self.low)


# A real number: exact; known once and for all to an interval; or computable to about so many digits.
Real = Fraction | Interval | Callable[[int], Interval]


def from_mpmath(formula: Callable[[Any], Any]) -> Callable[[int], Interval]:
    """The Real that formula(mpmath context) computes. Cancellation is measured by running it at two precisions."""

    def compute(digits: int) -> Interval:
        rough, fine = formula(mp_context(digits + 5)), mp_context(digits + 15)
        value = fine.mpf(formula(fine))
        return Interval.around(value, abs(value - rough) + abs(value) * fine.mpf(10) ** -digits)

    return compute


def complement(real: Real) -> Real:
    """1 − real."""
    if isinstance(real, Fraction):
        return 1 - real
    if isinstance(real, Interval):
        digits = max(len(real.low.as_tuple().digits), len(real.high.as_tuple().digits)) + 20
        return Interval(
            _context(digits, ROUND_FLOOR).subtract(1, real.high), _context(digits, ROUND_CEILING).subtract(1, real.low)
        )
    return lambda digits: cast(Interval, complement(real(digits)))


def _refinements(real: Interval | Callable[[int], Interval], digits: int, spare: int) -> Iterator[Interval]:
    if isinstance(real, Interval):
        yield real
        return
    yield real(digits + 4)
    yield real(digits + 16)
    working = digits + TIE_DIGITS + spare + 8
    while working <= MAX_WORKING_DIGITS:
        yield real(working)
        working *= 2


def _settle(
    real: Interval | Callable[[int], Interval],
    nearest: Callable[[Decimal], Decimal],
    digits: int,
    spare: int,
    side_of: Callable[[Fraction], int] | None = None,
) -> Decimal:
    for interval in _refinements(real, digits, spare):
        if interval.low == Decimal("inf"):
            return interval.low
        if not (interval.low.is_finite() and interval.high.is_finite()):
            continue
        below, above = nearest(interval.low), nearest(interval.high)
        if below == above:
            return above
        neighbours = Interval(below, above)
        if side_of and interval.width < _context().scaleb(neighbours.width, -2):
            return (nearest(neighbours.middle), above, below)[side_of(Fraction(neighbours.middle))]
        if interval.width < _context().scaleb(neighbours.width, -TIE_DIGITS - spare):
            return nearest(neighbours.middle)
    raise UnsettledError(f"the error of the method does not settle {digits} digits of this value; ask for fewer")


def fixed(real: Real, places: int, spare: int = 0, side_of: Callable[[Fraction], int] | None = None) -> str:
    """The number to so many decimal places.

    Long arguments can come closer to a tie: `spare` is their length. `side_of` gives the sign of the number less a
    boundary, where that is better found than by more digits.
    """
    if isinstance(real, Fraction):
        rounded = _context().scaleb(Decimal(round(real * 10**places)), -places)
    else:
        unit = Decimal(f"1e-{places}")
        rounded = _settle(real, lambda end: _context().quantize(end, unit), places, spare, side_of)
    return f"{rounded if rounded else rounded.copy_abs():f}"


def significant(real: Real, digits: int, spare: int = 0) -> str:
    """The number to so many significant digits, as 0.004790 or 3.200e-5012; '0' only when it is 0."""
    context = _context(digits)
    if isinstance(real, Fraction):
        rounded = context.divide(Decimal(real.numerator), Decimal(real.denominator))
    else:
        rounded = _settle(real, context.plus, digits, spare)
    if not rounded or rounded.is_infinite():
        return "inf" if rounded else "0"
    power = rounded.adjusted()
    padded = _context().quantize(rounded, Decimal(f"1e{power - digits + 1}"))
    return f"{padded:f}" if -4 <= power < digits else f"{padded:e}"


def settled(real: Real, digits: int) -> str:
    """As many of so many significant digits as the error settles; with none, a power of ten above the number."""
    for fewer in range(digits, 0, -1):
        with suppress(UnsettledError):
            return significant(real, fewer)
    return f"<1e{(real.high if isinstance(real, Interval) else _nearby(real)).adjusted() + 1}"


def compare(real: Real, other: Fraction, spare: int = 0) -> int:
    """The sign of real − other."""
    if isinstance(real, Fraction):
        return (real > other) - (real < other)
    scale = _context(5).divide(Decimal(abs(other.numerator) or 1), Decimal(other.denominator))
    for interval in _refinements(real, 4, spare):
        if interval.low > other:
            return 1
        if interval.high < other:
            return -1
        if interval.width < _context().scaleb(scale, -TIE_DIGITS - spare):
            return 0
    raise UnsettledError(f"the error of the method does not settle whether this value is above {float(other):g}")


def _nearby(real: Real) -> Decimal:
    if isinstance(real, Fraction):
        return _context(30).divide(Decimal(real.numerator), Decimal(real.denominator))
    if isinstance(real, Interval):
        return real.middle
    for digits in (17, 40, 100, 400):
        interval = real(digits)
        if interval.low <= 0 <= interval.high and interval.width < 1e-17:
            return Decimal(0)
        if interval.relative_width < 1e-9:
            return interval.middle
    raise UnsettledError("the error of the method does not settle this value")


def to_float(real: Real) -> float:
    """The number as a double, which may underflow to 0."""
    return float(_nearby(real))


def to_log(real: Real) -> float:
    """The natural logarithm of a number that is not negative."""
    return float(_context(20).ln(_nearby(real)))
