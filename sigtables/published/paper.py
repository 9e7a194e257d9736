"""The printed tables recomputed, with their differences from print marked, and the errata."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from sigtables.arguments import choice
from sigtables.formats.book import MARK
from sigtables.formats.notation import markdown_text
from sigtables.published.catalogue import CATALOGUE, golden_entries
from sigtables.published.checking import check
from sigtables.published.comparison import Cell, entries, units_apart
from sigtables.tables.families.phases import EXACT_MOMENTS
from sigtables.tables.registry import identify
from sigtables.tables.table import Table


def _marks(name: str, table: Table) -> set[tuple[int | str, str]]:
    """The cells of a table at its printed places that are not as printed."""
    columns = {column.lower(): cells for column, cells in table._data.items()}
    rows = map(str, range(len(table.rows)))
    ours = {entry.key: entry for entry in entries(identify(columns), columns, rows)}
    marks: set[tuple[int | str, str]] = set()
    for printed in golden_entries(name):
        if printed.schema is EXACT_MOMENTS:
            N = printed.arguments["N"]
            marks |= {(N, printed.column)} if table._layout.feet[printed.column][N] != printed.printed else set()
        elif Decimal(ours[printed.key].printed) != Decimal(printed.printed):
            marks.add((int(ours[printed.key].place), printed.column))
    return marks


def paper_table(name: str, *, digits: int | None = None, precise: bool = False, jobs: int = 1) -> Table:
    """A printed table, recomputed at its own places or at `digits`. Book layouts mark what differs from print."""
    printed = CATALOGUE[choice(name, "table", CATALOGUE)]
    table = printed.build(digits=digits, precise=precise, jobs=jobs)
    marks = _marks(name, table if digits is None else printed.build(digits=None, precise=precise, jobs=jobs))
    agreement = f"{MARK} marks a value that differs from print in our copy." if marks else "every printed value agrees."
    return replace(
        table,
        _note=f"{table._note} After {printed.source}; {agreement}",
        _layout=replace(table._layout, marks=marks),
    )


def _grid(heads: list[str], rows: list[list[str]], text_columns: int) -> str:
    from tabulate import tabulate

    sides = ["left"] * text_columns + ["right"] * (len(heads) - text_columns)
    return tabulate(
        [list(map(markdown_text, row)) for row in rows], heads, "pipe", disable_numparse=True, colalign=sides
    )


def _errata_parts(cells: tuple[Cell, ...]) -> Iterator[str]:
    apart = {cell: abs(int(units_apart(cell.printed, cell.computed) or 0)) for cell in cells}
    by_table = {name: [cell for cell in cells if cell.table == name] for name in CATALOGUE}
    yield "# Errata"
    yield (
        "Where the tables, as printed in our copies, differ from the exact values rounded to the same places. "
        "The copies are scans, so a difference may be the authors', the printer's or the scan's. "
        "`sigtables paper --all` writes this page."
    )
    yield "## Differences of more than one unit in the last place"
    for name in sorted(
        by_table,
        key=lambda name: -max(abs(float(c.printed) - float(c.computed)) * (apart[c] > 1) for c in by_table[name]),
    ):
        large = sorted((cell for cell in by_table[name] if apart[cell] > 1), key=lambda cell: -apart[cell])
        if large:
            yield f"### {CATALOGUE[name].source}"
            yield CATALOGUE[name].remark
            rows = [[cell.cell, cell.column, cell.printed, cell.computed, str(apart[cell])] for cell in large]
            yield _grid(["cell", "column", "printed", "exact", "units"], rows, 2)
    yield "## Last-digit differences"
    yield "These matter only where a statistic falls on the boundary. The tables beside this page mark each one."
    counts = [
        [
            CATALOGUE[name].source,
            str(len(own)),
            *(str(sum(min(apart[cell], 2) == units for cell in own)) for units in range(3)),
        ]
        for name, own in by_table.items()
    ]
    yield _grid(["table", "values", "agree", "one unit off", "further off"], counts, 1)
    for name, own in by_table.items():
        if CATALOGUE[name].remark and all(apart[cell] <= 1 for cell in own):
            yield f"{CATALOGUE[name].source}: {CATALOGUE[name].remark}"


def paper_files(*, digits: int | None, precise: bool, jobs: int, standalone: bool) -> dict[str, str]:
    """Every table as CSV, Markdown and LaTeX, and the errata, by file name."""
    files = {}
    for name in CATALOGUE:
        table = paper_table(name, digits=digits, precise=precise, jobs=jobs)
        for extension, form in (("csv", "csv"), ("md", "markdown"), ("tex", "latex")):
            files[f"{name}.{extension}"] = table.render(form, standalone=standalone)
    cells = check(strict=True, precise=precise, jobs=jobs).cells
    return files | {"errata.md": "\n\n".join(filter(None, _errata_parts(cells))) + "\n"}
