"""A column of data as it was written, and how much doubt its values bring with them."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from sigtables.core.arrays import Floats, Integers, decimal_places

EPS = 2.0**-52
SPREADSHEET_DOUBT = 5e-15  # relative: spreadsheets save 15 digits
FIRST_LOOK = 50  # values that show how many digits a column was saved with

Pair = tuple[Floats, Floats]  # high and low parts of a double-double column


class Variable(NamedTuple):
    values: Floats
    source: Any = None  # the same numbers as given, which may be integers too long for a double

    def take(self, rows: Integers) -> "Variable":
        if len(rows) == len(self.values) and np.array_equal(rows, np.arange(len(rows))):
            return self
        source = np.asarray(self.source)
        return Variable(self.values[rows], source[rows] if source.ndim == 1 else None)


class Written(NamedTuple):
    pair: Pair
    scale: float  # the pair is the values times this
    doubt: float  # the relative error that the values may have picked up before they came here


def unit_of(values: Floats) -> float:
    """A power of two that brings the values near 1 without rounding them."""
    return 2.0 ** -max(int(np.frexp(max(values.max(), -values.min()))[1]), -1000)


def _are_exact_numbers(source: Any) -> bool:
    return source.ndim == 1 and source.dtype.kind in "iuO" and not any(isinstance(each, float) for each in source)


def as_written(variable: Variable) -> Written:
    """Decimals become whole numbers of their last place, and long integers keep the digits that a double drops."""
    values, places, source = variable.values, decimal_places(variable.values), np.asarray(variable.source)
    low, scale = np.zeros_like(values), 1.0
    if places is not None:
        scale = 10.0**places
        values = np.rint(values * scale)
        doubt = SPREADSHEET_DOUBT if places and np.max(np.abs(values)) > 1e13 else 0.0
    elif _are_exact_numbers(source):
        pairs = zip(source.tolist(), values.tolist(), strict=True)
        low, doubt = np.array([float(Fraction(each) - Fraction(high)) for each, high in pairs]), 0.0
    elif np.max(np.abs(values)) <= 2**53 and np.array_equal(values, np.rint(values)):
        doubt = 0.0
    elif all(float(f"{value:.15g}") == value for value in values[:FIRST_LOOK].tolist()):
        doubt = SPREADSHEET_DOUBT
    else:
        doubt = EPS
    unit = unit_of(values)
    return Written((values * unit, low * unit), scale * unit, doubt)


def computing_error(values: Floats) -> float:
    """How far, in length, a column computed in doubles may be from its formula: cos 2πt/12 loses the digits of t."""
    return 4 * EPS * max(len(values), 200) * float(np.linalg.norm(values - values.mean()))
