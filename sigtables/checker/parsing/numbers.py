"""What the body of a table holds: numbers as printers set them, and the fillers that stand where there is none."""

import re
from functools import lru_cache

from sigtables.data.number_formats import is_missing

_TO_ASCII = str.maketrans(
    dict.fromkeys("−–‐‑‒", "-") | {"·": ".", "∞": "inf"} | dict.fromkeys("\xa0\u2007\u2009\u202f", " ")
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER_OF_TEN = re.compile(r" ?[×x] ?10(?:\^([-+]?[0-9]+)|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))")
_MARK = re.compile(r"(?<=[0-9]) ?(?:\^?[*∗†‡]{1,3}|\^[a-z]|\[\w{1,2}\]|\([a-z]\))$")
_NUMBER = re.compile(r"<?[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?(?<!,)")
_ARGUMENT = re.compile(r"[0-9]+/[0-9]+|-[0-9]+/[0-9]+|[0-9]*[.,]?[0-9]+ ?%|[1-9][0-9]{0,2}(?:[, ][0-9]{3})+|inf")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[, '][0-9]{3})+")
_COUNT = re.compile(r"[0-9]+(?:\.0?)?")
_USUAL_LEVEL = re.compile(r"0?[.,](?:10?|050?|025|010?|005|001|90?|950?|975|990?|995|999)|[0-9.,]+ ?%")
_FILLER = re.compile(r"[-–—−_.…·*×]+|xx+|-+\.-+|\*+\.\*+")
_PAIR = re.compile(r"[(\[]?([0-9]*\.[0-9]+) ?(?:[ ,;/–-]|to) ?([0-9]*\.[0-9]+)[)\]]?")


def _unmarked(cell: str) -> str:
    if not cell.isascii():
        cell = cell.translate(_TO_ASCII)
    cell = _POWER_OF_TEN.sub(lambda power: "e" + (power[1] or power[2].translate(_RAISED)), cell)
    return _MARK.sub("", cell)


def value_text(cell: str) -> str:
    """A value in plain spelling, at the places written and without its mark. Anything else comes back as it is.

    No tabled value reaches a thousand, so a comma in one is the decimal mark.
    """
    plain = _unmarked(cell)
    return plain.replace(",", ".") if _NUMBER.fullmatch(plain) else cell


def count_text(cell: str) -> str:
    """A whole number in plain spelling: 1,000 is a thousand, and Fortran's '6.' is 6."""
    plain = _unmarked(cell)
    if _GROUPED.fullmatch(plain):
        return re.sub(r"\D", "", plain)
    return re.sub(r"(?<=[0-9])[.,]0*$", "", plain)


def argument_text(cell: str) -> str:
    """A level, a correlation or an observed value in plain spelling."""
    return _unmarked(cell).replace(",", ".")


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    """Whether it is a value or an argument."""
    plain = _unmarked(cell)
    return bool(_NUMBER.fullmatch(plain) or _ARGUMENT.fullmatch(plain))


def is_count(cell: str) -> bool:
    """Whether it is a whole number that could not be a value, as 1.000 or 1,400 could."""
    return _COUNT.fullmatch(_unmarked(cell)) is not None


def is_usual_level(cell: str) -> bool:
    return _USUAL_LEVEL.fullmatch(cell) is not None


def is_filler(cell: str) -> bool:
    return is_missing(cell) or _FILLER.fullmatch(cell) is not None


def pair_in(cell: str) -> tuple[str, str] | None:
    """The two bounds of a cell such as '1.08, 1.36'."""
    pair = _PAIR.fullmatch(cell)
    return (pair[1], pair[2]) if pair else None


def is_figure(cell: str) -> bool:
    """Whether it looks like part of a table's body."""
    return is_number(cell) or is_filler(cell) or pair_in(cell) is not None
