"""Evaluate queries at rising precision until the requested digits are certain.

There are three stages: doubles with a loose target, doubles with the tightest target, and arbitrary precision. Each
computes values with their errors, and passes on only the queries whose rounding is still undecided. Doubles work on
whole batches. Arbitrary precision works on one query at a time, and `core.rounding` decides how far it must go.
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
from sigtables.ratio.queries import CriticalValues, Queries

QUICK_MARGIN = 2.0  # extra digits in the first stage, which then leaves about one query in a hundred undecided
CAREFUL_DIGITS = 13.0  # the tightest target in doubles; beyond it their rounding error dominates
SPARE_DIGITS = 10  # extra working precision, for the rounding errors of many eigenvalues and nodes
FLOAT_ERROR = 1e-10  # the relative error that is promised for a result returned as a double
FLOAT_DIGITS = 16  # the first target in arbitrary precision, when doubles cannot reach FLOAT_ERROR
LOG_UNDERFLOW = -750  # a probability whose logarithm is below this is 0 as a double


@dataclass(frozen=True)
class Effort:
    """How to compute: with or without doubles, and in how many processes."""

    precise: bool = False  # never use doubles
    jobs: int = 1


class _SingleQuery(NamedTuple):
    """One query, with its value and error in doubles unless doubles are ruled out."""

    query: Queries
    known: tuple[float, float] | None


def in_doubles(queries: Queries, digits: float) -> Estimate:
    """Evaluate the queries in doubles, with a target of `digits`. The error is infinite where doubles fail."""
    with np.errstate(all="ignore"):
        value, error = queries.estimate(DOUBLES, min(digits, CAREFUL_DIGITS))
    return Estimate(value, np.where(np.isnan(value) | np.isnan(error), math.inf, error))


def in_mpmath(query: Queries, digits: int, start: Fraction | None = None) -> Estimate:
    """Evaluate one query with a target of `digits` in the fastest backend, and return mpmath numbers."""
    ar = backends.fastest(round(digits * query.precision_factor) + query.digits_lost + SPARE_DIGITS)
    with np.errstate(all="ignore"), ar.working():
        value, error = query.estimate(ar, digits, None if start is None else np.array([start]))
        return Estimate(ar.to_mpmath(value), ar.to_mpmath(error))


def _interval(queries: Queries, value: Any, error: Any) -> Interval:
    if not error < math.inf:
        return Interval(Decimal("-inf"), Decimal("inf"))
    return Interval.from_log(value, error) if queries.logarithmic else Interval.around(value, error)


def _shortest(value: float, error: float) -> Fraction | None:
    """Return a short decimal within the error of a double, as a starting value.

    A median may equal an eigenvalue, where Newton's method converges slowly. A short decimal hits it exactly.
    """
    if not (0 < error < math.inf and math.isfinite(value)):
        return None
    places = -math.ceil(math.log10(2 * error))
    return round(Fraction(value), places)


def to_real(query: Queries, known: tuple[float, float] | None = None) -> Callable[[int], Interval]:
    """Return one query as a Real. `known` is its value and error in doubles, unless doubles are ruled out."""

    def compute(digits: int) -> Interval:
        if known and known[1] < max(10.0**-digits, DOUBLES.tiny):
            return _interval(query, *known)
        value, error = in_mpmath(query, digits, _shortest(*known) if known else None)
        return _interval(query, value[0], error[0])

    return compute


def _single_queries(queries: Queries, estimate: Estimate | None, rows: Iterable[int]) -> Iterator[_SingleQuery]:
    for row in rows:
        known = None if estimate is None else (estimate.value[row], estimate.error[row])
        yield _SingleQuery(queries.take(np.array([row])), known)


def reals(batches: Iterable[Queries], precise: bool = False) -> Iterator[Callable[[int], Interval]]:
    """Yield each query as a Real, which can be evaluated to any number of digits."""
    for queries in batches:
        estimate = None if precise else in_doubles(queries, CAREFUL_DIGITS)
        for single in _single_queries(queries, estimate, range(len(queries))):
            yield to_real(*single)


def _settle(digits: int, single: _SingleQuery) -> str:
    """Return the correctly rounded text of one query, at whatever precision that takes."""
    query, real = single.query, to_real(*single)
    if query.logarithmic:
        return format_significant(real, digits, query.digits_lost)
    compare_with = partial(query.compare_with, as_real=to_real) if isinstance(query, CriticalValues) else None
    return format_fixed(real, digits, query.digits_lost, compare_with)


def _significant_texts(queries: Queries, estimate: Estimate, digits: int) -> list[str]:
    """Round logarithmic queries to `digits` significant digits. The text is '' where the error is too large."""
    found = [""] * len(queries)
    for row, (value, error) in enumerate(zip(estimate.value.tolist(), estimate.error.tolist(), strict=True)):
        with suppress(UnsettledError):
            found[row] = format_significant(_interval(queries, value, error), digits)
    return found


def fixed_texts(estimate: Estimate, places: int) -> list[str]:
    """Round a batch of doubles as `format_fixed` does. The text is '' where the error is too large.

    In units of the last place, the interval must stay within ½ of an integer. The scaling and the test itself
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


