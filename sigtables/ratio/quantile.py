"""Quantiles by Newton's method on the exact tail, inside a bracket.

The step is taken in log P against the log-odds of x within the support. That curve is nearly straight in a far
tail, where P is a power of the distance to the end.
"""

import math
from typing import Any

import numpy as np

from sigtables.ratio.arithmetic import Arithmetic, Array, finite
from sigtables.ratio.factors import Transform, end_weights, inverse_variance
from sigtables.ratio.integral import Tail, integrate
from sigtables.ratio.saddle import weight_sums

ROUGH_DIGITS = 3.5
MAX_STEPS = 200


def rough_normal_point(log_alpha: Array) -> Array:
    """z with P(Z > z) = α ≤ ½, within 5e-4 (Hastings's formula). Only ever a starting value."""
    t = np.sqrt(-2 * log_alpha.astype(float))
    return t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)))


def _move(transform: Transform, x: Array, log_odds: Array) -> Array:
    """x with its log-odds raised by so much."""
    cap = transform.ar.digits * 1.8  # further, and the distance to the end would round away
    below, above = x - transform.low, transform.high - x
    growth = transform.ar.expm1(np.clip(log_odds, -cap, cap))
    return x + below * above * growth / (above + below * (growth + 1))


def _beta_start(transform: Transform, log_alpha: Array, side: Array) -> Array:
    """The quantile of the beta law with the same ends, mean and variance, by Fisher's z (Cochran's form)."""
    ar, size = transform.ar, transform.size.astype(float)
    middle = (transform.low + transform.high) * 0.5
    least, greatest = end_weights(transform, middle)
    total, squares = weight_sums(transform, middle)
    span = greatest - least
    mean = np.clip(((total / size - least) / span).astype(float), 0.5 / size, 1 - 0.5 / size)
    variance = 2 * np.maximum(((squares - total * total / size) / span**2).astype(float), 0.5) / (size * (size + 2))
    concentration = np.maximum(mean * (1 - mean) / variance - 1, 1)
    a, b = (np.maximum(2 * concentration * share - 1, 1) for share in (mean, 1 - mean))
    z, harmonic = rough_normal_point(log_alpha) * side, 2 / (1 / a + 1 / b)
    shape = (z * z - 3) / 6
    shift = z * np.sqrt(harmonic + shape) / harmonic - (1 / a - 1 / b) * (shape + 5 / 6 - 2 / (3 * harmonic))
    # The weights are a Möbius map of the roots, which only shifts the log-odds.
    odds = inverse_variance(transform.low, transform.rho, ar) / inverse_variance(transform.high, transform.rho, ar)
    return _move(transform, middle, ar.log(ar.array(mean / (1 - mean)) * odds) + np.clip(2 * shift, -12, 12))


def _digits_needed(run: Array, target: Any, ar: Arithmetic) -> Array:
    """Of a tail whose logarithm changes by 1 over `run`."""
    return np.minimum(ar.log(run * 10 / target).astype(float) / math.log(10), ar.digits - 1.5)


def _series_step(transform: Transform, x: Array, tail: Tail, miss: Array) -> tuple[Array, Array]:
    """The root of the tail's cubic Taylor polynomial, and its error. Near the quantile it saves another integral."""
    ar, (c1, c2, c3, c4) = transform.ar, tail.series.T
    change = ar.expm1(-np.clip(miss, -0.25, 0.25))
    t = change / c1
    for _ in range(3):
        residual = t * (c1 + t * (c2 + t * c3)) - change
        t = t - residual / (c1 + t * (c2 * 2 + t * c3 * 3))
    # A shift t of the weights is a Möbius map of x.
    stretch = inverse_variance(x, transform.rho, ar) / (t * ar.number(2 * transform.rho) + 1)
    error = (abs(residual) + abs(c4) * t**4 + tail.error) / abs(c1) * stretch * 3
    close = (abs(miss) < 0.25) & (abs(c4) * t**4 < 1e-3) & (tail.error < 0.1) & ~tail.negative & (stretch > 0)
    return x + t * stretch, np.where(close, error, math.inf)


