"""The way from a source to a sheet, or to a plain list of numbers."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from sigtables.data.decoding import decode, read_bytes
from sigtables.data.grid import SEPARATOR, Grid, check_size, first_few
from sigtables.data.kinds import Kind, kind_of
from sigtables.data.layout import Table, content_lines, find_table
from sigtables.data.numbers import is_number, normalise
from sigtables.data.options import ReadOptions
from sigtables.data.selection import series_columns
from sigtables.data.sheet import Sheet
from sigtables.data.splitting import split_lines
from sigtables.data.workbook import read_workbook
from sigtables.errors import SigtablesError

MAX_NUMBERS = 10**6

_DEFAULTS = ReadOptions()
_FRACTION = re.compile(r"[+-]?[0-9]+/[0-9]+").fullmatch


def read_sheet(source: str, options: ReadOptions = _DEFAULTS) -> Sheet:
    """Read a path, `-` for standard input, or `example:NAME`."""
    with _naming(source):
        grid = _read_grid(source, options)
        return Sheet(grid, find_table(grid, options), options.decimal)


def read_numbers(source: str, options: ReadOptions = _DEFAULTS) -> list[str]:
    """The numbers of a file that is one column or one row, in plain spelling. Empty cells are passed over."""
    with _naming(source):
        grid = _read_grid(source, options)
        sheet = Sheet(grid, _stand_up(grid, options) or find_table(grid, options), options.decimal)
        columns = series_columns(sheet) if len(sheet.names) > 1 else [0]
        if len(columns) != 1:
            raise SigtablesError(f"expected one column or one row of numbers, not the columns {first_few(sheet.names)}")
        numbers = []
        for row, (cell, text) in enumerate(zip(sheet.cells(columns[0]), sheet.texts(columns[0]), strict=True)):
            if normalise(text, ".") == text or _FRACTION(text):
                numbers.append(text)
            elif cell:
                raise SigtablesError(f"{sheet.name_rows([row])}: {cell[:50]!r} is not a number; correct or remove it")
        if len(numbers) > MAX_NUMBERS:
            raise SigtablesError(f"{len(numbers):,} numbers are past the limit of {MAX_NUMBERS:,}")
        return numbers


@contextmanager
def _naming(source: str) -> Iterator[None]:
    name = "standard input" if source == "-" else source
    try:
        yield
    except SigtablesError as error:
        raise SigtablesError(f"{name}: {error}") from None
    except MemoryError:
        raise SigtablesError(f"{name}: the file does not fit in memory; keep only the columns you need") from None


def _read_grid(source: str, options: ReadOptions) -> Grid:
    data = read_bytes(source)
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, options)
    text, guessed_encoding = decode(data, options.encoding)
    del data  # of bytes, text and lines, only two are held at a time
    if options.sheet is not None:
        raise SigtablesError("the file is text and has no sheets; leave out --sheet")
    check_size(text.count("\n") - 1)
    lines = text.split("\n")
    del text
    lines.insert(0, "")
    grid = split_lines(lines, options)
    grid.guessed_encoding = guessed_encoding
    return grid


def _stand_up(grid: Grid, options: ReadOptions) -> Table | None:
    """If the numbers are all in one row, turn that row into a column."""
    lines = content_lines(grid)[0][bool(options.header) :]
    found = list(islice((line for line in lines if any(map(is_number, grid.cells(line)))), 2))
    if len(found) != 1 or SEPARATOR not in grid.rows[found[0]]:
        return None
    cells = grid.cells(found[0])
    grid.rows, grid.line_word = ["", *cells], "item"
    grid.shown = {(position + 1, 0): text for (line, position), text in grid.shown.items() if line == found[0]}
    return Table(("",), (0,), range(1 + (kind_of(cells[0]) is Kind.WORD), len(cells) + 1))
