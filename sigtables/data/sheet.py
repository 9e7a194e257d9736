"""A table that has been found, whose columns are read only when they are asked for."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.data.bodies import Body, GridBody
from sigtables.data.cells import Cells, Indices
from sigtables.data.grid import SAMPLE_ROWS, UNCALCULATED, cell_reference, evenly_spaced, excerpt, first_few, plural
from sigtables.data.headings import are_times, month_in, quarter_in
from sigtables.data.limits import MAX_BYTES
from sigtables.data.missing import MissingCodes, suspected_code
from sigtables.data.names import fold
from sigtables.data.numbers import evident_marks, is_ambiguous, is_number, normalise, split_flag
from sigtables.data.options import ReadOptions
from sigtables.data.parsing import each_cell, parse_column, scan_columns, with_exact_integers
from sigtables.data.scanning import Scan
from sigtables.errors import SigtablesError

__all__ = ["Sheet", "fold", "uncalculated"]

_LIST_COLUMN = "periods"  # in the tables that sigtables writes, "7 365" is two periods
_LABEL_COLUMNS = 6  # that are searched for a name which is no column's
_ROWS_NEAR_THE_TOP = 3  # in which a word may be a header that was missed


class Sheet:
    """Named columns of cells. `lines` holds the line of the file, or row of the workbook, of each row.

    `notes` grows as columns are read. `next_table` is the line of a later table that was left out. `time_column` is
    the index of a column of times that was made from headings.
    """

    def __init__(self, body: Body, options: ReadOptions, notes: Sequence[str], next_table: int | None = None) -> None:
        self.body = body
        self.options = options
        self.names = body.names
        self.lines = body.lines
        self.time_column = body.time_column
        self.next_table = next_table
        self.notes = tuple(notes)
        self._codes = MissingCodes(options.missing, options.decimal)
        self._rows = np.arange(len(body.lines))
        self._scans: dict[int, tuple[str, Scan]] = {}  # with the decimal mark that each supposed
        self._values: dict[int, NDArray[Any]] = {}
        self._strings: dict[int, NDArray[Any]] = {}

    # Finding columns

    def find(self, name: str) -> int:
        """The index of a column: by its exact name, then ignoring case and padding, then by position from 1."""
        found = self.named(name)
        if len(found) > 1:
            raise SigtablesError(self.body.name_alike(found, name))
        if found:
            return found[0]
        number = name.strip()
        index = self.body.position_of(int(number)) if number.isdecimal() and len(number) < 10 else None
        if index is None:
            raise self._no_such_column(name)
        return index

    def named(self, name: str) -> list[int]:
        """The columns that have this name."""
        exact = [index for index, own in enumerate(self.names) if own == name]
        if exact:
            return exact
        return [index for index, own in enumerate(self.names) if fold(own) == fold(name)] or self.body.also_named(name)

    @cached_property
    def advice(self) -> str:
        """How to read a table whose series seem to run across the page; otherwise empty."""
        if not isinstance(self.body, GridBody):
            return ""
        if are_times(self.names[:SAMPLE_ROWS]) or are_times(self.body.headings[:SAMPLE_ROWS]):
            return "the header holds times; if the series run across the page, give --transpose and name a row with --y"
        for part_in, count in (month_in, 12), (quarter_in, 4):
            parts = [name for name in self.names[:SAMPLE_ROWS] if part_in(name)]
            if len(parts) == count:
                return f"to read the columns row by row as one series, give --y {parts[0]}:{parts[-1]}"
        return ""

    def _no_such_column(self, name: str) -> SigtablesError:
        if self.options.transpose:
            return SigtablesError(
                f"no row is labelled {name!r}; with --transpose the names are {first_few(self.names)}"
            )
        if isinstance(self.body, GridBody) and name.strip() and not is_number(name):
            for index in range(min(len(self.names), _LABEL_COLUMNS)):
                rows = self._cells(index).equal_to(name.strip()).tolist()
                rows = rows or [row for row, cell in enumerate(self.head(index)) if fold(cell) == fold(name)]
                if rows and (len(rows) == 1 or self.advice):
                    return SigtablesError(
                        f"there is no column {name!r}, but it labels {self.name_rows(rows)}; if the series run across "
                        f"the page, give --transpose. The columns are {first_few(self.names, 8)}"
                    )
        remarks = "; ".join(dict.fromkeys(filter(None, [*self.notes, self.advice])))
        remarks = f" ({remarks})" if remarks else ""
        return SigtablesError(f"there is no column {name!r}; the columns are {first_few(self.names)}{remarks}")

    def numeric_names(self) -> list[str]:
        return [name for index, name in enumerate(self.names) if self.is_numeric(index)]

    def is_numeric(self, index: int) -> bool:
        """Whether a column is mostly numbers. A stray word is then reported, instead of hiding the column."""
        present = [cell for cell in self.sample(index) if not self._codes.covers(cell)]
        if not present and len(self._rows) > SAMPLE_ROWS:
            cells = self._cells(index)
            present = list(cells[evenly_spaced(np.flatnonzero(~self._spelled_missing(cells)))])
        numbers = sum(is_number(split_flag(cell)[0]) or cell == UNCALCULATED for cell in present)
        return 2 * numbers >= max(1, len(present))

    # Columns as text

    def cells(self, index: int) -> list[str]:
        """A column as it is written."""
        return list(self._cells(index))

    def sample(self, index: int) -> list[str]:
        return list(self.body.cells(index, evenly_spaced(self._rows)))

    def head(self, index: int) -> list[str]:
        return list(self.body.cells(index, self._rows[:SAMPLE_ROWS]))

    def strings(self, index: int) -> NDArray[Any]:
        """A column as it is written, with "" for what is missing: an array of bytes if it is ASCII, else of str."""
        if index not in self._strings:
            cells = self._cells(index)
            self._require_calculated(index, cells)
            longest = int(np.argmax(cells.lengths))
            if cells.lengths[longest] * len(cells) > MAX_BYTES // 4:  # NumPy gives four bytes to each character
                raise SigtablesError(f"{self.name_cell(longest, index)}: the cell is too long for a label or a date")
            missing = self._spelled_missing(cells)
            if self._codes.numbers:
                missing |= self._codes.among(self._scan(index, self._likely_mark(index)).values)
            self._strings[index] = Cells(
                cells.buffer, cells.starts, np.where(missing, cells.starts, cells.ends)
            ).array()
        return self._strings[index]

    def texts(self, index: int) -> list[str]:
        """A column with its numbers in plain spelling at the places shown, and "" for what is missing."""
        texts = self.stored_texts(index)
        shown = self.body.origin.shown
        if not shown:
            return texts
        spots = (self.body.spot(index, row) for row in range(len(texts)))
        return [text and shown.get((spot.line, spot.position), text) for text, spot in zip(texts, spots, strict=True)]

    def stored_texts(self, index: int) -> list[str]:
        """As `texts`, but with every digit that a workbook stores."""
        cells = self._cells(index)
        self._require_calculated(index, cells)
        if fold(self.names[index]) == _LIST_COLUMN:
            mark = self.options.decimal or ("," if self._marks_in_file[:1] == [","] else ".")
            plain = [" ".join(normalise(part, mark) or part for part in cell.split()) for cell in cells]
        else:
            mark = self._decimal_mark(index)
            plain = [normalise(cell, mark) or cell for cell in cells]
        return ["" if self._codes.covers(text) or self._is_declared_number(text) else text for text in plain]

    def _is_declared_number(self, text: str) -> bool:
        return bool(self._codes.numbers) and normalise(text, ".") == text and float(text) in self._codes.numbers

    def _cells(self, index: int) -> Cells:
        return self.body.cells(index, self._rows)

    def _spelled_missing(self, cells: Cells) -> NDArray[np.bool_]:
        missing = cells.lengths == 0
        rows = np.flatnonzero(cells.begin_with(self._codes.initials()))
        candidates = list(cells[rows])
        spellings = {cell for cell in set(candidates) if self._codes.covers(cell)}
        if spellings:
            missing[rows] = [cell in spellings for cell in candidates]
        return missing

    # Columns as numbers

    def load(self, numbers: Iterable[int] = (), strings: Iterable[int] = ()) -> None:
        """A hint of what `values` and `strings` will be asked for. It raises nothing; they do."""
        marks = {index: self._likely_mark(index) for index in numbers if index not in {*self._scans, *self._values}}
        for index, scan in scan_columns(self.body, marks).items():
            self._scans[index] = marks[index], scan

    def values(self, indices: Sequence[int]) -> list[NDArray[Any]]:
        """Columns as doubles, or as exact integers where doubles would round them; NaN for what is missing."""
        self.load(indices)
        for index in indices:
            if index not in self._values:
                self._values[index] = self._read_values(index)
                del self._scans[index]
        return [self._values[index] for index in indices]

    def _read_values(self, index: int) -> NDArray[Any]:
        mark = self._decimal_mark(index)
        values, flags, unread = parse_column(self.body, index, self._scan(index, mark), mark, self._codes)
        if unread is not None:
            raise self._refuse(unread, index, mark)
        if self._codes.suspicious:
            self._require_no_code(index, values)
        if flags:
            letters = sorted(set(flags.values()))
            self.notes += (
                f"{self.names[index]!r} has the {plural('flag', len(letters))} {first_few(list(map(repr, letters)))} "
                f"on {self.name_rows(list(flags))}; flagged values are used as they stand",
            )
        return with_exact_integers(values, lambda: self.cells(index), mark)

    def _scan(self, index: int, mark: str) -> Scan:
        if index not in self._scans or self._scans[index][0] != mark:
            self._scans[index] = mark, scan_columns(self.body, {index: mark})[index]
        return self._scans[index][1]

    # Decimal marks

    def _likely_mark(self, index: int) -> str:
        return self._mark_at_top(index) or "."

    def _mark_at_top(self, index: int) -> str | None:
        marks = self.options.decimal or evident_marks(self.head(index))
        return marks[0] if marks else None

    @cached_property
    def _marks_in_file(self) -> list[str]:
        others = [index for index, name in enumerate(self.names) if fold(name) != _LIST_COLUMN]
        return evident_marks(cell for index in others for cell in self.sample(index))

    def _decimal_mark(self, index: int) -> str:
        """From the option, the column itself, or the other columns, in that order."""
        if mark := self._mark_at_top(index):
            return mark
        scan = self._scan(index, ".")
        declined = np.isnan(scan.values)
        telling = np.flatnonzero(declined | (scan.marked & ~scan.like_thousands))
        if marks := evident_marks(each_cell(self.body, index, telling)):
            return marks[0]
        doubtful = np.flatnonzero(declined | scan.like_thousands)
        cells = zip(doubtful.tolist(), each_cell(self.body, index, doubtful), strict=True)
        row, cell = next(((row, split_flag(cell)[0]) for row, cell in cells if is_ambiguous(cell)), (None, ""))
        if row is None:
            return "."
        if len(self._marks_in_file) == 1:
            return self._marks_in_file[0]
        # Three places throughout are ordinary. Semicolons, or 987 beside 1.234, suggest points between thousands.
        others = list(each_cell(self.body, index, np.flatnonzero(declined)))
        whole = ~declined & ~scan.marked & ~self._codes.among(scan.values)
        all_points = not whole.any() and all("." in other for other in others if is_number(other))
        delimiter = self.body.origin.delimiter
        if not any("," in other for other in others) and (delimiter == "," or (all_points and delimiter != ";")):
            return "."
        raise SigtablesError(
            f"{self.name_cell(row, index)}: nothing in the file shows whether {cell!r} has a decimal mark or a "
            f"thousands separator; give --decimal point for {normalise(cell, '.')}, "
            f"or --decimal comma for {normalise(cell, ',')}"
        )

    # Messages

    def name_rows(self, rows: Sequence[int] | Indices) -> str:
        return self.body.name_rows(np.asarray(rows, dtype=np.intp))

    def name_cell(self, row: int, index: int) -> str:
        spot = self.body.spot(index, int(row))
        return f"{self.body.origin.name_lines([spot.line])}, column {spot.heading!r}"

    def place(self, row: int, index: int) -> str:
        """'line 3', or a workbook's 'D7'."""
        spot = self.body.spot(index, row)
        if self.body.origin.is_workbook:
            return cell_reference(spot.line, spot.position)
        return self.body.origin.name_lines([spot.line])

    def _refuse(self, row: int, index: int, mark: str) -> SigtablesError:
        """The error for a cell that should have been a number."""
        cell = self.body.cells(index, np.array([row])).text(0)
        if cell == UNCALCULATED:
            return uncalculated(self.place(row, index))
        if is_number(cell, mark):
            problem = "is too large for a double; rescale the column"
        elif is_number(cell):
            problem = "has the other decimal mark; write the whole column one way, or give the right --decimal"
        else:
            problem = "is not a finite number; correct it, or name it with --missing if it stands for a missing value"
            if self.advice:
                problem += f" ({self.advice})"
            elif row < _ROWS_NEAR_THE_TOP:
                problem += " (if the table starts lower down or this is its header, give --skip or --header)"
        return SigtablesError(f"{self.name_cell(row, index)}: {excerpt(cell)} {problem}")

    def _require_calculated(self, index: int, cells: Cells) -> None:
        if self.body.origin.is_workbook and (rows := cells.equal_to(UNCALCULATED)).size:
            raise uncalculated(self.place(int(rows[0]), index))

    def _require_no_code(self, index: int, values: NDArray[np.float64]) -> None:
        suspect = suspected_code(values)
        if suspect is None:
            return
        rows, low, high = suspect
        # In single precision, -99.99 has more digits than were meant.
        code = str(np.float32(values[rows[0]])) if np.float32(values[rows[0]]) == values[rows[0]] else values[rows[0]]
        code = f"{float(code):.15g}"
        times = f" ({len(rows):,} times in all)" if len(rows) > 1 else ""
        raise SigtablesError(
            f"{self.name_cell(int(rows[0]), index)}: {code}{times} looks like a code for a missing value, as the "
            f"other values lie between {low:.6g} and {high:.6g}; give --missing {code} if it is one, "
            "or --missing none if it is data"
        )


def uncalculated(place: str) -> SigtablesError:
    return SigtablesError(
        f"cell {place} holds a formula that was never calculated; open the workbook in a spreadsheet program, "
        "recalculate it and save it"
    )
