"""Checks printed tables, and users' own, against exact values."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sigtables.arguments import choice, whole
from sigtables.data import ReadOptions, read_sheet
from sigtables.errors import SigtablesError
from sigtables.files import PathLike
from sigtables.formats import FORMATS
from sigtables.formats.notation import one_line
from sigtables.published.catalogue import CATALOGUE, golden_entries
from sigtables.published.comparison import Cell, Entry, computed_values, entries, judge
from sigtables.tables.grids import Precision
from sigtables.tables.registry import columns_of, identify
from sigtables.tables.table import Table, by_column


@dataclass(frozen=True, repr=False)
class CheckResult:
    """Every cell that was checked, and notes on how the files were read."""

    cells: tuple[Cell, ...]
    notes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return all(cell.status != "differs" for cell in self.cells)

    def __bool__(self) -> bool:
        return self.passed

    def _lines(self) -> Iterator[str]:
        for table in dict.fromkeys(cell.table for cell in self.cells):
            cells = [cell for cell in self.cells if cell.table == table]
            statuses, totals = Counter(cell.status for cell in cells), Counter(cell.column for cell in cells)
            matches = Counter(cell.column for cell in cells if cell.status == "match")
            detail = ", ".join(f"{column} {matches[column]} of {total}" for column, total in totals.items())
            known = f"{statuses['known']} corrected, " if statuses["known"] else ""
            yield (
                f"{one_line(table)}: {statuses['match']} of {len(cells)} agree{f' ({detail})' * (len(totals) > 1)}, "
                f"{known}{statuses['differs']} differ"
            )
        for cell in self.cells:
            if cell.status == "differs":
                stale = "; its recorded correction is not needed" * (cell.printed == cell.computed)
                yield one_line(
                    f"{cell.table}: {cell.cell}: {cell.column} is printed as {cell.printed}, "
                    f"computed as {cell.computed or 'nothing: the table has no such row'}{stale}"
                )

    def render(self, format: str = "text", *, standalone: bool = False) -> str:
        """As text, a line a table and then the differences; in any other format, a row a cell."""
        if choice(format, "format", FORMATS) == "text":
            return "\n".join(self._lines()) + "\n"
        table = Table._plain(
            "Printed and computed values", by_column(Cell._fields, self.cells), texts=("table", "cell")
        )
        return table.render(format, standalone=standalone)

    def __repr__(self) -> str:
        return self.render().rstrip("\n")


def _file_entries(path: str, options: ReadOptions, notes: list[str]) -> list[Entry]:
    if path != "-" and not os.path.exists(path):
        raise SigtablesError(f"{path} is neither a file nor a printed table; those are {', '.join(CATALOGUE)}")
    if os.path.splitext(path)[1].lower() in (".json", ".md", ".tex"):
        raise SigtablesError(f"{path}: check reads CSV, TSV, plain text and xlsx; save the table as CSV")
    sheet = read_sheet(path, options)
    try:
        names = [name.lower() for name in sheet.names]
        texts = {name: sheet.texts(index) for index, name in enumerate(sheet.names)}
        schema = identify(texts)
        lowered = {name.lower(): cells for name, cells in texts.items()}
        known = {column.name.lower() for column in columns_of(schema, lowered)}
        if any(names.count(name) > 1 for name in known):
            raise SigtablesError("two columns have the same name; remove one")
        columns = {name: lowered[name] for name in known}
        found = list(entries(schema, columns, (f"{path}: {sheet.name_rows([row])}" for row in range(len(sheet.lines)))))
        if not found:
            raise SigtablesError("the table has no values to check")
    except SigtablesError as error:
        raise SigtablesError(str(error) if str(error).startswith(f"{path}: ") else f"{path}: {error}") from None
    others = [f"column {own!r} is not checked" for own in sheet.names if own.lower() not in known]
    notes += [f"{path}: {note}" for note in (*sheet.notes, *others)]
    return found


def check_sources(
    sources: Sequence[str], options: ReadOptions, *, tolerance: int, strict: bool, precise: bool, jobs: int
) -> CheckResult:
    """`check`, with the options that settle how files are read."""
    tolerance, precision = whole(tolerance, "tolerance", 0), Precision.of(None, precise, jobs)
    notes: list[str] = []
    tables = {
        source: golden_entries(source) if source in CATALOGUE else _file_entries(source, options, notes)
        for source in sources or CATALOGUE
    }
    cells = [
        judge(source, entry, computed, tolerance, strict)
        for source, found in tables.items()
        for entry, computed in zip(found, computed_values(found, precision.effort), strict=True)
    ]
    return CheckResult(tuple(cells), tuple(notes))


def check(
    *tables: PathLike, tolerance: int = 0, strict: bool = False, precise: bool = False, jobs: int = 1
) -> CheckResult:
    """Recompute every cell of printed tables, by name, or of files in the columns of a table's CSV.

    With no table, check all the printed ones. `tolerance` allows so many units in the last place written, and `strict`
    ignores the recorded corrections.
    """
    if not all(isinstance(table, str | os.PathLike) for table in tables):
        raise SigtablesError("check takes names and paths, each as an argument of its own")
    sources = [os.fspath(table) for table in tables]
    return check_sources(sources, ReadOptions(), tolerance=tolerance, strict=strict, precise=precise, jobs=jobs)
