"""A book cut into panels for proportional type whose lines can wrap: HTML, Typst and Word. Widths are in ems."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sigtables.formats.layout import Book, BookColumn, spans, split_at_point, widen
from sigtables.formats.markup import display_width, one_line, unicode

TEXT_WIDTH = 45.0  # of A4 or Letter with margins of 2.5 cm, in 10-point type
PAGE = 40.0  # a panel leaves some of that to fonts with wider digits
GAP = 1.0
WIDEST_COLUMN = 17.5  # two of these fit beside a stub; what is wider wraps
NARROWEST_WRAP = 9.0
GROUP, LONGEST_UNGROUPED = 5, 12  # a long panel has a space after every fifth row, to lead the eye

_DIGITS_AS_ZERO = str.maketrans("123456789", "0" * 9)
_ASCII_EMS = {
    **dict.fromkeys(" .,", 0.25),
    **dict.fromkeys("-()/:;'fijlrt", 0.35),
    **dict.fromkeys("0123456789*", 0.5),
    **dict.fromkeys("mwMW%@", 0.95),
}


class Cell(NamedTuple):
    """With `before` and `after` set invisibly beside it, a number is as wide on each side of its point as any other."""

    text: str
    before: str = ""
    after: str = ""


class Head(NamedTuple):
    markup: str
    first: int
    stop: int


@dataclass(frozen=True)
class SetColumn:
    cells: list[Cell]  # then the feet
    numeric: bool  # its points are in line; any other column is flush left, and may wrap
    width: float
    point: float = 0.0  # from the left edge of the numbers


@dataclass(frozen=True)
class Panel:
    heads: list[list[Head]]  # from the top down
    columns: list[SetColumn]
    widths: list[float]  # with room for the heads, and without the gaps
    stub: int  # how many of the columns
    length: int  # rows above the feet

    def rows(self) -> Iterator[tuple[Cell, ...]]:
        return zip(*(column.cells for column in self.columns), strict=True)

    def opens_group(self, row: int) -> bool:
        return self.length > LONGEST_UNGROUPED and row % GROUP == 0 and 0 < row < self.length


def _character_ems(character: str) -> float:
    if character in _ASCII_EMS:
        return _ASCII_EMS[character]
    if not character.isascii():
        return 0.65 * display_width(character)
    if character.isupper():
        return 0.75
    return 0.52 if character.islower() else 0.6


def ems(text: str) -> float:
    """A little over the width of the text in Times or Libertinus."""
    return sum(map(_character_ems, text))


def _shortfalls(parts: set[str]) -> tuple[str, dict[str, str]]:
    """The characters of the fullest part, and those that each part lacks of them. All digits are equally wide."""
    counts = {part: Counter(part) for part in parts}
    fullest: Counter[str] = Counter()
    for count in counts.values():
        fullest |= count
    lacking = {part: "".join(sorted((fullest - count).elements())) for part, count in counts.items()}
    return "".join(fullest.elements()), lacking


def _words(cells: Sequence[str]) -> SetColumn:
    texts = list(map(one_line, cells))
    return SetColumn(list(map(Cell, texts)), False, max(map(ems, set(texts)), default=0))


def set_column(column: BookColumn, widest: float = WIDEST_COLUMN) -> SetColumn:
    """As numbers, unless it has a word in it or is so wide that it must wrap."""
    cells = [*column.cells, *column.feet]
    if column.is_text:
        return _words(cells)
    shapes = {}
    for cell in filter(None, cells):
        parts = split_at_point(cell)
        if parts is None:
            return _words(cells)
        shapes[cell] = [part.replace("inf", "∞").translate(_DIGITS_AS_ZERO) for part in parts]
    left, before = _shortfalls({whole for whole, _ in shapes.values()})
    right, after = _shortfalls({rest for _, rest in shapes.values()})
    if ems(left + right) > widest:
        return _words(cells)
    numbers = {
        cell: Cell(cell.replace("inf", "∞"), before[whole], after[rest]) for cell, (whole, rest) in shapes.items()
    }
    return SetColumn([numbers.get(cell, Cell("")) for cell in cells], True, ems(left + right), ems(left))


def _panel(columns: Sequence[BookColumn], stub: int, widest: float) -> Panel:
    contents = [set_column(column, widest) for column in columns]
    widths = [min(column.width, widest) for column in contents]
    widths = widen(columns, widths, lambda head: min(ems(unicode(head)), widest), GAP)
    heads = [[Head(*span) for span in spans(columns, level)] for level in range(len(columns[0].heads))]
    return Panel(heads, contents, widths, stub, len(columns[0].cells))


def _width(panel: Panel) -> float:
    return sum(panel.widths) + GAP * len(panel.widths)


def _squeezed(columns: list[BookColumn]) -> Panel:
    """In one panel, by wrapping the widest columns as little as will do."""
    needs = sorted(_panel(columns, 0, TEXT_WIDTH).widths)
    room = TEXT_WIDTH - GAP * len(needs)
    while len(needs) > 1 and needs[0] * len(needs) <= room:
        room -= needs.pop(0)
    return _panel(columns, 0, max(room / len(needs), NARROWEST_WRAP))


def cut(book: Book) -> list[Panel]:
    """A table that can have one panel may take the whole width of the text for it."""
    only = _squeezed(book.uncut()) if book.is_list else _panel(book.uncut(), len(book.stub), WIDEST_COLUMN)
    if round(_width(only), 6) <= TEXT_WIDTH:
        return [only]

    def width(columns: Sequence[BookColumn]) -> float:
        return _width(_panel(columns, 0, WIDEST_COLUMN)) if columns else 0

    return [_panel(columns, len(book.stub), WIDEST_COLUMN) for columns in book.panels(width, PAGE)]
