"""Finds where the data end: at notes below them, or at another table. A header that merely repeats is no end."""

import re
from typing import NamedTuple

import numpy as np

from sigtables.data.cells import Indices
from sigtables.data.grid import SAMPLE_ROWS
from sigtables.data.layout.content import Content
from sigtables.data.layout.shape import Shape
from sigtables.data.layout.top import Top
from sigtables.data.numbers import normalise

_LONGEST_HEADING = 12  # lines between two tables
_MOST_BREAKS = 2000  # that are examined; a file with more is not a few tables
_CONTINUED = re.compile(r"\b(?:continued|cont'?d|page \d)", re.IGNORECASE).search


class NextTable(NamedTuple):
    heading: int  # the index among the lines of its title or header
    start: int  # and of its first row
    skip: int  # the value of --skip that reads it


def find_bottom(shape: Shape, lines: Indices, start: int) -> int:
    """The index among the lines at which the data end."""
    end = len(lines)
    for index in range(end - 1, start, -1):
        line = lines[index]
        if shape.is_remark(line):
            if end == index + 1:
                end = index
        elif not shape.label(line)[1] or end - index > SAMPLE_ROWS:
            break
        if line - lines[index - 1] > 1:
            end = index  # a block of labelled lines, set off from the data
    return end


def repeated_headers(shape: Shape, top: Top, lines: Indices, body: Indices) -> Indices:
    """The lines of the body that say again what the header says, with any title or units that repeat beside them."""
    grid = shape.grid
    if not top.header or (shape.is_sound(top.header[0]) and not shape.label(top.header[0])[0][:1].isalpha()):
        return body[:0]
    repeats = _copies(shape, top.header[0], body[1:])
    if not repeats.size:
        return repeats
    above = lines[: np.searchsorted(lines, body[0])][-_LONGEST_HEADING:]
    copies = [_copies(shape, line, body[1:]) for line in above if any(grid.cells(line))]
    before = body[np.searchsorted(body, repeats) - 1][:_MOST_BREAKS].tolist()
    titles = [line for line in before if shape.is_wordy(line) and _CONTINUED(" ".join(grid.cells(line)))]
    return np.unique(np.concatenate([repeats, *copies, np.array(titles, dtype=np.intp)]))


def _copies(shape: Shape, line: int, among: Indices) -> Indices:
    cells = shape.grid.cells(line)
    for position, cell in sorted(enumerate(cells), key=lambda pair: not pair[1]):
        among = among[shape.grid.take(among, position).equal_to(cell)]
        if not among.size:
            break
    return among[~shape.grid.filled_from(among, len(cells))]


def find_next_table(shape: Shape, top: Top, lines: Indices, content: Content) -> NextTable | None:
    """The first place at which words interrupt the data and something else follows them."""
    if shape.width == 1:
        return None  # a word there is a damaged value, and a blank line a missing one
    examined = top.start
    for index in _possible_breaks(shape, lines, top.start)[:_MOST_BREAKS].tolist():
        if index <= examined or not shape.is_wordy(lines[index]):
            continue
        first, start = index, index + 1
        while first - 1 > top.start and shape.is_wordy(lines[first - 1]):
            first -= 1
        while start < len(lines) and (shape.is_wordy(lines[start]) or shape.is_units(lines[start])):
            start += 1
        examined = start
        if start == len(lines) or start - first > _LONGEST_HEADING or shape.is_remark(lines[start]):
            continue
        blanks = np.searchsorted(content.blanks, [lines[first - 1], lines[start]])
        heading = lines[first:start].tolist()
        header = next((line for line in heading if _is_header(shape, line, lines[start])), None)
        if _is_new_table(shape, top, lines, slice(first, start), header, set_off=blanks[0] < blanks[1]):
            return NextTable(first, start, (header or int(lines[start])) - 1)
    return None


def _possible_breaks(shape: Shape, lines: Indices, start: int) -> Indices:
    """The indices of lines with no number in the last column of figures, which is quick to see for all at once."""
    grid = shape.grid
    indices = np.arange(start, len(lines))
    for position in shape.figure_columns[::-1][:2]:
        indices = indices[~grid.take(lines[indices], position).begin_with(b"0123456789+-.")]
    return indices


def _is_header(shape: Shape, line: int, row: int) -> bool:
    """Whether a line of words has about a name for each cell of the row."""
    names = sum(map(bool, shape.grid.cells(line)))
    cells = sum(map(bool, shape.grid.cells(row)))
    return (
        shape.tally(line).words > 0
        and max(cells - 1, 1) <= names <= shape.grid.widths[row]
        and (names > 1 or not shape.grid.cells(line)[0])
    )


def _is_new_table(shape: Shape, top: Top, lines: Indices, heading: slice, header: int | None, set_off: bool) -> bool:
    grid = shape.grid
    seen = [grid.cells(line) for line in lines[: top.start][-_LONGEST_HEADING:]]
    fresh = [line for line in lines[heading].tolist() if grid.cells(line) not in seen]
    if any(_CONTINUED(" ".join(grid.cells(line))) for line in fresh):
        return False
    before = grid.cells(lines[heading.start - 1])[0]
    after = grid.cells(lines[heading.stop])[0]
    if header is None:
        return set_off and bool(fresh) and _starts_again(before, after)
    if header in fresh:
        return set_off or len(fresh) > 1
    # The same names again: under a title of their own, or with years in place of months.
    return bool(fresh) or _changes_calendar(before, after)


def _starts_again(before: str, after: str) -> bool:
    """Whether the first column, which may say when, fails to go on rising."""
    earlier, later = normalise(before, "."), normalise(after, ".")
    if earlier and later:
        return float(later) <= float(earlier)
    return _changes_calendar(before, after)


def _changes_calendar(before: str, after: str) -> bool:
    """Whether both begin with a year, and one is the year alone."""
    dated = all(re.match(r"(?:1[5-9]|2[01])[0-9]{2}(?![.,][0-9]*$)", cell) for cell in (before, after))
    return dated and (len(before) == 4) != (len(after) == 4)
