"""Quantities that the papers define by closed formulas. Balls have the current precision."""

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from sigtables.proof import rational_values
from sigtables.proof.ball_conversion import Enclosure, ball, plus_or_minus
from sigtables.proof.claims import Duration, MomentBound

CHANGEOVER = Fraction(63, 10)  # where the Wallis–Moore approximation changes from one χ² distribution to the other
LONG_PHASE = 200  # phases this long or longer are bounded, not summed: together they add under 1e-360 to a moment


def chi_square_tail(x: Fraction) -> Enclosure:
    """P(χ² ≥ x) on 2½ degrees of freedom."""
    return Fraction(1) if x <= 0 else ball(x / 2).gamma_upper(arb(5) / 4, regularized=1)


def rule_tail(x: Fraction) -> Enclosure:
    """Wallis and Moore's approximation (1941, section VI). Below 6.3, it takes 6x/7 as χ² on 2 degrees of freedom."""
    return ball(-3 * x / 7).exp() if 0 < x < CHANGEOVER else chi_square_tail(x)


def normal_turning(N: int, t: int) -> Enclosure:
    """Return the normal probability of a count at least as far from the mean as t.

    Each count stands for the interval ±½ about it, and the normal distribution is truncated to −½…N − 3/2.
    """
    mean = Fraction(2 * (N - 2), 3)
    variance = Fraction(2, 9) if N == 3 else Fraction(16 * N - 29, 90)
    last_below, first_above = math.floor(mean - abs(t - mean)), math.ceil(mean + abs(t - mean))
    if first_above - last_below <= 1:
        return Fraction(1)

    def mass(first: int, last: int) -> arb:
        if first > last:
            return arb(0)
        start, stop = (ball(edge - Fraction(1, 2) - mean) / ball(2 * variance).sqrt() for edge in (first, last + 1))
        return (stop.erf() - start.erf()) / 2

    return (mass(0, last_below) + mass(first_above, N - 2)) / mass(0, N - 2)


def _expected_phases(duration: Duration, d: int) -> Fraction:
    """Return the expected number of phases of d steps, per step if N is infinite (Wallis and Moore 1941, (2))."""
    N, inner = duration.N, Fraction(2 * (d * d + 3 * d + 1), math.factorial(d + 3))
    if math.isinf(N):
        return inner
    if d >= N - 1:  # only a series that never turns has a phase of N − 1 steps
        return Fraction(2, math.factorial(d + 1)) if duration.incomplete and d == N - 1 else Fraction(0)
    at_the_ends = Fraction(4 * (d + 1), math.factorial(d + 2)) if duration.incomplete else 0
    return inner * (int(N) - d - 2) + at_the_ends


def _all_phases(duration: Duration) -> Fraction:
    """Return the expected number of phases, omitting the term 2/N! that arises if incomplete phases are excluded."""
    if math.isinf(duration.N):
        return Fraction(2, 3)
    return Fraction(2 * int(duration.N) - (1 if duration.incomplete else 7), 3)


def strict_upper_bound(duration: Duration) -> Fraction | None:
    """Return a proportion computed without the term 2/N!, or None where that is not needed.

    The true proportion is strictly smaller, but at a large N by too little for any ball to show.
    """
    if duration.name.startswith("p") and not duration.incomplete and LONG_PHASE < duration.N < math.inf:
        return _expected_phases(duration, int(duration.name[1:])) / _all_phases(duration)
    return None


def duration_value(duration: Duration) -> Enclosure:
    """Return a proportion, the mean or the variance: exactly up to N = LONG_PHASE, and then by lemma "Long phases"."""
    N, total = duration.N, _all_phases(duration)
    has_factorial = math.isfinite(N) and not duration.incomplete
    if has_factorial and N <= LONG_PHASE:
        total += Fraction(2, math.factorial(int(N)))

    def per_phase(amount: Fraction) -> Enclosure:
        if has_factorial and N > LONG_PHASE:
            return ball(amount) / (ball(total) + plus_or_minus(2 / arb.fac_ui(LONG_PHASE)))
        return amount / total

    if duration.name.startswith("p"):
        return per_phase(_expected_phases(duration, int(duration.name[1:])))
    if duration.name == "mean" and math.isinf(N):
        return 1 / total  # each step lies in one phase
    durations = range(1, int(min(N, LONG_PHASE)))
    first, second = (
        per_phase(sum((d**h * _expected_phases(duration, d) for d in durations), Fraction(0))) for h in (1, 2)
    )
    if isinstance(first, Fraction) and isinstance(second, Fraction) and N <= LONG_PHASE:
        return first if duration.name == "mean" else second - first * first
    mean, square = (ball(moment) + plus_or_minus(long_phases_error()) for moment in (first, second))
    return mean if duration.name == "mean" else square - mean * mean


def long_phases_error() -> arb:
    """Bound what the omitted phases add to the mean duration or to its mean square (lemma "Long phases")."""
    return 7 / arb.fac_ui(LONG_PHASE - 1)


class _CosineSum(NamedTuple):
    """weight · Σ cos(π·angle·j) over a range of j."""

    weight: Fraction
    angle: Fraction
    indices: range


def _cosine_sums(limit: MomentBound) -> tuple[Fraction, list[_CosineSum]]:
    """Write a bound on a moment (Durbin and Watson 1950, section 5) as a constant plus sums of cosines."""
    N, k = limit.N, limit.k
    df = N - k - 1
    if limit.name.startswith("mean"):
        indices = {"mean_min": range(1, N - k), "mean_max": range(k + 1, N)}[limit.name]
        return Fraction(2), [_CosineSum(Fraction(-2, df), Fraction(1, N), indices)]
    factor = Fraction(16, df * (df + 2))
    indices = {"variance_min": range(k + 1, (N + 1) // 2), "variance_max": range(1, df // 2 + 1)}[limit.name]
    squares = [_CosineSum(factor, Fraction(1, N), indices)]
    if limit.name == "variance_max" and df % 2:
        squares.append(_CosineSum(factor * (df - 1) / (2 * df), Fraction(N - k, 2 * N), range(1, 2)))
    # cos²θ = ½ + ½cos 2θ
    constant = sum((term.weight / 2 * len(term.indices) for term in squares), Fraction(0))
    return constant, [_CosineSum(term.weight / 2, 2 * term.angle, term.indices) for term in squares if term.indices]


def moment_limit(limit: MomentBound) -> arb:
    """Return a bound on the mean or variance of d.

    Each sum telescopes, because 2 sin(θ/2)·cos jθ = sin (j + ½)θ − sin (j − ½)θ.
    """
    constant, sums = _cosine_sums(limit)
    total = ball(constant)
    for weight, angle, indices in sums:
        first, last = (ball(angle * (j - Fraction(1, 2))).sin_pi() for j in (indices.start, indices.stop))
        total += ball(weight) * (last - first) / (2 * ball(angle / 2).sin_pi())
    return total


def rational_moment_limit(limit: MomentBound) -> Fraction | None:
    """Return the exact value of `moment_limit`, or None if no rational value is found."""
    if limit.N > rational_values.MAX_DENOMINATOR:
        return None
    constant, sums = _cosine_sums(limit)
    total = rational_values.cosine_sum((term.weight, term.angle * j) for term in sums for j in term.indices)
    return None if total is None else constant + total
