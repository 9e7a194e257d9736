"""The generating function E[a^n₁ b^n₂ c^n₃] of the counts of phases, at marks on the unit circle.

Take the observations uniform on (0, 1), as in section II of Wallis and Moore (1941), and the open
run as rising. For each length class of that run, carry the density of the last value, weighted by
the marks of the phases completed. A step integrates from 0; a turn first reflects x to 1 − x. The
densities are entire functions, so a short Legendre series holds them to rounding error.

A step is one fixed linear map. Where the state has become an eigenvector of it, the remaining
steps are a power of the eigenvalue; everywhere else they are all taken.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Complexes = NDArray[np.complex128]

TERMS = 16
FIRST_CHECK = 24  # by now the monotone series, of probability 2/n!, feeds nothing in
CHECK_EVERY = 8
ALIGNED = 1e-3  # a residual below this shows that one eigenvalue dominates
ROUNDING = 1e-15
NEGLIGIBLE = 1e-14  # of the transform, which is 1 at the origin


def _integration() -> NDArray[np.float64]:
    """∫₀ˣ on Legendre polynomials shifted to (0, 1)."""
    return np.polynomial.legendre.legint(np.eye(TERMS), lbnd=-1, scl=0.5)[:TERMS].astype(float)


def generating_function(marks: Complexes, sizes: Sequence[int]) -> Complexes:
    """A row for each of the ascending sizes, and a column for each column (a, b, c) of marks."""
    integrate = _integration()
    operators = np.array([integrate * (-1) ** np.arange(TERMS), integrate, integrate])
    lengths = np.array(sizes)
    values = np.zeros((len(sizes), marks.shape[1]), dtype=complex)
    walking = np.arange(marks.shape[1])
    state = np.zeros((3, TERMS, len(walking)), dtype=complex)  # length class, Legendre term, point
    monotone = 2 * integrate[:, :1]  # the series of two; the factor counts its mirror image
    for n in range(3, sizes[-1] + 1):
        sources = np.empty_like(state)
        np.multiply(state[0], marks[0], out=sources[0])
        sources[0] += state[1] * marks[1]
        sources[0] += state[2] * marks[2]
        if n < FIRST_CHECK:
            sources[0] += monotone
            monotone = integrate @ monotone
        sources[1] = state[0]
        np.add(state[1], state[2], out=sources[2])
        previous, state = state, (operators @ sources.view(float)).view(complex)
        if n in sizes:
            values[sizes.index(n), walking] = state[:, 0].sum(axis=0)
        if n >= FIRST_CHECK and n % CHECK_EVERY == 0:
            root, settled = _dominant_root(previous, state, max(sizes[0] - n, 0), sizes[-1] - n)
            later = lengths > n
            powers = np.exp(np.outer(lengths[later] - n, np.log(root[settled])))
            values[np.ix_(later, walking[settled])] = state[:, 0, settled].sum(axis=0) * powers
            walking, marks, state = (array.compress(~settled, axis=-1) for array in (walking, marks, state))
            if not len(walking):
                break
    return values


def _dominant_root(
    previous: Complexes, state: Complexes, fewest: int, most: int
) -> tuple[Complexes, NDArray[np.bool_]]:
    """The Rayleigh quotient at each point, and whether its powers can stand for between fewest and most steps."""
    before, after = (array.reshape(3 * TERMS, -1) for array in (previous, state))
    size = np.linalg.norm(before, axis=0)
    root = (before.conj() * after).sum(axis=0) / size**2
    residual = np.linalg.norm(after - root * before, axis=0) / size
    error = size * np.minimum(abs(root) + residual, 1) ** fewest * most * residual
    vanished = (size < ROUNDING) & (abs(root) < 1)  # no step adds to the absolute mass
    return root, vanished | (residual < ROUNDING) | ((residual < ALIGNED) & (error < NEGLIGIBLE))
