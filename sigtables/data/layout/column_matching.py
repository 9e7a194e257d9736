"""Matches the names to the columns, and the cells of each row to both."""

import numpy as np

from sigtables.core.errors import SigtablesError
from sigtables.data.cell_buffer import Indices
from sigtables.data.cell_types import FIGURES, Look
from sigtables.data.grid import SAMPLE_ROWS, CellGrid, plural
from sigtables.data.layout.row_pattern import Shape


def name_columns(shape: Shape, names: list[str]) -> list[str]:
    """One name a column, without the empty columns that trailing delimiters make."""
    grid = shape.grid
    used = max(_filled_width(grid.cells(line)) for line in shape.usual)
    if grid.origin.delimiter is None:
        used = shape.width
    if not names:
        return [""] * used
    if len(names) == used - 1 and shape.has_row_labels:
        grid.origin.notes.append("the header is one name short, so the first column is taken for row labels")
        return ["", *names]
    return names[: max(used, _filled_width(names))]


def _filled_width(cells: list[str]) -> int:
    return max((position + 1 for position, cell in enumerate(cells) if cell), default=0)


def check_widths(shape: Shape, body: Indices, width: int) -> None:
    """Refuse a row whose values may have slipped into the wrong columns, and note others that are uneven."""
    grid = shape.grid
    lines = body[grid.widths[body] != width]
    uneven = lines[(grid.widths[lines] < width) | grid.filled_from(lines, width)]
    for line in uneven[(grid.widths[uneven] > width) | shape.spaced].tolist():
        count = int(grid.widths[line])
        if count > width:
            last, extra = shape.looks(line)[width - 1 : width + 1]
            slipped = shape.tally(line).words > 0 or (last is not Look.WORD and extra in FIGURES)
            remedy = "quote any cell that holds the delimiter, or give the right --delimiter"
        else:
            slipped = count <= shape.figure_columns[-1] or shape.width < width
            slipped = slipped and not (line == body[-1] and _is_unfinished(grid, body, width))
            remedy = "write NA for a missing value, and put quotes around a name that holds spaces"
        if slipped:
            raise SigtablesError(
                f"line {line} has {count} {plural('cell', count)} where the table has {width}: "
                f"{grid.quote(line)}; {remedy}"
            )
    if uneven.size:
        grid.origin.notes.append(
            f"the number of cells is not {width} on {grid.origin.name_lines(uneven)}; "
            "cells are matched to columns from the left"
        )


def _is_unfinished(grid: CellGrid, body: Indices, width: int) -> bool:
    """Whether the last row stops early, as the current year does, in a table whose columns are aligned by padding."""
    if len(body) < 3 or (grid.widths[body[-3:-1]] != width).any():
        return False
    positions = np.arange(grid.widths[body[-1]])
    rows = [grid.take(line, positions) for line in body[-3:]]
    edges = [(row.ends - row.ends[0]).tolist() for row in rows]
    is_padded = any((row.starts[1:] - row.ends[:-1] > 1).any() for row in rows)
    return is_padded and edges[0] == edges[1] == edges[2]


def filled_positions(grid: CellGrid, names: list[str], body: Indices) -> tuple[int, ...]:
    """Those of the columns that have a name or a value."""

    def has_value(position: int) -> bool:
        return any(grid.take(lines, position).lengths.any() for lines in (body[:SAMPLE_ROWS], body))

    return tuple(position for position, name in enumerate(names) if name or has_value(position))
