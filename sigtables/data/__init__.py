"""Reads data files as people save them, and picks the columns that a test uses."""

from sigtables.data.options import ReadOptions
from sigtables.data.reading import read_numbers, read_sheet
from sigtables.data.selection import Selection, select_columns
from sigtables.data.sheet import Sheet

__all__ = ["ReadOptions", "Selection", "Sheet", "read_numbers", "read_sheet", "select_columns"]
