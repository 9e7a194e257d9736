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
MANY_EIGENVALUES = 2000  # with more, M decays within its central peak, and a product of the factors loses three digits
GROUP = 16  # factors in a product: any from 1e-19 to 1e19 fit a double, and an overflow gives an infinite error
SAME_EIGENVALUE = 4  # in units of eps: an eigenvalue and an x this close may be the same number, rounded differently


class GeneratingFunction(Protocol):
    """What the contour integral needs to know about the generating function of each row."""

    @property
    def ar(self) -> Arithmetic: ...

    @property
    def low(self) -> Array:
        """The least eigenvalue."""

    @property
    def high(self) -> Array:
        """The greatest eigenvalue."""

    @property
    def size(self) -> Array:
        """The number of eigenvalues, n."""

    @property
    def rho(self) -> Fraction: ...

    def take(self, rows: Array) -> Self: ...

    def closest(self, x: Array) -> Array:
        """Return a lower bound on the smallest nonzero |wⱼ|. Beyond its reciprocal, M is close to a power of s."""

    def log_mgf(self, s: Array, x: Array) -> Array:
        """log M at each row's points s, off the real axis."""

    def log_mgf_error(self, s: Array, x: Array) -> Array:
        """The absolute rounding error of `log_mgf`, in units of eps."""


def inverse_variance(eigenvalue: Array, rho: Fraction, ar: Arithmetic) -> Any:
    """1 + ρ² − 2ρν, written as (1 − |ρ|)² + 2|ρ|(1 ∓ ν) to avoid cancellation as |ρ| nears 1."""
    if not rho:
        return 1
    gap = 1 - eigenvalue if rho > 0 else eigenvalue + 1
    return gap * ar.number(2 * abs(rho)) + ar.number((1 - abs(rho)) ** 2)


def end_weights(transform: GeneratingFunction, x: Array) -> tuple[Array, Array]:
    """The least and the greatest weight. They belong to the end eigenvalues, as w rises with ν."""
    ar, rho = transform.ar, transform.rho
    least = (transform.low - x) / inverse_variance(transform.low, rho, ar)
    greatest = (transform.high - x) / inverse_variance(transform.high, rho, ar)
    return least, greatest


def _gaps(x: Array) -> Gaps:
    """Return 1 + x and 1 − x, with the rounding error that they inherit from x."""
    return x + 1, 1 - x, abs(x)


