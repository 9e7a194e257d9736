"""Builds the inputs of a timeline from a sheet and the command's options."""

import shlex
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from sigtables.core.arrays import Bools, Integers
from sigtables.core.errors import SigtablesError
from sigtables.data.sheet import Sheet
from sigtables.data.time_columns import Candidate, ColumnProfile, Columns, TimeColumns
from sigtables.timeline import date_parts, group_labels, timestamps
from sigtables.timeline.group_labels import Labels
from sigtables.timeline.inputs import TimeInputs
from sigtables.timeline.timestamps import Timestamps

UNIT_COLUMNS = 12  # leading columns that are searched for the units of a panel
MOSTLY_DISTINCT = 0.9  # the share of (unit, time) pairs that must be distinct, allowing a few duplicates


@dataclass(frozen=True)
class TimeOptions:
    time: str | None = None
    no_time: bool = False
    panel: str | None = None
    order_by: str | None = None
    drop_missing: bool = False


def columns_named(sheet: Sheet, names: Iterable[str]) -> list[int]:
    """Return the indices of the named columns. A name that matches no column is split at its commas."""
    return [sheet.find(name) for given in names for name in ([given] if sheet.named(given) else given.split(","))]


def labels_in(sheet: Sheet, index: int) -> Labels:
    """Encode a column of units or factor levels. 'None' and 'NA' can be labels here instead of missing values."""
    cells = sheet.strings(index)
    absent = cells == cells.dtype.type()
    if absent.any() and not sheet.is_numeric(index) and not sheet.options.missing:
        written = np.array(sheet.cells(index))
        are_codes = all(len(cell) > 1 and cell.isalpha() and cell.isupper() for cell in sheet.sample(index) if cell)
        is_label = (np.char.lower(written) == "none") | ((written == "NA") & are_codes)  # Namibia, or North America
        cells, absent = written, absent & ~is_label
    return group_labels.of_array(cells, absent)


def _label(sheet: Sheet, columns: Columns) -> str:
    if columns[0] == sheet.time_column:
        return "the header"
    first, *others = (repr(sheet.names[index]) for index in columns)
    return f"column {first}" + (f" with {' and '.join(others)}" if others else "")


def _stamps_in(sheet: Sheet, columns: Columns, option: str = "") -> Timestamps:
    """Read `columns` as timestamps. If the user gave them to `option`, a cell that is not a date is an error."""
    first, *finer = columns
    name, label = sheet.names[first], _label(sheet, columns)
    if ColumnProfile(sheet, first).is_numeric:
        found = timestamps.of_numbers(name, label, sheet.values([first])[0])
    else:
        found = timestamps.of_text(name, label, sheet.strings(first))
        if option:
            timestamps.require_readable(found, sheet.strings(first), option, lambda row: sheet.name_cell(row, first))
    if not finer:
        return found
    cells = (
        sheet.values([index])[0].astype(float) if sheet.is_numeric(index) else sheet.strings(index) for index in finer
    )
    return date_parts.combine(
        found, [date_parts.Part(sheet.names[index], own) for index, own in zip(finer, cells, strict=True)], label
    )


def _readable(sheet: Sheet, candidates: Iterable[Candidate]) -> Iterator[Timestamps]:
    for columns, is_named, is_coarse in candidates:
        with suppress(SigtablesError):  # a column that the test does not use must not stop it
            yield replace(_stamps_in(sheet, columns), is_named=is_named, is_coarse=is_coarse)


