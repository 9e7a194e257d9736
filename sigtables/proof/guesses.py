"""Heuristic choices of a tail, a contour and a bracket. None is trusted: a bad choice leaves a claim undecided."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb

from sigtables.proof.ball_conversion import GUARD_BITS, UNKNOWN, ball, bit_length, log2, midpoint, precision
from sigtables.proof.inversion import Contour, QuadraticForm

MAX_STEPS = 200  # iterations of any search; bisection alone would gain this many bits
PARABOLA_HEIGHT = 3.0  # a parabola is fitted once the values on both sides are within this of the middle one
STRIP_FRACTION = 0.85  # the strip may reach this fraction of the way from the saddle point to 0 or the pole
WIDEST_ANGLE = 1.3  # closer to π/2, the strip bound grows faster than the step size does
INITIAL_BITS = 24  # the accuracy at which root finding starts
CHECK_BITS = 6  # a bracket is found and checked to this many more bits than its width


def is_smaller_tail(form: QuadraticForm, opposite_pole: arb) -> bool:
    """Return whether Q has a negative mean, so that P(Q > 0) is not near 1. Near 0, log M has the sign of the mean."""
    close = form.pole.min(opposite_pole).mid() / (16 * form.spectrum.size)
    return form.log_mgf(acb(close)).real.mid() < 0


class _Probe(NamedTuple):
    """The value of log(pole·M(s)/s) at the s for which s/pole has log-odds y."""

    y: float
    value: float


def _saddle(form: QuadraticForm) -> tuple[float, float, float]:
    """Minimise M(s)/s. Return the position and width of the minimum over the pole, and log(pole·M(s)/s) there."""

    def probe(y: float) -> _Probe:
        fraction = 1 / (1 + math.exp(-y))
        return _Probe(y, float(form.log_mgf(acb(form.pole.mid() * fraction)).real) - math.log(fraction))

    def further(y: float, before: float) -> float:
        """Double the last step, but do not go far past log(size + 3), which bounds |y| at the saddle point."""
        room = max(1.0, math.log(form.spectrum.size + 3) - abs(y))
        return y + math.copysign(min(2 * abs(y - before), room), y - before)

    start = math.log(6 / math.sqrt(form.spectrum.size + 10))  # suits a usual α and evenly spread eigenvalues
    left, middle, right = probe(start - 0.5), probe(start), probe(start + 0.5)
    for _ in range(MAX_STEPS):
        if left.value < middle.value:
            left, middle, right = probe(further(left.y, middle.y)), left, middle
        elif right.value < middle.value:
            left, middle, right = middle, right, probe(further(right.y, middle.y))
        elif max(left.value, right.value) > middle.value + PARABOLA_HEIGHT:
            steeper = max(left, right, key=lambda each: each.value)
            four = sorted([left, middle, right, probe((middle.y + steeper.y) / 2)])
            left, middle, right = four[:3] if four[1].value < four[2].value else four[1:]
        else:
            break
    slope_before = (middle.value - left.value) / (middle.y - left.y)
    slope_after = (right.value - middle.value) / (right.y - middle.y)
    curvature = 2 * (slope_after - slope_before) / (right.y - left.y)
    y = (left.y + middle.y) / 2 - slope_before / curvature
    fraction = 1 / (1 + math.exp(-y))
    return (
        fraction,
        fraction * (1 - fraction) / math.sqrt(curvature),
        middle.value - curvature * (y - middle.y) ** 2 / 2,
    )


def contour_for(form: QuadraticForm, bits: int) -> tuple[Contour, arb]:
    """Return a contour, and the absolute tolerance that gives P(Q > 0) to about `bits` significant bits."""
    try:
        saddle, width, log_height = _saddle(form)
    except (ArithmeticError, ValueError):  # doubles cannot resolve the minimum, as happens above N = 10¹⁵
        return Contour(UNKNOWN, UNKNOWN, UNKNOWN), UNKNOWN
    tolerance = arb(log_height).exp() * width / math.sqrt(2 * math.pi) / arb(2) ** bits  # by Laplace's method
    # If Q were normal, the best strip would extend to where M has risen by the target accuracy.
    nats = bits * math.log(2) + 3
    reach = width * math.sqrt(1.4 * nats)
    left = saddle - min(reach, STRIP_FRACTION * saddle)
    right = saddle + min(reach, STRIP_FRACTION * (1 - saddle))
    # A wide angle suits the slow decay that comes with few eigenvalues, but multiplies the bound by
    # sec(angle)^(size/2).
    size = form.spectrum.size
    affordable = nats * min(0.6, 0.04 + nats / (2 * size))
    angle = min(WIDEST_ANGLE, math.acos(math.exp(-2 * affordable / (size + 2))))
    centre, spread = (left + right) / 2, (right - left) / 2 / math.sin(angle)
    return Contour((form.pole * centre).mid(), (form.pole * spread).mid(), arb(angle)), tolerance.mid()


def partner(x: Fraction, ends: Callable[[], tuple[arb, arb]], size: int) -> tuple[float, int]:
    """Return the log-odds at which to start the search for the partner of x, and the bits that the search loses.

    The partner is the other critical value of the unbiased test, between the mean and the far end of the support. Near
    the mean it is the mirror image of x, and the partial mean is flat: it changes as the distance squared.
    """
    with precision(2 * bit_length(x) + 8 * GUARD_BITS):
        mean, end = ends()
        log_fraction = log2(abs(ball(x) - mean).abs_upper()) - log2(end - mean)
    return min(log_fraction, 0.0) * math.log(2), max(0, round(-2 * log_fraction - math.log2(size)))


def bracket(
    excess: Callable[[Fraction, int], arb], ends: Callable[[], tuple[arb, arb]], start: float, step: float, bits: int
) -> tuple[Fraction, Fraction] | None:
    """Find two points at which the increasing function excess(x, bits) should be about −2^−bits and 2^−bits.

    The search uses the secant method on the log-odds of x between the `ends`, from `start`. It doubles `step` until the
    sign changes, and bisects when a secant leaves the bracket. `ends` is evaluated at the current precision. The result
    is None if the search fails.
    """
    close, finest = arb(2) ** -bits, bits + CHECK_BITS
    accuracy = min(INITIAL_BITS, finest)
    y, slope, below, above = arb(start), UNKNOWN, UNKNOWN, UNKNOWN
    last_y = last_value = UNKNOWN
    with precision(bits + 2 * GUARD_BITS):
        for _ in range(MAX_STEPS):
            value = excess(_point(ends, y, bits), accuracy)
            secant = (value - last_value) / (y - last_y)
            if secant > 4 * secant.rad():  # otherwise it is mostly noise, and the last slope is better
                slope = secant.mid()
            is_noise = accuracy == finest and value.is_finite() and value.contains(0)
            if (abs(value) < close / 2 or is_noise) and slope > 0:
                margin = close.max(8 * value.rad()) / slope
                return _point(ends, y - margin, bits), _point(ends, y + margin, bits)
            last_y, last_value = y, value
            if value < 0:
                below = y
            elif value > 0:
                above = y
            elif not value.is_finite():
                return None
            if below < above:
                y = (y - value / slope).mid()
                y = y if below < y < above else ((below + above) / 2).mid()
            else:
                y = (y - step if above.is_finite() else y + step).mid()
                step *= 2
            # A secant's error is the product of the last two, so the next value needs nearly three times the bits.
            accuracy = min(finest, max(accuracy, INITIAL_BITS - 3 * round(log2(value.abs_upper() + close))))
    return None


def _point(ends: Callable[[], tuple[arb, arb]], y: arb, bits: int) -> Fraction:
    """Return the point with log-odds y, with its distance from the nearer end accurate to `bits` bits."""
    working = bits + 2 * GUARD_BITS + 2 * math.ceil(abs(float(y)))
    while True:
        with precision(working):
            first, last = ends()
            odds = y.mid().exp()
            point = (first + last * odds) / (1 + odds)
            if point.rad() * arb(2) ** (bits + GUARD_BITS) < abs(point - first).min(abs(point - last)):
                return midpoint(point)
        working *= 2
