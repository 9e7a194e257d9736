"""From stamps to a count of steps.

The stamps are counted in every unit that could serve. A unit serves if it gives each row of a series its own period,
and its step is the greatest common divisor of the differences. The calendar is the one that leaves fewest periods
empty; of equals, the coarsest.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from sigtables.core.arrays import Bools, Integers, decimal_places
from sigtables.timeline.date_arithmetic import DAY, HOUR, MINUTE, SECOND, month_of, start_of, week_and_weekday
from sigtables.timeline.date_parts import YEAR_NAMES
from sigtables.timeline.numeric_dates import dates_in_numbers, periods_in_numbers, rounded_lattices
from sigtables.timeline.timestamps import Timestamps

LIKELY_YEARS = (1500, 2200)  # whole numbers in this range are called years
FIRST_LOOK = 1000  # rows that rule out most of the coarse units, at no cost
LAST_DAY = 30  # the slot of a month's last day, whatever its length
# Longest step over shortest. Eight-day periods that restart each year reach 1.6; a month left out makes at least 1.9.
MOST_UNEVEN = 1.75
JITTER = 0.1  # of a step, for stamps that are regular but for it: a quarter of 14 weeks is 8% over one of 13
CLOCK_UNITS = {"hour": HOUR, "minute": MINUTE, "second": SECOND, "microsecond": 1}


class _Counting(NamedTuple):
    """The period of each row, in some unit."""

    periods: Integers
    unit: str | Decimal | float  # a name, or the length of one period of plain numbers
    clock_shift: Integers | None = None  # the local clock's lead on UTC, in periods


@dataclass(frozen=True)
class Calendar:
    steps: Integers  # from 0, at the earliest row of any series
    elapsed: Integers  # the same in a unit that is exact where series keep step but not phase
    seasons: Integers  # the same by the local clock
    step: str  # '1 month', '15 minutes', '0.5'
    empty: int  # periods with no row, inside the series
    is_dated: bool  # the stamps are dates in some spelling
    is_weekdays: bool
    local: Integers | None = None  # the instants, on the local clock

    @property
    def is_irregular(self) -> bool:
        """Over half of the periods are empty."""
        return self.empty > len(self.steps)


def _step_name(size: int, unit: str | Decimal | float) -> str:
    if not isinstance(unit, str):
        return f"{float(size * unit):.6g}"
    if " " in unit:
        return unit if size == 1 else f"{size} × {unit}"
    return f"{size:,} {unit}{'s' if size > 1 else ''}"


def _calendar(counting: _Counting, follows: Bools) -> Calendar | None:
    """None if two rows of a series share a period."""
    differences = np.diff(counting.periods)[follows]
    if (differences <= 0).any():
        return None
    size = 1 if differences.min(initial=2) == 1 else int(np.gcd.reduce(differences)) or 1
    elapsed = counting.periods - counting.periods.min()
    steps = elapsed // size
    seasons = steps
    if counting.clock_shift is not None:
        seasons = steps + np.rint((counting.clock_shift - counting.clock_shift[0]) / size).astype(np.int64)
    return Calendar(
        steps=steps,
        elapsed=elapsed if (elapsed % size).any() else steps,
        seasons=seasons,
        step=_step_name(size, counting.unit),
        empty=int(differences.sum()) // size - len(differences),
        is_dated=isinstance(counting.unit, str),
        is_weekdays=counting.unit == "weekday",
    )


def _weekdays(local: Integers) -> Integers:
    """A row on a weekend spoils the count: all rows then share one period."""
    week, weekday = week_and_weekday(local)
    return 5 * week + weekday if weekday.max() < 5 else np.zeros_like(week)


_DATE_UNITS: dict[str, Callable[[Integers], Integers]] = {
    "year": lambda local: month_of(local) // 12,
    "quarter": lambda local: month_of(local) // 3,
    "month": month_of,
    "week": lambda local: week_and_weekday(local)[0],
    "weekday": _weekdays,
    "day": lambda local: local // DAY,
}


def _cycles(local: Integers) -> Iterator[tuple[str, Integers, Integers]]:
    """For the day, the week, the month and the year: which one each row is in, and its slot there."""
    days, time_of_day = np.divmod(local, DAY)
    yield "day", days, time_of_day
    week, weekday = week_and_weekday(local)
    yield "week", week, weekday * DAY + time_of_day
    months = month_of(local)
    day = (local - start_of(months)) // DAY
    slot = np.where(month_of(local + DAY) > months, LAST_DAY, day)
    yield "month", months, slot
    yield "month", months, day
    yield "year", months // 12, months % 12
    yield "year", months // 12, months % 12 * (LAST_DAY + 1) + day
    yield "year", months // 12, (local - start_of(months // 12 * 12)) // DAY


def _in_slots(local: Integers) -> Iterator[tuple[str, int, Integers]]:
    """Counts in which a cycle has only the slots that occur, such as the 1st, 11th and 21st; and how many."""
    for cycle, which, slot in _cycles(local):
        slots, rank = np.unique(slot, return_inverse=True)
        if 2 <= len(slots) <= len(local) / 2:  # a slot must recur to be one
            yield cycle, len(slots), which * len(slots) + rank


def _nearly_even(lengths: Integers) -> bool:
    return bool(len(lengths)) and lengths.max() < MOST_UNEVEN * lengths.min()


def _uneven_units(local: Integers, follows: Bools) -> Iterator[_Counting]:
    """Calendars such as three times a month, whose steps are nearly equal."""
    lengths = np.diff(local)
    for cycle, count, periods in _in_slots(local):
        steps = np.diff(periods)
        single = follows & (steps == 1)
        # Every slot must be seen to follow the one before, or a long night would pass for a step.
        if len(np.unique(periods[1:][single] % count)) == count and _nearly_even(lengths[single]):
            yield _Counting(periods, f"1/{count} of a {cycle}")
    # The same number of rows in every month, on days that move, as when the 15th falls on a Sunday.
    months = month_of(local)
    counts = np.bincount(months - months.min())[1:-1]
    if follows.all() and len(counts) > 1 and counts.min() == counts.max() > 1 and _nearly_even(lengths):
        yield _Counting(np.arange(len(local)), f"1/{counts[0]} of a month")


def _jittered(instants: Integers, follows: Bools) -> Iterator[_Counting]:
    """One series whose steps are all close to multiples of the usual one, though no unit divides them."""
    lengths = np.diff(instants)
    if follows.all() and len(lengths) and (usual := int(np.median(lengths))) > 0:
        steps = np.rint(lengths / usual).astype(np.int64)
        if abs(lengths - steps * usual).max() <= JITTER * usual:
            unit, length = next(pair for pair in {"day": DAY, **CLOCK_UNITS}.items() if pair[1] <= usual * (1 + JITTER))
            yield _Counting(np.append(0, steps.cumsum()), f"about {_step_name(round(usual / length), unit)}")


def _date_countings(utc: Integers, offsets: Integers, follows: Bools) -> Iterator[_Counting]:
    local = utc + offsets
    for unit, periods_of in _DATE_UNITS.items():
        if (np.diff(periods_of(local[:FIRST_LOOK]))[follows[: FIRST_LOOK - 1]] > 0).all():
            yield _Counting(periods_of(local), unit)
    clock_changes = offsets.min() < offsets.max()
    for unit, length in CLOCK_UNITS.items():
        yield _Counting(utc // length, unit, offsets // length if clock_changes else None)
        if not (utc % length).any():
            break  # a finer unit would count the same steps
    if clock_changes:  # every six hours by the wall clock is complete, though one step of the year has five
        yield from (_Counting(local // length, unit) for unit, length in CLOCK_UNITS.items())
    yield from _uneven_units(local, follows)
    yield from _jittered(utc, follows)


def _plain_countings(stamps: Timestamps) -> Iterator[_Counting]:
    numbers = stamps.keys
    for periods, per_year in periods_in_numbers(numbers):
        yield _Counting(periods, f"1/{per_year} of a year")
    places = 0 if numbers.dtype.kind == "i" else decimal_places(numbers)
    if places == 0:
        in_range = LIKELY_YEARS[0] <= numbers.min() and numbers.max() <= LIKELY_YEARS[1]
        are_years = in_range or stamps.name.strip().casefold() in YEAR_NAMES
        yield _Counting(numbers.astype(np.int64), "year" if are_years else Decimal(1))
        return
    yield from (_Counting(*lattice) for lattice in rounded_lattices(numbers))
    if places is not None:
        yield _Counting(np.rint(numbers * 10.0**places).astype(np.int64), Decimal(f"1e-{places}"))
    elif not (numbers % 1).any() and abs(numbers).max() < 2**62:
        yield _Counting(numbers.astype(np.int64), Decimal(1))


def _calendars(stamps: Timestamps, follows: Bools) -> Iterator[Calendar | None]:
    def of_dates(utc: Integers, offsets: Integers) -> Iterator[Calendar | None]:
        for counting in _date_countings(utc, offsets, follows):
            calendar = _calendar(counting, follows)
            yield calendar and replace(calendar, local=utc + offsets)

    if stamps.period:
        yield _calendar(_Counting(stamps.keys, stamps.period), follows)
        return
    if stamps.offsets is not None:
        yield from of_dates(stamps.keys, stamps.offsets)
        return
    for instants in dates_in_numbers(stamps.keys, stamps.name):
        yield from of_dates(instants, np.zeros_like(instants))
    yield from (_calendar(counting, follows) for counting in _plain_countings(stamps))


def calendar_of(stamps: Timestamps, follows: Bools) -> Calendar | None:
    """The calendar of stamps that rise within each series; None for numbers with no common step.

    follows[i] says that row i + 1 is of the same series as row i.
    """
    best = None
    for calendar in filter(None, _calendars(stamps, follows)):
        if best is None or calendar.empty < best.empty:
            best = calendar
        if not best.empty:
            break
    return best


def seasons_in_use(calendar: Calendar, follows: Bools, seasons: int) -> Integers:
    """The count that tells the seasons, for data that may keep only some times: six days a week, or 365 a year.

    If the rows use just so many slots of a day, week or year, and that explains gaps in the calendar, those slots are
    the seasons that were meant.
    """
    if calendar.empty and calendar.local is not None:
        span = np.diff(calendar.steps)[follows].sum()
        for _, count, periods in _in_slots(calendar.local):
            steps = np.diff(periods)[follows]
            if count == seasons and (steps > 0).all() and steps.sum() < span:
                return periods - periods.min()
    return calendar.seasons
