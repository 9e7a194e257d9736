"""Finds the lines that hold the column names that the user typed, one of which may be the header."""

import re
from collections.abc import Sequence
from itertools import islice

from sigtables.data.column_names import fold, match_columns
from sigtables.data.grid import CellGrid
from sigtables.data.layout.header import without_comment_sign
from sigtables.data.text.quoting import split_line

_MAX_MATCHES = 2000  # lines examined; a word that is on more of them is a label in the data


def _holds(cells: Sequence[str], names: Sequence[str]) -> bool:
    if not cells:
        return False
    return match_columns(names, [without_comment_sign(cells[0].strip(), False), *cells[1:]]) is not None


def lines_in_grid(grid: CellGrid, names: Sequence[str]) -> dict[int, str]:
    return {line: "" for line in range(1, len(grid.widths)) if _holds(grid.cells(line), names)}


def lines_in_text(data: bytes, names: Sequence[str], delimiters: str) -> dict[int, str]:
    """Return the lines in which some of `delimiters` separate all the names, each with those delimiters."""
    found = {}
    # Split only the lines that have the longest ASCII word of the names, or else any text.
    words = [word for word in re.findall(r"[a-z0-9]+", fold(" ".join(names))) if not word.isdecimal()]
    pattern = max(words, key=len).encode() + b"(?![a-z0-9])" if words else rb"[^-+0-9.,;\s]"
    line, counted = 1, 0
    for match in islice(re.finditer(pattern + b".*", data.lower()), _MAX_MATCHES):
        start = data.rfind(b"\n", 0, match.start()) + 1
        line, counted = line + data.count(b"\n", counted, start), start
        text = data[start : match.end()].decode()
        if fitting := "".join(delimiter for delimiter in delimiters if _holds(split_line(text, delimiter), names)):
            found[line] = fitting
    return found
