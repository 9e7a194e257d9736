"""Mean, variance, skewness and excess kurtosis of r, in mpmath, for a single spectrum."""

import math
from functools import cache, lru_cache
from itertools import count
from typing import Any

import numpy as np

from sigtables.arguments import written_size
from sigtables.ratio.arithmetic import Array, high_precision
from sigtables.ratio.factors import Factors, inverse_variance
from sigtables.ratio.spectra import Listed, Spectrum
from sigtables.rounding import mp_context

Moments = tuple[Any, Any, Any, Any]


def _from_raw(raw: list[Any]) -> Moments:
    """From E rʰ for h = 1…4."""
    first, second, third, fourth = raw
    variance = second - first**2
    third_central = third - 3 * first * second + 2 * first**3
    fourth_central = fourth - 4 * first * third + 6 * first**2 * second - 3 * first**4
    return first, variance, third_central / variance**1.5, fourth_central / variance**2 - 3


def _power_sums(factors: Factors) -> list[Any]:
    roots, counts, circle = factors.roots[0], factors.counts[0], factors.circle
    return [(roots**h * counts).sum() + factors.ar.number(circle.power_sum(h) if circle else 0) for h in range(5)]


def _independent(power_sums: list[Any]) -> list[Any]:
    """At ρ = 0, r is independent of its denominator, so E rʰ = E(Σνz²)ʰ / E(Σz²)ʰ (Anderson (60), Koopmans (22))."""
    k1, k2, k3, k4 = (power_sums[h] * 2 ** (h - 1) * math.factorial(h - 1) for h in range(1, 5))
    numerators = [k1, k2 + k1**2, k3 + 3 * k2 * k1 + k1**3, k4 + 4 * k3 * k1 + 3 * k2**2 + 6 * k2 * k1**2 + k1**4]
    return [value / math.prod(power_sums[0] + 2 * i for i in range(h + 1)) for h, value in enumerate(numerators)]


def _correlated(factors: Factors, digits: int) -> list[Any]:
    """Anderson (59): E rʰ = ∫ tʰ⁻¹/(h−1)! · ∂ʰ/∂sʰ E exp(sC − tV) dt, with C and V the numerator and denominator.

    E exp(sC − tV) is M(s) at x = t/s. Its derivatives at s = 0 are central differences, for which `factors` carries
    three times the digits.
    """
    ar, mp = factors.ar, mp_context(digits)
    five_times = factors.take(np.zeros(5, dtype=int))
    ends = inverse_variance(np.concatenate([factors.low, factors.high]), factors.rho, ar)
    nudge = ar.number(10) ** -(digits // 2 + 2) * min(ends) / factors.size[0]
    multiples = ar.array([-2, -1, nudge**4, 1, 2])  # s = 0 itself is out of reach, as x = t/s

    @cache
    def integrands(u: float) -> Array:
        t = ar.exp(ar.number(mp.sinh(u))) * min(ends) / factors.size[0]
        step = (t + 1) * nudge
        s = multiples * step
        a, b, c, d, e = ar.exp(ar.real(five_times.log_mgf(s[:, None], (1 / s) * t)[:, 0]))
        differences = [(d - b) / 2, d - 2 * c + b, (e - a) / 2 - d + b, a + e - 4 * (b + d) + 6 * c]
        return np.array(
            [part * (t / step) ** (h + 1) / math.factorial(h) * mp.cosh(u) for h, part in enumerate(differences)]
        )

    def trapezoid(step: float) -> Array:
        total = integrands(0.0)
        for direction in (step, -step):
            for i in count(1):
                total = total + integrands(i * direction)
                if abs(integrands(i * direction)).max() < abs(total).max() * mp.eps:
                    break
        return total * step

    # Each halving doubles the right digits.
    step = 0.25
    while abs(trapezoid(step) - trapezoid(2 * step)).max() > mp.mpf(10) ** (-0.6 * digits):
        step /= 2
    return list(trapezoid(step))


@lru_cache(maxsize=256)
def moments(spectrum: Spectrum, digits: int) -> Moments:
    """Good to about so many digits; callers measure the error by asking twice."""
    ar = high_precision(digits + 4 * spectrum.digits_lost)
    if isinstance(spectrum, Listed):
        return _from_raw(_independent([ar.number(spectrum.power_sum(h)) for h in range(5)]))
    factors = spectrum.factors(ar)
    if not factors.rho:
        return _from_raw(_independent(_power_sums(factors)))
    digits += 4 * written_size(factors.rho) + 2 * int(math.log10(factors.size[0]))  # what centring the moments costs
    return _from_raw(_correlated(spectrum.factors(high_precision(3 * digits + 2 * spectrum.digits_lost)), digits))
