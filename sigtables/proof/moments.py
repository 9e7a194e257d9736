"""The mean, variance, skewness and excess kurtosis of a distribution, from its raw moments E rʰ for h ≤ 4."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import arb, arb_series, ctx

from sigtables.proof import working_precision
from sigtables.proof.ball_conversion import ball, plus_or_minus, precision
from sigtables.proof.inversion import discretisation_error
from sigtables.proof.spectrum import Spectrum

ORDERS = range(1, 5)
STRIP_ANGLE = 1.35  # any angle below π/2 is valid; this one takes about the fewest nodes


def central(raw: Sequence[Any]) -> Any:
    """E(r − Er)ⁿ from the first n raw moments, which are balls or fractions."""
    mean, total = raw[0], 1
    for h, moment in enumerate(raw, 1):  # Horner's rule for Σ C(n, h)·E rʰ·(−mean)ⁿ⁻ʰ
        total = math.comb(len(raw), h) * moment - total * mean
    return total


def null_raw_moments(power_sums: Sequence[Any], size: int) -> list[Any]:
    """Return E rʰ at ρ = 0 from Σνʰ for h = 1, 2, …, as balls or as fractions (lemma "Null moments")."""
    cumulants = [2**i * math.factorial(i) * power_sum for i, power_sum in enumerate(power_sums)]
    numerators: list[Any] = [1]
    for h in range(len(cumulants)):
        numerators.append(sum(math.comb(h, i) * cumulants[i] * numerators[h - i] for i in range(h + 1)))
    return [numerators[h] / math.prod(range(size, size + 2 * h, 2)) for h in range(1, len(numerators))]


def circles_power_sum(spectrum: Spectrum, h: int) -> Fraction:
    """Σνʰ over the circles. In cosʰθ = 2⁻ʰΣ C(h, i)·e^(i(h − 2i)θ), a term survives only if p divides h − 2i."""
    total = 0
    for p, halves in spectrum.circles.items():
        total += halves * p * sum(math.comb(h, i) for i in range(h + 1) if (h - 2 * i) % p == 0)
    return Fraction(total, 2 ** (h + 1))


@lru_cache(maxsize=16)
def _power_sum(spectrum: Spectrum, h: int, bits: int) -> arb:
    with precision(bits):
        singles = sum(math.prod([eigenvalue] * h) * halves for eigenvalue, halves in spectrum.single_balls())
        return ball(circles_power_sum(spectrum, h)) + arb(singles) / 2


def null_mean(spectrum: Spectrum) -> arb:
    """E r at ρ = 0, at the current precision."""
    return _power_sum(spectrum, 1, ctx.prec) / spectrum.size


@lru_cache(maxsize=16)
def raw_moments(spectrum: Spectrum, bits: int) -> list[arb]:
    """E rʰ for h = 1…4, accurate to about `bits` bits."""
    with precision(working_precision.moment_precision(spectrum, bits)):
        if spectrum.rho == 0:
            return null_raw_moments([_power_sum(spectrum, h, ctx.prec) for h in ORDERS], spectrum.size)
        return correlated_raw_moments(spectrum, *working_precision.moment_nodes(spectrum, STRIP_ANGLE, bits))


def correlated_raw_moments(spectrum: Spectrum, step: arb, nodes: range) -> list[arb]:
    """Lemma "Correlated moments": E rʰ = ∫ h·tʰ·[sʰ] E exp(sC − tV) du with t = eᵘ, by the trapezoid rule.

    C and V are the numerator and denominator of r, and [sʰ] is the coefficient in a power series.
    """
    a, b = ball(1 + spectrum.rho**2), ball(2 * spectrum.rho)
    at_zero = spectrum.log_product(a, b)
    sums = dict.fromkeys(ORDERS, arb(0))
    with _series_length(len(ORDERS) + 1):
        b_series = arb_series([b, 2])
        for node in nodes:
            t = (step * node).exp()
            series = ((at_zero - spectrum.log_product(a + 2 * t, b_series)) / 2).exp()
            assert series.prec > len(ORDERS)  # otherwise a missing coefficient would read as 0
            for h in ORDERS:
                sums[h] += h * t**h * series[h]
    angle, after = arb(STRIP_ANGLE), error_after(spectrum, (step * nodes[-1]).exp())
    moments = []
    for h in ORDERS:
        before = error_before(spectrum, (step * nodes[0]).exp(), h)
        moments.append(
            step * sums[h] + plus_or_minus(discretisation_error(angle.sec() ** h, angle, step) + before + after)
        )
    return moments


def error_before(spectrum: Spectrum, t: arb, h: int) -> arb:
    """Bound the sum of the terms before the node t (lemma "Correlated moments")."""
    return (t * _denominator_bound(spectrum)) ** h / math.factorial(h)


def error_after(spectrum: Spectrum, t: arb) -> arb:
    """Bound the sum of the terms after the node t, for any h ≤ 4 (lemma "Correlated moments")."""
    return 26 * (1 + 4 / t) / spectrum.size * (-(t / 4).log1p() * spectrum.size / 2).exp()


def _denominator_bound(spectrum: Spectrum) -> arb:
    """A number whose h-th power is at least E Vʰ, for h ≤ 4."""
    return ball((spectrum.size + 6) / (1 - abs(spectrum.rho)) ** 2)


@contextmanager
def _series_length(terms: int) -> Iterator[None]:
    """Set flint's global length of power series to `terms`, and restore it on exit."""
    before, ctx.cap = ctx.cap, terms
    try:
        yield
    finally:
        ctx.cap = before
