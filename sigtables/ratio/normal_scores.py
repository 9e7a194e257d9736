"""The two scales on which the limits are sought: ρ as Fisher's x = atanh ρ, and the tail F as its normal score Φ⁻¹(F).

On these scales the tail is close to a straight line, and both keep their digits where ρ or F is within 1e-16 of an end.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

_LEAST_LOG = -700.0  # below this a tail is no longer a double


class Score(NamedTuple):
    """Φ⁻¹(F), and its absolute error.

    A remote tail has only a bound: its true score is further from 0. That puts it on a sure side of every target, which
    is all that an error is used for, so its error counts as 0 and no computed score is preferred to it.
    """

    value: float
    error: float

    def complement(self) -> "Score":
        """The score of 1 − F."""
        return self._replace(value=-self.value)


class Request(NamedTuple):
    """How well a score is wanted."""

    tolerance: float  # relative, in the smaller tail
    log_remote: float  # for a smaller tail whose logarithm is below this, a bound will do
    log_negligible: float  # and below this the bound need not be close


def score_of_log(log_tail: float) -> float:
    """Φ⁻¹ of a tail given by its logarithm."""
    if log_tail >= _LEAST_LOG:
        return NormalDist().inv_cdf(math.exp(log_tail))
    # Mills's ratio: log Φ(−z) = −z²/2 − log z√2π, to within 1/z².
    return -math.sqrt(-2 * log_tail - math.log(-4 * math.pi * log_tail))


def score_of_tail(log_tail: float, relative_error: float) -> Score:
    """The score of a tail, with the most that its error can move it."""
    if not (relative_error < 1 and log_tail + relative_error < 0):
        return Score(0.0, math.inf)
    value = score_of_log(log_tail)
    above = score_of_log(log_tail + math.log1p(relative_error)) - value
    below = value - score_of_log(log_tail + math.log1p(-relative_error))
    return Score(value, max(above, below))


def score_of_bound(log_bound: float, request: Request) -> Score:
    """The score of a remote tail. All that are negligible get the same, so that their scatter is not seen as a turn."""
    return Score(score_of_log(max(log_bound, request.log_negligible)), 0.0)


def x_at_distance(distance: float) -> float:
    """The x at which ρ = 1 − distance."""
    return math.log(2 / distance - 1) / 2


def distance_to_end(x: float) -> float:
    """1 − |ρ|."""
    return 2 / (math.exp(2 * abs(x)) + 1)


def decay_rate(x: float) -> float:
    """−log |ρ|, so that errors g steps apart have the correlation ±exp(−g·rate). It is kept finite at ρ = 0."""
    return math.log1p(2 / math.expm1(2 * max(abs(x), 1e-100)))
