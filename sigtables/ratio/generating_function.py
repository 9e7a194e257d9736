"""The moment generating function of Q = Σwⱼzⱼ², whose sign decides whether r > x:

    M(s) = E exp(sQ) = Π(1 − 2swⱼ)^(−½),        wⱼ = (νⱼ − x)/(1 + ρ² − 2ρνⱼ).

Under serial correlation ρ the j-th term of the ratio has the variance 1/(1 + ρ² − 2ρνⱼ) (Anderson and Anderson
(55)–(57)), hence the divisor. M is singular only at the real points 1/2wⱼ. Off the real axis no factor is a negative
number, so the sum of their principal logarithms is the branch that continues log M(0) = 0.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol, Self

import numpy as np

from sigtables.ratio.arithmetic import Arithmetic, Array, Extended
from sigtables.ratio.cosine_product import Circle, Gaps

CACHED_ELEMENTS = 1 << 14  # a temporary array of this size stays in the cache
MANY_ROOTS = 2000  # with more, M dies out within its central peak, and multiplying them loses three digits
GROUP = 16  # factors in a product: any from 1e-19 to 1e19 fit a double, and an overflow gives an infinite error
SAME_ROOT = 4  # in units of eps: a root and an x that differ by less may be one number, rounded in two ways


class Transform(Protocol):
    """What the integral needs to know of a batch of spectra, one a row."""

    @property
    def ar(self) -> Arithmetic: ...

    @property
    def low(self) -> Array:
        """The least root."""

    @property
    def high(self) -> Array:
        """The greatest root."""

    @property
    def size(self) -> Array:
        """The number of roots, n."""

    @property
    def rho(self) -> Fraction: ...

    def take(self, rows: Array) -> Self: ...

    def closest(self, x: Array) -> Array:
        """The least |wⱼ| that is not 0, or less: beyond its reciprocal M is a plain power of s."""

    def log_mgf(self, s: Array, x: Array) -> Array:
        """log M at each row's points s, off the real axis."""

    def log_mgf_error(self, s: Array, x: Array) -> Array:
        """The absolute rounding error of `log_mgf`, in units of eps."""


def inverse_variance(root: Array, rho: Fraction, ar: Arithmetic) -> Any:
    """1 + ρ² − 2ρν, written as (1 − |ρ|)² + 2|ρ|(1 ∓ ν) so that it keeps its digits as |ρ| nears 1."""
    if not rho:
        return 1
    gap = 1 - root if rho > 0 else root + 1
    return gap * ar.number(2 * abs(rho)) + ar.number((1 - abs(rho)) ** 2)


def end_weights(transform: Transform, x: Array) -> tuple[Array, Array]:
    """The least and the greatest weight. They belong to the end roots, as w rises with ν."""
    ar, rho = transform.ar, transform.rho
    least = (transform.low - x) / inverse_variance(transform.low, rho, ar)
    greatest = (transform.high - x) / inverse_variance(transform.high, rho, ar)
    return least, greatest


def _gaps(x: Array) -> Gaps:
    """They inherit the rounding of x."""
    return x + 1, 1 - x, abs(x)


