"""P(Q < 0) for a quadratic form Q = Σwⱼzⱼ² that is known only by K(s) = −½Σlog(1 − 2swⱼ).

    P(Q > 0) = (1/2πi) ∫ exp K(s) ds/s,    up a path that crosses the real axis between 0 and the first pole.

This is the integral of `ratio`, which must be told the extreme weights. Here they are unknown, and a value of K may
cost a pass over a million rows. So the pole is found from K itself, and a remote tail gets Chernoff's bound
P(Q > 0) ≤ exp K(c) in place of an integral.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sigtables.ratio.arithmetic import Array
from sigtables.ratio.normal_scores import Request, Score, score_of_bound, score_of_tail

EPS = 2.0**-52
# Relative, of one pivot. Against mpmath, on up to 14 rows, true errors were at most half those charged.
PIVOT_ERROR = 16 * EPS

# K(c + ic·NUDGE) has the imaginary part c·NUDGE·K′(c), and π/2 more for each pole below c. As cK′ > −n/2 for n weights,
# a point past a pole looks like a steep rise so long as n < π/NUDGE.
NUDGE = 1e-7
NEAR_ZERO = 1e-4  # times the last saddle: close enough to 0 for K′ to have the sign of the mean
MAX_GROWTH = 256.0  # of c in one step, so that K is never asked far beyond where it matters
MAX_SADDLE_STEPS = 200
SADDLE_SLACK = 0.3  # in the logarithm of the integrand: a peak this much too high costs no accuracy
BOUND_SLACK = 0.1  # the share of its logarithm by which a remote bound may miss the best one

LEAN = math.tan(math.pi / 8)  # halves the strip of convergence, and turns an oscillation into a decay
# The integrand is analytic for |Im u| < π/4, so a rule of step 2h errs by about exp(−STRIP_DECAY/h).
STRIP_DECAY = math.pi**2 / 4
STEP_MARGIN = 5.0  # the first step aims this far below the tolerance, in its logarithm, so that it seldom fails
MAX_HALVINGS = 5
MAX_U = 60.0  # the slowest integrand, that of a lone weight, is down to exp(−30) there
FIRST_REACH = 2.0  # in u: a normal peak is down to 1e-3 there
FURTHER_REACH = 0.7  # and each further stretch doubles the height of the path


class Values(NamedTuple):
    """K at some points, and its rounding errors."""

    log: Array
    error: Array


LogMgf = Callable[[Array], Values]  # K, at points above the real axis


class _Point(NamedTuple):
    """A place c > 0 on the real axis."""

    c: float
    log: float  # K(c)
    error: float
    slope: float  # of K − log c, which is convex and least at the saddle

    @property
    def log_bound(self) -> float:
        """Chernoff's bound on the tail, with room for rounding."""
        return self.log + self.error


class _Sum(NamedTuple):
    """One pass of the midpoint rule, in units of exp K(c). The errors are absolute."""

    value: float
    quadrature: float
    rounding: float
    drift: float  # positive if the phase of the integrand mostly rises along the path


def negated(log_mgf: LogMgf) -> LogMgf:
    """K of −Q. K is real on the real axis, so its value at −s is the conjugate of that at −s̄."""

    def of_negative(s: Array) -> Values:
        log, error = log_mgf(-s.conj())
        return Values(log.conj(), error)

    return of_negative


def _point(log_mgf: LogMgf, c: float) -> _Point:
    (log,), (error,) = log_mgf(np.array([complex(c, c * NUDGE)]))
    return _Point(c, float(log.real), float(error), (float(log.imag) / NUDGE - 1) / c)


def _saddle(log_mgf: LogMgf, start: float, request: Request) -> _Point | None:
    """A point just short of the saddle of exp K(s)/s, and so short of the first pole."""
    short, beyond = None, math.inf
    c, growth = start, 2.0
    for _ in range(MAX_SADDLE_STEPS):
        point = _point(log_mgf, c)
        if not point.error < 1:  # c is too large for the arithmetic, or all but on a pole
            if short and short.log_bound < request.log_remote:
                return short
            beyond = c
        elif point.slope < 0:
            short = point
        else:
            beyond = c
        if short is None:
            c /= growth
        else:
            if short.log_bound < request.log_negligible:
                return short
            # A convex function lies above its tangent, which limits what is still to be gained.
            gain = -short.slope * (beyond - short.c)
            is_remote = short.log_bound < request.log_remote
            if gain < (-short.log * BOUND_SLACK if is_remote else SADDLE_SLACK):
                return short
            c = c * growth if beyond == math.inf else math.sqrt(short.c * beyond)
        growth = min(growth * growth, MAX_GROWTH)
    return None


