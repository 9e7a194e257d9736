"""Probabilities at a point that is itself the root of an equation. A hint brackets the point, and we check it."""

import math
from fractions import Fraction
from functools import lru_cache

from flint import arb

from sigtables.proof import guesses, rational_values
from sigtables.proof.ball_conversion import GUARD_BITS, UNKNOWN, Enclosure, ball, precision
from sigtables.proof.guesses import CHECK_BITS
from sigtables.proof.moments import null_mean
from sigtables.proof.spectrum import Spectrum, root_ball
from sigtables.proof.tails import is_inside, partial_mean, tail

SHORT_BITS = 20  # in the denominator of an α point that is worth guessing


def power(null: Spectrum, alternative: Spectrum, alpha: Fraction, upper: bool, bits: int) -> arb:
    """The tail under the alternative at the α point of the null: lemma "Monotone bracket"."""
    points = _quantile_bracket(null, alpha, upper, bits)
    return UNKNOWN if points is None else _tail_between(alternative, points, upper, bits)


def rational_power(null: Spectrum, alternative: Spectrum, alpha: Fraction, upper: bool) -> Fraction | None:
    """The same exactly, if the α point is a short fraction with rational tails. It is guessed, and then checked."""
    points = _quantile_bracket(null, alpha, upper, 2 * SHORT_BITS + GUARD_BITS)
    x = points[0].limit_denominator(2**SHORT_BITS) if points else None
    if x is None or not is_inside(null, x) or rational_values.upper_tail(null, x) != (alpha if upper else 1 - alpha):
        return None
    above = rational_values.upper_tail(alternative, x)
    return above if above is None or upper else 1 - above


@lru_cache(maxsize=64)
def _quantile_bracket(null: Spectrum, alpha: Fraction, upper: bool, bits: int) -> tuple[Fraction, Fraction] | None:
    """Two points that are proved to have the α point between them."""
    if alpha > Fraction(1, 2):
        return _quantile_bracket(null, 1 - alpha, not upper, bits)

    def excess(x: Fraction, accuracy: int) -> arb:
        return (ball(alpha) / ball(tail(null, x, upper, accuracy))).log()

    def ends() -> tuple[arb, arb]:
        top, bottom = root_ball(null.top), root_ball(null.bottom)
        return (bottom, top) if upper else (top, bottom)

    points = guesses.bracket(excess, ends, 0.0, 2 / math.sqrt(null.size), bits)
    with precision(bits + 2 * GUARD_BITS):
        if points and excess(points[0], bits + CHECK_BITS) < 0 < excess(points[1], bits + CHECK_BITS):
            return points
    return None


def unbiased_size(spectrum: Spectrum, x: Fraction, upper: bool, bits: int) -> Enclosure:
    """The size of the unbiased test that has x for its upper or lower point: lemma "Type B₁".

    x is above the mean if `upper`, and below it otherwise. The test's other point has the same partial mean.
    """
    if not is_inside(spectrum, x):
        return Fraction(0)

    def ends() -> tuple[arb, arb]:
        return null_mean(spectrum), root_ball(spectrum.bottom if upper else spectrum.top)

    start, flatness = guesses.partner(x, ends, spectrum.size)
    target = partial_mean(spectrum, x, bits + flatness + CHECK_BITS)

    def excess(other: Fraction, accuracy: int) -> arb:
        """This has the sign of G(x) − G(other), whatever the hinted flatness."""
        with precision(accuracy + flatness + GUARD_BITS):
            return (target / partial_mean(spectrum, other, accuracy + flatness)).log() * 2**flatness

    points = guesses.bracket(excess, ends, start, 0.25, bits)
    if points is None:
        return UNKNOWN
    inner, outer = points
    # G(inner) > G(x) puts inner between x and the other point. G(outer) < G(x) puts outer beyond one of the two.
    is_past_inner = outer < inner if upper else outer > inner
    if not (is_past_inner and excess(inner, bits + CHECK_BITS) < 0 < excess(outer, bits + CHECK_BITS)):
        return UNKNOWN
    return ball(tail(spectrum, x, upper, bits)) + _tail_between(spectrum, points, not upper, bits)


def _tail_between(spectrum: Spectrum, points: tuple[Fraction, Fraction], upper: bool, bits: int) -> arb:
    """A ball that holds the tail at every x between two points."""
    first, second = (ball(tail(spectrum, x, upper, bits)) for x in points)
    return first.union(second)
