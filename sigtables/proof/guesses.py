"""Guesses at a side, a contour and a bracket. Nothing here is trusted: a bad guess leaves a claim undecided."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb

from sigtables.proof.ball_conversion import GUARD_BITS, UNKNOWN, ball, log2, midpoint, precision, written_bits
from sigtables.proof.inversion import Contour, Form

MAX_STEPS = 200  # of any search; bisection alone would gain this many bits
FLAT = 3.0  # a parabola describes the saddle once the heights on both sides are within this of the middle one
STRIP_SHARE = 0.85  # of the way from the saddle to 0, or to the pole, that the strip may reach
WIDEST_ANGLE = 1.3  # nearer to π/2 the strip bound grows faster than the step does
ROUGH_BITS = 24  # the accuracy with which a search for a root begins
CHECK_BITS = 6  # a bracket is found, and checked, this much more finely than it is wide


def is_smaller_tail(form: Form, opposite_pole: arb) -> bool:
    """Whether Q has a negative mean, so that P(Q > 0) is not near 1. Close to 0, log M has the sign of that mean."""
    close = form.pole.min(opposite_pole).mid() / (16 * form.spectrum.size)
    return form.log_mgf(acb(close)).real.mid() < 0


class _Probe(NamedTuple):
    """log(pole·M(s)/s) at the s whose share of the pole has the log-odds y."""

    y: float
    value: float


def _saddle(form: Form) -> tuple[float, float, float]:
    """Where M(s)/s is least and how wide that valley is, both as shares of the pole; and log(pole·M(s)/s) there."""

    def probe(y: float) -> _Probe:
        share = 1 / (1 + math.exp(-y))
        return _Probe(y, float(form.log_mgf(acb(form.pole.mid() * share)).real) - math.log(share))

    def further(y: float, before: float) -> float:
        """Twice the last stride, but not far past log(size + 3), within which the saddle lies."""
        room = max(1.0, math.log(form.spectrum.size + 3) - abs(y))
        return y + math.copysign(min(2 * abs(y - before), room), y - before)

    start = math.log(6 / math.sqrt(form.spectrum.size + 10))  # right for a usual level, and roots spread evenly
    left, middle, right = probe(start - 0.5), probe(start), probe(start + 0.5)
    for _ in range(MAX_STEPS):
        if left.value < middle.value:
            left, middle, right = probe(further(left.y, middle.y)), left, middle
        elif right.value < middle.value:
            left, middle, right = middle, right, probe(further(right.y, middle.y))
        elif max(left.value, right.value) > middle.value + FLAT:
            steeper = max(left, right, key=lambda each: each.value)
            four = sorted([left, middle, right, probe((middle.y + steeper.y) / 2)])
            left, middle, right = four[:3] if four[1].value < four[2].value else four[1:]
        else:
            break
    slope_before = (middle.value - left.value) / (middle.y - left.y)
    slope_after = (right.value - middle.value) / (right.y - middle.y)
    curvature = 2 * (slope_after - slope_before) / (right.y - left.y)
    y = (left.y + middle.y) / 2 - slope_before / curvature
    share = 1 / (1 + math.exp(-y))
    return share, share * (1 - share) / math.sqrt(curvature), middle.value - curvature * (y - middle.y) ** 2 / 2


def contour_for(form: Form, bits: int) -> tuple[Contour, arb]:
    """A contour, and the absolute tolerance that gives P(Q > 0) about so many right bits."""
    try:
        saddle, width, log_height = _saddle(form)
    except (ArithmeticError, ValueError):  # doubles cannot see the valley, as past N = 10¹⁵
        return Contour(UNKNOWN, UNKNOWN, UNKNOWN), UNKNOWN
    tolerance = arb(log_height).exp() * width / math.sqrt(2 * math.pi) / arb(2) ** bits  # by Laplace's method
    # Were Q normal, the best strip would reach to where M has risen by the accuracy wanted.
    nats = bits * math.log(2) + 3
    reach = width * math.sqrt(1.4 * nats)
    left = saddle - min(reach, STRIP_SHARE * saddle)
    right = saddle + min(reach, STRIP_SHARE * (1 - saddle))
    # A wide angle spreads the nodes over a slow decay, which few roots have. It costs sec(angle)^(size/2) in the bound.
    size = form.spectrum.size
    affordable = nats * min(0.6, 0.04 + nats / (2 * size))
    angle = min(WIDEST_ANGLE, math.acos(math.exp(-2 * affordable / (size + 2))))
    centre, spread = (left + right) / 2, (right - left) / 2 / math.sin(angle)
    return Contour((form.pole * centre).mid(), (form.pole * spread).mid(), arb(angle)), tolerance.mid()


def partner(x: Fraction, ends: Callable[[], tuple[arb, arb]], size: int) -> tuple[float, int]:
    """Where to look, between the mean and the far end, for the partner of x; and the bits that the search will lose.

    Near the mean the partner is x's mirror image, and the partial mean is flat: it changes as the distance squared.
    """
    with precision(2 * written_bits(x) + 8 * GUARD_BITS):
        mean, end = ends()
        log_share = log2(abs(ball(x) - mean).abs_upper()) - log2(end - mean)
    return min(log_share, 0.0) * math.log(2), max(0, round(-2 * log_share - math.log2(size)))


def bracket(
    excess: Callable[[Fraction, int], arb], ends: Callable[[], tuple[arb, arb]], start: float, stride: float, bits: int
) -> tuple[Fraction, Fraction] | None:
    """Two points at which excess(x, bits) should be about −2^−bits and 2^−bits; it rises from one end to the other.

    The search is by secants in the log-odds, from `start`. It strides out until the sign changes, and bisects when a
    secant leaves the bracket. `ends` gives the ends at the precision in force.
    """
    close, finest = arb(2) ** -bits, bits + CHECK_BITS
    accuracy = min(ROUGH_BITS, finest)
    y, slope, below, above = arb(start), UNKNOWN, UNKNOWN, UNKNOWN
    last_y = last_value = UNKNOWN
    with precision(bits + 2 * GUARD_BITS):
        for _ in range(MAX_STEPS):
            value = excess(_point(ends, y, bits), accuracy)
            secant = (value - last_value) / (y - last_y)
            if secant > 4 * secant.rad():  # or else it is mostly noise, and the last slope is better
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
                y = (y - stride if above.is_finite() else y + stride).mid()
                stride *= 2
            # A secant's error is the product of the last two, so the next value needs nearly three times the bits.
            accuracy = min(finest, max(accuracy, ROUGH_BITS - 3 * round(log2(value.abs_upper() + close))))
    return None


def _point(ends: Callable[[], tuple[arb, arb]], y: arb, bits: int) -> Fraction:
    """The point with log-odds y, to so many bits of its distance from the nearer end."""
    working = bits + 2 * GUARD_BITS + 2 * math.ceil(abs(float(y)))
    while True:
        with precision(working):
            first, last = ends()
            odds = y.mid().exp()
            point = (first + last * odds) / (1 + odds)
            if point.rad() * arb(2) ** (bits + GUARD_BITS) < abs(point - first).min(abs(point - last)):
                return midpoint(point)
        working *= 2
