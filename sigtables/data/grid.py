"""Cells as they stand in a file, before anything is known about the table among them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from sigtables.errors import SigtablesError

Item = TypeVar("Item")

MAX_CELLS = 50_000_000
SAMPLE_ROWS = 400

# Control characters, which no text file holds.
SEPARATOR = "\x01"
CONTINUED = "\x02"  # stands for a line that belongs to a quoted cell above it


@dataclass
class Grid:
    """A row is one string, its cells joined by SEPARATOR: a string a cell would take three times the memory."""

    rows: list[str]  # by line number, so the first is empty
    delimiter: str | None = None  # None for a workbook or a single column
    quoted: bool = False
    notes: list[str] = field(default_factory=list)
    guessed_encoding: str | None = None
    shown: dict[tuple[int, int], str] = field(default_factory=dict)  # numbers as a workbook displays them
    line_word: str = "line"

    @cached_property
    def widths(self) -> list[int]:
        """How many cells each row has in the file."""
        return [row.count(SEPARATOR) + 1 if row else 0 for row in self.rows]

    def cells(self, line: int) -> list[str]:
        return [cell.strip() for cell in self.rows[line].split(SEPARATOR)]

    def column(self, position: int, lines: Sequence[int]) -> list[str]:
        rows = self.rows
        return [rows[line].split(SEPARATOR, position + 1)[position].strip() for line in lines]

    def name_lines(self, lines: Sequence[int]) -> str:
        """'line 3', or 'lines 3, 8'."""
        return f"{self.line_word}{'s' * (len(lines) > 1)} {first_few(lines, 5)}"

    def quote(self, line: int) -> str:
        return excerpt(self.rows[line].strip(SEPARATOR + " ").replace(SEPARATOR, self.delimiter or ", "))


def check_size(cells: int) -> None:
    if cells > MAX_CELLS:
        raise SigtablesError(f"the file is past the limit of {MAX_CELLS:,} cells; keep only the columns you need")


def evenly_spaced(items: Sequence[Item], most: int = SAMPLE_ROWS) -> Sequence[Item]:
    """An evenly spaced sample."""
    return items[:: len(items) // (most + 1) + 1]


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 50 else text[:49] + "…")


def first_few(items: Sequence[object], most: int = 40) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + rest
