"""Tables in JSON: a list of rows, each an object with the columns of the CSV."""

import json
from collections.abc import Iterator

from sigtables.checker.parsing.document import Item, grid_row
from sigtables.core.errors import SigtablesError

_SHAPE = "JSON must be a list of rows, each an object of numbers and strings, as --format json writes it"


def read_json(text: str) -> Iterator[Item]:
    records = list(_records(text))
    names = list(dict.fromkeys(name for _, record in records for name in record))
    yield grid_row(names, "line 1")
    for line, record in records:
        yield grid_row((_written(record.get(name), line) for name in names), f"line {line}")


def _records(text: str) -> Iterator[tuple[int, dict[str, object]]]:
    """Each row with the line on which it starts. Numbers stay text, as their places count."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    try:
        whole = decoder.decode(text)
    except json.JSONDecodeError as error:
        raise SigtablesError(f"line {error.lineno}: the JSON is damaged here; correct it") from None
    except RecursionError:
        raise SigtablesError(_SHAPE) from None
    if not isinstance(whole, list) or not all(isinstance(record, dict) for record in whole):
        raise SigtablesError(_SHAPE)
    line, counted, position = 1, 0, 0
    for record in whole:
        start = text.index("{", position)
        line, counted = line + text.count("\n", counted, start), start
        position = decoder.raw_decode(text, start)[1]
        yield line, record


def _written(value: object, line: int) -> str:
    if isinstance(value, list | dict):
        raise SigtablesError(f"line {line}: {_SHAPE}")
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)
