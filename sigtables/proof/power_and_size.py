"""The power of a test and the size of an unbiased test.

Each is a probability at a critical value that solves an equation. `guesses` brackets the solution, and this module
checks the bracket.
"""

import math
from fractions import Fraction
from functools import lru_cache

from flint import arb

from sigtables.proof import guesses, rational_values
from sigtables.proof.ball_conversion import GUARD_BITS, UNKNOWN, Enclosure, ball, precision
from sigtables.proof.guesses import CHECK_BITS
from sigtables.proof.moments import null_mean
from sigtables.proof.spectrum import Spectrum, eigenvalue_ball
from sigtables.proof.tails import is_inside, partial_mean, tail

DENOMINATOR_BITS = 20  # a rational critical value is looked for only with a denominator of up to this many bits


def power(null: Spectrum, alternative: Spectrum, alpha: Fraction, upper: bool, bits: int) -> arb:
    """Return the alternative's tail probability at the null's α critical value (lemma "Monotone bracket")."""
    points = _quantile_bracket(null, alpha, upper, bits)
    return UNKNOWN if points is None else _tail_between(alternative, points, upper, bits)


def rational_power(null: Spectrum, alternative: Spectrum, alpha: Fraction, upper: bool) -> Fraction | None:
    """Return the exact power if the critical value is a simple fraction with rational tails, and otherwise None."""
    points = _quantile_bracket(null, alpha, upper, 2 * DENOMINATOR_BITS + GUARD_BITS)
    x = points[0].limit_denominator(2**DENOMINATOR_BITS) if points else None
    if x is None or not is_inside(null, x) or rational_values.upper_tail(null, x) != (alpha if upper else 1 - alpha):
        return None
    above = rational_values.upper_tail(alternative, x)
    return above if above is None or upper else 1 - above


@lru_cache(maxsize=64)
def _quantile_bracket(null: Spectrum, alpha: Fraction, upper: bool, bits: int) -> tuple[Fraction, Fraction] | None:
    """Return two points that are proved to bracket the α critical value, or None if none are found."""
    if alpha > Fraction(1, 2):
        return _quantile_bracket(null, 1 - alpha, not upper, bits)

    def excess(x: Fraction, accuracy: int) -> arb:
        return (ball(alpha) / ball(tail(null, x, upper, accuracy))).log()

    def ends() -> tuple[arb, arb]:
        largest, smallest = eigenvalue_ball(null.largest), eigenvalue_ball(null.smallest)
        return (smallest, largest) if upper else (largest, smallest)

    points = guesses.bracket(excess, ends, 0.0, 2 / math.sqrt(null.size), bits)
    with precision(bits + 2 * GUARD_BITS):
        if points and excess(points[0], bits + CHECK_BITS) < 0 < excess(points[1], bits + CHECK_BITS):
            return points
    return None


def unbiased_size(spectrum: Spectrum, x: Fraction, upper: bool, bits: int) -> Enclosure:
    """Return the size of the unbiased test with upper or lower critical value x (lemma "Type B₁").

    x is above the mean if `upper`, and below it otherwise. The other critical value has the same partial mean G.
    """
    if not is_inside(spectrum, x):
        return Fraction(0)

    def ends() -> tuple[arb, arb]:
        return null_mean(spectrum), eigenvalue_ball(spectrum.smallest if upper else spectrum.largest)

    start, flatness = guesses.partner(x, ends, spectrum.size)
    target = partial_mean(spectrum, x, bits + flatness + CHECK_BITS)

    def excess(other: Fraction, accuracy: int) -> arb:
        """Return a ball with the sign of G(x) − G(other), whatever the guessed `flatness`."""
        with precision(accuracy + flatness + GUARD_BITS):
            return (target / partial_mean(spectrum, other, accuracy + flatness)).log() * 2**flatness

    points = guesses.bracket(excess, ends, start, 0.25, bits)
    if points is None:
        return UNKNOWN
    inner, outer = points
    # G(inner) > G(x) puts inner between the critical values. G(outer) < G(x) puts outer beyond one of them.
    is_past_inner = outer < inner if upper else outer > inner
    if not (is_past_inner and excess(inner, bits + CHECK_BITS) < 0 < excess(outer, bits + CHECK_BITS)):
        return UNKNOWN
    return ball(tail(spectrum, x, upper, bits)) + _tail_between(spectrum, points, not upper, bits)


def _tail_between(spectrum: Spectrum, points: tuple[Fraction, Fraction], upper: bool, bits: int) -> arb:
    """Return a ball that contains the tail probability at every x between `points`."""
    first, second = (ball(tail(spectrum, x, upper, bits)) for x in points)
    return first.union(second)
