"""What the three tests of serial correlation share: the p-value for an alternative, and the null law for a picture."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sigtables.errors import SigtablesError
from sigtables.ratio.cells import Densities, Tails
from sigtables.ratio.digits import floats, moment, reals
from sigtables.ratio.law import Law
from sigtables.results import Result
from sigtables.rounding import Interval, to_float
from sigtables.series import Floats


class NullLaw(NamedTuple):
    mean: float
    variance: float
    density: Callable[[Floats], Floats]
    label: str


@dataclass(frozen=True, kw_only=True)
class SerialResult(Result):
    _series: Floats = field(repr=False, compare=False)  # the residuals that were tested
    _null: Callable[[], NullLaw] = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        p = self._probability
        # Far below the range of a double, only the leading digits of the logarithm are promised.
        if isinstance(p, Interval) and p.relative_width > max(2e-9, -1e-12 * self.log10_p):
            note = (
                "The statistic is near an end of its range, where rounding error matters: "
                f"the p-value lies between {p.low:.10g} and {p.high:.10g}."
            )
            object.__setattr__(self, "notes", (*self.notes, note))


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


def coefficient_p_value(law: Law, r: float, error: float, alternative: str) -> Interval:
    """For a correlation coefficient that is known within `error`."""

    def toward(upper: bool) -> Interval:
        ends = [Fraction(r) - Fraction(error), Fraction(r) + Fraction(error)]
        first, second = (real(10) for real in reals(Tails.crossing(law, ends, upper)))
        return Interval(min(first.low, second.low), max(first.high, second.high))

    return p_value(toward, alternative)


def exact_null(law: Law) -> NullLaw:
    def density(points: Floats) -> Floats:
        return np.exp(floats(Densities.crossing(law, [Fraction(x) for x in points], True)))

    return NullLaw(to_float(moment(law, 0)), to_float(moment(law, 1)), density, "exact null density")
