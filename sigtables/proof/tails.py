"""Tails of a ratio r, on its own scale, and the partial mean that type B₁ points need."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb

from sigtables.proof import hints
from sigtables.proof.balls import GUARD_BITS, Enclosure, ball, log2, precision
from sigtables.proof.inversion import Form, integrate
from sigtables.proof.moments import null_mean
from sigtables.proof.spectrum import Spectrum, gap, root_ball

SECOND_POWER_LOSS = 32  # about how much wider, for its size, the errors make an integral of M/s² than one of M/s


def tail(spectrum: Spectrum, x: Fraction, upper: bool, bits: int) -> Enclosure:
    """P(r > x) if `upper`, and otherwise P(r < x), to about so many significant bits."""
    side = 1 if upper else -1
    ahead, behind = (spectrum.top, spectrum.bottom) if upper else (spectrum.bottom, spectrum.top)
    if side * gap(ahead, x) <= 0:
        return Fraction(0)
    if side * gap(behind, x) >= 0:
        return Fraction(1)
    with _smaller_side(spectrum, x, bits) as form:
        smaller = integrate(form, *hints.contour_for(form, bits), power=1)
    return smaller if form.side == side else 1 - smaller


def partial_mean(spectrum: Spectrum, x: Fraction, bits: int) -> arb:
    """G(x) = E[r − Er; r > x] at ρ = 0, by lemma "Partial mean"."""
    if not is_inside(spectrum, x):
        return arb(0)
    with _smaller_side(spectrum, x, bits) as form:
        contour, tolerance = hints.contour_for(form, bits)
        probability = integrate(form, contour, tolerance, power=1)
        overshoot = integrate(form, contour, tolerance / SECOND_POWER_LOSS, power=2) / spectrum.size
        return overshoot + form.side * (ball(x) - null_mean(spectrum)) * probability


def is_inside(spectrum: Spectrum, x: Fraction) -> bool:
    """Whether x is strictly between the least root and the greatest."""
    return gap(spectrum.bottom, x) < 0 < gap(spectrum.top, x)


@contextmanager
def _smaller_side(spectrum: Spectrum, x: Fraction, bits: int) -> Iterator[Form]:
    """The form for the smaller tail at x, with enough precision in force to integrate it."""
    with precision(_working_bits(spectrum, x, bits)):
        above, below = Form(spectrum, x, 1), Form(spectrum, x, -1)
        yield above if hints.is_smaller_tail(above, below.pole) else below


def _working_bits(spectrum: Spectrum, x: Fraction, bits: int) -> int:
    """Bits are lost off the saddle, in raising to the power of the size, near an end, and as |ρ| nears 1."""
    magnitude = abs(root_ball(spectrum.top)) + abs(root_ball(spectrum.bottom))
    near_an_end = log2(magnitude) - min(log2(gap(spectrum.top, x)), log2(gap(spectrum.bottom, x)))
    near_one = -2 * log2(ball(1 - abs(spectrum.rho)))
    wanted = 1.5 * bits + 2 * spectrum.size.bit_length() + near_an_end + near_one + GUARD_BITS
    return GUARD_BITS * math.ceil(wanted / GUARD_BITS)  # in steps, so that neighbouring claims share the roots' balls
