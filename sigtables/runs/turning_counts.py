"""Counts the permutations of N values that have t turning points (Wallis and Moore 1941, sections VII and IX).

Inserting N into each gap of a permutation of N − 1 gives

    f_N(t) = (t + 1) f_{N−1}(t) + 2 f_{N−1}(t − 1) + (N − t − 1) f_{N−1}(t − 2).

No term is negative, so in floating point every count keeps its relative accuracy, however small
compared with N!. Each class keeps its latest row, so ascending values of N need only one pass.
"""

from decimal import Decimal, localcontext
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.core.progress import track
from sigtables.runs.number_conversion import wide_context

# A step multiplies a count by about 0.4N² at most, next to the top of the row. That is under 2⁴⁵ up to N = 10⁶, far
# beyond where the recursion is used, so RESCALE_EVERY steps stay within the range of a double.
RESCALE_EVERY = 16


def _step(row: NDArray[Any], numbers: NDArray[Any], one_below: Any = 2, two_below: Any = None) -> NDArray[Any]:
    """Compute f_N from f_{N−1}.

    `numbers` is 0, 1, 2, … in the type of `row`. The factors `one_below` and `two_below` multiply f(t − 1) and f(t −
    2), to allow for entries with different scales.
    """
    N = len(row) + 2
    following = np.append(row * numbers[1 : N - 1], numbers[0])
    following[1:] += row * one_below
    raised = row[:-1] * numbers[N - 3 : 0 : -1]
    following[2:] += raised if two_below is None else raised * two_below
    return following


class ObjectRecursion:
    """The recursion in Python integers, or in Decimals of `digits` significant digits if that is given."""

    def __init__(self, digits: int | None = None) -> None:
        self._number = int if digits is None else Decimal
        self._context = None if digits is None else wide_context(digits)
        self._first = np.array([self._number(2)], dtype=object)  # f₂(0) = 2
        self._row = self._first

    def counts(self, N: int) -> NDArray[Any]:
        """f_N(0), …, f_N(N − 2)."""
        row = self._row if len(self._row) < N else self._first
        numbers = np.array([self._number(number) for number in range(N)], dtype=object)
        steps = range(len(row) + 1, N)
        with localcontext(self._context):
            for _ in track(steps, len(steps), "counting turning points"):
                row = _step(row, numbers, numbers[2])
        self._row = row
        return row


class DoubleRecursion:
    """The recursion in doubles. Each count has its own binary exponent, so none overflows."""

    def __init__(self) -> None:
        self._first = np.frexp([2.0])  # f₂(0) = 2
        self._row = self._first

    def counts(self, N: int) -> NDArray[Any]:
        """f_N(0), …, f_N(N − 2), as Decimals of the current context."""
        mantissas, exponents = self._row if len(self._row[0]) < N else self._first
        numbers = np.arange(N, dtype=float)
        while len(mantissas) < N - 1:
            steps = min(RESCALE_EVERY, N - 1 - len(mantissas))
            exponents = np.pad(exponents, (0, steps), mode="edge")
            with np.errstate(under="ignore"):  # a count can dwarf the one below it
                # These bring f(t − 1), doubled, and f(t − 2) to the exponent of f(t).
                one_below = 2 * np.ldexp(1.0, exponents[:-1] - exponents[1:])
                two_below = np.ldexp(1.0, exponents[:-2] - exponents[2:])
                for size in range(len(mantissas), len(mantissas) + steps):
                    mantissas = _step(mantissas, numbers, one_below[:size], two_below[: size - 1])
            mantissas, carried = np.frexp(mantissas)
            exponents += carried
        self._row = mantissas, exponents
        pairs = zip(mantissas.tolist(), exponents.tolist(), strict=True)
        return np.array([Decimal(mantissa) * Decimal(2) ** exponent for mantissa, exponent in pairs], dtype=object)
