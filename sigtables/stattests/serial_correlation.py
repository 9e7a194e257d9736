"""What the three tests of serial correlation share: the p-value for an alternative, limits for ρ, and the null distribution."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sigtables.core.arguments import Number, as_fraction, format_abbreviated
from sigtables.core.arrays import Floats
from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import Interval, to_float
from sigtables.ratio.adaptive_precision import floats, moment, reals
from sigtables.ratio.distribution import DistributionBatch
from sigtables.ratio.queries import Densities, Tails
from sigtables.stattests.result import Result, log10_of

if TYPE_CHECKING:
    from sigtables.regression.confidence import Limits

PROMISED_WIDTH = 2e-9  # of the interval that holds a p-value, relative to it
LOGARITHM_WIDTH = 1e-12  # far below the range of a double, only the leading digits of the logarithm are promised


class NullDensity(NamedTuple):
    mean: float
    variance: float
    density: Callable[[Floats], Floats]
    label: str


def rounding_note(statistic: str, p: Interval) -> list[str]:
    """A note if the p-value is known less well than is promised."""
    if p.relative_width <= max(PROMISED_WIDTH, -LOGARITHM_WIDTH * log10_of(p)):
        return []
    return [
        f"The {statistic} is near an end of its range, where rounding error matters: "
        f"the p-value lies between {p.low:.10g} and {p.high:.10g}."
    ]


@dataclass(frozen=True, kw_only=True)
class SerialResult(Result):
    rho_low: float | None = None
    rho_median: float | None = None
    rho_high: float | None = None
    _confidence: Fraction | None = field(default=None, repr=False, compare=False)
    _limits: "Limits | None" = field(default=None, repr=False, compare=False)
    _series: Floats = field(repr=False, compare=False)  # the residuals that were tested
    _null: Callable[[], NullDensity] = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        on_rounding = rounding_note("statistic", self._probability) if isinstance(self._probability, Interval) else []
        for note in (*on_rounding, *(self._limits.notes if self._limits else ())):
            self._add_note(note)


def confidence_level(confidence: Number | None) -> Fraction | None:
    if confidence is None:
        return None
    coverage = as_fraction(confidence, "confidence")
    if not 0 < coverage < 1:
        raise SigtablesError(
            f"confidence = {format_abbreviated(coverage)} is not strictly between 0 and 1; write 0.95 or 95%"
        )
    return coverage


def limit_fields(confidence: Fraction | None, find: Callable[[Fraction], "Limits"]) -> dict[str, Any]:
    """The fields of a result that hold the limits for ρ, if they were asked for."""
    if confidence is None:
        return {}
    limits = find(confidence)
    found = {"rho_low": limits.low, "rho_median": limits.median, "rho_high": limits.high}
    return found | {"_confidence": confidence, "_limits": limits}


def require_variation(series: Floats, least: int) -> None:
    if len(series) < least:
        raise SigtablesError(f"the series has {len(series)} observations; the test needs at least {least}")
    if series.min() == series.max():
        raise SigtablesError("the series is constant, so there is nothing to test")


def p_value(toward: Callable[[bool], Interval], alternative: str) -> Interval:
    """toward(True) is the tail on the side of positive correlation. Two-sided doubles the smaller tail."""
    p = toward(alternative != "negative")
    if alternative == "two-sided":
        p = p if p.middle <= 0.5 else toward(False)
        p = p.doubled()
    return Interval(min(p.low, Decimal(1)), min(p.high, Decimal(1)))


def coefficient_p_value(distribution: DistributionBatch, r: float, error: float, alternative: str) -> Interval:
    """For a correlation coefficient that is known within `error`."""

    def toward(upper: bool) -> Interval:
        ends = [Fraction(r) - Fraction(error), Fraction(r) + Fraction(error)]
        first, second = (real(10) for real in reals(Tails.crossing(distribution, ends, upper)))
        return Interval(min(first.low, second.low), max(first.high, second.high))

    return p_value(toward, alternative)


def _density(distribution: DistributionBatch, points: Floats) -> Floats:
    return np.exp(floats(Densities.crossing(distribution, [Fraction(x) for x in points], True)))


def exact_null(distribution: DistributionBatch) -> NullDensity:
    return NullDensity(
        to_float(moment(distribution, 0)),
        to_float(moment(distribution, 1)),
        partial(_density, distribution),
        "exact null density",
    )
