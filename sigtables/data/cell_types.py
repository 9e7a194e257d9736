"""Classifies a cell as missing, a value, number-like or a word, to separate the data from the text around it."""

import re
from enum import Enum

from sigtables.data.number_formats import POWERS, is_missing, is_number, split_suffix
from sigtables.timeline.date_parsing import is_date


class CellType(Enum):
    MISSING = 0
    VALUE = 1  # a number or a date
    NUMBER_LIKE = 2  # 5%, <1e-10, inf, or a damaged number such as 4B.9 or "about 3.5"
    WORD = 3


NUMERIC_TYPES = (CellType.VALUE, CellType.NUMBER_LIKE)

_NOT_FINITE = re.compile(r"[-+−]?(?:inf|infinity|∞)|#[a-z/0]+[!?]", re.IGNORECASE).fullmatch
_QUALIFIED = re.compile(r"(?:\S+ )?\W?\d+[.,]\d+\S*|\W?\d+[.,]\d+ \S+|[Ol]\d*[.,]\d+").fullmatch


def cell_type(cell: str) -> CellType:
    if is_missing(cell):
        return CellType.MISSING
    if is_number(cell):
        return CellType.VALUE
    if suffix := split_suffix(cell)[1]:  # 5% and 3M may also be the names of columns
        return CellType.NUMBER_LIKE if suffix == "%" or suffix in POWERS else CellType.VALUE
    cell = cell[:100]
    digits = sum(map(str.isdigit, cell))
    if digits > 1 and is_date(cell):  # Q1, like Jan, may well be a name
        return CellType.VALUE
    mostly_digits = digits >= max(1, sum(map(str.isalpha, cell))) and not cell[0].isalpha()
    return CellType.NUMBER_LIKE if mostly_digits or _QUALIFIED(cell) or _NOT_FINITE(cell) else CellType.WORD
