"""Finds the names of the columns, and the first row of data."""

from typing import NamedTuple

import numpy as np

from sigtables.data.cell_buffer import Indices
from sigtables.data.cell_types import FIGURES, Look, look_of
from sigtables.data.date_headings import are_times
from sigtables.data.grid import SAMPLE_ROWS
from sigtables.data.layout.line_types import Content
from sigtables.data.layout.row_pattern import Shape
from sigtables.data.options import ReadOptions

_MOST_LEVELS = 4  # of a header in several rows


class Top(NamedTuple):
    names: list[str]
    header: list[int]  # the lines that hold them
    start: int  # the index among the lines at which the data start


class _Rank(NamedTuple):
    """How like a header a line is. The fields are compared in this order."""

    no_values: bool
    full_width: bool
    exact_width: bool
    adjoins_data: bool
    names: int
    not_all_alike: bool
    lateness: int


def find_top(shape: Shape, lines: Indices, options: ReadOptions) -> Top:
    grid = shape.grid
    start = _first_sound(shape, lines)
    if options.header is not False and (stacked := _stacked_header(shape, lines, start)):
        return stacked
    header = None if options.header is False else _choose_header(shape, lines, start, options)
    if header is None:
        while start and not shape.is_remark(lines[start - 1]) and grid.widths[lines[start - 1]] >= shape.width:
            start -= 1
        return Top([], [], start)
    first = header + 1
    while first < start and _is_subheading(shape, lines[first]):
        first += 1
    return Top(grid.cells(lines[header]), [int(lines[header])], first)


def _first_sound(shape: Shape, lines: Indices) -> int:
    """The index of the first line that is surely data, or else of the first with any figure."""
    for index, line in enumerate(lines[:SAMPLE_ROWS].tolist()):
        if shape.is_sound(line):
            return index
    for index, line in enumerate(lines[:SAMPLE_ROWS].tolist()):
        if shape.tally(line).figures:
            return index
    # A long run of missing values. Any header is at the top, and a line of the sample has figures.
    return min(SAMPLE_ROWS, int(np.searchsorted(lines, shape.usual[0])))


def _choose_header(shape: Shape, lines: Indices, start: int, options: ReadOptions) -> int | None:
    """Its index among the lines."""
    grid = shape.grid
    if grid.declared_header == lines[0]:
        return 0
    ranks = {index: rank for index in range(start) if (rank := _rank(shape, lines, index, start))}
    if options.skip is not None and (options.header or 0 in ranks):
        return 0
    best = max(ranks, key=ranks.__getitem__, default=None)
    if best is None or ranks[best].names < shape.width - 1:
        for index in range(min(start + 1, len(lines) - 1)):
            if _holds_times(shape, lines[index]) and not _holds_times(shape, lines[index + 1]):
                return index
    nearest = max(start - 1, 0)
    if best is None and (options.header or _has_default_names(grid.cells(lines[nearest]))):
        return nearest
    return best


def _rank(shape: Shape, lines: Indices, index: int, start: int) -> _Rank | None:
    """None for a line that cannot be a header."""
    line = lines[index]
    tally = shape.tally(line)
    cells = shape.grid.cells(line)
    filled = [cell for cell in cells if cell]
    row_labels = len(cells) == shape.width - 1 and shape.has_row_labels
    too_few = len(filled) <= len(shape.figure_columns) / 2 and bool(cells[0])
    if not row_labels and (not tally.words or tally.words + tally.near_values <= tally.values or too_few):
        return None
    if shape.is_units(line) or Look.WORD not in shape.looks(line):
        return None
    return _Rank(
        no_values=not tally.values,
        full_width=row_labels or len(cells) >= shape.width,
        exact_width=row_labels or len(cells) == shape.width or not shape.spaced,
        adjoins_data=bool(lines[start] - line == start - index),
        names=min(len(filled) + row_labels, shape.width),
        not_all_alike=len(filled) < 3 or len(set(filled[1:])) > 1,
        lateness=index,
    )


def _holds_times(shape: Shape, line: int) -> bool:
    cells = shape.grid.cells(line)
    return len(cells) >= shape.width - 1 and are_times(cells)


def _has_default_names(cells: list[str]) -> bool:
    """Whether this is the header that pandas writes for unnamed columns beside its index."""
    return len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]


def _is_subheading(shape: Shape, line: int) -> bool:
    """Whether a line between the header and the first sound row is no data."""
    tally = shape.tally(line)
    return shape.is_units(line) or (tally.words > 0 and not tally.figures)


def _stacked_header(shape: Shape, lines: Indices, start: int) -> Top | None:
    """Names in several full rows, and then the name of the first column alone, as pandas writes a MultiIndex.

    A column is named by the rows that tell the columns apart.
    """
    grid = shape.grid
    if start < 3 or shape.width < 2 or 0 not in shape.figure_columns:
        return None
    corner, *beside = grid.cells(lines[start - 1])
    if look_of(corner) is not Look.WORD or any(beside) or len(beside) != shape.width - 1:
        return None
    levels: list[list[str]] = []
    for line in lines[: start - 1][::-1][:_MOST_LEVELS]:
        label, *names = grid.cells(line)
        if len(names) != len(beside) or not all(names) or look_of(label) in FIGURES:
            break
        levels.insert(0, names)
    if len(levels) < 2:
        return None
    telling = [names for names in levels if len(set(names)) > 1] or levels[:1]
    header = lines[start - 1 - len(levels) : start]
    grid.origin.notes.append(f"took the names from a header on {grid.origin.name_lines(header)}")
    return Top([corner, *map(" ".join, zip(*telling, strict=True))], header.tolist(), start)


def commented_names(shape: Shape, first: int, content: Content) -> tuple[list[str], Indices]:
    """A header in the last comment above the data, as NumPy's savetxt writes it; and the other comments."""
    grid, comments = shape.grid, content.comments
    earlier = content.lines[: np.searchsorted(content.lines, first)]
    above = comments[(comments < first) & (comments > earlier.max(initial=0))]
    for line in above[::-1][:SAMPLE_ROWS].tolist():
        names = grid.cells(line)
        names[0] = names[0].lstrip("#% ")
        if not "".join(names).strip("-=#% "):
            continue  # an empty comment, or a rule
        if shape.spaced:
            text = " ".join(names)
            listed = [name.strip() for name in text.split(",")]
            names = listed if len(listed) == shape.width else [name for name in names if name]
        words = all(look_of(name) is Look.WORD and ":" not in name for name in names if name)
        # Any one remark would fit a single column, so there it must touch the data.
        if words and len(names) == shape.width and (shape.width > 1 or line == first - 1):
            return names, comments[comments != line]
        break
    return [], comments
