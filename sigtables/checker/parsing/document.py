"""The common form of every file format: a sequence of rows, prose and gaps, in the order of the file."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

# No real cell spans this many columns or rows. A larger span is a typing error, and is clipped.
MAX_SPAN = 1000


class TextBox(NamedTuple):
    """A non-empty cell. It extends from `start` up to `stop`, in columns, or in characters in fixed-width text."""

    text: str
    location: str  # such as 'line 7' or 'cell C7'
    start: int
    stop: int

    @property
    def middle(self) -> float:
        return (self.start + self.stop) / 2


@dataclass(frozen=True)
class Row:
    """The non-empty cells of a row. In fixed-width text, where only spaces separate cells, each word is a box."""

    boxes: tuple[TextBox, ...]
    location: str
    fixed_width: bool = False
    underlines: tuple[tuple[int, int], ...] = ()  # fixed-width text only: the extent of each run of dashes below

    @property
    def text(self) -> str:
        separator = " " if self.fixed_width else ", "
        return separator.join(box.text for box in self.boxes)


class Prose(NamedTuple):
    """A title, a note, or a line of either."""

    text: str
    location: str


@dataclass(frozen=True)
class Gap:
    """An empty line, or the edge of a table where the format marks it."""

    is_edge: bool = False


Item = Row | Prose | Gap
TABLE_EDGE = Gap(is_edge=True)


class MarkupCell(NamedTuple):
    """A cell as the markup gives it, before its column is known."""

    text: str
    location: str
    columns: int = 1
    rows: int = 1


@dataclass
class GridBuilder:
    """Lays out rows as HTML and Typst do: each cell takes the next column not occupied by a cell from above."""

    # For each column, the cell that spans down into it and the number of rows that it still covers.
    _spanning_down: dict[int, tuple[TextBox, int]] = field(default_factory=dict)

    def free_columns(self, columns: int) -> int:
        """Return how many of the table's `columns` the next row must fill."""
        return columns - sum(box.stop - box.start for box, _ in self._spanning_down.values())

    def row(self, cells: Iterable[MarkupCell], location: str) -> Row:
        above = self._spanning_down
        boxes = [box for box, _ in above.values()]
        self._spanning_down = {column: (box, left - 1) for column, (box, left) in above.items() if left > 1}
        column = 0
        for cell in cells:
            while column in above:
                column = above[column][0].stop
            box = TextBox(cell.text, cell.location, column, column + min(max(cell.columns, 1), MAX_SPAN))
            if cell.rows > 1:
                self._spanning_down[column] = (box, min(cell.rows, MAX_SPAN) - 1)
            boxes.append(box)
            column = box.stop
        return Row(tuple(sorted((box for box in boxes if box.text), key=lambda box: box.start)), location)


def grid_row(texts: Iterable[str], location: str) -> Row:
    """Make a row with one text in each column."""
    stripped = (" ".join(text.split()) for text in texts)
    return Row(
        tuple(TextBox(text, location, column, column + 1) for column, text in enumerate(stripped) if text), location
    )


def line_locator(text: str) -> Callable[[int], str]:
    """Return a function that maps an offset in `text` to a location such as 'line 7'."""
    line_ends = [end.start() for end in re.finditer("\n", text)]
    return lambda offset: f"line {bisect_left(line_ends, offset) + 1}"


def paragraph(text: str, location: str) -> Iterator[Item]:
    if words := text.split():
        yield Prose(" ".join(words), location)
        yield Gap()
