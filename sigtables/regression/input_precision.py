"""Recovers a column of data as it was written, and bounds the rounding error that its values came with."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from sigtables.core.arrays import Floats, Integers, decimal_places
from sigtables.core.floating_point import EPS

SPREADSHEET_ERROR = 5e-15  # relative: spreadsheets save 15 digits
SINGLE_ERROR = 2.0**-23  # relative: a rounding to single precision, and one operation in it
FIRST_VALUES = 50  # enough to show how many digits a column was saved with

Pair = tuple[Floats, Floats]  # high and low parts of a double-double column


class Variable(NamedTuple):
    values: Floats
    source: Any = None  # the same numbers as given, which may be integers too long for a double
    may_be_single: bool = True  # otherwise values that fit single precision count as exact

    def take(self, rows: Integers) -> "Variable":
        source = np.asarray(self.source)
        return self._replace(values=self.values[rows], source=source[rows] if source.ndim == 1 else None)


class ExactColumn(NamedTuple):
    pair: Pair
    scale: float  # the pair is the values times this
    error: float  # the relative error that the values may have picked up before they came here


def binary_scale(least: float, greatest: float) -> float:
    """A power of two that brings the values in this range near 1 without rounding them."""
    return 2.0 ** -max(math.frexp(max(greatest, -least))[1], -1000)


def is_single(values: Floats) -> bool:
    """Whether the values were rounded to single precision: they fill its 24 bits, and are not short exact numbers."""
    bits = int(np.bitwise_or.reduce(values.view(np.int64)))
    if bits % 2**29 or not bits % 2**32:  # a double has 29 more bits; the next three are rarely all zero by chance
        return False
    present = values[~np.isnan(values)]
    places = decimal_places(present)
    if places == 0 and not (present % 5).any():  # round numbers, such as thousands
        return False
    return places is None or float(np.abs(present).max()) * 10.0**places > 2**27


def from_single(variables: list[Variable]) -> list[Variable]:
    """Replace values in single precision by the decimals that were stored in them, such as 54.8 for 54.799999.

    If one variable is not made of short decimals, it may have been computed from the others. They then all stay as they
    are, and `as_written` allows for their rounding. A lone one beside computed doubles, such as its square, is exact.
    """
    singles = [index for index, variable in enumerate(variables) if is_single(variable.values)]
    others = (each.values for index, each in enumerate(variables) if index not in singles)
    if len(singles) == 1 and any(decimal_places(values[~np.isnan(values)]) is None for values in others):
        return [variable._replace(may_be_single=False) for variable in variables]
    recovered = list(variables)
    for index in singles:
        if (decimals := _stored_decimals(variables[index].values)) is None:
            return variables
        recovered[index] = Variable(decimals, decimals)
    return recovered


def _stored_decimals(values: Floats) -> Floats | None:
    largest = float(np.fmax.reduce(np.abs(values)))
    for places in range(1, 23):
        if largest * 10.0**places > 2**22:  # longer decimals would fit most singles by chance
            break
        decimals = np.rint(values * 10.0**places) / 10.0**places
        if np.array_equal(decimals.astype(np.float32), values, equal_nan=True):
            return decimals
    return None


def _are_exact_numbers(source: Any) -> bool:
    return source.ndim == 1 and source.dtype.kind in "iuO" and not any(isinstance(each, float) for each in source)


def as_written(variable: Variable) -> ExactColumn:
    """Decimals become integers, and long integers keep the digits that a double drops."""
    values, places, source = variable.values, decimal_places(variable.values), np.asarray(variable.source)
    low, scale = np.zeros_like(values), 1.0
    if variable.may_be_single and source.dtype.kind not in "iu" and is_single(values):
        error = SINGLE_ERROR
    elif places is not None:
        scale = 10.0**places
        values = np.rint(values * scale)
        error = SPREADSHEET_ERROR if places and np.max(np.abs(values)) > 1e13 else 0.0
    elif _are_exact_numbers(source):
        pairs = zip(source.tolist(), values.tolist(), strict=True)
        low, error = np.array([float(Fraction(each) - Fraction(high)) for each, high in pairs]), 0.0
    elif np.max(np.abs(values)) <= 2**53 and np.array_equal(values, np.rint(values)):
        error = 0.0
    elif all(float(f"{value:.15g}") == value for value in values[:FIRST_VALUES].tolist()):
        error = SPREADSHEET_ERROR
    else:
        error = EPS
    power = binary_scale(values.min(), values.max())
    return ExactColumn((values * power, low * power), scale * power, error)


def computing_error(values: Floats) -> float:
    """Bound the norm of the error of a column that was computed in doubles: cos 2πt/12 loses the digits of t."""
    return 4 * EPS * max(len(values), 200) * float(np.linalg.norm(values - values.mean()))
