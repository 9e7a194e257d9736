"""Locates the table in a grid. Every line left out gets a note, and a line that might be data is kept."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sigtables.core.arguments import format_list
from sigtables.core.errors import SigtablesError
from sigtables.data.cell_buffer import Indices
from sigtables.data.grid import CellGrid, plural
from sigtables.data.layout.column_matching import check_widths, filled_positions, name_columns
from sigtables.data.layout.footer import find_footer
from sigtables.data.layout.header import Header, commented_names, find_header
from sigtables.data.layout.line_types import LineTypes, classify_lines, handle_blank_lines
from sigtables.data.layout.page_breaks import find_breaks, repeated_headers
from sigtables.data.layout.row_pattern import RowPattern
from sigtables.data.options import ReadOptions
from sigtables.data.size_limits import check_cells
from sigtables.timeline.row_ranges import format_ranges

_MIN_ROWS = 3  # a shorter table above a longer one is treated as its preamble
_MAX_PREAMBLES = 5


@dataclass(frozen=True)
class TableLocation:
    names: tuple[str, ...]  # empty where the file gives none
    positions: tuple[int, ...]  # of the columns in the grid
    lines: Indices
    header_line: int | None = None
    next_table: int | None = None  # the line at which another table begins


class _FirstTable(NamedTuple):
    pattern: RowPattern
    header: Header
    lines: Indices  # from its title to its notes
    page_headings: list[int]
    next_table: int | None


def find_table(grid: CellGrid, options: ReadOptions) -> TableLocation:
    content = classify_lines(grid)
    table = _first_table(grid, content, options)
    data_lines = _rows_of_data(table, content)
    names = name_columns(table.pattern, _names(table, content, int(data_lines[0]), options))
    check_cells(len(names) * len(data_lines))
    check_widths(table.pattern, data_lines, len(names))
    positions = filled_positions(grid, names, data_lines)
    header_line = table.header.lines[-1] if table.header.lines else None
    data_lines = handle_blank_lines(grid, content, header_line, data_lines, len(positions))
    _note_hidden(grid, data_lines)
    return TableLocation(
        tuple(names[position] for position in positions), positions, data_lines, header_line, table.next_table
    )


def _first_table(grid: CellGrid, content: LineTypes, options: ReadOptions) -> _FirstTable:
    lines = content.lines
    if grid.declared_header:
        lines = lines[lines >= grid.declared_header]
    preambles = 0
    while True:
        pattern = RowPattern(grid, lines, options)
        header = find_header(pattern, lines, options)
        pages, following = find_breaks(pattern, header, lines, content)
        if following is None:
            return _FirstTable(pattern, header, lines, pages, None)
        is_preamble = following.heading - header.start < _MIN_ROWS <= len(lines) - following.start
        if not is_preamble or options.skip is not None or preambles == _MAX_PREAMBLES:
            break
        lines = lines[following.heading :]
        preambles += 1
    begins = int(lines[following.heading])
    grid.origin.notes.append(
        f"read only the first table; another begins on {grid.origin.name_lines([begins])} with "
        f"{grid.quote(begins)}, and --skip {following.skip} reads that one"
    )
    # The row pattern was estimated from both tables, so estimate it again.
    lines = lines[: following.heading]
    pattern = RowPattern(grid, lines, options)
    return _FirstTable(pattern, find_header(pattern, lines, options), lines, pages, begins)


def _rows_of_data(table: _FirstTable, content: LineTypes) -> Indices:
    pattern, header, lines = table.pattern, table.header, table.lines
    end = find_footer(pattern, lines, header.start)
    data_lines = lines[header.start : end]
    repeats = repeated_headers(pattern, header, data_lines)
    if table.page_headings:
        repeats = np.union1d(repeats, np.intersect1d(table.page_headings, data_lines[1:]))
    if not data_lines.size:
        raise SigtablesError("there are no rows of data below the header; give --no-header if it is data")
    above = content.lines[: np.searchsorted(content.lines, data_lines[0])]
    _note_skipped(pattern.grid, above[~np.isin(above, header.lines)], "above the data")
    _note_skipped(pattern.grid, lines[end:], "below the data")
    _note_skipped(pattern.grid, repeats, "as a second header")
    return np.delete(data_lines, np.searchsorted(data_lines, repeats))


def _names(table: _FirstTable, content: LineTypes, first: int, options: ReadOptions) -> list[str]:
    """Return the column names, from the header or from a comment, and add a note on the other comments."""
    origin = table.pattern.grid.origin
    names, comments = table.header.names, content.comments
    if not names and options.header is None:
        names, comments = commented_names(table.pattern, first, content)
        if not names and not options.transpose:
            line = origin.name_lines([first])
            origin.notes.insert(0, f"found no header, so {line} is data; give --header if it holds names")
    if table.next_table:
        comments = comments[comments < table.next_table]
    if comments.size:
        origin.notes.append(f"skipped comments on {origin.name_lines(comments)}")
    return names


def _note_skipped(grid: CellGrid, lines: Indices, where: str) -> None:
    if lines.size:
        texts = [grid.quote(line) for line in lines[:3]]
        if len(lines) > len(texts):
            texts.append("…")
        grid.origin.notes.append(f"skipped {grid.origin.name_lines(lines)} {where}: {format_list(texts)}")


def _note_hidden(grid: CellGrid, data_lines: Indices) -> None:
    if not grid.origin.hidden_lines:
        return
    hidden = data_lines[np.isin(data_lines, grid.origin.hidden_lines)]
    if hidden.size:
        count = f"{len(hidden):,} hidden {plural('row', len(hidden))}"
        grid.origin.notes.append(f"used {count} ({format_ranges(hidden)}); delete any that should be left out")
