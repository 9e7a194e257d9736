"""Markdown's pipe tables, by way of tabulate. They have no spanning heads, so each column carries all of its own."""

from tabulate import tabulate

from sigtables.formats.layout import Book, BookColumn, split_at_point
from sigtables.formats.markup import markdown, markdown_text
from sigtables.formats.style import Style

PAGE = 16  # columns


def _table(panel: list[BookColumn]) -> str:
    heads = [", ".join(filter(None, map(markdown, column.heads))) for column in panel]
    columns = [[*column.cells, *column.feet] for column in panel]
    sides = ["right" if any(map(split_at_point, cells)) else "left" for cells in columns]
    rows = [list(map(markdown_text, row)) for row in zip(*columns, strict=True)]
    return tabulate(rows, heads, "pipe", disable_numparse=True, colalign=sides)


def write(book: Book, style: Style) -> str:
    anchor = f'<a id="{style.label}"></a>' if style.label else ""
    tables = map(_table, book.panels(len, PAGE))
    return "\n\n".join(filter(None, [anchor, f"**{markdown(book.title)}**", *tables, markdown(book.note)])) + "\n"
