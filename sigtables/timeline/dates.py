"""Dates as numbers that sort in time order."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: month for month, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}
_YEAR, _ANY_YEAR, _GAP = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)", r"[-/., ]*"
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<name>[a-z]{3,9})"
# Quarters and half-years sort as months do, so they share that field.
_FORMS = [
    re.compile(form).fullmatch
    for form in (
        rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.]{_DAY}",
        rf"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]{_ANY_YEAR}",
        rf"{_YEAR}(?:[-/:]|[-/:. ]?[mqh])(?P<month>\d\d?)",
        rf"{_YEAR}[- ]?w(?P<week>\d\d?)",
        rf"(?P<month>\d\d?)[-/]{_YEAR}",
        rf"q(?P<month>[1-4])(?:{_GAP}{_ANY_YEAR})?",
        rf"(?P<month>[1-4])q{_GAP}{_ANY_YEAR}",
        rf"{_NAME}{_GAP}{_ANY_YEAR}?",
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_ANY_YEAR}?",
        rf"{_NAME}{_GAP}{_DAY}(?:[-/, ]+{_ANY_YEAR})?",
        rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
    )
]
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+")
_CLOCK = re.compile(
    r"(?:^|[t, ] ?)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?$"
)
_ISO = re.compile(r"\d{4}-\d\d(?:-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?)?").fullmatch
_UNREAD = (np.nan,) * 3


def is_date(cell: str) -> bool:
    return len(cell) < 50 and any(not np.isnan(_read(cell, day_first)[0]) for day_first in (True, False))


def date_keys(cells: Sequence[str]) -> list[NDArray[np.float64]]:
    """Sort keys, NaN where a cell is no date: two sets if day-first and month-first differ and fit equally well."""
    if all(map(_ISO, cells)):
        with suppress(ValueError):
            return [np.array(cells, dtype="datetime64[us]").astype(np.float64)]
    keys = [_keys(cells, day_first) for day_first in (True, False)]
    if np.array_equal(keys[0], keys[1], equal_nan=True):
        return keys[:1]
    fewest = min(np.isnan(key).sum() for key in keys)
    return [key for key in keys if np.isnan(key).sum() == fewest]


def _keys(cells: Sequence[str], day_first: bool) -> NDArray[np.float64]:
    year, month, seconds = np.fromiter((_read(cell, day_first) for cell in cells), (np.float64, 3), len(cells)).T
    short = np.unique(year[year < 100])
    if short.size:
        # Two-digit years begin after the widest gap among them, so 99 comes before 00.
        start = short[np.argmax(np.diff(short, prepend=short[-1] - 100))]
        year = np.where(year < 100, (year - start) % 100 + start + (1900 if start >= 50 else 2000), year)
    months = np.nan_to_num((year - 1970) * 12 + month - 1).astype(np.int64)
    return months.astype("datetime64[M]").astype("datetime64[s]").astype(np.float64) + seconds


def _read(cell: str, day_first: bool) -> tuple[float, float, float]:
    """The year, the month and the seconds into that month."""
    text, seconds = cell.lower(), 0.0
    if ":" in text and (clock := _CLOCK.search(text)):
        hour, minute, second, half, sign, zone_hour, zone_minute = clock.groups("")
        hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
        zone = int(f"{sign}1") * (60 * int(zone_hour or 0) + int(zone_minute or 0))
        seconds = 60 * (60 * hours + int(minute) - zone) + float(second or 0)
        text = text[: clock.start()].rstrip(", ") or "jan"
    year, month, day = _read_day(text, day_first)
    return year, month, 86400 * (day - 1) + seconds


@lru_cache(maxsize=1024)
def _read_day(text: str, day_first: bool) -> tuple[float, float, float]:
    text = _WEEKDAY.sub("", text)
    match = next(filter(None, (form(text) for form in _FORMS)), None)
    if match is None:
        return _UNREAD
    parts = match.groupdict()
    year = int(parts.get("year") or 2000)
    if "week" in parts:
        return year, 1, 6 * int(parts["week"])  # six days a week keep week 53 inside its year
    if "first" in parts:
        parts["day"], parts["month"] = (parts["first"], parts["second"])[:: 1 if day_first else -1]
    month = _MONTHS.get(parts["name"], 0) if "name" in parts else int(parts["month"])
    day = int(parts.get("day") or 1)
    return (year, month, day) if 1 <= month <= 12 and 1 <= day <= 31 else _UNREAD
