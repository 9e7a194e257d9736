"""From an xlsx workbook to a grid."""

import io
import re
import warnings
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Any

from sigtables.data.grid import SEPARATOR, Grid, check_size, first_few
from sigtables.data.numbers import is_ambiguous, is_number
from sigtables.data.options import ReadOptions
from sigtables.errors import SigtablesError

_LITERALS = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].')
_FIXED_PLACES = re.compile(r"[^0#?.]*[#,]*0+(?:\.(0+))?([eE][+-]0+)?[^0#?.,/]*").fullmatch


def read_workbook(data: bytes, options: ReadOptions) -> Grid:
    import openpyxl

    try:
        # openpyxl warns of styles and extensions that have no bearing on the values.
        with warnings.catch_warnings(action="ignore"):
            sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
            for sheet in sheets:
                sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
            return _read_cells(_choose(sheets, options.sheet), options)
    except SigtablesError:
        raise
    except Exception:  # a damaged archive can fail anywhere in the zip, XML and workbook layers
        raise SigtablesError("the file is an archive, but not a sound xlsx workbook; save it as xlsx or CSV") from None


def _choose(sheets: list[Any], wanted: str | None) -> Any:
    if wanted is None:
        filled = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _holds_numbers(sheet)]
        if len(filled) > 1:
            titles = first_few([repr(sheet.title) for sheet in filled])
            raise SigtablesError(f"several sheets hold data: {titles}; choose one with --sheet")
        return (filled or sheets)[0]
    named = [sheet for sheet in sheets if sheet.title.strip().casefold() == wanted.strip().casefold()]
    numbered = [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted.strip()]
    if not named + numbered:
        titles = first_few([repr(sheet.title) for sheet in sheets])
        raise SigtablesError(f"there is no sheet {wanted!r}; give --sheet one of {titles}, or its number")
    return (named + numbered)[0]


def _holds_numbers(sheet: Any) -> bool:
    return any(is_number(str(value).strip()) for row in sheet.iter_rows(values_only=True) for value in row)


def _read_cells(sheet: Any, options: ReadOptions) -> Grid:
    grid, size = Grid([""], line_word="row"), 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        texts = []
        for position, cell in enumerate(row if line > (options.skip or 0) else ()):
            text = "" if cell.value is None else re.sub(r"[\x00-\x1f]+", " ", str(cell.value))
            if type(cell.value) in (int, float):
                shown = _as_displayed(text, cell.number_format)
                # A stored number is never in doubt, so it is spelled in a way that has one reading.
                text = (text + "e0" * is_ambiguous(text)).replace(".", options.decimal or ".")
                if shown != text:
                    grid.shown[line, position] = shown
            texts.append(text.lower() if type(cell.value) is bool else text)
        grid.rows.append(SEPARATOR.join(texts).rstrip(SEPARATOR))
        size += grid.rows[-1].count(SEPARATOR) + 1
        check_size(size)
    last = max(row.count(SEPARATOR) for row in grid.rows)
    check_size((last + 1) * sum(map(bool, grid.rows)))
    grid.rows = [row and row + SEPARATOR * (last - row.count(SEPARATOR)) for row in grid.rows]
    return grid


def _as_displayed(text: str, number_format: str | None) -> str:
    """The number at the fixed places of its format, if it has any."""
    pattern = _LITERALS.sub("", number_format or "").split(";")[0]
    fixed = _FIXED_PLACES(pattern)
    if fixed is None:
        return text
    with localcontext(rounding=ROUND_HALF_UP):
        return format(Decimal(text), f".{len(fixed[1] or '') + 2 * ('%' in pattern)}{'e' if fixed[2] else 'f'}")
