"""The layout of a table for display: a stub (the row labels), spanning headings, and panels that fit the page."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, zip_longest

from sigtables.formats.markup import NUMBER, unicode

MARK = "*"  # follows a value that differs from the printed one
GROUP, MAX_UNGROUPED_ROWS = 5, 12  # a longer panel has a space after every fifth row, to guide the eye


@dataclass(frozen=True)
class Layout:
    """Where each column of a long-form table is displayed. Columns not named here are constant and in the title.

    `Table` pickles these fields by position, so a new one goes last and has a default.
    """

    down: tuple[str, ...]  # the row labels
    across: tuple[str, ...]  # the spanning headings, from the top down
    values: tuple[str, ...]
    ragged: bool = False  # each value of the first `across` column has its own list of rows
    headings: Mapping[str, str] = field(default_factory=dict)
    footer: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # label → ragged group → cell
    marks: Collection[tuple[int | str, str]] = ()  # (row, column) of marked cells, and (group, label) in the footer
    words: Collection[str] = ()  # columns whose values are headings without the column's name
    texts: Collection[str] = ()  # columns that are text even if they look like numbers; listed with commas
    markup: Collection[str] = ()  # columns whose cells are markup; all other cells are users' text

    def heading(self, name: str) -> str:
        return self.headings.get(name) or name.replace("_", " ")

    def span(self, name: str, value: str) -> str:
        """Return the spanning heading for one value of a column, such as 'k = 3'."""
        if name in self.words:
            return value
        if name in self.texts:
            return f"{self.heading(name)} = {value.replace(' ', ', ')}"
        shown = "$∞$" if value == "inf" else value.replace("-", "−")
        return f"{self.heading(name)} = {shown}"


@dataclass(frozen=True)
class DisplayColumn:
    headings: tuple[str, ...]  # markup, from the top down
    cells: list[str]  # a marked cell ends in MARK
    footer: tuple[str, ...] = ()
    is_text: bool = False  # text even if it looks like a number
    is_markup: bool = False  # the cells are markup, and so also text

    def texts(self, convert: Callable[[str], str] = unicode) -> list[str]:
        """Return the cells and the footer, with `convert` applied if they are markup."""
        cells = [*self.cells, *self.footer]
        return list(map(convert, cells)) if self.is_markup else cells


@dataclass(frozen=True)
class DisplayTable:
    """A table arranged for display, as every format but CSV and JSON writes it."""

    title: str
    note: str
    stub: list[DisplayColumn]
    body: list[DisplayColumn]

    @property
    def is_list(self) -> bool:
        """Whether it is a plain list of rows, with no stub that would identify them in a second panel."""
        return not self.stub and len(self.body[0].headings) == 1

    def single_panel(self) -> list[DisplayColumn]:
        """Return all the columns as one panel."""
        return _panel(self.stub, self.body)

    def panels(self, width: Callable[[Sequence[DisplayColumn]], float], page: float) -> Iterator[list[DisplayColumn]]:
        """Yield panels of the stub and as many columns as fit, keeping a heading's columns together if possible."""
        room = page - width(self.stub)

        def packed(columns: list[DisplayColumn], level: int) -> Iterator[list[DisplayColumn]]:
            """Pack whole groups side by side. A group that is too wide is split at the next level."""
            groups = [columns[first:stop] for _, first, stop in spans(columns, level)]
            panel: list[DisplayColumn] = []
            used = 0.0
            for group in groups:
                needed = width(group)
                if panel and used + needed > room:
                    yield panel
                    panel, used = [], 0.0
                if needed > room and level + 1 < len(group[0].headings):
                    yield from packed(group, level + 1)
                else:
                    panel, used = panel + group, used + needed
            if panel:
                yield panel

        return (_panel(self.stub, panel) for panel in packed(self.body, 0))


def _panel(stub: list[DisplayColumn], body: list[DisplayColumn]) -> list[DisplayColumn]:
    """Return the columns padded to equal length, without the rows whose body is empty."""
    rows = [row for row, cells in enumerate(zip_longest(*(column.cells for column in body))) if any(cells)]
    footer = max(len(column.footer) for column in stub + body)

    def padded(column: DisplayColumn) -> DisplayColumn:
        cells = [column.cells[row] if row < len(column.cells) else "" for row in rows]
        return replace(column, cells=cells, footer=column.footer + ("",) * (footer - len(column.footer)))

    return list(map(padded, stub + body))


def spans(columns: Sequence[DisplayColumn], level: int) -> Iterator[tuple[str, int, int]]:
    """Yield each heading at `level`, with the start and stop indices of the columns under it."""
    first = 0
    for headings, same in groupby(columns, key=lambda column: column.headings[: level + 1]):
        stop = first + len(list(same))
        yield headings[-1], first, stop
        first = stop


def widen(
    columns: Sequence[DisplayColumn], widths: list[float], measure: Callable[[str], float], gap: float
) -> list[float]:
    """Increase `widths` until every heading fits over its columns."""
    depth = len(columns[0].headings) if columns else 0
    for level in reversed(range(depth)):
        for heading, first, stop in spans(columns, level):
            shortfall = measure(heading) - sum(widths[first:stop]) - gap * (stop - first - 1)
            widths[first:stop] = [width + max(shortfall, 0) / (stop - first) for width in widths[first:stop]]
    return widths


def starts_group(row: int, length: int) -> bool:
    """Return whether extra space goes above this row, in a panel of `length` rows."""
    return length > MAX_UNGROUPED_ROWS and row % GROUP == 0 and 0 < row < length


def split_at_point(cell: str) -> tuple[str, str] | None:
    """Split a number into its integer part and the rest, including any mark. Return None for text."""
    if not NUMBER.fullmatch(cell.removesuffix(MARK).removeprefix("<")):
        return ("inf", "") if cell == "inf" else None
    rest = cell.lstrip("<-0123456789")
    return cell[: len(cell) - len(rest)], rest
