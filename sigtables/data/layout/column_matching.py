"""Matches the header's names, and the cells of each row, to the columns."""

import numpy as np

from sigtables.core.errors import SigtablesError
from sigtables.data.cell_buffer import Indices
from sigtables.data.cell_types import NUMERIC_TYPES, CellType
from sigtables.data.grid import SAMPLE_ROWS, CellGrid, plural
from sigtables.data.layout.row_pattern import RowPattern


def name_columns(pattern: RowPattern, names: list[str]) -> list[str]:
    """Return one name for each column, without the empty columns that trailing delimiters make."""
    grid = pattern.grid
    used = max(_filled_width(grid.cells(line)) for line in pattern.typical_lines)
    if grid.origin.delimiter is None:
        used = pattern.width
    if not names:
        return [""] * used
    if len(names) == used - 1 and pattern.has_row_labels:
        grid.origin.notes.append("the header is one name short, so the first column is read as row labels")
        return ["", *names]
    return names[: max(used, _filled_width(names))]


def _filled_width(cells: list[str]) -> int:
    return max((position + 1 for position, cell in enumerate(cells) if cell), default=0)


def check_widths(pattern: RowPattern, data_lines: Indices, width: int) -> None:
    """Reject a row whose values may have shifted into the wrong columns, and add a note on other uneven rows."""
    grid = pattern.grid
    lines = data_lines[grid.widths[data_lines] != width]
    uneven = lines[(grid.widths[lines] < width) | grid.filled_from(lines, width)]
    for line in uneven[(grid.widths[uneven] > width) | pattern.is_space_delimited].tolist():
        count = int(grid.widths[line])
        if count > width:
            last, extra = pattern.types(line)[width - 1 : width + 1]
            shifted = pattern.type_counts(line).words > 0 or (last is not CellType.WORD and extra in NUMERIC_TYPES)
            remedy = "quote any cell that holds the delimiter, or give the right --delimiter"
        else:
            shifted = count <= pattern.numeric_columns[-1] or pattern.width < width
            shifted = shifted and not (line == data_lines[-1] and _is_unfinished(grid, data_lines, width))
            remedy = "write NA for a missing value, and put quotes around a name that holds spaces"
        if shifted:
            raise SigtablesError(
                f"line {line} has {count} {plural('cell', count)} where the table has {width}: "
                f"{grid.quote(line)}; {remedy}"
            )
    if uneven.size:
        grid.origin.notes.append(
            f"the number of cells is not {width} on {grid.origin.name_lines(uneven)}; "
            "cells are matched to columns from the left"
        )


def _is_unfinished(grid: CellGrid, data_lines: Indices, width: int) -> bool:
    """Return whether the last row of an aligned table merely stops early, as the current year does."""
    if len(data_lines) < 3 or (grid.widths[data_lines[-3:-1]] != width).any():
        return False
    positions = np.arange(grid.widths[data_lines[-1]])
    rows = [grid.take(line, positions) for line in data_lines[-3:]]
    edges = [(row.ends - row.ends[0]).tolist() for row in rows]
    is_padded = any((row.starts[1:] - row.ends[:-1] > 1).any() for row in rows)
    return is_padded and edges[0] == edges[1] == edges[2]


def filled_positions(grid: CellGrid, names: list[str], data_lines: Indices) -> tuple[int, ...]:
    """Return the positions of the columns that have a name or a value."""

    def has_value(position: int) -> bool:
        return any(grid.take(lines, position).lengths.any() for lines in (data_lines[:SAMPLE_ROWS], data_lines))

    return tuple(position for position, name in enumerate(names) if name or has_value(position))
