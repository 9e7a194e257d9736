"""Naive mpmath for P(Σνz²/Σz² > x). It imports nothing from sigtables, and works at the caller's precision."""

from collections import Counter
from fractions import Fraction

import numpy as np
from mpmath import mp
from scipy import integrate


def number(value):
    return mp.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else mp.mpf(value)


def paired_tail(roots, x):
    """Anderson's (48), for distinct roots that each occur twice. Exact on fractions."""
    total = 0
    for root in roots:
        if root > x:
            term = (root - x) ** (len(roots) - 1)
            for other in roots:
                if other != root:
                    term /= root - other
            total += term
    return total


def beta_tail(low, low_count, high, high_count, x):
    """Anderson's (52) and (53): two distinct roots."""
    share = min(max((high - x) / (high - low), 0), 1)
    return mp.betainc(mp.mpf(low_count) / 2, mp.mpf(high_count) / 2, 0, number(share), regularized=True)


def beta_density(zeros, ones, x):
    """The density of the ratio with `zeros` eigenvalues 0 and `ones` eigenvalues 1."""
    p, q = mp.mpf(ones) / 2, mp.mpf(zeros) / 2
    return number(x) ** (p - 1) * number(1 - x) ** (q - 1) / mp.beta(p, q)


def beta_moment_beyond(zeros, ones, x):
    """E[r − Er; r > x] for the same ratio. Its derivative is −(x − Er) times the density."""
    return beta_density(zeros, ones, x) * number(x * (1 - x)) * 2 / (zeros + ones)


def imhof_tail(weights):
    """P(Σwz² > 0) by Imhof's integral, to an absolute accuracy."""

    def integrand(u):
        angle = sum(mp.atan(w * u) for w in weights) / 2
        return mp.sin(angle) / (u * mp.fprod(1 + (w * u) ** 2 for w in weights) ** 0.25)

    return 0.5 + mp.quad(integrand, [0, 0.25, 1, 4, mp.inf]) / mp.pi


def imhof_tail_in_doubles(weights):
    """The same by SciPy's quadrature, to 1e-10."""
    w = np.array(weights)

    def integrand(u):
        return np.sin(np.arctan(w * u).sum() / 2) / u * np.exp(-np.log1p((w * u) ** 2).sum() / 4)

    return 0.5 + integrate.quad(integrand, 0, np.inf, epsabs=1e-11, epsrel=0, limit=500)[0] / np.pi


def _line_integral(log_mgf, c, breaks):
    peak = log_mgf(c)
    value, error = mp.quad(lambda t: (mp.exp(log_mgf(mp.mpc(c, t * c)) - peak) / mp.mpc(1, t)).real, breaks, error=True)
    assert error < abs(value) * mp.mpf(10) ** (8 - mp.dps), "the reference did not converge"
    return value * mp.exp(peak) / mp.pi


def positive_tail(weights):
    """P(Σwz² > 0) by Laplace inversion with mpmath's own quadrature, to a relative accuracy."""
    counts = Counter(number(w) for w in weights if w)
    if max(counts) < 0 or min(counts) > 0:
        return mp.mpf(max(counts) > 0)
    if sum(w * m for w, m in counts.items()) > 0:
        return 1 - positive_tail([-w for w in weights])
    low, high = mp.zero, 1 / (2 * max(counts))
    for _ in range(20):
        c = (low + high) / 2
        low, high = (c, high) if sum(m * w / (1 - 2 * c * w) for w, m in counts.items()) < 1 / c else (low, c)
    breaks = [mp.zero, 1 / (c * mp.sqrt(sum(2 * m * (w / (1 - 2 * c * w)) ** 2 for w, m in counts.items()) + c**-2))]
    while breaks[-1] < 4 / (c * min(map(abs, counts))) and len(breaks) < 60:
        breaks.append(breaks[-1] * 5)
    return _line_integral(
        lambda s: -sum(m * mp.log(1 - 2 * s * w) for w, m in counts.items()) / 2, c, [*breaks, mp.inf]
    )


def ratio_tail(roots, x, upper=True, rho=0):
    sign = 1 if upper else -1
    return positive_tail([sign * (root - x) / (1 + rho**2 - 2 * rho * root) for root in roots])


def bound_roots(N, k, upper, intercept=True):
    roots = [2 - 2 * mp.cospi(mp.mpf(j) / N) for j in range(int(intercept), N)]
    return roots[k:] if upper else roots[: len(roots) - k]


def circular_roots(N, periods=(), lag=1, mean=True):
    fitted = {0} if mean else set()
    fitted |= {sign * int(N / Fraction(period)) % N for period in periods for sign in (1, -1)}
    turns = [f * lag % N for f in range(N) if f not in fitted]
    return [mp.cospi(mp.mpf(2 * min(turn, N - turn)) / N) for turn in turns]


def huge_bound_cdf(N, k, upper, d):
    """P(dL < d) or P(dU < d) for N ≥ 10⁷ and d near 2, from the cumulant series: no closed form of the product."""
    orders = range(mp.dps + 5)
    taken = [(1 if upper else -1) * 2 * mp.cospi(mp.mpf(j) / N) for j in range(1, k + 1)]
    # Σ(2cos πj/N)^m over j = 1…N − 1 is N·C(m, m/2) − 2^m for even m.
    raw = [(0 if m % 2 else N * mp.binomial(m, m // 2) - 2**m) - sum(c**m for c in taken) for m in orders]
    sums = [sum(mp.binomial(m, i) * raw[i] * (d - 2) ** (m - i) for i in range(m + 1)) for m in orders]
    sign = 1 if sums[1] < 0 else -1
    coefficients = [(2 * sign) ** m * sums[m] / (2 * m) for m in orders[1:]]
    c = (abs(sums[1]) + mp.sqrt(sums[1] ** 2 + 8 * sums[2])) / (4 * sums[2])
    width = 1 / (c * mp.sqrt(2 * sums[2]))
    breaks = [width * i for i in range(0, int(mp.sqrt(5 * mp.dps)) + 4, 2)]

    def log_mgf(s):
        total = 0
        for coefficient in reversed(coefficients):
            total = (total + coefficient) * s
        return total

    smaller = _line_integral(log_mgf, c, breaks)
    return smaller if sign > 0 else 1 - smaller
