"""The exact law of d for one design matrix, in O(Nk²) and without any N×N matrix.

A cosine transform makes the difference form diagonal; at lag L it is L separate chains. With Q an orthonormal
basis of the transformed design and B = 1 − 2sW, Durbin and Watson's (15) becomes

    M(s)⁻² = det B · det Q′B⁻¹Q,

and det B is a closed form. The work is done on r = 1 − d/2, whose roots are cosines.
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from sigtables.ratio.arithmetic import DOUBLES, Arithmetic, Array
from sigtables.ratio.circle import Circle
from sigtables.ratio.factors import Factors, Transform
from sigtables.ratio.integral import Tail, integrate

ROWS = 2048  # of Q at a time


@dataclass(frozen=True)
class Design:
    basis: Array  # Q
    half_angles: Array  # the roots of r are their doubles' cosines
    chains: list[tuple[int, int]]  # length, and how many there are of it

    @classmethod
    def of(cls, basis: Array, lag: int) -> Self:
        from scipy.fft import dct

        count, rank = basis.shape
        short, longer = divmod(count, lag)
        chains, parts, angles = [], [], []
        for length, starts in ((short + 1, np.arange(longer)), (short, np.arange(longer, lag))):
            if len(starts):
                chains.append((length, len(starts)))
                rows = basis[starts[:, None] + lag * np.arange(length)]
                parts.append((dct(rows, norm="ortho", axis=1) if rank else rows).reshape(len(starts) * length, rank))
                angles.append(np.tile(np.arange(length) * (math.pi / 2 / length), len(starts)))
        return cls(np.concatenate(parts), np.concatenate(angles), chains)

    def weights(self, d: float) -> Array:
        """The roots less r, each written from the nearer end of the spectrum so that small ones keep their digits."""
        if d <= 2:
            return d / 2 - 2 * np.sin(self.half_angles) ** 2
        return 2 * np.cos(self.half_angles) ** 2 - (2 - d / 2)

    def mean_and_variance(self) -> tuple[float, float]:
        """Of d, from the traces of MA and (MA)²."""
        freedom, weights = len(self.basis) - self.basis.shape[1], self.weights(2)
        weighted = self.basis * weights[:, None]
        inner = self.basis.T @ weighted
        mean = (weights.sum() - inner.trace()) / freedom
        squares = weights @ weights - 2 * np.vdot(weighted, weighted) + np.vdot(inner, inner) - freedom * mean**2
        return float(2 - 2 * mean), float(8 * squares / (freedom * (freedom + 2)))

    @cached_property
    def _dense_roots(self) -> Array:
        rest = np.linalg.qr(self.basis, mode="complete")[0][:, self.basis.shape[1] :]
        return np.linalg.eigvalsh((rest.T * self.weights(2)) @ rest)

    def tail(self, d: float, below: bool, digits: float, of_density: bool = False) -> Tail | None:
        """P(D < d) or P(D > d), with the density of r; None if d is not inside the support by more than rounding."""
        count, rank = self.basis.shape
        transform: Transform
        if count <= 5 * rank + 50:  # eigenvalues are quicker; the shift is left to the integral, which counts its error
            roots, x = self._dense_roots + 4, np.array([5 - d / 2])
            transform = Factors(
                DOUBLES, roots[None], np.ones((1, len(roots))), roots[:1], roots[-1:], np.array([len(roots)])
            )
        else:
            transform, x = _Projected(self, d, self.weights(d)), np.zeros(1)
        with np.errstate(all="ignore"):
            if min(transform.high - x, x - transform.low)[0] <= 1e-14 * max(x[0], min(d, 4 - d)):
                return None
            return integrate(transform, x, below, digits, of_density)


class _CostlyNodes(Arithmetic):
    """Doubles where every node is a pass over the data."""

    def lookahead(self, rows: int) -> float:
        return 0.5


def _pivots(matrices: Array) -> Array:
    """Of Gaussian elimination without exchanges, for a stack of symmetric matrices."""
    half = matrices.shape[-1] // 2
    if half == 0:
        return matrices.diagonal(axis1=1, axis2=2)
    corner, edge = matrices[:, :half, :half], matrices[:, :half, half:]
    rest = matrices[:, half:, half:] - edge.transpose(0, 2, 1) @ np.linalg.solve(corner, edge)
    return np.concatenate([_pivots(corner), _pivots(rest)], axis=1)


@dataclass(frozen=True)
class _Projected:
    """The weights at one d, seen from the space of residuals: a Transform with a single row, to be used at x = 0."""

    design: Design
    d: float
    weights: Array
    ar: Arithmetic = field(default_factory=_CostlyNodes)
    rho: Fraction = Fraction(0)

    def take(self, rows: Array) -> Self:
        return self

    @property
    def size(self) -> Array:
        return np.array([len(self.weights) - self.design.basis.shape[1]])

    @cached_property
    def low(self) -> Array:
        return np.array([-self._greatest(-self.weights)])

    @cached_property
    def high(self) -> Array:
        return np.array([self._greatest(self.weights)])

    def _greatest(self, weights: Array) -> float:
        """Just above the greatest weight that the projection leaves, which lies among the k + 1 greatest of all.

        By Haynsworth's inertia formula it is above κ if more weights exceed κ than Q′(κ − W)⁻¹Q has negative roots.
        """
        basis = self.design.basis
        leading = np.sort(np.partition(weights, -basis.shape[1] - 1)[-basis.shape[1] - 1 :])
        low, high = leading[0], leading[-1]
        while high - low > max(abs(high) / (10 * len(weights)), 1e-15 * self.d):
            kappa = low + (high - low) * 0.4999
            negative = np.sum(np.linalg.eigvalsh((basis.T / (kappa - weights)) @ basis) < 0)
            low, high = (kappa, high) if np.sum(leading > kappa) > negative else (low, kappa)
        return float(high)

    def closest(self, x: Array) -> Array:
        return np.array([1e-15])  # with so many roots the integral is over long before

    def _inverse(self, s: Array) -> Array:
        """Q′B⁻¹Q at each s. With κ = 1/2s, B⁻¹ = κ/(κ − W), which is taken in real arithmetic."""
        rank, kappa = self.design.basis.shape[1], 0.5 / s
        sums = np.zeros((2 * len(s), rank, rank))
        parts, (i, j) = np.empty((2, len(s), ROWS)), np.triu_indices(rank)
        for first in range(0, len(self.weights), ROWS):
            basis = self.design.basis[first : first + ROWS]
            real, inverse_square = parts[:, :, : len(basis)]
            np.subtract(kappa.real[:, None], self.weights[first : first + ROWS], out=real)
            np.multiply(real, real, out=inverse_square)
            inverse_square += kappa.imag[:, None] ** 2
            np.reciprocal(inverse_square, out=inverse_square)
            real *= inverse_square
            stacked = parts.reshape(2 * len(s), ROWS)[:, : len(basis)]
            if rank <= 12:
                columns = basis.T.copy()
                sums[:, i, j] = sums[:, j, i] = sums[:, i, j] + stacked @ (columns[i] * columns[j]).T
            else:
                sums += np.array([(basis.T * row) @ basis for row in stacked])
        return (sums[: len(s)] - sums[len(s) :] * (1j * kappa.imag)[:, None, None]) * kappa[:, None, None]

    def log_mgf(self, s: Array, x: Array) -> Array:
        return self._either(s, False)

    def log_mgf_error(self, s: Array, x: Array) -> Array:
        return self._either(s, True)

    def _either(self, s: Array, errors: bool) -> Array:
        r, above = np.array([[1 - self.d / 2]]), np.array([[self.d / 2]])
        rank, lag = self.design.basis.shape[1], sum(count for _, count in self.design.chains)
        total = sum(
            (Circle.log_product_error if errors else Circle.log_product)(
                Circle(np.array([2 * length]), np.array([count / 2])), s, r, (2 - above, above, 0), self.rho, DOUBLES
            )
            for length, count in self.design.chains
        )
        # A chain is half a circle, with the whole of the root 1 and none of the root −1.
        top, bottom = s * above * -2, s * (2 - above) * 2
        # Q′(κ − W)⁻¹Q has a definite imaginary part, and so has every pivot: their logarithms are principal.
        inverse = self._inverse(s[0]) if rank else np.empty((s.shape[1], 0, 0))
        pivots = _pivots(inverse)
        if not errors:
            return (
                total + (DOUBLES.log1p(top) - DOUBLES.log1p(bottom)) * (lag / 2) + np.log(pivots).sum(axis=1)
            ) * -0.5
        nearness = abs(top / (1 + top)) + abs(bottom / (1 + bottom))
        growth = abs(inverse.diagonal(axis1=1, axis2=2) / pivots).sum(axis=1)
        return total + nearness * lag + growth * (4 + np.minimum(nearness, abs(s / s.imag)))
