"""From a column of cells to numbers: `scanning` reads the plain ones at once, and the rest are read singly."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sigtables.data.bodies import Body
from sigtables.data.cells import Indices
from sigtables.data.missing import MissingCodes
from sigtables.data.numbers import normalise, split_flag
from sigtables.data.scanning import Scan, scan_numbers

_BLOCK = 8192  # rows; their text and the work on it stay in the processor's cache
_EXACT_INTEGERS = 2**53  # doubles hold every integer up to this


class Parsed(NamedTuple):
    values: NDArray[np.float64]
    flags: dict[int, str]  # by row
    unread: int | None  # the first row that is neither a finite number nor missing


def scan_columns(body: Body, marks: dict[int, str]) -> dict[int, Scan]:
    """Scan these columns, each for its decimal mark, in one pass down the file."""
    count = len(body.lines)
    scans = {index: Scan(np.empty(count), np.empty(count, dtype=bool), np.empty(count, dtype=bool)) for index in marks}
    for start in range(0, count, _BLOCK):
        rows = np.arange(start, min(start + _BLOCK, count))
        for index, mark in marks.items():
            for whole, part in zip(scans[index], scan_numbers(body.cells(index, rows), mark), strict=True):
                whole[start : start + _BLOCK] = part
    return scans


def each_cell(body: Body, index: int, rows: Indices) -> Iterator[str]:
    """These cells of a column, fetched only as far as they are wanted."""
    for start in range(0, len(rows), _BLOCK):
        yield from body.cells(index, rows[start : start + _BLOCK])


def parse_column(body: Body, index: int, scan: Scan, mark: str, codes: MissingCodes) -> Parsed:
    """Fill in the cells that the scan declined."""
    values = scan.values.copy()
    rows = np.flatnonzero(np.isnan(values))
    rows = rows[body.cells(index, rows).lengths > 0]
    flags = {}
    known_missing = set()
    for row, cell in zip(rows.tolist(), each_cell(body, index, rows), strict=True):
        if cell in known_missing or codes.covers(cell):
            known_missing.add(cell)
            continue
        number, flag = split_flag(cell)
        value = float(normalise(number, mark) or "inf")
        if abs(value) == np.inf:
            return Parsed(values, flags, row)
        values[row] = value
        if flag:
            flags[row] = flag
    if codes.numbers:
        values[codes.among(values)] = np.nan
    return Parsed(values, flags, None)


def with_exact_integers(values: NDArray[np.float64], cells: Callable[[], Sequence[str]], mark: str) -> NDArray[Any]:
    """Python's integers, if the column is all integers and doubles would round some."""
    if (np.abs(values) >= _EXACT_INTEGERS).any():
        with suppress(ValueError):
            integers = [
                np.nan if absent else int(normalise(split_flag(cell)[0], mark) or "")
                for cell, absent in zip(cells(), np.isnan(values).tolist(), strict=True)
            ]
            if any(abs(integer) > _EXACT_INTEGERS for integer in integers):
                return np.array(integers, dtype=object)
    return values
