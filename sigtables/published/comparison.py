"""Compares a table's cells with exact values, each at the places it is written with."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from sigtables.arguments import MAX_DIGITS, exact
from sigtables.errors import SigtablesError
from sigtables.formats.notation import NUMBER
from sigtables.progress import track
from sigtables.ratio.digits import Effort
from sigtables.rounding import fixed
from sigtables.tables.columns import SIZE, Column, Holds
from sigtables.tables.families import phases
from sigtables.tables.schema import Schema


@dataclass(frozen=True)
class Entry:
    """One written value."""

    schema: Schema
    arguments: Mapping[str, str]
    position: int  # among the rows of its N, where rows are matched in order
    column: str
    printed: str
    correction: str
    units_off: str  # printed less corrected: it ties a correction to the printed value that it is for
    place: str  # in the file, for messages

    @property
    def label(self) -> str:
        named = [f"{name}={text}" for name, text in self.arguments.items() if text]
        if self.schema.ordered:
            named.append(f"row {self.position + 1}")
        return ", ".join(named)

    @property
    def declared(self) -> Column:
        return next(column for column in self.schema.values if column.name == self.column)

    @property
    def key(self) -> tuple[object, ...]:
        return (self.column, self.position, *map(_meaning, self.arguments.values()))

    @property
    def places(self) -> int | None:
        """None for a word or a bound."""
        return (
            -int(Decimal(self.printed).as_tuple().exponent)
            if self.declared.holds is not Holds.WORD and self.printed[0] != "<"
            else None
        )

    @property
    def is_significant(self) -> bool:
        return self.schema.is_significant(self.declared)


class Cell(NamedTuple):
    """A checked value. `status` is 'match', 'known' (a recorded correction) or 'differs'."""

    table: str
    cell: str
    column: str
    printed: str
    computed: str
    status: str


def _meaning(text: str) -> object:
    """Equal for 0.05 and 5%."""
    try:
        return exact(text, "")
    except SigtablesError:
        return text.lower()


def entries(schema: Schema, columns: Mapping[str, Sequence[str]], places: Iterable[str]) -> Iterator[Entry]:
    """The values in columns with lower-case names. Blank cells hold none."""
    seen: Counter[object] = Counter()
    for index, place in enumerate(places):
        cells = {name: column[index] for name, column in columns.items()}
        row = {column.name: cells[column.name.lower()] for column in schema.columns if column.name.lower() in cells}
        try:
            arguments, values = schema.arguments_in(row), schema.values_in(row)
        except SigtablesError as error:
            raise SigtablesError(f"{place}: {error}") from None
        size = _meaning(row.get(SIZE.name, ""))
        position = seen[size] if schema.ordered else 0
        for column in values:
            correction = cells.get(f"{column.name.lower()}_corrected", "")
            units = cells.get(f"{column.name.lower()}_units_off", "")
            yield Entry(schema, arguments, position, column.name, row[column.name], correction, units, place)
        seen[size] += 1


def _require_number(entry: Entry) -> None:
    plain = entry.printed.removeprefix("<").lstrip("+-0").lower()
    if entry.declared.holds is not Holds.WORD and not NUMBER.fullmatch(
        (plain if plain[:1].isdigit() else "0" + plain).removesuffix(".")
    ):
        raise SigtablesError(f"{entry.place}, column {entry.column}: {entry.printed[:40]!r} is not a number")


def _digits(entry: Entry, spare: int) -> int | None:
    if entry.places is None:
        return None
    if entry.is_significant:
        return min(len(Decimal(entry.printed).as_tuple().digits) + spare, MAX_DIGITS)
    return max(entry.places, 0)


class _Block(NamedTuple):
    """Entries that one table holds, with no row to spare: it has every combination of these arguments."""

    arguments: Mapping[str, tuple[str, ...]]
    members: list[int]


def _joined(blocks: Iterable[_Block], name: str) -> list[_Block]:
    """Blocks that differ only in one argument, made one."""
    alike: dict[tuple[object, ...], list[_Block]] = defaultdict(list)
    for block in blocks:
        alike[tuple(texts for other, texts in block.arguments.items() if other != name)].append(block)
    joined = []
    for same in alike.values():
        texts = dict.fromkeys(text for block in same for text in block.arguments[name])
        members = [index for block in same for index in block.members]
        joined.append(_Block({**same[0].arguments, name: tuple(texts)}, members))
    return joined


def _blocks(wanted: Sequence[Entry], indices: Sequence[int], along: Sequence[Column]) -> list[_Block]:
    """Entries of one schema, gathered along these of its grids."""
    blocks = [_Block({name: (text,) for name, text in wanted[i].arguments.items()}, [i]) for i in indices]
    inner = wanted[indices[0]].schema.inner
    for column in [inner, *along] if inner else along:
        if column.name in blocks[0].arguments:
            blocks = _joined(blocks, column.name)
    return blocks


def _block_answers(wanted: Sequence[Entry], block: _Block, digits: int | None, effort: Effort) -> dict[int, str]:
    first = wanted[block.members[0]]
    schema = first.schema
    try:
        table = schema.rebuild(block.arguments, first.declared, digits=digits, precise=effort.precise, jobs=effort.jobs)
    except SigtablesError as error:
        others = " or a later one like it" if len(block.arguments.get(SIZE.name, ())) > 1 else ""
        raise SigtablesError(f"{first.place}{others}: {error}") from None
    # A row is found by N, by the inner key, and by whichever other arguments vary.
    keys = [
        column
        for column in schema.columns
        if column.name in block.arguments and (column in (SIZE, schema.inner) or len(block.arguments[column.name]) > 1)
    ]
    meaning = cache(_meaning)
    rows: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for row in range(len(table._data[first.column])):
        rows[tuple(meaning(table._data[column.name][row]) for column in keys)].append(row)
    answers = {}
    for index in block.members:
        entry = wanted[index]
        found = rows.get(tuple(meaning(entry.arguments[column.name] or column.default) for column in keys))
        if found is None:
            raise SigtablesError(f"{entry.place}: there is no such cell as {entry.label}; correct or remove the row")
        answers[index] = table._data[entry.column][found[entry.position]] if entry.position < len(found) else ""
    return answers


def _recompute(wanted: Sequence[Entry], spare: int, effort: Effort) -> list[str]:
    """The exact value of each entry, from as few tables as will hold them all."""
    groups: dict[tuple[Schema, int | None, object, tuple[str, ...]], list[int]] = defaultdict(list)
    for index, entry in enumerate(wanted):
        builder = entry.schema.apart.get(entry.declared)
        groups[entry.schema, _digits(entry, spare), builder, tuple(entry.arguments)].append(index)
    work = [
        (block, digits)
        for (schema, digits, _, _), indices in groups.items()
        for block in _blocks(wanted, indices, schema.grids)
    ]
    answers: dict[int, str] = {}
    for block, digits in track(work, len(work), "checking"):
        try:
            answers |= _block_answers(wanted, block, digits, effort)
        except SigtablesError:  # smaller blocks say better which row is at fault
            for smaller in _blocks(wanted, sorted(block.members), [SIZE]):
                answers |= _block_answers(wanted, smaller, digits, effort)
    return [answers[index] for index in range(len(wanted))]


def _is_number(text: str) -> bool:
    return NUMBER.fullmatch(text) is not None


def computed_values(wanted: Sequence[Entry], effort: Effort) -> list[str]:
    """The exact values, rounded as the entries are written."""
    for entry in wanted:
        _require_number(entry)
    answers = _recompute(wanted, 0, effort)
    # Significant digits give the written places only if the magnitudes agree. Otherwise round from many more.
    again = [
        index
        for index, (entry, text) in enumerate(zip(wanted, answers, strict=True))
        if entry.places is not None
        and entry.is_significant
        and _is_number(text)
        and Decimal(text).as_tuple().exponent != -entry.places
    ]
    numerical = [index for index in again if wanted[index].schema is phases.TAILS]
    for indices, spare in ((numerical, 1), (sorted(set(again) - set(numerical)), 12)):
        for index, text in zip(indices, _recompute([wanted[index] for index in indices], spare, effort), strict=True):
            places = wanted[index].places or 0
            vanishes = Decimal(text).adjusted() < -places - 1
            answers[index] = fixed(Fraction(0 if vanishes else text), places) if 0 <= places <= MAX_DIGITS else text
    return answers


def units_apart(printed: str, computed: str) -> Decimal | None:
    """Printed less computed, in the last place printed; None unless both are numbers."""
    if not _is_number(computed) or printed.startswith("<"):
        return None
    with localcontext(Emin=MIN_EMIN, Emax=MAX_EMAX, prec=2 * MAX_DIGITS):
        return (Decimal(printed) - Decimal(computed)).scaleb(-int(Decimal(printed).as_tuple().exponent))


def judge(table: str, entry: Entry, computed: str, tolerance: int, strict: bool) -> Cell:
    units = units_apart(entry.printed, computed) if entry.places is not None else None
    agrees = entry.printed.lower() == computed if units is None else units.copy_abs() <= tolerance
    if computed.startswith("<") and entry.places is not None:  # a bound confirms only a value that rounds to 0 with it
        agrees = not Decimal(entry.printed) and Decimal(computed[1:]).adjusted() < -entry.places
    if entry.correction and not strict:
        status = (
            "known" if units and (computed, f"{units:f}") == (entry.correction, entry.units_off) else "differs"
        )  # a correction must still be needed
    else:
        status = "match" if agrees else "differs"
    return Cell(table, entry.label, entry.column, entry.printed, computed, status)
