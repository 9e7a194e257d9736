"""Passages between exact numbers and Arb's balls.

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
GUARD_BITS = 32  # beyond the accuracy aimed at, for the rounding of many operations

Exact = Fraction | Decimal  # a decimal can be as small as 10^(−10^12), which a fraction cannot
Enclosure = Fraction | arb


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work with so many bits, and then give flint its global precision back."""
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before


def ball(number: Exact | arb) -> arb:
    """A ball that holds the number."""
    if isinstance(number, arb):
        return number
    if isinstance(number, Decimal):
        exponent = int(number.as_tuple().exponent)
        return int(UNROUNDED.scaleb(number, -exponent)) * arb(10) ** exponent
    return arb(number.numerator) / number.denominator


def within(error: arb) -> arb:
    """A ball that holds every number from −error to error."""
    return error * arb(0, 1)


def midpoint(number: arb) -> Fraction:
    """The centre of a finite ball."""
    mantissa, exponent = number.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def log2(number: arb) -> float:
    """About log₂ of the size of a ball's centre, at any size. It serves only to choose precisions and steps."""
    return float(abs(number.mid()).log()) / math.log(2)


def written_bits(number: Exact) -> int:
    """About how many bits it takes to write a number, not counting a decimal's exponent."""
    if isinstance(number, Decimal):
        return 4 * len(number.as_tuple().digits)
    return max(number.numerator.bit_length(), number.denominator.bit_length())
