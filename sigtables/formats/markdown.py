"""Writes Markdown pipe tables with tabulate. Headings cannot span, so each column repeats all of its own."""

from tabulate import tabulate

from sigtables.formats.layout import DisplayColumn, DisplayTable, split_at_point
from sigtables.formats.markup import markdown, markdown_text
from sigtables.formats.style import Style

PAGE_WIDTH = 16  # columns


def _table(panel: list[DisplayColumn]) -> str:
    headings = [", ".join(filter(None, map(markdown, column.headings))) for column in panel]
    columns = [[*column.cells, *column.footer] for column in panel]
    alignments = ["right" if any(map(split_at_point, cells)) else "left" for cells in columns]
    rows = [list(map(markdown_text, row)) for row in zip(*columns, strict=True)]
    return tabulate(rows, headings, "pipe", disable_numparse=True, colalign=alignments)


def write(table: DisplayTable, style: Style) -> str:
    anchor = f'<a id="{style.label}"></a>' if style.label else ""
    tables = map(_table, table.panels(len, PAGE_WIDTH))
    return "\n\n".join(filter(None, [anchor, f"**{markdown(table.title)}**", *tables, markdown(table.note)])) + "\n"
