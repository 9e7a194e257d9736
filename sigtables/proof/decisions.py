"""Decides claims. Each one reduces to the sign of the difference between a quantity and an exact threshold."""

from collections.abc import Iterable, Iterator
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import assert_never

from sigtables.proof import formulas, rational_values, working_precision
from sigtables.proof.ball_conversion import GUARD_BITS, UNROUNDED, Exact, ball, bit_length, precision
from sigtables.proof.claims import (
    Above,
    AllOf,
    AtMost,
    ChiSquareQuantile,
    ChiSquareTail,
    Claim,
    Duration,
    Fixed,
    Moment,
    Outcome,
    Quantile,
    Quantity,
    Significant,
    Tail,
    TwoSided,
    UnbiasedCriticalValue,
)
from sigtables.proof.enclosures import Enclosable, UnbiasedSize, enclose, rational
from sigtables.proof.inversion import TooManyNodesError
from sigtables.proof.spectrum import spectrum_of

Sign = int | None  # −1, 0 or 1 if the sign is proved, and None if it is not


def decide(claim: Claim) -> Outcome:
    """Prove or refute one claim."""
    match claim:
        case AllOf(claims):
            return _all_of(map(decide, claims))
        case AtMost(quantity, threshold):
            return _outcome(sign(quantity, threshold, working_precision.COMPARISON_BITS), (-1, 0))
        case Above(quantity, threshold):
            return _outcome(sign(quantity, threshold, working_precision.COMPARISON_BITS), (1,))
        case Fixed() | Significant():
            return _all_of(_rounding(claim))
    assert_never(claim)


def _outcome(found: Sign, wanted: tuple[int, ...]) -> Outcome:
    if found is None:
        return Outcome.UNDECIDED
    return Outcome.PROVED if found in wanted else Outcome.REFUTED


def _all_of(outcomes: Iterable[Outcome]) -> Outcome:
    overall = Outcome.PROVED
    for outcome in outcomes:
        if outcome is Outcome.REFUTED:
            return outcome
        if outcome is Outcome.UNDECIDED:
            overall = outcome
    return overall


def _rounding(claim: Fixed | Significant) -> Iterator[Outcome]:
    """Compare the quantity with both ends of the interval that rounds to the text (lemma "Rounding")."""
    try:
        printed = Decimal(claim.text)
    except InvalidOperation:
        printed = Decimal("nan")
    if not printed.is_finite():
        yield Outcome.REFUTED
        return
    _, digits, exponent = printed.as_tuple()
    assert isinstance(exponent, int)
    if isinstance(claim, Significant) and printed == 0:
        yield _outcome(sign(claim.quantity, Fraction(0), working_precision.COMPARISON_BITS), (0,))
        return
    significant_digits = len(digits) if isinstance(claim, Significant) else max(len(digits) - 1, -exponent)
    bits = working_precision.first_bits(significant_digits)
    for direction in (-1, 1):
        half_unit, includes_end = Decimal(f"{5 * direction}e{exponent - 1}"), digits[-1] % 2 == 0
        is_power_of_ten = digits[0] == 1 and not any(digits[1:])
        if isinstance(claim, Significant) and is_power_of_ten and (printed > 0) == (direction < 0):
            # The number before 1.000 is 0.9999, which is a tenth of a unit away and ends in an odd digit.
            half_unit, includes_end = Decimal(f"{5 * direction}e{exponent - 2}"), True
        found = sign(claim.quantity, UNROUNDED.add(printed, half_unit), bits)
        yield _outcome(found, (-direction, 0) if includes_end else (-direction,))


def sign(quantity: Quantity | UnbiasedSize, threshold: Exact, bits: int) -> Sign:
    """Return the sign of quantity − threshold, trying an accuracy of `bits` first."""
    match quantity:
        case Fraction():
            return _exact_sign(quantity, threshold)
        case Quantile(distribution, alpha, upper):  # lemma "Monotone bracket"
            found = sign(Tail(distribution, Fraction(threshold), upper), alpha, bits)
            return found if upper else _opposite(found)
        case ChiSquareQuantile(alpha):
            return sign(ChiSquareTail(Fraction(threshold)), alpha, bits)
        case UnbiasedCriticalValue():
            return _unbiased_sign(quantity, Fraction(threshold), bits)
        case TwoSided():
            return _two_sided_sign(quantity, threshold, bits)
        case Duration() if (ceiling := formulas.strict_upper_bound(quantity)) is not None and threshold >= ceiling:
            return -1
    return _refined_sign(quantity, threshold, bits)


def _exact_sign(value: Fraction, threshold: Exact) -> int:
    return (threshold < value) - (threshold > value)


def _opposite(found: Sign) -> Sign:
    return None if found is None else -found


def _two_sided_sign(quantity: TwoSided, threshold: Exact, bits: int) -> Sign:
    """Return the sign of min(1, 2·first, 2·second) − threshold. One negative sign is enough to decide it."""
    half = threshold / 2 if isinstance(threshold, Fraction) else UNROUNDED.multiply(threshold, Decimal("0.5"))
    signs = [_exact_sign(Fraction(1), threshold), sign(quantity.first, half, bits), sign(quantity.second, half, bits)]
    known = [each for each in signs if each is not None]
    return min(known) if -1 in known or len(known) == len(signs) else None


def _unbiased_sign(point: UnbiasedCriticalValue, x: Fraction, bits: int) -> Sign:
    """Return the sign of point − x. By lemma "Type B₁", the size decreases as x moves away from the mean."""
    distribution, outward = point.distribution, 1 if point.upper else -1
    if _is_symmetric(point):
        return sign(Quantile(distribution, point.alpha / 2, point.upper), x, bits)
    mean_less_x = sign(Moment(distribution, "mean"), x, bits)
    if mean_less_x is None:
        return None
    if mean_less_x != -outward:
        return outward
    found = sign(UnbiasedSize(distribution, x, point.upper), point.alpha, bits)
    return found if point.upper else _opposite(found)


def _is_symmetric(point: UnbiasedCriticalValue) -> bool:
    spectrum = spectrum_of(point.distribution)
    if isinstance(spectrum.largest, Fraction) and isinstance(spectrum.smallest, Fraction):
        return rational_values.is_symmetric(spectrum, (spectrum.largest + spectrum.smallest) / 2)
    return rational_values.is_symmetric(spectrum, Fraction(0))


def _refined_sign(quantity: Enclosable, threshold: Exact, bits: int) -> Sign:
    """Narrow an enclosure until it excludes the threshold, or the quantity is found to be rational."""
    for extra in working_precision.extra_bits(quantity, threshold):
        # Adding the threshold's bit length distinguishes 1 − 10⁻³⁰⁰ from a tail probability equally close to 1.
        with precision(bits + extra + bit_length(threshold) + 2 * GUARD_BITS):
            try:
                value = enclose(quantity, bits + extra)
            except TooManyNodesError:
                return None
            if isinstance(value, Fraction):
                return _exact_sign(value, threshold)
            difference = value - ball(threshold)
            if difference > 0 or difference < 0:
                return 1 if difference > 0 else -1
            if (exact_value := rational(quantity)) is not None:
                return _exact_sign(exact_value, threshold)
    return None
