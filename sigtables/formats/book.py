"""A table as a book sets it: a stub down the side, spanning heads, and panels where the page is too narrow."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, zip_longest

from sigtables.formats.notation import NUMBER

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


Column = BookColumn


@dataclass(frozen=True)
class Book:
    title: str
    note: str
    stub: list[BookColumn]
    body: list[BookColumn]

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
    return [
        BookColumn(
            c.heads, [c.cells[row] if row < len(c.cells) else "" for row in rows], c.feet + ("",) * (feet - len(c.feet))
        )
        for c in stub + body
    ]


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
    for level in reversed(range(len(columns[0].heads)) if columns else ()):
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


def arrange(title: str, note: str, data: Mapping[str, Sequence[str]], layout: Layout) -> Book:
    """Pivot tidy columns into a book's."""
    count = len(data[layout.values[0]])
    single = [name for name in layout.across if len(set(data[name])) == 1 and not layout.ragged]
    if len(layout.values) == 1 and single == list(layout.across):
        single = single[:-1]  # a lone column keeps one head
    across = [name for name in layout.across if name not in single]
    title += "".join(f", {layout.span(name, data[name][0])}" for name in single)
    named_values = len(layout.values) > 1 or not across
    depth = len(across) + named_values

    def keys(names: Sequence[str], rows: Sequence[int]) -> list[tuple[str, ...]]:
        return list(zip(*([data[name][row] for row in rows] for name in names), strict=True)) or [()] * len(rows)

    def block(rows: Sequence[int], over: tuple[str, ...]) -> tuple[list[BookColumn], list[BookColumn]]:
        lines: dict[tuple[str, ...], int] = {}
        places = [
            lines.setdefault(key or (str(row),), len(lines))
            for row, key in zip(rows, keys(layout.down, rows), strict=True)
        ]
        blank = over + ("",) * (depth - 1 - len(over))
        stub = [
            BookColumn((*blank, layout.head(name)), [key[i] for key in lines]) for i, name in enumerate(layout.down)
        ]
        groups: dict[tuple[str, ...], list[list[str]]] = {}
        for row, place, key in zip(rows, places, keys(across, rows), strict=True):
            if key not in groups:
                groups[key] = [[""] * len(lines) for _ in layout.values]
            for cells, name in zip(groups[key], layout.values, strict=True):
                cells[place] = data[name][row] + MARK * ((row, name) in layout.marks)
        ranks = [{value: rank for rank, value in enumerate(dict.fromkeys(part))} for part in zip(*groups, strict=True)]
        body = [
            BookColumn((*map(layout.span, across, key), *[layout.head(name)] * named_values), cells)
            for key in sorted(groups, key=lambda key: [rank[value] for rank, value in zip(ranks, key, strict=True)])
            for name, cells in zip(layout.values, groups[key], strict=True)
            if any(cells)
        ]
        return stub, body

    if not layout.ragged:
        return Book(title, note, *block(range(count), ()))
    columns: list[BookColumn] = []
    for group, rows in groupby(range(count), key=data[across[0]].__getitem__):
        stub, body = block(list(rows), (layout.span(across[0], group),))
        feet = tuple(cells[group] + MARK * ((group, label) in layout.marks) for label, cells in layout.feet.items())
        columns += [*stub, replace(body[0], feet=feet), *body[1:]]
    return Book(title, note, [BookColumn(("",) * depth, [], tuple(layout.feet))] if layout.feet else [], columns)
