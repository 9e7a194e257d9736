"""Counts the permutations of N values that have n₁, n₂ and n₃ complete phases of one, two and more steps.

These are the counts behind Table 3 of Wallis and Moore (1941), whose recursion (4) has a term for each of the 2ᴺ⁻¹
patterns of rises and falls. The recursion here takes polynomial time.

It adds one observation at a time. The state is the rank of the last value among those so far, the length class of the
current run, and the three counts. Turning the series upside down does not change the counts, so the current run is
taken to rise: a turn reflects the ranks, and a step is a cumulative sum over them.

The recursion only adds. In doubles, it gives every count with a small relative error. In 64-bit words modulo several
coprime numbers, it gives the exact integers by the Chinese remainder theorem.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import count, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.core.progress import track

Integers = NDArray[np.int64]
Totals = dict[int, NDArray[Any]]

WORD = 2**64


class PermutationCounts:
    """The counts for several ascending values of N. Each recursion, in doubles or integers, runs once when needed."""

    def __init__(self, sample_sizes: Sequence[int]) -> None:
        self._sizes = sample_sizes
        self._triples = _triples(sample_sizes[-1] - 3)
        self._sources = _sources(self._triples)
        # A series of n has n − 1 steps, and the two incomplete phases take at least one each.
        self._widths = np.searchsorted(self._triples @ (1, 2, 3), np.arange(sample_sizes[-1] + 1) - 3, side="right")
        self._moduli = _moduli(sample_sizes[-1])

    def triples(self, N: int) -> Integers:
        """Return a row for every (n₁, n₂, n₃) that fits in a series of length N. Each of them occurs."""
        return self._triples[: self._widths[N]]

    def doubles(self, N: int) -> NDArray[np.float64]:
        """The count of each triple, through fewer than 2N² roundings."""
        return 2 * self._doubles[N]

    def integers(self, N: int) -> NDArray[Any]:
        """The count of each triple, as a Python integer."""
        return 2 * _from_residues([totals[N] for totals in self._residues], self._moduli, math.factorial(N))

    @cached_property
    def _doubles(self) -> Totals:
        return self._recursion(None)

    @cached_property
    def _residues(self) -> list[Totals]:
        return [self._recursion(modulus) for modulus in track(self._moduli, len(self._moduli), "counting permutations")]

    def _recursion(self, modulus: int | None) -> Totals:
        """Count, for each N, the permutations that end in a rise: in doubles, or modulo `modulus` if it is given."""
        shape = (self._sizes[-1], 3, len(self._triples) + 1)  # rank, length class, triple
        old, new = np.zeros((2, *shape), dtype=float if modulus is None else np.uint64)
        totals = {}
        bound = 1  # an upper bound on every entry
        for n in range(3, self._sizes[-1] + 1):
            width = self._widths[n]
            bound *= 3 * n  # a new entry sums three length classes over fewer than n ranks
            divisor = None
            if modulus is not None and bound * 3 * (n + 1) >= WORD:  # the next step could overflow
                divisor = modulus
                bound = modulus
            _step(old[: n - 1], new[1:n, :, :width], self._sources[:, :width], divisor)
            old, new = new, old
            if n in self._sizes:
                totals[n] = old[:n, :, :width].sum(axis=(0, 1))
                totals[n][:1] += 1  # the series that never turns
        return totals


def _step(old: NDArray[Any], new: NDArray[Any], sources: Integers, divisor: int | None) -> None:
    """Add one value to the series. `new` starts at the second rank, since no rise ends at the lowest."""
    after_one, after_two, after_more = sources
    running = np.zeros_like(new[0])
    one, two, more = running
    one[0] = 1  # the monotone series turns for the first time, from the lowest rank once reflected
    for turning, rising, row in zip(old[::-1], old[:, :, : len(one)], new, strict=True):
        one += turning[0].take(after_one, mode="clip")
        one += turning[1].take(after_two, mode="clip")
        one += turning[2].take(after_more, mode="clip")
        two += rising[0]
        more += rising[1]
        more += rising[2]
        if divisor is None:
            row[...] = running
        else:  # division is vectorised, where % is not
            for total, residue in zip(running, row, strict=True):
                multiples = total // divisor
                multiples *= divisor
                np.subtract(total, multiples, out=residue)


def _triples(steps: int) -> Integers:
    """Return all triples that fit in `steps` steps, sorted by steps used, so those of a shorter series come first."""
    found = []
    for taken in range(steps + 1):
        for n2, n3 in product(range(taken // 2 + 1), range(taken // 3 + 1)):
            n1 = taken - 2 * n2 - 3 * n3
            if n1 >= 0:
                found.append((n1, n2, n3))
    return np.array(found, dtype=np.int64)


def _sources(triples: Integers) -> Integers:
    """Return, for each length class, the index of each triple with one such phase fewer, or len(triples) if none."""
    position = np.full(triples.max(axis=0) + 2, len(triples))  # index −1 reaches the spare planes
    position[tuple(triples.T)] = np.arange(len(triples))
    return np.array([position[tuple((triples - phase).T)] for phase in np.eye(3, dtype=np.int64)])


def _moduli(N: int) -> list[int]:
    """Coprime numbers with a product above N!, small enough to leave room for two steps between reductions."""
    moduli: list[int] = []
    candidates = count(WORD // (3 * N) ** 2 - 1, -1)
    combined = 1
    while combined <= math.factorial(N):
        candidate = next(candidates)
        if math.gcd(candidate, combined) == 1:
            moduli.append(candidate)
            combined *= candidate
    return moduli


def _from_residues(residues: list[NDArray[np.uint64]], moduli: list[int], ceiling: int) -> NDArray[Any]:
    """The Python integers below the ceiling that have these residues."""
    needed = next(used for used in count(1) if math.prod(moduli[:used]) > ceiling)
    combined = math.prod(moduli[:needed])
    # Each unit is 1 to its own modulus and 0 to the others.
    units = [combined // modulus * pow(combined // modulus, -1, modulus) for modulus in moduli[:needed]]
    return np.array(units, dtype=object) @ np.array(residues[:needed]).astype(object) % combined
