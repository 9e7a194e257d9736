"""The one form that every format is read into: rows of cells, prose, and the ends of tables, in the file's order."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

# No table has a cell this wide or this tall; a larger span is a slip, and is cut down to it.
LONGEST_SPAN = 1000


class Box(NamedTuple):
    """A cell that holds something. It reaches from `start` up to `stop`, in columns or, if typed, in characters."""

    text: str
    place: str  # as its owner would find it: 'line 7' or 'cell C7'
    start: int
    stop: int

    @property
    def middle(self) -> float:
        return (self.start + self.stop) / 2


@dataclass(frozen=True)
class Row:
    """The filled cells of a row. In a typed row they are words, set apart by spaces alone."""

    boxes: tuple[Box, ...]
    place: str
    typed: bool = False
    underlines: tuple[tuple[int, int], ...] = ()  # of a typed row: where each run of dashes below it starts and stops

    @property
    def text(self) -> str:
        separator = " " if self.typed else ", "
        return separator.join(box.text for box in self.boxes)


class Prose(NamedTuple):
    """A title, a note, or a line of either."""

    text: str
    place: str


@dataclass(frozen=True)
class Gap:
    """An empty line, or the edge of a table where the format marks it."""

    is_edge: bool = False


Item = Row | Prose | Gap
EDGE = Gap(is_edge=True)


class Spanning(NamedTuple):
    """A cell as markup gives it, before its column is known."""

    text: str
    place: str
    columns: int = 1
    rows: int = 1


@dataclass
class Setter:
    """Sets cells in rows as HTML and Typst do: a cell takes the next column that no cell from above reaches into."""

    _reaching: dict[int, tuple[Box, int]] = field(default_factory=dict)  # by column: the cell, and its rows to come

    def room(self, columns: int) -> int:
        """How many of so many columns the next row has to fill."""
        return columns - sum(box.stop - box.start for box, _ in self._reaching.values())

    def row(self, cells: Iterable[Spanning], place: str) -> Row:
        above = self._reaching
        boxes = [box for box, _ in above.values()]
        self._reaching = {column: (box, left - 1) for column, (box, left) in above.items() if left > 1}
        column = 0
        for cell in cells:
            while column in above:
                column = above[column][0].stop
            box = Box(cell.text, cell.place, column, column + min(max(cell.columns, 1), LONGEST_SPAN))
            if cell.rows > 1:
                self._reaching[column] = (box, min(cell.rows, LONGEST_SPAN) - 1)
            boxes.append(box)
            column = box.stop
        return Row(tuple(sorted((box for box in boxes if box.text), key=lambda box: box.start)), place)


def grid_row(texts: Iterable[str], place: str) -> Row:
    """A row with one text to a column."""
    stripped = (" ".join(text.split()) for text in texts)
    return Row(tuple(Box(text, place, column, column + 1) for column, text in enumerate(stripped) if text), place)


def paragraph(text: str, place: str) -> Iterator[Item]:
    if words := text.split():
        yield Prose(" ".join(words), place)
        yield Gap()
