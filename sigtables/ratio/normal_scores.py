"""The scales of the search for a confidence interval: x = atanh ρ, and the normal score Φ⁻¹(F) of a probability F.

On these scales F is nearly linear, and both stay accurate where ρ or F is within 1e-16 of an end of its range.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

_LOG_SMALLEST_TAIL = -700.0  # below this logarithm a probability is about to underflow


class NormalScore(NamedTuple):
    """Φ⁻¹(F), and its absolute error.

    A very small (remote) tail probability has only a bound, so its true score is further from 0. The error serves only
    to decide on which side of a target the score lies, and the bound decides that. So its error is recorded as 0.
    """

    value: float
    error: float

    def complement(self) -> "NormalScore":
        """The score of 1 − F."""
        return self._replace(value=-self.value)


class ScoreAccuracy(NamedTuple):
    """The accuracy that is required of a normal score."""

    tolerance: float  # the relative error of the smaller tail probability
    log_remote: float  # if the logarithm of that probability is below this, an upper bound is enough
    log_negligible: float  # below this, the bound need not be tight


def score_of_log(log_tail: float) -> float:
    """Φ⁻¹ of a tail given by its logarithm."""
    if log_tail >= _LOG_SMALLEST_TAIL:
        return NormalDist().inv_cdf(math.exp(log_tail))
    # Mills's ratio: log Φ(−z) = −z²/2 − log z√2π, to within 1/z².
    return -math.sqrt(-2 * log_tail - math.log(-4 * math.pi * log_tail))


def score_of_tail(log_tail: float, relative_error: float) -> NormalScore:
    """The score of a tail, with the most that its error can move it."""
    if not (relative_error < 1 and log_tail + relative_error < 0):
        return NormalScore(0.0, math.inf)
    value = score_of_log(log_tail)
    above = score_of_log(log_tail + math.log1p(relative_error)) - value
    below = value - score_of_log(log_tail + math.log1p(-relative_error))
    return NormalScore(value, max(above, below))


def score_of_bound(log_bound: float, accuracy: ScoreAccuracy) -> NormalScore:
    """Return the score of a bound. All negligible bounds get one score, so that their scatter is no turning point."""
    return NormalScore(score_of_log(max(log_bound, accuracy.log_negligible)), 0.0)


def x_at_distance(distance: float) -> float:
    """The x at which ρ = 1 − distance."""
    return math.log(2 / distance - 1) / 2


def distance_to_end(x: float) -> float:
    """1 − |ρ|."""
    return 2 / (math.exp(2 * abs(x)) + 1)


def decay_rate(x: float) -> float:
    """−log |ρ|, so that errors g steps apart have the correlation ±exp(−g·rate). It is kept finite at ρ = 0."""
    return math.log1p(2 / math.expm1(2 * max(abs(x), 1e-100)))
