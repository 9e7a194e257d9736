"""The tail and the density of r by one contour integral, to a relative accuracy that holds in any tail.

    P(r > x) = (1/2πi) ∫ M(s) ds/s,        density = (n − 2)/(1 + ρ² − 2ρx) · (1/2πi) ∫ M(s) ds

up a line through the saddle; the second is Koopmans (36) with κ = x + 1/2s. With s = c + iσ sinh u the
integrand is analytic for |Im u| < π/4, so the midpoint rule converges geometrically. The error charged to it
is that of a rule with twice the step, which is about the square root of its own.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from sigtables.ratio.arithmetic import Array, finite
from sigtables.ratio.factors import Transform, inverse_variance
from sigtables.ratio.saddle import Saddle, find_saddle

# Where a crowd of roots makes the integrand oscillate instead of decay, the line leans by π/8 to one side.
LEAN = 0.4140625
MAX_NODES = 200_000


class Tail(NamedTuple):
    log: Array
    error: Array  # relative; of the density where that was asked for
    log_density: Array
    negative: Array  # the integral is surely below 0, as only Koopmans's smoothed form allows
    series: Array  # a row of c₁…c₄: shifting every weight by −t multiplies P by 1 + c₁t + c₂t² + c₃t³ ± c₄t⁴


class Density(NamedTuple):
    log: Array
    error: Array  # relative
    negative: Array  # the tail is surely below 0, as only Koopmans's smoothed form allows


class _Sums(NamedTuple):
    """Integrals times π/exp(scale), and the errors of the one asked for, relative to it."""

    scale: Array
    tail: Array
    density: Array
    higher: Array  # Ms ds and Ms² ds, and |Ms³ ds|
    quadrature: Array
    rounding: Array


def _path(saddle: Saddle, lean: Array, knee: Array, v: Array, transform: Transform) -> tuple[Array, Array, Array]:
    """Nodes s, the measure (ds/dv)/i, and whether u has reached its cap.

    u = v until the knee, past the last singularity; there u turns exponential, to cut short the slow power decay of
    a few roots.
    """
    ar = transform.ar
    cap = 17 * ar.digits
    grow, damp = ar.exp(ar.array(v)), np.exp(-knee)[:, None]
    shrink = 1 / grow
    u = np.minimum((grow - shrink) * damp + v, cap)
    half = ar.exp(u) * saddle.width[:, None] * 0.5
    other = saddle.width[:, None] ** 2 * 0.25 / half
    s, measure = (half - other) * 1j + saddle.point[:, None], half + other
    if lean.any():
        s, measure = (
            s + (measure - saddle.width[:, None]) * lean[:, None],
            measure - (half - other) * 1j * lean[:, None],
        )
    return s, measure * ((grow + shrink) * damp + 1), u[:, -1] >= cap


def _midpoint_rule(
    transform: Transform, x: Array, saddle: Saddle, lean: Array, step: float, digits: float, of_density: bool
) -> _Sums:
    ar, count = transform.ar, len(x)
    tolerance = ar.number(10) ** -digits
    knee = np.maximum(ar.log(1 / (transform.closest(x) * saddle.width)).astype(float), 0) + 1.5
    scale, tail, density, edge, alternating, unresolved, rounding, last = (ar.full(count, 0) for _ in range(8))
    higher = np.column_stack([tail] * 3)
    excess_size = transform.size - 2
    # The rounding error varies slowly along the path; it is sampled unless it is what limits the answer.
    stride = 1 if digits > ar.digits - 4 else 24
    first, block = 0, 2 * math.ceil((math.asinh(math.sqrt(4.7 * digits + 6)) + 0.2) / step / 2)
    rows = np.arange(count)
    while len(rows):
        part, at = transform.take(rows), saddle.take(rows)
        s, measure, capped = _path(at, lean[rows], knee[rows], (np.arange(first, first + block) + 0.5) * step, part)
        signed = s * at.side[:, None]
        logs = part.log_mgf(signed, x[rows])
        if first == 0:
            scale = ar.real(logs[:, 0]).copy()
        mgf = ar.exp(logs - scale[rows, None])
        mass = mgf * measure
        terms = mass / s
        sizes = abs(terms)
        tail[rows] += ar.real(terms).sum(axis=1) * step
        last[rows] = sizes[:, -1] / abs(tail[rows])
        if of_density:
            terms = mass * excess_size[rows, None]
            sizes = abs(terms)
        else:  # derivatives, seen no more finely than the tail itself: beside a root they are infinite
            mass = np.where(sizes > abs(tail[rows, None]) * (tolerance / 100), mass, 0)
            second = mass * s
            third = second * s
            higher[rows] += (
                np.column_stack([part.sum(axis=1) for part in (ar.real(second), ar.real(third), abs(third * s))]) * step
            )
        density[rows] += ar.real(mass).sum(axis=1) * excess_size[rows] * step
        # With two roots the density is all in the boundary term 2 Re(Ms/i), which otherwise dies out.
        edge[rows] = np.where(excess_size[rows] < 1, ar.imag(mgf[:, -1] * s[:, -1]) * 2, 0)
        if of_density:
            last[rows] += sizes[:, -1] / abs(density[rows] + edge[rows])

        alternating[rows] += ar.imag(terms[:, ::2] - terms[:, 1::2]).sum(axis=1) * step
        skips_a_turn = abs(np.diff(ar.imag(logs).astype(float), axis=1)) > math.pi
        unresolved[rows] += np.where(skips_a_turn, sizes[:, 1:], 0).sum(axis=1) * step
        sampled = part.log_mgf_error(signed[:, ::-stride], x[rows])
        node_error = np.repeat(sampled * (1 if stride == 1 else 4) + 8, stride, axis=1)[:, block - 1 :: -1]
        # Far out along the line a weight of 0 ± eps leaves a term wholly in doubt, but no more than that.
        rounding[rows] += (sizes * np.minimum(node_error, 2 / ar.eps)).sum(axis=1) * step

        first += block
        diverging = abs(mgf[:, -1]) > 1e6
        rows = rows[(last[rows] > tolerance / 8) & ~capped & ~diverging & (first < MAX_NODES)]
        block = 2 * math.ceil(ar.lookahead(len(rows)) / step / 2)
    density = density + edge
    whole = abs(density if of_density else tail)
    quadrature = (abs(alternating) + unresolved) / whole + last * 4
    return _Sums(scale, tail, density, higher, quadrature, (rounding / whole + 8) * ar.eps)


def _smaller_tail(transform: Transform, x: Array, saddle: Saddle, digits: float, of_density: bool) -> _Sums:
    """Try the upright line, then each lean, then ever finer steps on the best of them."""
    tolerance = transform.ar.number(10) ** -digits
    step = math.pi**2 / 4 / (digits * math.log(10) + 2)
    best_lean = np.zeros(len(x))

    def attempt(rows: Array, lean: Array, fineness: float) -> _Sums:
        exact_step = float(np.float32(step / fineness))  # so that every node is a double, exactly
        return _midpoint_rule(transform.take(rows), x[rows], saddle.take(rows), lean, exact_step, digits, of_density)

    def unresolved(sums: _Sums) -> Array:
        return sums.quadrature > np.maximum(sums.rounding, tolerance)

    def log_error(sums: _Sums) -> Array:
        """Absolute, since a sum that has not converged is no measure of its own error."""
        return (
            transform.ar.log((sums.quadrature + sums.rounding) * abs(sums.density if of_density else sums.tail))
            + sums.scale
        )

    best = attempt(np.arange(len(x)), best_lean, 1)
    rows = np.flatnonzero(unresolved(best))
    for lean, fineness in [(LEAN, 2.1), (-LEAN, 2.1), *((None, 2.0**halvings) for halvings in range(2, 11))]:
        if not len(rows):
            break
        leans = best_lean[rows] if lean is None else np.full(len(rows), lean)
        found = attempt(rows, leans, fineness)
        better = log_error(found) < log_error(best)[rows]
        best_lean[rows[better]] = leans[better]
        for kept, new in zip(best, found, strict=True):
            kept[rows[better]] = new[better]
        # A lean that does worse says nothing; a finer step that rounding swamps is the last worth taking.
        rows = rows[unresolved(best)[rows] & (unresolved(found) | (lean is not None))]
    return best


def integrate(transform: Transform, x: Array, upper: Any, digits: float, of_density: bool = False) -> Tail:
    """P(r > x) or P(r < x), for x inside the support, aiming at a relative error of 10^−digits."""
    ar = transform.ar
    digits = min(digits, ar.digits - 1.5)
    saddle = find_saddle(transform, x)
    sums = _smaller_tail(transform, x, saddle, digits, of_density)
    log = ar.log(abs(sums.tail) / ar.pi) + sums.scale
    log_density = ar.log(abs(sums.density) / inverse_variance(x, transform.rho, ar) / ar.pi) + sums.scale
    error = sums.quadrature + sums.rounding + abs(sums.scale) * ar.eps + ar.number(10) ** -digits
    error = np.where(finite(error) & finite(log), error, math.inf)
    # By Koopmans (36) the shift multiplies the integrand by (1 − 2st)^(n/2 − 1); these are its binomial terms.
    n, (second, third, fourth) = transform.size, sums.higher.T
    pairs = (n - 2) * (n - 4) / 2
    terms = [
        sums.density * -saddle.side,
        pairs * second,
        pairs * (n - 6) / 3 * third * -saddle.side,
        n**4 / 12 * fourth,
    ]
    series = np.column_stack(terms) / sums.tail[:, None]
    other = (saddle.side > 0) != upper
    if other.any() and not of_density:
        smaller = ar.exp(np.minimum(log[other], -ar.eps))
        log[other] = ar.real(ar.log1p(-smaller + 0j))
        series[other] *= (smaller / (smaller - 1))[:, None]
        error[other] = np.where(error[other] < 1, error[other] * smaller / (1 - smaller) + ar.eps, math.inf)
    return Tail(log, error, log_density, (sums.tail < 0) & (sums.quadrature + sums.rounding < 0.5), series)


def integrate_density(transform: Transform, x: Array, digits: float) -> Density:
    """The density of r at x inside the support, aiming at a relative error of 10^−digits."""
    found = integrate(transform, x, True, digits, of_density=True)
    return Density(found.log_density, found.error, found.negative)
