"""Limits on the size of a file, which each reader checks before it loads the cells."""

from sigtables.core.errors import SigtablesError

MAX_CELLS = 50_000_000
MAX_BYTES = 2_000_000_000  # 40 per cell; a buffer of twice this size still has 32-bit offsets


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise SigtablesError(f"the file is over the limit of {MAX_CELLS:,} cells; keep only the columns you need")


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise SigtablesError(f"the file is over the limit of {MAX_BYTES:,} bytes; keep only the columns you need")
