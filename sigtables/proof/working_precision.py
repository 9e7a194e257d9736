"""How hard to work: precisions, and the nodes of a sum. Nothing here is trusted: too little only widens a ball."""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from sigtables.proof.ball_conversion import GUARD_BITS, Exact, ball, log2, written_bits
from sigtables.proof.distributions import Listed
from sigtables.proof.spectrum import Spectrum, gap, root_ball

SPARE_BITS = 1  # beyond the printed digits at the first try, which then settles all but a few comparisons in a hundred
COMPARISON_BITS = 8  # at the first try of a bare comparison, which is seldom close
TIE_BITS = 200  # a number that stays on a limit with so many bits to spare, and twice its arguments', is undecided
SECOND_POWER_LOSS = 32  # about how much wider, for its size, the errors make an integral of M/s² than one of M/s


def first_bits(figures: int) -> int:
    """The accuracy to try first for so many decimal digits."""
    return math.ceil(figures * math.log2(10)) + SPARE_BITS


def extra_bits(quantity: object, limit: Exact) -> Iterator[int]:
    """None, then four times as many each time. Long arguments can come closer to a limit without being on it."""
    yield 0
    distribution = getattr(quantity, "alternative", getattr(quantity, "distribution", None))
    arguments = [limit, *vars(quantity).values(), getattr(distribution, "rho", None)]
    longest_root = max(map(written_bits, distribution.values)) if isinstance(distribution, Listed) else 0
    most = TIE_BITS + 2 * (longest_root + sum(written_bits(each) for each in arguments if isinstance(each, Exact)))
    extra = 10
    while extra < most:
        yield extra
        extra *= 4
    yield most


def tail_precision(spectrum: Spectrum, x: Fraction, bits: int) -> int:
    """Bits are lost off the saddle, in raising to the power of the size, near an end, and as |ρ| nears 1."""
    near_an_end = _log2_magnitude(spectrum) - min(log2(gap(spectrum.top, x)), log2(gap(spectrum.bottom, x)))
    wanted = 1.5 * bits + 2 * spectrum.size.bit_length() + near_an_end + 2 * _near_one(spectrum) + GUARD_BITS
    return GUARD_BITS * math.ceil(wanted / GUARD_BITS)  # in steps, so that neighbouring claims share the roots' balls


def centring_bits(spectrum: Spectrum) -> int:
    """Centring moments cancels the fourth power of the spread, which is small if the roots are many or huddled."""
    lost = 2 * spectrum.size.bit_length()
    if isinstance(spectrum.bottom, Fraction):  # only listed roots can huddle
        lost += math.ceil(4 * (_log2_magnitude(spectrum) - log2(gap(spectrum.top, spectrum.bottom))))
    return lost


def moment_precision(spectrum: Spectrum, bits: int) -> int:
    """The fourth coefficient of a series loses four times what a tail does to the size and to ρ."""
    return bits + 4 * spectrum.size.bit_length() + math.ceil(8 * _near_one(spectrum)) + GUARD_BITS


def moment_nodes(spectrum: Spectrum, angle: float, bits: int) -> tuple[arb, range]:
    """A step, and the multiples of it, that keep each error of lemma "Correlated moments" near 2^−bits."""
    nats = bits * math.log(2) + 8  # the constants of the three errors are all below e⁸
    step = 2 * math.pi * angle / nats
    first = -nats - math.log(spectrum.size + 6) - 2 * math.log(2) * _near_one(spectrum)
    last = float((4 * arb(2 * nats / spectrum.size).expm1()).log())
    return arb(step), range(math.floor(first / step), math.ceil(last / step) + 1)


def _log2_magnitude(spectrum: Spectrum) -> float:
    return log2(abs(root_ball(spectrum.top)) + abs(root_ball(spectrum.bottom)))


def _near_one(spectrum: Spectrum) -> float:
    """How many leading bits |ρ| shares with 1."""
    return -log2(ball(1 - abs(spectrum.rho)))
