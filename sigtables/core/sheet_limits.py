"""The size of a worksheet, so that a table too large for one is refused before it is computed."""

from contextvars import ContextVar

from sigtables.core.errors import SigtablesError

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384  # Excel's
FRAME_ROWS = 4  # the title, at least one row of headings, a blank row and the note

writing_sheet = ContextVar("writing_sheet", default=False)  # whether the table being built will go to a worksheet


def require_fit(rows: int, columns: int) -> None:
    """Refuse more rows or columns than a worksheet has."""
    if rows > MAX_ROWS or columns > MAX_COLUMNS:
        raise SigtablesError(f"a sheet holds at most {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns; write CSV instead")


def check_shape(rows: int, columns: int = 1) -> None:
    """Refuse a table of at least this many rows and columns, if it will go to a worksheet and cannot fit."""
    if writing_sheet.get():
        require_fit(rows + FRAME_ROWS, columns)
