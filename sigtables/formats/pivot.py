"""From tidy columns, with a row for each combination of arguments, to a book's stub and spanning heads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from sigtables.formats.layout import MARK, Book, BookColumn, Layout

Data = Mapping[str, Sequence[str]]
Key = tuple[str, ...]


def _nested(keys: Sequence[Key]) -> list[Key]:
    """Sorted so that equal heads are neighbours, with the values of each level in the order that they first came."""
    ranks = [{value: rank for rank, value in enumerate(dict.fromkeys(level))} for level in zip(*keys, strict=True)]
    return sorted(keys, key=lambda key: [rank[value] for rank, value in zip(ranks, key, strict=True)])


@dataclass(frozen=True)
class _Pivot:
    data: Data
    layout: Layout
    across: Sequence[str]  # those of the layout that the title does not tell

    @property
    def names_values(self) -> bool:
        """Whether the lowest heads are the names of the values. A single value is named by the title."""
        return len(self.layout.values) > 1 or not self.across

    @property
    def depth(self) -> int:
        return len(self.across) + 1 if self.names_values else len(self.across)

    def _keys(self, names: Sequence[str], rows: Sequence[int]) -> list[Key]:
        if not names:
            return [()] * len(rows)
        return list(zip(*([self.data[name][row] for row in rows] for name in names), strict=True))

    def _stub(self, lines: Sequence[Key], over: Key) -> list[BookColumn]:
        above = over + ("",) * (self.depth - 1 - len(over))
        return [
            BookColumn((*above, self.layout.head(name)), [line[index] for line in lines], (), name in self.layout.texts)
            for index, name in enumerate(self.layout.down)
        ]

    def _column(self, key: Key, name: str, cells: list[str]) -> BookColumn:
        heads = tuple(map(self.layout.span, self.across, key))
        if self.names_values:
            heads += (self.layout.head(name),)
        return BookColumn(heads, cells, is_text=name in self.layout.texts)

    def block(self, rows: Sequence[int], over: Key = ()) -> tuple[list[BookColumn], list[BookColumn]]:
        """The stub and the body of these rows. `over` stands above the stub."""
        values, marks = self.layout.values, self.layout.marks
        # With no stub, each row has a line of its own.
        sides = self._keys(self.layout.down, rows) if self.layout.down else [(str(row),) for row in rows]
        lines = {side: line for line, side in enumerate(dict.fromkeys(sides))}
        tops = self._keys(self.across, rows)
        groups = {top: {name: [""] * len(lines) for name in values} for top in dict.fromkeys(tops)}
        for row, side, top in zip(rows, sides, tops, strict=True):
            for name, cells in groups[top].items():
                cell = self.data[name][row]
                cells[lines[side]] = cell + MARK if (row, name) in marks else cell
        body = [
            self._column(top, name, cells)
            for top in _nested(list(groups))
            for name, cells in groups[top].items()
            if any(cells)
        ]
        return self._stub(list(lines), over), body

    def ragged(self, rows: Sequence[int]) -> tuple[list[BookColumn], list[BookColumn]]:
        """Blocks side by side, each with its own stub. All that they share is the labels of the feet."""
        layout, name = self.layout, self.across[0]
        columns: list[BookColumn] = []
        for group, members in groupby(rows, key=self.data[name].__getitem__):
            stub, body = self.block(list(members), over=(layout.span(name, group),))
            feet = tuple(
                cells[group] + MARK if (group, label) in layout.marks else cells[group]
                for label, cells in layout.feet.items()
            )
            columns += [*stub, replace(body[0], feet=feet), *body[1:]]
        if not layout.feet:
            return [], columns
        return [BookColumn(("",) * self.depth, [], tuple(layout.feet))], columns


def _told_by_title(data: Data, layout: Layout) -> list[str]:
    """The arguments across the top that have only one value."""
    if layout.ragged:
        return []
    constant = [name for name in layout.across if len(set(data[name])) == 1]
    if len(layout.values) == 1 and constant == list(layout.across):
        return constant[:-1]  # a lone column keeps one head
    return constant


def arrange(title: str, note: str, data: Data, layout: Layout) -> Book:
    constant = _told_by_title(data, layout)
    title += "".join(f", {layout.span(name, data[name][0])}" for name in constant)
    pivot = _Pivot(data, layout, [name for name in layout.across if name not in constant])
    rows = range(len(data[layout.values[0]]))
    stub, body = pivot.ragged(rows) if layout.ragged else pivot.block(rows)
    return Book(title, note, stub, body)
