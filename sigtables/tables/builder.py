"""From the axes of a table to its rows: any arguments, and any number of value columns.

A *case* is one distribution: a value from each axis that describes it, such as N and k. A builder computes its cases in whatever
order suits the engine, each at every *point*, such as α. The rows are then put in the order of the table.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sigtables.core.arguments import format_number
from sigtables.ratio.arithmetic import Array
from sigtables.tables.columns import Column
from sigtables.tables.grids import Axis, Precision, require_room
from sigtables.tables.table import Table

Axes = Mapping[Column, Axis[Any]]


def require_room_for(axes: Axes, values: int) -> None:
    require_room(values, *(axis.size for axis in axes.values()))


@dataclass(frozen=True)
class Cases:
    """Case i has the value axes[column].values[places[column][i]] in each column."""

    axes: Axes
    places: Mapping[Column, Array]

    @classmethod
    def crossing(cls, axes: Axes) -> "Cases":
        """Every combination, the last axis changing fastest."""
        places = np.indices([len(axis) for axis in axes.values()])
        return cls(axes, {column: each.ravel() for column, each in zip(axes, places, strict=True)})

    def __len__(self) -> int:
        return min(map(len, self.places.values()), default=1)

    def __getitem__(self, column: Column) -> list[Any]:
        values = self.axes[column].values
        return [values[place] for place in self.places[column].tolist()]

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*(self[column] for column in self.axes), strict=True)

    def take(self, cases: Array | slice) -> "Cases":
        return Cases(self.axes, {column: places[cases] for column, places in self.places.items()})

    def where(self, exists: Callable[..., bool]) -> "Cases":
        """Those for which exists(a value from each axis) holds."""
        return self.take(np.array([exists(*row) for row in self.rows()], dtype=bool))

    def runs(self, columns: Sequence[Column], most: int) -> Iterator["Cases"]:
        """The cases in turn, cut wherever one of the columns changes and after every so many."""
        changes = np.zeros(len(self) - 1, dtype=bool)
        for column in columns:
            changes |= np.diff(self.places[column]) != 0
        cuts = (np.flatnonzero(changes) + 1).tolist()
        for start, stop in zip([0, *cuts], [*cuts, len(self)], strict=True):
            for first in range(start, stop, most):
                yield self.take(slice(first, min(first + most, stop)))


def _spelt(value: Any) -> str:
    return str(value) if isinstance(value, str | int) else format_number(value)


def tidy(
    cases: Cases, points: Axes, values: Mapping[Column, Sequence[str]], order: Sequence[Column]
) -> dict[Column, Sequence[str]]:
    """The columns of a table, from values that run by case and then by point.

    The rows change fastest in the last column of `order`, which may name columns that the table lacks.
    """
    crossed = Cases.crossing(points)
    places = {column: np.repeat(each, len(crossed)) for column, each in cases.places.items()}
    places |= {column: np.tile(each, len(cases)) for column, each in crossed.places.items()}
    keys = [places[column] for column in reversed(order) if column in places]
    rows = np.lexsort(keys) if keys else np.zeros(1, dtype=int)

    columns: dict[Column, Sequence[str]] = {}
    for column, axis in {**cases.axes, **points}.items():
        labels = np.array([_spelt(value) for value in axis], dtype=object)
        columns[column] = labels[places[column][rows]].tolist()
    for column, cells in values.items():
        columns[column] = np.array(cells, dtype=object)[rows].tolist()
    return columns


def with_constants(
    columns: Mapping[Column, Sequence[str]], constants: Mapping[Column, str]
) -> dict[Column, Sequence[str]]:
    count = len(next(iter(columns.values())))
    return {**columns, **{column: [text] * count for column, text in constants.items()}}


def from_rows(columns: Sequence[Column], rows: Sequence[Sequence[str]]) -> dict[Column, Sequence[str]]:
    return dict(zip(columns, zip(*rows, strict=True), strict=True))


def finished(table: Table, precision: Precision, unshown: Mapping[str, str] | None = None) -> Table:
    """The table, proved if that was asked. `unshown` has any arguments that it has no column for."""
    if not precision.certify:
        return table
    from sigtables.tables.proving import certified

    return certified(table, precision.effort.jobs, unshown)
