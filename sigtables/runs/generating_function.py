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
Floats = NDArray[np.float64]

TERMS = 16  # of a Legendre series; twenty change no probability by 1e-12
FIRST_CHECK = 24  # by now the monotone series, of probability 2/n!, feeds nothing in
CHECK_EVERY = 8  # steps, as looking for an eigenvector costs more than a step
ALIGNED = 1e-3  # a residual below this is taken to show that one eigenvalue dominates
ROUNDING = 1e-15  # a few units in the last place of a double
NEGLIGIBLE = 1e-14  # of the transform, which is 1 at the origin


def _integration() -> NDArray[np.float64]:
    """∫₀ˣ on Legendre polynomials shifted to (0, 1)."""
    return np.polynomial.legendre.legint(np.eye(TERMS), lbnd=-1, scl=0.5)[:TERMS].astype(float)


def generating_function(marks: Complexes, sizes: Sequence[int]) -> Complexes:
    """A row for each of the ascending sizes, and a column for each column (a, b, c) of marks."""
    integrate = _integration()
    reflect_and_integrate = integrate * (-1) ** np.arange(TERMS)  # x → 1 − x changes the sign of the odd terms
    operators = np.array([reflect_and_integrate, integrate, integrate])
    lengths = np.array(sizes)
    values = np.zeros((len(sizes), marks.shape[1]), dtype=complex)
    walking = np.arange(marks.shape[1])  # the columns whose steps are still being taken
    state = np.zeros((3, TERMS, len(walking)), dtype=complex)  # length class, Legendre term, point
    monotone = 2 * integrate[:, :1]  # the series of two; the factor counts its mirror image
    for n in range(3, sizes[-1] + 1):
        sources = _sources(state, marks)
        if n < FIRST_CHECK:
            sources[0] += monotone
            monotone = integrate @ monotone
        previous, state = state, (operators @ sources.view(float)).view(complex)
        if n in sizes:  # the integral of a density is its first Legendre term
            values[sizes.index(n), walking] = state[:, 0].sum(axis=0)
        if n >= FIRST_CHECK and n % CHECK_EVERY == 0:
            quotient, settled = _rayleigh_quotient(previous, state, max(sizes[0] - n, 0), sizes[-1] - n)
            later = lengths > n
            powers = np.exp(np.outer(lengths[later] - n, np.log(quotient[settled])))
            values[np.ix_(later, walking[settled])] = state[:, 0, settled].sum(axis=0) * powers
            walking = walking[~settled]
            marks = marks.compress(~settled, axis=-1)
            state = state.compress(~settled, axis=-1)
            if not len(walking):
                break
    return values


def _sources(state: Complexes, marks: Complexes) -> Complexes:
    """What enters each length class at a step. A turn ends the open run, takes its mark and opens a run of one."""
    sources = np.empty_like(state)
    np.multiply(state[0], marks[0], out=sources[0])
    sources[0] += state[1] * marks[1]
    sources[0] += state[2] * marks[2]
    sources[1] = state[0]
    np.add(state[1], state[2], out=sources[2])
    return sources


def _rayleigh_quotient(
    previous: Complexes, state: Complexes, fewest: int, most: int
) -> tuple[Complexes, NDArray[np.bool_]]:
    """The Rayleigh quotient at each point, and whether its powers can stand for between fewest and most steps."""
    before = previous.reshape(3 * TERMS, -1)
    after = state.reshape(3 * TERMS, -1)
    norm = np.linalg.norm(before, axis=0)
    quotient = (before.conj() * after).sum(axis=0) / norm**2
    residual = np.linalg.norm(after - quotient * before, axis=0) / norm
    error = norm * _error_of_powers(abs(quotient), residual, fewest, most)
    vanished = (norm < ROUNDING) & (abs(quotient) < 1)  # no step adds to the absolute mass
    return quotient, vanished | (residual < ROUNDING) | ((residual < ALIGNED) & (error < NEGLIGIBLE))


def _error_of_powers(modulus: Floats, residual: Floats, fewest: int, most: int) -> Floats:
    """The error of taking a power of the Rayleigh quotient for m steps, with fewest ≤ m ≤ most, on a state of norm 1.

    The dominant eigenvalue λ is at most 1 in modulus, and is taken to be within the residual of the quotient. That is a
    theorem only for a normal map, which a step is not; the tests measure it against taking every step. An error δ in
    λ is an error mδλᵐ⁻¹ in λᵐ; this takes the factor m at its greatest and the power at its least exponent.
    """
    return np.minimum(modulus + residual, 1) ** fewest * most * residual
