"""From a column of cells to numbers. Those that the scan declined are read singly, and the result is examined."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arguments import format_list
from sigtables.core.errors import SigtablesError
from sigtables.data.decimal_separator import Marks
from sigtables.data.grid import UNCALCULATED, excerpt, plural, uncalculated
from sigtables.data.missing_codes import MissingCodes, suspected_code
from sigtables.data.number_formats import is_number, normalise, split_flag
from sigtables.data.table_view import Body

_EXACT_INTEGERS = 2**53  # doubles hold every integer up to this
_ROWS_NEAR_THE_TOP = 3  # in which a word may be a header that was missed


class Parsed(NamedTuple):
    values: NDArray[Any]
    notes: list[str]


def parse_column(body: Body, index: int, marks: Marks, codes: MissingCodes) -> Parsed:
    mark = marks.of(index)
    values = marks.scan(index, mark).values
    marks.forget(index)
    flags = _fill_in(body, index, values, mark, codes)
    if codes.numbers:
        values[codes.among(values)] = np.nan
    if codes.suspicious:
        _require_no_code(body, index, values)
    notes = [_flag_note(body, index, flags)] if flags else []
    return Parsed(_with_exact_integers(body, index, values, mark), notes)


def _fill_in(body: Body, index: int, values: NDArray[np.float64], mark: str, codes: MissingCodes) -> dict[int, str]:
    """Read the cells that are NaN so far. Returns the flags that were taken off them, by row."""
    rows = np.flatnonzero(np.isnan(values))
    rows = rows[body.cells(index, rows).lengths > 0]
    flags = {}
    known_missing = set()
    for row, cell in zip(rows.tolist(), body.each_cell(index, rows), strict=True):
        if cell in known_missing or codes.covers(cell):
            known_missing.add(cell)
            continue
        number, flag = split_flag(cell)
        plain = normalise(number, mark)
        if plain is None or abs(float(plain)) == np.inf:
            raise _not_a_number(body, index, row, cell, mark)
        values[row] = float(plain)
        if flag:
            flags[row] = flag
    return flags


def _not_a_number(body: Body, index: int, row: int, cell: str, mark: str) -> SigtablesError:
    if cell == UNCALCULATED:
        return uncalculated(body.place(row, index))
    if is_number(cell, mark):
        problem = "is too large for a double; rescale the column"
    elif is_number(cell):
        problem = "has the other decimal mark; write the whole column one way, or give the right --decimal"
    else:
        problem = "is not a finite number; correct it, or name it with --missing if it stands for a missing value"
        if row < _ROWS_NEAR_THE_TOP:
            problem += " (if the table starts lower down or this is its header, give --skip or --header)"
    return SigtablesError(f"{body.name_cell(row, index)}: {excerpt(cell)} {problem}")


def _require_no_code(body: Body, index: int, values: NDArray[np.float64]) -> None:
    suspect = suspected_code(values)
    if suspect is None:
        return
    times = f" ({len(suspect.rows):,} times in all)" if len(suspect.rows) > 1 else ""
    raise SigtablesError(
        f"{body.name_cell(int(suspect.rows[0]), index)}: {suspect.code}{times} looks like a code for a missing value, "
        f"as the other values lie between {suspect.low:.6g} and {suspect.high:.6g}; "
        f"give --missing {suspect.code} if it is one, or --missing none if it is data"
    )


def _flag_note(body: Body, index: int, flags: dict[int, str]) -> str:
    letters = [repr(flag) for flag in sorted(set(flags.values()))]
    return (
        f"{body.names[index]!r} has the {plural('flag', len(letters))} {format_list(letters)} in "
        f"{body.name_rows(np.array(list(flags)))}; flagged values are used as they stand"
    )


def _with_exact_integers(body: Body, index: int, values: NDArray[np.float64], mark: str) -> NDArray[Any]:
    """Python's integers, if the column is all integers and doubles would round some."""
    if (np.abs(values) >= _EXACT_INTEGERS).any():
        with suppress(ValueError):
            integers = [
                np.nan if absent else int(normalise(split_flag(cell)[0], mark) or "")
                for cell, absent in zip(body.each_cell(index, body.rows), np.isnan(values).tolist(), strict=True)
            ]
            if any(abs(integer) > _EXACT_INTEGERS for integer in integers):
                return np.array(integers, dtype=object)
    return values
