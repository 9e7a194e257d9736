"""Headings that say when: years, dates, months and quarters across the top of a table."""

import re
from collections.abc import Sequence
from itertools import pairwise

from sigtables.data.number_formats import is_number
from sigtables.timeline.date_parsing import is_date

_FEWEST_TIMES = 3  # two numbers in a row are too easily years by chance
_YEAR = re.compile(r"(?:[XYF]|YR|FY|CY)?_? ?((?:1[5-9]|2[01])[0-9]{2})(?:\.0| ?\[\w+]| ?\(?[a-z*]\)?)?", re.I).fullmatch
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_QUARTER = re.compile(r"(?:q|qtr|quarter)[ ._]*([1-4])|([1-4]) ?q", re.I).fullmatch


def year_in(heading: str) -> str | None:
    """2001, from 2001, X2001 or 2001 [YR2001]."""
    year = _YEAR(heading)
    return year[1] if year else None


def time_in(heading: str) -> str | None:
    """The year or date that a heading holds."""
    if year := year_in(heading):
        return year
    has_year = re.search(r"[0-9]{4}|[-/ ][0-9]{2}|[0-9]\.[0-9]+\.", heading)
    if has_year and not is_number(heading) and is_date(heading):
        return heading
    return heading if re.fullmatch(r"(?:19|20)[0-9]{2}(?:0[1-9]|1[0-2])(?:[0-3][0-9])?", heading) else None


def are_times(headings: Sequence[str]) -> bool:
    """Whether a row is distinct times, beside any words. Those that are numbers must also be in order."""
    times = []
    for heading in headings:
        if time := time_in(heading):
            times.append(time)
        elif is_number(heading):
            return False
    if len(times) < _FEWEST_TIMES or len(set(times)) < len(times):
        return False
    numbers = [int(time) for time in times if time.isdecimal()]
    return len({before < after for before, after in pairwise(numbers)}) <= 1


def month_in(heading: str) -> int | None:
    """From its name, or the first three letters or more of it, or from M01."""
    word = heading.casefold().rstrip(".")
    if re.fullmatch(r"m(?:0?[1-9]|1[0-2])", word):
        return int(word[1:])
    if len(word) < 3:
        return None
    months = {month for names in _MONTH_NAMES for month, name in enumerate(names.split(), 1) if name.startswith(word)}
    return months.pop() if len(months) == 1 else None


def quarter_in(heading: str) -> int | None:
    quarter = _QUARTER(heading)
    return int(quarter[1] or quarter[2]) if quarter else None
