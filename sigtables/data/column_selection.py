"""Selects the columns that a test uses, and builds the timeline of their rows."""

import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arguments import format_list
from sigtables.core.doubt import doubts_among
from sigtables.core.errors import SigtablesError
from sigtables.data.column_parsing import Finding, MissingCodeError
from sigtables.data.grid import shortened
from sigtables.data.layout.undated_rows import LineDoubt
from sigtables.data.sheet import Sheet
from sigtables.data.time_columns import MAX_COLUMNS, ColumnProfile
from sigtables.data.time_inputs import CommandMessages, TimeOptions, columns_named, labels_in, time_inputs_of
from sigtables.data.totals import doubts_on_totals
from sigtables.timeline.group_labels import Labels, combined
from sigtables.timeline.inputs import MISSING_LABEL, TimeInputs
from sigtables.timeline.routine_notes import Routine
from sigtables.timeline.row_times import build_timeline
from sigtables.timeline.timeline import Timeline

FEW_LEVELS = 0.25  # the most distinct labels per row in a column that may identify stacked series
SHORTEST_BLOCK = 5  # the fewest rows in such a series


@dataclass(frozen=True)
class Selection:
    names: tuple[str, ...]
    values: list[NDArray[Any]]  # of every row: doubles, or Python integers where doubles would round them
    factors: dict[str, Labels]
    timeline: Timeline
    reading_notes: tuple[str, ...]
    sheet: Sheet = field(repr=False)
    first_row: int = 0  # of the sheet, if this is a group

    @property
    def columns(self) -> list[NDArray[Any]]:
        """The values that are used, in order."""
        return [column[self.timeline.rows] for column in self.values]

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.reading_notes, *self.timeline.notes)

    @property
    def summary(self) -> str:
        """The lines used, the first and last time, and the range of the series."""
        sheet, rows, dates = self.sheet, self.timeline.rows, self.timeline.dates
        parts = [sheet.name_rows(rows + self.first_row)]
        if dates is not None and (dated := rows[dates.known[rows]]).size:
            if self.timeline.source:  # its order also settles whether the day or the month comes first
                dated = dated[[self.timeline.times.argmin(), self.timeline.times.argmax()]]
            cells = [sheet.view.cells(index, dated[[0, -1]] + self.first_row) for index in dates.columns]
            parts.append(" to ".join(shortened(" ".join(own), 40) for own in zip(*cells, strict=True)))
        series = self.values[0][rows]
        digits = 7  # hides the error of single precision; more are shown only to tell the two ends apart
        while digits < 17 and f"{series.min():.{digits - 1}g}" == f"{series.max():.{digits - 1}g}":
            digits += 5
        return "; ".join([*parts, f"values from {series.min():.{digits}g} to {series.max():.{digits}g}"])


def select_columns(
    sheet: Sheet, names: Sequence[str | None], factors: Sequence[str] = (), **time_options: Any
) -> Selection:
    """Read the response and then the regressors, by name. A response of None means the only numeric column."""
    return _Columns(sheet, names, factors, TimeOptions(**time_options)).select_all()


@dataclass(frozen=True)
class Groups:
    """Iterates over the label of each group, and its selection or the error that stops it."""

    _select: Callable[[slice], Selection]
    _labels: list[str]
    _edges: list[int]

    def __len__(self) -> int:
        return len(self._labels)

    def __iter__(self) -> Iterator[tuple[str, Selection | SigtablesError]]:
        for label, (start, end) in zip(self._labels, pairwise(self._edges), strict=True):
            try:
                yield label, self._select(slice(start, end))
            except SigtablesError as error:
                yield label, error


