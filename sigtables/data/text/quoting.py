"""Splits one line at a time, handling quotes, cells that span several lines, and trailing comments."""

import csv
import re
from collections.abc import Iterable
from itertools import islice

from sigtables.core.errors import SigtablesError
from sigtables.data.grid import excerpt

_NO_DELIMITER = "\x01"  # a control character, which no text file holds
_MAX_LINES_IN_A_CELL = 50
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*+)"(?![^\x00- ])|([^\x00- ]+)')
_END_COMMENT = re.compile(r"(?<=[0-9])[ \t]+# [^,;\t|\"]*$")


def without_end_comment(text: str) -> str:
    return _END_COMMENT.sub("", text) if "#" in text else text


def split_line(text: str, delimiter: str | None) -> list[str]:
    if delimiter == " ":
        return [quoted.replace('""', '"') or bare for quoted, bare in _SPACED_CELL.findall(text)]
    delimiter = delimiter or _NO_DELIMITER
    if '"' not in text or text.count('"') % 2:
        return text.split(delimiter)
    if text.strip() == '""':
        return ["NA"]  # how pandas keeps a missing value from looking like a blank line
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise SigtablesError(f"the cell in {excerpt(text)} is too long to be data; check its quotes") from None


def continuation(text: str, below: Iterable[str], delimiter: str | None) -> list[str]:
    """Return the lines of `below` that continue a quoted cell left open in `text`. A stray quote takes none."""
    edge = re.escape(delimiter or _NO_DELIMITER)
    if not text.count('"') % 2 or not re.search(rf'(?:^|{edge}) *+"(?:[^"]|"")*+$', text):
        return []
    taken = []
    quotes = text.count('"')
    for line in islice(below, _MAX_LINES_IN_A_CELL - 1):
        taken.append(line)
        if '"' in line and not re.match(rf'(?:[^"]|"")*+(?:" *(?:{edge}|$)|$)', line):
            break
        quotes += line.count('"')
        if not quotes % 2:
            return [] if _are_ditto_marks(text, line, delimiter) else taken
    return []


def _are_ditto_marks(opening: str, closing: str, delimiter: str | None) -> bool:
    """Return whether both lines have a lone quote as a cell, in the same column."""
    above = [cell.strip() for cell in opening.split(delimiter or _NO_DELIMITER)]
    below = [cell.strip() for cell in closing.split(delimiter or _NO_DELIMITER)]
    return '"' in above and '"' in below and above.index('"') == below.index('"') and len(below) <= len(above)
