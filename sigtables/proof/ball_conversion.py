"""Conversions between exact numbers and Arb's balls (a midpoint with a radius).

A comparison of balls is true only if it holds at every pair of their points. So `not a < b` does not mean a ≥ b,
and every comparison with UNKNOWN is false.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction

from flint import arb, ctx

UNKNOWN = arb("nan")
UNROUNDED = Context(prec=MAX_PREC, Emin=MIN_EMIN, Emax=MAX_EMAX)  # for exact sums and products of decimals
GUARD_BITS = 32  # added to the target accuracy, to absorb the rounding errors of many operations

Exact = Fraction | Decimal  # a decimal can be as small as 10^(−10^12), which a fraction cannot
Enclosure = Fraction | arb


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set flint's global precision to `bits`, and restore it on exit."""
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before


def ball(number: Exact | arb) -> arb:
    """Return a ball that contains `number`."""
    if isinstance(number, arb):
        return number
    if isinstance(number, Decimal):
        exponent = int(number.as_tuple().exponent)
        return int(UNROUNDED.scaleb(number, -exponent)) * arb(10) ** exponent
    return arb(number.numerator) / number.denominator


def plus_or_minus(error: arb) -> arb:
    """Return a ball that contains every number from −error to error."""
    return error * arb(0, 1)


def midpoint(number: arb) -> Fraction:
    """Return the midpoint of a finite ball, exactly."""
    mantissa, exponent = number.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def log2(number: arb) -> float:
    """Approximate log₂ |midpoint| without overflow. It is used only to choose precisions and step sizes."""
    return float(abs(number.mid()).log()) / math.log(2)


def bit_length(number: Exact) -> int:
    """Approximate the bits needed to write `number`, not counting a decimal's exponent."""
    if isinstance(number, Decimal):
        return 4 * len(number.as_tuple().digits)
    return max(number.numerator.bit_length(), number.denominator.bit_length())