@dataclass(frozen=True)
class _CommandMessages:
    """The `MessageStyle` of the command line: rows by their line in the file, and options as flags."""

    sheet: Sheet = field(repr=False)
    missing: dict[int, Bools]

    def rows(self, rows: Sequence[int] | Integers) -> str:
        return self.sheet.name_rows(rows)

    def cell(self, row: int, stamps: Timestamps) -> str:
        return f"{self.rows([row])}, {stamps.label}"

    def option(self, name: str, value: str = "") -> str:
        if name == "drop-missing":
            return "give --drop-missing to leave the row out"
        if name == "order-by" and not self.sheet.named(value):  # a date in parts
            name = "time"
        return f"--{name} {value if value.isidentifier() else shlex.quote(value)}" if value else f"--{name}"

    def test(self, name: str) -> str:
        return f"`test {name}`"

    def missing_value(self, row: int) -> str:
        index = next(index for index, absent in self.missing.items() if absent[row])
        made = self.sheet.time_column  # from headings, under a name that the user cannot know
        time = self.option("time", "" if made is None else self.sheet.names[made])
        return (
            f"{self.sheet.name_cell(row, index)}: a value is missing inside the series; fill it in, give "
            f"--drop-missing to leave the row out and treat its neighbours as adjacent, or give {time} to make it a gap"
        )

    def unit_column(self, stamps: Timestamps) -> str:
        times = np.unique(stamps.keys, return_inverse=True)[1]
        distinct = {}
        for index, name in enumerate(self.sheet.names[:UNIT_COLUMNS]):
            if index not in self.missing and name not in stamps.name.split(","):
                with suppress(SigtablesError):
                    units = labels_in(self.sheet, index)
                    if 1 < len(units.levels) <= len(times) / 2:
                        distinct[name] = len(np.unique(units.codes * len(times) + times)), -len(units.levels)
        best = max(distinct, key=distinct.__getitem__, default="")
        return best if best and distinct[best][0] >= MOSTLY_DISTINCT * len(times) * _distinct_share(stamps) else ""


def _distinct_share(stamps: Timestamps) -> float:
    """Return the share of keys expected to be distinct. A year has the same key as its first quarter."""
    return 0.5 if stamps.mixed else 1


def time_inputs_of(sheet: Sheet, missing: dict[int, Bools], options: TimeOptions) -> TimeInputs:
    """Collect the inputs of a timeline. `missing` marks the missing values of each column used, the response first."""
    if options.time is not None and options.no_time:
        raise SigtablesError("--time and --no-time contradict each other; give one of them")
    response, *regressors = missing
    time = None if options.time is None else tuple(columns_named(sheet, [options.time]))
    panel = None if options.panel is None else sheet.find(options.panel)
    order = None if options.order_by is None else sheet.find(options.order_by)
    detected = TimeColumns(sheet, response, regressors, order)
    if response == panel or response in (time or ()):
        raise SigtablesError(f"column {sheet.names[response]!r} is the series, and cannot also be its time or unit")
    if time and order is not None and order not in time and not detected.is_time(order):
        raise SigtablesError("--time sorts the rows, and --order-by names a column that is not a time; give only one")
    detects_dates = not options.no_time and (order is None or detected.is_time(order))

    def dated() -> Iterator[Timestamps]:
        return _readable(sheet, (date for date in detected.dates() if date.columns != (panel,)))

    def counters() -> Iterator[Timestamps]:
        return _readable(sheet, (Candidate((index,)) for index in detected.counters() if index != panel))

    def row_numbers() -> Iterator[Timestamps]:
        return _readable(sheet, (Candidate((index,)) for index in detected.row_numbers() if index != panel))

    return TimeInputs(
        message_style=_CommandMessages(sheet, missing),
        incomplete=np.logical_or.reduce(list(missing.values())),
        time=None if time is None else _stamps_in(sheet, time, "--time"),
        units=None if panel is None else labels_in(sheet, panel).codes,
        order_by=None if time or order is None else _stamps_in(sheet, (order,), "--order-by"),
        dated=dated if detects_dates else tuple,
        counters=counters if detects_dates else tuple,
        row_numbers=row_numbers if detects_dates else tuple,
        drop_missing=options.drop_missing,
        trim_ends=True,
        variable_count=len(missing),
    )
