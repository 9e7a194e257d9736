"""The quadratic form of d, and of its two variants, as a list of chains.

A chain is a run of rows that are one lag apart in one unit, so a lag, a gap and a panel are one thing. The form is
the sum over the chains of Σ(eₜ − eₜ₋₁)², plus e² at each end that is *fixed*. For a chain of L rows, t = 0…L − 1:

    fixed ends   statistic                    eigenvector      angles θ, for j = 0…L − 1
    none         d                            cos θ(t + ½)     πj/L
    the start    modified d, after a gap      sin θ(t + 1)     π(2j + 1)/(2L + 1)
    both         LBI                          sin θ(t + 1)     π(j + 1)/(L + 1)

Each vector solves −vₜ₋₁ + 2vₜ − vₜ₊₁ = (4 sin² θ/2)·vₜ, which gives the eigenvalue; the angles are those at which it
repeats beyond a free end and vanishes beyond a fixed one. The variants are those of Baltagi and Wu (1999).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from sigtables.core.arrays import Bools, Floats, Integers

FREE, FIXED_START, FIXED_ENDS = 0, 1, 2  # the three kinds of chain


class ChainGroup(NamedTuple):
    """The chains of one length with the same ends."""

    rows: Integers  # one chain in each row
    fixed: int

    def angles(self) -> Floats:
        """Return θ/π for one chain. Equal fractions give equal doubles."""
        length = self.rows.shape[1]
        j = np.arange(length)
        if self.fixed == FREE:
            return j / length
        if self.fixed == FIXED_START:
            return (2 * j + 1) / (2 * length + 1)
        return (j + 1) / (length + 1)

    def coordinates(self, vectors: Floats) -> Floats:
        """Return the coordinates of each row of `vectors` along the unit eigenvectors of each chain in turn."""
        transforms = {FREE: _cosine_transform, FIXED_START: _half_sine_transform, FIXED_ENDS: _sine_transform}
        return transforms[self.fixed](vectors[:, self.rows]).reshape(len(vectors), self.rows.size)


def _cosine_transform(x: Floats) -> Floats:
    """DCT-II, by an FFT of the even rows followed by the odd ones backwards (Makhoul's order)."""
    length = x.shape[-1]
    waves = np.fft.rfft(np.concatenate([x[..., ::2], x[..., 1::2][..., ::-1]], axis=-1))
    waves *= np.exp(np.arange(waves.shape[-1]) * (-0.5j * math.pi / length)) * math.sqrt(2 / length)
    waves[..., 0] /= math.sqrt(2)
    return np.concatenate([waves.real, -waves.imag[..., (length - 1) // 2 : 0 : -1]], axis=-1)


def _sine_sums(x: Floats, period: int) -> Floats:
    """Σₜ xₜ sin 2πf(t + 1)/period for f = 1…L, scaled so that the sines have length 1."""
    length = x.shape[-1]
    padded = np.zeros((*x.shape[:-1], period))
    padded[..., 1 : length + 1] = x
    return np.fft.rfft(padded).imag[..., 1 : length + 1] * (-2 / math.sqrt(period))


def _sine_transform(x: Floats) -> Floats:
    """DST-I."""
    return _sine_sums(x, 2 * x.shape[-1] + 2)


def _half_sine_transform(x: Floats) -> Floats:
    """DST-VII. With f = L − j the angle is π − 2πf/(2L + 1), and sin (π − φ)(t + 1) = (−1)ᵗ sin φ(t + 1)."""
    length = x.shape[-1]
    signs = 1 - 2 * (np.arange(length) % 2)
    return _sine_sums(x * signs, 2 * length + 1)[..., ::-1]


@dataclass(frozen=True)
class Chains:
    rows: Integers  # chain by chain
    starts: Integers  # the position in `rows` at which each chain starts
    fixed: Integers  # the kind of each chain

    @classmethod
    def of(cls, times: Integers, units: Integers | None, lag: int) -> Self:
        """Chain rows that are sorted by unit and time, with free ends. A unit of one row has no residual to chain."""
        rows = np.arange(len(times))
        if units is not None:
            rows = rows[np.bincount(units)[units] > 1]
        if lag > 1:
            rows = rows[np.lexsort([times[rows] % lag] if units is None else [times[rows] % lag, units[rows]])]
        breaks = np.diff(times[rows]) != lag
        if units is not None:
            breaks |= np.diff(units[rows]) != 0
        starts = np.flatnonzero(np.append(True, breaks)[: len(rows)])
        return cls(rows, starts, np.full(len(starts), FREE))

    @property
    def pairs(self) -> int:
        """How many differences d sums."""
        return len(self.rows) - len(self.starts)

    @cached_property
    def paired_rows(self) -> tuple[Integers, Integers]:
        """The earlier and the later row of each pair."""
        is_later = np.ones(len(self.rows), dtype=bool)
        is_later[self.starts] = False
        return self.rows[:-1][is_later[1:]], self.rows[is_later]

    def autocorrelation(self, residuals: Floats) -> float:
        """Σeₛeₜ over the pairs, divided by Σe²."""
        e, (earlier, later) = residuals / np.abs(residuals).max(), self.paired_rows
        return float(np.sum(e[earlier] * e[later]) / np.sum(e * e))

    @property
    def lengths(self) -> Integers:
        return np.diff(self.starts, append=len(self.rows))

    def modified(self, after_gap: Bools) -> Self:
        """The chains of the modified d, whose numerator also has e² of each row just after a gap."""
        return replace(self, fixed=np.where(after_gap[self.rows[self.starts]], FIXED_START, FREE))

    def locally_best(self) -> Self:
        """The chains of the LBI: 2Σe² − 2Σeₜeₜ₋₁ is the form with every end fixed."""
        return replace(self, fixed=np.full(len(self.starts), FIXED_ENDS))

    def statistic(self, residuals: Floats) -> float:
        e = residuals[self.rows] / np.abs(residuals).max()
        differences = np.diff(e)
        differences[self.starts[1:] - 1] = 0
        at_starts = e[self.starts[self.fixed != FREE]]
        at_ends = e[(self.starts + self.lengths - 1)[self.fixed == FIXED_ENDS]]
        return float((np.sum(differences**2) + np.sum(at_starts**2) + np.sum(at_ends**2)) / np.sum(e * e))

    def matrix(self) -> Floats:
        """Return the matrix of the numerator of r = 1 − d/2: ½ for each pair, and on the diagonal for each free end."""
        ends = self.starts + self.lengths - 1
        earlier = np.delete(np.arange(len(self.rows)), ends)
        free = self.rows[np.concatenate([self.starts[self.fixed == FREE], ends[self.fixed != FIXED_ENDS]])]
        matrix = np.diag(np.bincount(free, minlength=len(self.rows)) / 2)
        first, second = self.rows[earlier], self.rows[earlier + 1]
        matrix[first, second] = matrix[second, first] = 0.5
        return matrix

    def groups(self) -> Iterator[ChainGroup]:
        kinds = self.lengths * (FIXED_ENDS + 1) + self.fixed
        order = np.argsort(kinds, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1):
            length, fixed = divmod(int(kinds[members[0]]), FIXED_ENDS + 1)
            yield ChainGroup(self.rows[self.starts[members, None] + np.arange(length)], fixed)
