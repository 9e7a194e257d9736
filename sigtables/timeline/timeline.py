"""The rows that a test uses, in order, each with its time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sigtables.core.arrays import Bools, Integers
from sigtables.timeline.frequency import Calendar, seasons_in_use
from sigtables.timeline.inputs import MessageStyle


@dataclass(frozen=True)
class Source:
    """The column or index that the time came from."""

    name: str
    label: str
    calendar: Calendar  # of the rows used
    is_asked_for: bool
    skip: str = ""  # where it first skips a date, if it does

    @property
    def ignores_holidays(self) -> bool:
        """Nobody misses a day on which the markets were shut, unless they ask for the time to be kept."""
        return self.calendar.is_weekdays and not self.is_asked_for


@dataclass(frozen=True)
class Timeline:
    message_style: MessageStyle
    rows: Integers  # of the input: by unit, then by time
    times: Integers  # in steps, from 1 at the first row used
    places: Integers  # what the times would be with no dates: the place in the unit, dropped rows counted
    units: Integers | None  # codes from 0, which rise with the rows
    is_spaced: bool  # rows are paired by time, not by place
    source: Source | None
    notes: tuple[str, ...]
    doubts: tuple[str, ...]  # why a result may answer the wrong question, as clauses
    hides_gaps: bool = False  # there are dates with gaps that could not be used

    @cached_property
    def follows(self) -> Bools:
        return np.ones(max(len(self.rows) - 1, 0), dtype=bool) if self.units is None else np.diff(self.units) == 0

    @cached_property
    def after_gap(self) -> Bools:
        """For each row, whether its unit has rows before it, but none one step before."""
        return np.append(False, self.follows & (np.diff(self.times) > 1))

    @property
    def gaps(self) -> int:
        return int(np.count_nonzero(self.after_gap))

    @property
    def unit_count(self) -> int:
        return 1 if self.units is None else int(self.units[-1]) + 1

    @property
    def trend_times(self) -> Integers:
        """The times, or a multiple of them where the units of a panel are out of phase."""
        if self.source is None or self.units is None or self.source.ignores_holidays:
            return self.times
        return self.source.calendar.elapsed + 1

    def season_clock(self, seasons: int) -> Integers:
        """A count whose remainder, on division by the number of seasons, tells each row's season."""
        if self.source is None:
            return self.times - 1
        return seasons_in_use(self.source.calendar, self.follows, seasons)

    def first_break(self, clock: Integers) -> str:
        """The first row at which a count does not go up by one, or ''."""
        breaks = np.flatnonzero(self.follows & (np.diff(clock) != 1))
        return self.message_style.rows(self.rows[breaks[:1] + 1]) if breaks.size else ""

    @property
    def description(self) -> str:
        """For a report: where the time came from, and its step."""
        return f"{self.source.label}, in steps of {self.source.calendar.step}" if self.source else ""

    def doubts_on_use(self, fits_time: bool) -> tuple[str, ...]:
        """For a test that fits a trend or seasons, or one that does not."""
        misplaced = "the dates have gaps that the fit could not follow"
        return (*self.doubts, misplaced) if fits_time and self.hides_gaps else self.doubts

    def notes_on_use(self, trend: bool, seasons: int | None, across_gaps: str) -> list[str]:
        """What the time does to a test that fits these terms. `across_gaps` says what its statistic does at a gap."""
        source, notes = self.source, []
        if source and source.skip:
            notes.append(f"{source.label} skips a date near {source.skip}, in steps of {source.calendar.step}")
        if self.gaps and across_gaps:
            notes.append(across_gaps)
        moved = []
        if source and trend and not np.array_equal(self.times, self.places):
            moved.append("trend")
        if source and seasons and ((self.season_clock(seasons) - self.places + 1) % seasons).any():
            moved.append("seasons")
        if source and moved and not source.is_asked_for:
            dates = "its dates" if source.skip else f"{source.label}, in steps of {source.calendar.step}"
            no_time = self.message_style.option("no-time")
            notes.append(f"time for the {' and '.join(moved)} comes from {dates} ({no_time} goes by each row's place)")
        return ["; ".join(notes)] if notes else []
