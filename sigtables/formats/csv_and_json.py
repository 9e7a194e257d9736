"""Writes CSV and JSON, with a row for each combination of arguments and the same digits in both."""

import csv
import io
import json
import re
from collections.abc import Collection, Iterable, Sequence

from sigtables.formats.markup import NUMBER

_FORMULA = re.compile(r"[\t\r]|\s*[=+@-]")
_SIGNED_NUMBER = re.compile(r"[+-](?:inf|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+|/\d+)?)")
_NOT_IN_A_NUMBER = re.compile(r"[^0-9.,-]|-(?![0-9]+(?:\.[0-9]+)?,)")  # in cells that each end in a comma


def _escape_cell(cell: str) -> str:
    """Escape text that a spreadsheet would run as a formula, or split into rows at a carriage return."""
    if _FORMULA.match(cell) and not _SIGNED_NUMBER.fullmatch(cell):
        cell = "'" + cell
    return cell.replace("\r", "\n")


def _escape_column(cells: Sequence[str]) -> Iterable[str]:
    """Escape a column. A column of plain numbers, which may be very long, is recognised by one search."""
    joined = ",".join(cells) + ","
    if joined.count(",") == len(cells) and not _NOT_IN_A_NUMBER.search(joined):
        return cells
    return map(_escape_cell, cells)


def as_csv(names: Sequence[str], columns: Sequence[Sequence[str]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_escape_cell, names))
    writer.writerows(zip(*map(_escape_column, columns), strict=True))
    return out.getvalue()


def _json_value(cell: str) -> str:
    return cell if NUMBER.fullmatch(cell) or cell in ("true", "false") else json.dumps(cell or None)


def as_json(names: Sequence[str], columns: Sequence[Sequence[str]], texts: Collection[str]) -> str:
    """Write a list of objects. The columns named in `texts` are strings even if they look like numbers."""
    values = [
        map(json.dumps if name in texts else _json_value, cells) for name, cells in zip(names, columns, strict=True)
    ]
    template = "  {" + ", ".join(f"{json.dumps(name)}: %s" for name in names) + "}"
    return "[\n" + ",\n".join(template % row for row in zip(*values, strict=True)) + "\n]\n"
