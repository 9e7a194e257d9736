"""The arguments of a table: grids such as '6:40,45:100:5,150', and how many digits at what effort."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any

from sigtables.arguments import MAX_DIGITS, Number, choice, exact, level, several, whole
from sigtables.errors import SigtablesError
from sigtables.ratio.digits import Effort

Grid = Number | Iterable[Number]

MAX_CELLS = 5_000_000
USUAL_LEVELS = (Fraction(1, 20), Fraction(1, 100))


def require_room(*sizes: int) -> None:
    cells = math.prod(sizes)
    if cells > MAX_CELLS:
        raise SigtablesError(f"{cells:,} cells are past the limit of {MAX_CELLS:,} in one table; split the grid")


def _range(text: str, name: str) -> tuple[int, Iterable[Fraction | int]]:
    """How many values start:stop:step has, and the values."""
    parts = text.replace("..", ":").split(":")
    if len(parts) > 3 or "..." in text or not all(part.strip() for part in parts):
        raise SigtablesError(f"{name} {text!r} is not a range; write start:stop or start:stop:step")
    start, stop, step = (exact(part, name) for part in [*parts, "1"][:3])
    if step <= 0:
        raise SigtablesError(f"{name} {text} has step {parts[2]}; the step must be above 0")
    if stop < start:
        raise SigtablesError(f"{name} {text} is reversed, and so empty; put the smaller end first")
    count = (stop - start) // step + 1
    if start.denominator == step.denominator == 1:
        return count, range(int(start), math.floor(stop) + 1, int(step))
    return count, (start + step * index for index in range(count))


def _runs(grid: Grid, name: str) -> list[Iterable[Any]]:
    """The ranges and single values of a grid, counted before any is spelt out."""
    runs: list[Iterable[Any]]
    if isinstance(grid, range):
        total, runs = len(grid), [grid]
    else:
        items = (
            item for given in several(grid) for item in (_items(given, name) if isinstance(given, str) else [given])
        )
        parts = [
            _range(item, name) if isinstance(item, str) and (":" in item or ".." in item) else (1, [item])
            for item in items
        ]
        total, runs = sum(count for count, _ in parts), [values for _, values in parts]
    if not total:
        raise SigtablesError(f"no {name} was given")
    require_room(total)
    return runs


def _items(text: str, name: str) -> list[str]:
    if re.search(r"(?<![\d.])[1-9]\d{0,2}(,\d{3})*,0\d\d(?![\d.])", text):
        raise SigtablesError(f"{name} {text[:40]} seems to have a thousands separator; a comma separates values here")
    if re.fullmatch(r"[2-9]-\d+|\d\d+-\d+", text):
        raise SigtablesError(f"{name} {text[:40]} is not a range; write {text[:40].replace('-', ':')}")
    return text.split(",")


def entries(grid: Grid, name: str) -> Iterator[Any]:
    return chain.from_iterable(_runs(grid, name))


def wholes(grid: Grid, name: str, least: int, most: int | None = None) -> list[int]:
    def checked(run: Iterable[Any]) -> Iterable[int]:
        ends = [whole(value, name, least, most) for value in ((run[0], run[-1]) if isinstance(run, range) else run)]
        return run if isinstance(run, range) else ends

    return list(dict.fromkeys(chain.from_iterable(map(checked, _runs(grid, name)))))


def sizes_or_infinity(grid: Grid, least: int) -> list[float]:
    values = entries(grid, "N")
    return list(
        dict.fromkeys(math.inf if str(N).strip().lower() in ("inf", "∞") else whole(N, "N", least) for N in values)
    )


def numbers(grid: Grid, name: str) -> list[Fraction]:
    return list(dict.fromkeys(exact(value, name) for value in entries(grid, name)))


def levels(grid: Grid | None) -> list[Fraction]:
    return list(USUAL_LEVELS) if grid is None else [level(alpha) for alpha in numbers(grid, "alpha")]


def methods(grid: str | Iterable[str], allowed: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(choice(str(word).strip(), "method", allowed) for word in entries(grid, "method")))


def at_most_one(**asked: object) -> None:
    """Refuse arguments that ask for different tables."""
    given = [name for name, value in asked.items() if value is not None and value is not False]
    if len(given) > 1:
        raise SigtablesError(f"the options {given[0]} and {given[1]} ask for different tables; give one of them")


@dataclass(frozen=True)
class Precision:
    digits: int | None
    effort: Effort

    @classmethod
    def of(cls, digits: int | None, precise: bool, jobs: int) -> "Precision":
        digits = None if digits is None else whole(digits, "digits", 0, MAX_DIGITS)
        return cls(digits, Effort(precise, whole(jobs, "jobs", 1, 1024)))

    def places(self, default: int = 3) -> int:
        return default if self.digits is None else self.digits

    @property
    def figures(self) -> int:
        """Significant digits of a probability."""
        return max(self.places(4), 1)
