"""A table that has been found, whose columns are read only when they are asked for."""

import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.data.grid import SAMPLE_ROWS, SEPARATOR, Grid, evenly_spaced, excerpt, first_few
from sigtables.data.layout import Table
from sigtables.data.numbers import evident_marks, is_ambiguous, is_missing, is_number, normalise
from sigtables.errors import SigtablesError

_LIST_COLUMN = "periods"  # in the tables that sigtables writes, "7 365" is two periods


class Sheet:
    """Named columns of cells. `lines` holds the line of the file, or row of the workbook, of each row."""

    def __init__(self, grid: Grid, table: Table, decimal: str | None) -> None:
        self._grid, self._positions, self._decimal = grid, table.positions, decimal
        self.names = tuple(name or str(number) for number, name in enumerate(table.names, 1))
        self.lines = table.lines
        self.notes = tuple(grid.notes)
        if grid.guessed_encoding and not "".join([*self.names, *self.notes]).isascii():
            self.notes += (f"the text is read as {grid.guessed_encoding}; give --encoding if it looks wrong",)

    def find(self, name: str) -> int:
        """The index of a column: by its exact name, then ignoring case and padding, then by position from 1."""
        for spelling in str, fold:
            found = [index for index, own in enumerate(self.names) if spelling(own) == spelling(name)]
            if len(found) > 1:
                numbers = first_few([index + 1 for index in found])
                raise SigtablesError(f"columns {numbers} are all named {name!r}; give the number of the one you mean")
            if found:
                return found[0]
        for index in range(len(self.names)):
            if str(index + 1) == name.strip():
                return index
        remarks = f" ({'; '.join(self.notes)})" if self.notes else ""
        raise SigtablesError(f"there is no column {name!r}; the columns are {first_few(self.names)}{remarks}")

    def numeric_names(self) -> list[str]:
        return [name for index, name in enumerate(self.names) if self.is_numeric(index)]

    def is_numeric(self, index: int) -> bool:
        """Whether a column is mostly numbers. A stray word is then reported, instead of hiding the column."""
        present = [cell for cell in self.sample(index) if not is_missing(cell)]
        present = present or [cell for cell in self.cells(index) if not is_missing(cell)]
        return 2 * sum(map(is_number, present)) >= max(1, len(present))

    def cells(self, index: int) -> list[str]:
        """A column as it is written."""
        return self._grid.column(self._positions[index], self.lines)

    def sample(self, index: int) -> list[str]:
        return self._grid.column(self._positions[index], evenly_spaced(self.lines))

    def head(self, index: int) -> list[str]:
        return self._grid.column(self._positions[index], self.lines[:SAMPLE_ROWS])

    def texts(self, index: int) -> list[str]:
        """A column with its numbers in plain spelling at the places written, and "" for what is missing."""
        cells = self.cells(index)
        if fold(self.names[index]) == _LIST_COLUMN:
            mark = self._decimal or ("," if self._marks_in_file[:1] == [","] else ".")
            plain = [" ".join(normalise(part, mark) or part for part in cell.split()) for cell in cells]
        else:
            mark = self._decimal_mark(index, cells)
            plain = [normalise(cell, mark) or cell for cell in cells]
        shown, position = self._grid.shown, self._positions[index]
        return [
            "" if is_missing(text) else shown.get((line, position), text)
            for line, text in zip(self.lines, plain, strict=True)
        ]

    def values(self, indices: Sequence[int]) -> list[NDArray[Any]]:
        """Columns as doubles, or as exact integers where doubles would round them; NaN for what is missing."""
        columns = self._plain_columns(indices)
        return [columns[index] if index in columns else self._any_column(index) for index in indices]

    def name_rows(self, rows: Sequence[int] | NDArray[np.intp]) -> str:
        return self._grid.name_lines([self.lines[row] for row in rows])

    def name_cell(self, row: int, index: int) -> str:
        return f"{self.name_rows([row])}, column {self.names[index]!r}"

    def refuse(self, row: int, index: int, cell: str) -> SigtablesError:
        """The error for a cell that should have been a number."""
        if is_number(cell, self._decimal_mark(index, self.cells(index))):
            problem = "is too large for a double; rescale the column"
        elif is_number(cell):
            problem = "has the other decimal mark; write the whole column one way, or give the right --decimal"
        else:
            problem = "is not a finite number; correct it, or write NA if it is missing"
            if row < 3:
                problem += " (if the table starts lower down or this is its header, give --skip or --header)"
        return SigtablesError(f"{self.name_cell(row, index)}: {excerpt(cell)} {problem}")

    def _plain_columns(self, indices: Sequence[int]) -> dict[int, NDArray[np.float64]]:
        """Those columns that NumPy's parser can read in one pass, with the result that `_any_column` would give."""
        plain = [index for index in set(indices) if self._decimal != "," and _is_plain(self.head(index))]
        if plain:
            rows = (self._grid.rows[line] for line in self.lines)
            positions = [self._positions[index] for index in plain]
            with suppress(ValueError):
                table = np.loadtxt(rows, delimiter=SEPARATOR, comments=None, usecols=positions, ndmin=2)
                if len(table) == len(self.lines) and np.isfinite(table).all():
                    return dict(zip(plain, table.T, strict=True))
        return {}

    def _any_column(self, index: int) -> NDArray[Any]:
        cells = self.cells(index)
        mark = self._decimal_mark(index, cells)
        texts = [normalise(cell, mark) or "nan" for cell in cells]
        values = np.fromiter(map(float, texts), np.float64, len(texts))
        for row in np.flatnonzero(~np.isfinite(values)):
            if not is_missing(cells[row]):
                raise self.refuse(int(row), index, cells[row])
        if (np.abs(values) >= 2**53).any():
            with suppress(ValueError):
                integers = [np.nan if text == "nan" else int(text) for text in texts]
                if any(abs(integer) > 2**53 for integer in integers):
                    return np.array(integers, dtype=object)
        return values

    @cached_property
    def _marks_in_file(self) -> list[str]:
        others = [index for index, name in enumerate(self.names) if fold(name) != _LIST_COLUMN]
        return evident_marks(cell for index in others for cell in self.sample(index))

    def _decimal_mark(self, index: int, cells: list[str]) -> str:
        """From the option, the column itself, or the other columns, in that order."""
        if marks := self._decimal or evident_marks(cells):
            return marks[0]
        row = next((row for row, cell in enumerate(cells) if is_ambiguous(cell)), None)
        if row is None:
            return "."
        if len(self._marks_in_file) == 1:
            return self._marks_in_file[0]
        # Three places throughout are ordinary. Semicolons, or 987 beside 1.234, suggest points between thousands.
        all_points = all("." in cell for cell in cells if is_number(cell))
        delimiter = self._grid.delimiter
        if not any("," in cell for cell in cells) and (delimiter == "," or (all_points and delimiter != ";")):
            return "."
        cell = cells[row]
        raise SigtablesError(
            f"{self.name_cell(row, index)}: nothing in the file shows whether {cell!r} has a decimal mark or a "
            f"thousands separator; give --decimal point for {normalise(cell, '.')}, "
            f"or --decimal comma for {normalise(cell, ',')}"
        )


def fold(name: str) -> str:
    """A name without its case, padding and choice of Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _is_plain(cells: list[str]) -> bool:
    return evident_marks(cells) == ["."] and all(normalise(cell, ".") == cell for cell in cells)
