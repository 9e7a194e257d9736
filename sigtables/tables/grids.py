"""Parses the arguments of a table function: grids such as '6:40,45:100:5,150', and the precision."""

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


def check_cell_count(*sizes: int) -> None:
    """Refuse a table if the product of `sizes`, its number of cells, exceeds MAX_CELLS."""
    cells = math.prod(sizes)
    if cells > MAX_CELLS:
        count = f"{cells:,}" if cells < 10**MAX_QUOTED else format_abbreviated(cells)
        raise SigtablesError(f"{count} cells are past the limit of {MAX_CELLS:,} in one table; use smaller grids")


@dataclass(frozen=True)
class GridRange:
    """A range in a grid. It is counted and validated without being expanded."""

    start: Fraction | int
    step: Fraction | int
    count: int

    def __iter__(self) -> Iterator[Fraction | int]:
        if self.start.denominator == self.step.denominator == 1:
            start, step = int(self.start), int(self.step)
            return iter(range(start, start + step * self.count, step))
        return (self.start + self.step * index for index in range(self.count))

    @property
    def samples(self) -> list[Fraction | int]:
        """The first, second and last values. If these are within bounds, or are integers, then all are."""
        return [self.start + self.step * index for index in (0, min(1, self.count - 1), self.count - 1)]


def _parse_range(text: str, name: str) -> GridRange:
    parts, shown = text.replace("..", ":").split(":"), text[:MAX_QUOTED]
    if len(parts) > 3 or "..." in text or not all(part.strip() for part in parts):
        raise SigtablesError(f"{name} {shown!r} is not a range; write start:stop or start:stop:step")
    start, stop = as_fraction(parts[0], name), as_fraction(parts[1], name)
    step = as_fraction(parts[2], name) if len(parts) == 3 else 1
    if step <= 0:
        raise SigtablesError(f"{name} {shown} has step {parts[2][:MAX_QUOTED]}; the step must be above 0")
    if stop < start:
        raise SigtablesError(f"{name} {shown} is reversed and has no values; put the smaller end first")
    return GridRange(start, step, (stop - start) // step + 1)


def _items(text: str, name: str) -> list[str]:
    shown = text[:MAX_QUOTED]
    if re.search(r"(?<![\d.])[1-9]\d{0,2}(,\d{3})*,0\d\d(?![\d.])", text):
        raise SigtablesError(
            f"{name} {shown} seems to have a thousands separator; leave it out, as commas separate values"
        )
    if re.fullmatch(r"[2-9]-\d+|\d\d+-\d+", text):
        raise SigtablesError(f"{name} {shown} is not a range; write {shown.replace('-', ':')}")
    return text.split(",")


def _is_range(item: object) -> bool:
    return isinstance(item, str) and (":" in item or ".." in item)


Segment = GridRange | list[Any]


def _count(segment: Segment) -> int:
    return segment.count if isinstance(segment, GridRange) else len(segment)


def _segments(grid: Grid, name: str) -> list[Segment]:
    """Split a grid into its ranges and the lists of single values between them."""
    segments: list[Segment] = []
    if isinstance(grid, range):
        if grid:  # len() overflows on a very long range
            segments.append(GridRange(grid.start, grid.step, (grid[-1] - grid.start) // grid.step + 1))
    else:
        items: list[Any] = []
        for given in as_list(grid):
            items += _items(given, name) if isinstance(given, str) else [given]
        for are_ranges, group in groupby(items, _is_range):
            same = list(group)
            segments += [_parse_range(item, name) for item in same] if are_ranges else [same]
    if not segments:
        raise SigtablesError(f"no {name} was given")
    check_cell_count(sum(map(_count, segments)))
    return segments


class Axis(Generic[Value]):
    """The distinct values of a grid, in the order given.

    They are validated at once but expanded only on first use, so that an oversized table is refused quickly.
    """

    def __init__(self, segments: Sequence[Segment], read: Callable[[Any], Value]) -> None:
        self._read = read
        self._segments: list[Segment] = []
        for segment in segments:
            if isinstance(segment, GridRange):
                for value in segment.samples:
                    read(value)
                self._segments.append(segment)
            else:
                self._segments.append(list(dict.fromkeys(map(read, segment))))

    @classmethod
    def of(cls, values: Iterable[Value]) -> "Axis[Value]":
        """Make an axis from values that are already validated."""
        return cls([list(values)], lambda value: value)

    @property
    def size(self) -> int:
        """The number of values, or an upper bound on it if the segments overlap."""
        return sum(map(_count, self._segments))

    @property
    def ends(self) -> list[Value]:
        """A few values that include the minimum and the maximum."""
        return [
            value
            for segment in self._segments
            for value in (map(self._read, segment.samples) if isinstance(segment, GridRange) else segment)
        ]

    def each(self) -> Iterator[Value]:
        """Yield the values lazily, including repeats."""
        return chain.from_iterable(
            map(self._read, segment) if isinstance(segment, GridRange) else segment for segment in self._segments
        )

    @cached_property
    def values(self) -> list[Value]:
        return list(dict.fromkeys(self.each()))

    def __iter__(self) -> Iterator[Value]:
        return iter(self.values)

    def __len__(self) -> int:
        return len(self.values)

    def below(self, limit: int) -> "Axis[Value]":
        """Return the axis of the values below `limit`."""
        segments: list[Segment] = []
        for segment in self._segments:
            if isinstance(segment, GridRange) and segment.step > 0:
                count = min(segment.count, math.ceil(Fraction(limit - segment.start) / segment.step))
                segments.append(GridRange(segment.start, segment.step, count) if count > 0 else [])
            else:
                segments.append([value for value in segment if value < limit])
        return Axis(segments, self._read)


def axis(grid: Grid, name: str, read: Callable[[Any], Value]) -> Axis[Value]:
    """Return the axis of a grid. `read` converts and validates each value.

    At first `read` sees only three values of each range, so it may test only bounds and integrality.
    """
    return Axis(_segments(grid, name), read)


def entries(grid: Grid, name: str, maximum: int) -> list[Any]:
    """Return the values of a grid unconverted, including repeats."""
    segments = _segments(grid, name)
    count = sum(map(_count, segments))
    if count > maximum:
        raise SigtablesError(f"{count:,} {name}s are past the limit of {maximum:,}")
    return list(chain.from_iterable(segments))


def int_grid(grid: Grid, name: str, minimum: int, maximum: int | None = None) -> Axis[int]:
    return axis(grid, name, lambda value: as_int(value, name, minimum, maximum))


def size_or_infinity(N: Any, minimum: int, maximum: int | None = None) -> float:
    is_infinite = not isinstance(N, int | Fraction) and str(N).strip().lower() in ("inf", "∞")
    return math.inf if is_infinite else as_int(N, "N", minimum, maximum)


def sizes_or_infinity(grid: Grid, minimum: int, maximum: int | None = None) -> Axis[float]:
    return axis(grid, "N", lambda N: size_or_infinity(N, minimum, maximum))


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
    """The arguments `digits`, `precise`, `jobs` and `certify`, validated."""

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
    def significant_digits(self) -> int:
        """The number of significant digits of a probability."""
        return max(self.places(4), 1)