@dataclass(frozen=True)
class Factors:
    """Listed roots with their counts, beside a circle of roots or alone. A negative count takes a root out.

    Without a circle and at ρ = 0 the roots may lie anywhere within a span of 2.
    """

    ar: Arithmetic
    roots: Array  # a row a spectrum, or one row for all
    counts: Array  # likewise
    low: Array
    high: Array
    size: Array
    circle: Circle | None = None
    rho: Fraction = Fraction(0)
    used: Array | None = None  # how many of the listed roots each row has, in rising order; all of them if None

    def take(self, rows: Array) -> "Factors":
        roots = self.roots if len(self.roots) == 1 else self.roots[rows]
        counts = self.counts if len(self.counts) == 1 else self.counts[rows]
        circle = None if self.circle is None else self.circle.take(rows)
        used = None if self.used is None else self.used[rows]
        return Factors(self.ar, roots, counts, self.low[rows], self.high[rows], self.size[rows], circle, self.rho, used)

    def closest(self, x: Array) -> Array:
        if self.roots.shape[1] > MANY_ROOTS and not self.circle:  # the integral is over long before it matters
            return self.ar.full(len(x), self.ar.eps)
        roots = self.circle.roots_near(x, self.ar) if self.circle else self.roots
        distance = abs(roots - x[:, None])
        apart = distance > abs(roots) * self.ar.eps * SAME_ROOT
        least = np.where(apart, distance, 2).min(axis=1)  # no two roots are more than 2 apart
        return least / self.ar.number((1 + abs(self.rho)) ** 2)  # the greatest divisor of a weight

    def log_mgf(self, s: Array, x: Array) -> Array:
        x = x[:, None]
        if self._multiplies:
            total = self._log_of_product(s, x)
        else:
            total = self._sum_over_roots(self._logs, s, x, 0, self._listed)
        if self.circle:
            total = total + self.circle.log_product(s, x, _gaps(x), self.rho, self.ar)
        return total * -0.5

    def log_mgf_error(self, s: Array, x: Array) -> Array:
        """The error of Σ log(1 − 2sw). That of log M is half as much, which leaves a margin of 2."""
        x = x[:, None]
        total = self._sum_over_roots(self._log_errors, s, x, 0, self._listed)
        if self._multiplies:
            total = total + self._product_error(s)
        if self.circle:
            total = total + self.circle.log_product_error(s, x, _gaps(x), self.rho, self.ar)
        return total

    def counts_in_use(self, first: int = 0, stop: int | None = None) -> Array:
        """Some columns of the counts, with 0 for the roots that a row does not have."""
        counts = self.counts[:, first:stop]
        if self.used is None:
            return counts
        columns = first + np.arange(counts.shape[1])
        return np.where(columns < self.used[:, None], counts, 0)

    @property
    def _listed(self) -> int:
        """How many listed roots the last row has, which has the most."""
        return self.roots.shape[1] if self.used is None else int(self.used[-1])

    def _total_in_use(self, shared_counts: Array) -> Array:
        """The sum of one row of counts over the roots that each row has, as a column."""
        running = shared_counts.cumsum()
        return running[-1:] if self.used is None else running[self.used - 1, None]

    # The listed roots, a logarithm for each.

    def _sum_over_roots(self, term: Callable[..., Array], s: Array, x: Array, first: int, stop: int) -> Any:
        """Σ term(s, x, root, count) over some columns, summed by halves to keep both memory and rounding small."""
        if stop == first:
            return 0
        if stop - first > 1 and (stop - first) * s.size > CACHED_ELEMENTS:
            middle = (first + stop) // 2
            return self._sum_over_roots(term, s, x, first, middle) + self._sum_over_roots(term, s, x, middle, stop)
        roots = self.roots[:, first:stop].T[:, :, None]  # by root, row and node
        counts = self.counts_in_use(first, stop).T[:, :, None]
        return term(s, x, roots, counts).sum(axis=0)

    def _logs(self, s: Array, x: Array, roots: Array, counts: Array) -> Array:
        weights = (roots - x) / inverse_variance(roots, self.rho, self.ar)
        return self.ar.log1p(s * (weights * -2)) * counts

    def _log_errors(self, s: Array, x: Array, roots: Array, counts: Array) -> Array:
        """The errors of `_logs`, in units of eps.

        ν and x are each rounded, however small their difference, and the weight is rounded again. The rounding of ν
        also moves the divisor, by 2|ρν| and a little of its own: under 4 in all. An error δ in w moves log(1 − 2sw)
        by 2|s|δ/|1 − 2sw|. The logarithm is rounded once, and then at each level of the sum by halves; those errors
        are of either sign, so a quarter of each is charged, which is no strict bound.
        """
        ar = self.ar
        divisor = inverse_variance(roots, self.rho, ar)
        weights = (roots - x) / divisor
        difference_error = abs(roots) + abs(x) + ar.tiny / ar.eps
        divisor_error = 4 if self.rho else 0
        weight_error = (difference_error + abs(weights) * divisor_error) / divisor + abs(weights)
        z = s * (weights * -2)
        inherited = abs(s) * weight_error * 2 / abs(z + 1)
        roundings = 1 + math.log2(self.roots.shape[1]) / 4
        return (inherited + abs(ar.log1p(z)) * roundings) * abs(counts)

    # The listed roots, a logarithm for each group.

    @property
    def _multiplies(self) -> bool:
        """Multiplying is quicker than adding logarithms, but costs an absolute error for every root.

        Guard digits absorb that. Doubles bear it only for the few roots that are taken out of a circle.
        """
        if self._listed < 2 or len(self.counts) > 1:
            return False
        return isinstance(self.ar, Extended) or (self.circle is not None and self._listed <= MANY_ROOTS)

    def _log_of_product(self, s: Array, x: Array) -> Array:
        """Σ count·log(1 − 2sw), as Σ count·[log(κ − w) − log κ] with κ = 1/2s, over groups of equal count."""
        ar, counts, kappa = self.ar, self.counts[0, : self._listed], 0.5 / s
        weights = (self.roots - x) / inverse_variance(self.roots, self.rho, ar)
        # Rows are sorted by how many roots they have, so those that have a given root are all from some row on.
        used = np.full(len(s), len(counts)) if self.used is None else self.used
        first_rows = np.searchsorted(used, np.arange(len(counts)), side="right").tolist()
        total = ar.log_complex(kappa) * -self._total_in_use(self.counts)
        turns = np.zeros(s.shape)
        for count in set(counts.tolist()):
            columns = np.flatnonzero(counts == count).tolist()
            for first in range(0, len(columns), GROUP):
                group = columns[first : first + GROUP]
                product, group_turns = self._product(kappa, weights, group, first_rows)
                rows = slice(first_rows[group[0]], None)
                total[rows] += ar.log_complex(product[rows]) * count
                turns += group_turns * float(count)
        turns = np.where(ar.imag(kappa) < 0, -turns, turns)
        return total + ar.complex(0, turns * np.array(ar.pi * 2))

    def _product(self, kappa: Array, weights: Array, columns: list[int], first_rows: list[int]) -> tuple[Array, Array]:
        """Π(κ − w) over some columns, and the whole turns that its principal logarithm leaves out.

        Every κ − w lies on κ's side of the real axis, so it turns the product the same way, by less than π. The
        product's first crossing of the real axis is thus at the negative half, and so is every second one after it.
        """
        product = kappa - weights[:, columns[0], None]
        below = self.ar.imag(product) < 0
        crossings = np.zeros(kappa.shape, np.int8)
        for column in columns[1:]:
            rows = slice(first_rows[column], None)
            product[rows] *= kappa[rows] - weights[rows, column, None]
            now_below = self.ar.imag(product[rows]) < 0
            crossings[rows] += below[rows] != now_below
            below[rows] = now_below
        return product, (crossings + 1) >> 1

    def _product_error(self, s: Array) -> Array:
        """What `_log_of_product` adds to the error, in units of eps.

        Each root brings a log κ that cancels against the product's, leaving its rounding, |log |s|| + π at most.
        Its complex multiplication rounds once more.
        """
        return (abs(self.ar.log(abs(s))) + 4) * self._total_in_use(abs(self.counts))
