"""Computes the exact value of each entry, rounded to the entry's decimal places.

Entries are grouped into batches, so that as few tables as possible are computed.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from sigtables.checker.entries import Entry, comparable_value
from sigtables.core.arguments import MAX_DIGITS
from sigtables.core.errors import SigtablesError
from sigtables.core.progress import track
from sigtables.core.rounding import format_fixed
from sigtables.formats.markup import NUMBER
from sigtables.ratio.adaptive_precision import Effort
from sigtables.tables.columns import SIZE, Column, ColumnType
from sigtables.tables.schema import Schema

# A computed value as text, or the error that prevented it. The text is empty past the last row of an ordered table.
ValueOrError = str | SigtablesError

# Decimal accepts exponents of at most 18 digits.
_PLAIN_NUMBER = re.compile(r"<?[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?0*[0-9]{1,17})?")


def is_plain_number(text: str) -> bool:
    return _PLAIN_NUMBER.fullmatch(text) is not None


def is_zero_bound(entry: Entry) -> bool:
    is_number = is_plain_number(entry.printed) and not entry.printed.startswith("<")
    return entry.column in ("dL", "dU") and is_number and not Decimal(entry.printed)


def non_numbers(entries: Iterable[Entry]) -> dict[int, SigtablesError]:
    """Return an error for the first value in each table that is not a number."""
    errors: dict[int, SigtablesError] = {}
    for entry in entries:
        if entry.declared.holds is not ColumnType.WORD and not is_plain_number(entry.printed):
            problem = f"{entry.location}, column {entry.column}: {entry.printed[:40]!r} is not a number"
            errors.setdefault(entry.table, SigtablesError(f"{problem}; leave one number in the cell, or none"))
    return errors


def exact_values(entries: Sequence[Entry], effort: Effort) -> list[ValueOrError]:
    """Return the exact value of each entry, rounded to the decimal places of its printed value."""
    computed = _recompute(entries, [_digits(entry) for entry in entries], effort)
    # Probabilities are computed to significant digits, which end at the printed decimal place only if the computed
    # and printed magnitudes agree. Otherwise the first result gives the magnitude, and so the digits needed.
    again: dict[int, int] = {}
    for index, (entry, text) in enumerate(zip(entries, computed, strict=True)):
        if _is_at_other_places(entry, text):
            assert isinstance(text, str) and entry.places is not None
            needed = Decimal(text).adjusted() + entry.places + 1
            if not Decimal(text) or needed < 0:  # the value is below a tenth of the last decimal place
                computed[index] = format_fixed(Fraction(0), entry.places) if 0 <= entry.places <= MAX_DIGITS else text
            elif needed <= MAX_DIGITS:
                again[index] = needed
    for index, needed in again.items():
        computed[index] = _at_places(entries[index], needed, effort)
    return computed


def _is_at_other_places(entry: Entry, text: ValueOrError) -> bool:
    if not entry.is_significant or entry.places is None or not isinstance(text, str) or not NUMBER.fullmatch(text):
        return False
    return Decimal(text).as_tuple().exponent != -entry.places


def _at_places(entry: Entry, needed: int, effort: Effort) -> ValueOrError:
    """Round a probability to the entry's decimal places, which take `needed` significant digits.

    The probability is first computed with extra digits. Rounding twice is wrong only if the first result is a tie for
    the second rounding; in that case more digits are computed.
    """
    assert entry.places is not None
    for extra_digits in (1, 4, 12):
        (text,) = _recompute([entry], [min(needed + extra_digits, MAX_DIGITS)], effort)
        if not isinstance(text, str) or not NUMBER.fullmatch(text):
            return text
        sign, digits, exponent = Decimal(text).as_tuple()
        in_units = Fraction(Decimal((sign, digits, int(exponent) + entry.places)))
        if in_units.denominator != 2:
            break
    rounded = Decimal(f"{round(in_units)}e{-entry.places}")
    return f"{rounded:f}" if 0 <= entry.places <= MAX_DIGITS else f"{rounded:e}"


def _digits(entry: Entry) -> int | None:
    """Return the `digits` argument with which the entry's table must be computed."""
    if entry.places is None:
        return None
    if entry.is_significant:
        return min(len(Decimal(entry.printed).as_tuple().digits), MAX_DIGITS)
    return max(entry.places, 0)


class _Batch(NamedTuple):
    """Entries that fill one table exactly: the table has a row for every combination of `arguments`."""

    arguments: Mapping[str, tuple[str, ...]]
    members: list[int]  # indices of the entries


