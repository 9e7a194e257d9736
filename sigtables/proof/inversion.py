"""P(Q > 0) and E max(Q, 0) for a quadratic form Q = Σwz², with every error bounded.

With M(s) = E exp(sQ) = Π(1 − 2sw)^(−½), they are (1/2πi)∫ M(s)/sᵐ ds up the line Re s = c, for m = 1 and 2 (lemma
"Inversion"). Substituting s = c + iσ sinh u, the midpoint rule is applied in u. Any contour and step size give a valid
enclosure; good ones give a narrow one.
"""

from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb

from sigtables.proof.ball_conversion import UNKNOWN, ball, plus_or_minus
from sigtables.proof.spectrum import Spectrum, eigenvalue_ball

MAX_NODES = 3_000_000  # this many nodes take a minute or two


class TooManyNodesError(Exception):
    """A sum has not converged within MAX_NODES. More bits would only lengthen it, so the claim is undecided."""


class QuadraticForm:
    """Q = side·Σ(ν − x)vz², which is positive when r is above x (side 1) or below it (side −1).

    x lies strictly between the extreme eigenvalues. The balls have the precision that is current at construction.
    """

    def __init__(self, spectrum: Spectrum, x: Fraction, side: int) -> None:
        self.spectrum = spectrum
        self.side = side
        self._x = ball(x)
        self._a = ball(1 + spectrum.rho**2)
        self._b = ball(2 * spectrum.rho)
        self._at_zero = spectrum.log_product(acb(self._a), acb(self._b)) if spectrum.rho else 0
        # The weight (ν − x)v increases with ν (lemma "First pole"), so an extreme eigenvalue has the largest weight.
        end = eigenvalue_ball(spectrum.largest if side > 0 else spectrum.smallest)
        self.pole = (self._a - self._b * end) / (2 * side * (end - self._x))

    def log_mgf(self, s: acb) -> acb:
        """Return log M(s) for s off the real axis. For real s between 0 and the pole, only the real part is valid."""
        twice = s * (2 * self.side)
        return (self._at_zero - self.spectrum.log_product(self._a + twice * self._x, self._b + twice)) / 2


class Contour(NamedTuple):
    """The line s = centre + i·spread·sinh u, with the half-width `angle` of a strip about the real axis of u."""

    centre: arb
    spread: arb
    angle: arb

    def crossings(self) -> tuple[arb, arb]:
        """Return the values of s at which the two edges of the strip cross the real axis."""
        reach = self.spread * self.angle.sin()
        return self.centre - reach, self.centre + reach


def strip_bound(form: QuadraticForm, contour: Contour) -> arb:
    """Bound ∫|integrand| along any line of the strip, for m = 1 (lemma "Strip bound").

    This also checks the guessed contour: the bound is UNKNOWN unless the strip lies between 0 and the first pole.
    """
    left, right = contour.crossings()
    if not (0 < contour.angle < arb.pi() / 2 and 0 < left < right < form.pole):
        return UNKNOWN
    cosine = contour.angle.cos()
    log_height = form.log_mgf(acb(left)).real.max(form.log_mgf(acb(right)).real)
    log_growth = -cosine.log() * (form.spectrum.size + 2) / 2
    return (log_height + log_growth).exp() * (3 + (form.pole / (left * cosine)).log()) / arb.pi()


def discretisation_error(bound: arb, angle: arb, step: arb) -> arb:
    """Bound the difference between the infinite sum with this step size and the integral (lemma "Trapezoid")."""
    return 2 * bound / (2 * arb.pi() * angle / step).expm1()


def step_for(bound: arb, angle: arb, tolerance: arb) -> arb:
    """Return about the step size at which the discretisation error equals `tolerance`. Any positive step is valid."""
    return (2 * arb.pi() * angle / (2 * bound / tolerance).log1p()).mid()


class Node(NamedTuple):
    """A point c + it of the line, with log |M| there."""

    t: arb
    log_modulus: arb


def truncation_error(previous: Node, last: Node) -> arb:
    """Bound the sum of the terms after `last`, for m = 1 (lemma "Concave decay")."""
    decay = (previous.log_modulus - last.log_modulus) / (last.t / previous.t).log()
    return last.log_modulus.exp() / (arb.pi() * decay) if decay > 0 else UNKNOWN


def integrate(form: QuadraticForm, contour: Contour, tolerance: arb, power: int) -> arb:
    """(1/2πi)∫ M(s)/s^power ds. For power 1, each of the two errors is about the tolerance or less."""
    bound = strip_bound(form, contour)
    step = step_for(bound, contour.angle, tolerance)
    if not (bound.is_finite() and step > 0):
        return UNKNOWN
    total, remainder = _midpoint_sum(form, contour, step, tolerance, power)
    # This is a lower bound on |s| in the strip, so each further power of 1/s divides both errors by it.
    nearest = contour.crossings()[0] * contour.angle.cos()
    return total + plus_or_minus(
        (discretisation_error(bound, contour.angle, step) + remainder) / nearest ** (power - 1)
    )


def _midpoint_sum(form: QuadraticForm, contour: Contour, step: arb, tolerance: arb, power: int) -> tuple[arb, arb]:
    """Sum over u = ±step/2, ±3·step/2, … until the remainder is within `tolerance`. Return the sum and that bound."""
    total, remainder, previous = arb(0), UNKNOWN, None
    for index in range(MAX_NODES):
        sinh, cosh = (step * (2 * index + 1) / 2).sinh_cosh()
        s = acb(contour.centre, contour.spread * sinh)
        log_mgf = form.log_mgf(s)
        total += (log_mgf.exp() / s**power).real * cosh  # the term at −u is the conjugate
        node = Node(s.imag, log_mgf.real)
        if previous is not None:
            remainder = truncation_error(previous, node)
        if remainder < tolerance or not total.is_finite():
            return total * step * contour.spread / arb.pi(), remainder
        previous = node
    raise TooManyNodesError
