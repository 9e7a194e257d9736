"""Mean, variance, skewness and excess kurtosis of r = Σνⱼzⱼ²/Σzⱼ², in mpmath, for a single spectrum.

A form Σwⱼzⱼ² in standard normals has the cumulants 2ʰ⁻¹(h − 1)! Σwⱼʰ, so its moments follow from sums of powers.

At ρ = 0, r is independent of its denominator, and E rʰ = E(Σνz²)ʰ / E(Σz²)ʰ (Anderson and Anderson (60),
Koopmans (22)).

Otherwise zⱼ has the variance 1/aⱼ, with aⱼ = 1 + ρ² − 2ρνⱼ. As |ρ| nears 1, r may concentrate near ±1, so the moments
are taken of its gap from that end, d = 1 ∓ r = D/V (not Durbin and Watson's d), where D = Σdⱼzⱼ², dⱼ = 1 ∓ νⱼ and V =
Σzⱼ². Writing V⁻ʰ as a gamma integral gives Anderson and Anderson's (59),

    E dʰ = ∫₀^∞ tʰ⁻¹/(h − 1)! · E[Dʰ e^(−tV)] dt.

The factor e^(−tV) has the mean Π(1 + 2t/aⱼ)^−½, and tilts the zⱼ to the variances 1/(aⱼ + 2t). So the integrand is that
mean times a moment of the form with the weights wⱼ = dⱼ/(aⱼ + 2t). It is positive, and nothing cancels in the integral.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import count
from typing import Any

import numpy as np

from sigtables.core.rounding import UnsettledError, mp_context, to_mpf
from sigtables.ratio.arithmetic import DOUBLES, Array, high_precision
from sigtables.ratio.generating_function import Factors
from sigtables.ratio.spectrum import RationalSpectrum, Spectrum

Moments = tuple[Any, Any, Any, Any]
Series = list[Any]  # the Taylor coefficients of a function, of the orders 0 to 4

ORDERS = range(1, 5)
# The trapezoid rule errs by about exp(−2πa/step), if the integrand is analytic and bounded in a strip of half-width a.
# Trials found a ≈ 0.95, and this is 2πa/log 10. It only picks the first step: one that is too large is halved.
DIGITS_BY_STEP = 2.6
STEP_GRAIN = 2.0**-16  # a step is a multiple of this, so that nodes are exact in doubles
CENTRING_DIGITS = 2  # digits allowed at first for centring the moments, beyond the loss that grows with n

# Halving the step squares the rule's error. So two rules that agree to this fraction of the digits leave the finer one
# with all of them, and a fifth to spare.
AGREEMENT = 0.6
MAX_NODES = 12_000  # in one integral, which then takes about twenty seconds


@lru_cache(maxsize=256)
def moments(spectrum: Spectrum, digits: int) -> Moments:
    """Return the moments of the first row to about `digits` digits. Callers estimate the error from two precisions."""
    if len(spectrum) > 1:
        return moments(spectrum.take(np.array([0])), digits)
    if not isinstance(spectrum, RationalSpectrum) and spectrum.factors(DOUBLES).rho:
        return _correlated(spectrum, digits)
    # Centring a fourth moment can cost four times the digits that tell the eigenvalues apart.
    ar = high_precision(digits + 4 * spectrum.digits_lost)
    if isinstance(spectrum, RationalSpectrum):
        return _independent(ar.number(spectrum.power_sum(0)), [ar.number(spectrum.power_sum(h)) for h in ORDERS])
    factors = spectrum.factors(ar)
    return _independent(_power_sum(factors, 0), [_power_sum(factors, h) for h in ORDERS])


def _power_sum(factors: Factors, power: int) -> Any:
    """Σνᵖᵒʷᵉʳ."""
    listed = (factors.eigenvalues[0] ** power * factors.counts[0]).sum()
    return listed + factors.ar.number(factors.circle.power_sum(power) if factors.circle else 0)


def _moments_of_form(power_sums: Sequence[Any]) -> list[Any]:
    """E(Σwz²)ʰ from Σwʰ, for h = 1…4."""
    k1, k2, k3, k4 = [total * (2 ** (h - 1) * math.factorial(h - 1)) for h, total in enumerate(power_sums, start=1)]
    return [k1, k2 + k1**2, k3 + 3 * k2 * k1 + k1**3, k4 + 4 * k3 * k1 + 3 * k2**2 + 6 * k2 * k1**2 + k1**4]


def _centred(raw: Sequence[Any]) -> Moments:
    """Convert the first four moments about 0 to the mean, variance, skewness and excess kurtosis."""
    first, second, third, fourth = raw
    variance = second - first**2
    third_central = third - 3 * first * second + 2 * first**3
    fourth_central = fourth - 4 * first * third + 6 * first**2 * second - 3 * first**4
    return first, variance, third_central / variance**1.5, fourth_central / variance**2 - 3


def _independent(size: Any, power_sums: Sequence[Any]) -> Moments:
    """Return the moments at ρ = 0. The denominator is χ²ₙ, whose moment of order h is n(n + 2)…(n + 2h − 2)."""
    denominators = [math.prod(size + 2 * i for i in range(h)) for h in ORDERS]
    return _centred([over / under for over, under in zip(_moments_of_form(power_sums), denominators, strict=True)])


def _correlated(spectrum: Spectrum, digits: int) -> Moments:
    """Return the moments at ρ ≠ 0. The variance is usually about (E d)²/n; if less, more digits are taken."""
    outline = spectrum.factors(DOUBLES)
    allowed = math.ceil(2 * math.log10(outline.size[0])) + CENTRING_DIGITS
    while True:
        raw = _moments_of_gap(spectrum, digits + allowed)
        lost = _digits_lost_in_centring(raw)
        if lost <= allowed:
            break
        allowed *= 2
    gap, variance, skewness, kurtosis = _centred(raw)
    end = 1 if outline.rho > 0 else -1
    return end * (1 - gap), variance, -end * skewness, kurtosis


def _digits_lost_in_centring(raw: Sequence[Any]) -> float:
    """Return the digits lost in the kurtosis: a sum of terms as large as (E d)⁴, over the variance squared."""
    first, second = raw[:2]
    variance = second - first**2
    if variance <= 0:
        return math.inf
    return math.ceil(2 * first.context.log10(second / variance))


def _moments_of_gap(spectrum: Spectrum, digits: int) -> list[Any]:
    """Return E dʰ for h = 1…4, each to `digits` significant digits.

    The integrand changes its shape only between t = min aⱼ/size and t = 1, and is a power of t on either side. With
    log t = v + e^v − e^(least − v), where `least` is the logarithm of the first, the trapezoid rule in v takes even
    steps in log t between them, and ever longer ones beyond.
    """
    tilted = _TiltedForm(spectrum.factors(high_precision(digits + _digits_lost_in_integrand(spectrum))))
    mp = tilted.mp
    least = mp.ln(tilted.least_inverse_variance / tilted.size)
    # Towards `least` the integrand falls at least as fast as √t, so it may be negligible before it gets there.
    span = min(-least, 2 * digits * math.log(10))
    if span / _first_step(digits) > MAX_NODES:
        raise UnsettledError(
            "rho is so near to 1 or -1 that the moments have too many digits to compute; use a rho further from it, "
            "or get them as floats from the distribution's stats() in Python"
        )

    @cache
    def integrand(v: float) -> Array:
        above, below = mp.exp(v), mp.exp(least - v)
        t = mp.exp(v + above - below)
        dlog_t = 1 + above + below
        mean, form_moments = tilted.at(t)
        return np.array([form_moments[h - 1] * t**h * mean * dlog_t / math.factorial(h - 1) for h in ORDERS])

    start = -round(math.log(tilted.size))  # t = 1/size, where the mass lies unless ρ is extreme
    return list(_integrate(integrand, start, digits))


def _digits_lost_in_integrand(spectrum: Spectrum) -> int:
    """Return the digits lost to cancellation in `_TiltedForm`. They depend on 1 − |ρ|, not on the digits in ρ.

    The two powers in the circle's product agree in about log(1/(1 − |ρ|)) digits. The fourth Taylor coefficient of a
    logarithm is what is left of terms that are period⁴ times as large.
    """
    outline = spectrum.factors(DOUBLES)
    gap = 1 - abs(outline.rho)
    nearness = math.log10(gap.denominator) - math.log10(gap.numerator)
    period = outline.circle.period[0] if outline.circle else outline.size[0]
    return math.ceil(nearness + 4 * math.log10(period))


def _first_step(digits: int) -> float:
    return STEP_GRAIN * math.ceil(DIGITS_BY_STEP / (2 * AGREEMENT * digits) / STEP_GRAIN)


def _integrate(integrand: Callable[[float], Array], start: float, digits: int) -> Array:
    """Integrate positive functions over the whole line, to `digits` significant digits.

    A sum stops at its first negligible term, so no function may sink that low and rise again. Those here are the
    tilt's mean, which falls ever faster in log t, times a polynomial in the t·wⱼ, which rises no faster than tʰ. Once
    the first falls faster than t⁻ʰ, it does so for good.
    """
    mp = mp_context(digits)
    negligible = mp.mpf(10) ** -digits
    tolerance = negligible**AGREEMENT

    def trapezoid(step: float) -> Array:
        total = integrand(start)
        for direction in (step, -step):
            for i in count(1):
                term = integrand(start + i * direction)
                total = total + term
                if (abs(term) < abs(total) * negligible).all():
                    break
        return total * step

    step = _first_step(digits)
    coarse, fine = trapezoid(2 * step), trapezoid(step)
    while (abs(fine - coarse) > abs(fine) * tolerance).any():
        step /= 2
        coarse, fine = fine, trapezoid(step)
    return fine


class _TiltedForm:
    """The form D under the tilt e^(−tV).

    With q = (1 − |ρ|)² + 2t and b = 2|ρ|, aⱼ + 2t = q + bdⱼ. So everything comes from F(b) = Σ log(q + bdⱼ): the mean
    of the tilt is exp(−½ of F less its value at t = 0), and the Taylor coefficient of order h is (−1)ʰ⁻¹Σwⱼʰ/h.
    """

    def __init__(self, factors: Factors) -> None:
        self.mp = factors.size[0].context
        self.size = factors.size[0]
        self._end = 1 if factors.rho > 0 else -1
        self._least_q = to_mpf(self.mp, (1 - abs(factors.rho)) ** 2)
        self._b = to_mpf(self.mp, 2 * abs(factors.rho))
        self._gaps = 1 - factors.eigenvalues[0] * self._end
        self._counts = factors.counts[0].tolist()
        self._circle = factors.circle
        nearest_eigenvalue = factors.high[0] if factors.rho > 0 else factors.low[0]
        self.least_inverse_variance = self._least_q + self._b * (1 - nearest_eigenvalue * self._end)
        self._untilted = self._sums(self._least_q)[0]

    def at(self, t: Any) -> tuple[Any, list[Any]]:
        """E e^(−tV), and the first four moments of D under that tilt."""
        log_product, *power_sums = self._sums(self._least_q + 2 * t)
        return self.mp.exp((self._untilted - log_product) / 2), _moments_of_form(power_sums)

    def _sums(self, q: Any) -> list[Any]:
        """F, and Σwʰ for h = 1…4."""
        sums = self._circle_sums(q) if self._circle else [self.mp.zero] * 5
        for gap, multiplicity in zip(self._gaps, self._counts, strict=True):
            inverse_variance = q + self._b * gap
            sums[0] += self.mp.ln(inverse_variance) * multiplicity
            weight = gap / inverse_variance
            term = multiplicity
            for h in ORDERS:
                term = weight * term
                sums[h] += term
        return sums

    def _circle_sums(self, q: Any) -> list[Any]:
        """Return the terms of `_sums` for the circle of period p, from the closed form in `cosine_product`.

        With c = √q and R = √(q + 2b) it is the square of ((R + c)/2)ᵖ − (±(R − c)/2)ᵖ, and smoothing drops the second
        power.
        """
        assert self._circle is not None
        period, repeats = int(self._circle.period[0]), float(self._circle.repeats[0])
        c = self.mp.sqrt(q)
        R = self.mp.sqrt(q + 2 * self._b)
        in_R = _power_series((R + c) / 2, period)
        if not self._circle.smoothed:
            second = _power_series((R - c) / 2, period)
            in_R = [first - self._end**period * other for first, other in zip(in_R, second, strict=True)]
        # R/2 at b + δ, less R/2 at b, by the binomial series.
        half_step = [0, 1 / (2 * R), -1 / (4 * R**3), 1 / (4 * R**5), -5 / (16 * R**7)]
        logs = _log_series(_composed(in_R, half_step))
        return [2 * repeats * logs[0], *(2 * repeats * h * (-1) ** (h - 1) * logs[h] for h in ORDERS)]


def _power_series(x: Any, power: int) -> Series:
    """(x + δ)ᵖᵒʷᵉʳ."""
    return [math.comb(power, k) * x ** (power - k) if k <= power else 0 for k in range(5)]


def _composed(outer: Series, inner: Series) -> Series:
    """outer(inner(δ)), where inner(0) = 0 (Faà di Bruno's formula)."""
    f0, f1, f2, f3, f4 = outer
    _, g1, g2, g3, g4 = inner
    return [
        f0,
        f1 * g1,
        f1 * g2 + f2 * g1**2,
        f1 * g3 + 2 * f2 * g1 * g2 + f3 * g1**3,
        f1 * g4 + f2 * (2 * g1 * g3 + g2**2) + 3 * f3 * g1**2 * g2 + f4 * g1**4,
    ]


def _log_series(series: Series) -> Series:
    """log f, from f·(log f)′ = f′."""
    logs = [series[0].context.ln(series[0])]
    for k in ORDERS:
        known = sum(j * logs[j] * series[k - j] for j in range(1, k))
        logs.append((k * series[k] - known) / (k * series[0]))
    return logs
