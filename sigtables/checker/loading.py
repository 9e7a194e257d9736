"""Reads a user's file: in the columns of one of our CSVs, or laid out in any other way."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from sigtables.checker.entries import Contents, Entry, Skipped, meaning, tidy_entries
from sigtables.checker.exact_values import is_written_number
from sigtables.checker.parsing import readers
from sigtables.checker.parsing.as_option import Command
from sigtables.checker.parsing.numbers import is_filler, value_text
from sigtables.checker.parsing.pipeline import interpret
from sigtables.core.arguments import format_number
from sigtables.core.errors import SigtablesError
from sigtables.data import RawFile, ReadOptions, Sheet
from sigtables.tables import registry
from sigtables.tables.schema import Schema

# A title of ours stands within so many characters, or rows of a workbook, of the start or the end.
_TITLE_REACH, _TITLE_ROWS = 3000, 3
_OUR_NOTE = re.compile(
    r"under\s+(?:independence\s+and\s+)?normality\.|Approximations:|Methods:|Exact[.,]|as\s+large\s+or"
)


def require_readable(path: str) -> None:
    if os.path.splitext(path)[1].lower() in (".docx", ".doc", ".odt", ".rtf", ".pdf"):
        raise SigtablesError(f"{path}: check cannot read this format; save the table as HTML, text, CSV or xlsx")


def read_contents(raw: RawFile, path: str, options: ReadOptions, command: Command | None) -> Contents:
    """A file that has the very columns of a CSV is read by them, as it was in the first release."""
    markup = readers.markup_of(raw.text, path)
    plain = _plain_table(raw) if markup is None and command is None else None
    if plain is None:
        if options.transpose:
            raise SigtablesError("--transpose is not needed: check reads N across the page as well as down it")
        return _sifted(_as_laid_out(raw, markup, options, command), options)
    sheet, schema = plain
    if _is_our_layout(raw, sheet):
        with suppress(SigtablesError):
            return _sifted(_as_laid_out(raw, None, options, None), options)
    first = _by_columns(sheet, schema)
    if sheet.next_table is not None and not options.transpose:
        with suppress(SigtablesError):  # a note says that only the first was read
            whole = _as_laid_out(raw, None, options, None)
            if _readings(first) <= _readings(whole):
                return _sifted(whole, options)
    return _sifted(first, options)


def _as_laid_out(raw: RawFile, markup: str | None, options: ReadOptions, command: Command | None) -> Contents:
    contents = interpret(readers.read(raw, markup, options), command)
    contents.notes[:0] = raw.notes
    return contents


def _readings(contents: Contents) -> set[tuple[object, ...]]:
    return {(entry.schema, entry.place, *entry.key) for entry in contents.entries}


def _plain_table(raw: RawFile) -> tuple[Sheet, Schema] | None:
    with suppress(SigtablesError):
        sheet = raw.sheet()
        schema = registry.identify({name: sheet.cells(index) for index, name in enumerate(sheet.names)})
        names = [name.lower() for name in sheet.names]
        if all(names.count(column.name.lower()) <= 1 for column in schema.columns):
            return sheet, schema
    return None


def _is_our_layout(raw: RawFile, sheet: Sheet) -> bool:
    """Whether it has our title and our note, which may hold arguments that the columns do not."""
    ends = []
    if raw.text is not None:
        ends = [raw.text[:_TITLE_REACH], raw.text[-_TITLE_REACH:]]
    elif sheet.lines[0] > 2:  # something stands above the heads
        with suppress(SigtablesError):  # a formula that was never calculated may be in a column of the owner's
            ends = [" ".join(row) for row in raw.rows[:_TITLE_ROWS] + raw.rows[-_TITLE_ROWS:]]
    return any(map(registry.for_title, ends)) and any(map(_OUR_NOTE.search, ends))


def _by_columns(sheet: Sheet, schema: Schema) -> Contents:
    indices = {name.lower(): index for index, name in enumerate(sheet.names)}
    cells = {name: sheet.cells(index) for name, index in indices.items()}
    ours = registry.columns_of(schema, cells)
    columns = {column.name.lower(): sheet.texts(indices[column.name.lower()]) for column in ours}

    def place_of(row: int, name: str) -> str:
        return re.sub(r"^(?=[A-Z]+[0-9]+$)", "cell ", sheet.place(row, indices[name]))

    others = [f"column {name!r} is not checked" for name in sheet.names if name.lower() not in columns]
    contents = Contents(notes=[*sheet.notes, *others])
    for name in (column.name.lower() for column in ours if column in schema.values):
        texts = columns[name]
        for row, text in enumerate(texts):
            if is_written_number(text):
                continue
            texts[row] = "" if is_filler(text) else value_text(text)
            if not texts[row]:
                contents.skipped.append(Skipped(place_of(row, name), cells[name][row]))
    contents.entries = list(tidy_entries(schema, columns, place_of))
    return contents


def is_zero_bound(entry: Entry) -> bool:
    is_number = is_written_number(entry.printed) and not entry.printed.startswith("<")
    return entry.column in ("dL", "dU") and is_number and not Decimal(entry.printed)


def _sifted(contents: Contents, options: ReadOptions) -> Contents:
    """Without the fillers that look like values: pairs of zeros, and the codes given as --missing."""
    zeros: dict[object, set[str]] = defaultdict(set)
    for entry in filter(is_zero_bound, contents.entries):
        zeros[entry.row, *entry.arguments.values()].add(entry.column)
    codes = {meaning(code) for code in options.missing or ()}
    kept = []
    for entry in contents.entries:
        is_in_zero_pair = is_zero_bound(entry) and len(zeros[entry.row, *entry.arguments.values()]) == 2
        if is_in_zero_pair or (codes and meaning(entry.printed) in codes):
            contents.skipped.append(Skipped(entry.place, entry.printed))
        else:
            kept.append(entry)
    return Contents(kept, contents.skipped, list(dict.fromkeys(contents.notes)))


def with_our_k(entries: Sequence[Entry]) -> list[Entry]:
    """The entries of a file whose k counts the constant."""
    if entries and not any("k" in entry.arguments for entry in entries):
        raise SigtablesError("the table has no k; leave out --k-counts-constant")
    restated = []
    for entry in entries:
        text = entry.arguments.get("k", "")
        k = meaning(text)
        if isinstance(k, str):  # none, or no number, which the table function will refuse
            restated.append(entry)
        elif k < 1:
            raise SigtablesError(f"{entry.place}: k = {text} cannot count the constant; leave out --k-counts-constant")
        else:
            restated.append(
                replace(entry, arguments={**entry.arguments, "k": format_number(k - 1)}, as_written={"k": text})
            )
    return restated