def _width(log_mgf: LogMgf, saddle: _Point) -> float:
    """Of the integrand's peak: (K″ + 1/c²)^−½, with K″ from the fall of K just above the saddle.

    The height must not much exceed the distance to the pole. With y = 2cw/(1 − 2cw) for each weight,
    cK′ − K = ½Σ(y − log(1 + y)), and cK′ ≤ 1 here. So the greatest y, which is c over that distance, is at most
    2 + 2|K| + log(1 + y). The pole's own share of K″ then keeps the width within about √2 times the distance. A poor
    width costs nodes and not accuracy, as the error of the rule is measured.
    """
    height = saddle.c / (4 + 2 * abs(saddle.log))
    (log,), _ = log_mgf(np.array([complex(saddle.c, height)]))
    fall = max(saddle.log - float(log.real), 0)
    return height / math.sqrt(2 * fall + (height / saddle.c) ** 2)


def _quadrature_error(terms: Array, phases: Array, step: float) -> float:
    """The error of a rule with twice the step, plus whatever turns too fast for the nodes, plus what lies past them.

    The terms below the axis are the conjugates of those above, so the even and the odd nodes are two rules of twice
    the step, a quarter of that step off centre. They differ by the alternating sum of the imaginary parts, which is the
    leading term of their error. The rule itself converges geometrically, so its own error is about the square of that.
    The alternating sum can pass through 0 by chance, so it is never taken as less than the step leads one to expect.
    Past the last node the terms fall at least as exp(−u/2), that of a lone weight; twice their sum is charged.
    """
    alternating = abs(terms.imag[::2].sum() - terms.imag[1::2].sum())
    alternating = max(alternating, abs(terms).sum() * math.exp(-STRIP_DECAY / step))
    unresolved = abs(terms[1:])[abs(np.diff(phases)) > math.pi].sum()
    return float((alternating + unresolved) * step + 4 * abs(terms[-1]))


def _midpoint_rule(log_mgf: LogMgf, saddle: _Point, width: float, lean: float, step: float, tolerance: float) -> _Sum:
    """Along s = c + width·(i sinh u + lean·(cosh u − 1)) for u > 0."""
    terms, phases, rounding = np.empty(0, complex), np.empty(0), 0.0
    peak = width / saddle.c
    reach = FIRST_REACH
    while True:
        u = (len(terms) + 0.5 + np.arange(math.ceil(reach / step))) * step
        sinh, cosh = np.sinh(u), np.cosh(u)
        s = saddle.c + width * (1j * sinh + lean * (cosh - 1))
        log, error = log_mgf(s)
        if not np.all(log.real - saddle.log < -math.log(EPS)):  # the path leans the wrong way
            return _Sum(0.0, math.inf, 0.0, 0.0)
        new = np.exp(log - saddle.log) * (width * (cosh - 1j * lean * sinh) / s)
        terms, phases = np.concatenate([terms, new]), np.concatenate([phases, log.imag])
        rounding += float(abs(new) @ np.minimum(error + 4 * EPS, 2)) * step
        if abs(new[-1]) < peak * tolerance / 16 or u[-1] > MAX_U:
            break
        # Where the decay is slow, ask for more nodes at once.
        reach = max(FURTHER_REACH, (u[-1] - FIRST_REACH) / 2)
    drift = float(abs(terms[1:]) @ np.diff(phases) ** 3)  # the cube gives the weight to the fastest turns
    return _Sum(float(terms.real.sum()) * step, _quadrature_error(terms, phases, step), rounding, drift)


def _integral(log_mgf: LogMgf, saddle: _Point, tolerance: float) -> _Sum:
    """Try the upright path; then finer steps, on it and on the path that leans to where the integrand dies away."""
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


def _upper_tail(log_mgf: LogMgf, saddle: _Point, request: Request) -> Score:
    if saddle.log_bound < request.log_remote:
        return score_of_bound(saddle.log_bound, request)
    total = _integral(log_mgf, saddle, request.tolerance)
    if not total.value > 0:
        return Score(0.0, math.inf)
    log_tail = saddle.log + math.log(total.value / math.pi)
    return score_of_tail(log_tail, (total.quadrature + total.rounding) / total.value)


class Inversion:
    """Tails of a family of forms in x. Each search for a saddle starts from that of the nearest x so far."""

    def __init__(self, family: Callable[[float], LogMgf], size: int) -> None:
        self._family = family
        self._saddles = {math.inf: size**-0.5}  # at first, the saddle of so many weights near ±1

    def score(self, x: float, request: Request) -> Score:
        """Of P(Q < 0). The tail that is integrated is the one away from the mean, so that it keeps its digits."""
        log_mgf = self._family(x)
        start = self._saddles[min(self._saddles, key=lambda other: abs(other - x))]
        with np.errstate(all="ignore"):
            mean_is_positive = log_mgf(np.array([1j * start * NEAR_ZERO])).log[0].imag > 0
            if mean_is_positive:
                log_mgf = negated(log_mgf)
            saddle = _saddle(log_mgf, start, request)
            if saddle is None:
                return Score(0.0, math.inf)
            self._saddles[x] = saddle.c
            score = _upper_tail(log_mgf, saddle, request)
        return score if mean_is_positive else score.complement()
