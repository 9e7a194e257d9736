"""A table as a book sets it: a stub down the side, spanning heads, and panels where the page is too narrow."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, zip_longest

from sigtables.formats.markup import NUMBER

MARK = "*"


@dataclass(frozen=True)
class Layout:
    """Where a table's tidy columns go. Any that are not named here are constant, and told by the title."""

    down: tuple[str, ...]
    across: tuple[str, ...]
    values: tuple[str, ...]
    ragged: bool = False  # each group of the first `across` column runs down on its own
    heads: Mapping[str, str] = field(default_factory=dict)
    feet: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # label → ragged group → cell
    marks: Collection[tuple[int | str, str]] = ()  # (row, column) of cells, and (group, label) of feet
    words: Collection[str] = ()  # columns whose cells head a span by themselves
    texts: Collection[str] = ()  # columns that are text even where they look like numbers; in a span, a list

    def head(self, name: str) -> str:
        return self.heads.get(name) or name.replace("_", " ")

    def span(self, name: str, value: str) -> str:
        if name in self.words:
            return value
        if name in self.texts:
            return f"{self.head(name)} = {value.replace(' ', ', ')}"
        shown = "$∞$" if value == "inf" else value.replace("-", "−")
        return f"{self.head(name)} = {shown}"


@dataclass(frozen=True)
class BookColumn:
    heads: tuple[str, ...]  # markup, from the top down
    cells: list[str]  # a marked cell ends in MARK
    feet: tuple[str, ...] = ()
    is_text: bool = False  # even where it looks like a number


@dataclass(frozen=True)
class Book:
    title: str
    note: str
    stub: list[BookColumn]
    body: list[BookColumn]

    @property
    def is_list(self) -> bool:
        """Whether it is a mere list of rows, which have no stub to be known by in a second panel."""
        return not self.stub and len(self.body[0].heads) == 1

    def uncut(self) -> list[BookColumn]:
        """Every column in one panel."""
        return _panel(self.stub, self.body)

    def panels(self, width: Callable[[Sequence[BookColumn]], float], page: float) -> Iterator[list[BookColumn]]:
        """The stub with as many columns as fit. Columns under one head stay together if they can."""
        room = page - width(self.stub)

        def packed(columns: list[BookColumn], level: int) -> Iterator[list[BookColumn]]:
            """Whole groups side by side; a group that is too wide gets panels of its own."""
            groups = [columns[first:stop] for _, first, stop in spans(columns, level)]
            panel: list[BookColumn] = []
            used = 0.0
            for group in groups:
                needed = width(group)
                if panel and used + needed > room:
                    yield panel
                    panel, used = [], 0.0
                if needed > room and level + 1 < len(group[0].heads):
                    yield from packed(group, level + 1)
                else:
                    panel, used = panel + group, used + needed
            if panel:
                yield panel

        return (_panel(self.stub, panel) for panel in packed(self.body, 0))


def _panel(stub: list[BookColumn], body: list[BookColumn]) -> list[BookColumn]:
    """Columns of one length, without the rows on which the body is blank."""
    rows = [row for row, cells in enumerate(zip_longest(*(column.cells for column in body))) if any(cells)]
    feet = max(len(column.feet) for column in stub + body)

    def evened(column: BookColumn) -> BookColumn:
        cells = [column.cells[row] if row < len(column.cells) else "" for row in rows]
        return replace(column, cells=cells, feet=column.feet + ("",) * (feet - len(column.feet)))

    return list(map(evened, stub + body))


def spans(columns: Sequence[BookColumn], level: int) -> Iterator[tuple[str, int, int]]:
    """Each head of a level, with the first column under it and the one after the last."""
    first = 0
    for heads, same in groupby(columns, key=lambda column: column.heads[: level + 1]):
        stop = first + len(list(same))
        yield heads[-1], first, stop
        first = stop


def widen(
    columns: Sequence[BookColumn], widths: list[float], measure: Callable[[str], float], gap: float
) -> list[float]:
    """Grow the widths until every head fits over its columns."""
    depth = len(columns[0].heads) if columns else 0
    for level in reversed(range(depth)):
        for head, first, stop in spans(columns, level):
            short = measure(head) - sum(widths[first:stop]) - gap * (stop - first - 1)
            widths[first:stop] = [width + max(short, 0) / (stop - first) for width in widths[first:stop]]
    return widths


def split_at_point(cell: str) -> tuple[str, str] | None:
    """A number's whole part and the rest, with its mark; None for text."""
    if not NUMBER.fullmatch(cell.removesuffix(MARK).removeprefix("<")):
        return ("inf", "") if cell == "inf" else None
    rest = cell.lstrip("<-0123456789")
    return cell[: len(cell) - len(rest)], rest
