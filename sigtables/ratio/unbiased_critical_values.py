"""The two critical values of the unbiased two-sided test, Durbin and Watson's type B₁, for a ratio at ρ = 0.

With μ the mean of r, the critical values L < μ < U satisfy

    P(L < r < U) = 1 − α,        E[r − μ; L < r < U] = 0.

Let the lower tail have the probability (mass) t and the upper α − t, so that L and U are quantiles and the first
equation holds. Each tail has a lever arm, E(|r − μ|) within it. The second equation says that they balance about μ:

    t · (lower arm) = (α − t) · (upper arm).

The left side minus the right has the derivative U − L > 0 in t, so there is one solution. The unknown is taken as the
logit θ = log[t/(α − t)], and the equation as imbalance = log(left side/right side) = 0. The imbalance is nearly θ plus
a constant, however small α is. Newton's method finds its zero, which is then enclosed by two values of θ at which the
sign of the imbalance is certain. L and U both rise with θ, so their values there enclose the critical values.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np

from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import Real, compare, from_mpmath
from sigtables.ratio.arithmetic import Arithmetic, Array, finite
from sigtables.ratio.distribution import DistributionBatch, Estimate, RatioDistribution, error_of_log
from sigtables.ratio.generating_function import Factors
from sigtables.ratio.quantile import require_few_digits, solve
from sigtables.ratio.queries import CriticalValues, Queries, Tails, log_of
from sigtables.ratio.spectrum import CosineSpectrum
from sigtables.ratio.tail_integrals import integrate, integrate_excess

LEAST_DIGITS = 5  # the least target for the logit: with fewer, the neglected second-order terms may not be small
MAX_STEPS = 30  # Newton's method doubles the digits, so this leaves about twenty steps for getting near
LONGEST_STEP = 4  # in the logit; a poor slope then cannot throw it far
NOISE_MARGIN = 4  # the enclosure is this many times as wide as the error of the imbalance requires
WIDENINGS = (1, 30, 1000)  # factors on the enclosure, tried in turn until the signs at its ends are certain


def mean_of(factors: Factors) -> Estimate:
    """μ = Σν/n. A circle of two or more eigenvalues sums to 0, which leaves the listed ones.

    Each eigenvalue and each level of the pairwise sum is rounded once: 32 covers the most eigenvalues that a
    distribution may have.
    """
    terms = factors.eigenvalues * factors.counts_in_use()
    zeros = factors.size * 0  # for one row of eigenvalues that serves all, or none
    total, magnitude = zeros + terms.sum(axis=1), zeros + abs(terms).sum(axis=1)
    return Estimate(total / factors.size, magnitude / factors.size * factors.ar.eps * 32)


def _log_one_plus_exp(power: Array, ar: Arithmetic) -> Array:
    """log(1 + e^power), to an absolute accuracy."""
    return ar.log(ar.exp(power) + 1)


def _quantile(factors: Factors, log_mass: Array, side: int, target: Any, start: Array | None) -> Estimate:
    """Return the quantile whose tail on this side has the probability exp(log_mass), which may be over ½."""
    ar = factors.ar
    is_small = log_mass < -math.log(2)
    log_small = np.where(is_small, log_mass, ar.log(-ar.expm1(log_mass)))
    return Estimate(*solve(factors, log_small, is_small == (side > 0), target, False, start))


def tail_mean_from_end(point: Estimate, end: Array, side: int) -> Estimate:
    """The mean of r in a tail lies between the quantile and the end of the support. That serves in a very far tail."""
    inner = point.value - point.error * side
    return Estimate((inner + end) * 0.5, abs(end - inner) * 0.5)


def tail_mean_from_excess(factors: Factors, point: Estimate, log_mass: Array, side: int, digits: float) -> Estimate:
    """The mean of r in a tail of mass t. For the upper tail it is the least value of g(x) = x + E(r − x)₊/t.

    g is convex with the slope 1 − P(r > x)/t, which is 0 at the true quantile. So the error of the quantile counts only
    in second order: g(x) is too large by at most that error times the slope at x.
    """
    ar, x = factors.ar, point.value
    excess = integrate_excess(factors, x, digits)
    beyond = ar.exp(excess.log - log_mass)
    error = beyond * (error_of_log(excess.error) + abs(log_mass) * ar.eps)
    # On the wrong side of the mean the other excess was found, and E(r − x)₊ = E(x − r)₊ + μ − x.
    mean, wrong_side = mean_of(factors), excess.side != side
    per_mass = ar.exp(np.where(wrong_side, -log_mass, 0))
    beyond = beyond + np.where(wrong_side, (mean.value - x) * side * per_mass, 0)
    error = error + np.where(wrong_side, (mean.error + abs(x) * ar.eps) * per_mass, 0)

    tail = integrate(factors, x, side > 0, digits / 2)  # second order needs half the digits
    slope = ar.expm1(abs(tail.log - log_mass) + error_of_log(tail.error))
    return Estimate(x + beyond * side, error + slope * point.error + abs(x) * ar.eps)


class _OneTail(NamedTuple):
    """One tail at one logit."""

    log_mass: Array
    point: Estimate
    arm: Estimate


class _Balance(NamedTuple):
    """Both tails at one logit."""

    lower: _OneTail
    upper: _OneTail
    imbalance: Estimate
    slope: Array  # of the imbalance in the logit, roughly


def imbalance_error(lower_arm: Estimate, upper_arm: Estimate, log_alpha: Array, ar: Arithmetic) -> Array:
    """The arms' relative errors, and the rounding of the two masses, whose logarithms are about log α."""
    of_arms = lower_arm.error / abs(lower_arm.value) + upper_arm.error / abs(upper_arm.value)
    return error_of_log(of_arms) + (abs(log_alpha) + 1) * ar.eps * 4


