"""The arguments of a table: grids such as '6:40,45:100:5,150', and how many digits at what effort."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain, groupby
from typing import Any, Generic, TypeVar

from sigtables.core.arguments import (
    MAX_DIGITS,
    MAX_QUOTED,
    Number,
    as_alpha,
    as_bool,
    as_choice,
    as_fraction,
    as_int,
    as_list,
    format_abbreviated,
)
from sigtables.core.errors import SigtablesError
from sigtables.ratio.adaptive_precision import Effort

Grid = Number | Iterable[Number]
Value = TypeVar("Value")

MAX_CELLS = 5_000_000
MAX_JOBS = 1024
USUAL_LEVELS = (Fraction(1, 20), Fraction(1, 100))


def require_room(*sizes: int) -> None:
    cells = math.prod(sizes)
    if cells > MAX_CELLS:
        count = f"{cells:,}" if cells < 10**MAX_QUOTED else format_abbreviated(cells)
        raise SigtablesError(f"{count} cells are past the limit of {MAX_CELLS:,} in one table; split the grid")


@dataclass(frozen=True)
class Steps:
    """A range of a grid, which is counted and checked without being spelt out."""

    start: Fraction | int
    step: Fraction | int
    count: int

    def __iter__(self) -> Iterator[Fraction | int]:
        if self.start.denominator == self.step.denominator == 1:
            start, step = int(self.start), int(self.step)
            return iter(range(start, start + step * self.count, step))
        return (self.start + self.step * index for index in range(self.count))

    @property
    def telling(self) -> list[Fraction | int]:
        """If these three are within limits, or whole, then all are."""
        return [self.start + self.step * index for index in (0, min(1, self.count - 1), self.count - 1)]


def _steps(text: str, name: str) -> Steps:
    parts, shown = text.replace("..", ":").split(":"), text[:MAX_QUOTED]
    if len(parts) > 3 or "..." in text or not all(part.strip() for part in parts):
        raise SigtablesError(f"{name} {shown!r} is not a range; write start:stop or start:stop:step")
    start, stop = as_fraction(parts[0], name), as_fraction(parts[1], name)
    step = as_fraction(parts[2], name) if len(parts) == 3 else 1
    if step <= 0:
        raise SigtablesError(f"{name} {shown} has step {parts[2][:MAX_QUOTED]}; the step must be above 0")
    if stop < start:
        raise SigtablesError(f"{name} {shown} is reversed, and so empty; put the smaller end first")
    return Steps(start, step, (stop - start) // step + 1)


def _items(text: str, name: str) -> list[str]:
    shown = text[:MAX_QUOTED]
    if re.search(r"(?<![\d.])[1-9]\d{0,2}(,\d{3})*,0\d\d(?![\d.])", text):
        raise SigtablesError(f"{name} {shown} seems to have a thousands separator; a comma separates values here")
    if re.fullmatch(r"[2-9]-\d+|\d\d+-\d+", text):
        raise SigtablesError(f"{name} {shown} is not a range; write {shown.replace('-', ':')}")
    return text.split(",")


def _is_range(item: object) -> bool:
    return isinstance(item, str) and (":" in item or ".." in item)


Run = Steps | list[Any]


def _count(run: Run) -> int:
    return run.count if isinstance(run, Steps) else len(run)


def _runs(grid: Grid, name: str) -> list[Run]:
    """The ranges of a grid, and the lists of single values between them."""
    runs: list[Run] = []
    if isinstance(grid, range):
        if grid:  # len() fails on a range that is long enough
            runs.append(Steps(grid.start, grid.step, (grid[-1] - grid.start) // grid.step + 1))
    else:
        items: list[Any] = []
        for given in as_list(grid):
            items += _items(given, name) if isinstance(given, str) else [given]
        for are_ranges, group in groupby(items, _is_range):
            same = list(group)
            runs += [_steps(item, name) for item in same] if are_ranges else [same]
    if not runs:
        raise SigtablesError(f"no {name} was given")
    require_room(sum(map(_count, runs)))
    return runs


class Axis(Generic[Value]):
    """The distinct values of a grid, in the order given.

    They are checked at once, and spelt out only when first used, so that a table too large is refused in a moment.
    """

    def __init__(self, runs: Sequence[Run], read: Callable[[Any], Value]) -> None:
        self._read = read
        self._runs: list[Run] = []
        for run in runs:
            if isinstance(run, Steps):
                for value in run.telling:
                    read(value)
                self._runs.append(run)
            else:
                self._runs.append(list(dict.fromkeys(map(read, run))))

    @classmethod
    def of(cls, values: Iterable[Value]) -> "Axis[Value]":
        """From values that are already read."""
        return cls([list(values)], lambda value: value)

    @property
    def size(self) -> int:
        """How many values there are, or more if ranges overlap."""
        return sum(map(_count, self._runs))

    @property
    def ends(self) -> list[Value]:
        """A few values, among which are the least and the greatest."""
        return [
            value for run in self._runs for value in (map(self._read, run.telling) if isinstance(run, Steps) else run)
        ]

    def each(self) -> Iterator[Value]:
        """The values one by one, repeats and all."""
        return chain.from_iterable(map(self._read, run) if isinstance(run, Steps) else run for run in self._runs)

    @cached_property
    def values(self) -> list[Value]:
        return list(dict.fromkeys(self.each()))

    def __iter__(self) -> Iterator[Value]:
        return iter(self.values)

    def __len__(self) -> int:
        return len(self.values)

    def below(self, limit: int) -> "Axis[Value]":
        """Without the values from `limit` on."""
        runs: list[Run] = []
        for run in self._runs:
            if isinstance(run, Steps) and run.step > 0:
                count = min(run.count, math.ceil(Fraction(limit - run.start) / run.step))
                runs.append(Steps(run.start, run.step, count) if count > 0 else [])
            else:
                runs.append([value for value in run if value < limit])
        return Axis(runs, self._read)


def axis(grid: Grid, name: str, read: Callable[[Any], Value]) -> Axis[Value]:
    """A grid whose values `read` checks. Of a range it is given only a few at first, so it must check by limits."""
    return Axis(_runs(grid, name), read)


def entries(grid: Grid, name: str, most: int) -> list[Any]:
    """The values of a grid, unread, with their repeats."""
    runs = _runs(grid, name)
    count = sum(map(_count, runs))
    if count > most:
        raise SigtablesError(f"{count:,} {name}s are past the limit of {most:,}")
    return list(chain.from_iterable(runs))


def int_grid(grid: Grid, name: str, least: int, most: int | None = None) -> Axis[int]:
    return axis(grid, name, lambda value: as_int(value, name, least, most))


def size_or_infinity(N: Any, least: int, most: int | None = None) -> float:
    is_infinite = not isinstance(N, int | Fraction) and str(N).strip().lower() in ("inf", "∞")
    return math.inf if is_infinite else as_int(N, "N", least, most)


def sizes_or_infinity(grid: Grid, least: int, most: int | None = None) -> Axis[float]:
    return axis(grid, "N", lambda N: size_or_infinity(N, least, most))


def numbers(grid: Grid, name: str) -> Axis[Fraction]:
    return axis(grid, name, partial(as_fraction, name=name))


def levels(grid: Grid | None) -> Axis[Fraction]:
    return Axis.of(USUAL_LEVELS) if grid is None else axis(grid, "alpha", as_alpha)


def methods(grid: str | Iterable[str], allowed: Iterable[str]) -> Axis[str]:
    return axis(
        grid, "method", lambda word: as_choice(word.strip() if isinstance(word, str) else word, "method", allowed)
    )


def at_most_one(**asked: object) -> None:
    """Refuse arguments that ask for different tables."""
    given = [name for name, value in asked.items() if value is not None and value is not False]
    if len(given) > 1:
        raise SigtablesError(f"the options {given[0]} and {given[1]} ask for different tables; give one of them")


@dataclass(frozen=True)
class Precision:
    digits: int | None
    effort: Effort
    certify: bool = False

    @classmethod
    def of(cls, digits: int | None, precise: bool, jobs: int, certify: bool = False) -> "Precision":
        digits = None if digits is None else as_int(digits, "digits", 0, MAX_DIGITS)
        effort = Effort(as_bool(precise, "precise"), as_int(jobs, "jobs", 1, MAX_JOBS))
        certify = as_bool(certify, "certify")
        if certify:
            from sigtables.proof import require_flint

            require_flint()
        return cls(digits, effort, certify)

    def places(self, default: int = 3) -> int:
        return default if self.digits is None else self.digits

    @property
    def figures(self) -> int:
        """Significant digits of a probability."""
        return max(self.places(4), 1)
