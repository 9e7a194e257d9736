"""The three rules that give each row its time.

1. A time that was asked for. The rows are sorted by it.
2. An evident date that is in order.
3. The row's place in its unit, dropped rows counted.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from sigtables.core.arrays import Bools, Integers
from sigtables.core.errors import SigtablesError
from sigtables.timeline.frequency import Calendar, calendar_of
from sigtables.timeline.inputs import NO_UNIT, TimeInputs
from sigtables.timeline.order_checks import Objection, across_clock_changes, goes_back, in_order, objection_to
from sigtables.timeline.timeline import Source, Timeline
from sigtables.timeline.timestamps import Timestamps


@dataclass
class _Work:
    record: TimeInputs
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    hides_gaps: bool = False

    def object(self, objection: Objection) -> None:
        self.notes.append(objection.note)
        self.hides_gaps |= objection.hides_gaps
        if objection.doubt:
            self.doubts.append(objection.doubt)


def _placeable_rows(work: _Work) -> Integers:
    """The rows that have a time, a unit and a value to order by, where those were asked for."""
    record, message_style = work.record, work.record.message_style
    placeable = np.ones(len(record.incomplete), dtype=bool)
    needs: list[tuple[Bools, str, Timestamps | None]] = [
        (stamps.known, what, stamps)
        for stamps, what in ((record.time, "time"), (record.order_by, "value to order by"))
        if stamps is not None
    ]
    if record.units is not None:
        needs.append((record.units != NO_UNIT, "unit", None))
    for known, what, stamps in needs:
        lacking = np.flatnonzero(placeable & ~known)
        with_values = lacking[~record.incomplete[lacking]]
        if with_values.size and not record.drop_missing:
            where = message_style.cell(int(with_values[0]), stamps) if stamps else message_style.rows(with_values[:1])
            remedy = message_style.option("drop-missing")
            raise SigtablesError(f"{where}: the {what} is missing; fill it in, or {remedy}")
        if lacking.size:
            work.notes.append(f"dropped {message_style.rows(lacking)}, with no {what}")
        placeable &= known
    return np.flatnonzero(placeable)


def _stable_order(rows: Integers, keys: Integers) -> Integers:
    return rows[np.argsort(keys[rows], kind="stable")]


def _sorted_by(stamps: Timestamps, rows: Integers, record: TimeInputs) -> Integers:
    if stamps.mixed:
        raise SigtablesError(
            f"{stamps.label} mixes {stamps.mixed}, which are not one series; keep the rows of one kind"
        )
    first, *others = (_stable_order(rows, reading.keys) for reading in stamps.readings())
    if others and not np.array_equal(first, others[0]):
        where = record.message_style.cell(int(np.argmax(stamps.keys != stamps.rival)), stamps)
        raise SigtablesError(
            f"{where}: the date could have the day or the month first, and the order depends on it; "
            "write the dates year first, like 1935-01-31"
        )
    return first


def _in_sequence(work: _Work) -> Integers:
    """By unit, then by whatever the rows are to be sorted by."""
    record, rows = work.record, _placeable_rows(work)
    if (key := record.time or record.order_by) is not None:
        rows = _sorted_by(key, rows, record)
    if record.units is not None:
        rows = _stable_order(rows, record.units)
    if key is not None:
        ties = np.flatnonzero(record.follows(rows) & (np.diff(key.keys[rows]) == 0))
        if ties.size and record.time is not None:
            raise _repeated_time(record, record.time, rows[ties[0] : ties[0] + 2])
        if ties.size:
            work.notes.append(f"{key.label} has ties; rows that tie keep the order they came in")
    return rows


def _repeated_time(record: TimeInputs, time: Timestamps, pair: Integers) -> SigtablesError:
    message_style = record.message_style
    if record.units is not None:
        remedy = " within a unit; remove one of the rows, or give a finer time"
    elif across_clock_changes(time, np.ones(len(time.keys) - 1, dtype=bool)):
        remedy = ", where the clocks seem to go back; write the times in UTC or with their offsets"
    else:
        panel = message_style.option("panel", message_style.unit_column(time) or "COL")
        remedy = f"; give a finer time or, if the rows are several series, use {message_style.test('dw')} with {panel}"
    return SigtablesError(f"{time.label} repeats a time on {message_style.rows(pair)}{remedy}")


def _trimmed(work: _Work, rows: Integers) -> Integers:
    """Without the incomplete rows at either end, after checking that those inside may be left out."""
    record, message_style = work.record, work.record.message_style
    incomplete = record.incomplete[rows]
    if incomplete.all():
        raise SigtablesError("no row has a value in every column used; fill them in, or use fewer columns")
    if not incomplete.any():
        return rows
    if record.units is not None:
        work.notes.append(
            f"left out {message_style.rows(np.sort(rows[incomplete]))} for missing values, as gaps in the units"
        )
        return rows
    if not (record.trims or record.is_spaced):
        raise SigtablesError(message_style.missing_value(int(rows[np.argmax(incomplete)])))
    first, end = np.argmin(incomplete), len(rows) - np.argmin(incomplete[::-1])
    for trimmed, where in (rows[:first], "start"), (rows[end:], "end"):
        if trimmed.size:
            work.notes.append(f"trimmed {message_style.rows(trimmed)} from the {where}, for missing values")
    inside = rows[first:end][incomplete[first:end]]
    if inside.size and record.is_spaced:
        work.notes.append(f"left out {message_style.rows(inside)} for missing values, as a gap in the series")
    elif inside.size and record.drop_missing:
        work.notes.append(
            f"dropped {message_style.rows(inside)} for missing values; the rows on either side become adjacent"
        )
    elif inside.size:
        raise SigtablesError(message_style.missing_value(int(inside[0])))
    return rows[first:end]


def _best_calendar(readings: list[Timestamps], follows: Bools) -> Calendar | None:
    calendars = filter(None, (calendar_of(reading, follows) for reading in readings))
    return min(calendars, key=lambda calendar: calendar.empty, default=None)


def _first_skip(record: TimeInputs, rows: Integers, calendar: Calendar) -> str:
    skips = np.flatnonzero(record.follows(rows) & (np.diff(calendar.steps) > 1))
    if not skips.size:
        return ""
    others = f" and in {len(skips) - 1:,} more place{'s' if len(skips) > 2 else ''}" if len(skips) > 1 else ""
    return record.message_style.rows(rows[skips[:1] + 1]) + others


def _asked_for(record: TimeInputs, time: Timestamps, rows: Integers) -> Source:
    calendar = _best_calendar(time.take(rows).readings(), record.follows(rows))
    if calendar is None:
        raise SigtablesError(f"the times in {time.label} have no common step; round them to the step of the series")
    return Source(time.name, time.label, calendar, is_asked_for=True)


def _evident(work: _Work, rows: Integers) -> Source | None:
    """The first dates that are in order. Failing those, what the dates or counters have against the rows."""
    record, follows = work.record, work.record.follows(rows)
    refused: Timestamps | None = None
    irregular: Timestamps | None = None
    for stamps in record.dated():
        if refused and refused.is_named and not stamps.is_named and goes_back(refused.take(rows), follows):
            break  # the day on which a row was entered does not make up for its date
        readings = stamps.take(rows).readings()
        ordered = [reading for reading in readings if in_order(reading, follows)]
        if not ordered and (mended := across_clock_changes(readings[0], follows)):
            work.notes.append(f"{stamps.label} repeats an hour, which is taken for the clocks going back")
            ordered = [mended]
        calendar = _best_calendar(ordered, follows)
        if calendar is not None and not calendar.is_irregular:
            source = Source(stamps.name, stamps.label, calendar, is_asked_for=False)
            return source if source.ignores_holidays else replace(source, skip=_first_skip(record, rows, calendar))
        if ordered:
            irregular = irregular or stamps
        elif np.ptp(stamps.keys) == 0:
            continue  # such as the day on which the file was saved
        elif refused is None or stamps.name.startswith(f"{refused.name},"):  # a finer date says more than its year
            refused = stamps
    if irregular:
        work.notes.append(
            f"the dates in {irregular.label} are irregular, with over half of the periods empty, "
            f"so time is each row's place; give {record.message_style.option('time', irregular.name)} to go by the dates"
        )
    else:
        _voice_doubts(work, rows, refused)
    return None


def _voice_doubts(work: _Work, rows: Integers, refused: Timestamps | None) -> None:
    """A count is never taken for time unasked, but it can show that the rows are stacked, shuffled or missing."""
    record, follows = work.record, work.record.follows(rows)
    only_ties = refused is not None and not goes_back(refused.take(rows), follows)
    if refused and only_ties and refused.is_coarse:
        return  # a finer part, in words that are not known here, would tell the rows apart
    for stamps in record.counters() if refused is None or only_ties else ():
        own = stamps.take(rows)
        if not in_order(own, follows):
            refused = refused or stamps
            continue
        calendar = calendar_of(own, follows)
        if calendar and not calendar.is_irregular and (skip := _first_skip(record, rows, calendar)):
            option = record.message_style.option("time", stamps.name)
            work.notes.append(f"{stamps.label} skips a step near {skip}; if it is the time, give {option}")
        return
    refused = refused or next((each for each in record.row_numbers() if _starts_again(each.take(rows), follows)), None)
    if refused:
        work.object(objection_to(refused, rows, record.units, record.message_style))


def _starts_again(numbers: Timestamps, follows: Bools) -> bool:
    return bool((follows & numbers.known[1:] & (numbers.keys[1:] == numbers.keys.min())).any())


def _places(follows: Bools) -> Integers:
    """From 0 in each unit."""
    positions = np.arange(len(follows) + 1)
    return positions - np.maximum.accumulate(np.where(np.append(True, ~follows), positions, 0))


def _from_first_used(calendar: Calendar, used: Bools) -> Calendar:
    steps, elapsed, seasons = (
        counts[used] - counts[used].min() for counts in (calendar.steps, calendar.elapsed, calendar.seasons)
    )
    local = None if calendar.local is None else calendar.local[used]
    return replace(calendar, steps=steps, elapsed=elapsed, seasons=seasons, local=local)


def arrange(record: TimeInputs) -> Timeline:
    """Put the rows in order, leave out those that cannot be used, and give the rest their times."""
    if not len(record.incomplete):  # each test has its own words for too few rows
        none = np.zeros(0, dtype=np.int64)
        return Timeline(record.message_style, none, none, none, None, is_spaced=False, source=None, notes=(), doubts=())
    work = _Work(record)
    rows = _trimmed(work, _in_sequence(work))
    source = _asked_for(record, record.time, rows) if record.time else _evident(work, rows)
    used = ~record.incomplete[rows]
    places = _places(record.follows(rows))[used]
    places += 1 - places.min()
    if source:
        source = replace(source, calendar=_from_first_used(source.calendar, used))
    rows = rows[used]
    return Timeline(
        message_style=record.message_style,
        rows=rows,
        times=source.calendar.steps + 1 if source and not source.ignores_holidays else places,
        places=places,
        units=None if record.units is None else np.append(0, (~record.follows(rows)).cumsum()),
        is_spaced=record.is_spaced,
        source=source,
        notes=tuple(work.notes),
        doubts=tuple(work.doubts),
        hides_gaps=work.hides_gaps,
    )
