"""A result's attributes as a JSON object, and that object as a row of CSV."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass
from typing import Any

Record = dict[str, Any]


def public_fields(owner: Any) -> list[str]:
    return [field.name for field in fields(owner) if not field.name.startswith("_")]


def key_of(attribute: str) -> str:
    """Python follows SciPy in writing `pvalue`. JSON and CSV have `p_value`."""
    return attribute.replace("pvalue", "p_value")


def _json_value(value: Any) -> Any:
    if is_dataclass(value):
        return record_of(value, public_fields(value))
    if isinstance(value, tuple):
        return [_json_value(item) for item in value]
    return None if value == -math.inf else value  # JSON has no number for the logarithm of 0


def record_of(owner: Any, attributes: Iterable[str]) -> Record:
    return {key_of(name): _json_value(getattr(owner, name)) for name in attributes}


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict | list):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value, start=1):
            yield from _flattened(f"{name}_{key}".lstrip("_"), part)
    else:
        yield name, value


def flattened(record: Record) -> Record:
    """Give each item of a nested object or list a key of its own, such as `lbi_statistic` or `observed_1`."""
    return dict(_flattened("", record))


def csv_cell(value: Any) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value)
