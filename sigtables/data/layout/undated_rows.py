"""Finds the rows that have a label, or nothing, in the column where the other rows have a date or a row number."""

from collections.abc import Sequence
from itertools import pairwise, takewhile

import numpy as np

from sigtables.core.doubt import Doubt
from sigtables.data.cell_buffer import Indices
from sigtables.data.cell_types import CellType, cell_type
from sigtables.data.date_headings import time_in
from sigtables.data.grid import SAMPLE_ROWS, longest_run
from sigtables.data.layout.row_pattern import RowPattern

_CELLS_JUDGED = 12
_LONGEST_STEP = 10  # between years in a column; numbers that are further apart are measurements


class LineDoubt(Doubt):
    """A doubt that holds only if one of its `lines` is used."""

    lines: Sequence[int]


def _is_label(cell: str) -> bool:
    """Return whether a cell is empty or a word, and not a mistyped date such as l990."""
    return not cell or (cell_type(cell) is CellType.WORD and sum(map(str.isalpha, cell)) > 1)


def _are_dates(cells: Sequence[str]) -> bool:
    times = [time_in(cell) or "" for cell in cells]
    years = [float(time) for time in times if time[:4].isdecimal() and time[4:5] in ("", ".") and time.count(".") < 2]
    return len(times) > 2 and all(times) and all(abs(b - a) <= _LONGEST_STEP for a, b in pairwise(years))


def _are_row_numbers(cells: Sequence[str]) -> bool:
    are_integers = len(cells) > 2 and all(cell.isdecimal() and len(cell) < 10 for cell in cells)
    return are_integers and all(int(after) == int(before) + 1 for before, after in pairwise(cells))


def count_at_top(pattern: RowPattern, lines: Indices) -> int:
    """Count the first rows that have no date, above rows that have one. They hold units, codes or ids."""
    cells = list(pattern.grid.take(lines[: 3 * _CELLS_JUDGED], pattern.numeric_columns[0]))
    count = len(list(takewhile(_is_label, cells)))
    return count if len(pattern.numeric_columns) > 1 and _are_dates(cells[count : count + _CELLS_JUDGED]) else 0


def doubt_on_undated(pattern: RowPattern, data_lines: Indices) -> list[LineDoubt]:
    """Doubt the undated rows that have values: those at either end, and those inside that have a label."""
    grid, position = pattern.grid, pattern.numeric_columns[0]
    top, bottom = (list(grid.take(lines[:SAMPLE_ROWS], position)) for lines in (data_lines, data_lines[::-1]))
    usual = [cell for cell in top[: 2 * _CELLS_JUDGED] if not _is_label(cell)]
    is_time = _are_dates(usual[:_CELLS_JUDGED]) or (position == 0 and _are_row_numbers(usual[:_CELLS_JUDGED]))
    if len(pattern.numeric_columns) < 2 or not is_time or len(usual) <= len(top[: 2 * _CELLS_JUDGED]) / 2:
        return []
    rows = {row for row, cell in enumerate(top) if cell and _is_label(cell)}
    rows |= set(range(len(list(takewhile(_is_label, top)))))
    rows |= set(range(len(data_lines) - len(list(takewhile(_is_label, bottom))), len(data_lines)))
    lines = [line for line in data_lines[np.array(sorted(rows), np.intp)].tolist() if pattern.has_values(line)]
    if not lines:
        return []
    where = grid.origin.name_lines(lines)
    doubt = LineDoubt(
        f"there is no date or row number on {where}, as in a total or a heading: {grid.quote(lines[0])}; "
        f"give --rows {longest_run(data_lines, lines)}, or --where, to leave out what is not data",
        f"{where} may not be data (see --rows)",
    )
    doubt.lines = lines
    return [doubt]
