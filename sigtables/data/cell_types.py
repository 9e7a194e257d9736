"""What a cell looks like, which is all that tells data from the words around it."""

import re
from enum import Enum

from sigtables.data.number_formats import is_missing, is_number, split_flag
from sigtables.timeline.date_parsing import is_date


class Look(Enum):
    MISSING = 0
    VALUE = 1  # a number or a date
    NEAR_VALUE = 2  # 5%, <1e-10, inf, or a damaged number such as 4B.9 or "about 3.5"
    WORD = 3


FIGURES = (Look.VALUE, Look.NEAR_VALUE)

_NOT_FINITE = re.compile(r"[-+−]?(?:inf|infinity|∞)|#[a-z/0]+[!?]", re.IGNORECASE).fullmatch
_QUALIFIED = re.compile(r"(?:\S+ )?\W?\d+[.,]\d+\S*|\W?\d+[.,]\d+ \S+|[Ol]\d*[.,]\d+").fullmatch


def look_of(cell: str) -> Look:
    if is_missing(cell):
        return Look.MISSING
    if is_number(cell) or split_flag(cell)[1]:
        return Look.VALUE
    cell = cell[:100]
    digits = sum(map(str.isdigit, cell))
    if digits > 1 and is_date(cell):  # Q1, like Jan, may well be a name
        return Look.VALUE
    mostly_digits = digits >= max(1, sum(map(str.isalpha, cell))) and not cell[0].isalpha()
    return Look.NEAR_VALUE if mostly_digits or _QUALIFIED(cell) or _NOT_FINITE(cell) else Look.WORD
