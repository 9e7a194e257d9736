"""The tails of Anderson's R and of Koopmans's r as functions of ρ. Their cost grows no faster than log N."""

import math
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from sigtables.ratio.adaptive_precision import CAREFUL_DIGITS, in_doubles, in_mpmath
from sigtables.ratio.arithmetic import Array
from sigtables.ratio.cgf_inversion import EPS, PIVOT_ERROR, LogMgf, Values, negated
from sigtables.ratio.distribution import RatioDistribution
from sigtables.ratio.normal_scores import Request, Score, decay_rate, distance_to_end, score_of_bound, score_of_tail
from sigtables.ratio.queries import Tails
from sigtables.serial import anderson

LOG_HALF = math.log(0.5)


def _small_tail(cell: Tails, request: Request) -> Score:
    """From doubles if they are good enough, and otherwise from mpmath."""
    digits = min(-math.log10(request.tolerance), CAREFUL_DIGITS)
    (log,), (error,) = in_doubles(cell, digits)
    if not (log + error < request.log_remote or error < request.tolerance):
        (log,), (error,) = in_mpmath(cell, math.ceil(digits))
    log, error = float(log), float(error)
    if log + error < request.log_remote:
        return score_of_bound(log + error, request)
    return score_of_tail(log, math.expm1(min(error, 1)) + 4 * EPS)


def circular_score(R: float, fit: anderson.Fit, N: int, lag: int, x: float, request: Request) -> Score:
    """Of P(R ≥ the observed R) in Anderson's circular model, whose distribution the engine has at any ρ."""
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
        return _small_tail(upper, request)
    return _small_tail(lower, request).complement()


class _Stretch(NamedTuple):
    """Some equal links in a row, with the rows between them eliminated: edge·(a − b)² + mass·(a² + b²) in its ends."""

    edge: Array
    mass: Array
    log: Array  # of the pivots that have gone
    error: Array

    def joined(self, other: "_Stretch") -> "_Stretch":
        """The two end to end, without the row where they meet. The whole is symmetric, so one end gives the mass."""
        middle = self.mass + other.mass
        pivot = middle + self.edge + other.edge
        log = np.log(pivot)
        cancellation = (abs(middle) + abs(self.edge) + abs(other.edge)) / abs(pivot)
        error = self.error + other.error + PIVOT_ERROR * (cancellation + abs(log))
        share = self.edge / pivot
        return _Stretch(share * other.edge, self.mass + share * middle, self.log + other.log + log, error)


def _chain_values(r: float, N: int, rate: float, s: Array) -> Values:
    """K(s) = −½log(det(T − 2sW)/det T) for the form W = rΣu² − Σuₜuₜ₊₁, at ρ = exp(−rate).

    As in `banded`, the matrix is held as edges and masses, and K is a sum of the principal logarithms of pivots:

        u′Tu = Σ[ρ(uₜ − uₜ₊₁)² + ½(1 − ρ)²(uₜ² + uₜ₊₁²)] + ½(1 − ρ²)(u₁² + uₙ²),    det T = 1 − ρ²,
        u′Wu = Σ[½(uₜ − uₜ₊₁)² − ½(1 − r)(uₜ² + uₜ₊₁²)] + ½r(u₁² + uₙ²).

    All N − 1 links are alike, so they are joined by doubling, as a power is taken by squaring.
    """
    rho, distance, det_precision = math.exp(-rate), -math.expm1(-rate), -math.expm1(-2 * rate)
    link = _Stretch(rho - s, distance**2 / 2 + s * (1 - r), np.zeros_like(s), np.zeros(len(s)))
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
    sizes = abs(chain.mass) + abs(end_mass)
    cancellation = sizes / abs(of_sum) + (sizes + 2 * abs(chain.edge)) / abs(of_difference)
    return Values(-log / 2, chain.error + PIVOT_ERROR * (cancellation + abs(log)))


def koopmans_log_mgf(r: float, N: int, x: float) -> LogMgf:
    """Of a form that is negative when the coefficient exceeds r, for stationary Markov errors about a known mean."""
    if x >= 0:
        return partial(_chain_values, r, N, decay_rate(x))
    # Changing the sign of every second error changes those of ρ and of the coefficient.
    return negated(partial(_chain_values, -r, N, decay_rate(x)))
