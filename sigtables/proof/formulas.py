"""Numbers that a paper defines by a closed formula. Balls have the precision in force."""

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from sigtables.proof import rational_values
from sigtables.proof.ball_conversion import Enclosure, ball, within
from sigtables.proof.claims import Duration, MomentLimit

JOIN = Fraction(63, 10)  # where the 1941 rule passes from one curve to the other
LONG_PHASE = 200  # phases so long are bounded, not summed: together they add under 1e-360 to a moment


def chi_square_tail(x: Fraction) -> Enclosure:
    """P(χ² ≥ x) on 2½ degrees of freedom."""
    return Fraction(1) if x <= 0 else ball(x / 2).gamma_upper(arb(5) / 4, regularized=1)


def rule_tail(x: Fraction) -> Enclosure:
    """Wallis and Moore (1941), section VI. Below the join, 6x/7 is referred to χ² on 2 degrees of freedom."""
    return ball(-3 * x / 7).exp() if 0 < x < JOIN else chi_square_tail(x)


def normal_turning(N: int, t: int) -> Enclosure:
    """The normal mass, within −½…N − 3/2, of the counts as far from the mean as t. Each count has its ±½."""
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
    """Wallis and Moore (1941), (2): how many phases of d steps to expect. At infinite N, how many for each step."""
    N, inner = duration.N, Fraction(2 * (d * d + 3 * d + 1), math.factorial(d + 3))
    if math.isinf(N):
        return inner
    if d >= N - 1:  # only a series that never turns has a phase of N − 1 steps
        return Fraction(2, math.factorial(d + 1)) if duration.incomplete and d == N - 1 else Fraction(0)
    at_the_ends = Fraction(4 * (d + 1), math.factorial(d + 2)) if duration.incomplete else 0
    return inner * (int(N) - d - 2) + at_the_ends


def _all_phases(duration: Duration) -> Fraction:
    """How many phases to expect, but for the 2/N! that is added when the two incomplete ones are left out."""
    if math.isinf(duration.N):
        return Fraction(2, 3)
    return Fraction(2 * int(duration.N) - (1 if duration.incomplete else 7), 3)


def strict_ceiling(duration: Duration) -> Fraction | None:
    """What a share would be without the 2/N!. It is below this, by less than any ball can show at a large N."""
    if duration.name.startswith("p") and not duration.incomplete and LONG_PHASE < duration.N < math.inf:
        return _expected_phases(duration, int(duration.name[1:])) / _all_phases(duration)
    return None


def duration_value(duration: Duration) -> Enclosure:
    """A share, the mean or the variance: exactly up to N = LONG_PHASE, and then by lemma "Long phases"."""
    N, total = duration.N, _all_phases(duration)
    has_factorial = math.isfinite(N) and not duration.incomplete
    if has_factorial and N <= LONG_PHASE:
        total += Fraction(2, math.factorial(int(N)))

    def per_phase(amount: Fraction) -> Enclosure:
        if has_factorial and N > LONG_PHASE:
            return ball(amount) / (ball(total) + within(2 / arb.fac_ui(LONG_PHASE)))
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
    mean, square = (ball(moment) + within(long_phases_error()) for moment in (first, second))
    return mean if duration.name == "mean" else square - mean * mean


def long_phases_error() -> arb:
    """Lemma "Long phases": the most that the phases not summed add to the mean duration, or to its mean square."""
    return 7 / arb.fac_ui(LONG_PHASE - 1)


class _Run(NamedTuple):
    """weight · Σ cos(π·angle·j) over a range of j."""

    weight: Fraction
    angle: Fraction
    js: range


def _limit_runs(limit: MomentLimit) -> tuple[Fraction, list[_Run]]:
    """Durbin and Watson (1950), section 5, as a constant and some runs of cosines."""
    N, k = limit.N, limit.k
    freedom = N - k - 1
    if limit.name.startswith("mean"):
        js = {"mean_min": range(1, N - k), "mean_max": range(k + 1, N)}[limit.name]
        return Fraction(2), [_Run(Fraction(-2, freedom), Fraction(1, N), js)]
    factor = Fraction(16, freedom * (freedom + 2))
    js = {"variance_min": range(k + 1, (N + 1) // 2), "variance_max": range(1, freedom // 2 + 1)}[limit.name]
    squares = [_Run(factor, Fraction(1, N), js)]
    if limit.name == "variance_max" and freedom % 2:
        squares.append(_Run(factor * (freedom - 1) / (2 * freedom), Fraction(N - k, 2 * N), range(1, 2)))
    # cos²θ = ½ + ½cos 2θ
    constant = sum((run.weight / 2 * len(run.js) for run in squares), Fraction(0))
    return constant, [_Run(run.weight / 2, 2 * run.angle, run.js) for run in squares if run.js]


def moment_limit(limit: MomentLimit) -> arb:
    """A limit of d's mean or variance. Each run telescopes, as 2 sin(θ/2)·cos jθ = sin (j + ½)θ − sin (j − ½)θ."""
    constant, runs = _limit_runs(limit)
    total = ball(constant)
    for weight, angle, js in runs:
        first, last = (ball(angle * (j - Fraction(1, 2))).sin_pi() for j in (js.start, js.stop))
        total += ball(weight) * (last - first) / (2 * ball(angle / 2).sin_pi())
    return total


def rational_moment_limit(limit: MomentLimit) -> Fraction | None:
    """The same exactly, where it is rational."""
    if limit.N > rational_values.MAX_DENOMINATOR:
        return None
    constant, runs = _limit_runs(limit)
    total = rational_values.cosine_sum((run.weight, run.angle * j) for run in runs for j in run.js)
    return None if total is None else constant + total