@dataclass(frozen=True)
class _Problem:
    """A batch of distributions, each with its α, to be solved to about 10^−digits in the logit."""

    factors: Factors
    log_alpha: Array
    digits: float

    def take(self, rows: Array) -> "_Problem":
        return _Problem(self.factors.take(rows), self.log_alpha[rows], self.digits)

    def log_mass(self, logit: Array, side: int) -> Array:
        """t = α/(1 + e^−θ) for the lower tail, and α/(1 + e^θ) for the upper."""
        return self.log_alpha - _log_one_plus_exp(logit * side, self.factors.ar)

    def _one_tail(self, logit: Array, side: int, start: Array | None) -> _OneTail:
        factors, ar, log_mass = self.factors, self.factors.ar, self.log_mass(logit, side)
        end = factors.high if side > 0 else factors.low
        # The mean is at least 1/n of the support from either end, so an arm is seldom shorter than that.
        target = ((factors.high - factors.low) / factors.size).min() * ar.number(10) ** -self.digits
        point = _quantile(factors, log_mass, side, target, start)
        value, error = tail_mean_from_end(point, end, side)
        error = error + abs(end) * ar.eps
        rows = np.flatnonzero((error > target * 4) & (abs(end - point.value) > point.error * 2))
        if len(rows):
            inside = Estimate(point.value[rows], point.error[rows])
            found = tail_mean_from_excess(factors.take(rows), inside, log_mass[rows], side, self.digits + 1)
            better = found.error < error[rows]
            value[rows[better]], error[rows[better]] = found.value[better], found.error[better]
        mean = mean_of(factors)
        return _OneTail(log_mass, point, Estimate((value - mean.value) * side, error + mean.error))

    def balance(self, logit: Array, starts: Array | None) -> _Balance:
        """Evaluate both tails. `starts` has the lower and upper quantiles at a nearby logit, in two columns."""
        ar, mean = self.factors.ar, mean_of(self.factors).value
        lower = self._one_tail(logit, -1, None if starts is None else starts[:, 0])
        upper = self._one_tail(logit, 1, None if starts is None else starts[:, 1])
        value = logit + ar.log(abs(lower.arm.value / upper.arm.value))
        error = imbalance_error(lower.arm, upper.arm, self.log_alpha, ar)
        # Mass times arm grows with the mass at the rate |point − μ|.
        of_lower = (mean - lower.point.value) / lower.arm.value * ar.exp(upper.log_mass - self.log_alpha)
        of_upper = (upper.point.value - mean) / upper.arm.value * ar.exp(lower.log_mass - self.log_alpha)
        return _Balance(lower, upper, Estimate(value, error), abs(of_lower + of_upper) + ar.eps)

    def logit_bounds(self) -> tuple[Array, Array]:
        """Return logits between which the solution must lie, since L < μ < U: t < P(r < μ), and α − t < P(r > μ).

        As α nears 1 they close in on the solution. Up to α = ½ they are not worth their cost, and are left infinite.
        """
        factors, ar = self.factors, self.factors.ar
        floor, ceiling = ar.full(len(self.log_alpha), -math.inf), ar.full(len(self.log_alpha), math.inf)
        rows = np.flatnonzero(self.log_alpha > -math.log(2))
        if not len(rows):
            return floor, ceiling
        part, mean = factors.take(rows), mean_of(factors.take(rows))
        for side, limit in ((-1, ceiling), (1, floor)):
            tail = integrate(part, mean.value - mean.error * side, side > 0, self.digits + 1)
            log_share = tail.log + error_of_log(tail.error) + ar.eps * 4 - self.log_alpha[rows]  # at most
            binds = log_share < 0
            log_odds = log_share[binds] - ar.log(-ar.expm1(log_share[binds]))
            limit[rows[binds]] = log_odds * -side
        return floor, ceiling


