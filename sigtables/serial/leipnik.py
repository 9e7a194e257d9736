"""Leipnik (1947): the circular serial correlation about a known mean, when the true correlation is ρ.

The exact eigenvalues are the circle of period N, (11). Smoothing it, (14)–(16), gives his density (20),

    Γ(N/2 + 1) / (Γ(½) Γ(N/2 + ½)) · (1 − r²)^((N−1)/2) · (1 + ρ² − 2ρr)^(−N/2).
"""

from fractions import Fraction
from typing import Any

import numpy as np

from sigtables.core.rounding import to_mpf
from sigtables.ratio.arithmetic import Array
from sigtables.ratio.spectrum import CosineSpectrum

METHODS = ("exact", "smoothed")


def spectrum(N: Array, rho: Fraction, smoothed: bool) -> CosineSpectrum:
    """Return the spectrum, with one row for each N."""
    # A smoothed circle depends only on period × repeats, and an even period reaches −1.
    period, repeats = (2 * N, 0.5) if smoothed else (N, 1.0)
    return CosineSpectrum(
        period=period,
        repeats=np.full(len(N), repeats),
        indices=np.zeros((len(N), 0), dtype=int),  # nothing is fitted
        counts=np.zeros((1, 0), dtype=int),
        top=np.zeros_like(N),
        bottom=period // 2,
        rho=rho,
        smoothed=smoothed,
    )


def mode(N: int, rho: Fraction, mp: Any) -> Any:
    """Return the mode of (20): the root in (−1, 1) of ρ(N − 2)r² − (1 + ρ²)(N − 1)r + ρN = 0."""
    quadratic, linear, constant = rho * (N - 2), (1 + rho**2) * (N - 1), rho * N
    discriminant = linear**2 - 4 * quadratic * constant
    # This form of the quadratic formula has no cancellation, and holds at ρ = 0.
    return to_mpf(mp, 2 * constant) / (to_mpf(mp, linear) + mp.sqrt(to_mpf(mp, discriminant)))
