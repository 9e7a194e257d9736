"""P(Q < 0) for a form Q = Σwⱼzⱼ² that is known only by its cumulant generating function K(s) = −½Σlog(1 − 2swⱼ).

    P(Q > 0) = (1/2πi) ∫ exp K(s) ds/s,    up a path that crosses the real axis between 0 and the first pole.

This is the integral of `tail_integrals`, which needs the extreme weights. Here they are unknown, and one value of K may
cost a pass over a million rows. So the pole is located from K itself, and a very small tail probability gets Chernoff's
bound P(Q > 0) ≤ exp K(c) in place of an integral.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sigtables.core.floating_point import EPS
from sigtables.ratio.arithmetic import Array
from sigtables.ratio.normal_scores import NormalScore, ScoreAccuracy, score_of_bound, score_of_tail

# The relative error of one pivot. Against mpmath, on up to 14 rows, true errors were at most half of this estimate.
PIVOT_ERROR = 16 * EPS

# K(c + ic·NUDGE) has the imaginary part c·NUDGE·K′(c), and π/2 more for each pole below c. As cK′ > −n/2 for n weights,
# a point past a pole looks like a steep rise so long as n < π/NUDGE.
NUDGE = 1e-7
NEAR_ZERO = 1e-4  # times the last saddle: close enough to 0 for K′ to have the sign of the mean
MAX_GROWTH = 256.0  # the largest factor on c in one step, so that K is never evaluated far beyond where it matters
MAX_SADDLE_STEPS = 200
SADDLE_SLACK = 0.3  # in the logarithm of the integrand: a peak this much too high costs no accuracy
BOUND_SLACK = 0.1  # the fraction of its logarithm by which Chernoff's bound may exceed the best such bound

LEAN = math.tan(math.pi / 8)  # halves the strip of convergence, and turns an oscillation into a decay
# The integrand is analytic for |Im u| < π/4, so a rule of step 2h errs by about exp(−STRIP_DECAY/h).
STRIP_DECAY = math.pi**2 / 4
STEP_MARGIN = 5.0  # the first step is chosen for e^−5 times the tolerance, so that it seldom has to be halved
MAX_HALVINGS = 5
MAX_U = 60.0  # the slowest integrand, that of a single weight, is down to exp(−30) there
FIRST_REACH = 2.0  # the length in u of the first block of nodes: a normal peak falls to 1e-3 within it
FURTHER_REACH = 0.7  # the length of each later block, which doubles the height of the contour


class CgfValues(NamedTuple):
    """K at some points, and its rounding errors."""

    log: Array
    error: Array


LogMgf = Callable[[Array], CgfValues]  # K, at points above the real axis


class _AxisPoint(NamedTuple):
    """K and its slope at a point c > 0 of the real axis."""

    c: float
    log: float  # K(c)
    error: float
    slope: float  # of K − log c, which is convex and least at the saddle

    @property
    def log_bound(self) -> float:
        """Chernoff's bound on the tail, with room for rounding."""
        return self.log + self.error


class _MidpointSum(NamedTuple):
    """One pass of the midpoint rule, in units of exp K(c). The errors are absolute."""

    value: float
    quadrature: float
    rounding: float
    drift: float  # positive if the phase of the integrand mostly rises along the path


def negated(log_mgf: LogMgf) -> LogMgf:
    """Return K of −Q. K is real on the real axis, so its value at −s is the conjugate of that at −s̄."""

    def of_negative(s: Array) -> CgfValues:
        log, error = log_mgf(-s.conj())
        return CgfValues(log.conj(), error)

    return of_negative


def _axis_point(log_mgf: LogMgf, c: float) -> _AxisPoint:
    (log,), (error,) = log_mgf(np.array([complex(c, c * NUDGE)]))
    return _AxisPoint(c, float(log.real), float(error), (float(log.imag) / NUDGE - 1) / c)


def _saddle(log_mgf: LogMgf, start: float, accuracy: ScoreAccuracy) -> _AxisPoint | None:
    """Find a point just below the saddle point of exp K(s)/s, and so below the first pole. Return None on failure."""
    short, beyond = None, math.inf
    c, growth = start, 2.0
    for _ in range(MAX_SADDLE_STEPS):
        point = _axis_point(log_mgf, c)
        if not point.error < 1:  # c is too large for the arithmetic, or all but on a pole
            if short and short.log_bound < accuracy.log_remote:
                return short
            beyond = c
        elif point.slope < 0:
            short = point
        else:
            beyond = c
        if short is None:
            c /= growth
        else:
            if short.log_bound < accuracy.log_negligible:
                return short
            # A convex function lies above its tangent, which limits what is still to be gained.
            gain = -short.slope * (beyond - short.c)
            is_remote = short.log_bound < accuracy.log_remote
            if gain < (-short.log * BOUND_SLACK if is_remote else SADDLE_SLACK):
                return short
            c = c * growth if beyond == math.inf else math.sqrt(short.c * beyond)
        growth = min(growth * growth, MAX_GROWTH)
    return None


def _width(log_mgf: LogMgf, saddle: _AxisPoint) -> float:
    """Return the width of the integrand's peak, (K″ + 1/c²)^−½, with K″ from the fall of K just above the saddle point.

    The height must not much exceed the distance to the pole. With y = 2cw/(1 − 2cw) for each weight,
    cK′ − K = ½Σ(y − log(1 + y)), and cK′ ≤ 1 here. So the greatest y, which is c over that distance, is at most
    2 + 2|K| + log(1 + y). The pole's own fraction of K″ then keeps the width within about √2 times the distance. A poor
    width costs nodes and not accuracy, as the error of the rule is measured.
    """
    height = saddle.c / (4 + 2 * abs(saddle.log))
    (log,), _ = log_mgf(np.array([complex(saddle.c, height)]))
    fall = max(saddle.log - float(log.real), 0)
    return height / math.sqrt(2 * fall + (height / saddle.c) ** 2)


