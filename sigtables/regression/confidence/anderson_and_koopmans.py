"""The tail probabilities of Anderson's R and Koopmans's r as functions of ρ, at a cost of at most O(log N)."""

import math
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from sigtables.core.floating_point import EPS
from sigtables.ratio.adaptive_precision import CAREFUL_DIGITS, in_doubles, in_mpmath
from sigtables.ratio.arithmetic import Array
from sigtables.ratio.cgf_inversion import PIVOT_ERROR, CgfValues, LogMgf, negated
from sigtables.ratio.distribution import RatioDistribution
from sigtables.ratio.normal_scores import (
    NormalScore,
    ScoreAccuracy,
    decay_rate,
    distance_to_end,
    score_of_bound,
    score_of_tail,
)
from sigtables.ratio.queries import Tails
from sigtables.serial import anderson

LOG_HALF = math.log(0.5)


def _small_tail(query: Tails, accuracy: ScoreAccuracy) -> NormalScore:
    """Return the score of a tail probability below about ½, from doubles if accurate enough and else from mpmath."""
    digits = min(-math.log10(accuracy.tolerance), CAREFUL_DIGITS)
    (log,), (error,) = in_doubles(query, digits)
    if not (log + error < accuracy.log_remote or error < accuracy.tolerance):
        (log,), (error,) = in_mpmath(query, math.ceil(digits))
    log, error = float(log), float(error)
    if log + error < accuracy.log_remote:
        return score_of_bound(log + error, accuracy)
    return score_of_tail(log, math.expm1(min(error, 1)) + 4 * EPS)


def circular_score(R: float, fit: anderson.Fit, N: int, lag: int, x: float, accuracy: ScoreAccuracy) -> NormalScore:
    """Return the score of P(R ≥ the observed R) in Anderson's circular model, which the engine handles at any ρ."""
    magnitude = 1 - Fraction(distance_to_end(x))
    distribution = RatioDistribution(anderson.spectrum(fit, [N], lag, magnitude if x > 0 else -magnitude))
    (upper,), (lower,) = (
        Tails.crossing(distribution, [Fraction(R)], True),
        Tails.crossing(distribution, [Fraction(R)], False),
    )
    rough = in_doubles(upper, 1)
    if rough.error[0] == math.inf:
        rough = in_mpmath(upper, 1)
    if rough.value[0] < LOG_HALF:
        return _small_tail(upper, accuracy)
    return _small_tail(lower, accuracy).complement()


class _Segment(NamedTuple):
    """Consecutive equal links with the inner rows eliminated: edge·(a − b)² + mass·(a² + b²) in the ends a, b."""

    edge: Array
    mass: Array
    log: Array  # the sum of the logarithms of the eliminated pivots
    error: Array

    def joined(self, other: "_Segment") -> "_Segment":
        """Join two segments, eliminating the row where they meet. By symmetry, one end gives the mass."""
        middle = self.mass + other.mass
        pivot = middle + self.edge + other.edge
        log = np.log(pivot)
        cancellation = (abs(middle) + abs(self.edge) + abs(other.edge)) / abs(pivot)
        error = self.error + other.error + PIVOT_ERROR * (cancellation + abs(log))
        share = self.edge / pivot
        return _Segment(share * other.edge, self.mass + share * middle, self.log + other.log + log, error)


def _chain_values(r: float, N: int, rate: float, s: Array) -> CgfValues:
    """K(s) = −½log(det(T − 2sW)/det T) for the form W = rΣu² − Σuₜuₜ₊₁, at ρ = exp(−rate).

    As in `banded`, the matrix is held as edges and masses, and K is a sum of the principal logarithms of pivots:

        u′Tu = Σ[ρ(uₜ − uₜ₊₁)² + ½(1 − ρ)²(uₜ² + uₜ₊₁²)] + ½(1 − ρ²)(u₁² + uₙ²),    det T = 1 − ρ²,
        u′Wu = Σ[½(uₜ − uₜ₊₁)² − ½(1 − r)(uₜ² + uₜ₊₁²)] + ½r(u₁² + uₙ²).

    All N − 1 links are alike, so they are joined by doubling, as a power is taken by squaring.
    """
    rho, distance, det_precision = math.exp(-rate), -math.expm1(-rate), -math.expm1(-2 * rate)
    link = _Segment(rho - s, distance**2 / 2 + s * (1 - r), np.zeros_like(s), np.zeros(len(s)))
    chain = link
    for bit in f"{N - 1:b}"[1:]:
        chain = chain.joined(chain)
        if bit == "1":
            chain = chain.joined(link)
    # The two ends are left. Their sum and their difference are independent, and give the last two pivots.
    end_mass = det_precision / 2 - s * r
    of_sum = chain.mass + end_mass
    of_difference = of_sum + 2 * chain.edge
    log = chain.log + np.log(of_sum / det_precision) + np.log(of_difference)
    magnitudes = abs(chain.mass) + abs(end_mass)
    cancellation = magnitudes / abs(of_sum) + (magnitudes + 2 * abs(chain.edge)) / abs(of_difference)
    return CgfValues(-log / 2, chain.error + PIVOT_ERROR * (cancellation + abs(log)))


def koopmans_log_mgf(r: float, N: int, x: float) -> LogMgf:
    """Return K of a form that is negative when the coefficient exceeds r, for AR(1) errors about a known mean."""
    if x >= 0:
        return partial(_chain_values, r, N, decay_rate(x))
    # Changing the sign of every second error changes those of ρ and of the coefficient.
    return negated(partial(_chain_values, -r, N, decay_rate(x)))
