"""Quantiles by Newton's method on the exact tail P, inside a bracket.

At each x one integral gives the *miss*, log(P/α), and the *run*, P/density: the distance over which log P changes by 1.
From these come three views of the quantile, and the one with the least error is kept:

    Newton's step    miss·run, taken in the log-odds of x within the support. In a far tail P is a power of the distance
                     to the end, so that log P is nearly straight in the log-odds.
    the series step  the root of P's cubic Taylor polynomial. Close by, it quadruples the right digits.
    the bracket      the nearest points on either side at which the sign of the miss was beyond doubt.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from sigtables.core.rounding import UnsettledError
from sigtables.ratio.arithmetic import Arithmetic, Array, finite
from sigtables.ratio.generating_function import Transform, inverse_variance
from sigtables.ratio.initial_guess import starting_log_odds
from sigtables.ratio.tail_integrals import ROUNDING_DIGITS, Tail, integrate

MAX_STEPS = 200  # bisection alone gains 60 digits in so many
ROUGH_DIGITS = 3.5  # of a tail that only steers
DIGITS_FROM_GUESS = 9  # about what a series step wins from the beta distribution's quantile
DIGITS_FROM_DOUBLE = 56  # and from a start that is good to 14
MAX_DIGITS = 400  # of a tail: its cost grows as their cube, and is minutes in mpmath by here

SMALL = 0.1  # a relative change or error under which first-order reasoning is good to a factor of 2
SERIES_REACH = 0.25  # the largest miss at which the series is tried
SERIES_REST = 1e-3  # and the largest fourth term. It is charged twice, which covers later terms that at least halve
SERIES_ITERATIONS = 3  # of Newton's method on the cubic; the residual is charged to the error
PROGRESS = 0.7  # a step that leaves more than this share of the miss is followed by a bisection
END_GAP = 64  # in units of n·eps: nearer to an end, the rounding of x alone moves the tail by 1%
LOG_ODDS_PER_DIGIT = 1.8  # under log 10, so that one move never rounds the distance to an end away
SWAMPED = 1e3  # a tail's error over its aim, past which rounding is the limit and a higher aim is useless


class _View(NamedTuple):
    """A view of the quantile. Its error is infinite unless it was taken from close by."""

    x: Array
    error: Array

    def or_better(self, other: "_View") -> "_View":
        better = other.error < self.error
        return _View(np.where(better, other.x, self.x), np.where(better, other.error, self.error))


def _move(transform: Transform, x: Array, log_odds: Array) -> Array:
    """x with its log-odds, log[(x − low)/(high − x)], raised by so much."""
    cap = transform.ar.digits * LOG_ODDS_PER_DIGIT
    below, above = x - transform.low, transform.high - x
    growth = transform.ar.expm1(np.clip(log_odds, -cap, cap))
    return x + below * above * growth / (above + below * (growth + 1))


def _halfway(transform: Transform, x: Array, left: Array, right: Array) -> Array:
    """Between left and right in log-odds, reached from x."""

    def odds(point: Array) -> Array:
        return (point - transform.low) / (transform.high - point)

    return _move(transform, x, transform.ar.log(odds(left) * odds(right) / odds(x) ** 2) * 0.5)


def series_error(residual: Array, rest: Array, tail_error: Array, slope: Array) -> Array:
    """The error of the series step, in the shift t.

    The cubic misses P/α by its own residual, by the terms left out, and by the tail's error. Dividing by the slope at 0
    turns that into a distance. Within SERIES_REACH the slope of a nearly exponential tail falls by e^−0.25 at most, so
    the factor 3 covers that twice over.
    """
    return (abs(residual) + rest + tail_error) / abs(slope) * 3


def _series_step(transform: Transform, x: Array, tail: Tail, miss: Array) -> _View:
    """Solve 1 + c₁t + c₂t² + c₃t³ = α/P for the shift t of the weights."""
    ar = transform.ar
    c1, c2, c3, c4 = tail.series.T
    change = ar.expm1(-np.clip(miss, -SERIES_REACH, SERIES_REACH))
    t = change / c1
    for _ in range(SERIES_ITERATIONS):
        residual = t * (c1 + t * (c2 + t * c3)) - change
        t = t - residual / (c1 + t * (c2 * 2 + t * c3 * 3))
    rest = abs(c4) * t**4
    # The weights less t are proportional to the weights at x + t·dx_dt.
    dx_dt = inverse_variance(x, transform.rho, ar) / (t * ar.number(2 * transform.rho) + 1)
    close = (abs(miss) < SERIES_REACH) & (rest < SERIES_REST) & (tail.error < SMALL) & ~tail.negative & (dx_dt > 0)
    return _View(x + t * dx_dt, np.where(close, series_error(residual, rest, tail.error, c1) * dx_dt, math.inf))


def newton_error(step: Array, tail_error: Array, run: Array) -> Array:
    """The error of Newton's step: the whole step, and the distance that the tail's error stands for.

    The factor 2 allows for the change of slope along a small step, and for the roughness of the density.
    """
    return (abs(step) + tail_error * run) * 2


def _about_to_dip(transform: Transform, x: Array, run: Array) -> Array:
    """Where Koopmans's smoothed tail is about to cross 0, far from an end.

    A tail that dies only at the end, as a power n/2 of the distance, has a run ten times as long as this.
    """
    return run * transform.size * 5 < np.minimum(x - transform.low, transform.high - x)


def _newton_step(
    transform: Transform, x: Array, tail: Tail, miss: Array, run: Array, side: Array, dipping: Array
) -> _View:
    if dipping.any():  # P meets 0 at a slant, so the step is taken in P itself: (P − α)/density
        miss = np.where(dipping, -transform.ar.expm1(-np.maximum(miss, -1)), miss)
    step = miss * run * side
    below, above = x - transform.low, transform.high - x
    log_odds = step * (below + above) / (below * above)
    straight = ((abs(miss) < SMALL) & (tail.error < SMALL)) | dipping
    close = (abs(log_odds) < SMALL) & straight & ~tail.negative
    return _View(_move(transform, x, log_odds), np.where(close, newton_error(step, tail.error, run), math.inf))


def sign_is_sure(miss: Array, tail_error: Array) -> Array:
    """A relative error e under 0.4 moves a logarithm by less than 1.3e, and so by less than 2e."""
    return (abs(miss) > tail_error * 2) & (tail_error < 0.4)


def rounded_error(x: Array, error: Array, ar: Arithmetic) -> Array:
    """With the roundings of the last step, and of the ends of the support, from which the bracket starts."""
    return error + abs(x) * ar.eps * 4 + ar.tiny


def _digits_needed(run: Array, target: Any, ar: Arithmetic) -> Array:
    """Of a tail with this run, for its error to stand for a tenth of the target."""
    return np.minimum(ar.log(run * 10 / target).astype(float) / math.log(10), ar.digits - ROUNDING_DIGITS)


def require_few_digits(needed: float) -> None:
    """Only roots of enormous size ask for so many, since a point's digits are decimal places."""
    if needed > MAX_DIGITS:
        raise UnsettledError(
            f"this point needs more than the limit of {MAX_DIGITS} significant digits; "
            "divide the roots by a power of ten"
        )


