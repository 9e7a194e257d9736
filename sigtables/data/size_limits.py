"""How large a file may be. Each reader asks before it loads the cells."""

from sigtables.core.errors import SigtablesError

MAX_CELLS = 50_000_000
MAX_BYTES = 2_000_000_000  # forty for each cell; twice as many still have offsets of 32 bits


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise SigtablesError(f"the file is past the limit of {MAX_CELLS:,} cells; keep only the columns you need")


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise SigtablesError(f"the file is past the limit of {MAX_BYTES:,} bytes; keep only the columns you need")
