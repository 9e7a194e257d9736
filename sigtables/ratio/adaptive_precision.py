"""The ladder from an estimate to an answer: quick doubles, careful doubles, then rising precision.

Each rung computes values with their errors, and passes on only the cells whose digits those errors leave open. Doubles
work on whole batches; high precision works on one cell at a time, and `rounding` decides how far it must go.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sigtables.core.parallel import map_in_processes
from sigtables.core.progress import track
from sigtables.core.rounding import (
    MAX_WORKING_DIGITS,
    Interval,
    UnsettledError,
    format_fixed,
    format_significant,
    from_mpmath,
)
from sigtables.ratio import backends
from sigtables.ratio.arithmetic import DOUBLES, Array
from sigtables.ratio.distribution import DistributionBatch, Estimate
from sigtables.ratio.queries import Points, Queries

QUICK_MARGIN = 2.0  # digits beyond those wanted, on the first rung: it leaves open about one cell in a hundred
CAREFUL_DIGITS = 13.0  # the most that is asked of a cell in doubles, whose own rounding is then the limit
SPARE_DIGITS = 10  # of working precision, for the rounding of many roots and nodes
FLOAT_ERROR = 1e-10  # the relative error promised of a double
FLOAT_DIGITS = 16  # the first aim for a double that doubles cannot supply
LEAST_LOG = -750  # a probability whose logarithm is below this is 0 as a double


@dataclass(frozen=True)
class Effort:
    precise: bool = False  # never use doubles
    jobs: int = 1


class _Single(NamedTuple):
    """One cell, with its value and error in doubles unless doubles are ruled out."""

    cell: Queries
    known: tuple[float, float] | None


def in_doubles(cells: Queries, digits: float) -> Estimate:
    """The cells, aiming at so many digits. The error is infinite where doubles fail."""
    with np.errstate(all="ignore"):
        value, error = cells.estimate(DOUBLES, min(digits, CAREFUL_DIGITS))
    return Estimate(value, np.where(np.isnan(value) | np.isnan(error), math.inf, error))


def in_mpmath(cell: Queries, digits: int, start: Fraction | None = None) -> Estimate:
    """A single cell as mpmath numbers, aiming at so many digits. The work is done in the fastest backend."""
    ar = backends.fastest(round(digits * cell.precision_factor) + cell.digits_lost + SPARE_DIGITS)
    with np.errstate(all="ignore"), ar.working():
        value, error = cell.estimate(ar, digits, None if start is None else np.array([start]))
        return Estimate(ar.to_mpmath(value), ar.to_mpmath(error))


def _interval(cells: Queries, value: Any, error: Any) -> Interval:
    if not error < math.inf:
        return Interval(Decimal("-inf"), Decimal("inf"))
    return Interval.from_log(value, error) if cells.logarithmic else Interval.around(value, error)


def _shortest(value: float, error: float) -> Fraction | None:
    """A short decimal near a double, to start from. A median may be a root itself, where Newton's method crawls.

    A short decimal lands on it exactly.
    """
    if not (0 < error < math.inf and math.isfinite(value)):
        return None
    places = -math.ceil(math.log10(2 * error))
    return round(Fraction(value), places)


def refinable(cell: Queries, known: tuple[float, float] | None = None) -> Callable[[int], Interval]:
    """A single cell as a Real, given its value and error in doubles unless doubles are ruled out."""

    def compute(digits: int) -> Interval:
        if known and known[1] < max(10.0**-digits, DOUBLES.tiny):
            return _interval(cell, *known)
        value, error = in_mpmath(cell, digits, _shortest(*known) if known else None)
        return _interval(cell, value[0], error[0])

    return compute


def _singles(cells: Queries, estimate: Estimate | None, rows: Iterable[int]) -> Iterator[_Single]:
    for row in rows:
        known = None if estimate is None else (estimate.value[row], estimate.error[row])
        yield _Single(cells.take(np.array([row])), known)


def reals(batches: Iterable[Queries], precise: bool = False) -> Iterator[Callable[[int], Interval]]:
    """Each cell as a Real."""
    for cells in batches:
        estimate = None if precise else in_doubles(cells, CAREFUL_DIGITS)
        for single in _singles(cells, estimate, range(len(cells))):
            yield refinable(*single)


def _settle(digits: int, single: _Single) -> str:
    """The text of a cell, by whatever precision it takes."""
    cell, real = single.cell, refinable(*single)
    if cell.logarithmic:
        return format_significant(real, digits, cell.digits_lost)
    side_of = partial(cell.side_of, as_real=refinable) if isinstance(cell, Points) else None
    return format_fixed(real, digits, cell.digits_lost, side_of)


def _significant_texts(cells: Queries, estimate: Estimate, digits: int) -> list[str]:
    """The text of each logarithmic cell whose error settles it, and '' for the others."""
    found = [""] * len(cells)
    for row, (value, error) in enumerate(zip(estimate.value.tolist(), estimate.error.tolist(), strict=True)):
        with suppress(UnsettledError):
            found[row] = format_significant(_interval(cells, value, error), digits)
    return found


def fixed_texts(estimate: Estimate, places: int) -> list[str]:
    """The text of each double whose error settles so many places, and '' for the others: `fixed` for a whole batch.

    In units of the last place, the interval must stay within ½ of a whole number. The scaling and the test itself
    round a few times, which `slack` covers. It also refuses any number with more digits than a double can write.
    """
    unit = 10.0**places
    with np.errstate(all="ignore"):
        scaled = estimate.value * unit
        nearest = np.rint(scaled)
        slack = (abs(scaled) + 1) * 1e-15
        settled = abs(scaled - nearest) + estimate.error * unit + slack < 0.5
    rounded = nearest / unit + 0.0  # adding 0 turns −0 into 0
    form = f"%.{places}f"
    return [form % value if sure else "" for value, sure in zip(rounded.tolist(), settled.tolist(), strict=True)]


def _try_doubles(cells: Queries, digits: int) -> tuple[list[str], list[_Single]]:
    """The text of each cell that doubles settle and '' for the others, and those others."""
    answers = [""] * len(cells)
    places = np.arange(len(cells))  # among the answers, of the cells still open
    for aim in sorted({min(digits + QUICK_MARGIN, CAREFUL_DIGITS), CAREFUL_DIGITS}):
        estimate = in_doubles(cells, aim)
        found = _significant_texts(cells, estimate, digits) if cells.logarithmic else fixed_texts(estimate, digits)
        for place, text in zip(places.tolist(), found, strict=True):
            answers[place] = text
        left = np.array([row for row, text in enumerate(found) if not text], dtype=int)
        if not len(left):
            return answers, []
        cells, places = cells.take(left), places[left]
        estimate = Estimate(estimate.value[left], estimate.error[left])
    return answers, list(_singles(cells, estimate, range(len(cells))))


def texts(batches: Iterable[Queries], count: int, digits: int, effort: Effort) -> list[str]:
    """The `count` cells of the batches, each correctly rounded."""
    answers: list[str] = []
    hard: list[_Single] = []
    for cells in track(batches, count, "computing", weight=len):
        if effort.precise:
            found, left = [""] * len(cells), list(_singles(cells, None, range(len(cells))))
        else:
            found, left = _try_doubles(cells, digits)
        answers += found
        hard += left
    settled = iter(map_in_processes(partial(_settle, digits), hard, effort.jobs, "high precision"))
    return [text or next(settled) for text in answers]


def allowance(cells: Queries, value: Array) -> Array:
    """The absolute error that a double may have.

    For a logarithm that is FLOAT_ERROR. Below the range of a double only the logarithm is returned, and there it may
    grow in proportion. A point has a tenth of it, relative to the point's size; or for a point near 0, which has no
    relative accuracy to give, to its distance from the nearer end, up to 1.
    """
    if cells.logarithmic:
        size = np.where(np.isfinite(value), abs(value), 0)
        return FLOAT_ERROR * np.maximum(1, size / -LEAST_LOG)
    low, high = cells.distribution.support(DOUBLES)
    to_end = np.minimum(value - low, high - value)
    size = np.maximum(abs(value), np.minimum(to_end, 1))
    return FLOAT_ERROR / 10 * size + 1e-320  # the least doubles have no relative accuracy either


def floats(batches: Iterable[Queries]) -> Array:
    """The cells as doubles, or the logarithms of logarithmic ones, within FLOAT_ERROR."""
    parts = [np.empty(0)]
    for cells in batches:
        value, error = in_doubles(cells, CAREFUL_DIGITS)
        with np.errstate(all="ignore"):
            for row in np.flatnonzero(~(error <= allowance(cells, value))):
                value[row] = _float_from_high_precision(cells.take(np.array([row])))
        parts.append(value)
    return np.concatenate(parts)


def _float_from_high_precision(cell: Queries) -> float:
    digits = FLOAT_DIGITS
    while digits <= MAX_WORKING_DIGITS:
        value, error = in_mpmath(cell, digits)
        if error[0] <= allowance(cell, value.astype(float))[0]:
            return float(value[0])
        digits *= 2
    raise UnsettledError(f"no precision up to {MAX_WORKING_DIGITS} digits settles this value")


def moment(distribution: DistributionBatch, order: int) -> Callable[[int], Interval]:
    """Mean (0), variance (1), skewness (2) or excess kurtosis (3) of the first row, as a Real."""
    return from_mpmath(lambda mp: mp.mpf(distribution.moments(mp.dps)[order]))
