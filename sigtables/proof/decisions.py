"""From claims to outcomes. Every claim comes down to the sign of a quantity less an exact limit."""

from collections.abc import Iterable, Iterator
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import assert_never

from sigtables.proof import formulas, rational_values, working_precision
from sigtables.proof.ball_conversion import GUARD_BITS, UNROUNDED, Exact, ball, precision, written_bits
from sigtables.proof.claims import (
    Above,
    AllOf,
    AtMost,
    ChiSquarePoint,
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
    UnbiasedPoint,
)
from sigtables.proof.enclosures import Direct, UnbiasedSize, enclose, rational
from sigtables.proof.inversion import TooManyNodesError
from sigtables.proof.spectrum import spectrum_of

Sign = int | None  # −1, 0 or 1, proved; or None


def decide(claim: Claim) -> Outcome:
    """Prove or refute one claim."""
    match claim:
        case AllOf(claims):
            return _all_of(map(decide, claims))
        case AtMost(quantity, limit):
            return _outcome(sign(quantity, limit, working_precision.COMPARISON_BITS), (-1, 0))
        case Above(quantity, limit):
            return _outcome(sign(quantity, limit, working_precision.COMPARISON_BITS), (1,))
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
    """Lemma "Rounding": whether the quantity is on the right side of each end of the numbers that round to the text."""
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
    figures = len(digits) if isinstance(claim, Significant) else max(len(digits) - 1, -exponent)
    bits = working_precision.first_bits(figures)
    for direction in (-1, 1):
        half_unit, takes_tie = Decimal(f"{5 * direction}e{exponent - 1}"), digits[-1] % 2 == 0
        is_power_of_ten = digits[0] == 1 and not any(digits[1:])
        if isinstance(claim, Significant) and is_power_of_ten and (printed > 0) == (direction < 0):
            # Below 1.000 comes 0.9999, a tenth of a unit away, and odd.
            half_unit, takes_tie = Decimal(f"{5 * direction}e{exponent - 2}"), True
        found = sign(claim.quantity, UNROUNDED.add(printed, half_unit), bits)
        yield _outcome(found, (-direction, 0) if takes_tie else (-direction,))


def sign(quantity: Quantity | UnbiasedSize, limit: Exact, bits: int) -> Sign:
    """The sign of quantity − limit. The bits are the accuracy to try first."""
    match quantity:
        case Fraction():
            return _exact_sign(quantity, limit)
        case Quantile(distribution, alpha, upper):  # lemma "Monotone bracket"
            found = sign(Tail(distribution, Fraction(limit), upper), alpha, bits)
            return found if upper else _opposite(found)
        case ChiSquarePoint(alpha):
            return sign(ChiSquareTail(Fraction(limit)), alpha, bits)
        case UnbiasedPoint():
            return _unbiased_sign(quantity, Fraction(limit), bits)
        case TwoSided():
            return _two_sided_sign(quantity, limit, bits)
        case Duration() if (ceiling := formulas.strict_ceiling(quantity)) is not None and limit >= ceiling:
            return -1
    return _refined_sign(quantity, limit, bits)


def _exact_sign(value: Fraction, limit: Exact) -> int:
    return (limit < value) - (limit > value)


def _opposite(found: Sign) -> Sign:
    return None if found is None else -found


def _two_sided_sign(quantity: TwoSided, limit: Exact, bits: int) -> Sign:
    """The least of three numbers is below a limit if any is. Otherwise its sign is the least of their signs."""
    half = limit / 2 if isinstance(limit, Fraction) else UNROUNDED.multiply(limit, Decimal("0.5"))
    signs = [_exact_sign(Fraction(1), limit), sign(quantity.first, half, bits), sign(quantity.second, half, bits)]
    known = [each for each in signs if each is not None]
    return min(known) if -1 in known or len(known) == len(signs) else None


def _unbiased_sign(point: UnbiasedPoint, x: Fraction, bits: int) -> Sign:
    """Lemma "Type B₁": each point is on its own side of the mean, and the size falls as it moves away."""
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


def _is_symmetric(point: UnbiasedPoint) -> bool:
    spectrum = spectrum_of(point.distribution)
    if isinstance(spectrum.top, Fraction) and isinstance(spectrum.bottom, Fraction):
        return rational_values.is_symmetric(spectrum, (spectrum.top + spectrum.bottom) / 2)
    return rational_values.is_symmetric(spectrum, Fraction(0))


def _refined_sign(quantity: Direct, limit: Exact, bits: int) -> Sign:
    """Narrow an enclosure until it leaves the limit, or the quantity is found to be rational."""
    for extra in working_precision.extra_bits(quantity, limit):
        # The limit's own bits let 1 − 10⁻³⁰⁰ be told from a tail that is as near to 1.
        with precision(bits + extra + written_bits(limit) + 2 * GUARD_BITS):
            try:
                value = enclose(quantity, bits + extra)
            except TooManyNodesError:
                return None
            if isinstance(value, Fraction):
                return _exact_sign(value, limit)
            difference = value - ball(limit)
            if difference > 0 or difference < 0:
                return 1 if difference > 0 else -1
            if (exactly := rational(quantity)) is not None:
                return _exact_sign(exactly, limit)
    return None
