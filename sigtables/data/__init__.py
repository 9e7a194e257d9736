"""Reads data files, and selects the columns that a test uses."""

from sigtables.data.column_ranges import stack_range
from sigtables.data.column_selection import Selection, select_columns
from sigtables.data.options import ReadOptions
from sigtables.data.reading import RawFile, read_numbers, read_raw, read_sheet
from sigtables.data.sheet import Sheet

__all__ = [
    "RawFile",
    "ReadOptions",
    "Selection",
    "Sheet",
    "read_numbers",
    "read_raw",
    "read_sheet",
    "select_columns",
    "stack_range",
]