def _points_of(balance: _Balance) -> Array:
    return np.column_stack([balance.lower.point.value, balance.upper.point.value])


class _Guess(NamedTuple):
    logit: Array
    radius: Array  # within which the solution is likely to lie
    points: Array  # at a logit nearby


def _newton(problem: _Problem, floor: Array, ceiling: Array) -> _Guess:
    """Apply Newton's method from equal tails. The target starts low, and doubles its digits as the steps shrink."""
    ar, count = problem.factors.ar, len(floor)
    logit = np.clip(ar.full(count, 0), floor, ceiling)
    radius, points = ar.full(count, math.inf), np.tile(ar.full(count, 0)[:, None], (1, 2))
    wanted = ar.number(10) ** -problem.digits
    rows, digits = np.arange(count), min(problem.digits, 2 * LEAST_DIGITS)
    for steps_taken in range(MAX_STEPS):
        part = _Problem(problem.factors.take(rows), problem.log_alpha[rows], digits)
        balance = part.balance(logit[rows], points[rows] if steps_taken else None)
        points[rows] = _points_of(balance)
        noise = balance.imbalance.error / balance.slope
        step = np.where(finite(noise), np.clip(balance.imbalance.value / balance.slope, -LONGEST_STEP, LONGEST_STEP), 0)
        logit[rows] = ar.array(np.clip(logit[rows] - step, floor[rows], ceiling[rows]))
        left = step * step  # about the error that Newton's step leaves
        radius[rows] = np.where(finite(noise), np.maximum(noise, wanted) * NOISE_MARGIN, math.inf)
        at_full_target = digits == problem.digits
        cornered = floor[rows] + wanted > ceiling[rows]
        going = ((left > np.maximum(noise, wanted)) | (not at_full_target)) & ~cornered
        if not going.any():
            break
        # The next step is about `left` or the noise, and leaves its square.
        next_step = np.where(finite(noise), np.maximum(left, noise), 0)[going].max() + wanted
        digits = min(max(-2 * float(ar.log(next_step)) / math.log(10) + 2, digits + 2), problem.digits)
        rows = rows[going]
    return _Guess(logit, radius, points)


class _Bound(NamedTuple):
    """Lower bounds, or upper bounds, on the solution's logit and on its two critical values (one in each column)."""

    logit: Array
    points: Array


def _bound(problem: _Problem, guess: _Guess, limit: Array, direction: int) -> _Bound:
    """Find a logit certainly below (direction −1) or above (+1) the solution; failing that, the support's ends."""
    factors = problem.factors
    end = factors.high if direction > 0 else factors.low
    bound = _Bound(factors.ar.full(len(end), math.inf * direction), np.column_stack([end, end]))
    rows = np.arange(len(end))
    for widening in WIDENINGS:
        reach = np.minimum(guess.radius[rows] * widening, LONGEST_STEP)
        logit = guess.logit[rows] + np.where(finite(reach), reach, LONGEST_STEP) * direction
        at_limit = logit >= limit[rows] if direction > 0 else logit <= limit[rows]
        logit = np.where(at_limit, limit[rows], logit)
        lower, upper, imbalance, _ = problem.take(rows).balance(logit, guess.points[rows])
        sure = at_limit | (imbalance.value * direction > imbalance.error)
        points = np.column_stack([side.point.value + side.point.error * direction for side in (lower, upper)])
        bound.logit[rows[sure]], bound.points[rows[sure]] = logit[sure], points[sure]
        rows = rows[~sure]
        if not len(rows):
            break
    return bound


