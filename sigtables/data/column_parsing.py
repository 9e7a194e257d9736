"""Converts a column of cells to numbers. Cells that the fast scan leaves unread are parsed one at a time."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arguments import format_list
from sigtables.core.errors import SigtablesError
from sigtables.data.decimal_separator import DecimalMarks
from sigtables.data.grid import UNCALCULATED, excerpt, plural, uncalculated
from sigtables.data.missing_codes import MissingCodes, suspected_code
from sigtables.data.number_formats import is_number, normalise, split_flag
from sigtables.data.table_view import TableView

_EXACT_INTEGERS = 2**53  # doubles hold every integer up to this
_ROWS_NEAR_THE_TOP = 3  # a word in these rows may be a header that was not recognised


class ParsedColumn(NamedTuple):
    values: NDArray[Any]
    notes: list[str]


def parse_column(view: TableView, index: int, separators: DecimalMarks, codes: MissingCodes) -> ParsedColumn:
    mark = separators.of(index)
    values = separators.scan(index, mark).values
    separators.forget(index)
    flags = _parse_remaining(view, index, values, mark, codes)
    if codes.numbers:
        values[codes.among(values)] = np.nan
    if codes.suspicious:
        _reject_missing_code(view, index, values)
    notes = [_flag_note(view, index, flags)] if flags else []
    return ParsedColumn(_with_exact_integers(view, index, values, mark), notes)


def _parse_remaining(
    view: TableView, index: int, values: NDArray[np.float64], mark: str, codes: MissingCodes
) -> dict[int, str]:
    """Parse the cells whose value is still NaN, in place. Return the flags that were removed from them, by row."""
    rows = np.flatnonzero(np.isnan(values))
    rows = rows[view.cells(index, rows).lengths > 0]
    flags = {}
    known_missing = set()
    for row, cell in zip(rows.tolist(), view.each_cell(index, rows), strict=True):
        if cell in known_missing or codes.covers(cell):
            known_missing.add(cell)
            continue
        number, flag = split_flag(cell)
        plain = normalise(number, mark)
        if plain is None or abs(float(plain)) == np.inf:
            raise _not_a_number(view, index, row, cell, mark)
        values[row] = float(plain)
        if flag:
            flags[row] = flag
    return flags


def _not_a_number(view: TableView, index: int, row: int, cell: str, mark: str) -> SigtablesError:
    if cell == UNCALCULATED:
        return uncalculated(view.cell_location(row, index))
    if is_number(cell, mark):
        problem = "is too large for double precision; rescale the column"
    elif is_number(cell):
        problem = "has the other decimal mark; write the whole column one way, or give the right --decimal"
    else:
        problem = "is not a finite number; correct it, or name it with --missing if it stands for a missing value"
        if row < _ROWS_NEAR_THE_TOP:
            problem += " (if the table starts lower down or this is its header, give --skip or --header)"
    return SigtablesError(f"{view.name_cell(row, index)}: {excerpt(cell)} {problem}")


def _reject_missing_code(view: TableView, index: int, values: NDArray[np.float64]) -> None:
    suspect = suspected_code(values)
    if suspect is None:
        return
    times = f" ({len(suspect.rows):,} times in all)" if len(suspect.rows) > 1 else ""
    raise SigtablesError(
        f"{view.name_cell(int(suspect.rows[0]), index)}: {suspect.code}{times} looks like a code for a missing value, "
        f"as the other values lie between {suspect.low:.6g} and {suspect.high:.6g}; "
        f"give --missing {suspect.code} if it is one, or --missing none if it is data"
    )


def _flag_note(view: TableView, index: int, flags: dict[int, str]) -> str:
    letters = [repr(flag) for flag in sorted(set(flags.values()))]
    return (
        f"{view.names[index]!r} has the {plural('flag', len(letters))} {format_list(letters)} in "
        f"{view.name_rows(np.array(list(flags)))}; flagged values are used unchanged"
    )


def _with_exact_integers(view: TableView, index: int, values: NDArray[np.float64], mark: str) -> NDArray[Any]:
    """Return Python integers if the column holds only integers and a double would round some; otherwise `values`."""
    if (np.abs(values) >= _EXACT_INTEGERS).any():
        with suppress(ValueError):
            integers = [
                np.nan if absent else int(normalise(split_flag(cell)[0], mark) or "")
                for cell, absent in zip(view.each_cell(index, view.rows), np.isnan(values).tolist(), strict=True)
            ]
            if any(abs(integer) > _EXACT_INTEGERS for integer in integers):
                return np.array(integers, dtype=object)
    return values
