"""Implements `--where COL=VALUE`: keeps the rows whose cell compares with a number, a date or text."""

import operator
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sigtables.core.arguments import format_list
from sigtables.core.arrays import Bools, Integers
from sigtables.core.errors import SigtablesError
from sigtables.data.column_names import fold
from sigtables.data.grid import excerpt
from sigtables.data.number_formats import is_missing, normalise, split_suffix, to_float
from sigtables.data.sheet import Sheet
from sigtables.data.time_columns import ColumnProfile
from sigtables.timeline.date_arithmetic import DAY, WEEK, month_of, start_of
from sigtables.timeline.date_parsing import is_monotone, read_dates

_SIGN = re.compile(r"[!<>=]=|[<>=]")
_COMPARISONS = {"=": operator.eq, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MONTHS = {"years": 12, "half-years": 6, "quarters": 3, "months": 1}


class _Condition(NamedTuple):
    column: str
    sign: str
    value: str


def _readings(text: str) -> list[_Condition]:
    """Split a condition at each sign in turn, since the column's name may hold one too."""
    found = [
        _Condition(text[: sign.start()].strip(), sign[0].replace("==", "="), text[sign.end() :].strip())
        for sign in _SIGN.finditer(text)
    ]
    if not found or not found[-1].column:
        raise SigtablesError(f"--where {text!r} is not a condition; give one such as region=North or 'year>=2000'")
    return found


def column_of(condition: str) -> str:
    return _readings(condition)[0].column


def keep_rows(sheet: Sheet, conditions: Sequence[str]) -> Sheet:
    """Return the rows that meet all the conditions. Each is judged only on the rows that the earlier ones keep."""
    for text in conditions:
        readings = _readings(text)
        column, sign, value = next((each for each in readings if sheet.named(each.column)), readings[0])
        index = sheet.find(column)
        kept = _matching(sheet, index, "=" if sign == "!=" else sign, value) ^ (sign == "!=")
        if not kept.any():
            examples = format_list(list(map(excerpt, dict.fromkeys(sheet.sample(index))))[:5])
            raise SigtablesError(f"no row is left by --where {text!r}; the values of {column!r} include {examples}")
        sheet = sheet.take(np.flatnonzero(kept))
    return sheet


def _matching(sheet: Sheet, index: int, sign: str, value: str) -> Bools:
    if sheet.is_numeric(index, suffixes=True) and ColumnProfile(sheet, index).is_numeric == sheet.is_numeric(index):
        number, suffix = split_suffix(value)
        if plain := normalise(number, sheet.options.decimal or ".") or normalise(number, ".") or normalise(number, ","):
            is_long_integer = len(plain) < 100 and plain.isdecimal() and not suffix and int(plain) > 2**53
            return _by_number(sheet, index, sign, int(plain) if is_long_integer else to_float(plain, suffix))
        if sign != "=":
            raise SigtablesError(f"--where: column {sheet.names[index]!r} holds numbers, and {value!r} is not one")
    elif not is_missing(value) and ColumnProfile(sheet, index).is_date:
        by_date = _by_date(sheet, index, sign, value)
        if by_date is not None:
            return by_date
    return _by_text(sheet, index, sign, value)


def _by_number(sheet: Sheet, index: int, sign: str, number: float) -> Bools:
    # The condition may be there to remove a missing-value code, or a row of text.
    lenient = Sheet(sheet.view, replace(sheet.options, missing=(*sheet.options.missing, "none")), ())
    values = lenient.parsed([index], find_all=True)[0].values if sign == "=" else lenient.values([index])[0]
    with np.errstate(all="ignore"):
        if values.dtype.kind == "f" and values.max(initial=0, where=values == values) < 1e38:
            single = values.astype(np.float32)
            if np.array_equal(single, values, equal_nan=True) and (values % 1 > 0).any():
                number = float(np.float32(number))  # the column was stored in single precision
        return np.asarray(_COMPARISONS[sign](values, number), dtype=bool)


def _by_date(sheet: Sheet, index: int, sign: str, value: str) -> Bools | None:
    """Compare dates with the whole period that `value` denotes. Return None if they should be compared as text."""
    given = read_dates(np.array([value]), weeks_from_new_year=True)
    if len(given.interpretations) > 1 or not given.interpretations[0].known[0]:
        if sign == "=":
            return None
        raise SigtablesError(f"--where: {value!r} is not a date, or could be either of two; write it like 1935-01-31")
    start, period = given.interpretations[0].local, given.periods[0]
    if period in _MONTHS:
        end = start_of(month_of(start) + _MONTHS[period])
    else:
        end = start + (1 if ":" in value else WEEK if period == "weeks" else DAY)

    def matches(local: Integers) -> Any:
        return _COMPARISONS[sign]((local >= end).astype(int) - (local < start), 0)

    cells = sheet.strings(index)
    readings = read_dates(cells, weeks_from_new_year=True).interpretations
    unread = np.flatnonzero(~readings[0].known & (cells != cells.dtype.type()))
    if unread.size and sign != "=":
        raise SigtablesError(f"{sheet.name_cell(unread[0], index)}: --where needs a date here; correct the cell")
    # Of day first and month first, take the one that is in order, if only one is.
    likely = [each for each in readings if is_monotone(each.local[each.known])] or readings
    first, *others = (matches(each.local) & each.known for each in likely)
    if others and not np.array_equal(first, others[0]):
        raise SigtablesError(
            f"--where: the dates in {sheet.names[index]!r} could have the day or the month first; use --rows instead"
        )
    return first


def _by_text(sheet: Sheet, index: int, sign: str, value: str) -> Bools:
    """Compare cells as text. Equality ignores case and spacing if no cell matches exactly."""
    cells = sheet.strings(index)
    absent = cells == cells.dtype.type()
    if sign != "=":
        return _COMPARISONS[sign](cells.astype(str), value) & ~absent
    matches = np.zeros(len(cells), dtype=bool)
    matches[sheet.view.column(index).equal_to(value)] = True
    if value and matches.any():
        return matches
    levels, which = np.unique(cells, return_inverse=True)
    wanted = "" if is_missing(value) else fold(value)
    return np.array([fold(level) == wanted for level in levels.astype(str).tolist()])[which]
