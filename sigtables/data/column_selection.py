"""Selects the columns that a test uses, and builds the timeline of their rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arguments import format_list
from sigtables.core.doubt import doubts_among
from sigtables.core.errors import SigtablesError
from sigtables.data.sheet import Sheet
from sigtables.data.time_columns import MAX_COLUMNS, ColumnProfile
from sigtables.data.time_inputs import TimeOptions, columns_named, labels_in, time_inputs_of
from sigtables.timeline.group_labels import Labels
from sigtables.timeline.inputs import MISSING_LABEL
from sigtables.timeline.row_times import build_timeline
from sigtables.timeline.timeline import Timeline

MIN_VALUES_FOR_TOTAL = 6  # with fewer values, the last may be the sum of the others by chance
FEW_LEVELS = 0.25  # the most distinct labels per row in a column that may identify stacked series
SHORTEST_BLOCK = 5  # the fewest rows in such a series


@dataclass(frozen=True)
class Selection:
    names: tuple[str, ...]
    values: list[NDArray[Any]]  # of every row: doubles, or Python integers where doubles would round them
    factors: dict[str, Labels]
    timeline: Timeline
    reading_notes: tuple[str, ...]

    @property
    def columns(self) -> list[NDArray[Any]]:
        """The values that are used, in order."""
        return [column[self.timeline.rows] for column in self.values]

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.reading_notes, *self.timeline.notes)


def select_columns(
    sheet: Sheet, names: Sequence[str | None], factors: Sequence[str] = (), **time_options: Any
) -> Selection:
    """Read the response and then the regressors, by name. A response of None means the only numeric column."""
    options, notes = TimeOptions(**time_options), list[str]()
    categorical = columns_named(sheet, factors)
    others = categorical + columns_named(sheet, filter(None, [options.time, options.panel]))
    response = _only_series(sheet, others, notes) if names[0] is None else sheet.find(names[0])
    indices = [response, *columns_named(sheet, filter(None, names[1:]))]
    if len({*indices, *categorical}) < len(indices) + len(categorical):
        raise SigtablesError("a column is given twice among --y, --x and --factor; give each once")
    for index in indices[1:]:
        _require_numbers(sheet, index)
    values = sheet.values(indices)
    levels = {index: labels_in(sheet, index) for index in categorical}
    missing = {index: column != column for index, column in zip(indices, values, strict=True)}
    missing |= {index: labels.codes == MISSING_LABEL for index, labels in levels.items()}
    for index, absent in missing.items():
        if absent.all():
            raise SigtablesError(f"column {sheet.names[index]!r} has no values; choose another, or fill it in")

    timeline = build_timeline(time_inputs_of(sheet, missing, options))
    if any(_ends_in_total(column, timeline) for column in values):
        notes.append(f"{sheet.name_rows(timeline.rows[-1:])} is the sum of those above it; remove it if it is a total")
    if not (timeline.source or doubts_among(timeline.notes) or options.panel or options.no_time or options.order_by):
        notes += _notes_on_blocks(sheet, list(missing))
    advice = [sheet.advice] if sheet.advice else []
    return Selection(
        tuple(sheet.names[index] for index in indices),
        values,
        {sheet.names[index]: labels for index, labels in levels.items()},
        timeline,
        (*sheet.notes, *advice, *notes),
    )


def series_columns(sheet: Sheet) -> list[int]:
    """Return the numeric columns, without dates and row numbers unless there is nothing else."""
    searched = range(min(len(sheet.names), MAX_COLUMNS))
    numeric = [index for index in searched if sheet.is_numeric(index)]
    return [index for index in numeric if not ColumnProfile(sheet, index).is_time_or_index] or numeric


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
        names = format_list([sheet.names[index] for index in candidates])
        raise SigtablesError(f"several columns are numeric: {names}; choose one with --y{advice}")
    index = candidates[0]
    if any(sheet.is_numeric(other) for other in range(len(sheet.names)) if other not in (index, *excluded)):
        notes.append(f"used column {sheet.names[index]!r}, as the other numeric columns are dates or row numbers")
    elif not all(map(str.isdigit, sheet.names)) and ColumnProfile(sheet, index).is_time_or_index:
        notes.append(f"used column {sheet.names[index]!r}, the only numeric one, though it may be a date or an index")
    return index


def _require_numbers(sheet: Sheet, index: int) -> None:
    """Reject a regressor that holds dates or text. An empty column or a stray word gets its own message later."""
    if sheet.is_numeric(index):
        return
    name, profile = sheet.names[index], ColumnProfile(sheet, index)
    if profile.is_date:
        raise SigtablesError(f"column {name!r} holds dates, not numbers; give --trend 1 for a trend in time")
    if not profile.numbers.size and not (labels_in(sheet, index).codes == MISSING_LABEL).all():
        raise SigtablesError(f"column {name!r} holds text, not numbers; give it to --factor to fit dummy variables")


def _ends_in_total(column: NDArray[Any], timeline: Timeline) -> bool:
    if not column[timeline.rows[-1]] > 0:
        return False
    values = column[timeline.rows].astype(np.float64) / len(column)  # scaled so that the sum cannot overflow
    if np.count_nonzero(values) < MIN_VALUES_FOR_TOTAL or (values < 0).any():
        return False
    return bool(abs(values[:-1].sum() - values[-1]) <= 1e-6 * values[-1])


def _notes_on_blocks(sheet: Sheet, used: Sequence[int]) -> list[str]:
    """Warn if the first column holds labels in blocks, which may identify stacked series."""
    if 0 in used or sheet.is_numeric(0) or len(set(sheet.sample(0))) > FEW_LEVELS * len(sheet.sample(0)):
        return []
    profile = ColumnProfile(sheet, 0)
    units = labels_in(sheet, 0)
    blocks = np.diff(np.flatnonzero(np.diff(units.codes)), prepend=-1, append=len(units.codes) - 1)
    if profile.rank_as_part is not None or not 1 < len(blocks) == len(units.levels) or blocks.min() < SHORTEST_BLOCK:
        return []
    return [
        f"column {sheet.names[0]!r} splits the rows into {len(blocks):,} blocks, which are tested as one series; "
        "if they are several, use `test dw` with --panel"
    ]
