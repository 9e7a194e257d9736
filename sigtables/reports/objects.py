"""A result as a JSON object, and as a row of CSV."""

import json
import math
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

from sigtables.stattests.result import Result

_JSON_NAMES = {"pvalue": "p_value", "pvalue_1941": "p_value_1941"}
_LAST_KEYS = ("rho_low", "rho_median", "rho_high")  # a test's own keys come before these, which three tests share
_VARIANTS, _VARIANT_KEYS = ("modified", "lbi"), ("statistic", "p_value", "log10_p")


def _as_value(value: Any) -> Any:
    if not is_dataclass(value):
        return None if value == -math.inf else value  # JSON has no number for the logarithm of 0
    names = [field.name for field in fields(value) if not field.name.startswith("_") and field.name != "notes"]
    names.sort(key=lambda name: name in _LAST_KEYS)
    parts = {_JSON_NAMES.get(name, name): _as_value(getattr(value, name)) for name in names}
    return {name: part for name, part in parts.items() if name != "span" or part is not None}


def as_object(result: Result, notes: list[str]) -> dict[str, Any]:
    return _as_value(result) | {"notes": notes}


def _flattened(name: str, value: Any) -> Iterator[tuple[str, str]]:
    if value is None and name in _VARIANTS:
        value = dict.fromkeys(_VARIANT_KEYS)  # their columns are there whatever the options
    if isinstance(value, dict | tuple):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value, start=1):
            yield from _flattened(f"{name}_{key}".lstrip("_"), part)
    elif value is None:
        yield name, ""
    else:
        yield name, value if isinstance(value, str) else json.dumps(value)


def as_row(result: Result) -> dict[str, str]:
    return dict(_flattened("", _as_value(result)))
