"""Tail probabilities of a ratio r, and the partial mean that the critical values of an unbiased test need."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb

from sigtables.proof import guesses, working_precision
from sigtables.proof.ball_conversion import Enclosure, ball, precision
from sigtables.proof.inversion import QuadraticForm, integrate
from sigtables.proof.moments import null_mean
from sigtables.proof.spectrum import Spectrum, gap


def tail(spectrum: Spectrum, x: Fraction, upper: bool, bits: int) -> Enclosure:
    """P(r > x) if `upper`, and otherwise P(r < x), to about `bits` significant bits."""
    side = 1 if upper else -1
    ahead, behind = (spectrum.largest, spectrum.smallest) if upper else (spectrum.smallest, spectrum.largest)
    if side * gap(ahead, x) <= 0:
        return Fraction(0)
    if side * gap(behind, x) >= 0:
        return Fraction(1)
    with _smaller_side(spectrum, x, bits) as form:
        smaller = integrate(form, *guesses.contour_for(form, bits), power=1)
    return smaller if form.side == side else 1 - smaller


def partial_mean(spectrum: Spectrum, x: Fraction, bits: int) -> arb:
    """G(x) = E[r − Er; r > x] at ρ = 0, by lemma "Partial mean"."""
    if not is_inside(spectrum, x):
        return arb(0)
    with _smaller_side(spectrum, x, bits) as form:
        contour, tolerance = guesses.contour_for(form, bits)
        probability = integrate(form, contour, tolerance, power=1)
        overshoot = integrate(form, contour, tolerance / working_precision.SECOND_POWER_LOSS, power=2) / spectrum.size
        return overshoot + form.side * (ball(x) - null_mean(spectrum)) * probability


def is_inside(spectrum: Spectrum, x: Fraction) -> bool:
    """Return whether x is strictly between the smallest and the largest eigenvalue."""
    return gap(spectrum.smallest, x) < 0 < gap(spectrum.largest, x)


@contextmanager
def _smaller_side(spectrum: Spectrum, x: Fraction, bits: int) -> Iterator[QuadraticForm]:
    """Yield the quadratic form for the smaller tail at x, with the precision set high enough to integrate it."""
    with precision(working_precision.tail_precision(spectrum, x, bits)):
        above, below = QuadraticForm(spectrum, x, 1), QuadraticForm(spectrum, x, -1)
        yield above if guesses.is_smaller_tail(above, below.pole) else below
