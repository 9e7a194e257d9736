"""The ladder from an estimate to an answer: quick doubles, careful doubles, then mpmath at rising precision."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from sigtables.parallel import map_in_processes
from sigtables.progress import track
from sigtables.ratio.arithmetic import DOUBLES, Array, high_precision
from sigtables.ratio.cells import Cells, Quantiles, Tails
from sigtables.ratio.law import Estimate, Law
from sigtables.rounding import (
    MAX_WORKING_DIGITS,
    Interval,
    UnsettledError,
    compare,
    fixed,
    from_mpmath,
    significant,
)

CAREFUL_DIGITS = 13.0
FLOAT_ERROR = 1e-10  # the relative error promised of a double


@dataclass(frozen=True)
class Effort:
    precise: bool = False  # never use doubles
    jobs: int = 1


def in_doubles(cells: Cells, digits: float) -> Estimate:
    with np.errstate(all="ignore"):
        value, error = cells.estimate(DOUBLES, min(digits, CAREFUL_DIGITS))
    return Estimate(value, np.where(np.isnan(value) | np.isnan(error), math.inf, error))


def in_mpmath(cell: Cells, digits: int, start: Fraction | None = None) -> Estimate:
    ar = high_precision(round(digits * cell.margin) + cell.digits_lost + 10)
    with np.errstate(all="ignore"):
        return cell.estimate(ar, digits, None if start is None else np.array([start]))


def _interval(cells: Cells, value: Any, error: Any) -> Interval:
    if not error < math.inf:
        return Interval(Decimal("-inf"), Decimal("inf"))
    return Interval.from_log(value, error) if cells.logarithmic else Interval.around(value, error)


def _shortest(value: float, error: float) -> Fraction | None:
    """A short decimal near a double, to start from. A median may be a root itself, where Newton's method crawls."""
    return (
        round(Fraction(value), -math.ceil(math.log10(2 * error)))
        if 0 < error < math.inf and math.isfinite(value)
        else None
    )


def refinable(cell: Cells, known: tuple[float, float] | None = None) -> Callable[[int], Interval]:
    """A single cell as a Real, given its value and error in doubles unless doubles are ruled out."""

    def compute(digits: int) -> Interval:
        if known and known[1] < 10.0 ** -min(digits, 300):
            return _interval(cell, *known)
        value, error = in_mpmath(cell, digits, _shortest(*known) if known else None)
        return _interval(cell, value[0], error[0])

    return compute


def _singles(
    cells: Cells, estimate: Estimate | None, rows: Iterable[int]
) -> list[tuple[Cells, tuple[float, float] | None]]:
    return [(cells.take(np.array([row])), estimate and (estimate.value[row], estimate.error[row])) for row in rows]


def reals(batches: Iterable[Cells], precise: bool = False) -> Iterator[Callable[[int], Interval]]:
    """Each cell as a Real."""
    for cells in batches:
        for single in _singles(cells, None if precise else in_doubles(cells, CAREFUL_DIGITS), range(len(cells))):
            yield refinable(*single)


def _side_of(cell: Quantiles, boundary: Fraction) -> int:
    """Whether the quantile is above a boundary, from the smaller tail there: 1e-600 inside an end is no tie."""
    alpha = cell.arguments[0]
    upper = (2 * alpha <= 1) == cell.upper
    tail = refinable(Tails(cell.law, [boundary], cell.which, upper))
    return compare(tail, min(alpha, 1 - alpha), cell.digits_lost) * (1 if upper else -1)


def _settle(digits: int, single: tuple[Cells, tuple[float, float] | None]) -> str:
    cell, real = single[0], refinable(*single)
    if cell.logarithmic:
        return significant(real, digits, cell.digits_lost)
    return fixed(real, digits, cell.digits_lost, partial(_side_of, cell) if isinstance(cell, Quantiles) else None)


def _round_doubles(cells: Cells, estimate: Estimate, digits: int) -> list[str]:
    """The text of each cell whose error settles it, and '' for the others."""
    if cells.logarithmic:
        texts = [""] * len(cells)
        for row, (value, error) in enumerate(zip(estimate.value.tolist(), estimate.error.tolist(), strict=True)):
            with suppress(UnsettledError):
                texts[row] = significant(_interval(cells, value, error), digits)
        return texts
    unit = 10.0**digits
    with np.errstate(all="ignore"):
        scaled = estimate.value * unit
        nearest = np.rint(scaled)
        settled = abs(scaled - nearest) + estimate.error * unit + abs(scaled) * 1e-15 < 0.5 - 1e-15
    form = f"%.{digits}f"
    return [
        form % value if sure else ""
        for value, sure in zip((nearest / unit + 0.0).tolist(), settled.tolist(), strict=True)
    ]


def texts(batches: Iterable[Cells], count: int, digits: int, effort: Effort) -> list[str]:
    """The `count` cells of the batches, each correctly rounded."""
    answers: list[str] = []
    places: list[int] = []
    hard: list[tuple[Cells, tuple[float, float] | None]] = []
    for cells in track(batches, count, "computing", weight=len):
        rows, estimate = np.arange(len(cells)) + len(answers), None
        answers += [""] * len(cells)
        for aim in () if effort.precise else sorted({min(digits + 2.0, CAREFUL_DIGITS), CAREFUL_DIGITS}):
            estimate = in_doubles(cells, aim)
            found = _round_doubles(cells, estimate, digits)
            for row, text in zip(rows.tolist(), found, strict=True):
                answers[row] = text
            left = np.array([row for row, text in enumerate(found) if not text], dtype=int)
            rows, estimate = rows[left], Estimate(estimate.value[left], estimate.error[left])
            if not len(left):
                break
            cells = cells.take(left)
        places += rows.tolist()
        hard += _singles(cells, estimate, range(len(rows)))
    for place, text in zip(
        places, map_in_processes(partial(_settle, digits), hard, effort.jobs, "high precision"), strict=True
    ):
        answers[place] = text
    return answers


def _allowance(cells: Cells, value: Array) -> Array:
    """The absolute error that a double may have."""
    if cells.logarithmic:  # below the range of a double only the logarithm is returned
        return FLOAT_ERROR * np.maximum(1, np.where(np.isfinite(value), abs(value), 0) / 750)
    low, high = cells.law.support(DOUBLES)
    return FLOAT_ERROR / 10 * np.maximum(abs(value), np.minimum(np.minimum(value - low, high - value), 1)) + 1e-320


def floats(batches: Iterable[Cells]) -> Array:
    """The cells as doubles, or the logarithms of logarithmic ones, within FLOAT_ERROR."""
    parts = [np.empty(0)]
    for cells in batches:
        value, error = in_doubles(cells, CAREFUL_DIGITS)
        with np.errstate(all="ignore"):
            for row in np.flatnonzero(~(error <= _allowance(cells, value))):
                value[row] = _float_from_mpmath(cells.take(np.array([row])))
        parts.append(value)
    return np.concatenate(parts)


def _float_from_mpmath(cell: Cells) -> float:
    digits = 16
    while digits <= MAX_WORKING_DIGITS:
        value, error = in_mpmath(cell, digits)
        if error[0] <= _allowance(cell, value.astype(float))[0]:
            return float(value[0])
        digits *= 2
    raise UnsettledError(f"no precision up to {MAX_WORKING_DIGITS} digits settles this value")


def moment(law: Law, order: int) -> Callable[[int], Interval]:
    """Mean (0), variance (1), skewness (2) or excess kurtosis (3) of the first row, as a Real."""
    return from_mpmath(lambda mp: mp.mpf(law.moments(mp.dps)[order]))
