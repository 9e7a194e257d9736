"""Plain text for a terminal: ASCII, but for users' own words."""

import math
import textwrap
from collections.abc import Iterator, Sequence

from sigtables.formats.layout import Book, BookColumn, spans, split_at_point, widen
from sigtables.formats.markup import display_width, one_line, plain
from sigtables.formats.style import Style

PAGE = 100  # characters
GAP = 2


def wrap(text: str) -> str:
    """Lines that fit the page, with no character respelt."""
    return textwrap.fill(one_line(text), PAGE, break_on_hyphens=False, break_long_words=False)


def paragraph(markup: str) -> str:
    return wrap(plain(markup))


def under_caption(text: str, style: Style) -> str:
    """For a report in text that is not a table."""
    return text if style.caption is None else f"{wrap(style.caption).strip()}\n\n{text}"


def _aligned(column: BookColumn) -> list[str]:
    """The cells and feet at one width, numbers with their points in line."""
    cells = [*column.cells, *column.feet]
    parts = [split_at_point(cell) for cell in cells]
    left = max((len(pair[0]) for pair in parts if pair), default=0)
    right = max((len(pair[1]) for pair in parts if pair), default=0)
    texts = [pair[0].rjust(left) + pair[1] if pair else one_line(cell) for cell, pair in zip(cells, parts, strict=True)]
    width = max(left + right, *map(display_width, texts))
    return [text + " " * (width - display_width(text)) for text in texts]


def _centred(text: str, width: int) -> str:
    return text.center(width + len(text) - display_width(text))


def _widths(columns: Sequence[BookColumn], cells: Sequence[list[str]]) -> list[int]:
    widths = widen(columns, [display_width(each[0]) for each in cells], lambda head: display_width(plain(head)), GAP)
    return [math.ceil(width - 1e-9) for width in widths]


def _panel_lines(columns: list[BookColumn]) -> Iterator[str]:
    cells = [_aligned(column) for column in columns]
    widths, gap = _widths(columns, cells), " " * GAP
    total = sum(widths) + GAP * (len(widths) - 1)
    yield "=" * total
    depth = len(columns[0].heads)
    for level in range(depth):
        heads = [(plain(head), sum(widths[a:b]) + GAP * (b - a - 1)) for head, a, b in spans(columns, level)]
        yield gap.join(_centred(head, width) for head, width in heads)
        if level + 1 < depth:
            yield gap.join(("-" if head else " ") * width for head, width in heads)
    for index, row in enumerate(zip(*cells, strict=True)):
        if index in (0, len(columns[0].cells)):
            yield "-" * total
        yield gap.join(_centred(cell, width) for cell, width in zip(row, widths, strict=True))
    yield "=" * total


def write(book: Book, style: Style) -> str:
    def width(columns: Sequence[BookColumn]) -> float:
        return sum(_widths(columns, [_aligned(column) for column in columns])) + GAP * len(columns)

    panels = ("\n".join(map(str.rstrip, _panel_lines(panel))) for panel in book.panels(width, PAGE + GAP))
    return "\n\n".join(filter(None, [paragraph(book.title), *panels, paragraph(book.note)])) + "\n"
