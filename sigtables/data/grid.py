"""Cells as they stand in a file, before anything is known about the table among them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arguments import format_list
from sigtables.core.errors import SigtablesError
from sigtables.data.cell_buffer import CellBuffer, Indices

Sliceable = TypeVar("Sliceable", bound=Sequence[Any] | NDArray[Any])

SAMPLE_ROWS = 400  # enough to judge a column or a layout by
UNCALCULATED = "#FORMULA!"  # stands for a formula that has no saved result


@dataclass
class Origin:
    """What is known of a file beside its cells."""

    line_word: str = "line"
    is_workbook: bool = False
    delimiter: str | None = None  # None for a workbook or a single column
    shown: dict[tuple[int, int], str] = field(default_factory=dict)  # numbers as displayed, by line and position
    hidden_lines: Sequence[int] = ()
    notes: list[str] = field(default_factory=list)

    def name_lines(self, lines: Sequence[object] | Indices) -> str:
        """'line 3', or 'lines 3, 8'."""
        return f"{plural(self.line_word, len(lines))} {format_list(lines, 5)}"


@dataclass
class CellGrid:
    """Line n holds the widths[n] cells from firsts[n] on. Lines count from 1, and line 0 and cell 0 are empty."""

    buffer: bytes
    starts: NDArray[Any]  # of each cell in the buffer
    ends: NDArray[Any]
    firsts: Indices
    widths: Indices
    origin: Origin
    padded: bool = True  # whether a cell may have white space to strip
    quoted: Indices = field(default_factory=lambda: np.zeros(0, np.intp))  # lines that open with a quote, in order
    continued: Indices = field(default_factory=lambda: np.zeros(0, np.intp))  # lines inside a quoted cell
    declared_header: int | None = None  # a line that the file itself marks as the names

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]], origin: Origin) -> "CellGrid":
        """From the cells of line 1, line 2 and so on."""
        lines = [[""], *rows]
        cells = CellBuffer.of(cell for line in lines for cell in line)
        widths = np.array([len(line) for line in lines], dtype=np.intp)
        firsts = np.cumsum(widths) - widths
        widths[0] = 0
        return cls(cells.buffer, cells.starts, cells.ends, firsts, widths, origin)

    def cells(self, line: int) -> list[str]:
        return [cell.strip() for cell in self._as_written(line)]

    def _as_written(self, line: int) -> list[str]:
        own = slice(self.firsts[line], self.firsts[line] + self.widths[line])
        spans = zip(self.starts[own].tolist(), self.ends[own].tolist(), strict=True)
        return [self.buffer[start:end].decode() for start, end in spans]

    def take(self, lines: Indices | int, positions: Indices | int) -> CellBuffer:
        """Cells down a column or along a line. One past the end of its line is empty."""
        numbers = np.where(positions < self.widths[lines], self.firsts[lines] + positions, 0)
        cells = CellBuffer(self.buffer, self.starts[numbers].astype(np.intp), self.ends[numbers].astype(np.intp))
        return cells.stripped() if self.padded else cells

    def filled_from(self, lines: Indices, position: int) -> NDArray[np.bool_]:
        """Which lines hold anything at this position or to the right of it."""
        counts = np.maximum(self.widths[lines] - position, 0)
        owners = np.repeat(np.arange(len(lines)), counts)
        steps = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
        filled = np.zeros(len(lines), dtype=bool)
        filled[owners[self.take(lines[owners], position + steps).lengths > 0]] = True
        return filled

    def quote(self, line: int) -> str:
        delimiter = self.origin.delimiter or ", "
        return excerpt(delimiter.join(self._as_written(line)).strip(delimiter + " "))


def uncalculated(place: str) -> SigtablesError:
    return SigtablesError(
        f"cell {place} holds a formula that was never calculated; open the workbook in a spreadsheet program, "
        "recalculate it and save it"
    )


def evenly_spaced(items: Sliceable, most: int = SAMPLE_ROWS) -> Sliceable:
    """An evenly spaced sample."""
    return items[:: len(items) // (most + 1) + 1]  # type: ignore[return-value]


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 50 else text[:49] + "…")


def plural(word: str, count: int) -> str:
    return word if count == 1 else f"{word}s"


def cell_reference(line: int, position: int) -> str:
    """D7, for line 7 and position 3."""
    letters = ""
    number = position + 1
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{line}"
