"""The midpoint rule along a contour: its step, where it stops, and its error.

An integrand f(v) has f(−v) = conj f(v), so (1/2π)∫f dv over the whole path is (1/π)∫Re f dv over its upper half:

    total = h Σ Re f((j + ½)h),        j = 0, 1, 2, …

If f is analytic and decays in the strip |Im v| < a, the error of this rule falls as exp(−2πa/h) (Trefethen and
Weideman). Here a = π/4: see `contour`. Doubling h thus takes the square root of the relative error.

The step is chosen so that the rule with *twice* the step would meet the target, and the error of that coarser rule,
which can be measured, is taken as the error of the finer one. The error has four parts, each with its function below:

    discretisation   the coarser rule's error
    aliasing         terms that oscillate too fast for either rule to see
    truncation       the path beyond the last node
    rounding         of M, and of the sum

A row whose error misses the target is repeated, on a leaning contour and then with finer steps. Afterwards
`tail_integrals.relative_error` adds two small terms, and `distribution.error_of_log` converts the total to an error of
the logarithm.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sigtables.ratio.arithmetic import Arithmetic, Array
from sigtables.ratio.contour import LEAN, Contour
from sigtables.ratio.generating_function import GeneratingFunction

STRIP = math.pi / 4  # a
STEP_MARGIN = 2  # the coarser rule targets e⁻² times the tolerance, to cover the constant before exp(−2πa/h)
LEANING_FINENESS = 2.1  # a leaning path has half the strip, so it takes half the step, with 5% to spare
MAX_HALVINGS = 10  # of the step; a row that needs more is left with a large error
MAX_NODES = 200_000  # bounds the time spent on a row that does not converge
DIVERGED = 1e6  # |M| this far above its value at the saddle point means a wrong lean; any large value would do

SLOWEST_DECAY = 1 / 4  # of the terms, per unit of v: half the rate of the slowest integrand, e^(−u/2)
# The estimate of M's rounding costs more than M and varies slowly along the path, so it is sampled where rounding is
# far below the target. These two numbers are empirical: the sweep is the evidence for them.
SAMPLE_STRIDE = 24  # nodes between samples
SAMPLE_MARGIN = 4  # for the variation between samples
ROUNDING_MATTERS = 4  # with a target within this many digits of eps, rounding is estimated at every node
TERM_ROUNDINGS = 8  # in units of eps: the node, its measure, the exponential, and the products that make a term
SUM_ROUNDINGS = 8  # in units of eps: NumPy sums pairwise, so this grows only as the logarithm of the nodes


class Nodes(NamedTuple):
    """A block of the path on some rows. M is divided by exp(log_scale), its size at the first node."""

    transform: GeneratingFunction
    x: Array
    s: Array
    mgf: Array
    mass: Array  # M·(ds/dv)/i


class Integrand:
    """M(s) times a simple function of s."""

    by_product_count = 0

    def terms(self, nodes: Nodes) -> Array:
        """f at each node."""
        raise NotImplementedError

    def remainder(self, nodes: Nodes) -> tuple[Any, Any]:
        """What is known of the integral beyond the last of these nodes, and the error of that."""
        return 0, 0

    def by_products(self, nodes: Nodes, visible: Array) -> list[Array]:
        """Return the real terms of related integrals that are needed roughly. `visible` marks where f matters."""
        return []


@dataclass
class Sums:
    """The integral of each row is total·exp(log_scale)/π. The other fields are on the scale of `total`."""

    log_scale: Array
    total: Array
    quadrature: Array  # the error that more nodes would lessen
    rounding: Array  # the error that more precision would lessen
    by_products: Array  # a column each
    last_product: Array  # Im(M·s) at the last node

    def missed(self, tolerance: Any) -> Array:
        """Return which rows miss the tolerance and would gain from more nodes."""
        return self.quadrature > np.maximum(self.rounding, abs(self.total) * tolerance)

    def log_error(self, ar: Arithmetic) -> Array:
        """Return the log of the absolute error. A relative one would mislead when the sum has not converged."""
        return ar.log(self.quadrature + self.rounding) + self.log_scale

    def keep_better(self, rows: Array, other: "Sums", ar: Arithmetic) -> Array:
        """Adopt `other`, a new attempt at `rows`, wherever its error is smaller, and return where that is."""
        better = other.log_error(ar) < self.log_error(ar)[rows]
        for name, values in vars(self).items():
            values[rows[better]] = getattr(other, name)[better]
        return better


def step_for(digits: float) -> float:
    """The h with exp(−2πa/2h) = 10^−digits, less the margin."""
    return math.pi * STRIP / (digits * math.log(10) + STEP_MARGIN)


def _peak_length(digits: float) -> float:
    """Return the length in u of the peak: exp(−sinh²u/2) falls to 10^−digits at sinh²u = 4.6·digits.

    The rest is margin, so that most rows end within their first block. It affects only the speed.
    """
    return math.asinh(math.sqrt(4.7 * digits + 6)) + 0.2


def _node_count(length: float, step: float) -> int:
    """Return the number of nodes that cover `length`. It is even, because `discretisation_error` pairs them."""
    return 2 * math.ceil(length / step / 2)


def discretisation_error(terms: Array, step: float, ar: Arithmetic) -> Array:
    """The error of the rule with twice the step, with its sign, so that blocks of the path can be added.

    That rule takes every second node of the whole path: j = 0, 2, 4, … above the axis, and below it the mirror images
    of j = 1, 3, 5, …. Its real part is our own total. Its imaginary part, h Σ (−1)ʲ Im fⱼ, would be 0 if it were exact,
    so that is its error. The error of our total is about the square of this, relatively.
    """
    return ar.imag(terms[:, ::2] - terms[:, 1::2]).sum(axis=1) * step


def aliasing_error(magnitudes: Array, log_mgf: Array, step: float, ar: Arithmetic) -> Array:
    """Sum the magnitudes of the terms at which the phase of M has changed by more than π since the previous node.

    Such terms are not resolved, and two rules can agree on them by chance. Im log M is the phase with all its turns.
    """
    turn = abs(np.diff(ar.imag(log_mgf).astype(float), axis=1))
    return np.where(turn > math.pi, magnitudes[:, 1:], 0).sum(axis=1) * step


def truncation_error(magnitudes: Array) -> Array:
    """The integral of |f| beyond the last node, if it goes on falling at the slowest rate.

    Every |1 − 2sw| grows in the end as |s|, and |s| as eᵘ. The slowest integrand is the density with three weights that
    are not 0, where |M ds| falls as e^(−u/2). The beta approximation may have a fractional n under 3, and fall more
    slowly still: there the density's `remainder` supplies the rest.
    """
    return magnitudes[:, -1] / SLOWEST_DECAY


def term_errors(transform: GeneratingFunction, s: Array, x: Array, digits: float) -> Array:
    """The relative rounding error of each term: an absolute error in log M is a relative one in M.

    Far along the path a weight of 0 ± eps can make a term entirely wrong, but no larger: hence the cap at 2.
    """
    ar = transform.ar
    if digits > ar.digits - ROUNDING_MATTERS:
        stride, margin = 1, 1
    else:
        stride, margin = SAMPLE_STRIDE, SAMPLE_MARGIN
    # From the far end backward, so that a node has the estimate of one further out, where it is larger as a rule.
    of_log = transform.log_mgf_error(s[:, ::-stride], x) * margin
    samples = np.minimum((of_log + TERM_ROUNDINGS) * ar.eps, 2)
    return samples[:, np.arange(s.shape[1])[::-1] // stride]


def rounding_error(magnitudes: Array, relative_errors: Array, step: float) -> Array:
    """Add the terms' errors as if all had the same sign, so that any cancellation in the total is accounted for."""
    return (magnitudes * relative_errors).sum(axis=1) * step


