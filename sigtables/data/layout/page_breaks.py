"""Classifies text that interrupts the data as a new page of the same table, or the start of another table."""

import re
from typing import NamedTuple

import numpy as np

from sigtables.data.cell_buffer import Indices
from sigtables.data.grid import filled_width
from sigtables.data.layout.header import LONGEST_HEADING, Header
from sigtables.data.layout.line_types import LineTypes
from sigtables.data.layout.row_pattern import RowPattern
from sigtables.data.number_formats import is_number, normalise

_MAX_BREAKS = 5000  # candidate lines examined; a file with more is not just a few tables
_CONTINUED = re.compile(r"\b(?:continued|cont'?d|page \d)", re.IGNORECASE).search
_YEAR_FIRST = re.compile(r"(?:1[5-9]|2[01])[0-9]{2}(?![.,][0-9]*$)").match


class NextTable(NamedTuple):
    heading: int  # the index among the lines of its title or header
    start: int  # and of its first row
    skip: int  # the value of --skip that reads it


class Breaks(NamedTuple):
    page_headings: list[int]  # lines
    next_table: NextTable | None = None


def find_breaks(pattern: RowPattern, first_header: Header, lines: Indices, content: LineTypes) -> Breaks:
    """Find page headings and the next table. Other text stays among the data, where it causes an error."""
    pages: list[int] = []
    if pattern.width == 1:
        return Breaks(pages)  # a word there is a damaged value, and a blank line a missing one
    grid = pattern.grid
    names = grid.cells(first_header.lines[0]) if first_header.lines else None
    seen = [grid.cells(line) for line in lines[: first_header.start][-LONGEST_HEADING:]]
    wider = _wider_block(pattern, first_header, lines, content)
    for first, start in _runs_of_words(pattern, first_header, lines, names):
        if wider and wider.heading < first:
            break
        heading = lines[first:start].tolist()
        fresh = [line for line in heading if grid.cells(line) not in seen]
        header = next((line for line in heading if _is_header(pattern, line, lines[start], names)), None)
        before, after = grid.cells(lines[first - 1])[0], grid.cells(lines[start])[0]
        blanks_before, blanks_after = np.searchsorted(content.blanks, [lines[first - 1], lines[start]])
        set_off = blanks_before < blanks_after
        if header is None:
            is_new = set_off and bool(fresh) and _restarts(before, after)
        elif header in fresh:
            is_new = set_off or len(fresh) > 1
        else:
            # The same names again. A title of their own makes a new table, unless the first table plainly goes on.
            continued = _continues(before, after) or any(_CONTINUED(" ".join(grid.cells(line))) for line in fresh)
            is_new = _changes_calendar(before, after) or (bool(fresh) and not continued)
            if not is_new:
                pages += [
                    line
                    for line in heading
                    if line == header or not pattern.type_counts(line).numeric or line not in fresh
                ]
        if is_new:
            return Breaks(pages, NextTable(first, start, (header or int(lines[start])) - 1))
    return Breaks(pages, wider)


def _wider_block(pattern: RowPattern, header: Header, lines: Indices, content: LineTypes) -> NextTable | None:
    """Find the first block, after a blank line, that has numbers to the right of the header and the rows above."""
    grid, width = pattern.grid, filled_width(header.names)
    blocks = np.unique(np.searchsorted(lines, content.blanks))
    blocks = blocks[(blocks > header.start + 1) & (blocks < len(lines))]
    if not width or not blocks.size:
        return None
    rows = lines[header.start :]
    wide = header.start + np.flatnonzero(grid.filled_from(rows, width))
    if not wide.size or wide[0] < blocks[0]:
        return None
    start = int(wide[0])
    first = int(blocks[blocks <= start][-1])
    is_titled = all(map(pattern.is_wordy, lines[first:start][:LONGEST_HEADING]))
    goes_on = _continues(grid.cells(lines[first - 1])[0], grid.cells(lines[start])[0])
    if is_titled and not goes_on and sum(map(is_number, grid.cells(lines[start])[width:])) > (first == start):
        return NextTable(first, start, int(lines[start]) - 1)
    return None


def _runs_of_words(
    pattern: RowPattern, first_header: Header, lines: Indices, names: list[str] | None
) -> list[tuple[int, int]]:
    """Return the start and end of each short run of titles and headers that is followed by data."""

    def is_heading(index: int) -> bool:
        line = lines[index]
        return pattern.is_wordy(line) or pattern.grid.cells(line) == names

    indices = first_header.start + pattern.without_numbers(lines[first_header.start :])
    runs = []
    end = first_header.start
    for index in indices[:_MAX_BREAKS].tolist():
        if index <= end or not is_heading(index):
            continue
        first, end = index, index + 1
        while first - 1 > first_header.start and is_heading(first - 1):
            first -= 1
        while end < len(lines) and (is_heading(end) or _underlines(pattern, lines[end])):
            end += 1
        if end < len(lines) and end - first <= LONGEST_HEADING and not pattern.is_remark(lines[end]):
            runs.append((first, end))
    return runs


def _underlines(pattern: RowPattern, line: int) -> bool:
    return pattern.is_units(line) and any(len(cell) > 1 for cell in pattern.grid.cells(line))


def _is_header(pattern: RowPattern, line: int, row: int, names: list[str] | None) -> bool:
    """Return whether a line repeats the header, or has a word for each cell of `row` except perhaps the first."""
    cells = pattern.grid.cells(line)
    if cells == names:
        return True
    named = sum(map(bool, cells))
    filled = sum(map(bool, pattern.grid.cells(row)))
    is_title = named == 1 and bool(cells[0])
    return pattern.type_counts(line).words > 0 and filled - 1 <= named <= pattern.grid.widths[row] and not is_title


# `before` and `after` are the cells of the first column, which is often a time, on either side of a heading.


def _continues(before: str, after: str) -> bool:
    return bool(_YEAR_FIRST(before) and _YEAR_FIRST(after)) and len(before) == len(after) and before < after


def _restarts(before: str, after: str) -> bool:
    earlier, later = normalise(before, "."), normalise(after, ".")
    if earlier and later:
        return float(later) <= float(earlier)
    return bool(_YEAR_FIRST(before) and _YEAR_FIRST(after)) and not _continues(before, after) and before != after


def _changes_calendar(before: str, after: str) -> bool:
    """Return whether both cells begin with a year, and exactly one is only a year."""
    return bool(_YEAR_FIRST(before) and _YEAR_FIRST(after)) and (len(before) == 4) != (len(after) == 4)


def repeated_headers(pattern: RowPattern, first_header: Header, data_lines: Indices) -> Indices:
    """Return every line of data that repeats the header."""
    if not first_header.lines or (
        pattern.is_data(first_header.lines[0]) and not pattern.label(first_header.lines[0])[0][:1].isalpha()
    ):
        return data_lines[:0]
    cells = pattern.grid.cells(first_header.lines[0])
    copies = data_lines[1:]
    for position, cell in enumerate(cells):
        if copies.size:
            copies = copies[pattern.grid.take(copies, position).equal_to(cell)]
    return copies[~pattern.grid.filled_from(copies, len(cells))]
