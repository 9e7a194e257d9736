"""Finds the exact value of a quantity that is rational.

No ball can show that a number lies exactly on a rounding boundary, but an exact value can. Each function returns None
if it finds no rational value. A tie that none of them finds is left undecided.
"""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction

from flint import fmpz_poly

from sigtables.proof.distributions import Smoothed
from sigtables.proof.moments import circles_power_sum, null_raw_moments
from sigtables.proof.spectrum import Cosine, Eigenvalue, Spectrum

MAX_EIGENVALUES = 400  # with more, the denominator of a rational tail is far too long for a tie
MAX_DENOMINATOR = 20_000  # limits the denominator of an angle, which is about the degree of the polynomials divided


def square_root(number: Fraction) -> Fraction | None:
    """Return the square root of a positive fraction, or None if it is irrational."""
    sqrt = Fraction(math.isqrt(number.numerator), math.isqrt(number.denominator))
    return sqrt if sqrt * sqrt == number else None


def is_symmetric(spectrum: Spectrum, centre: Fraction) -> bool:
    """True only if r − centre and centre − r have the same distribution."""

    def reflected(eigenvalue: Eigenvalue) -> Eigenvalue | None:
        if isinstance(eigenvalue, Fraction):
            return 2 * centre - eigenvalue
        if not isinstance(eigenvalue, Cosine):
            return None
        if centre == 0:
            return Cosine(eigenvalue.denominator - eigenvalue.numerator, eigenvalue.denominator)
        # The extreme eigenvalues may have another rational midpoint, as cos 72° and cos 144° do.
        other = spectrum.smallest if eigenvalue == spectrum.largest else spectrum.largest
        if (
            isinstance(other, Cosine)
            and cosine_sum((Fraction(1, 2), Fraction(*end)) for end in (eigenvalue, other)) == centre
        ):
            return other
        return None

    singles: Mapping[Eigenvalue | None, int] = spectrum.singles  # type: ignore[assignment]
    return (
        spectrum.rho == 0
        and all(centre == 0 and p % 2 == 0 for p in spectrum.circles)
        and all(singles.get(reflected(eigenvalue)) == halves for eigenvalue, halves in spectrum.singles.items())
    )


def upper_tail(spectrum: Spectrum, x: Fraction) -> Fraction | None:
    """P(r > x) for an x inside the support, by lemma "Rational tails"."""
    if is_symmetric(spectrum, x):
        return Fraction(1, 2)
    if spectrum.circles or spectrum.size > MAX_EIGENVALUES:
        return None
    rho, weights = spectrum.rho, {}
    for eigenvalue, halves in spectrum.singles.items():
        if not isinstance(eigenvalue, Fraction):
            return None
        if eigenvalue != x:
            weights[(eigenvalue - x) / (1 + rho * rho - 2 * rho * eigenvalue)] = halves // 2
    negated = {-weight: count for weight, count in weights.items()}
    if weights == negated:
        return Fraction(1, 2)
    if sum(weights.values()) == 2:  # the arcsine distribution
        return {Fraction(1, 3): Fraction(1, 3), Fraction(3): Fraction(2, 3)}.get(max(weights) / max(negated))
    below = _by_residues(negated)
    return _by_residues(weights) if below is None else 1 - below


