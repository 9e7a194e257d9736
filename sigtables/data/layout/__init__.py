"""Finds the table in a grid. Whatever is left out gets a note, and a doubtful row stays in as data."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sigtables.core.arguments import format_list
from sigtables.core.errors import SigtablesError
from sigtables.data.cell_buffer import Indices
from sigtables.data.grid import CellGrid, plural
from sigtables.data.layout.column_matching import check_widths, filled_positions, name_columns
from sigtables.data.layout.footer import find_bottom
from sigtables.data.layout.header import Top, commented_names, find_top
from sigtables.data.layout.line_types import Content, find_content, settle_blanks
from sigtables.data.layout.page_breaks import find_breaks, repeated_headers
from sigtables.data.layout.row_pattern import Shape
from sigtables.data.options import ReadOptions
from sigtables.data.size_limits import check_cells

_FEWEST_ROWS = 3  # a shorter table above a longer one only describes it
_MOST_PREAMBLES = 5


@dataclass(frozen=True)
class Layout:
    names: tuple[str, ...]  # empty where the file gives none
    positions: tuple[int, ...]  # of the columns in the grid
    lines: Indices
    header: int | None = None  # the line of the names
    next_table: int | None = None  # the line at which another table begins


class _FirstTable(NamedTuple):
    shape: Shape
    top: Top
    lines: Indices  # from its title to its notes
    page_headings: list[int]
    next_table: int | None


def find_layout(grid: CellGrid, options: ReadOptions) -> Layout:
    content = find_content(grid)
    table = _first_table(grid, content, options)
    body = _rows_of_data(table, content)
    names = name_columns(table.shape, _names(table, content, int(body[0]), options))
    check_cells(len(names) * len(body))
    check_widths(table.shape, body, len(names))
    positions = filled_positions(grid, names, body)
    header = table.top.header[-1] if table.top.header else None
    body = settle_blanks(grid, content, header, body, len(positions))
    _note_hidden(grid, body)
    return Layout(tuple(names[position] for position in positions), positions, body, header, table.next_table)


def _first_table(grid: CellGrid, content: Content, options: ReadOptions) -> _FirstTable:
    lines = content.lines
    if grid.declared_header:
        lines = lines[lines >= grid.declared_header]
    preambles = 0
    while True:
        shape = Shape(grid, lines, options)
        top = find_top(shape, lines, options)
        pages, following = find_breaks(shape, top, lines, content)
        if following is None:
            return _FirstTable(shape, top, lines, pages, None)
        is_preamble = following.heading - top.start < _FEWEST_ROWS <= len(lines) - following.start
        if not is_preamble or options.skip is not None or preambles == _MOST_PREAMBLES:
            break
        lines = lines[following.heading :]
        preambles += 1
    begins = int(lines[following.heading])
    grid.origin.notes.append(
        f"read only the first table; another begins on {grid.origin.name_lines([begins])} with "
        f"{grid.quote(begins)}, and --skip {following.skip} reads that one"
    )
    # The shape was judged from both tables.
    lines = lines[: following.heading]
    shape = Shape(grid, lines, options)
    return _FirstTable(shape, find_top(shape, lines, options), lines, pages, begins)


def _rows_of_data(table: _FirstTable, content: Content) -> Indices:
    shape, top, lines = table.shape, table.top, table.lines
    end = find_bottom(shape, lines, top.start)
    body = lines[top.start : end]
    repeats = repeated_headers(shape, top, body)
    if table.page_headings:
        repeats = np.union1d(repeats, np.intersect1d(table.page_headings, body[1:]))
    if not body.size:
        raise SigtablesError("there are no rows of data below the header; give --no-header if it is data")
    above = content.lines[: np.searchsorted(content.lines, body[0])]
    _note_skipped(shape.grid, above[~np.isin(above, top.header)], "above the data")
    _note_skipped(shape.grid, lines[end:], "below the data")
    _note_skipped(shape.grid, repeats, "as a second header")
    return np.delete(body, np.searchsorted(body, repeats))


def _names(table: _FirstTable, content: Content, first: int, options: ReadOptions) -> list[str]:
    """From the header, or from a comment. The other comments get their note."""
    origin = table.shape.grid.origin
    names, comments = table.top.names, content.comments
    if not names and options.header is None:
        names, comments = commented_names(table.shape, first, content)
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


def _note_hidden(grid: CellGrid, body: Indices) -> None:
    if not grid.origin.hidden_lines:
        return
    hidden = body[np.isin(body, grid.origin.hidden_lines)]
    if hidden.size:
        count = f"{len(hidden):,} hidden {plural('row', len(hidden))}"
        grid.origin.notes.append(f"used {count} ({format_list(hidden, 5)}); delete any that should be left out")
