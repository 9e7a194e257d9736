"""Writes Markdown pipe tables with tabulate. Headings cannot span, so each column repeats all of its own."""

from tabulate import tabulate

from sigtables.formats.layout import DisplayColumn, DisplayTable, split_at_point
from sigtables.formats.markup import markdown, markdown_text
from sigtables.formats.style import Style
from sigtables.formats.tex_escaping import tex_math

PAGE_WIDTH = 16  # columns


def _formula(formula: str) -> str:
    """Write mathematics as GitHub and pandoc read it: no space before the last dollar, and no bar to end the cell."""
    return "$" + tex_math(formula).replace("|", r"\vert ").strip() + "$"


def _cells(column: DisplayColumn) -> list[str]:
    cells = [*column.cells, *column.footer]
    return [markdown(cell, _formula) if column.is_markup else markdown_text(cell) for cell in cells]


def _table(panel: list[DisplayColumn]) -> str:
    headings = [", ".join(filter(None, map(markdown, column.headings))) for column in panel]
    alignments = ["right" if any(map(split_at_point, column.texts())) else "left" for column in panel]
    rows = list(zip(*map(_cells, panel), strict=True))
    return tabulate(rows, headings, "pipe", disable_numparse=True, colalign=alignments)


def write(table: DisplayTable, style: Style) -> str:
    anchor = f'<a id="{style.label}"></a>' if style.label else ""
    tables = map(_table, table.panels(len, PAGE_WIDTH))
    return "\n\n".join(filter(None, [anchor, f"**{markdown(table.title)}**", *tables, markdown(table.note)])) + "\n"
