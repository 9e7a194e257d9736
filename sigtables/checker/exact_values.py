"""The exact value behind each entry, rounded as the entry is written, from as few tables as will hold them all."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from sigtables.checker.entries import Entry, meaning
from sigtables.core.arguments import MAX_DIGITS
from sigtables.core.errors import SigtablesError
from sigtables.core.progress import track
from sigtables.core.rounding import format_fixed
from sigtables.formats.markup import NUMBER
from sigtables.ratio.adaptive_precision import Effort
from sigtables.tables.columns import SIZE, Column, Holds
from sigtables.tables.schema import Schema

# A value's text, or why it has none. It is empty for a row past the end of an ordered table.
Answer = str | SigtablesError

# An exponent of 18 digits is the longest that a Decimal takes.
_WRITTEN = re.compile(r"<?[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?0*[0-9]{1,17})?")


def is_written_number(text: str) -> bool:
    return _WRITTEN.fullmatch(text) is not None


def require_numbers(wanted: Iterable[Entry]) -> None:
    for entry in wanted:
        if entry.declared.holds is not Holds.WORD and not is_written_number(entry.printed):
            raise SigtablesError(f"{entry.place}, column {entry.column}: {entry.printed[:40]!r} is not a number")


def answers(wanted: Sequence[Entry], effort: Effort) -> list[Answer]:
    """Each at its entry's own places."""
    found = _recompute(wanted, [_digits(entry) for entry in wanted], effort)
    # A probability comes to so many significant digits. They give the written places only if the magnitudes agree;
    # otherwise the first answer has shown the magnitude, and so how many digits reach to those places.
    again, figures = [], []
    for index, (entry, text) in enumerate(zip(wanted, found, strict=True)):
        if _is_at_other_places(entry, text):
            assert isinstance(text, str) and entry.places is not None
            reach = Decimal(text).adjusted() + entry.places + 1
            if not Decimal(text) or reach < 0:  # it is under a tenth of the last place
                found[index] = format_fixed(Fraction(0), entry.places) if 0 <= entry.places <= MAX_DIGITS else text
            elif reach <= MAX_DIGITS:
                again.append(index)
                figures.append(reach)
    for index, reach in zip(again, figures, strict=True):
        found[index] = _at_places(wanted[index], reach, effort)
    return found


def _is_at_other_places(entry: Entry, text: Answer) -> bool:
    if not entry.is_significant or entry.places is None or not isinstance(text, str) or not NUMBER.fullmatch(text):
        return False
    return Decimal(text).as_tuple().exponent != -entry.places


def _at_places(entry: Entry, reach: int, effort: Effort) -> Answer:
    """A probability at the entry's places, from more digits than the `reach` that ends there.

    Rounding twice goes wrong only if the first lands on a tie of the second, and then more digits are taken.
    """
    assert entry.places is not None
    for spare in (1, 4, 12):
        (text,) = _recompute([entry], [min(reach + spare, MAX_DIGITS)], effort)
        if not isinstance(text, str) or not NUMBER.fullmatch(text):
            return text
        sign, digits, exponent = Decimal(text).as_tuple()
        in_units = Fraction(Decimal((sign, digits, int(exponent) + entry.places)))
        if in_units.denominator != 2:
            break
    rounded = Decimal(f"{round(in_units)}e{-entry.places}")
    return f"{rounded:f}" if 0 <= entry.places <= MAX_DIGITS else f"{rounded:e}"


def _digits(entry: Entry) -> int | None:
    if entry.places is None:
        return None
    if entry.is_significant:
        return min(len(Decimal(entry.printed).as_tuple().digits), MAX_DIGITS)
    return max(entry.places, 0)


class _Block(NamedTuple):
    """Entries that one table holds, with no row to spare: it has every combination of these arguments."""

    arguments: Mapping[str, tuple[str, ...]]
    members: list[int]


