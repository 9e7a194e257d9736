"""Handles missing-value codes: those given with --missing, and undeclared ones such as -99.99."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sigtables.data.number_formats import MISSING, is_missing, normalise

_NO_SUSPECTS = "none"
_RANGES_AWAY = 2  # how far from the other values a run of nines must lie to be suspected
_MAX_NINES = 12  # the most digits in a code
_NINES = re.compile(r"-?99+(?:\.9+)?|-9\.9+").fullmatch  # 9 and 9.99 are too often data


class SuspectedCode(NamedTuple):
    code: str
    rows: NDArray[np.intp]
    low: float  # the least of the other values
    high: float


class MissingCodes:
    """The codes that `--missing` adds to the usual ones. A number matches by value, and a word in any case."""

    def __init__(self, codes: Sequence[str], decimal: str | None) -> None:
        self.words = {code.casefold().replace("-", minus) for code in codes for minus in "-−"} - {_NO_SUSPECTS}
        self.suspicious = _NO_SUSPECTS not in map(str.casefold, codes)
        plain = (normalise(code, decimal or ".") or normalise(code, ".") or normalise(code, ",") for code in codes)
        self.numbers = [float(text) for text in plain if text]

    def covers(self, cell: str) -> bool:
        """Return whether the text of a cell means a missing value."""
        return is_missing(cell) or cell.casefold() in self.words

    def among(self, values: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Return which of `values` are declared codes."""
        return np.isin(values, [value for code in self.numbers for value in _as_stored(code)])

    def initials(self) -> bytes:
        """Return the bytes with which a missing cell can begin."""
        words = [word for word in (*MISSING, *self.words, "*") if word]
        return bytes({spelling.encode(errors="replace")[0] for word in words for spelling in (word, word.upper())})


def is_run_of_nines(cell: str) -> bool:
    plain = normalise(cell, ".")
    return bool(plain and _NINES(f"{float(plain):.15g}"))


def suspected_code(values: NDArray[np.float64]) -> SuspectedCode | None:
    """Return the first run of nines, such as -99.99, that lies far from all the other values, or None."""
    codes = _customary_codes()
    if np.fmin.reduce(values) not in codes and np.fmax.reduce(values) not in codes:
        return None
    rows = np.flatnonzero(np.isin(values, list(codes)))
    others = np.delete(values, rows)
    others = others[~np.isnan(others)]
    if not others.size:
        return None
    low, high = float(others.min()), float(others.max())
    suspects = set(values[rows].tolist())
    # A run of nines that is near the others is one of them, and widens their range.
    while near := {code for code in suspects if not _is_far(code, low, high)}:
        low, high = min(low, *near), max(high, *near)
        suspects -= near
    if not suspects:
        return None
    first = next(value for value in values[rows].tolist() if value in suspects)
    return SuspectedCode(codes[first], np.flatnonzero(values == first), low, high)


def _is_far(code: float, low: float, high: float) -> bool:
    # If the other values are all equal, their magnitude replaces their range: 99 beside 98 is not a code.
    spread = high - low or abs(high) / _RANGES_AWAY
    return max(low - code, code - high) > _RANGES_AWAY * spread


@cache
def _customary_codes() -> dict[float, str]:
    """Map the value of each customary code to its text."""
    integers = ["9" * count for count in range(1, _MAX_NINES + 1)]
    fractions = ["", *(f".{nines}" for nines in integers)]
    texts = [sign + integer + fraction for sign in ("", "-") for integer in integers for fraction in fractions]
    customary = [text for text in texts if _NINES(text) and text.count("9") <= _MAX_NINES]
    return {value: text for text in reversed(customary) for value in _as_stored(float(text))}


def _as_stored(code: float) -> list[float]:
    """Return a code and its value in single precision, in which statistical packages often store it."""
    if code.is_integer() or not abs(code) < 1e6:
        return [code]
    single = float(np.float32(code))
    return [code] if single.is_integer() else [code, single]