def _enclose(problem: _Problem) -> tuple[_Bound, _Bound]:
    floor, ceiling = problem.logit_bounds()
    guess = _newton(problem, floor, ceiling)
    return _bound(problem, guess, floor, -1), _bound(problem, guess, ceiling, 1)


def _between(low: Array, high: Array, ar: Arithmetic) -> Estimate:
    return Estimate((low + high) * 0.5, abs(high - low) * 0.5 + (abs(low) + abs(high)) * ar.eps)


def _exact_ratio(distribution: DistributionBatch) -> RatioDistribution:
    if isinstance(distribution, RatioDistribution) and not distribution.truncated:
        correlated = isinstance(distribution.spectrum, CosineSpectrum) and distribution.spectrum.rho != 0
        if not correlated:
            return distribution
    raise SigtablesError("type B₁ critical values need the exact distribution at ρ = 0")


def _problem(queries: Queries, ar: Arithmetic, digits: float) -> _Problem:
    log_alpha = np.concatenate([log_of(alpha, ar) for alpha in queries.arguments])
    factors = _exact_ratio(queries.distribution).spectrum.factors(ar)
    digits = min(max(digits, LEAST_DIGITS), ar.digits)
    require_few_digits(digits)
    return _Problem(factors, log_alpha[queries.which], digits)


@dataclass(frozen=True)
class _TailOverMass(Queries):
    """For a single row, the tail probability at `point` divided by that which the type B₁ test gives to that tail."""

    point: Fraction
    logarithmic = True

    @classmethod
    def at(cls, point: Fraction, query: "UnbiasedCriticalValues") -> Self:
        return cls(query.distribution, query.arguments, query.which, query.upper, point)

    @property
    def _tail(self) -> Tails:
        return Tails(self.distribution, [self.point], self.which, self.upper)

    @property
    def digits_lost(self) -> int:
        return (
            self._tail.digits_lost
            + UnbiasedCriticalValues(self.distribution, self.arguments, self.which, self.upper).digits_lost
        )

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        tail = self._tail.estimate(ar, digits)
        if not finite(tail.value)[0]:  # the quantile is outside the support
            return tail
        problem, side = _problem(self, ar, digits + 1), 1 if self.upper else -1
        below, above = _enclose(problem)
        if not (finite(below.logit) & finite(above.logit))[0]:
            return Estimate(tail.value, ar.full(1, math.inf))
        mass = _between(problem.log_mass(below.logit, side), problem.log_mass(above.logit, side), ar)
        return Estimate(tail.value - mass.value, tail.error + mass.error + ar.eps * 4)


class UnbiasedCriticalValues(CriticalValues):
    """The upper or lower critical value of the type B₁ test. The argument is the total significance level."""

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        distribution = _exact_ratio(self.distribution)
        # A quantile moves by less than the width of the support for a unit of logit, and the enclosure has its margin.
        scale = distribution.affine(ar)[1].max()
        below, above = _enclose(_problem(self, ar, digits + float(ar.log(scale * NOISE_MARGIN)) / math.log(10)))
        column = 1 if self.upper else 0
        return distribution.on_own_scale(_between(below.points[:, column], above.points[:, column], ar), ar)

    def compare_with(self, boundary: Fraction, as_real: Callable[[Queries], Real]) -> int:
        outward = 1 if self.upper else -1
        # As α nears 1 the quantile nears the mean, but always stays on its own side of it.
        mean = from_mpmath(lambda mp: self.distribution.moments(mp.dps)[0])
        if compare(mean, boundary, self.distribution.digits_lost) != -outward:
            return outward
        return compare(as_real(_TailOverMass.at(boundary, self)), Fraction(1), self.digits_lost) * outward
