"""Encloses each kind of quantity in a ball, and finds its exact value where that is rational."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, assert_never

from sigtables.proof import (
    formulas,
    leipnik_density,
    moments,
    power_and_size,
    rational_values,
    tails,
    working_precision,
)
from sigtables.proof.ball_conversion import GUARD_BITS, Enclosure, ball, precision
from sigtables.proof.claims import (
    MOMENTS,
    ChiSquareTail,
    Duration,
    Moment,
    MomentBound,
    NormalTurning,
    Power,
    Tail,
    WallisMooreTail,
)
from sigtables.proof.distributions import ProverDistribution, ProverRatio, Smoothed
from sigtables.proof.spectrum import spectrum_of


@dataclass(frozen=True)
class UnbiasedSize:
    """The size of the type B₁ test with upper (or lower) critical value x, which is above (or below) the mean."""

    distribution: ProverRatio
    x: Fraction
    upper: bool


Enclosable = (
    Tail | Power | UnbiasedSize | Moment | MomentBound | ChiSquareTail | WallisMooreTail | NormalTurning | Duration
)


def on_scale_of_r(distribution: ProverDistribution, x: Fraction, upper: bool) -> tuple[Fraction, bool]:
    """Convert a value x and a choice of tail for offset + scale·r to those for r."""
    return (x - distribution.offset) / distribution.scale, upper == (distribution.scale > 0)


def enclose(quantity: Enclosable, bits: int) -> Enclosure:
    """Return the quantity, or a ball that contains it. `bits` is a target accuracy, not a guarantee."""
    match quantity:
        case Tail(Smoothed() as distribution, x, upper):
            return leipnik_density.tail(distribution, x, upper, bits)
        case Tail(distribution, x, upper):
            assert not isinstance(distribution, Smoothed)
            return tails.tail(spectrum_of(distribution), *on_scale_of_r(distribution, x, upper), bits)
        case Power(null, alternative, alpha):
            if null == alternative:
                return alpha
            return power_and_size.power(spectrum_of(null), spectrum_of(alternative), alpha, null.scale > 0, bits)
        case UnbiasedSize(distribution, x, upper):
            return power_and_size.unbiased_size(spectrum_of(distribution), *on_scale_of_r(distribution, x, upper), bits)
        case Moment():
            return _moment(quantity, bits)
        case MomentBound():
            return formulas.moment_limit(quantity)
        case ChiSquareTail(x):
            return formulas.chi_square_tail(x)
        case WallisMooreTail(x):
            return formulas.rule_tail(x)
        case NormalTurning(N, t):
            return formulas.normal_turning(N, t)
        case Duration():
            return formulas.duration_value(quantity)
    assert_never(quantity)


@lru_cache(maxsize=16)
def rational(quantity: Enclosable) -> Fraction | None:
    """Return the exact value of a quantity that `enclose` gives as a ball, or None if no rational value is found."""
    match quantity:
        case Tail(distribution, x, upper):
            x, upper = on_scale_of_r(distribution, x, upper)
            if isinstance(distribution, Smoothed):
                above = rational_values.smoothed_upper_tail(distribution, x)
            else:
                above = rational_values.upper_tail(spectrum_of(distribution), x)
            return above if above is None or upper else 1 - above
        case Power(null, alternative, alpha) if not spectrum_of(null).circles:
            return power_and_size.rational_power(spectrum_of(null), spectrum_of(alternative), alpha, null.scale > 0)
        case Moment(distribution, name) if not isinstance(distribution, Smoothed):
            raw = rational_values.raw_moments(spectrum_of(distribution), MOMENTS.index(name) + 1)
            value = None if raw is None else _named_moment(distribution, raw)
            return value if isinstance(value, Fraction) else None
        case MomentBound():
            return formulas.rational_moment_limit(quantity)
    return None


def _moment(moment: Moment, bits: int) -> Enclosure:
    distribution, order = moment.distribution, MOMENTS.index(moment.name) + 1
    if isinstance(distribution, Smoothed):
        return _named_moment(distribution, leipnik_density.raw_moments(distribution, order))
    spectrum = spectrum_of(distribution)
    lost = working_precision.centring_bits(spectrum)
    raw = moments.raw_moments(spectrum, bits + lost)
    with precision(bits + lost + GUARD_BITS):
        return _named_moment(distribution, raw[:order])


def _named_moment(distribution: ProverDistribution, raw: list[Any]) -> Enclosure:
    """Return the mean, variance, skewness or excess kurtosis, given the first 1, 2, 3 or 4 raw moments of r."""
    is_exact = isinstance(raw[0], Fraction)
    offset, scale = (
        (distribution.offset, distribution.scale) if is_exact else (ball(distribution.offset), ball(distribution.scale))
    )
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
    if is_exact and (standard_deviation := rational_values.square_root(variance)):
        return highest / standard_deviation**3
    return ball(highest) / ball(variance).sqrt() ** 3
