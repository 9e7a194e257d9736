"""The moment generating function M(s) = Π(1 − 2swⱼ)^(−½) of Σwⱼzⱼ², whose sign decides whether r > x.

The weights are wⱼ = (νⱼ − x)/(1 + ρ² − 2ρνⱼ): under serial correlation ρ the j-th term has that variance.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol, Self

import numpy as np

from sigtables.ratio.arithmetic import DOUBLES, Arithmetic, Array
from sigtables.ratio.circle import Circle

BLOCK = 1 << 14  # elements in a temporary array: it stays in the cache
MANY_ROOTS = 2000
GROUP = 16  # factors in one product: it stays within the range of a double


class Transform(Protocol):
    """What the integral needs to know of a batch of spectra, one a row."""

    @property
    def ar(self) -> Arithmetic: ...
    @property
    def low(self) -> Array: ...
    @property
    def high(self) -> Array: ...
    @property
    def size(self) -> Array: ...
    @property
    def rho(self) -> Fraction: ...

    def take(self, rows: Array) -> Self: ...

    def closest(self, x: Array) -> Array:
        """The least |wⱼ| that is not 0: beyond its reciprocal M is a plain power of s."""

    def log_mgf(self, s: Array, x: Array) -> Array:
        """log M at each row's points s, off the real axis."""

    def log_mgf_error(self, s: Array, x: Array) -> Array:
        """The rounding error of `log_mgf`, in units of eps."""


def inverse_variance(root: Array, rho: Fraction, ar: Arithmetic) -> Any:
    """1 + ρ² − 2ρν, written so that it keeps its digits as |ρ| nears 1."""
    if not rho:
        return 1
    return (root * (-1 if rho > 0 else 1) + 1) * ar.number(2 * abs(rho)) + ar.number((1 - abs(rho)) ** 2)


def end_weights(transform: Transform, x: Array) -> tuple[Array, Array]:
    """The least and the greatest weight."""
    low, high = (
        (end - x) / inverse_variance(end, transform.rho, transform.ar) for end in (transform.low, transform.high)
    )
    return low, high


@dataclass(frozen=True)
class Factors:
    """Listed roots with their counts, beside a circle of roots or alone. A negative count takes a root out."""

    ar: Arithmetic
    roots: Array  # a row a spectrum, or one row for all
    counts: Array  # likewise
    low: Array
    high: Array
    size: Array
    circle: Circle | None = None
    rho: Fraction = Fraction(0)
    used: Array | None = None  # how many of the listed roots each row has, in rising order; all of them if None

    def _counts_in_use(self, first: int, stop: int) -> Array:
        counts = self.counts[:, first:stop]
        return counts if self.used is None else counts * (first + np.arange(counts.shape[1]) < self.used[:, None])

    def _total(self, counts: Array) -> Array:
        """Over the roots in use, as a column."""
        return counts.cumsum()[-1 if self.used is None else self.used - 1, None]

    def take(self, rows: Array) -> "Factors":
        roots, counts = (part if len(part) == 1 else part[rows] for part in (self.roots, self.counts))
        circle = self.circle and self.circle.take(rows)
        low, high, size = self.low[rows], self.high[rows], self.size[rows]
        used = None if self.used is None else self.used[rows]
        return Factors(self.ar, roots, counts, low, high, size, circle, self.rho, used)

    def closest(self, x: Array) -> Array:
        if self.roots.shape[1] > MANY_ROOTS and not self.circle:  # the integral is over long before it matters
            return self.ar.full(len(x), self.ar.eps)
        roots = self.circle.roots_near(x, self.ar) if self.circle else self.roots
        distance = abs(roots - x[:, None])
        nonzero = np.where(distance > abs(roots) * self.ar.eps * 4, distance, 2)
        return nonzero.min(axis=1) / inverse_variance(x, self.rho, self.ar)

    def log_mgf(self, s: Array, x: Array) -> Array:
        return self._either(s, x, False)

    def log_mgf_error(self, s: Array, x: Array) -> Array:
        return self._either(s, x, True)

    def _either(self, s: Array, x: Array, errors: bool) -> Array:
        x = x[:, None]
        count = self.roots.shape[1] if self.used is None else int(self.used[-1])
        # Multiplying is quicker than adding logarithms, but costs an absolute error for every root.
        multiply = (
            count > 1 and len(self.counts) == 1 and (self.ar is not DOUBLES or (self.circle and count <= MANY_ROOTS))
        )
        total = self._multiplied(s, x) if multiply and not errors else self._listed(s, x, 0, count, errors)
        if multiply and errors:
            total = total + (abs(self.ar.log(abs(s))) + 4) * self._total(abs(self.counts))
        if self.circle:
            total = total + self.circle._either(s, x, (x + 1, 1 - x, abs(x)), self.rho, self.ar, errors)
        return total if errors else total * -0.5

    def _multiplied(self, s: Array, x: Array) -> Array:
        """Σ count·log(1 − 2sw), as count·(log 2s + log Π(κ − w)) with κ = 1/2s over groups of equal count.

        Every κ − w turns the product the same way by less than π, so its crossings of the real axis give the branch.
        """
        ar, counts, kappa = self.ar, self.counts[0], 0.5 / s
        weights = (self.roots - x) / inverse_variance(self.roots, self.rho, ar)
        total, turns = ar.log_complex(kappa) * -self._total(self.counts), np.zeros(s.shape)
        downward = ar.imag(kappa) < 0
        # Rows are sorted by how many roots they use, so that those which use a given root are a slice.
        used = np.full(len(s), len(counts)) if self.used is None else self.used
        starts = np.searchsorted(used, np.arange(len(counts)), side="right").tolist()
        for count in set(counts.tolist()):
            columns = np.flatnonzero(counts[: used[-1]] == count).tolist()
            for first in range(0, len(columns), GROUP):
                product, below, crossings = np.ones_like(kappa), downward.copy(), np.ones(s.shape, np.int8)
                for column in columns[first : first + GROUP]:
                    rows = slice(starts[column], None)
                    product[rows] *= kappa[rows] - weights[rows, column, None]
                    now_below = ar.imag(product[rows]) < 0
                    crossings[rows] += below[rows] != now_below
                    below[rows] = now_below
                rows = slice(starts[columns[first]], None)
                total[rows] += ar.log_complex(product[rows]) * count
                turns = turns + (crossings >> 1) * count
        return total + np.where(downward, -turns, turns) * np.array(ar.pi * 2j)

    def _listed(self, s: Array, x: Array, first: int, stop: int, errors: bool) -> Any:
        """Σ count·log(1 − 2sw) over some roots, summed by halves to keep both memory and rounding small."""
        if stop == first:
            return 0
        if stop - first > 1 and (stop - first) * s.size > BLOCK:
            middle = (first + stop) // 2
            return self._listed(s, x, first, middle, errors) + self._listed(s, x, middle, stop, errors)
        roots, counts = (part.T[:, :, None] for part in (self.roots[:, first:stop], self._counts_in_use(first, stop)))
        divisor = inverse_variance(roots, self.rho, self.ar)
        weights = (roots - x) / divisor
        z = s * (weights * -2)
        logs = self.ar.log1p(z)
        if not errors:
            return (logs * counts).sum(axis=0)
        shift = abs(roots) + abs(x) + self.ar.tiny / self.ar.eps
        weight_error = (shift + abs(weights) * (4 if self.rho else 0)) / divisor + abs(weights)
        summing = 1 + math.log2(self.roots.shape[1]) / 4
        return ((abs(s) * weight_error * 2 / abs(z + 1) + abs(logs) * summing) * abs(counts)).sum(axis=0)
