"""Durbin and Watson (1950): the distributions that bound d in one series at lag 1, and von Neumann's ratio.

The eigenvalues of the difference form are λⱼ = 2 − 2cos πj/N for j = 0…N − 1, (24). The constant takes out λ₀;
k regressors then leave d between the ratios without the k greatest eigenvalues (dL) and without the k least (dU),
(26)–(28). `panel_and_lag_bounds` has the same for panels and at other lags.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from sigtables.core.errors import SigtablesError
from sigtables.ratio.arithmetic import Array
from sigtables.ratio.distribution import RatioDistribution
from sigtables.ratio.queries import CHUNK, Quantiles
from sigtables.ratio.spectrum import CosineSpectrum

MAX_N = 10**9
MAX_K = 1000
ALTERNATIVES = ("positive", "negative", "two-sided")


def least_N(k: int, intercept: bool) -> int:
    """A ratio needs two degrees of freedom to vary at all."""
    return k + int(intercept) + 2


def require_freedom(N: int, k: int, intercept: bool) -> None:
    if least_N(k, intercept) > N:
        raise SigtablesError(
            f"N = {N} leaves too few degrees of freedom for k = {k}; N must be at least {least_N(k, intercept)}"
        )


def bound_distributions(
    N: Array, k: Array, is_upper: Array, intercept: bool, mirrored: bool = False
) -> RatioDistribution:
    """Return the distribution of dU in the rows that are `is_upper`, and of dL in the others. k must not decrease.

    `mirrored` gives the distributions that bound 4 − d. They differ only without a constant, when λ₀ = 0 becomes an
    eigenvalue 4.
    """
    # With f = N − j the eigenvalues are 2 + 2cos πf/N, so f = 0 would be an eigenvalue 4 and f = N is the eigenvalue 0.
    fours = int(mirrored and not intercept)
    zeros = int(not mirrored and not intercept)
    greatest, least = 1 - fours, N - 1 + zeros  # the f of the extreme eigenvalues

    # dU loses eigenvalues from the least upward, and dL from the greatest downward. A row uses its first k columns.
    most_k = k[-1]
    depths = np.minimum(np.arange(most_k), k[:, None])
    removed = np.where(is_upper[:, None], least[:, None] - depths, greatest + depths)
    top = np.where(is_upper, greatest, greatest + k)
    bottom = np.where(is_upper, least - k, least)

    # Half the circle of period 2N holds f = 1…N − 1 once each, and half of each end, which the first two counts fix.
    indices = np.column_stack([np.zeros_like(N), N, removed])
    counts = np.concatenate([[fours - 0.5, zeros - 0.5], np.full(most_k, -1.0)])
    spectrum = CosineSpectrum(2 * N, np.full(len(N), 0.5), indices, counts[None, :], top, bottom, used=k + 2)
    return RatioDistribution(spectrum, offset=Fraction(2), scale=Fraction(2))


def bound_pairs(
    sizes: Sequence[int], ks: Sequence[int], intercept: bool, mirrored: bool = False
) -> Iterator[RatioDistribution]:
    """The distributions of dL and dU for each (N, k) in turn, in batches."""
    for first in range(0, len(sizes), CHUNK // 2):
        batch = slice(first, first + CHUNK // 2)
        N, k = np.repeat(sizes[batch], 2), np.repeat(ks[batch], 2)
        is_upper = np.arange(len(N)) % 2 == 1
        yield bound_distributions(N, k, is_upper, intercept, mirrored)


def bound_quantiles(
    sizes: Sequence[int], ks: Sequence[int], levels: Sequence[Fraction], intercept: bool, mirrored: bool = False
) -> Iterator[Quantiles]:
    """Yield the critical values for each (N, k): dL at every level, then dU at every level."""
    for distribution in bound_pairs(sizes, ks, intercept, mirrored):
        yield from Quantiles.crossing(distribution, levels, upper=False)


def verdict(surely_significant: bool, surely_not: bool) -> str:
    """Return the outcome of the bounds test as JSON and CSV spell it; "retain" means "do not reject"."""
    if surely_significant:
        return "reject"
    return "retain" if surely_not else "inconclusive"


def von_neumann_distribution(N: Array) -> RatioDistribution:
    """δ²/s² = Nd/(N − 1), with only the mean fitted. With k = 0 the two bounds are d itself."""
    distribution_of_d = bound_distributions(
        N, k=np.zeros_like(N), is_upper=np.zeros(len(N), dtype=bool), intercept=True
    )
    return replace(distribution_of_d, stretch=(N, N - 1))


def _cosine_sum(last: int, half_turns: Any, mp: Any) -> Any:
    """Σ cos jθ for j = 1…last, where θ = π·half_turns. By Dirichlet's kernel it is (sin (last + ½)θ/sin ½θ − 1)/2."""
    return (mp.sinpi((2 * last + 1) * half_turns / 2) / mp.sinpi(half_turns / 2) - 1) / 2


def _squared_cosine_sum(last: int, N: int, mp: Any) -> Any:
    """Σ cos² πj/N for j = 1…last, from cos² θ = (1 + cos 2θ)/2."""
    return (last + _cosine_sum(last, mp.mpf(2) / N, mp)) / 2


def moment_limits(N: int, k: int, mp: Any) -> tuple[Any, Any, Any, Any]:
    """The least and greatest mean, then variance, of d over all designs with a constant (section 5).

    With n = N − k − 1 eigenvalues ν, the mean of d is their mean ν̄, and its variance is 2Σ(ν − ν̄)²/n(n + 2). The λⱼ
    pair off as 2 ± 2cos πj/N, and a pair adds 8cos² πj/N to the sum of squares about 2.
    """
    n = N - k - 1
    # The mean is furthest from 2 when the k removed eigenvalues are all at one end.
    shift = 2 * _cosine_sum(k, mp.mpf(1) / N, mp) / n

    # The eigenvalues are closest together when each regressor turns an outermost pair into a single eigenvalue 2.
    pair_count = (N - 1) // 2
    least_squares = _squared_cosine_sum(pair_count, N, mp) - _squared_cosine_sum(min(k, pair_count), N, mp)

    # They are furthest apart when the outermost pairs stay. If n is odd one eigenvalue is unpaired, and moves the mean.
    greatest_squares = _squared_cosine_sum(n // 2, N, mp)
    if n % 2:
        greatest_squares += (n - 1) * mp.cospi(mp.mpf(N - k) / (2 * N)) ** 2 / (2 * n)

    factor = mp.mpf(16) / (n * (n + 2))
    return 2 - shift, 2 + shift, factor * least_squares, factor * greatest_squares