def _digits_worth_having(miss: Array, tail_error: Array, ar: Arithmetic) -> Array:
    """Of the next tail. A series step from there will leave the fourth power of the next miss.

    That miss is taken as the square of this one, as Newton's step promises no more. Three digits are margin.
    """
    next_miss = np.maximum(miss**2, tail_error)
    return -4 * ar.log(next_miss).astype(float) / math.log(10) + 3


class _Search:
    """The state of `solve`, with a row for each quantile."""

    def __init__(self, transform: Transform, log_alpha: Array, upper: Array, target: Any, dips: bool) -> None:
        self.transform, self.log_alpha, self.upper, self.target, self.dips = transform, log_alpha, upper, target, dips
        self.side = np.where(upper, 1, -1)
        self.left, self.right = transform.low.copy(), transform.high.copy()  # the bracket
        self.inner_low = transform.low + self._end_gap(transform.low)
        self.inner_high = transform.high - self._end_gap(transform.high)
        self.x = (self.left + self.right) * 0.5  # where the next tail is taken
        self.value, self.error = self.x.copy(), (self.right - self.left) * 0.5  # the latest view
        self.last_miss = transform.ar.full(len(upper), math.inf)

    def _end_gap(self, end: Array) -> Array:
        """No x comes closer to an end than this: either that is close enough, or the gap would have no digits."""
        ar = self.transform.ar
        return np.maximum(abs(end) * self.transform.size * ar.eps * END_GAP + ar.tiny, self.target / 4)

    def run(self, start: Array, most_digits: float) -> None:
        transform = self.transform
        self.x = np.clip(start, self.inner_low, self.inner_high)
        typical_run = (transform.high - transform.low) * transform.size.astype(float) ** -0.5
        digits = float(np.clip(_digits_needed(typical_run, self.target, transform.ar).max(), ROUGH_DIGITS, most_digits))
        rows = np.flatnonzero((self.error > self.target) & (self.inner_low < self.inner_high))
        for _ in range(MAX_STEPS):
            if not len(rows):
                break
            rows, digits = self._step(rows, digits)

    def _step(self, rows: Array, digits: float) -> tuple[Array, float]:
        """Take one tail on these rows. Return the rows that go on, and the digits that their next tail should have."""
        ar, part, here = self.transform.ar, self.transform.take(rows), self.x[rows]
        tail = integrate(part, here, self.upper[rows], digits)
        miss, run = tail.log - self.log_alpha[rows], ar.exp(tail.log - tail.log_density)
        beyond = tail.negative & self.dips  # past the point from which a smoothed tail counts as 0
        dipping = _about_to_dip(part, here, run) & self.dips

        sure = beyond | sign_is_sure(miss, tail.error)
        rightward = np.where(beyond, here < 0, (miss > 0) == self.upper[rows])  # that distribution's centre is 0
        self.left[rows] = np.where(sure & rightward, here, self.left[rows])
        self.right[rows] = np.where(sure & ~rightward, here, self.right[rows])
        half = (self.right[rows] - self.left[rows]) * 0.5
        view = _newton_step(part, here, tail, miss, run, self.side[rows], dipping)
        view = view.or_better(_series_step(part, here, tail, miss))
        self.value[rows], self.error[rows] = _View(self.left[rows] + half, half).or_better(view)

        improving = ((abs(miss) < self.last_miss[rows] * PROGRESS) | dipping) & ~beyond
        followed = self._advance(rows, part, view.x, sure, improving)
        self.last_miss[rows] = np.where(followed & sure, abs(miss), math.inf)

        needed = _digits_needed(run, self.target, ar)
        require_few_digits(needed[abs(miss) < SMALL].max(initial=0))  # close by, the run is the quantile's own
        # Where the sign is in doubt only a better tail can help, and only if one can be had.
        can_sharpen = ~((digits >= needed) | (tail.error > ar.number(10) ** -digits * SWAMPED))
        can_gain = np.where(sure, self.x[rows] != here, can_sharpen)
        going = (self.error[rows] > self.target) & can_gain & finite(self.x[rows])
        wanted = np.where(sure, np.minimum(needed, _digits_worth_having(miss, tail.error, ar)), needed)
        return rows[going], float(wanted[going].max(initial=ROUGH_DIGITS))

    def _advance(self, rows: Array, part: Transform, proposal: Array, sure: Array, improving: Array) -> Array:
        """Move x to the proposal if that is in the bracket and the last step helped, or else bisect. Return which.

        Where the sign was in doubt, x is close already and the proposal is always followed.
        """
        left, right = self.left[rows], self.right[rows]
        inner_low, inner_high = self.inner_low[rows], self.inner_high[rows]
        proposal = np.clip(proposal, inner_low, inner_high)
        followed = ~sure | ((left < proposal) & (proposal < right) & improving)
        halfway = _halfway(part, self.x[rows], np.maximum(left, inner_low), np.minimum(right, inner_high))
        self.x[rows] = part.ar.array(np.where(followed, proposal, halfway))
        return followed


def solve(
    transform: Transform, log_alpha: Array, upper: Array, target: Any, dips: bool, start: Array | None = None
) -> tuple[Array, Array]:
    """The x whose upper or lower tail is α ≤ ½, and its error, aiming at an absolute error of `target`.

    `dips` marks Koopmans's smoothed form. `start` is an earlier answer, such as one in doubles.
    """
    search = _Search(transform, log_alpha, upper, target, dips)
    if start is None:
        guess = _move(transform, search.x, starting_log_odds(transform, log_alpha, search.side))
        search.run(guess, DIGITS_FROM_GUESS)
    else:
        search.run(start, DIGITS_FROM_DOUBLE)
    return search.value, rounded_error(search.value, search.error, transform.ar)