def _recompute(entries: Sequence[Entry], digits: Sequence[int | None], effort: Effort) -> list[ValueOrError]:
    groups: dict[tuple[Schema, int | None, object, tuple[str, ...]], list[int]] = defaultdict(list)
    for index, entry in enumerate(entries):
        builder = entry.schema.own_builders.get(entry.declared)
        groups[entry.schema, digits[index], builder, tuple(entry.arguments)].append(index)
    batches = [batch for indices in groups.values() for batch in _batches(entries, indices)]
    computed: dict[int, ValueOrError] = {}
    for batch in track(batches, len(batches), "checking"):
        computed |= _compute_batch(entries, batch, digits[batch.members[0]], effort)
    return [computed[index] for index in range(len(entries))]


def _batches(entries: Sequence[Entry], indices: Sequence[int]) -> list[_Batch]:
    """Group entries of one schema into batches, by merging along each argument in turn."""
    rows: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index in indices:
        rows[tuple(entries[index].arguments.values())].append(index)
    schema, names = entries[indices[0]].schema, entries[indices[0]].arguments
    batches = [_Batch({name: (text,) for name, text in zip(names, row, strict=True)}, rows[row]) for row in rows]
    along: list[Column] = [schema.inner, *schema.grids] if schema.inner else list(schema.grids)
    for column in along:
        if column.name in batches[0].arguments:
            batches = _merged(batches, column.name)
    return batches


def _merged(batches: Iterable[_Batch], name: str) -> list[_Batch]:
    """Merge the batches that differ only in the argument `name`."""
    alike: dict[tuple[object, ...], list[_Batch]] = defaultdict(list)
    for batch in batches:
        alike[tuple(texts for other, texts in batch.arguments.items() if other != name)].append(batch)
    merged = []
    for same in alike.values():
        texts = dict.fromkeys(text for batch in same for text in batch.arguments[name])
        members = [index for batch in same for index in batch.members]
        merged.append(_Batch({**same[0].arguments, name: tuple(texts)}, members))
    return merged


def _compute_batch(
    entries: Sequence[Entry], batch: _Batch, digits: int | None, effort: Effort
) -> dict[int, ValueOrError]:
    first = entries[batch.members[0]]
    schema = first.schema
    try:
        _require_single(batch)
        table = schema.rebuild(batch.arguments, first.declared, digits=digits, precise=effort.precise, jobs=effort.jobs)
    except SigtablesError as error:
        return _bisect_failure(entries, batch, digits, effort, error)
    # A row is identified by N, the inner key, and any other argument that varies.
    keys = [
        column
        for column in schema.columns
        if column.name in batch.arguments and (column in (SIZE, schema.inner) or len(batch.arguments[column.name]) > 1)
    ]
    rows: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for row in range(len(table._data[first.column])):
        rows[tuple(_lookup_key(table._data[column.name][row]) for column in keys)].append(row)
    computed: dict[int, ValueOrError] = {}
    for index in batch.members:
        entry = entries[index]
        matching = rows.get(tuple(_lookup_key(entry.arguments[column.name] or column.default) for column in keys))
        if matching is None:
            problem = f"no value exists for {entry.label}"
            computed[index] = SigtablesError(f"{entry.location}: {problem}; correct or remove the row")
        elif entry.position < len(matching):
            computed[index] = table._data[entry.column][matching[entry.position]]
        else:
            computed[index] = ""
    return computed


@lru_cache(maxsize=4096)
def _lookup_key(text: str) -> str:
    """Return a key that is equal for 0.05 and 5%. A string hashes faster than a Fraction."""
    return str(comparable_value(text))


def _require_single(batch: _Batch) -> None:
    """Reject an argument such as '1:99999', which a table function would expand as a range."""
    for name, texts in batch.arguments.items():
        for text in texts:
            if ":" in text or ".." in text:
                raise SigtablesError(f"{name} {text[:40]!r} is not a single value; correct it")


def _bisect_failure(
    entries: Sequence[Entry], batch: _Batch, digits: int | None, effort: Effort, error: SigtablesError
) -> dict[int, ValueOrError]:
    """Bisect a batch that raised an error, so that only the rows at fault get the error."""
    if all(len(texts) == 1 for texts in batch.arguments.values()):
        return {index: SigtablesError(f"{entries[index].location}: {error}") for index in batch.members}
    name, texts = max(batch.arguments.items(), key=lambda argument: len(argument[1]))
    computed: dict[int, ValueOrError] = {}
    for half in (texts[: len(texts) // 2], texts[len(texts) // 2 :]):
        kept = set(half)
        members = [index for index in batch.members if entries[index].arguments[name] in kept]
        computed |= _compute_batch(entries, _Batch({**batch.arguments, name: half}, members), digits, effort)
    return computed