def _quadrature_error(terms: Array, phases: Array, step: float) -> float:
    """Add the error of the rule with twice the step, the terms that oscillate too fast, and the truncated remainder.

    The terms below the axis are the conjugates of those above, so the even and the odd nodes are two rules of twice
    the step, a quarter of that step off centre. They differ by the alternating sum of the imaginary parts, which is the
    leading term of their error. The rule itself converges geometrically, so its own error is about the square of that.
    The alternating sum can pass through 0 by chance, so it is never taken as less than the step leads one to expect.
    Past the last node the terms fall at least as exp(−u/2), that of a single weight; twice their sum is included.
    """
    alternating = abs(terms.imag[::2].sum() - terms.imag[1::2].sum())
    alternating = max(alternating, abs(terms).sum() * math.exp(-STRIP_DECAY / step))
    unresolved = abs(terms[1:])[abs(np.diff(phases)) > math.pi].sum()
    return float((alternating + unresolved) * step + 4 * abs(terms[-1]))


def _midpoint_rule(
    log_mgf: LogMgf, saddle: _AxisPoint, width: float, lean: float, step: float, tolerance: float
) -> _MidpointSum:
    """Apply the midpoint rule along s = c + width·(i sinh u + lean·(cosh u − 1)) for u > 0."""
    terms, phases, rounding = np.empty(0, complex), np.empty(0), 0.0
    peak = width / saddle.c
    reach = FIRST_REACH
    while True:
        u = (len(terms) + 0.5 + np.arange(math.ceil(reach / step))) * step
        sinh, cosh = np.sinh(u), np.cosh(u)
        s = saddle.c + width * (1j * sinh + lean * (cosh - 1))
        log, error = log_mgf(s)
        if not np.all(log.real - saddle.log < -math.log(EPS)):  # the path leans the wrong way
            return _MidpointSum(0.0, math.inf, 0.0, 0.0)
        new = np.exp(log - saddle.log) * (width * (cosh - 1j * lean * sinh) / s)
        terms, phases = np.concatenate([terms, new]), np.concatenate([phases, log.imag])
        rounding += float(abs(new) @ np.minimum(error + 4 * EPS, 2)) * step
        if abs(new[-1]) < peak * tolerance / 16 or u[-1] > MAX_U:
            break
        # Where the decay is slow, ask for more nodes at once.
        reach = max(FURTHER_REACH, (u[-1] - FIRST_REACH) / 2)
    drift = float(abs(terms[1:]) @ np.diff(phases) ** 3)  # the cube gives the weight to the fastest turns
    return _MidpointSum(float(terms.real.sum()) * step, _quadrature_error(terms, phases, step), rounding, drift)


def _integral(log_mgf: LogMgf, saddle: _AxisPoint, tolerance: float) -> _MidpointSum:
    """Try the vertical contour, and then finer steps on it and on contours that lean to either side."""
    width = _width(log_mgf, saddle)
    step = STRIP_DECAY / (STEP_MARGIN - math.log(tolerance))
    best = _midpoint_rule(log_mgf, saddle, width, 0.0, step, tolerance)
    # By the Cauchy–Riemann equations, where the phase rises upward the modulus falls to the left.
    downhill = -LEAN if best.drift > 0 else LEAN
    for halvings in range(1, MAX_HALVINGS + 1):
        for lean in (downhill, 0.0, -downhill):
            if best.quadrature <= max(tolerance * best.value, best.rounding):
                return best
            found = _midpoint_rule(log_mgf, saddle, width, lean, step / 2**halvings, tolerance)
            if found.quadrature + found.rounding < best.quadrature + best.rounding:
                best = found
    return best


def _upper_tail(log_mgf: LogMgf, saddle: _AxisPoint, accuracy: ScoreAccuracy) -> NormalScore:
    if saddle.log_bound < accuracy.log_remote:
        return score_of_bound(saddle.log_bound, accuracy)
    total = _integral(log_mgf, saddle, accuracy.tolerance)
    if not total.value > 0:
        return NormalScore(0.0, math.inf)
    log_tail = saddle.log + math.log(total.value / math.pi)
    return score_of_tail(log_tail, (total.quadrature + total.rounding) / total.value)


class CgfInversion:
    """Tail probabilities of forms indexed by x. Each saddle-point search starts from the result at the nearest x."""

    def __init__(self, family: Callable[[float], LogMgf], weight_count: int) -> None:
        self._family = family
        self._saddles = {math.inf: weight_count**-0.5}  # the first start: the saddle point if all weights are near ±1

    def score(self, x: float, accuracy: ScoreAccuracy) -> NormalScore:
        """Return the normal score of P(Q < 0). The tail away from the mean is integrated, for relative accuracy."""
        log_mgf = self._family(x)
        start = self._saddles[min(self._saddles, key=lambda other: abs(other - x))]
        with np.errstate(all="ignore"):
            mean_is_positive = log_mgf(np.array([1j * start * NEAR_ZERO])).log[0].imag > 0
            if mean_is_positive:
                log_mgf = negated(log_mgf)
            saddle = _saddle(log_mgf, start, accuracy)
            if saddle is None:
                return NormalScore(0.0, math.inf)
            self._saddles[x] = saddle.c
            score = _upper_tail(log_mgf, saddle, accuracy)
        return score if mean_is_positive else score.complement()
