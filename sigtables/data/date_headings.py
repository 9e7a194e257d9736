"""Recognises column headings that are years, dates, months or quarters."""

import re
from collections.abc import Sequence
from itertools import pairwise

from sigtables.data.number_formats import is_number
from sigtables.timeline.calendar_names import month_number
from sigtables.timeline.date_parsing import is_date

_MIN_TIMES = 3  # two numbers in a row can look like years by chance
_YEAR = re.compile(r"(?:[XYF]|YR|FY|CY)?_? ?((?:1[5-9]|2[01])[0-9]{2})(?:\.0| ?\[\w+]| ?\(?[a-z*]\)?)?", re.I).fullmatch
_MONTH = "(?:0[1-9]|1[0-2])"
_NUMERIC_DATE = re.compile(rf"(?:19|20)[0-9]{{2}}(?:{_MONTH}(?:[0-3][0-9])?|\.{_MONTH}|\.[1-4])").fullmatch
_QUARTER = re.compile(r"(?:q|qtr|quarter)[ ._]*([1-4])|([1-4]) ?q", re.I).fullmatch


def year_in(heading: str) -> str | None:
    """Return '2001' for a heading such as 2001, X2001 or 2001 [YR2001], or None if there is no year."""
    year = _YEAR(heading)
    return year[1] if year else None


def time_in(heading: str) -> str | None:
    """Return the year or date in a heading, or None."""
    if year := year_in(heading):
        return year
    has_year = re.search(r"[0-9]{4}|[-/ ][0-9]{2}|[0-9]\.[0-9]+\.", heading)
    if has_year and not is_number(heading) and is_date(heading):
        return heading
    return heading if _NUMERIC_DATE(heading) else None


def are_times(headings: Sequence[str]) -> bool:
    """Return whether the headings, apart from any words, are distinct times. Numeric times must also be in order."""
    times = []
    for heading in headings:
        if time := time_in(heading):
            times.append(time)
        elif is_number(heading):
            return False
    if len(times) < _MIN_TIMES or len(set(times)) < len(times):
        return False
    numbers = [float(time) for time in times if time.replace(".", "", 1).isdecimal()]
    return len({before < after for before, after in pairwise(numbers)}) <= 1


def month_in(heading: str) -> int | None:
    """Return the number of the month for a heading such as January, Jan or M01, or None."""
    word = heading.casefold().rstrip(".")
    if re.fullmatch(r"m(?:0?[1-9]|1[0-2])", word):
        return int(word[1:])
    return month_number(word)


def quarter_in(heading: str) -> int | None:
    quarter = _QUARTER(heading)
    return int(quarter[1] or quarter[2]) if quarter else None