@dataclass(frozen=True)
class Factors:
    """The factors of M: listed eigenvalues with their multiplicities, and optionally a whole circle of cosines.

    A negative count removes an eigenvalue from the circle.

    Without a circle and at ρ = 0 the eigenvalues may lie anywhere within a span of 2.
    """

    ar: Arithmetic
    eigenvalues: Array  # one row for each spectrum, or one row for all
    counts: Array  # likewise
    low: Array
    high: Array
    size: Array
    circle: Circle | None = None
    rho: Fraction = Fraction(0)
    used: Array | None = None  # how many listed eigenvalues each row has, in rising order; None means all
    may_multiply: bool = False  # whether the eigenvalues are too inexact for the error of a product to matter

    def take(self, rows: Array) -> "Factors":
        eigenvalues = self.eigenvalues if len(self.eigenvalues) == 1 else self.eigenvalues[rows]
        counts = self.counts if len(self.counts) == 1 else self.counts[rows]
        circle = None if self.circle is None else self.circle.take(rows)
        used = None if self.used is None else self.used[rows]
        low, high, size = self.low[rows], self.high[rows], self.size[rows]
        return Factors(self.ar, eigenvalues, counts, low, high, size, circle, self.rho, used, self.may_multiply)

    def closest(self, x: Array) -> Array:
        # The integrand is negligible long before the value matters.
        if self.eigenvalues.shape[1] > MANY_EIGENVALUES and not self.circle:
            return self.ar.full(len(x), self.ar.eps)
        eigenvalues = self.circle.eigenvalues_near(x, self.ar) if self.circle else self.eigenvalues
        distance = abs(eigenvalues - x[:, None])
        apart = distance > abs(eigenvalues) * self.ar.eps * SAME_EIGENVALUE
        least = np.where(apart, distance, 2).min(axis=1)  # no two eigenvalues are more than 2 apart
        return least / self.ar.number((1 + abs(self.rho)) ** 2)  # the greatest divisor of a weight

    def log_mgf(self, s: Array, x: Array) -> Array:
        x = x[:, None]
        if self._multiplies:
            total = self._log_of_product(s, x)
        else:
            total = self._sum_over_eigenvalues(self._logs, s, x, 0, self._listed)
        if self.circle:
            total = total + self.circle.log_product(s, x, _gaps(x), self.rho, self.ar)
        return total * -0.5

    def log_mgf_error(self, s: Array, x: Array) -> Array:
        """The error of Σ log(1 − 2sw). That of log M is half as much, which leaves a margin of 2."""
        x = x[:, None]
        total = self._sum_over_eigenvalues(self._log_errors, s, x, 0, self._listed)
        if self._multiplies:
            total = total + self._product_error(s)
        if self.circle:
            total = total + self.circle.log_product_error(s, x, _gaps(x), self.rho, self.ar)
        return total

    def counts_in_use(self, first: int = 0, stop: int | None = None) -> Array:
        """Return columns `first` to `stop` of the counts, with 0 for the eigenvalues that a row does not have."""
        counts = self.counts[:, first:stop]
        if self.used is None:
            return counts
        columns = first + np.arange(counts.shape[1])
        return np.where(columns < self.used[:, None], counts, 0)

    @property
    def _listed(self) -> int:
        """The greatest number of listed eigenvalues in any row, which is that of the last."""
        return self.eigenvalues.shape[1] if self.used is None else int(self.used[-1])

    def _total_in_use(self, shared_counts: Array) -> Array:
        """The sum of one row of counts over the eigenvalues that each row has, as a column."""
        running = shared_counts.cumsum()
        return running[-1:] if self.used is None else running[self.used - 1, None]

    # The listed eigenvalues, a logarithm for each.

    def _sum_over_eigenvalues(self, term: Callable[..., Array], s: Array, x: Array, first: int, stop: int) -> Any:
        """Return Σ term(s, x, eigenvalue, count) over some columns. Summing by halves limits memory and rounding."""
        if stop == first:
            return 0
        if stop - first > 1 and (stop - first) * s.size > CACHED_ELEMENTS:
            middle = (first + stop) // 2
            return self._sum_over_eigenvalues(term, s, x, first, middle) + self._sum_over_eigenvalues(
                term, s, x, middle, stop
            )
        eigenvalues = self.eigenvalues[:, first:stop].T[:, :, None]  # by eigenvalue, row and node
        counts = self.counts_in_use(first, stop).T[:, :, None]
        return term(s, x, eigenvalues, counts).sum(axis=0)

    def _logs(self, s: Array, x: Array, eigenvalues: Array, counts: Array) -> Array:
        weights = (eigenvalues - x) / inverse_variance(eigenvalues, self.rho, self.ar)
        return self.ar.log1p(s * (weights * -2)) * counts

    def _log_errors(self, s: Array, x: Array, eigenvalues: Array, counts: Array) -> Array:
        """The errors of `_logs`, in units of eps.

        ν and x are each rounded, however small their difference, and the weight is rounded again. The rounding of ν
        also moves the divisor, by 2|ρν| and a little of its own: under 4 in all. An error δ in w moves log(1 − 2sw)
        by 2|s|δ/|1 − 2sw|. The logarithm is rounded once, and then at each level of the pairwise sum; those errors
        are of either sign, so a quarter of each is counted, which is no strict bound.
        """
        ar = self.ar
        divisor = inverse_variance(eigenvalues, self.rho, ar)
        weights = (eigenvalues - x) / divisor
        difference_error = abs(eigenvalues) + abs(x) + ar.tiny / ar.eps
        divisor_error = 4 if self.rho else 0
        weight_error = (difference_error + abs(weights) * divisor_error) / divisor + abs(weights)
        z = s * (weights * -2)
        inherited = abs(s) * weight_error * 2 / abs(z + 1)
        roundings = 1 + math.log2(self.eigenvalues.shape[1]) / 4
        return (inherited + abs(ar.log1p(z)) * roundings) * abs(counts)

    # The listed eigenvalues, a logarithm for each group.

    @property
    def _multiplies(self) -> bool:
        """Whether to multiply the factors, which is faster than adding logarithms but adds an absolute error for each.

        Guard digits absorb that error. In doubles it is acceptable only for the few eigenvalues removed from a circle,
        or where the caller allows it.
        """
        if self._listed < 2 or len(self.counts) > 1:
            return False
        is_acceptable = self.circle is not None or self.may_multiply
        return isinstance(self.ar, Extended) or (is_acceptable and self._listed <= MANY_EIGENVALUES)

    def _log_of_product(self, s: Array, x: Array) -> Array:
        """Σ count·log(1 − 2sw), as Σ count·[log(κ − w) − log κ] with κ = 1/2s, over groups of equal count."""
        ar, counts, kappa = self.ar, self.counts[0, : self._listed], 0.5 / s
        weights = (self.eigenvalues - x) / inverse_variance(self.eigenvalues, self.rho, ar)
        # Rows are sorted by how many eigenvalues they have, so those with a given one are all from some row on.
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

        Each eigenvalue brings a log κ that cancels against the product's, leaving its rounding, |log |s|| + π at most.
        Its complex multiplication rounds once more.
        """
        return (abs(self.ar.log(abs(s))) + 4) * self._total_in_use(abs(self.counts))