def _by_residues(weights: Mapping[Fraction, int]) -> Fraction | None:
    """P(Σwz² > 0), if each positive weight occurs an even number of times and each residue is rational."""
    if any(count % 2 for weight, count in weights.items() if weight > 0):
        return None
    total = Fraction(0)
    for weight, count in weights.items():
        if weight < 0:
            continue
        # With y = 1 − 2s·weight, another eigenvalue's factor is (1 − q)·(1 + y·q/(1 − q)), where q = other/weight.
        others = {other / weight: Fraction(times, 2) for other, times in weights.items() if other != weight}
        surd = square_root(math.prod((1 - q for q, half in others.items() if half.denominator == 2), start=Fraction(1)))
        if surd is None:
            return None
        lead = math.prod(((1 - q) ** -math.floor(half) for q, half in others.items()), start=1 / surd)
        total += lead * sum(_coefficients({q / (q - 1): half for q, half in others.items()}, count // 2))
    return total


def _coefficients(powers: Mapping[Fraction, Fraction], terms: int) -> list[Fraction]:
    """The first coefficients of Π(1 − βy)^(−power) over β, from its logarithmic derivative Σ power·βⁱyⁱ⁻¹."""
    sums = [sum(power * beta**i for beta, power in powers.items()) for i in range(terms)]
    coefficients = [Fraction(1)]
    for n in range(1, terms):
        coefficients.append(sum((sums[i] * coefficients[n - i] for i in range(1, n + 1)), Fraction(0)) / n)
    return coefficients


def smoothed_upper_tail(distribution: Smoothed, x: Fraction) -> Fraction | None:
    """P(r > x) for |x| < 1. For odd N, the integrals of lemma "Smoothed tail" are polynomials in a cosine."""
    rho = Fraction(distribution.rho)
    if x == rho == 0:
        return Fraction(1, 2)
    distance = square_root(1 + rho * rho - 2 * rho * x)
    if distribution.N % 2 == 0 or distribution.N > MAX_EIGENVALUES or distance is None:
        return None

    def integral(cosine: Fraction) -> Fraction:
        """∫(1 − c²)ᵐ dc from the cosine to 1, where N = 2m + 1."""
        m = distribution.N // 2
        terms = ((-1) ** i * math.comb(m, i) * (1 - cosine ** (2 * i + 1)) / (2 * i + 1) for i in range(m + 1))
        return sum(terms, Fraction(0))

    second = integral((1 - rho * x) / distance) / rho**distribution.N if rho else 0
    return (integral((x - rho) / distance) - second) / integral(Fraction(-1))


def cosine_sum(terms: Iterable[tuple[Fraction, Fraction]]) -> Fraction | None:
    """Σ weight·cos(π·angle) over pairs (weight, angle), by lemma "Rational sums of cosines"."""
    terms = list(terms)
    half_turn = math.lcm(*(angle.denominator for _, angle in terms))
    if half_turn > MAX_DENOMINATOR:
        return None
    scale = math.lcm(*(weight.denominator for weight, _ in terms))
    coefficients = [0] * (2 * half_turn)  # of the powers of ζ = exp(iπ/half_turn), in twice the sum times the scale
    for weight, angle in terms:
        for sign in (1, -1):
            coefficients[int(sign * angle * half_turn) % (2 * half_turn)] += int(weight * scale)
    remainder = fmpz_poly(coefficients) % fmpz_poly.cyclotomic(2 * half_turn)
    return Fraction(int(remainder[0]), 2 * scale) if remainder.degree() <= 0 else None


def raw_moments(spectrum: Spectrum, order: int) -> list[Fraction] | None:
    """E rʰ for h = 1…order, if ρ = 0 and the power sums of the eigenvalues are rational."""
    if spectrum.rho:
        return None
    power_sums = []
    for h in range(1, order + 1):
        rational, terms = circles_power_sum(spectrum, h), []
        for eigenvalue, halves in spectrum.singles.items():
            if isinstance(eigenvalue, Fraction):
                rational += eigenvalue**h * halves / 2
            elif not isinstance(eigenvalue, Cosine):
                return None
            else:  # cosʰθ = 2⁻ʰΣ C(h, i)·cos (h − 2i)θ
                weight, angle = Fraction(halves, 2 ** (h + 1)), Fraction(*eigenvalue)
                terms += [(weight * math.comb(h, i), angle * (h - 2 * i)) for i in range(h + 1)]
        of_cosines = cosine_sum(terms)
        if of_cosines is None:
            return None
        power_sums.append(rational + of_cosines)
    return null_raw_moments(power_sums, spectrum.size)
