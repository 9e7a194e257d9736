"""Recognises the numbers in a printed table, and the placeholders (such as dashes) in its empty cells.

The grammar differs from that of data files (`data.number_formats`) on purpose. It accepts 1·45, 6.6×10⁻⁵, bounds such
as <0.001 and footnote marks; it rejects currency signs; and it reads the value 1,400 as 1.400.
"""

import re
from functools import lru_cache

from sigtables.data.number_formats import is_missing

_TO_ASCII = str.maketrans(
    dict.fromkeys("−–‐‑‒", "-") | {"·": ".", "∞": "inf"} | dict.fromkeys("\xa0\u2007\u2009\u202f", " ")
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER_OF_TEN = re.compile(r" ?[×x] ?10(?:\^([-+]?[0-9]+)|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))")
_FOOTNOTE_MARK = re.compile(r"(?<=[0-9]) ?(?:\^?[*∗†‡]{1,3}|\^[a-z]|\[\w{1,2}\]|\([a-z]\))$")
_NUMBER = re.compile(r"<?[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?(?<!,)")
_ARGUMENT = re.compile(r"[0-9]+/[0-9]+|-[0-9]+/[0-9]+|[0-9]*[.,]?[0-9]+ ?%|[1-9][0-9]{0,2}(?:[, ][0-9]{3})+|inf")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[, '][0-9]{3})+")
_COUNT = re.compile(r"[0-9]+(?:\.0?)?")
_USUAL_LEVEL = re.compile(r"0?[.,](?:10?|050?|025|010?|005|001|90?|950?|975|990?|995|999)|[0-9.,]+ ?%")
_PLACEHOLDER = re.compile(r"[-–—−_.…·*×]+|xx+|-+\.-+|\*+\.\*+")
_PAIR = re.compile(r"[(\[]?([0-9]*\.[0-9]+) ?(?:[ ,;/–-]|to) ?([0-9]*\.[0-9]+)[)\]]?")


def _plain(cell: str) -> str:
    """Convert to ASCII, write a power of ten as an exponent, and remove a footnote mark."""
    if not cell.isascii():
        cell = cell.translate(_TO_ASCII)
    cell = _POWER_OF_TEN.sub(lambda power: "e" + (power[1] or power[2].translate(_SUPERSCRIPTS)), cell)
    return _FOOTNOTE_MARK.sub("", cell)


def value_text(cell: str) -> str:
    """Return a value in plain notation, with its decimal places kept. Other text is returned unchanged.

    No tabulated value reaches 1000, so a comma in a value is the decimal separator.
    """
    plain = _plain(cell)
    return plain.replace(",", ".") if _NUMBER.fullmatch(plain) else cell


def count_text(cell: str) -> str:
    """Return an integer in plain notation: '1,000' becomes '1000', and Fortran's '6.' becomes '6'."""
    plain = _plain(cell)
    if _GROUPED.fullmatch(plain):
        return re.sub(r"\D", "", plain)
    return re.sub(r"(?<=[0-9])[.,]0*$", "", plain)


def argument_text(cell: str) -> str:
    """Return a significance level, a correlation or an observed statistic in plain notation."""
    return _plain(cell).replace(",", ".")


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    """Return whether the cell could be a value or a numeric argument."""
    plain = _plain(cell)
    return bool(_NUMBER.fullmatch(plain) or _ARGUMENT.fullmatch(plain))


def is_count(cell: str) -> bool:
    """Return whether the cell is unambiguously an integer. '1.000' and '1,400' are not, as they could be values."""
    return _COUNT.fullmatch(_plain(cell)) is not None


def is_usual_level(cell: str) -> bool:
    return _USUAL_LEVEL.fullmatch(cell) is not None


def is_placeholder(cell: str) -> bool:
    return is_missing(cell) or _PLACEHOLDER.fullmatch(cell) is not None


def pair_in(cell: str) -> tuple[str, str] | None:
    """Return the two bounds in a cell such as '1.08, 1.36', or None if it is not a pair."""
    pair = _PAIR.fullmatch(cell)
    return (pair[1], pair[2]) if pair else None


def is_numeric_cell(cell: str) -> bool:
    """Return whether the cell is a number, a pair of numbers or a placeholder."""
    return is_number(cell) or is_placeholder(cell) or pair_in(cell) is not None
