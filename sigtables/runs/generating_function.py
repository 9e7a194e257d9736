"""The generating function E[a^n₁ b^n₂ c^n₃] of the counts of phases, for a, b and c on the unit circle.

Take the observations to be uniform on (0, 1), as in section II of Wallis and Moore (1941), and the current run to be
rising. For each length class of that run (one, two or more steps), the state holds the density of the last value,
multiplied by a, b or c (the marks) for each completed phase. A step integrates from 0, and a turn first reflects x to 1
− x. The densities are entire functions, so a short Legendre series represents them to rounding error.

Each step applies the same linear map. Once the state has converged to an eigenvector of that map, the remaining steps
are replaced by a power of the eigenvalue. Otherwise every step is computed.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Complexes = NDArray[np.complex128]
Floats = NDArray[np.float64]

TERMS = 16  # terms of the Legendre series; using 20 changes no probability by as much as 1e-12
FIRST_CHECK = 24  # from this n on, the monotone series (probability 2/n!) is negligible
CHECK_EVERY = 8  # steps between tests for convergence, since a test costs more than a step
MAX_RESIDUAL = 1e-3  # a residual below this is taken to show that one eigenvalue dominates
ROUNDING = 1e-15  # a few units in the last place of a double
NEGLIGIBLE = 1e-14  # a negligible value of the transform, which is 1 at the origin


def _integration() -> NDArray[np.float64]:
    """Return the matrix of ∫₀ˣ in the basis of Legendre polynomials shifted to (0, 1)."""
    return np.polynomial.legendre.legint(np.eye(TERMS), lbnd=-1, scl=0.5)[:TERMS].astype(float)


def generating_function(marks: Complexes, sample_sizes: Sequence[int]) -> Complexes:
    """Evaluate the generating function, with a row for each ascending N and a column for each (a, b, c) of `marks`."""
    integrate = _integration()
    reflect_and_integrate = integrate * (-1) ** np.arange(TERMS)  # x → 1 − x changes the sign of the odd terms
    operators = np.array([reflect_and_integrate, integrate, integrate])
    lengths = np.array(sample_sizes)
    values = np.zeros((len(sample_sizes), marks.shape[1]), dtype=complex)
    active = np.arange(marks.shape[1])  # the columns whose steps are still being taken
    state = np.zeros((3, TERMS, len(active)), dtype=complex)  # length class, Legendre term, point
    monotone = 2 * integrate[:, :1]  # the series of length 2; the factor counts its mirror image
    for n in range(3, sample_sizes[-1] + 1):
        sources = _sources(state, marks)
        if n < FIRST_CHECK:
            sources[0] += monotone
            monotone = integrate @ monotone
        previous, state = state, (operators @ sources.view(float)).view(complex)
        if n in sample_sizes:  # the integral of a density is its first Legendre term
            values[sample_sizes.index(n), active] = state[:, 0].sum(axis=0)
        if n >= FIRST_CHECK and n % CHECK_EVERY == 0:
            quotient, converged = _rayleigh_quotient(previous, state, max(sample_sizes[0] - n, 0), sample_sizes[-1] - n)
            later = lengths > n
            powers = np.exp(np.outer(lengths[later] - n, np.log(quotient[converged])))
            values[np.ix_(later, active[converged])] = state[:, 0, converged].sum(axis=0) * powers
            active = active[~converged]
            marks = marks.compress(~converged, axis=-1)
            state = state.compress(~converged, axis=-1)
            if not len(active):
                break
    return values


def _sources(state: Complexes, marks: Complexes) -> Complexes:
    """Return what enters each length class at a step. A turn ends the run, applies its mark and starts a new one."""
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
    """Return the Rayleigh quotient at each point, and whether its powers can replace `fewest` to `most` steps."""
    before = previous.reshape(3 * TERMS, -1)
    after = state.reshape(3 * TERMS, -1)
    norm = np.linalg.norm(before, axis=0)
    quotient = (before.conj() * after).sum(axis=0) / norm**2
    residual = np.linalg.norm(after - quotient * before, axis=0) / norm
    error = norm * _error_of_powers(abs(quotient), residual, fewest, most)
    vanished = (norm < ROUNDING) & (abs(quotient) < 1)  # no step adds to the absolute mass
    return quotient, vanished | (residual < ROUNDING) | ((residual < MAX_RESIDUAL) & (error < NEGLIGIBLE))


def _error_of_powers(modulus: Floats, residual: Floats, fewest: int, most: int) -> Floats:
    """Estimate the error of replacing m steps, fewest ≤ m ≤ most, by a power of the quotient, for a state of norm 1.

    The dominant eigenvalue λ is at most 1 in modulus, and is taken to be within the residual of the quotient. That is a
    theorem only for a normal map, which a step is not; the tests measure it against taking every step. An error δ in
    λ is an error mδλᵐ⁻¹ in λᵐ; this takes the factor m at its greatest and the power at its least exponent.
    """
    return np.minimum(modulus + residual, 1) ** fewest * most * residual
