"""CSV and JSON: a row for each combination of arguments, with the same digits in both."""

import csv
import io
import json
from collections.abc import Collection, Sequence

from sigtables.formats.notation import NUMBER


def _inert(cell: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return "'" + cell if cell[:1] in "=+-@\t\r" and cell and not NUMBER.fullmatch(cell) else cell


def as_csv(names: Sequence[str], columns: Sequence[Sequence[str]], texts: Collection[str]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(names)
    guarded = [map(_inert, cells) if name in texts else cells for name, cells in zip(names, columns, strict=True)]
    writer.writerows(zip(*guarded, strict=True))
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
