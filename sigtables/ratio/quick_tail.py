"""P(Σwz² > 0) for one short list of weights, in a tenth of the time of the batched engine.

For a single small problem that engine's cost is NumPy's overhead for each call. This is its first attempt, the midpoint
rule on the vertical contour through the saddle point, with the same step and error terms but in one block. If that
misses its target there is no answer, and the caller turns to `tail_integrals`.

On the vertical s = c + it the arithmetic is real. With a = 2w/(1 − 2cw), each 1 − 2sw is (1 − 2cw)(1 − ita), so

    log M(s) − log M(c) = −¼ Σ log(1 + t²a²) + ½i Σ arctan ta.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from sigtables.core.arrays import Floats
from sigtables.core.floating_point import EPS
from sigtables.ratio import quadrature
from sigtables.ratio.saddle import HIGHEST_START, NEAR_ENOUGH

DIGITS = 11.0  # the target; with rounding error added, a result is still well within 1e-9
STEP = float(np.float32(quadrature.step_for(DIGITS + 1)))  # a digit finer, so that the first attempt seldom misses
GREATEST_ROUNDING = 2e-10  # relative; beyond it the engine's own, closer estimate is worth having
PEAK_LENGTH = 3.3  # in u: a normal peak is down to 1e-39 there, and one with fewer weights has slower tails
MAX_STEPS = 12  # of the search for the saddle point, which takes one or two unless the tail is extreme


class QuickTail(NamedTuple):
    log: float
    error: float  # relative
    log_density: float  # of r, when the weights are its eigenvalues less x; it has no estimate of error


@cache
def _nodes(n: int) -> tuple[Floats, Floats]:
    """Return sinh u and cosh u. Past the peak the terms fall as e^(−nu/2)."""
    length = PEAK_LENGTH + 2 * DIGITS * math.log(10) / n
    u = (np.arange(2 * math.ceil(length / STEP / 2)) + 0.5) * STEP
    return np.sinh(u), np.cosh(u)


def _saddle(weights: Floats, total: float, greatest: float) -> tuple[float, float, Floats] | None:
    """Return the saddle point c of M(s)/s, the width σ of its peak, and a; see `saddle` for the steps."""
    limit, squares = 0.5 / greatest, float(weights @ weights)
    q = min((math.sqrt(total * total + 8 * squares) - total) / (4 * squares * limit), HIGHEST_START)
    for _ in range(MAX_STEPS):
        c = q * limit
        a = weights / (0.5 - c * weights)
        slope, curvature = (float(a.sum()) / 2 - 1 / c) * limit, (float(a @ a) / 2 + c**-2) * limit**2
        if slope * slope < NEAR_ENOUGH * curvature:
            return c, limit / math.sqrt(curvature), a
        inner, outer = q * q * (curvature * (1 - q) - slope), (1 - q) ** 2 * (curvature * q + slope)
        if inner > 0 and outer > 0:
            q = inner / (inner + outer)
        elif slope < 0:  # the fit has no zero, so go most of the way to the pole on the saddle point's side
            q = 1 - (1 - q) / 4
        else:
            q /= 4
    return None


def quick_tail(weights: Floats, weight_error: float, upper: bool) -> QuickTail | None:
    """Return P(Σwz² > 0) if `upper`, and otherwise P(Σwz² < 0). The weights ascend, and have this absolute error."""
    total, n = float(weights.sum()), len(weights)
    is_flipped = total > 0  # the tail away from the mean is integrated
    if is_flipped:
        weights, total = -weights[::-1], -total
    greatest = float(weights[-1])
    if n < 3 or greatest <= weight_error or (found := _saddle(weights, total, greatest)) is None:
        return None
    c, width, a = found
    sinh, cosh = _nodes(n)
    t = sinh * width
    ta = np.multiply.outer(t, a)
    ones = np.ones(n)
    phases = np.arctan(ta) @ ones / 2
    ta *= ta
    log_moduli = np.log1p(ta, out=ta) @ ones / -4
    mass = np.exp(log_moduli + 1j * phases) * cosh
    terms = mass / (c + 1j * t)
    pair_sums = terms.reshape(-1, 2).sum(axis=0).tolist()
    integral = (pair_sums[0] + pair_sums[1]).real

    # The errors of `quadrature`, all without the factor STEP·σ. The first is that of the rule with twice the step.
    magnitudes = abs(terms)
    aliased = magnitudes[1:] @ (abs(phases[1:] - phases[:-1]) > math.pi)
    of_rule = abs((pair_sums[0] - pair_sums[1]).imag) + aliased + magnitudes[-1] / (quadrature.SLOWEST_DECAY * STEP)
    # An error δ in w moves log M by |s|δ/|1 − 2sw| ≤ |s|δ(1 + ca). Each of the n logarithms and angles is rounded too;
    # wherever the terms matter, they are of order 1.
    factors = 1 + c * a
    log_factors = np.log(factors)
    inherited = weight_error * float(factors.sum()) * float(abs(mass).sum())
    roundings = 4 * n + float(abs(log_factors).sum()) + quadrature.TERM_ROUNDINGS + quadrature.SUM_ROUNDINGS
    rounding = inherited + EPS * roundings * float(magnitudes.sum())
    if not (of_rule < integral * 10**-DIGITS and rounding < integral * GREATEST_ROUNDING):
        return None

    log_scale = float(log_factors.sum()) / 2 + math.log(STEP * width / math.pi)
    log, error = log_scale + math.log(integral), float(of_rule + rounding) / integral + 10**-DIGITS
    log_density = log_scale + math.log(abs(float(mass.real.sum())) * (n - 2))
    if is_flipped == upper:
        outer = math.exp(log)
        log, error = math.log1p(-outer), error * outer / (1 - outer) + EPS
    return QuickTail(log, error + abs(log) * EPS, log_density)
