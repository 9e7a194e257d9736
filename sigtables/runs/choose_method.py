"""The distribution of χp² in a random series, by the best method that is practical at each N."""

import copyreg
import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, pairwise
from typing import Any

from sigtables.core.arguments import as_fraction, as_int, is_infinite
from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import Interval, Real
from sigtables.runs.durations import LEAST_N
from sigtables.runs.exact_distribution import ExactPhaseDistribution, exact_distributions
from sigtables.runs.limiting_distribution import LimitingDistribution
from sigtables.runs.numerical_distribution import (
    MEASURED_ERROR,
    NUMERICAL_ERROR,
    NumericalPhaseDistribution,
    numerical_distributions,
)

__all__ = [
    "EXACT_LIMIT",
    "NUMERICAL_ERROR",
    "NUMERICAL_LIMIT",
    "ExactPhaseDistribution",
    "PhaseDistribution",
    "bounded",
    "phase_distribution",
    "phase_distributions",
]

EXACT_LIMIT = 100  # the cost of counting grows as N⁶, and here it is some seconds
NUMERICAL_LIMIT = 1000  # the box grows as N^1.5, and here it has two million cells

# Each has N, method, tail, p_value, critical, size_1941 and moments.
PhaseDistribution = ExactPhaseDistribution | NumericalPhaseDistribution | LimitingDistribution


def checked_size(N: Any) -> int | float:
    """A length of series, or infinity."""
    if is_infinite(N) and N > 0:
        return math.inf
    return as_int(N, "N", LEAST_N)


def phase_distributions(sizes: Sequence[int | float]) -> Iterator[PhaseDistribution]:
    """A distribution for each of the sizes, which ascend and may end in infinity."""
    checked = [checked_size(N) for N in sizes]
    if any(smaller >= larger for smaller, larger in pairwise(checked)):
        raise SigtablesError("the values of N must be distinct and in ascending order")
    return chain(
        exact_distributions([int(N) for N in checked if N <= EXACT_LIMIT]),
        numerical_distributions([int(N) for N in checked if EXACT_LIMIT < N <= NUMERICAL_LIMIT]),
        (LimitingDistribution(N) for N in checked if N > NUMERICAL_LIMIT),
    )


@lru_cache(maxsize=8)
def phase_distribution(N: int | float) -> PhaseDistribution:
    """The distribution at one size, kept for the next series of that length."""
    return next(phase_distributions([N]))


def _by_size(
    distribution: ExactPhaseDistribution | NumericalPhaseDistribution,
) -> tuple[Callable[[int], Any], tuple[int]]:
    """A distribution pickles as its N, not as tens of megabytes of arrays."""
    return phase_distribution, (distribution.N,)


copyreg.pickle(ExactPhaseDistribution, _by_size)
copyreg.pickle(NumericalPhaseDistribution, _by_size)


def bounded(probability: Real) -> tuple[Real, bool]:
    """A `p_value`, or NUMERICAL_ERROR in its place if it is only known to be below that; and whether it is.

    A numerical tail t comes as t ± NUMERICAL_ERROR. It is called below that bound when t is so by more than the error
    that has been measured.
    """
    bound = as_fraction(NUMERICAL_ERROR, "the error")
    margin = as_fraction(MEASURED_ERROR, "the error")
    if isinstance(probability, Interval) and probability.low == 0 and probability.high <= 2 * bound - margin:
        return bound, True
    return probability, False
