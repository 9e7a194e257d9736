"""Plain ASCII for a terminal, and Markdown and HTML by way of tabulate."""

import math
import textwrap
from collections.abc import Iterator, Sequence

from sigtables.formats.book import Book, Column, spans, split_at_point, widen
from sigtables.formats.notation import ascii_symbols, markdown_text, one_line, unicode

PAGE = 100  # characters
GAP = 2
MARKDOWN_COLUMNS = 16


def _plain(markup: str) -> str:
    return ascii_symbols(unicode(markup))


def paragraph(text: str) -> str:
    return textwrap.fill(ascii_symbols(text), PAGE, break_on_hyphens=False, break_long_words=False)


def _aligned(column: Column) -> list[str]:
    """The cells and feet at one width, numbers with their points in line."""
    cells = [*column.cells, *column.feet]
    parts = [split_at_point(cell) for cell in cells]
    left, right = (max((len(pair[side]) for pair in parts if pair), default=0) for side in (0, 1))
    texts = [pair[0].rjust(left) + pair[1] if pair else one_line(cell) for cell, pair in zip(cells, parts, strict=True)]
    width = max(left + right, *map(len, texts))
    return [text.ljust(width) for text in texts]


def _widths(columns: Sequence[Column], cells: Sequence[list[str]]) -> list[int]:
    widths = widen(columns, [len(each[0]) for each in cells], lambda head: len(_plain(head)), GAP)
    return [math.ceil(width - 1e-9) for width in widths]


def _panel_lines(columns: list[Column]) -> Iterator[str]:
    cells = [_aligned(column) for column in columns]
    widths, gap = _widths(columns, cells), " " * GAP
    total = sum(widths) + GAP * (len(widths) - 1)
    yield "=" * total
    depth = len(columns[0].heads)
    for level in range(depth):
        heads = [(_plain(head), sum(widths[a:b]) + GAP * (b - a - 1)) for head, a, b in spans(columns, level)]
        yield gap.join(head.center(width) for head, width in heads)
        if level + 1 < depth:
            yield gap.join(("-" if head else " ") * width for head, width in heads)
    for index, row in enumerate(zip(*cells, strict=True)):
        if index in (0, len(columns[0].cells)):
            yield "-" * total
        yield gap.join(cell.center(width) for cell, width in zip(row, widths, strict=True))
    yield "=" * total


def as_text(book: Book) -> str:
    def width(columns: Sequence[Column]) -> float:
        return sum(_widths(columns, [_aligned(column) for column in columns])) + GAP * len(columns)

    panels = ("\n".join(map(str.rstrip, _panel_lines(panel))) for panel in book.panels(width, PAGE + GAP))
    return "\n\n".join(filter(None, [paragraph(unicode(book.title)), *panels, paragraph(unicode(book.note))])) + "\n"


def _tabulated(book: Book, form: str) -> Iterator[str]:
    """Neither format gets spanning heads, so each column carries all of its own."""
    from tabulate import tabulate

    escape = markdown_text if form == "pipe" else one_line  # tabulate escapes HTML itself
    for panel in book.panels(len, MARKDOWN_COLUMNS):
        heads = [escape(", ".join(filter(None, map(unicode, column.heads)))) for column in panel]
        columns = [[*column.cells, *column.feet] for column in panel]
        sides = ["right" if any(map(split_at_point, cells)) else "left" for cells in columns]
        rows = [list(map(escape, row)) for row in zip(*columns, strict=True)]
        yield tabulate(rows, heads, form, disable_numparse=True, colalign=sides)


def as_markdown(book: Book) -> str:
    title, note = (markdown_text(unicode(markup)) for markup in (book.title, book.note))
    return "\n\n".join(filter(None, [f"**{title}**", *_tabulated(book, "pipe"), note])) + "\n"


def as_html(book: Book) -> str:
    from html import escape

    title, note = (escape(unicode(markup)) for markup in (book.title, book.note))
    return "\n".join([f"<p><strong>{title}</strong></p>", *_tabulated(book, "html"), f"<p><small>{note}</small></p>"])
