"""The columns that a test uses: in order, complete, and with a note for every row left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.data.chronology import is_label, order_warnings, sorted_rows
from sigtables.data.grid import first_few
from sigtables.data.sheet import Sheet
from sigtables.errors import SigtablesError


@dataclass(frozen=True)
class Selection:
    names: tuple[str, ...]
    columns: list[NDArray[Any]]  # doubles, or Python integers where doubles would round them
    notes: tuple[str, ...]
    times: NDArray[np.intp]  # of the rows, from 0; they skip where a row inside the series was dropped


def select_columns(
    sheet: Sheet, names: Sequence[str | None], *, order_by: str | None = None, drop_missing: bool = False
) -> Selection:
    """Read the named columns. None stands for the only numeric one."""
    notes = list(sheet.notes)
    indices = [_only_series(sheet, notes) if name is None else sheet.find(name) for name in names]
    columns = sheet.values(indices)
    rows = np.arange(len(sheet.lines)) if order_by is None else _sort(sheet, order_by, drop_missing, notes)
    missing = {index: column != column for index, column in zip(indices, columns, strict=True)}
    times = _complete_rows(sheet, rows, missing, drop_missing, notes)
    if order_by is None:
        notes += order_warnings(sheet, rows[times[0] : times[-1] + 1])
    rows = rows[times]
    columns = [column[rows] for column in columns]
    if any(map(_ends_in_total, columns)):
        notes.append(f"{sheet.name_rows(rows[-1:])} is the sum of those above it; remove it if it is a total")
    return Selection(tuple(sheet.names[index] for index in indices), columns, tuple(notes), times - times[0])


def series_columns(sheet: Sheet) -> list[int]:
    """The numeric columns, without those that date or count the rows if that leaves any."""
    numeric = [index for index in range(len(sheet.names)) if sheet.is_numeric(index)]
    return [index for index in numeric if not is_label(sheet, index)] or numeric


def _only_series(sheet: Sheet, notes: list[str]) -> int:
    if len(sheet.names) == 1:
        return 0
    candidates = series_columns(sheet)
    if not candidates:
        raise SigtablesError(f"no column is numeric; choose one of {first_few(sheet.names)} with --y to see why")
    if len(candidates) > 1:
        names = first_few([sheet.names[index] for index in candidates])
        raise SigtablesError(f"several columns are numeric: {names}; choose one with --y")
    index = candidates[0]
    if len(sheet.numeric_names()) > 1:
        notes.append(f"used column {sheet.names[index]!r}, as the other numbers only date or count the rows")
    elif not all(map(str.isdigit, sheet.names)) and is_label(sheet, index):
        notes.append(f"used column {sheet.names[index]!r}, the only numeric one, though it looks like a date or count")
    return index


def _sort(sheet: Sheet, order_by: str, drop_missing: bool, notes: list[str]) -> NDArray[np.intp]:
    index = sheet.find(order_by)
    rows, keys = sorted_rows(sheet, index)
    if len(rows) < len(sheet.lines):
        unplaced = np.setdiff1d(np.arange(len(sheet.lines)), rows)
        if not drop_missing:
            raise SigtablesError(
                f"{sheet.name_cell(int(unplaced[0]), index)}: the value to order by is missing; "
                "fill it in, or give --drop-missing to leave the row out"
            )
        notes.append(f"dropped {sheet.name_rows(unplaced)}, with no value to order by")
    if (keys[1:] == keys[:-1]).any():
        notes.append(f"column {sheet.names[index]!r} has ties; rows that tie keep the order of the file")
    return rows


def _complete_rows(
    sheet: Sheet, rows: NDArray[np.intp], missing: dict[int, NDArray[np.bool_]], drop_missing: bool, notes: list[str]
) -> NDArray[np.intp]:
    """The places among `rows` of those to keep."""
    incomplete = np.zeros(len(rows), dtype=bool)
    for index, absent in missing.items():
        if absent.all():
            raise SigtablesError(f"column {sheet.names[index]!r} has no values; choose another, or fill it in")
        incomplete |= absent[rows]
    complete = np.flatnonzero(~incomplete)
    if not complete.size:
        raise SigtablesError("no row has a value in every column used; fill them in, or use fewer columns")
    first, end = complete[0], complete[-1] + 1
    for trimmed, where in (rows[:first], "start"), (rows[end:], "end"):
        if trimmed.size:
            notes.append(f"trimmed {sheet.name_rows(trimmed)} from the {where}, for missing values")
    inside = rows[first:end][incomplete[first:end]]
    if inside.size and not drop_missing:
        index = next(index for index, absent in missing.items() if absent[inside[0]])
        raise SigtablesError(
            f"{sheet.name_cell(inside[0], index)}: a value is missing inside the series; fill it in, "
            "or give --drop-missing to leave the row out and treat its neighbours as adjacent"
        )
    if inside.size:
        notes.append(f"dropped {sheet.name_rows(inside)} for missing values; the rows on either side become adjacent")
    return complete


def _ends_in_total(column: NDArray[Any]) -> bool:
    values = column.astype(np.float64) / len(column)  # scaled so that the sum cannot overflow
    if np.count_nonzero(values) < 6 or (values < 0).any():
        return False
    return bool(abs(values[:-1].sum() - values[-1]) <= 1e-6 * values[-1])
