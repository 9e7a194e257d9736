"""The values that are written in a table, each with its arguments."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from sigtables.core.arguments import as_fraction
from sigtables.core.errors import SigtablesError
from sigtables.tables.columns import SIZE, Column, Holds
from sigtables.tables.schema import Schema


@dataclass(frozen=True)
class Entry:
    """One written value."""

    schema: Schema
    arguments: Mapping[str, str]
    position: int  # among the rows of its N, where rows are matched in order
    declared: Column
    printed: str
    place: str  # as its owner would find it: 'line 7' or 'cell C7'
    row: int  # the same for the values of one row of the file
    correction: str = ""
    units_off: str = ""  # printed less corrected: it ties a correction to the printed value that it is for
    as_written: Mapping[str, str] = field(default_factory=dict)  # the arguments that its owner counts in another way

    @property
    def column(self) -> str:
        return self.declared.name

    @property
    def label(self) -> str:
        named = [f"{name}={text}" for name, text in {**self.arguments, **self.as_written}.items() if text]
        if self.schema.ordered:
            named.append(f"row {self.position + 1}")
        return ", ".join(named)

    @property
    def key(self) -> tuple[object, ...]:
        return (self.column, self.position, *map(meaning, self.arguments.values()))

    @cached_property
    def places(self) -> int | None:
        """None for a word or a bound."""
        if self.declared.holds is Holds.WORD or self.printed.startswith("<"):
            return None
        return -int(Decimal(self.printed).as_tuple().exponent)

    @property
    def is_significant(self) -> bool:
        return self.schema.is_significant(self.declared)


class Skipped(NamedTuple):
    """A cell that was passed over. `text` is empty if it needs no note of its own, as a blank does not."""

    place: str
    text: str


@dataclass
class Contents:
    """What was read from a file."""

    entries: list[Entry] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@lru_cache(maxsize=4096)
def meaning(text: str) -> Fraction | str:
    """Equal for 0.05 and 5%."""
    try:
        return as_fraction(text, "")
    except SigtablesError:
        return text.lower()


def tidy_entries(
    schema: Schema, columns: Mapping[str, Sequence[str]], place_of: Callable[[int, str], str]
) -> Iterator[Entry]:
    """The values in columns with lower-case names, given the place of a row's cell by name. Blank cells hold none."""
    present = [column.name for column in schema.columns if column.name.lower() in columns]
    seen: Counter[object] = Counter()
    for index in range(len(columns[present[0].lower()])):
        cells = {name: column[index] for name, column in columns.items()}
        row = {name: cells[name.lower()] for name in present}
        try:
            arguments, values = schema.arguments_in(row), schema.values_in(row)
        except SigtablesError as error:
            raise SigtablesError(f"{place_of(index, present[-1].lower())}: {error}") from None
        size = meaning(row.get(SIZE.name, ""))
        position = seen[size] if schema.ordered else 0
        for value in values:
            name = value.name.lower()
            correction, units = cells.get(f"{name}_corrected", ""), cells.get(f"{name}_units_off", "")
            yield Entry(
                schema, arguments, position, value, cells[name], place_of(index, name), index, correction, units
            )
        seen[size] += 1
