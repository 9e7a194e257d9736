"""Finds the table in a grid. Whatever is left out gets a note, and a doubtful row stays in as data."""

from dataclasses import dataclass

import numpy as np

from sigtables.data.cells import Indices
from sigtables.data.grid import CellGrid, first_few, plural
from sigtables.data.layout.bottom import find_bottom, find_next_table, repeated_headers
from sigtables.data.layout.columns import check_widths, filled_positions, name_columns
from sigtables.data.layout.content import Content, find_content, settle_blanks
from sigtables.data.layout.shape import Shape
from sigtables.data.layout.top import Top, commented_names, find_top
from sigtables.data.limits import check_cells
from sigtables.data.options import ReadOptions
from sigtables.errors import SigtablesError

_FEWEST_ROWS = 3  # a shorter table above a longer one only describes it
_MOST_PREAMBLES = 5


@dataclass(frozen=True)
class Layout:
    names: tuple[str, ...]  # empty where the file gives none
    positions: tuple[int, ...]  # of the columns in the grid
    lines: Indices
    header: int | None = None  # the line of the names
    next_table: int | None = None  # the line at which another table begins


def find_layout(grid: CellGrid, options: ReadOptions) -> Layout:
    content = find_content(grid)
    shape, top, lines, next_table = _first_table(grid, content, options)
    end = find_bottom(shape, lines, top.start)
    if top.start == end:
        raise SigtablesError("there are no rows of data below the header; give --no-header if it is data")
    body = lines[top.start : end]

    names, comments = top.names, content.comments
    if not names and options.header is None:
        names, comments = commented_names(shape, int(body[0]), content)
        if not names and not options.transpose:
            first = grid.origin.name_lines(body[:1])
            grid.origin.notes.append(f"found no header, so {first} is data; give --header if it holds names")
    repeats = repeated_headers(shape, top, content.lines, body)
    above = content.lines[: np.searchsorted(content.lines, body[0])]
    _note_skipped(grid, above[~np.isin(above, top.header)], "above the data")
    _note_skipped(grid, lines[end:], "below the data")
    _note_skipped(grid, repeats, "as a second header")
    if next_table:
        comments = comments[comments < next_table]
    if comments.size:
        grid.origin.notes.append(f"skipped comments on {grid.origin.name_lines(comments)}")
    if repeats.size:
        body = np.setdiff1d(body, repeats)

    names = name_columns(shape, names)
    check_cells(len(names) * len(body))
    check_widths(shape, body, len(names))
    positions = filled_positions(grid, names, body)
    header = top.header[-1] if top.header else None
    body = settle_blanks(grid, content, header, body, len(positions))
    _note_hidden(grid, body)
    return Layout(tuple(names[position] for position in positions), positions, body, header, next_table)


def _first_table(grid: CellGrid, content: Content, options: ReadOptions) -> tuple[Shape, Top, Indices, int | None]:
    """The shape, top and lines of the first table, and the line at which the next begins."""
    lines = content.lines
    if grid.declared_header:
        lines = lines[lines >= grid.declared_header]
    preambles = 0
    while True:
        shape = Shape(grid, lines, options)
        top = find_top(shape, lines, options)
        following = find_next_table(shape, top, lines, content)
        if following is None:
            return shape, top, lines, None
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
    lines = lines[: following.heading]
    shape = Shape(grid, lines, options)
    return shape, find_top(shape, lines, options), lines, begins


def _note_skipped(grid: CellGrid, lines: Indices, where: str) -> None:
    if lines.size:
        texts = [grid.quote(line) for line in lines[:3]]
        if len(lines) > len(texts):
            texts.append("…")
        grid.origin.notes.append(f"skipped {grid.origin.name_lines(lines)} {where}: {first_few(texts)}")


def _note_hidden(grid: CellGrid, body: Indices) -> None:
    if not grid.origin.hidden_lines:
        return
    hidden = body[np.isin(body, grid.origin.hidden_lines)]
    if hidden.size:
        count = f"{len(hidden):,} hidden {plural('row', len(hidden))}"
        grid.origin.notes.append(f"used {count} ({first_few(hidden, 5)}); delete any that should be left out")
