"""CSV and JSON: a row for each combination of arguments, with the same digits in both."""

import csv
import io
import json
import re
from collections.abc import Collection, Iterable, Sequence

from sigtables.formats.markup import NUMBER

_FORMULA = re.compile(r"[\t\r]|\s*[=+@-]")
_SIGNED_NUMBER = re.compile(r"[+-](?:inf|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+|/\d+)?)")
_NOT_IN_A_NUMBER = re.compile(r"[^0-9.,-]|-(?![0-9]+(?:\.[0-9]+)?,)")  # in cells that each end in a comma


def _inert(cell: str) -> str:
    """A spreadsheet would run text that starts like a formula, and start a new row at a bare carriage return."""
    if _FORMULA.match(cell) and not _SIGNED_NUMBER.fullmatch(cell):
        cell = "'" + cell
    return cell.replace("\r", "\n")


def _guarded(cells: Sequence[str]) -> Iterable[str]:
    """One search clears a column of plain numbers, of which there may be millions."""
    joined = ",".join(cells) + ","
    if joined.count(",") == len(cells) and not _NOT_IN_A_NUMBER.search(joined):
        return cells
    return map(_inert, cells)


def as_csv(names: Sequence[str], columns: Sequence[Sequence[str]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_inert, names))
    writer.writerows(zip(*map(_guarded, columns), strict=True))
    return out.getvalue()


def _json_value(cell: str) -> str:
    return cell if NUMBER.fullmatch(cell) or cell in ("true", "false") else json.dumps(cell or None)


def as_json(names: Sequence[str], columns: Sequence[Sequence[str]], texts: Collection[str]) -> str:
    """The columns named in `texts` are strings even where they look like numbers."""
    values = [
        map(json.dumps if name in texts else _json_value, cells) for name, cells in zip(names, columns, strict=True)
    ]
    form = "  {" + ", ".join(f"{json.dumps(name)}: %s" for name in names) + "}"
    return "[\n" + ",\n".join(form % row for row in zip(*values, strict=True)) + "\n]\n"
