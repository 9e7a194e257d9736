"""What the usual row of data looks like, and how a given line compares with it."""

import re
from collections import Counter
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sigtables.core.errors import SigtablesError
from sigtables.data.cell_buffer import Indices
from sigtables.data.cell_types import FIGURES, Look, look_of
from sigtables.data.grid import SAMPLE_ROWS, CellGrid, evenly_spaced
from sigtables.data.missing_codes import MissingCodes, is_run_of_nines
from sigtables.data.number_formats import is_number
from sigtables.data.options import ReadOptions

_SAMPLE_CELLS = 5000
_TOTAL = re.compile(r"(?:grand |sub-?)?(?:totals?|totale|sum|summe|somme|suma|gesamt|итого|合計|合计)\b", re.I).match
_REMARK = re.compile(r"(?:source|note|mean|average|median|count|min|max)s?\b|[*†©`]|.*:(?: |$)", re.I).match
_UNIT = re.compile(r"[(\[].*[)\]]|[-:=_ ]*").fullmatch
_FIELD_FORMAT = re.compile(r"[0-9]+[sdn]", re.I).fullmatch  # a width and a type: string, date or number
_RULE = re.compile(r"[-=_*+]{3,}").fullmatch


class Tally(NamedTuple):
    """What a line has in the columns where figures belong."""

    values: int
    near_values: int
    words: int

    @property
    def figures(self) -> int:
        return self.values + self.near_values


class Shape:
    def __init__(self, grid: CellGrid, lines: Indices, options: ReadOptions) -> None:
        self.grid = grid
        self.spaced = grid.origin.delimiter == " "
        self._declared = MissingCodes(options.missing, options.decimal).words
        self._looks: dict[int, list[Look]] = {}
        widest = int(grid.widths[evenly_spaced(lines)].max())
        sample = evenly_spaced(lines, min(SAMPLE_ROWS, 10 + _SAMPLE_CELLS // widest)).tolist()
        rows = {line: looks for line in sample if set(looks := self.looks(line)) & set(FIGURES)}
        if not rows:
            raise SigtablesError(
                f"found no rows of numbers; the file begins {grid.quote(lines[0])}. "
                "If it holds a table, give its --delimiter"
            )
        widths = Counter(map(len, rows.values()))
        self.width = max(widths, key=lambda width: (widths[width], width))
        self.usual = [line for line, looks in rows.items() if len(looks) == self.width]
        columns = list(zip(*(rows[line] for line in self.usual), strict=True))
        figures = [column.count(Look.VALUE) + column.count(Look.NEAR_VALUE) for column in columns]
        mostly = [
            position for position, count in enumerate(figures) if count >= max(1, columns[position].count(Look.WORD))
        ]
        self.figure_columns = mostly or [figures.index(max(figures))]

    def looks(self, line: int) -> list[Look]:
        if line not in self._looks:
            self._looks[line] = [self._look_of(cell) for cell in self.grid.cells(line)]
        return self._looks[line]

    def _look_of(self, cell: str) -> Look:
        look = look_of(cell)
        return Look.MISSING if look is Look.WORD and cell.casefold() in self._declared else look

    def tally(self, line: int) -> Tally:
        looks = self.looks(line)
        found = [looks[position] for position in self.figure_columns if position < len(looks)]
        return Tally(found.count(Look.VALUE), found.count(Look.NEAR_VALUE), found.count(Look.WORD))

    def is_sound(self, line: int) -> bool:
        tally = self.tally(line)
        return not tally.words and tally.figures > len(self.figure_columns) / 2 and not self.is_units(line)

    def is_units(self, line: int) -> bool:
        """Whether a line says how the columns are measured or stored, or only underlines their names."""
        cells = self.grid.cells(line)
        if len(cells) > 1 and all(map(_FIELD_FORMAT, cells)):
            return True
        return all(map(_UNIT, cells)) and not any(is_number(cell.strip("()")) for cell in cells)

    def label(self, line: int) -> tuple[str, bool]:
        """The first thing on a line, and whether it is a word where a figure belongs."""
        position, cell = next(((at, cell) for at, cell in enumerate(self.grid.cells(line)) if cell), (0, ""))
        return cell, position in self.figure_columns and cell[:1].isalpha() and look_of(cell) is not Look.VALUE

    def is_remark(self, line: int) -> bool:
        """Whether a line at either end of the data is a title, a note or a total."""
        cells = self.grid.cells(line)
        label, misplaced = self.label(line)
        if self._is_total(cells, label) or (misplaced and _REMARK(label)) or self._is_legend(cells):
            return True
        tally = self.tally(line)
        stray_word = tally.words > 0 and not misplaced and len(cells) == self.width
        spoilt = label.isalnum() if self.width == 1 else stray_word
        if spoilt and not _REMARK(label) and not self.spaced:
            return False  # a word in place of a value, in a row that is otherwise like the rest
        words = self.looks(line).count(Look.WORD)
        prose = words >= len(cells) / 2 and len(cells) != self.width and (misplaced or self.spaced)
        return (words > 0 and not tally.figures) or (prose and not self.is_sound(line))

    def _is_total(self, cells: list[str], label: str) -> bool:
        total = _TOTAL(label)
        if total and not any(map(str.isalpha, label[total.end() :])):
            return True
        return any(_TOTAL(cells[position]) for position in self.figure_columns if position < len(cells))

    def _is_legend(self, cells: list[str]) -> bool:
        """A rule across the page, or the code for a missing value on a line of its own."""
        if len(cells) != 1 or self.width == 1:
            return False
        return bool(_RULE(cells[0])) or (self.spaced and self.width > 2 and is_run_of_nines(cells[0]))

    def is_wordy(self, line: int) -> bool:
        """Whether a line has words, and no value where figures belong or few, as titles and headers do."""
        tally = self.tally(line)
        return Look.WORD in self.looks(line) and (not tally.values or tally.words > 2 * tally.values)

    @cached_property
    def has_row_labels(self) -> bool:
        """Whether the first column could be the unnamed labels of R's write.table."""
        labels = list(self.grid.take(np.array(self.usual), 0))
        if self.grid.quoted.size or not any(map(is_number, labels)):
            return len(set(labels)) == len(labels)
        # Between commas, one cell too many more often comes from a decimal comma.
        counts = self.grid.origin.delimiter != "," and all(map(str.isdecimal, labels))
        return counts and all(float(before) < float(after) for before, after in pairwise(labels))
