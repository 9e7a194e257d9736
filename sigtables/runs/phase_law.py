"""The law of χp² in a random series, by the best method that is practical at each N."""

import copyreg
import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, pairwise
from typing import Any

from sigtables.arguments import exact, is_infinite, whole
from sigtables.errors import SigtablesError
from sigtables.rounding import Interval, Real
from sigtables.runs.durations import LEAST_N
from sigtables.runs.exact_law import ExactLaw, exact_laws
from sigtables.runs.limit_law import LimitLaw
from sigtables.runs.numerical_law import MEASURED_ERROR, NUMERICAL_ERROR, NumericalLaw, numerical_laws

__all__ = [
    "EXACT_LIMIT",
    "NUMERICAL_ERROR",
    "NUMERICAL_LIMIT",
    "ExactLaw",
    "PhaseLaw",
    "bounded",
    "phase_law",
    "phase_laws",
]

EXACT_LIMIT = 100  # the cost of counting grows as N⁶, and here it is some seconds
NUMERICAL_LIMIT = 1000  # the box grows as N^1.5, and here it has two million cells

# Each has N, method, tail, p_value, critical, size_1941 and moments.
PhaseLaw = ExactLaw | NumericalLaw | LimitLaw


def checked_size(N: Any) -> int | float:
    """A length of series, or infinity."""
    if is_infinite(N) and N > 0:
        return math.inf
    return whole(N, "N", LEAST_N)


def phase_laws(sizes: Sequence[int | float]) -> Iterator[PhaseLaw]:
    """A law for each of the sizes, which ascend and may end in infinity."""
    checked = [checked_size(N) for N in sizes]
    if any(smaller >= larger for smaller, larger in pairwise(checked)):
        raise SigtablesError("the values of N must be distinct and in ascending order")
    return chain(
        exact_laws([int(N) for N in checked if N <= EXACT_LIMIT]),
        numerical_laws([int(N) for N in checked if EXACT_LIMIT < N <= NUMERICAL_LIMIT]),
        (LimitLaw(N) for N in checked if N > NUMERICAL_LIMIT),
    )


@lru_cache(maxsize=8)
def phase_law(N: int | float) -> PhaseLaw:
    """The law at one size, kept for the next series of that length."""
    return next(phase_laws([N]))


def _by_size(law: ExactLaw | NumericalLaw) -> tuple[Callable[[int], Any], tuple[int]]:
    """A law pickles as its N, not as tens of megabytes of arrays."""
    return phase_law, (law.N,)


copyreg.pickle(ExactLaw, _by_size)
copyreg.pickle(NumericalLaw, _by_size)


def bounded(probability: Real) -> tuple[Real, bool]:
    """A `p_value`, or NUMERICAL_ERROR in its place if it is only known to be below that; and whether it is.

    A numerical tail t comes as t ± NUMERICAL_ERROR. It is called below that bound when t is so by more than the error
    that has been measured.
    """
    bound = exact(NUMERICAL_ERROR, "the error")
    margin = exact(MEASURED_ERROR, "the error")
    if isinstance(probability, Interval) and probability.low == 0 and probability.high <= 2 * bound - margin:
        return bound, True
    return probability, False