class _RunningSums:
    """The midpoint rule with one step, summed a block at a time until each row's terms have died out."""

    def __init__(
        self, integrand: Integrand, transform: GeneratingFunction, x: Array, contour: Contour, digits: float
    ) -> None:
        self.integrand, self.transform, self.x, self.contour, self.digits = integrand, transform, x, contour, digits
        self.tolerance = transform.ar.number(10) ** -digits
        zeros = transform.ar.full(len(x), 0)
        # Sums over the nodes so far.
        self.total, self.discretisation, self.aliasing, self.rounding = np.tile(zeros, (4, 1))
        self.by_products = np.tile(zeros[:, None], (1, integrand.by_product_count))
        # Values taken from the first node, or from the latest.
        self.log_scale, self.remainder, self.remainder_rounding, self.truncation, self.last_product = np.tile(
            zeros, (5, 1)
        )

    def run(self, step: float) -> Sums:
        ar = self.transform.ar
        rows = np.arange(len(self.x))
        first, count = 0, _node_count(_peak_length(self.digits), step)
        while len(rows) and first < MAX_NODES:
            rows = rows[self._add_block(rows, first, count, step)]
            first += count
            count = _node_count(ar.lookahead(len(rows)), step)
        total = self.total + self.remainder
        quadrature = abs(self.discretisation) + self.aliasing + self.truncation
        rounding = self.rounding + self.remainder_rounding + abs(total) * (ar.eps * SUM_ROUNDINGS)
        return Sums(self.log_scale, total, quadrature, rounding, self.by_products, self.last_product)

    def _add_block(self, rows: Array, first: int, count: int, step: float) -> Array:
        """Add `count` nodes on these rows, and return which of the rows need more."""
        ar, transform, x, contour = self.transform.ar, self.transform.take(rows), self.x[rows], self.contour.take(rows)
        s, measure, ended = contour.at((np.arange(first, first + count) + 0.5) * step, ar)
        signed = s * contour.saddle.side[:, None]
        log_mgf = transform.log_mgf(signed, x)
        if first == 0:
            self.log_scale[:] = ar.real(log_mgf[:, 0])
        mgf = ar.exp(log_mgf - self.log_scale[rows, None])
        nodes = Nodes(transform, x, s, mgf, mgf * measure)
        terms = self.integrand.terms(nodes)
        remainder, remainder_error = self.integrand.remainder(nodes)
        self.total[rows] += ar.real(terms).sum(axis=1) * step
        self.remainder[rows] = remainder
        self.last_product[rows] = ar.imag(mgf[:, -1] * s[:, -1])

        magnitudes, relative_errors = abs(terms), term_errors(transform, signed, x, self.digits)
        self.discretisation[rows] += discretisation_error(terms, step, ar)
        self.aliasing[rows] += aliasing_error(magnitudes, log_mgf, step, ar)
        self.truncation[rows] = truncation_error(magnitudes) + remainder_error
        self.rounding[rows] += rounding_error(magnitudes, relative_errors, step)
        self.remainder_rounding[rows] = relative_errors[:, -1] * abs(remainder)

        allowed = abs(self.total[rows] + remainder) * self.tolerance
        visible = magnitudes > allowed[:, None] * 0.01  # a hundred smaller terms would not show in the total
        for column, values in enumerate(self.integrand.by_products(nodes, visible)):
            self.by_products[rows, column] += values.sum(axis=1) * step
        unfinished = self.truncation[rows] > allowed * 0.5  # the other half is for the discretisation
        return unfinished & ~ended & ~(abs(mgf[:, -1]) > DIVERGED)


