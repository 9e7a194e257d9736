"""An enclosure of each kind of quantity, on the scale of its own law, and its value where that is rational."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, assert_never

from sigtables.proof import effort, formulas, implicit, moments, smoothed, tails, ties
from sigtables.proof.balls import GUARD_BITS, Enclosure, ball, precision
from sigtables.proof.claims import (
    MOMENTS,
    ChiSquareTail,
    Duration,
    Moment,
    MomentLimit,
    NormalTurning,
    Power,
    RuleTail,
    Tail,
)
from sigtables.proof.laws import Law, RatioLaw, Smoothed
from sigtables.proof.spectrum import spectrum_of


@dataclass(frozen=True)
class UnbiasedSize:
    """The size of the type B₁ test whose upper point, or lower, is x. That x is on that side of the mean."""

    law: RatioLaw
    x: Fraction
    upper: bool


Direct = Tail | Power | UnbiasedSize | Moment | MomentLimit | ChiSquareTail | RuleTail | NormalTurning | Duration


def on_scale_of_r(law: Law, x: Fraction, upper: bool) -> tuple[Fraction, bool]:
    """The point and the side of r that match these of offset + scale·r."""
    return (x - law.offset) / law.scale, upper == (law.scale > 0)


def enclose(quantity: Direct, bits: int) -> Enclosure:
    """The quantity, or a ball that holds it. The bits are only an aim."""
    match quantity:
        case Tail(Smoothed() as law, x, upper):
            return smoothed.tail(law, x, upper, bits)
        case Tail(law, x, upper):
            assert not isinstance(law, Smoothed)
            return tails.tail(spectrum_of(law), *on_scale_of_r(law, x, upper), bits)
        case Power(null, alternative, alpha):
            if null == alternative:
                return alpha
            return implicit.power(spectrum_of(null), spectrum_of(alternative), alpha, null.scale > 0, bits)
        case UnbiasedSize(law, x, upper):
            return implicit.unbiased_size(spectrum_of(law), *on_scale_of_r(law, x, upper), bits)
        case Moment():
            return _moment(quantity, bits)
        case MomentLimit():
            return formulas.moment_limit(quantity)
        case ChiSquareTail(x):
            return formulas.chi_square_tail(x)
        case RuleTail(x):
            return formulas.rule_tail(x)
        case NormalTurning(N, t):
            return formulas.normal_turning(N, t)
        case Duration():
            return formulas.duration_value(quantity)
    assert_never(quantity)


@lru_cache(maxsize=16)
def rational(quantity: Direct) -> Fraction | None:
    """The value of a quantity that `enclose` gives as a ball, if it is found to be rational."""
    match quantity:
        case Tail(law, x, upper):
            x, upper = on_scale_of_r(law, x, upper)
            if isinstance(law, Smoothed):
                above = ties.smoothed_upper_tail(law, x)
            else:
                above = ties.upper_tail(spectrum_of(law), x)
            return above if above is None or upper else 1 - above
        case Power(null, alternative, alpha) if not spectrum_of(null).circles:
            return implicit.rational_power(spectrum_of(null), spectrum_of(alternative), alpha, null.scale > 0)
        case Moment(law, name) if not isinstance(law, Smoothed):
            raw = ties.raw_moments(spectrum_of(law), MOMENTS.index(name) + 1)
            value = None if raw is None else _named_moment(law, raw)
            return value if isinstance(value, Fraction) else None
        case MomentLimit():
            return formulas.rational_moment_limit(quantity)
    return None


def _moment(moment: Moment, bits: int) -> Enclosure:
    law, order = moment.law, MOMENTS.index(moment.name) + 1
    if isinstance(law, Smoothed):
        return _named_moment(law, smoothed.raw_moments(law, order))
    spectrum = spectrum_of(law)
    lost = effort.centring_bits(spectrum)
    raw = moments.raw_moments(spectrum, bits + lost)
    with precision(bits + lost + GUARD_BITS):
        return _named_moment(law, raw[:order])


def _named_moment(law: Law, raw: list[Any]) -> Enclosure:
    """The mean, variance, skewness or excess kurtosis of the law, from the first 1, 2, 3 or 4 raw moments of r."""
    is_exact = isinstance(raw[0], Fraction)
    offset, scale = (law.offset, law.scale) if is_exact else (ball(law.offset), ball(law.scale))
    if len(raw) == 1:
        return offset + scale * raw[0]
    variance = moments.central(raw[:2]) * scale**2
    if len(raw) == 2:
        return variance
    highest = moments.central(raw) * scale ** len(raw)
    if len(raw) == 4:
        return highest / (variance * variance) - 3
    if is_exact and highest == 0:
        return Fraction(0)
    if is_exact and (deviation := ties.square_root(variance)):
        return highest / deviation**3
    return ball(highest) / ball(variance).sqrt() ** 3
