"""Tail probabilities, densities and expected excesses of r, by contour integrals with a small relative error.

For c > 0, (1/2πi)∫exp(sQ) ds/s up the line Re s = c is 1 if Q > 0 and 0 if Q < 0. With s² for s it is Q or 0. Take
expectations, with M(s) = E exp(sQ) and n eigenvalues:

    P(r > x)    = (1/2πi) ∫ M(s) ds/s
    E(r − x)₊   = (1/2πi) ∫ M(s) ds/s² / n                        at ρ = 0
    density     = (1/2πi) ∫ M(s) ds · (n − 2)/(1 + ρ² − 2ρx)

The second holds because Q = (r − x)Σz², and at ρ = 0 the two factors are independent. The third is Koopmans (36) with
κ = x + 1/2s, and is the first term of `_shift_series`. The same formulas for −Q give the lower tail and E(x − r)₊.

The path goes through a saddle point of M/s (`saddle`), where that has one sign across its peak. Nothing cancels, so
the integral is as accurate, relatively, as its terms. The other two integrands use the same point, which is near enough
to their own; what does cancel shows in the rounding error. `contour` shapes the path and `quadrature` sums along it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from sigtables.ratio.arithmetic import Arithmetic, Array, finite
from sigtables.ratio.contour import Contour
from sigtables.ratio.generating_function import GeneratingFunction, inverse_variance
from sigtables.ratio.quadrature import Integrand, Nodes, Sums, sum_along
from sigtables.ratio.saddle import find_saddle

ROUNDING_DIGITS = 1.5  # rounding in the sum costs this many digits of any arithmetic, so targets stop short of them
SURE_OF_SIGN = 0.5  # below this relative error the sign of an integral is certain


class TailIntegral(NamedTuple):
    """A tail probability P for each row, as its logarithm, with what a search for a quantile needs."""

    log: Array
    error: Array  # relative
    log_density: Array  # a by-product, good for Newton's method but with no estimate of error
    negative: Array  # the outer tail is certainly below 0, which only Koopmans's smoothed distribution allows
    series: Array  # a row of c₁…c₄: shifting every weight by −t multiplies P by 1 + c₁t + c₂t² + c₃t³ ± c₄t⁴


class Density(NamedTuple):
    log: Array
    error: Array  # relative


class Excess(NamedTuple):
    log: Array
    error: Array  # relative
    side: Array  # +1 where it is E(r − x)₊, and −1 where it is E(x − r)₊: whichever lies away from the mean


def _density_remainder(size: Array, product: Array) -> Array:
    """The density's integral beyond a far point s, where Im(M·s) is `product`.

    There M is a constant times s^(−n/2), so (n − 2)∫M ds from s onward is 2M·s. With two eigenvalues this is the whole
    of the density. It is also kept for a fractional n under 3, which the beta approximation may have. From three
    eigenvalues on it dies out with the terms, and is left to the truncation error.
    """
    return np.where(size < 3, product * 2, 0)


class _TailIntegrand(Integrand):
    """M/s. Its by-products are the integrals of M, Ms, Ms² and |Ms³|, for `_shift_series`."""

    by_product_count = 4

    def terms(self, nodes: Nodes) -> Array:
        return nodes.mass / nodes.s

    def by_products(self, nodes: Nodes, visible: Array) -> list[Array]:
        """Return the derivatives' terms. They may diverge at an eigenvalue, so they stop where the tail's terms do."""
        real = nodes.transform.ar.real
        first = np.where(visible, nodes.mass, 0)
        second = first * nodes.s
        third = second * nodes.s
        return [real(first), real(second), real(third), abs(third * nodes.s)]


class _DensityIntegrand(Integrand):
    """(n − 2)M."""

    def terms(self, nodes: Nodes) -> Array:
        return nodes.mass * (nodes.transform.size - 2)[:, None]

    def remainder(self, nodes: Nodes) -> tuple[Array, Array]:
        """M differs from a power of s by the factor Π(1 − 1/2sw)^(−½), which for n < 3 is within 1/|sw| of 1."""
        transform, s = nodes.transform, nodes.s[:, -1]
        product = nodes.mgf[:, -1] * s
        error = abs(product) / (abs(s) * transform.closest(nodes.x))
        return _density_remainder(transform.size, transform.ar.imag(product)), _density_remainder(transform.size, error)


class _ExcessIntegrand(Integrand):
    """M/s²."""

    def terms(self, nodes: Nodes) -> Array:
        return nodes.mass / (nodes.s * nodes.s)


class _Integral(NamedTuple):
    log: Array  # of its absolute value
    error: Array  # relative
    side: Array  # of the saddle
    sums: Sums


def relative_error(sums: Sums, digits: float, ar: Arithmetic) -> Array:
    """Return the relative error of an integral: that of the quadrature, and two more terms.

    The answer is a logarithm of about the size of `log_scale`, and is rounded as such. And the measured error of the
    coarser rule has a sign, so it can pass through 0 by chance: no less is claimed than the step was chosen for.
    """
    of_rule = (sums.quadrature + sums.rounding) / abs(sums.total)
    return of_rule + abs(sums.log_scale) * ar.eps + ar.number(10) ** -digits


def _integral(integrand: Integrand, transform: GeneratingFunction, x: Array, digits: float) -> _Integral:
    ar = transform.ar
    digits = min(digits, ar.digits - ROUNDING_DIGITS)
    saddle = find_saddle(transform, x)
    sums = sum_along(integrand, transform, x, Contour.vertical(transform, x, saddle), digits)
    log = ar.log(abs(sums.total) / ar.pi) + sums.log_scale
    error = relative_error(sums, digits, ar)
    return _Integral(log, np.where(finite(error) & finite(log), error, math.inf), saddle.side, sums)


def _shift_series(n: Array, side: Array, density: Array, sums: Sums) -> Array:
    """The coefficients of `Tail.series`.

    Shift every weight by −t, and put s/(1 − 2st) for s: the integrand M/s is multiplied by (1 − 2st)^(n/2 − 1). These
    are its binomial terms. The fourth stands for all the rest, and is twice the bound n⁴/24·∫|Ms³|.
    """
    _, second, third, fourth = sums.by_products.T
    terms = [
        density * -side,
        (n - 2) * (n - 4) / 2 * second,
        (n - 2) * (n - 4) * (n - 6) / 6 * third * -side,
        n**4 / 12 * fourth,
    ]
    return np.column_stack(terms) / sums.total[:, None]


def complement_error(tail: Array, error: Array, ar: Arithmetic) -> Array:
    """The relative error of 1 − tail. The absolute error is the same, unless it is as large as the tail itself."""
    return np.where(error < 1, error * tail / (1 - tail) + ar.eps, math.inf)


def integrate(transform: GeneratingFunction, x: Array, upper: Any, digits: float) -> TailIntegral:
    """P(r > x) on the rows that are `upper` and P(r < x) on the others, with a target of `digits`.

    x must be inside the support. The tail away from the mean is integrated, and the other is its complement.
    """
    ar = transform.ar
    log, error, side, sums = _integral(_TailIntegrand(), transform, x, digits)
    negative = (sums.total < 0) & (error < SURE_OF_SIGN)
    density = sums.by_products[:, 0] * (transform.size - 2) + _density_remainder(transform.size, sums.last_product)
    log_density = ar.log(abs(density) / inverse_variance(x, transform.rho, ar) / ar.pi) + sums.log_scale
    series = _shift_series(transform.size, side, density, sums)
    other = (side > 0) != upper
    if other.any():
        outer = ar.exp(np.minimum(log[other], -ar.eps))  # under 1, whatever its error
        log[other] = ar.real(ar.log1p(ar.complex(-outer, outer * 0)))
        error[other] = complement_error(outer, error[other], ar)
        series[other] *= (outer / (outer - 1))[:, None]
    return TailIntegral(log, error, log_density, negative, series)


def integrate_density(transform: GeneratingFunction, x: Array, digits: float) -> Density:
    """The density of r at x inside the support, with a target of `digits`."""
    ar = transform.ar
    found = _integral(_DensityIntegrand(), transform, x, digits)
    divisor = ar.full(len(x), 1) * inverse_variance(x, transform.rho, ar)
    return Density(found.log - ar.log(divisor), found.error)


def integrate_excess(transform: GeneratingFunction, x: Array, digits: float) -> Excess:
    """Return the expected excess of r beyond x, for x inside the support and ρ = 0. `digits` is as in `integrate`."""
    found = _integral(_ExcessIntegrand(), transform, x, digits)
    return Excess(found.log - transform.ar.log(transform.size), found.error, found.side)
