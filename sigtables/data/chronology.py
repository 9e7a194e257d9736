"""Recognises the columns that only say when a row was observed, and puts rows in order."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.data.grid import excerpt
from sigtables.data.numbers import is_missing, normalise
from sigtables.data.sheet import Sheet, fold
from sigtables.errors import SigtablesError
from sigtables.timeline.dates import date_keys, is_date

_DATE_NAMES = {"year", "yr", "date", "jahr", "datum", "année", "annee", "año", "ano", "anno", "fecha", "год", "年"}
_TIME_NAMES = {"time", "timestamp", "period", "t"}  # which can also name a measurement
_INDEX_NAMES = {"index", "obs", "id", "no", "row", "rownames", "unnamed: 0"}
_PARTS_OF_A_YEAR = "quarter|qtr|q|quartal|trimestre", "month|mon|mo|monat|mois|mes", "week|wk", "day|tag", "hour"


def is_label(sheet: Sheet, index: int) -> bool:
    """Whether a column evidently counts or dates the rows."""
    numbers = _first_numbers(sheet, index)
    counts = len(numbers) > 2 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())
    named = fold(sheet.names[index]) in _INDEX_NAMES or _part_of_year(sheet, index) is not None
    return counts or (named and bool((numbers % 1 == 0).all())) or _is_time(sheet, index)


def sorted_rows(sheet: Sheet, index: int) -> tuple[NDArray[np.intp], NDArray[Any]]:
    """The rows that have a key, in its stable order, and their keys."""
    keys = _keys(sheet, index)
    unread = np.flatnonzero(keys[0] != keys[0])
    cells = sheet.cells(index) if unread.size or len(keys) > 1 else []
    for row in unread:
        if not is_missing(cells[row]):
            raise SigtablesError(
                f"{sheet.name_cell(int(row), index)}: --order-by needs numbers or dates, and {excerpt(cells[row])} "
                "is neither; write dates like 1935-01-31, Jan 1935 or 1961Q1"
            )
    known = np.flatnonzero(keys[0] == keys[0])
    orders = [known[np.argsort(key[known], kind="stable")] for key in keys]
    if not np.array_equal(orders[0], orders[-1]):
        row = np.argmax(keys[0] != keys[1])
        raise SigtablesError(
            f"{sheet.name_cell(int(row), index)}: {cells[row]!r} could have the day or the month first, and the order "
            "depends on it; write the dates year first, like 1935-01-31, or leave out --order-by"
        )
    return orders[0], keys[0][orders[0]]


def order_warnings(sheet: Sheet, rows: NDArray[np.intp]) -> list[str]:
    """What the evident date columns have against these rows being one series in time order."""
    columns = range(len(sheet.names))
    parts = sorted((rank, index) for index in columns if (rank := _part_of_year(sheet, index)) is not None)
    warnings = []
    for index in columns:
        if _is_time(sheet, index):
            # A column that the test does not use must not stop it.
            with suppress(SigtablesError):
                finer = [part for _, part in parts if part != index]
                readings = [_disorder(sheet, index, key, finer, rows) for key in _keys(sheet, index)]
                if not all(readings):
                    return []
                warnings.append(readings[0])
    return warnings[:1]


def _disorder(sheet: Sheet, index: int, key: NDArray[Any], finer: list[int], rows: NDArray[np.intp]) -> str:
    key, name = key.astype(np.float64), sheet.names[index]
    undated, rows = rows[np.isnan(key[rows])], rows[~np.isnan(key[rows])]
    steps = np.diff(key[rows])
    for part in finer:
        if (steps == 0).any():
            with suppress(SigtablesError):
                steps = np.where(steps == 0, np.diff(_keys(sheet, part)[0][rows].astype(np.float64)), steps)
    if (steps > 0).all():
        if undated.size:
            return f"column {name!r} has no date on {sheet.name_rows(undated)}; check that it is data"
        skip = _first_skip(steps)
        if skip is None:
            return ""
        return f"column {name!r} skips a date near {sheet.name_rows([rows[skip + 1]])}; the test ignores the gap"
    if (steps < 0).all():
        return f"column {name!r} runs newest first; give --order-by {name} to put the oldest first"
    where = sheet.name_rows([rows[np.argmin(steps > 0) + 1]])
    if (steps == 0).any() or 1.5 * len(np.unique(key[rows])) <= np.count_nonzero(np.diff(key[rows])) + 1:
        return f"column {name!r} repeats, as in a panel (see {where}); the test takes the rows as one series"
    return f"column {name!r} is out of order at {where}; give --order-by {name} to sort the rows"


def _first_skip(steps: NDArray[np.float64]) -> int | None:
    """Where steps that are otherwise regular are not. The keys of quarters repeat their steps in fours."""
    for period in 1, 4:
        irregular = abs(np.log(steps[period:] / steps[:-period])) > 0.4
        if irregular.size and irregular.mean() <= 0.2:
            return int(np.argmax(irregular)) + period if irregular.any() else None
    return None


def _keys(sheet: Sheet, index: int) -> list[NDArray[Any]]:
    return sheet.values([index]) if sheet.is_numeric(index) else date_keys(sheet.cells(index))


def _is_time(sheet: Sheet, index: int) -> bool:
    if not sheet.is_numeric(index):
        # Months or hours alone come round again in any series.
        cells = [cell for cell in sheet.head(index)[:20] if not is_missing(cell)]
        dated = sum(is_date(cell) and bool(re.search(r"\d{4}|[-/ ]\d\d|\d\.\d+\.", cell)) for cell in cells)
        return dated > len(cells) / 2
    name, numbers = fold(sheet.names[index]), _first_numbers(sheet, index)
    steps = np.diff(numbers)
    if name in _DATE_NAMES or not steps.size:
        return name in _DATE_NAMES
    if name in _TIME_NAMES:
        return bool(max(np.mean(steps > 0), np.mean(steps < 0)) >= 0.75)
    years = numbers.min() >= 1500 and numbers.max() <= 2200 and (numbers % 1 == 0).all()
    return bool(years and steps.size > 1 and max(np.mean(steps == 1), np.mean(steps == -1)) >= 0.75)


def _part_of_year(sheet: Sheet, index: int) -> int | None:
    """Lower for a coarser part."""
    name = fold(sheet.names[index])
    return next((rank for rank, names in enumerate(_PARTS_OF_A_YEAR) if name in names.split("|")), None)


def _first_numbers(sheet: Sheet, index: int) -> NDArray[np.float64]:
    texts = (normalise(cell, ".") or normalise(cell, ",") for cell in sheet.head(index))
    return np.array([float(text) for text in texts if text]).clip(-1e300, 1e300)
