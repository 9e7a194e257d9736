"""Koopmans (1942): the non-circular serial correlation about a known mean, r = Σxₜxₜ₊₁/Σxₜ².

Its eigenvalues are cos πt/(N + 1) for t = 1…N, (74): half the circle of period 2(N + 1), less half of each end.
Smoothing that circle is exactly his (93), which leads to (96).
"""

import numpy as np

from sigtables.ratio.arithmetic import Array
from sigtables.ratio.spectrum import CosineSpectrum

METHODS = ("exact", "smoothed", "normal")


def spectrum(N: Array, smoothed: bool) -> CosineSpectrum:
    """Return one row for each N. The smoothed circle reaches ±1; the exact eigenvalues stop one index short."""
    inset = 0 if smoothed else 1
    return CosineSpectrum(
        period=2 * (N + 1),
        repeats=np.full(len(N), 0.5),
        indices=np.column_stack([np.zeros_like(N), N + 1]),
        counts=np.full((1, 2), -0.5),
        top=np.full(len(N), inset),
        bottom=N + 1 - inset,
        smoothed=smoothed,
    )
