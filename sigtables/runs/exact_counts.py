"""How many permutations of N have n₁, n₂ and n₃ complete phases of one, two and more steps.

Walk along the series. The state is the rank of the last value among those so far, the length class
of the open run, and the three counts. Turning the series upside down keeps the counts, so the open
run is taken to rise: a turn reflects the ranks, and a step is a cumulative sum over them.

The walk only adds, so it is made in machine words modulo several coprime numbers, and the Chinese
remainder theorem gives back the integers.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import count, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.progress import track

Integers = NDArray[np.int64]
Words = NDArray[np.uint64]

WORD = 2**64


def permutation_counts(sizes: Sequence[int]) -> Iterator[tuple[Integers, NDArray[Any]]]:
    """For each of the ascending sizes, the triples (n₁, n₂, n₃) that occur, one a row, and their counts."""
    if not sizes:
        return
    triples = _triples(sizes[-1] - 3)
    sources = _sources(triples)
    steps_taken = triples @ (1, 2, 3)
    # A series of n has n − 1 steps, and the two incomplete phases take at least one each.
    widths = [max(1, int(np.searchsorted(steps_taken, n - 3, side="right"))) for n in range(sizes[-1] + 1)]
    moduli = _moduli(sizes[-1])
    walks = [_walk(sizes, widths, sources, modulus) for modulus in track(moduli, len(moduli), "counting permutations")]
    for N in sizes:
        counts = 2 * _from_residues([walk.pop(N) for walk in walks], moduli, math.factorial(N))
        occurs = counts != 0
        yield triples[: widths[N]][occurs], counts[occurs]


def _triples(steps: int) -> Integers:
    """All counts that fit in so many steps, in order of the steps they take: those of a shorter series come first."""
    found = [
        (taken - 2 * n2 - 3 * n3, n2, n3)
        for taken in range(steps + 1)
        for n2, n3 in product(range(taken // 2 + 1), range(taken // 3 + 1))
        if 2 * n2 + 3 * n3 <= taken
    ]
    return np.array(found, dtype=np.int64)


def _sources(triples: Integers) -> Integers:
    """For each length class, where each triple was before a phase of that class ended; past the end if nowhere."""
    position = np.full(triples.max(axis=0) + 2, len(triples))  # index −1 reaches the spare planes
    position[tuple(triples.T)] = np.arange(len(triples))
    return np.array([position[tuple((triples - phase).T)] for phase in np.eye(3, dtype=np.int64)])


def _moduli(N: int) -> list[int]:
    """Coprime numbers with a product above N!, small enough to leave room for two steps between reductions."""
    moduli: list[int] = []
    candidates = count(WORD // (3 * N) ** 2 - 1, -1)
    while (combined := math.prod(moduli)) <= math.factorial(N):
        moduli.append(next(candidate for candidate in candidates if math.gcd(candidate, combined) == 1))
    return moduli


def _walk(sizes: Sequence[int], widths: list[int], sources: Integers, modulus: int) -> dict[int, Words]:
    """For each size, numbers congruent to the counts of the permutations that end in a rise."""
    old, new = np.zeros((2, sizes[-1], 3, widths[-1] + 1), dtype=np.uint64)  # rank, length class, triple
    divisor = np.uint64(modulus)
    totals = {}
    bound = 1  # on every entry
    for n in range(3, sizes[-1] + 1):
        width = widths[n]
        after_one, after_two, after_more = sources[:, :width]
        running = np.zeros((3, width), dtype=np.uint64)
        one, two, more = running
        one[0] = 1  # the monotone series turns for the first time, from its lowest rank once reflected
        bound *= 3 * n
        reduce = bound * 3 * (n + 1) >= WORD
        for rank in range(n - 1):
            turning, rising = old[n - 2 - rank], old[rank, :, :width]
            one += turning[0].take(after_one, mode="clip")
            one += turning[1].take(after_two, mode="clip")
            one += turning[2].take(after_more, mode="clip")
            two += rising[0]
            more += rising[1]
            more += rising[2]
            if reduce:
                multiples = running // divisor  # vectorised, where % is not
                multiples *= divisor
                running -= multiples
            new[rank + 1, :, :width] = running
        bound = modulus if reduce else bound
        old, new = new, old
        if n in sizes:
            totals[n] = old[:n, :, :width].sum(axis=(0, 1))
            totals[n][0] += np.uint64(1)  # the series that never turns
    return totals


def _from_residues(residues: list[Words], moduli: list[int], ceiling: int) -> NDArray[Any]:
    """The Python integers below the ceiling that have these residues."""
    needed = next(used for used in count(1) if math.prod(moduli[:used]) > ceiling)
    combined = math.prod(moduli[:needed])
    units = [combined // modulus * pow(combined // modulus, -1, modulus) for modulus in moduli[:needed]]
    return np.array(units, dtype=object) @ np.array(residues[:needed]).astype(object) % combined