def _try_doubles(queries: Queries, digits: int) -> tuple[list[str], list[_SingleQuery]]:
    """Return the text of each query, '' where doubles cannot decide it, and a list of those undecided queries."""
    answers = [""] * len(queries)
    positions = np.arange(len(queries))  # in `answers`, of the undecided queries
    for target in sorted({min(digits + QUICK_MARGIN, CAREFUL_DIGITS), CAREFUL_DIGITS}):
        estimate = in_doubles(queries, target)
        found = _significant_texts(queries, estimate, digits) if queries.logarithmic else fixed_texts(estimate, digits)
        for position, text in zip(positions.tolist(), found, strict=True):
            answers[position] = text
        left = np.array([row for row, text in enumerate(found) if not text], dtype=int)
        if not len(left):
            return answers, []
        queries, positions = queries.take(left), positions[left]
        estimate = Estimate(estimate.value[left], estimate.error[left])
    return answers, list(_single_queries(queries, estimate, range(len(queries))))


def rounded_texts(batches: Iterable[Queries], count: int, digits: int, effort: Effort) -> list[str]:
    """Return the correctly rounded text of every query. `count` is their number, for the progress display."""
    answers: list[str] = []
    hard: list[_SingleQuery] = []
    for queries in track(batches, count, "computing", size_of=len):
        if effort.precise:
            found, left = [""] * len(queries), list(_single_queries(queries, None, range(len(queries))))
        else:
            found, left = _try_doubles(queries, digits)
        answers += found
        hard += left
    settled = iter(map_in_processes(partial(_settle, digits), hard, effort.jobs, "high precision"))
    return [text or next(settled) for text in answers]


def allowed_error(queries: Queries, value: Array) -> Array:
    """Return the absolute error that is allowed in a result returned as a double.

    For a logarithm it is FLOAT_ERROR. Below the range of a double only the logarithm is returned, and there the error
    may grow in proportion to it. A quantile is allowed a tenth of FLOAT_ERROR times its magnitude. Near 0, where it can
    have no relative accuracy, its distance from the nearer end of the support (at most 1) replaces the magnitude.
    """
    if queries.logarithmic:
        magnitude = np.where(np.isfinite(value), abs(value), 0)
        return FLOAT_ERROR * np.maximum(1, magnitude / -LOG_UNDERFLOW)
    low, high = queries.distribution.support(DOUBLES)
    to_end = np.minimum(value - low, high - value)
    magnitude = np.maximum(abs(value), np.minimum(to_end, 1))
    return FLOAT_ERROR / 10 * magnitude + 1e-320  # subnormal doubles have no relative accuracy either


def values_or_logs(batches: Iterable[Queries]) -> Array:
    """Return one double for each query, within `allowed_error`.

    For tail probabilities and densities (`Queries.logarithmic`) it is the natural logarithm, which does not underflow.
    For quantiles and powers it is the value itself.
    """
    parts = [np.empty(0)]
    for queries in batches:
        value, error = in_doubles(queries, CAREFUL_DIGITS)
        with np.errstate(all="ignore"):
            for row in np.flatnonzero(~(error <= allowed_error(queries, value))):
                value[row] = _float_from_high_precision(queries.take(np.array([row])))
        parts.append(value)
    return np.concatenate(parts)


def _float_from_high_precision(query: Queries) -> float:
    digits = FLOAT_DIGITS
    while digits <= MAX_WORKING_DIGITS:
        value, error = in_mpmath(query, digits)
        if error[0] <= allowed_error(query, value.astype(float))[0]:
            return float(value[0])
        digits *= 2
    raise UnsettledError(f"this value cannot be computed accurately with up to {MAX_WORKING_DIGITS} digits")


def moment(distribution: DistributionBatch, index: int) -> Callable[[int], Interval]:
    """Return the mean (index 0), variance (1), skewness (2) or excess kurtosis (3) of the first row, as a Real."""
    return from_mpmath(lambda mp: mp.mpf(distribution.moments(mp.dps)[index]))