def _recompute(wanted: Sequence[Entry], digits: Sequence[int | None], effort: Effort) -> list[Answer]:
    groups: dict[tuple[Schema, int | None, object, tuple[str, ...]], list[int]] = defaultdict(list)
    for index, entry in enumerate(wanted):
        builder = entry.schema.apart.get(entry.declared)
        groups[entry.schema, digits[index], builder, tuple(entry.arguments)].append(index)
    blocks = [block for indices in groups.values() for block in _blocks(wanted, indices)]
    found: dict[int, Answer] = {}
    for block in track(blocks, len(blocks), "checking"):
        found |= _block_answers(wanted, block, digits[block.members[0]], effort)
    return [found[index] for index in range(len(wanted))]


def _blocks(wanted: Sequence[Entry], indices: Sequence[int]) -> list[_Block]:
    """Entries of one schema, gathered along each of its grids in turn."""
    rows: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index in indices:
        rows[tuple(wanted[index].arguments.values())].append(index)
    schema, names = wanted[indices[0]].schema, wanted[indices[0]].arguments
    blocks = [_Block({name: (text,) for name, text in zip(names, row, strict=True)}, rows[row]) for row in rows]
    along: list[Column] = [schema.inner, *schema.grids] if schema.inner else list(schema.grids)
    for column in along:
        if column.name in blocks[0].arguments:
            blocks = _joined(blocks, column.name)
    return blocks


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


def _block_answers(wanted: Sequence[Entry], block: _Block, digits: int | None, effort: Effort) -> dict[int, Answer]:
    first = wanted[block.members[0]]
    schema = first.schema
    try:
        _require_single(block)
        table = schema.rebuild(block.arguments, first.declared, digits=digits, precise=effort.precise, jobs=effort.jobs)
    except SigtablesError as error:
        return _narrowed(wanted, block, digits, effort, error)
    # A row is found by N, by the inner key, and by whichever other arguments vary.
    keys = [
        column
        for column in schema.columns
        if column.name in block.arguments and (column in (SIZE, schema.inner) or len(block.arguments[column.name]) > 1)
    ]
    rows: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for row in range(len(table._data[first.column])):
        rows[tuple(_normal(table._data[column.name][row]) for column in keys)].append(row)
    found: dict[int, Answer] = {}
    for index in block.members:
        entry = wanted[index]
        fitting = rows.get(tuple(_normal(entry.arguments[column.name] or column.default) for column in keys))
        if fitting is None:
            advice = "correct or remove the row"
            found[index] = SigtablesError(f"{entry.place}: there is no such cell as {entry.label}; {advice}")
        elif entry.position < len(fitting):
            found[index] = table._data[entry.column][fitting[entry.position]]
        else:
            found[index] = ""
    return found


@lru_cache(maxsize=4096)
def _normal(text: str) -> str:
    """The same for 0.05 and 5%, and quicker to look up than a Fraction."""
    return str(meaning(text))


def _require_single(block: _Block) -> None:
    """A table function would read a slip such as '1:99999' as a range, and make the whole of it."""
    for name, texts in block.arguments.items():
        for text in texts:
            if ":" in text or ".." in text:
                raise SigtablesError(f"{name} {text[:40]!r} is not one value; correct it")


def _narrowed(
    wanted: Sequence[Entry], block: _Block, digits: int | None, effort: Effort, error: SigtablesError
) -> dict[int, Answer]:
    """The answers of a block that was refused: its halves are tried, down to the rows that are at fault."""
    if all(len(texts) == 1 for texts in block.arguments.values()):
        return {index: SigtablesError(f"{wanted[index].place}: {error}") for index in block.members}
    name, texts = max(block.arguments.items(), key=lambda argument: len(argument[1]))
    found: dict[int, Answer] = {}
    for half in (texts[: len(texts) // 2], texts[len(texts) // 2 :]):
        kept = set(half)
        members = [index for index in block.members if wanted[index].arguments[name] in kept]
        found |= _block_answers(wanted, _Block({**block.arguments, name: half}, members), digits, effort)
    return found
