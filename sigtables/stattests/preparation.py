"""The first step of every test: from its arguments to data in time order, with the notes and doubts about them."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from sigtables.core.arrays import Floats
from sigtables.core.doubt import Doubt, doubts_among
from sigtables.core.errors import SigtablesError, warn
from sigtables.regression.design_matrix import Terms
from sigtables.regression.inputs import RegressionData, regression_data
from sigtables.regression.statsmodels_fit import data_of_fit
from sigtables.timeline.order_checks import ordinary_break
from sigtables.timeline.timeline import Timeline

# What a test does at a gap in time. "skip" leaves out the pairs of rows that span it, "join" treats the rows on either
# side as adjacent, and "refuse" is for a null distribution that holds only for consecutive periods. If the user has not
# asked for the time to be used, every test joins the rows and says so.
AtGaps = Literal["skip", "join", "refuse"]

NO_TERMS = Terms(trend=0, seasons=None, intercept=True)


@dataclass(frozen=True)
class FileSeries:
    """What the command line passes as `y`. The reader has seen the whole file, so it has already found the time."""

    values: Floats
    name: str
    timeline: Timeline
    notes: tuple[str, ...]
    summary: str = ""  # what was read, for one line of the report


@dataclass(frozen=True)
class Prepared:
    """The data of a test. The test may add to the notes, and then hands them to its result."""

    data: RegressionData
    notes: list[str]  # some may be doubts
    summary: str | None  # of what the command line read; None in Python

    @property
    def timeline(self) -> Timeline:
        return self.data.timeline

    @property
    def series(self) -> Floats:
        return self.data.response.values

    def result_fields(self, model: str = "") -> dict[str, Any]:
        """Return the fields of a result, and in Python warn of each doubt. `model` says all that was fitted."""
        doubts = doubts_among(dict.fromkeys(self.notes))
        for doubt in doubts if self.summary is None else ():
            warn(str(doubt))
        terms = ", ".join(name for name, _ in [*self.data.regressors, *self.data.factors])
        return {
            "notes": tuple(map(str, dict.fromkeys([*doubts, *self.notes]))),
            "doubts": tuple(dict.fromkeys(doubt.reason for doubt in doubts)),
            "_warning_count": len(doubts),
            "_summary": self.summary or "",
            "_model": model,
            "_time": self.timeline.description,
            "_times": self.timeline.time_axis() if self.timeline.unit_count == 1 else None,
            "_subject": f"{self.data.name} on {terms}" if terms else self.data.name,
        }


def _check_consecutive(timeline: Timeline, cycle: int | None) -> list[str]:
    """Refuse gaps that the test cannot allow for. Holidays and changes of the clock only get a note."""
    style, source = timeline.message_style, timeline.source
    dw = style.test("dw")
    if timeline.pairs_by_time and (gap := timeline.first_break(timeline.times)):
        raise SigtablesError(
            f"the series has a gap before {gap}, which this test cannot allow for; use {dw}, which can"
        )
    if not (cycle and cycle <= len(timeline.rows) and (shift := timeline.first_break(timeline.season_index(cycle)))):
        return []
    by_date = f"{dw} with {style.option('seasonal', str(cycle))}"
    is_complete = timeline.positions[-1] - timeline.positions[0] == len(timeline.rows) - 1
    if source and not source.is_explicit and is_complete and (cause := ordinary_break(source.calendar)):
        return [f"periods are counted in rows, across {cause} before {shift}; {by_date} follows the calendar"]
    raise SigtablesError(
        f"a gap or a change of the clock before {shift} would shift every later season; "
        f"fill it in, or use {by_date}. With {style.option('no-time')} any dates are ignored"
    )


def _treatment_of_gaps(timeline: Timeline, at_gaps: AtGaps) -> str:
    """Say what the test does at gaps in the dates. Rows that were merely dropped have a note of their own."""
    if timeline.source is None or not (timeline.source.first_gap or at_gaps == "join"):
        return ""
    if at_gaps == "skip" and timeline.pairs_by_time:
        return "the test leaves out the pairs of rows that span a gap"
    joined = f"the test joins the rows on either side of {timeline.gaps:,} gap{'s' if timeline.gaps > 1 else ''}"
    time = timeline.message_style.option("time", timeline.source.name)
    remedies = {
        "skip": f"; give {time} to leave out the pairs that span a gap",
        "refuse": f", which {timeline.message_style.test('dw')} with {time} avoids",
        "join": "",
    }
    return joined + remedies[at_gaps]


def prepare(
    y: Any,
    *,
    at_gaps: AtGaps,
    time: Any,
    x: Any = None,
    factor: Any = None,
    panel: Any = None,
    order_by: Any = None,
    is_fit: bool = False,
    terms: Terms = NO_TERMS,
    cycle: int | None = None,
) -> Prepared:
    """Check the variables, leave out incomplete rows where that is allowed, and sort the rest by unit and time.

    `is_fit` says that y is a statsmodels fit. `terms` are the trend and seasons that the test will fit by date, and
    `cycle` is the length of a cycle that it will fit by position.
    """
    notes: list[str] = []
    if isinstance(y, FileSeries):
        data = replace(regression_data(y.values, x, y.timeline, None, factor), name=y.name)
        notes += y.notes
    else:
        data = data_of_fit(y, time, panel) if is_fit else regression_data(y, x, time, panel, factor, order_by)
    timeline = data.timeline
    notes += [*data.notes, *timeline.notes]
    if at_gaps == "refuse":
        notes += _check_consecutive(timeline, cycle)
    notes += timeline.notes_for_test(bool(terms.trend), terms.seasons, _treatment_of_gaps(timeline, at_gaps))
    if timeline.hides_gaps and (terms.trend or terms.seasons or cycle):
        remedy = f"give {timeline.message_style.option('time', 'COL')} to fit them by date"
        note = f"The dates have gaps, but the trend or seasons were fitted by row position; {remedy}."
        notes.append(Doubt(note, "the dates have gaps that the fit ignores"))
    return Prepared(data, notes, y.summary if isinstance(y, FileSeries) else None)


def require_variation(series: Floats, least: int, purpose: str = "the test") -> None:
    if len(series) < least:
        raise SigtablesError(f"{purpose} needs at least {least:,} observations, and the series has {len(series):,}")
    if series.min() == series.max():
        raise SigtablesError("the series is constant, so there is nothing to test")