def midpoint_rule(
    integrand: Integrand, transform: GeneratingFunction, x: Array, contour: Contour, step: float, digits: float
) -> Sums:
    """The sums with about this step, carried on until what is left is under 10^−digits of the total."""
    short_step = float(np.float32(step))  # with 24 bits, every node (j + ½)h is exactly a double
    return _RunningSums(integrand, transform, x, contour, digits).run(short_step)


def sum_along(integrand: Integrand, transform: GeneratingFunction, x: Array, vertical: Contour, digits: float) -> Sums:
    """Return each row's best sums, trying the vertical contour, then each lean, then finer steps on the best."""
    ar, step = transform.ar, step_for(digits)
    tolerance = ar.number(10) ** -digits
    best = midpoint_rule(integrand, transform, x, vertical, step, digits)
    best_lean = np.zeros(len(x))

    def attempt(rows: Array, lean: Array, fineness: float) -> Sums:
        contour = vertical.take(rows)._replace(lean=lean)
        found = midpoint_rule(integrand, transform.take(rows), x[rows], contour, step / fineness, digits)
        better = best.keep_better(rows, found, ar)
        best_lean[rows[better]] = lean[better]
        return found

    for lean in (LEAN, -LEAN):
        rows = np.flatnonzero(best.missed(tolerance))
        if not len(rows):
            return best
        attempt(rows, np.full(len(rows), lean), LEANING_FINENESS)
    rows = np.flatnonzero(best.missed(tolerance))
    # Start from a quarter of the step, as the leaning contours used a half. Few rows get here, so all share the steps.
    for halvings in range(2, MAX_HALVINGS + 1):
        if not len(rows):
            break
        found = attempt(rows, best_lean[rows], 2**halvings)
        # A step so fine that rounding swamps it is the last worth taking, even if it was not the best.
        rows = rows[best.missed(tolerance)[rows] & found.missed(tolerance)]
    return best
