"""Quantiles by Newton's method on the exact tail P, inside a bracket.

At each x one integral gives `log_ratio` = log(P/α) and the Mills ratio P/density, which is the distance over which
log P changes by 1. These give three candidates for the quantile, and the one with the smallest error is kept:

    Newton's step    their product, taken in the log-odds of x within the support. In a far tail P is a power of the
                     distance to the end, so that log P is nearly linear in the log-odds.
    the series step  the zero of the cubic Taylor polynomial of P − α. Close by, it quadruples the correct digits.
    the bracket      the nearest points on either side at which the sign of `log_ratio` is certain.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from sigtables.core.rounding import UnsettledError
from sigtables.ratio.arithmetic import Arithmetic, Array, finite
from sigtables.ratio.generating_function import GeneratingFunction, inverse_variance
from sigtables.ratio.initial_guess import starting_log_odds
from sigtables.ratio.tail_integrals import ROUNDING_DIGITS, TailIntegral, integrate

MAX_STEPS = 200  # bisection alone gains 60 digits in this many
ROUGH_DIGITS = 3.5  # target digits for a tail probability that only guides the search
DIGITS_FROM_GUESS = 9  # about the digits that one series step reaches from the initial guess
DIGITS_FROM_DOUBLE = 56  # the same from a start with 14 correct digits
MAX_DIGITS = 400  # the cost of a tail probability grows as the cube of its digits, to minutes in mpmath at this many

SMALL = 0.1  # a relative change or error under which first-order reasoning is good to a factor of 2
SERIES_REACH = 0.25  # the largest |log(P/α)| at which the series is tried
SERIES_REST = 1e-3  # the largest fourth term; it is counted twice, which covers later terms that at least halve
SERIES_ITERATIONS = 3  # Newton steps on the cubic; the residual is added to the error
PROGRESS = 0.7  # a step that leaves more than this fraction of log(P/α) is followed by a bisection
END_GAP = 64  # in units of n·eps: nearer to an end, the rounding of x alone changes P by 1%
LOG_ODDS_PER_DIGIT = 1.8  # under log 10, so that one move never rounds the distance to an end to 0
# When the error of P exceeds its target by this factor, rounding dominates and more nodes are useless.
ROUNDING_DOMINATES = 1e3


class _Candidate(NamedTuple):
    """A candidate for the quantile. Its error is infinite unless it was computed from a nearby x."""

    x: Array
    error: Array

    def or_better(self, other: "_Candidate") -> "_Candidate":
        better = other.error < self.error
        return _Candidate(np.where(better, other.x, self.x), np.where(better, other.error, self.error))


def _move(transform: GeneratingFunction, x: Array, log_odds: Array) -> Array:
    """Return x with its log-odds, log[(x − low)/(high − x)], raised by `log_odds`."""
    cap = transform.ar.digits * LOG_ODDS_PER_DIGIT
    below, above = x - transform.low, transform.high - x
    growth = transform.ar.expm1(np.clip(log_odds, -cap, cap))
    return x + below * above * growth / (above + below * (growth + 1))


def _halfway(transform: GeneratingFunction, x: Array, left: Array, right: Array) -> Array:
    """Return the midpoint of `left` and `right` in log-odds, computed as a move from x."""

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


def series_step(transform: GeneratingFunction, x: Array, tail: TailIntegral, log_ratio: Array) -> _Candidate:
    """Solve 1 + c₁t + c₂t² + c₃t³ = α/P for the shift t of the weights."""
    ar = transform.ar
    c1, c2, c3, c4 = tail.series.T
    change = ar.expm1(-np.clip(log_ratio, -SERIES_REACH, SERIES_REACH))
    t = change / c1
    for _ in range(SERIES_ITERATIONS):
        residual = t * (c1 + t * (c2 + t * c3)) - change
        t = t - residual / (c1 + t * (c2 * 2 + t * c3 * 3))
    rest = abs(c4) * t**4
    # The weights less t are proportional to the weights at x + t·dx_dt.
    dx_dt = inverse_variance(x, transform.rho, ar) / (t * ar.number(2 * transform.rho) + 1)
    close = (abs(log_ratio) < SERIES_REACH) & (rest < SERIES_REST) & (tail.error < SMALL) & ~tail.negative & (dx_dt > 0)
    return _Candidate(x + t * dx_dt, np.where(close, series_error(residual, rest, tail.error, c1) * dx_dt, math.inf))


def newton_error(step: Array, tail_error: Array, mills_ratio: Array) -> Array:
    """The error of Newton's step: the whole step, and the distance that the tail's error stands for.

    The factor 2 allows for the change of slope along a small step, and for the roughness of the density.
    """
    return (abs(step) + tail_error * mills_ratio) * 2


def _near_zero_crossing(transform: GeneratingFunction, x: Array, mills_ratio: Array) -> Array:
    """Return where Koopmans's smoothed tail probability is about to cross 0, far from an end of the support.

    One that vanishes only at the end, as the distance to the power n/2, has a Mills ratio ten times this threshold.
    """
    return mills_ratio * transform.size * 5 < np.minimum(x - transform.low, transform.high - x)


def _newton_step(
    transform: GeneratingFunction,
    x: Array,
    tail: TailIntegral,
    log_ratio: Array,
    mills_ratio: Array,
    side: Array,
    near_zero: Array,
) -> _Candidate:
    if near_zero.any():  # P meets 0 at a slant, so the step is taken in P itself: (P − α)/density
        log_ratio = np.where(near_zero, -transform.ar.expm1(-np.maximum(log_ratio, -1)), log_ratio)
    step = log_ratio * mills_ratio * side
    below, above = x - transform.low, transform.high - x
    log_odds = step * (below + above) / (below * above)
    straight = ((abs(log_ratio) < SMALL) & (tail.error < SMALL)) | near_zero
    close = (abs(log_odds) < SMALL) & straight & ~tail.negative
    return _Candidate(
        _move(transform, x, log_odds), np.where(close, newton_error(step, tail.error, mills_ratio), math.inf)
    )


def sign_is_certain(log_ratio: Array, tail_error: Array) -> Array:
    """Return where the sign of log(P/α) is certain. A relative error e < 0.4 moves a logarithm by under 1.3e < 2e."""
    return (abs(log_ratio) > tail_error * 2) & (tail_error < 0.4)


def rounded_error(x: Array, error: Array, ar: Arithmetic) -> Array:
    """Add the rounding errors of the last step and of the ends of the support, from which the bracket starts."""
    return error + abs(x) * ar.eps * 4 + ar.tiny


def _digits_needed(mills_ratio: Array, target: Any, ar: Arithmetic) -> Array:
    """Return the digits of P at which its error moves the quantile by a tenth of `target`."""
    return np.minimum(ar.log(mills_ratio * 10 / target).astype(float) / math.log(10), ar.digits - ROUNDING_DIGITS)


def require_few_digits(needed: float) -> None:
    """Refuse more than MAX_DIGITS. Only huge eigenvalues need that many, as a quantile is given to decimal places."""
    if needed > MAX_DIGITS:
        raise UnsettledError(
            f"this critical value needs more than the limit of {MAX_DIGITS} significant digits; "
            "divide the eigenvalues (roots) by a power of ten"
        )


def _digits_worth_having(log_ratio: Array, tail_error: Array, ar: Arithmetic) -> Array:
    """Return the digits that are worth computing in the next evaluation of P.

    A series step from there leaves the fourth power of the next log(P/α), which is taken as the square of the present
    one because Newton's step promises no more. Three digits are a margin.
    """
    next_log_ratio = np.maximum(log_ratio**2, tail_error)
    return -4 * ar.log(next_log_ratio).astype(float) / math.log(10) + 3


class _QuantileSearch:
    """The state of `solve`, with a row for each quantile."""

    def __init__(
        self, transform: GeneratingFunction, log_alpha: Array, upper: Array, target: Any, truncated: bool
    ) -> None:
        self.transform, self.log_alpha, self.upper, self.target, self.truncated = (
            transform,
            log_alpha,
            upper,
            target,
            truncated,
        )
        self.side = np.where(upper, 1, -1)
        self.left, self.right = transform.low.copy(), transform.high.copy()  # the bracket
        self.inner_low = transform.low + self._end_gap(transform.low)
        self.inner_high = transform.high - self._end_gap(transform.high)
        self.x = (self.left + self.right) * 0.5  # where P is evaluated next
        self.value, self.error = self.x.copy(), (self.right - self.left) * 0.5  # the latest candidate
        self.last_log_ratio = transform.ar.full(len(upper), math.inf)

    def _end_gap(self, end: Array) -> Array:
        """Return how close x may come to an end: any closer is either needless or lost in rounding."""
        ar = self.transform.ar
        return np.maximum(abs(end) * self.transform.size * ar.eps * END_GAP + ar.tiny, self.target / 4)

    def run(self, start: Array, most_digits: float) -> None:
        transform = self.transform
        self.x = np.clip(start, self.inner_low, self.inner_high)
        typical_mills_ratio = (transform.high - transform.low) * transform.size.astype(float) ** -0.5
        digits = float(
            np.clip(_digits_needed(typical_mills_ratio, self.target, transform.ar).max(), ROUGH_DIGITS, most_digits)
        )
        rows = np.flatnonzero((self.error > self.target) & (self.inner_low < self.inner_high))
        for _ in range(MAX_STEPS):
            if not len(rows):
                break
            rows, digits = self._step(rows, digits)

    def _step(self, rows: Array, digits: float) -> tuple[Array, float]:
        """Evaluate P once on these rows. Return the unfinished rows, and the target digits for their next P."""
        ar, part, here = self.transform.ar, self.transform.take(rows), self.x[rows]
        tail = integrate(part, here, self.upper[rows], digits)
        log_ratio, mills_ratio = tail.log - self.log_alpha[rows], ar.exp(tail.log - tail.log_density)
        beyond = tail.negative & self.truncated  # past the point from which a smoothed tail counts as 0
        near_zero = _near_zero_crossing(part, here, mills_ratio) & self.truncated

        sure = beyond | sign_is_certain(log_ratio, tail.error)
        rightward = np.where(beyond, here < 0, (log_ratio > 0) == self.upper[rows])  # that distribution's centre is 0
        self.left[rows] = np.where(sure & rightward, here, self.left[rows])
        self.right[rows] = np.where(sure & ~rightward, here, self.right[rows])
        half = (self.right[rows] - self.left[rows]) * 0.5
        candidate = _newton_step(part, here, tail, log_ratio, mills_ratio, self.side[rows], near_zero)
        candidate = candidate.or_better(series_step(part, here, tail, log_ratio))
        self.value[rows], self.error[rows] = _Candidate(self.left[rows] + half, half).or_better(candidate)

        improving = ((abs(log_ratio) < self.last_log_ratio[rows] * PROGRESS) | near_zero) & ~beyond
        followed = self._advance(rows, part, candidate.x, sure, improving)
        self.last_log_ratio[rows] = np.where(followed & sure, abs(log_ratio), math.inf)

        needed = _digits_needed(mills_ratio, self.target, ar)
        # Only close to the quantile is the Mills ratio the right one.
        require_few_digits(needed[abs(log_ratio) < SMALL].max(initial=0))
        # Where the sign is uncertain only a more accurate P can help, if one can be computed.
        can_sharpen = ~((digits >= needed) | (tail.error > ar.number(10) ** -digits * ROUNDING_DOMINATES))
        can_gain = np.where(sure, self.x[rows] != here, can_sharpen)
        going = (self.error[rows] > self.target) & can_gain & finite(self.x[rows])
        wanted = np.where(sure, np.minimum(needed, _digits_worth_having(log_ratio, tail.error, ar)), needed)
        return rows[going], float(wanted[going].max(initial=ROUGH_DIGITS))

    def _advance(self, rows: Array, part: GeneratingFunction, proposal: Array, sure: Array, improving: Array) -> Array:
        """Move x to the proposal if it is in the bracket and the last step helped; otherwise bisect. Return which.

        Where the sign was uncertain, x is close already and the proposal is always followed.
        """
        left, right = self.left[rows], self.right[rows]
        inner_low, inner_high = self.inner_low[rows], self.inner_high[rows]
        proposal = np.clip(proposal, inner_low, inner_high)
        followed = ~sure | ((left < proposal) & (proposal < right) & improving)
        halfway = _halfway(part, self.x[rows], np.maximum(left, inner_low), np.minimum(right, inner_high))
        self.x[rows] = part.ar.array(np.where(followed, proposal, halfway))
        return followed


def solve(
    transform: GeneratingFunction,
    log_alpha: Array,
    upper: Array,
    target: Any,
    truncated: bool,
    start: Array | None = None,
) -> tuple[Array, Array]:
    """Return the x whose upper or lower tail probability is α ≤ ½, and its error. `target` is an absolute error.

    `truncated` marks Koopmans's smoothed distribution. `start` is an earlier answer, such as one in doubles.
    """
    search = _QuantileSearch(transform, log_alpha, upper, target, truncated)
    if start is None:
        guess = _move(transform, search.x, starting_log_odds(transform, log_alpha, search.side))
        search.run(guess, DIGITS_FROM_GUESS)
    else:
        search.run(start, DIGITS_FROM_DOUBLE)
    return search.value, rounded_error(search.value, search.error, transform.ar)