def _local_root(
    transform: Transform, x: Array, tail: Tail, miss: Array, side: Array, dips: bool
) -> tuple[Array, Array, Array]:
    """The quantile as seen from x, its error (infinite unless x is close), and whether the tail is about to cross 0."""
    ar, below, above = transform.ar, x - transform.low, transform.high - x
    refined, refined_error = _series_step(transform, x, tail, miss)
    run = ar.exp(tail.log - tail.log_density)
    # Koopmans's smoothed tail crosses 0 at a slant, so near there the step is taken in P itself.
    crossing = dips & (run * transform.size * 5 < np.minimum(below, above))
    if dips:
        miss = np.where(crossing, -ar.expm1(-np.maximum(miss, -1)), miss)
    step = miss * run * side
    log_odds = step * (below + above) / (below * above)
    close = (abs(log_odds) < 0.1) & (((abs(miss) < 0.1) & (tail.error < 0.1)) | crossing) & ~(tail.negative & dips)
    error = np.where(close, (abs(step) + tail.error * run) * 2, math.inf)
    better = refined_error < error
    return np.where(better, refined, _move(transform, x, log_odds)), np.where(better, refined_error, error), crossing


def _halfway(transform: Transform, x: Array, left: Array, right: Array) -> Array:
    """Between left and right in log-odds, reached from x."""
    at_left, at_right, at_x = ((each - transform.low) / (transform.high - each) for each in (left, right, x))
    return _move(transform, x, transform.ar.log(at_left * at_right / at_x**2) * 0.5)


def solve(
    transform: Transform, log_alpha: Array, upper: Array, target: Any, dips: bool, start: Array | None = None
) -> tuple[Array, Array]:
    """The x whose tail is α ≤ ½, and its error, aiming at an absolute error of `target`."""
    ar, side = transform.ar, np.where(upper, 1, -1)
    # No x comes closer to an end than this: either it is close enough, or the gap would have no digits.
    inner_low, inner_high = (
        end + np.maximum(abs(end) * transform.size * ar.eps * 64 + ar.tiny, target / 4) * inward
        for end, inward in ((transform.low, 1), (transform.high, -1))
    )
    x = np.clip(_beta_start(transform, log_alpha, side) if start is None else start, inner_low, inner_high)
    left, right = transform.low.copy(), transform.high.copy()
    value, error, miss_before = (left + right) * 0.5, (right - left) * 0.5, ar.full(len(x), math.inf)
    # A tail is worth no more digits than the target needs, nor than one step can win from where it is taken.
    spread = (right - left) * transform.size.astype(float) ** -0.5
    digits = float(np.clip(_digits_needed(spread, target, ar).max(), ROUGH_DIGITS, 9 if start is None else 56))
    rows = np.flatnonzero((error > target) & (inner_low < inner_high))
    for _ in range(MAX_STEPS):
        if not len(rows):
            break
        part, here = transform.take(rows), x[rows]
        tail = integrate(part, here, upper[rows], digits)
        miss, beyond = tail.log - log_alpha[rows], tail.negative & dips

        # The bracket narrows only where the error leaves no doubt of the side.
        sure = beyond | ((abs(miss) > tail.error * 2) & (tail.error < 0.4))
        rightward = np.where(beyond, here < 0, (miss > 0) == upper[rows])
        left[rows[sure & rightward]], right[rows[sure & ~rightward]] = here[sure & rightward], here[sure & ~rightward]
        root, root_error, crossing = _local_root(part, here, tail, miss, side[rows], dips)
        half_bracket = (right[rows] - left[rows]) * 0.5
        value[rows] = np.where(root_error < half_bracket, root, left[rows] + half_bracket)
        error[rows] = np.where(root_error < half_bracket, root_error, half_bracket)

        # Go to that root if it is in the bracket and the last step helped; otherwise bisect.
        root = np.clip(root, inner_low[rows], inner_high[rows])
        improving = (abs(miss) < miss_before[rows] * 0.7) | crossing
        trusted = ~sure | ((left[rows] < root) & (root < right[rows]) & improving & ~beyond)
        near, far = np.maximum(left[rows], inner_low[rows]), np.minimum(right[rows], inner_high[rows])
        x[rows] = np.where(trusted, root, _halfway(part, here, near, far))
        miss_before[rows] = np.where(trusted & sure, abs(miss), math.inf)

        needed = _digits_needed(ar.exp(tail.log - tail.log_density), target, ar)
        worth = -4 * ar.log(np.maximum(miss**2, tail.error)).astype(float) / math.log(10) + 3
        hopeless = ~sure & ((digits >= needed) | (tail.error > ar.number(10) ** -digits * 1e3))
        going = (error[rows] > target) & ~hopeless & finite(x[rows]) & ((x[rows] != here) | ~sure)
        digits = float(np.minimum(needed, np.where(sure, worth, math.inf))[going].max(initial=ROUGH_DIGITS))
        rows = rows[going]
    return value, error + abs(value) * ar.eps * 4 + ar.tiny
