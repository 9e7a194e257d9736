"""Durbin and Watson (1950): the laws that bound d, and von Neumann's ratio.

The roots of the difference form are λⱼ = 2 − 2cos πj/N for j = 0…N − 1, (24). The constant takes out λ₀;
k regressors then leave d between the ratios without the k greatest roots (dL) and without the k least (dU), (26)–(28).
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from sigtables.errors import SigtablesError
from sigtables.ratio.arithmetic import Array
from sigtables.ratio.cells import CHUNK, Quantiles
from sigtables.ratio.law import RatioLaw
from sigtables.ratio.spectra import Cosines

MAX_N = 10**9
MAX_K = 1000
ALTERNATIVES = ("positive", "negative", "two-sided")


def least_N(k: int, intercept: bool) -> int:
    """A ratio needs two degrees of freedom to vary at all."""
    return k + intercept + 2


def require_freedom(N: int, k: int, intercept: bool) -> None:
    if least_N(k, intercept) > N:
        raise SigtablesError(
            f"N = {N} leaves too few degrees of freedom for k = {k}; N must be at least {least_N(k, intercept)}"
        )


def bound_laws(N: Array, k: Array, is_upper: Array, intercept: bool, mirrored: bool = False) -> RatioLaw:
    """The law of dU where `is_upper`, otherwise of dL; one a row, in rising order of k.

    `mirrored` gives the laws that bound 4 − d. They differ only without a constant, when λ₀ = 0 becomes a root 4.
    """
    # λⱼ = 2 + 2cos πf/N with f = N − j. Half the circle of period 2N holds f = 1…N − 1, and half of f = 0 and N.
    has_0, has_4 = not (intercept or mirrored), mirrored and not intercept
    first, last, steps = 1 - has_4, N - 1 + has_0, np.minimum(np.arange(k[-1]), k[:, None])
    taken = np.where(is_upper[:, None], last[:, None] - steps, first + steps)
    indices = np.column_stack([np.zeros_like(N), N, taken])
    counts = np.array([[has_4 - 0.5, has_0 - 0.5, *[-1.0] * k[-1]]])
    top, bottom = np.where(is_upper, first, first + k), np.where(is_upper, last - k, last)
    spectrum = Cosines(2 * N, np.full(len(N), 0.5), indices, counts, top, bottom, used=k + 2)
    return RatioLaw(spectrum, Fraction(2), Fraction(2))


def bound_pairs(sizes: Sequence[int], ks: Sequence[int], intercept: bool, mirrored: bool = False) -> Iterator[RatioLaw]:
    """The laws of dL and dU for each (N, k) in turn, in batches."""
    for first in range(0, len(sizes), CHUNK // 2):
        N, k = (np.repeat(part[first : first + CHUNK // 2], 2) for part in (sizes, ks))
        yield bound_laws(N, k, np.arange(len(N)) % 2 == 1, intercept, mirrored)


def bound_cells(
    sizes: Sequence[int], ks: Sequence[int], levels: Sequence[Fraction], intercept: bool, mirrored: bool = False
) -> Iterator[Quantiles]:
    """For each (N, k): dL at every level, then dU at every level."""
    for law in bound_pairs(sizes, ks, intercept, mirrored):
        yield from Quantiles.crossing(law, levels, upper=False)


def verdict(surely_significant: bool, surely_not: bool) -> str:
    return "reject" if surely_significant else "retain" if surely_not else "inconclusive"


def von_neumann_law(N: Array) -> RatioLaw:
    """δ²/s² = Nd/(N − 1), with only the mean fitted."""
    return replace(bound_laws(N, np.zeros_like(N), np.zeros(len(N), dtype=bool), True), stretch=(N, N - 1))


def moment_limits(N: int, k: int, mp: Any) -> tuple[Any, Any, Any, Any]:
    """The least and greatest mean, then variance, of d over all designs with a constant (section 5)."""
    freedom = N - k - 1

    def cosines(last: int, doubling: int = 1) -> Any:
        """Σ cos(doubling·πj/N) for j = 1…last, by Dirichlet's kernel."""
        return (mp.sinpi(mp.mpf(doubling * (2 * last + 1)) / (2 * N)) / mp.sinpi(mp.mpf(doubling) / (2 * N)) - 1) / 2

    def squares(last: int) -> Any:
        return (last + cosines(last, 2)) / 2

    shift, factor = 2 * cosines(k) / freedom, mp.mpf(16) / (freedom * (freedom + 2))
    middle = (N - 1) // 2
    odd_root = (freedom % 2) * (freedom - 1) * mp.cospi(mp.mpf(N - k) / (2 * N)) ** 2 / (2 * freedom)
    return (
        2 - shift,
        2 + shift,
        factor * (squares(middle) - squares(min(k, middle))),
        factor * (squares(freedom // 2) + odd_root),
    )
