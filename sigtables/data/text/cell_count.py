"""ColumnType text to the limit on cells before it is split, and a very large file before it is even loaded."""

import os
from collections.abc import Iterable
from contextlib import suppress
from functools import partial

import numpy as np
from numpy.typing import NDArray

from sigtables.core.errors import SigtablesError
from sigtables.data import size_limits
from sigtables.data.file_types import FileFormat, format_of
from sigtables.data.options import ReadOptions
from sigtables.data.text.decoding import decode
from sigtables.data.text.dialect import find_dialect

_BLOCK = 1 << 19  # bytes; the work on so many stays in the processor's cache
_BYTES_A_CELL = 4  # a file too short to give each allowed cell so many is quick to load, and is counted afterwards
_NEWLINE, _SPACE = b"\n "


def check_text(data: bytes, delimiter: str | None) -> None:
    if len(data) > size_limits.MAX_CELLS:
        view = memoryview(data)
        _count((view[start : start + _BLOCK] for start in range(0, len(data), _BLOCK)), delimiter)


def check_file(path: str, options: ReadOptions) -> None:
    """Whatever else is wrong with the file is left for the reading to report."""
    if (
        not os.path.isfile(path)
        or not _BYTES_A_CELL * size_limits.MAX_CELLS < os.path.getsize(path) <= size_limits.MAX_BYTES
    ):
        return
    with suppress(OSError), open(path, "rb") as file:
        head = file.read(_BLOCK).rpartition(b"\n")[0]
        if format_of(head) is not FileFormat.TEXT or b"\0" in head:  # in UTF-16 a byte is no character
            return
        try:
            delimiter = find_dialect(decode(head, options.encoding).data, options).delimiter
        except SigtablesError:
            return
        file.seek(0)
        _count(iter(partial(file.read, _BLOCK), b""), delimiter)


def _count(pieces: Iterable[bytes | memoryview], delimiter: str | None) -> None:
    count = 0
    for piece in pieces:
        block = np.frombuffer(piece, np.uint8)
        if delimiter == " ":
            blank = block <= _SPACE
            count += int(max(np.count_nonzero(blank[1:] > blank[:-1]), np.count_nonzero(block == _NEWLINE)))
        else:
            count += int(np.count_nonzero(cell_ends(block, delimiter)))
        size_limits.check_cells(count)


def cell_ends(block: NDArray[np.uint8], delimiter: str | None) -> NDArray[np.bool_]:
    ends = block == _NEWLINE
    if delimiter and delimiter.isascii():
        ends |= block == ord(delimiter)
    return ends
