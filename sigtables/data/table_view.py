"""The body of a table: its cells by row and column, and where each stands in the owner's file."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sigtables.core.arguments import format_list
from sigtables.data.cell_buffer import CellBuffer, Indices
from sigtables.data.grid import SAMPLE_ROWS, CellGrid, Origin, cell_reference, evenly_spaced

BLOCK_ROWS = 8192  # the text of so many, and the work on it, stay in the processor's cache


class Spot(NamedTuple):
    """Where a cell stands in the file."""

    line: int
    position: int
    heading: str


class Body(ABC):
    origin: Origin
    names: tuple[str, ...]
    lines: Indices  # of each row
    time_column: int | None = None  # one that was made from headings

    @abstractmethod
    def cells(self, index: int, rows: Indices) -> CellBuffer: ...

    @abstractmethod
    def spot(self, index: int, row: int) -> Spot: ...

    @cached_property
    def rows(self) -> Indices:
        return np.arange(len(self.lines))

    def column(self, index: int) -> CellBuffer:
        return self.cells(index, self.rows)

    def head(self, index: int) -> list[str]:
        return list(self.cells(index, self.rows[:SAMPLE_ROWS]))

    def sample(self, index: int) -> list[str]:
        return list(self.cells(index, evenly_spaced(self.rows)))

    def each_cell(self, index: int, rows: Indices) -> Iterator[str]:
        """These cells of a column, fetched only as far as they are wanted."""
        for start in range(0, len(rows), BLOCK_ROWS):
            yield from self.cells(index, rows[start : start + BLOCK_ROWS])

    def name_rows(self, rows: Indices) -> str:
        return self.origin.name_lines(self.lines[rows])

    def name_cell(self, row: int, index: int) -> str:
        spot = self.spot(index, row)
        return f"{self.origin.name_lines([spot.line])}, column {spot.heading!r}"

    def place(self, row: int, index: int) -> str:
        """'line 3', or a workbook's 'D7'."""
        spot = self.spot(index, row)
        if self.origin.is_workbook:
            return cell_reference(spot.line, spot.position)
        return self.origin.name_lines([spot.line])

    def also_named(self, name: str) -> list[int]:
        """The columns that answer to a name which is not their own."""
        return []

    def position_of(self, number: int) -> int | None:
        """The index of the column that a user counts as this, from 1."""
        return number - 1 if 1 <= number <= len(self.names) else None

    def name_alike(self, indices: Sequence[int], name: str) -> str:
        """The error for a name that fits several columns."""
        numbers = format_list([index + 1 for index in indices])
        return f"columns {numbers} are all named {name!r}; give the number of the one you mean"


class GridBody(Body):
    """A table as it stands in the file."""

    def __init__(self, grid: CellGrid, names: Sequence[str], positions: Sequence[int], lines: Indices) -> None:
        self.grid = grid
        self.origin = grid.origin
        self.headings = names  # empty where the file gives none
        self.names = tuple(name or str(number) for number, name in enumerate(names, 1))
        self.positions = positions
        self.lines = lines

    def cells(self, index: int, rows: Indices) -> CellBuffer:
        return self.grid.take(self.lines[rows], self.positions[index])

    def spot(self, index: int, row: int) -> Spot:
        return Spot(int(self.lines[row]), self.positions[index], self.names[index])
