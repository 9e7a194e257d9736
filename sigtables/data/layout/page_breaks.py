"""Where words interrupt the data: a new page of the same table, or another table."""

import re
from typing import NamedTuple

import numpy as np

from sigtables.data.cell_buffer import Indices
from sigtables.data.layout.header import Top
from sigtables.data.layout.line_types import Content
from sigtables.data.layout.row_pattern import Shape
from sigtables.data.number_formats import normalise

_LONGEST_HEADING = 12  # lines between two tables
_MOST_BREAKS = 5000  # that are examined; a file with more is not a few tables
_CONTINUED = re.compile(r"\b(?:continued|cont'?d|page \d)", re.IGNORECASE).search
_YEAR_FIRST = re.compile(r"(?:1[5-9]|2[01])[0-9]{2}(?![.,][0-9]*$)").match


class NextTable(NamedTuple):
    heading: int  # the index among the lines of its title or header
    start: int  # and of its first row
    skip: int  # the value of --skip that reads it


class Breaks(NamedTuple):
    page_headings: list[int]  # lines
    next_table: NextTable | None = None


def find_breaks(shape: Shape, top: Top, lines: Indices, content: Content) -> Breaks:
    """Words that are neither kind of heading are left among the data, where they will be refused."""
    pages: list[int] = []
    if shape.width == 1:
        return Breaks(pages)  # a word there is a damaged value, and a blank line a missing one
    grid = shape.grid
    names = grid.cells(top.header[0]) if top.header else None
    seen = [grid.cells(line) for line in lines[: top.start][-_LONGEST_HEADING:]]
    for first, start in _runs_of_words(shape, top, lines, names):
        heading = lines[first:start].tolist()
        fresh = [line for line in heading if grid.cells(line) not in seen]
        header = next((line for line in heading if _is_header(shape, line, lines[start], names)), None)
        before, after = grid.cells(lines[first - 1])[0], grid.cells(lines[start])[0]
        blanks_before, blanks_after = np.searchsorted(content.blanks, [lines[first - 1], lines[start]])
        set_off = blanks_before < blanks_after
        if header is None:
            is_new = set_off and bool(fresh) and _starts_again(before, after)
        elif header in fresh:
            is_new = set_off or len(fresh) > 1
        else:
            # The same names again. A title of their own makes a new table, unless the first table plainly goes on.
            continued = _goes_on(before, after) or any(_CONTINUED(" ".join(grid.cells(line))) for line in fresh)
            is_new = _changes_calendar(before, after) or (bool(fresh) and not continued)
            if not is_new:
                pages += [
                    line for line in heading if line == header or not shape.tally(line).figures or line not in fresh
                ]
        if is_new:
            return Breaks(pages, NextTable(first, start, (header or int(lines[start])) - 1))
    return Breaks(pages)


def _runs_of_words(shape: Shape, top: Top, lines: Indices, names: list[str] | None) -> list[tuple[int, int]]:
    """Where each short run of titles and headers begins and ends, if data follow it."""

    def is_heading(index: int) -> bool:
        line = lines[index]
        return shape.is_wordy(line) or shape.grid.cells(line) == names

    # Most lines are ruled out at once, by a number in the last column of figures or in the first.
    indices = np.arange(top.start, len(lines))
    for position in shape.figure_columns[-1], shape.figure_columns[0]:
        indices = indices[~shape.grid.take(lines[indices], position).begin_with(b"0123456789+-.")]

    runs = []
    end = top.start
    for index in indices[:_MOST_BREAKS].tolist():
        if index <= end or not is_heading(index):
            continue
        first, end = index, index + 1
        while first - 1 > top.start and is_heading(first - 1):
            first -= 1
        while end < len(lines) and (is_heading(end) or _underlines(shape, lines[end])):
            end += 1
        if end < len(lines) and end - first <= _LONGEST_HEADING and not shape.is_remark(lines[end]):
            runs.append((first, end))
    return runs


def _underlines(shape: Shape, line: int) -> bool:
    return shape.is_units(line) and any(len(cell) > 1 for cell in shape.grid.cells(line))


def _is_header(shape: Shape, line: int, row: int, names: list[str] | None) -> bool:
    """Whether a line is the first header again, or has a word for each cell of the row, bar perhaps the first."""
    cells = shape.grid.cells(line)
    if cells == names:
        return True
    named = sum(map(bool, cells))
    filled = sum(map(bool, shape.grid.cells(row)))
    is_title = named == 1 and bool(cells[0])
    return shape.tally(line).words > 0 and filled - 1 <= named <= shape.grid.widths[row] and not is_title


# `before` and `after` are the cells of the first column, which often says when, on either side of a heading.


def _goes_on(before: str, after: str) -> bool:
    return bool(_YEAR_FIRST(before) and _YEAR_FIRST(after)) and len(before) == len(after) and before < after


def _starts_again(before: str, after: str) -> bool:
    earlier, later = normalise(before, "."), normalise(after, ".")
    if earlier and later:
        return float(later) <= float(earlier)
    return bool(_YEAR_FIRST(before) and _YEAR_FIRST(after)) and not _goes_on(before, after) and before != after


def _changes_calendar(before: str, after: str) -> bool:
    """Whether both begin with a year, and just one is the year alone."""
    return bool(_YEAR_FIRST(before) and _YEAR_FIRST(after)) and (len(before) == 4) != (len(after) == 4)


def repeated_headers(shape: Shape, top: Top, body: Indices) -> Indices:
    """Every line of the body that is the header again, however many there are."""
    if not top.header or (shape.is_sound(top.header[0]) and not shape.label(top.header[0])[0][:1].isalpha()):
        return body[:0]
    cells = shape.grid.cells(top.header[0])
    copies = body[1:]
    for position, cell in enumerate(cells):
        if copies.size:
            copies = copies[shape.grid.take(copies, position).equal_to(cell)]
    return copies[~shape.grid.filled_from(copies, len(cells))]
