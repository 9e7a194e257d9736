"""Everything that the shell or Python knows of when the rows were observed, before any rule is applied."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sigtables.core.arrays import Bools, Integers
from sigtables.timeline.timestamps import Timestamps

NO_UNIT = -1


class MessageStyle(Protocol):
    """How messages name things: by line and option in the shell, by position and keyword in Python."""

    def rows(self, rows: Sequence[int] | Integers) -> str:
        """'line 3', or 'positions 2, 7'."""

    def cell(self, row: int, stamps: Timestamps) -> str: ...

    def option(self, name: str, value: str = "") -> str:
        """'--time year', or 'time='."""

    def test(self, name: str) -> str:
        """'`test dw`', or 'durbin_watson_test'."""

    def missing_value(self, row: int) -> str:
        """The error for a row that lacks a value, where it may not be left out."""

    def unit_column(self, stamps: Timestamps) -> str:
        """The name of a column that tells apart the rows with equal stamps, or ''."""


@dataclass(frozen=True)
class TimeInputs:
    message_style: MessageStyle
    incomplete: Bools  # rows that lack a value of the response or a regressor
    time: Timestamps | None = None  # asked for
    units: Integers | None = None  # a code for each row, or NO_UNIT
    order_by: Timestamps | None = None
    # Each of these is called only if it is needed, as a column is costly to read.
    dated: Callable[[], Iterable[Timestamps]] = tuple  # evident dates, the likeliest first
    counters: Callable[[], Iterable[Timestamps]] = tuple  # numbers that are called a time: they warn, but give none
    row_numbers: Callable[[], Iterable[Timestamps]] = tuple  # which tell only of stacked series, by starting again
    drop_missing: bool = False
    trims: bool = False  # incomplete rows at either end are left out unasked

    @property
    def is_spaced(self) -> bool:
        """Whether the user has asked for rows to be paired by time, so that a missing value is a gap."""
        return self.time is not None or self.units is not None

    def follows(self, rows: Integers) -> Bools:
        """For each of these rows but the first, whether it is of the same series as the one before."""
        if self.units is None:
            return np.ones(max(len(rows) - 1, 0), dtype=bool)
        return np.diff(self.units[rows]) == 0
