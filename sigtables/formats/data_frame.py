"""Converts the cells of a CSV to a pandas DataFrame. pandas is optional, and is imported only here."""

import math
import re
import sys
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from typing import Any

from sigtables.core.errors import SigtablesError
from sigtables.formats.markup import NUMBER

_INTEGER = re.compile(r"-?[0-9]+")
_NUMERIC = re.compile(rf"<?{NUMBER.pattern}|-?inf|-?[0-9]+/[1-9][0-9]*|")  # an empty cell is a missing number
_FLAGS = {"true": True, "false": False, "": None}


def import_pandas() -> Any:
    """Return the pandas module, or say how to install it."""
    try:
        return import_module("pandas")
    except ImportError:
        raise SigtablesError("to_pandas needs pandas; run pip install pandas") from None


def _number(cell: str) -> float | Decimal | Fraction | str:
    """Return a float if one can stand for the cell. Otherwise return the exact number, or the text of a bound."""
    if not cell:
        return math.nan
    if cell.startswith("<"):
        return cell
    if "/" in cell:
        numerator, denominator = (int(Decimal(part)) for part in cell.split("/"))  # int() limits a text's length
        fraction = Fraction(numerator, denominator)
        in_range = not fraction or sys.float_info.min <= abs(fraction) <= sys.float_info.max
        return float(fraction) if in_range else fraction
    return float(cell) if Decimal(repr(float(cell))) == Decimal(cell) else Decimal(cell)


def _series(pandas: Any, cells: Sequence[str], is_text: bool) -> Any:
    if not is_text and any(cells) and all(cell in _FLAGS for cell in cells):
        return pandas.Series([_FLAGS[cell] for cell in cells], dtype=bool if all(cells) else "boolean")
    if is_text or not all(map(_NUMERIC.fullmatch, cells)):
        return pandas.Series(list(cells))
    if all(map(_INTEGER.fullmatch, cells)):
        integers = [int(Decimal(cell)) for cell in cells]
        return pandas.Series(integers, dtype="int64" if all(abs(each) < 2**63 for each in integers) else object)
    numbers = list(map(_number, cells))
    return pandas.Series(numbers, dtype=float if all(isinstance(each, float) for each in numbers) else object)


def data_frame(columns: Mapping[str, Sequence[str]], texts: Collection[str] = ()) -> Any:
    """Convert columns as `Table.to_pandas` describes. Those named in `texts` stay text whatever they hold."""
    pandas = import_pandas()
    return pandas.DataFrame({name: _series(pandas, cells, name in texts) for name, cells in columns.items()})
