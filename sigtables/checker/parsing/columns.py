"""From the rows of a block's body to its strips: the columns of the file, as against those of a schema."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sigtables.checker.parsing.document import Box, Row
from sigtables.checker.parsing.heading_text import Label
from sigtables.checker.parsing.numbers import is_filler, pair_in
from sigtables.core.errors import SigtablesError
from sigtables.tables.grids import MAX_CELLS


@dataclass(eq=False)
class Strip:
    """`cells` has an item for each row of the body. `start` and `stop` are measured as a Box's are."""

    start: int
    stop: int
    cells: list[Box | None]
    heads: list[tuple[Box, Label]] = field(default_factory=list)  # from the top down

    @property
    def middle(self) -> float:
        return (self.start + self.stop) / 2

    @property
    def filled(self) -> list[Box]:
        return [cell for cell in self.cells if cell]

    @property
    def title(self) -> str:
        return ", ".join(box.text for box, _ in self.heads)


def find_columns(body: Sequence[Row], heads: Sequence[Row]) -> list[Strip]:
    if not body[0].typed:
        return _by_position(body, heads)
    most = max(len(row.boxes) for row in body)
    _require_room(len(body), most)
    may_have_blanks = any(len(row.boxes) < most or row.boxes[0].text.isalpha() for row in body)
    aligned = _by_gutters(body) if may_have_blanks else []
    # Rows that are a little out of line would leave gutters inside a column, and so too many columns.
    if aligned and len(aligned) <= max(most, len(heads[-1].boxes) + 1 if heads else 0):
        return aligned
    return _by_order(body, most)


def _require_room(rows: int, columns: int) -> None:
    if rows * columns > 2 * MAX_CELLS:  # the arguments may take as many cells as the values
        raise SigtablesError(f"{rows:,} rows of {columns:,} columns are past the limit of {MAX_CELLS:,} values")


def _by_position(body: Sequence[Row], heads: Sequence[Row]) -> list[Strip]:
    """A column that has a head of its own is kept even if it is empty."""
    used = {box.start for row in body for box in row.boxes}
    if heads:
        used |= {box.start for box in heads[-1].boxes if box.start > min(used) or box.stop == box.start + 1}
    _require_room(len(body), len(used))
    columns = {start: Strip(start, start + 1, [None] * len(body)) for start in sorted(used)}
    for index, row in enumerate(body):
        for box in row.boxes:
            columns[box.start].cells[index] = box
    return list(columns.values())


def _by_gutters(body: Sequence[Row]) -> list[Strip]:
    """The columns between the spaces that run down through every row; none if two words then share a cell."""
    reaches: list[list[int]] = []
    for start, stop in sorted({(box.start, box.stop) for row in body for box in row.boxes}):
        if reaches and start < reaches[-1][1]:
            reaches[-1][1] = max(reaches[-1][1], stop)
        else:
            reaches.append([start, stop])
    _require_room(len(body), len(reaches))
    columns = [Strip(start, stop, [None] * len(body)) for start, stop in reaches]
    starts = [column.start for column in columns]
    for index, row in enumerate(body):
        for box in row.boxes:
            cells = columns[bisect_right(starts, box.start) - 1].cells
            if cells[index]:
                return []
            cells[index] = box
    return columns


def _by_order(body: Sequence[Row], count: int) -> list[Strip]:
    """The first word of each row, the second, and so on. A short row lacks its last."""
    full = next(row for row in body if len(row.boxes) == count)
    return [
        Strip(box.start, box.stop, [row.boxes[index] if index < len(row.boxes) else None for row in body])
        for index, box in enumerate(full.boxes)
    ]


def split_pairs(columns: Sequence[Strip]) -> list[Strip]:
    """A column whose cells are pairs of bounds becomes two, under the same heads."""
    split = []
    for column in columns:
        if any(pair_in(cell.text) for cell in column.filled[:20] if not is_filler(cell.text)):
            split += [replace(column, cells=[_half(cell, side) for cell in column.cells]) for side in (0, 1)]
        else:
            split.append(column)
    return split


def _half(cell: Box | None, side: int) -> Box | None:
    pair = pair_in(cell.text) if cell else None
    return cell._replace(text=pair[side]) if cell and pair else cell
