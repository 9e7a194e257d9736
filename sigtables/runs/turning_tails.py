"""Exact tails of the number T of turning points at any N, at a cost that hardly grows with N.

The polynomial that counts permutations by their runs up and down is an Eulerian polynomial in another variable, and so
a multiple of Σkᴺe^(−kθ). With x = 1/cosh θ, and by Poisson's summation formula,

    G(x) = E xᵀ = 4 tanh^(N+1) θ / (x(1 + x)²) · S,    S = Σₖ kᴺe^(−kθ)/N! = Σⱼ (θ + 2πij)^−(N+1),

over k ≥ 1 and over all integers j. The tests check this against the recursion of `turning_counts`.
Cauchy's formula gives

    P(T = t) = mean of G(x) x⁻ᵗ,   P(T ≤ t) = mean of G(x) x⁻ᵗ/(1 − x),   P(T ≥ t) = mean of G(x) x⁻ᵗ/(1 − 1/x)

around a circle |x| = eˢ, with s < 0 for the second and s > 0 for the third. The circle passes near the saddle point,
where the distribution tilted by e^(sT) has its mean near t. There nothing cancels, and a few dozen nodes are enough.

The recursion gives G only real zeros, none positive, as those of G at N − 1 separate them. Therefore |G| falls
monotonically along the circle away from the positive axis, and T, tilted or not, is a sum of independent Bernoulli
variables.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

from sigtables.core.rounding import mp_context

SEARCH_DIGITS = 20  # working digits for finding the circle, in addition to those lost to the size of N
# The step in s√N of the finite differences for a tilted mean and variance; the error is its square.
DIFFERENCE_STEP = "1e-5"
LEAST_VARIANCE = 1e-6  # above the noise of those differences, where a tilt puts nearly all the mass on one value
GUARD_DIGITS = 6  # for the sum over the nodes, and for a circle that misses the saddle by a standard deviation


class _Tilt(NamedTuple):
    """The distribution of T weighted by e^(sT)."""

    s: float
    mean: Any
    variance: float


def mass(N: int, t: int, digits: int) -> Any:
    """Return P(T = t) as an mpmath number of `digits` digits, for t several standard deviations from the mean."""
    return _mean_on_circle(N, t, digits, lambda x: 1)


def tail(N: int, t: int, digits: int) -> Any:
    """Return P(T ≤ t) if t is below the mean, and otherwise P(T ≥ t). The arguments are as for `mass`."""
    if 3 * t < 2 * (N - 2):
        return _mean_on_circle(N, t, digits, lambda x: 1 - x)
    return _mean_on_circle(N, t, digits, lambda x: 1 - 1 / x)


def _context(N: int, digits: int) -> Any:
    """Return a context with guard digits: the log of a term is as large as N log N, and its integer digits are lost."""
    return mp_context(digits + len(str(N)) + GUARD_DIGITS)


def _mean_on_circle(N: int, t: int, digits: int, divisor: Callable[[Any], Any]) -> Any:
    """The midpoint rule. Its nodes come in conjugate pairs, and none lies at x = −1, where the formula is 0/0."""
    mp = _context(N, digits)
    tilt = _saddle(N, t)
    half_count, nodes = _nodes(N, tilt, digits)
    total = mp.fsum((mp.exp(log_G - t * log_x) / divisor(x)).real for x, log_x, log_G in nodes)
    return total / half_count


@lru_cache(maxsize=64)
def _nodes(N: int, tilt: _Tilt, digits: int) -> tuple[int, list[tuple[Any, Any, Any]]]:
    """Return the number of nodes on the upper half circle, and x, log x and log G at those that are not negligible."""
    mp = _context(N, digits)
    # Terms below e^−decay of the peak are dropped. The result is about the peak over the tilted standard deviation.
    decay = (digits + GUARD_DIGITS) * math.log(10) + math.log(N)
    half_count = _alias_distance(tilt, decay)
    nodes: list[tuple[Any, Any, Any]] = []
    for node in range(half_count):
        log_x = mp.mpc(tilt.s, mp.pi * (2 * node + 1) / (2 * half_count))
        log_G = _log_generating_function(mp, N, log_x)
        if nodes and log_G.real < nodes[0][2].real - decay:
            break
        nodes.append((mp.exp(log_x), log_x, log_G))
    return half_count, nodes


def _alias_distance(tilt: _Tilt, decay: float) -> int:
    """Return a distance d such that 2d nodes alias t only with values of total weight below e^−decay.

    A rule with 2d nodes adds in the tilted results for t ± 2d, t ± 4d, …. Each of those is at most the tilted
    probability of lying d from t, plus e^(−|s|d) for the nearer part of a tail. By Bernstein's inequality for
    independent Bernoulli variables, the probability of lying a from the mean is under 2 exp(−a²/2(variance + a/3)), and
    t is within one standard deviation of the mean. A second standard deviation, plus 1, is added as a margin.
    """
    bernstein = decay / 3 + math.sqrt(decay**2 / 9 + 2 * decay * tilt.variance)
    offset = 2 * math.sqrt(tilt.variance) + 1
    return math.ceil(max(bernstein + offset, decay / abs(tilt.s)))


def _saddle(N: int, t: int) -> _Tilt:
    """A tilt whose mean is near t, by bisection on a fixed grid, so that neighbouring t share their circle."""
    target = min(max(t, 0.25), N - 2.25)  # no finite tilt has its mean at an end
    low, high = -1.0, 1.0
    while _tilt(N, low).mean > target:
        low, high = 2 * low, low
    while _tilt(N, high).mean < target:
        low, high = high, 2 * high
    while True:
        middle = _tilt(N, (low + high) / 2)
        if middle.s and (middle.mean - t) ** 2 <= middle.variance:
            return middle
        if middle.mean < target:
            low = middle.s
        else:
            high = middle.s


@lru_cache(maxsize=4096)
def _tilt(N: int, s: float) -> _Tilt:
    """Return the tilted distribution, whose mean and variance are the first two derivatives of log G(eˢ)."""
    mp = _context(N, SEARCH_DIGITS + len(str(N)))
    step = mp.mpf(DIFFERENCE_STEP) / mp.sqrt(N)
    below, at, above = (_log_generating_function(mp, N, s + side * step).real for side in (-1, 0, 1))
    variance = float((above - 2 * at + below) / step**2)
    return _Tilt(s, (above - below) / (2 * step), max(variance, LEAST_VARIANCE))


def _log_generating_function(mp: Any, N: int, log_x: Any) -> Any:
    """log G(x), on any branch."""
    if not log_x:
        return mp.zero
    if log_x.real < -mp.prec:  # x is lost beside 1, and mpmath would try to carry all the digits between them
        theta = mp.ln2 - log_x
        log_factor = mp.ln(4)
    else:
        x = mp.exp(log_x)
        theta = mp.acosh(1 / x)
        tanh = x * mp.sinh(theta)  # which keeps its digits where cosh θ is nearly 0
        log_factor = mp.ln(4 / (1 + x) ** 2) + (N + 1) * mp.ln(tanh)
    log_sum = _log_sum_of_powers(mp, N, theta) if theta.real**2 > N else _log_sum_of_poles(mp, N, theta)
    return log_factor - log_x + log_sum


def _log_sum_of_poles(mp: Any, N: int, theta: Any) -> Any:
    """log S as the sum over j. Its terms fall about as exp(−2π²Nj²/θ²), so few are needed while θ² ≤ N."""
    return _log_sum_from_peak(mp, lambda j: -(N + 1) * mp.ln(theta + 2j * j * mp.pi), 0)


def _log_sum_of_powers(mp: Any, N: int, theta: Any) -> Any:
    """log S as the sum over k. Its terms peak at k = N/θ with a width of √N/θ, so few are needed once θ² > N."""
    peak = max(1, int(mp.nint(N / theta.real)))
    return _log_sum_from_peak(mp, lambda k: N * mp.ln(k) - k * theta, peak) - mp.loggamma(N + 1)


def _log_sum_from_peak(mp: Any, log_term: Callable[[int], Any], peak: int) -> Any:
    """The logarithm of a sum whose terms fall away quickly on both sides of a peak. That of k = 0 is log 0."""
    log_peak = log_term(peak)
    total = mp.one
    for direction in (1, -1):
        for index in count(peak + direction, direction):
            log_ratio = log_term(index) - log_peak
            if log_ratio.real < -mp.prec:
                break
            total += mp.exp(log_ratio)
    return log_peak + mp.ln(total)
