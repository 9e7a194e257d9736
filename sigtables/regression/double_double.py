"""Gram–Schmidt in double-double arithmetic, in which even a sixth power of the calendar year is an exact column.

Each step subtracts a multiple of an earlier column. The multiple is only a double, but the subtraction is exact to
about 32 digits, so the span never changes; a pass is repeated while it shortens the column a hundredfold.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from sigtables.core.arrays import Floats
from sigtables.core.floating_point import split
from sigtables.regression.input_precision import Pair, binary_scale

PAIR_ERROR = 1e-29  # relative, of a column after up to 1,000 steps that each lose 1e-32
WORTH_REPEATING = 100  # a pass that shortens a column this much leaves it short of orthogonal


def add_product(total: Pair, factor: Any, column: Pair) -> Pair:
    """total + factor·column, to about 32 digits."""
    product = factor * column[0]
    (f1, f2), (c1, c2) = split(factor), split(column[0])
    lost = ((f1 * c1 - product) + f1 * c2 + f2 * c1) + f2 * c2 + factor * column[1] + total[1]
    high = total[0] + product
    carried = high - total[0]
    lost += (total[0] - (high - carried)) + (product - carried)
    rounded = high + lost
    return rounded, lost - (rounded - high)


class Orthogonaliser:
    """Orthogonal columns, and how much of each given column's error each of them holds."""

    def __init__(self, capacity: int, group_means: Callable[[Floats], Any] | None) -> None:
        """`group_means` gives each row the mean of its group, where groups have constants that are fitted first."""
        self.columns: list[Pair] = []
        self._errors: list[Floats] = []
        self._capacity, self._given, self._group_means = capacity, 0, group_means

    def _shortened(self, pair: Pair, errors: Floats) -> tuple[Pair, Floats]:
        if self._group_means:
            pair = add_product(pair, -1.0, (self._group_means(pair[0]), np.zeros(1)))
        for other, other_errors in zip(self.columns, self._errors, strict=True):
            share = (other[0] @ pair[0]) / (other[0] @ other[0])
            if share:
                pair, errors = add_product(pair, -share, other), errors - share * other_errors
        return pair, errors

    def add(self, pair: Pair, relative_error: float, noise: float = 0.0) -> float:
        """Keep what a column adds to the others, and return the length of that; 0 if rounding could explain it.

        `noise` is a further error in this column, as a norm, which is not passed on to later columns.
        """
        length, before = float(np.linalg.norm(pair[0])), np.inf
        errors = np.zeros(self._capacity)
        errors[self._given] = length * (relative_error + PAIR_ERROR)
        self._given += 1
        while np.abs(errors).sum() < length < before / WORTH_REPEATING:
            pair, errors = self._shortened(pair, errors)
            before, length = length, float(np.linalg.norm(pair[0]))
        if length <= np.abs(errors).sum() + noise:
            return 0.0
        scale = binary_scale(pair[0].min(), pair[0].max())
        self.columns.append((pair[0] * scale, pair[1] * scale))
        self._errors.append(errors * scale)
        return length
