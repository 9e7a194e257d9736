"""Tail probabilities and moments of Leipnik's smoothed distribution, derived from its density."""

import math
from fractions import Fraction

from flint import acb, arb, ctx

from sigtables.proof.ball_conversion import GUARD_BITS, Enclosure, ball, precision
from sigtables.proof.distributions import Smoothed


def tail(distribution: Smoothed, x: Fraction, upper: bool, bits: int) -> Enclosure:
    """P(r > x) if `upper`, and otherwise P(r < x), by lemma "Smoothed tail"."""
    rho = Fraction(distribution.rho)
    if x < rho:  # r → −r, so that the angle φ is at most π/2
        x, rho, upper = -x, -rho, not upper
    if x >= 1:
        return Fraction(0 if upper else 1)
    cancelled = math.ceil(1 / (1 - abs(rho))).bit_length()  # the two integrals nearly cancel as |ρ| nears 1
    with precision(bits + 2 * distribution.N.bit_length() + 2 * cancelled + GUARD_BITS):
        height = ball(1 - x * x).sqrt()
        phi = arb.atan2(height, ball(x - rho))
        psi = arb.atan2(ball(rho) * height, ball(1 - rho * x))
        normaliser = arb.pi().sqrt() * (arb(distribution.N + 1) / 2).gamma() / (arb(distribution.N + 2) / 2).gamma()
        difference = _sine_integral(phi, distribution.N) - (_sine_integral(psi, distribution.N) if rho else 0)
        above = phi.sin() ** distribution.N * difference / normaliser
    return above if upper else 1 - above


def _sine_integral(angle: arb, N: int) -> arb:
    """∫(sin θ/sin angle)ᴺ dθ from 0 to the angle, by Arb's rigorous quadrature. The integrand is entire."""
    last = angle.sin()
    integral = acb.integral(lambda u, _: ((u * angle).sin() / last) ** N, 0, 1, abs_tol=arb(2) ** -ctx.prec)
    return angle * integral.real


def raw_moments(distribution: Smoothed, order: int) -> list[Fraction]:
    """E rʰ for h = 1…order, exactly, by lemma "Smoothed moments"."""

    def null_moment(h: int) -> Fraction:
        if h % 2:
            return Fraction(0)
        return Fraction(math.prod(range(1, h, 2)), math.prod(range(distribution.N + 2, distribution.N + h + 1, 2)))

    def moment(h: int) -> Fraction:
        # The binomial series of (1 − (2ρr − ρ²))^(−N/2), in which only the powers of ρ up to h contribute.
        total, rho = Fraction(0), Fraction(distribution.rho)
        for j in range(h + 1):
            coefficient = Fraction(
                math.prod(range(distribution.N, distribution.N + 2 * j, 2)), 2**j * math.factorial(j)
            )
            for i in range(min(j, h - j) + 1):
                term = math.comb(j, i) * (2 * rho) ** (j - i) * (-rho * rho) ** i
                total += coefficient * term * null_moment(h + j - i)
        return total

    return [moment(h) for h in range(1, order + 1)]
