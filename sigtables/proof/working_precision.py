"""Chooses working precisions and quadrature nodes. None is trusted: a poor choice only widens a ball."""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from sigtables.proof.ball_conversion import GUARD_BITS, Exact, ball, bit_length, log2
from sigtables.proof.distributions import ListedEigenvalues
from sigtables.proof.spectrum import Spectrum, eigenvalue_ball, gap

SPARE_BITS = 1  # added to the printed digits at the first try, which then decides all but a few comparisons in 100
COMPARISON_BITS = 8  # the first accuracy tried for an inequality, which is seldom close
TIE_BITS = 200  # a comparison is undecided after this many extra bits, plus twice the arguments' bit length
SECOND_POWER_LOSS = 32  # about the ratio of the relative errors of the integrals of M/s² and M/s


def first_bits(significant_digits: int) -> int:
    """Return the accuracy in bits to try first for a number of significant digits."""
    return math.ceil(significant_digits * math.log2(10)) + SPARE_BITS


def extra_bits(quantity: object, threshold: Exact) -> Iterator[int]:
    """Yield the extra bits for each try: 0, then 10, 40, 160, … up to a maximum.

    The maximum grows with the length of the arguments, since long ones can come closer to a threshold.
    """
    yield 0
    distribution = getattr(quantity, "alternative", getattr(quantity, "distribution", None))
    arguments = [threshold, *vars(quantity).values(), getattr(distribution, "rho", None)]
    longest_eigenvalue = max(map(bit_length, distribution.values)) if isinstance(distribution, ListedEigenvalues) else 0
    most = TIE_BITS + 2 * (longest_eigenvalue + sum(bit_length(each) for each in arguments if isinstance(each, Exact)))
    extra = 10
    while extra < most:
        yield extra
        extra *= 4
    yield most


def tail_precision(spectrum: Spectrum, x: Fraction, bits: int) -> int:
    """Return the working precision for a tail probability.

    Bits are lost away from the saddle point, in raising to the power of the number of eigenvalues, near an end of the
    support, and as |ρ| nears 1.
    """
    near_an_end = _log2_magnitude(spectrum) - min(log2(gap(spectrum.largest, x)), log2(gap(spectrum.smallest, x)))
    wanted = 1.5 * bits + 2 * spectrum.size.bit_length() + near_an_end + 2 * _near_one(spectrum) + GUARD_BITS
    return GUARD_BITS * math.ceil(wanted / GUARD_BITS)  # rounded up, so that nearby claims share the eigenvalues' balls


def centring_bits(spectrum: Spectrum) -> int:
    """Return the bits lost to cancellation in central moments.

    They are those of the fourth power of the spread, which is small if the eigenvalues are many or clustered.
    """
    lost = 2 * spectrum.size.bit_length()
    if isinstance(spectrum.smallest, Fraction):  # only listed eigenvalues can be clustered
        lost += math.ceil(4 * (_log2_magnitude(spectrum) - log2(gap(spectrum.largest, spectrum.smallest))))
    return lost


def moment_precision(spectrum: Spectrum, bits: int) -> int:
    """Return the working precision for moments. A fourth series coefficient loses four times the bits of a tail."""
    return bits + 4 * spectrum.size.bit_length() + math.ceil(8 * _near_one(spectrum)) + GUARD_BITS


def moment_nodes(spectrum: Spectrum, angle: float, bits: int) -> tuple[arb, range]:
    """Return a step size and its multiples that keep each error of lemma "Correlated moments" near 2^−bits."""
    nats = bits * math.log(2) + 8  # the constants of the three errors are all below e⁸
    step = 2 * math.pi * angle / nats
    first = -nats - math.log(spectrum.size + 6) - 2 * math.log(2) * _near_one(spectrum)
    last = float((4 * arb(2 * nats / spectrum.size).expm1()).log())
    return arb(step), range(math.floor(first / step), math.ceil(last / step) + 1)


def _log2_magnitude(spectrum: Spectrum) -> float:
    return log2(abs(eigenvalue_ball(spectrum.largest)) + abs(eigenvalue_ball(spectrum.smallest)))


def _near_one(spectrum: Spectrum) -> float:
    """How many leading bits |ρ| shares with 1."""
    return -log2(ball(1 - abs(spectrum.rho)))
