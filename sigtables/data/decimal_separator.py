"""Scans columns for plain numbers, and settles which decimal mark each has."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from sigtables.core.errors import SigtablesError
from sigtables.data.column_names import fold
from sigtables.data.fast_decimals import Scan, scan_numbers
from sigtables.data.missing_codes import MissingCodes
from sigtables.data.number_formats import evident_marks, is_ambiguous, is_number, normalise, split_flag
from sigtables.data.table_view import BLOCK_ROWS, Body

LIST_COLUMN = "periods"  # in the tables that sigtables writes, "7 365" is two periods
_COLUMNS_CONSULTED = 200  # for the mark of a column that does not show its own


class Marks:
    """A column is scanned for the mark that its top suggests. Only if the rest shows otherwise is it scanned again."""

    def __init__(self, body: Body, decimal: str | None, codes: MissingCodes) -> None:
        self._body = body
        self._decimal = decimal
        self._codes = codes
        self._scans: dict[tuple[int, str], Scan] = {}  # by column and mark
        self._at_top: dict[int, str | None] = {}

    def load(self, indices: Iterable[int]) -> None:
        self._scan_together({(index, self.likely(index)) for index in indices})

    def scan(self, index: int, mark: str) -> Scan:
        self._scan_together({(index, mark)})
        return self._scans[index, mark]

    def forget(self, index: int) -> None:
        self._scans = {key: scan for key, scan in self._scans.items() if key[0] != index}

    def _scan_together(self, wanted: set[tuple[int, str]]) -> None:
        """In one pass down the file."""
        count = len(self._body.rows)
        fresh = wanted - self._scans.keys()
        scans = {key: Scan(np.empty(count), np.empty(count, bool), np.empty(count, bool)) for key in fresh}
        for start in range(0, count, BLOCK_ROWS):
            block = slice(start, start + BLOCK_ROWS)
            for (index, mark), scan in scans.items():
                part = scan_numbers(self._body.cells(index, self._body.rows[block]), mark)
                for whole_array, part_array in zip(scan, part, strict=True):
                    whole_array[block] = part_array
        self._scans |= scans

    def likely(self, index: int) -> str:
        return self._shown_at_top(index) or "."

    def _shown_at_top(self, index: int) -> str | None:
        if index not in self._at_top:
            marks = self._decimal or evident_marks(self._body.head(index))
            self._at_top[index] = marks[0] if marks else None
        return self._at_top[index]

    @cached_property
    def in_file(self) -> list[str]:
        """The marks that any column shows, commonest first."""
        names = self._body.names[:_COLUMNS_CONSULTED]
        indices = [index for index, name in enumerate(names) if fold(name) != LIST_COLUMN]
        return evident_marks(cell for index in indices for cell in self._body.sample(index))

    def of(self, index: int) -> str:
        """From the option, the column itself, or the other columns, in that order."""
        if mark := self._shown_at_top(index):
            return mark
        body, scan = self._body, self.scan(index, ".")
        declined = np.isnan(scan.values)
        telling = np.flatnonzero(declined | (scan.marked & ~scan.like_thousands))
        if marks := evident_marks(body.each_cell(index, telling)):
            return marks[0]
        doubtful = np.flatnonzero(declined | scan.like_thousands)
        numbers = (split_flag(cell)[0] for cell in body.each_cell(index, doubtful))
        example = next((pair for pair in zip(doubtful, numbers, strict=True) if is_ambiguous(pair[1])), None)
        if example is None:
            return "."
        if len(self.in_file) == 1:
            return self.in_file[0]
        if self._is_three_places(index, scan):
            return "."
        row, cell = example
        raise SigtablesError(
            f"{body.name_cell(int(row), index)}: nothing in the file shows whether {cell!r} has a decimal mark or a "
            f"thousands separator; give --decimal point for {normalise(cell, '.')}, "
            f"or --decimal comma for {normalise(cell, ',')}"
        )

    def _is_three_places(self, index: int, scan: Scan) -> bool:
        """Three places throughout are ordinary. Semicolons, or 987 beside 1.234, suggest points between thousands."""
        declined = np.isnan(scan.values)
        others = [
            cell for cell in self._body.each_cell(index, np.flatnonzero(declined)) if not self._codes.covers(cell)
        ]
        if any("," in cell for cell in others):
            return False
        whole = ~declined & ~scan.marked & ~self._codes.among(scan.values)
        all_points = not whole.any() and all("." in cell for cell in others if is_number(cell))
        delimiter = self._body.origin.delimiter
        return delimiter == "," or (all_points and delimiter != ";")
