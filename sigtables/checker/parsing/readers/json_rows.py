"""Reads tables in JSON: a list of rows, each an object with the columns of the CSV."""

import json
from collections.abc import Iterator

from sigtables.checker.parsing.document import Item, grid_row
from sigtables.core.errors import SigtablesError

_EXPECTED_STRUCTURE = "JSON must be a list of rows, each an object of numbers and strings, as --format json writes it"


def read_json(text: str) -> Iterator[Item]:
    records = list(_records(text))
    names = list(dict.fromkeys(name for _, record in records for name in record))
    yield grid_row(names, "line 1")
    for line, record in records:
        yield grid_row((_cell_text(record.get(name), line) for name in names), f"line {line}")


def _records(text: str) -> Iterator[tuple[int, dict[str, object]]]:
    """Yield each row with its first line number. Numbers stay as text, to keep their decimal places."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    try:
        document = decoder.decode(text)
    except json.JSONDecodeError as error:
        raise SigtablesError(f"line {error.lineno}: invalid JSON at column {error.colno}; correct it") from None
    except RecursionError:
        raise SigtablesError(_EXPECTED_STRUCTURE) from None
    if not isinstance(document, list) or not all(isinstance(record, dict) for record in document):
        raise SigtablesError(_EXPECTED_STRUCTURE)
    line, counted, position = 1, 0, 0
    for record in document:
        start = text.index("{", position)
        line, counted = line + text.count("\n", counted, start), start
        position = decoder.raw_decode(text, start)[1]
        yield line, record


def _cell_text(value: object, line: int) -> str:
    if isinstance(value, list | dict):
        raise SigtablesError(f"line {line}: {_EXPECTED_STRUCTURE}")
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)