def select_groups(
    sheet: Sheet, by: str | Sequence[str], names: Sequence[str | None], factors: Sequence[str] = (), **time_options: Any
) -> Groups:
    """Select the columns for each group of rows that agree in the columns `by`, in order of first appearance."""
    grouping = columns_named(sheet, [by] if isinstance(by, str) else by)
    labels = combined([_with_missing_label(labels_in(sheet, index)) for index in grouping])
    codes, firsts, which = np.unique(labels.codes, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    # The time is detected from the first rows, so those must be of one group.
    sheet = sheet.take(np.argsort(firsts[which], kind="stable"))
    columns = _Columns(sheet, names, factors, TimeOptions(**time_options), grouping)
    edges = np.append(0, np.bincount(which)[order].cumsum())
    return Groups(columns.select_group, labels.levels[codes[order]].astype(str).tolist(), edges.tolist())


def _with_missing_label(labels: Labels) -> Labels:
    """Make the rows that have no label a group of their own."""
    levels = np.append(labels.levels.astype(str), "(missing)")
    return Labels(np.where(labels.codes == MISSING_LABEL, len(levels) - 1, labels.codes), levels)


class _Columns:
    """The columns of a test, parsed once for all the rows of the sheet."""

    def __init__(
        self,
        sheet: Sheet,
        names: Sequence[str | None],
        factors: Sequence[str],
        options: TimeOptions,
        grouping: Sequence[int] = (),
        is_one_group: bool = False,
    ) -> None:
        self._sheet, self._factors, self._options = sheet, factors, options
        self._is_grouped = bool(grouping) or is_one_group
        self._notes = [*sheet.notes, *filter(None, [sheet.advice])]
        categorical = columns_named(sheet, factors)
        others = [*categorical, *grouping, *columns_named(sheet, filter(None, [options.time, options.panel]))]
        response = _only_series(sheet, others, self._notes) if names[0] is None else sheet.find(names[0])
        indices = [response, *columns_named(sheet, filter(None, names[1:]))]
        if len({*indices, *categorical}) < len(indices) + len(categorical):
            raise SigtablesError("a column is given twice among --y, --x and --factor; give each once")
        if response in grouping:
            raise SigtablesError(f"column {sheet.names[response]!r} is the series, and cannot also name its groups")
        for index in indices[1:]:
            _require_numbers(sheet, index)
        self._names = tuple(sheet.names[index] for index in indices)
        self._typed_names = [names[0] or self._names[0], *names[1:]]
        self._parsed = sheet.parsed(indices, find_all=bool(grouping))
        values = [column.values for column in self._parsed] if grouping else sheet.values(indices)
        self._levels = {index: labels_in(sheet, index) for index in categorical}
        self._missing = {index: column != column for index, column in zip(indices, values, strict=True)}
        self._missing |= {index: labels.codes == MISSING_LABEL for index, labels in self._levels.items()}
        if not grouping:
            self._require_values(slice(None))
        # A lagged response is recognised only if the oldest row comes first.
        has_lead = len(values[0]) > 2 and any((x[:-1] == values[0][1:]).mean() > 0.5 for x in values[1:])
        options = replace(options, direction_matters=options.direction_matters or has_lead)
        self._time_inputs: TimeInputs | None = None
        try:
            inputs = time_inputs_of(sheet, self._missing, options)
            self._time_inputs = replace(inputs, calendars={} if grouping else None)
        except SigtablesError:
            if not grouping:  # otherwise each group is read alone, so that a bad date stops only its own
                raise

    def _require_values(self, rows: slice) -> None:
        for index, absent in self._missing.items():
            if absent[rows].all():
                raise SigtablesError(
                    f"column {self._sheet.names[index]!r} has no values; choose another, or fill it in"
                )

    def select_group(self, rows: slice) -> Selection:
        """Select a group as if it were the whole file. The parsed columns serve unless it has anything irregular."""
        sheet, inputs = self._sheet, self._time_inputs
        errors = list(_within([finding for column in self._parsed for finding in column.errors], rows))
        if inputs is None or errors or any(sheet.has_suspected_code(column.values[rows]) for column in self._parsed):
            alone = sheet.take(np.arange(rows.start, rows.stop))
            selection = _Columns(alone, self._typed_names, self._factors, self._options, is_one_group=True).select_all()
            for error in errors:
                if isinstance(error, MissingCodeError):  # the other groups may be what shows it to be a code
                    raise error
            return selection
        if inputs.incomplete[rows.start]:
            self._require_values(rows)
        assert isinstance(inputs.message_style, CommandMessages)
        return self._select(rows, inputs.take(rows, replace(inputs.message_style, first_row=rows.start)))

    def select_all(self) -> Selection:
        assert self._time_inputs
        return self._select(slice(0, len(self._sheet.lines)), self._time_inputs)

    def _select(self, rows: slice, inputs: TimeInputs) -> Selection:
        sheet, options = self._sheet, self._options
        timeline = build_timeline(inputs)
        values = [column.values[rows] for column in self._parsed]
        notes = [
            note
            for note in self._notes
            if not isinstance(note, LineDoubt) or np.isin(sheet.lines[rows][timeline.rows], note.lines).any()
        ]
        notes += [*_within([finding for column in self._parsed for finding in column.notes], rows)]
        if not timeline.source and not doubts_among([*notes, *timeline.notes]):
            notes += doubts_on_totals(sheet, values, timeline.rows, rows.start)
            if not (self._is_grouped or options.panel or options.no_time or options.order_by):
                notes += _notes_on_blocks(sheet, list(self._missing))
        factors = {sheet.names[index]: labels.take(rows) for index, labels in self._levels.items()}
        return Selection(self._names, values, factors, timeline, tuple(notes), sheet, rows.start)


def _within(findings: Sequence[Finding], rows: slice) -> Iterator[Any]:
    """Yield the error or note of each finding that concerns some of `rows`."""
    for found, describe in findings:
        first, end = np.searchsorted(found, (rows.start, rows.stop))
        if first < end:
            yield describe(found[first:end])


def series_columns(sheet: Sheet) -> list[int]:
    """Return the columns that may be the series: plain numbers, or else those like 5% or 1.2K, or else times."""
    searched = range(min(len(sheet.names), MAX_COLUMNS))
    numeric = [index for index in searched if sheet.is_numeric(index)]
    return (
        [index for index in numeric if not ColumnProfile(sheet, index).is_time_or_index]
        or [index for index in searched if index not in numeric and sheet.is_numeric(index, suffixes=True)]
        or numeric
    )


def _only_series(sheet: Sheet, excluded: Sequence[int], notes: list[str]) -> int:
    if len(sheet.names) == 1:
        return 0
    candidates = [index for index in series_columns(sheet) if index not in excluded]
    advice = f" ({sheet.advice})" if sheet.advice else ""
    if not candidates:
        raise SigtablesError(
            f"no column is numeric; choose one of {format_list(sheet.names)} with --y to see why{advice}"
        )
    if len(candidates) > 1 or len(sheet.names) > MAX_COLUMNS:
        names = format_list([sheet.names[index] for index in candidates], 12)
        raise SigtablesError(f"several columns are numeric: {names}; choose one with --y{advice}")
    index = candidates[0]
    if any(sheet.is_numeric(other) for other in range(len(sheet.names)) if other not in (index, *excluded)):
        notes.append(
            Routine(f"used column {sheet.names[index]!r}, as the other numeric columns are dates or row numbers")
        )
    elif not all(map(str.isdigit, sheet.names)) and ColumnProfile(sheet, index).is_time_or_index:
        notes.append(f"used column {sheet.names[index]!r}, the only numeric one, though it may be a date or an index")
    return index


def _require_numbers(sheet: Sheet, index: int) -> None:
    """Reject a regressor that holds dates or text. An empty column or a stray word gets its own message later."""
    if sheet.is_numeric(index, suffixes=True):
        return
    name, profile = sheet.names[index], ColumnProfile(sheet, index)
    if profile.is_date:
        raise SigtablesError(f"column {name!r} holds dates, not numbers; give --trend 1 for a trend in time")
    if not profile.numbers.size and not (labels_in(sheet, index).codes == MISSING_LABEL).all():
        raise SigtablesError(f"column {name!r} holds text, not numbers; give it to --factor to fit dummy variables")


def _notes_on_blocks(sheet: Sheet, used: Sequence[int]) -> list[str]:
    """Warn if the first column holds labels in blocks, which may identify stacked series."""
    if 0 in used or sheet.is_numeric(0) or len(set(sheet.sample(0))) > FEW_LEVELS * len(sheet.sample(0)):
        return []
    profile = ColumnProfile(sheet, 0)
    units = labels_in(sheet, 0)
    blocks = np.diff(np.flatnonzero(np.diff(units.codes)), prepend=-1, append=len(units.codes) - 1)
    if profile.rank_as_part is not None or not 1 < len(blocks) == len(units.levels) or blocks.min() < SHORTEST_BLOCK:
        return []
    name = shlex.quote(sheet.names[0])
    return [
        f"column {sheet.names[0]!r} splits the rows into {len(blocks):,} blocks, which are tested as one series; "
        f"if they are several, give --by {name} to test each, or use `test dw` with --panel {name}"
    ]
