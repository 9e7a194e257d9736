"""Expected durations of phases, and the statistic χp² (Wallis and Moore 1941, sections III, IV and VI).

A phase runs from one turning point to the next. A random series of N is expected to hold

    2(d² + 3d + 1)(N − d − 2)/(d + 3)!        (2)

phases of d steps, and (2N − 7)/3 + 2/N! in all. χp² is Pearson's sum over the phases of one step,
of two, and of more.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from sigtables.arguments import whole
from sigtables.rounding import Real, from_mpmath
from sigtables.runs.reals import within

LEAST_N = 6  # below it, no phase of three steps fits
MAX_N = 10**18
LISTED_DURATIONS = range(1, 7)
LONGEST_SUMMED = 200  # longer phases add less than 1e-300 to a moment


def expected_counts(N: int) -> tuple[Fraction, Fraction, Fraction]:
    """The expected numbers of phases of one, two and more steps. As in the paper, the last leaves out 2/N!."""
    N = whole(N, "N", LEAST_N)
    return Fraction(5 * (N - 3), 12), Fraction(11 * (N - 4), 60), Fraction(4 * N - 21, 60)


def chi_square(observed: Sequence[Fraction | int], expected: Sequence[Fraction]) -> Fraction:
    """Pearson's Σ(O − E)²/E."""
    return sum(((count - mean) ** 2 / mean for count, mean in zip(observed, expected, strict=True)), Fraction(0))


def duration_summary(N: int | float, incomplete: bool) -> dict[str, Real]:
    """Table 1: the shares p1…p6 of phases by duration, and its mean and variance. N may be infinite."""
    if math.inf == N:
        limits = {f"p{d}": Fraction(3 * (d * d + 3 * d + 1), math.factorial(d + 3)) for d in LISTED_DURATIONS}
        return {**limits, "mean": Fraction(3, 2), "variance": from_mpmath(lambda mp: 6 * mp.e - mp.mpf(63) / 4)}
    N = whole(N, "N", 4, MAX_N)
    reach = min(N, LONGEST_SUMMED)
    # Past LONGEST_SUMMED, 2/N! can only break a tie in rounding, and any term as small breaks it the same way.
    total = Fraction(2 * N - 1, 3) if incomplete else Fraction(2 * N - 7, 3) + Fraction(2, math.factorial(reach))
    shares = {d: _expected_phases(N, d, incomplete) / total for d in range(1, reach)}
    mean, square = (sum((d**power * share for d, share in shares.items()), Fraction(0)) for power in (1, 2))
    moments = {"mean": mean, "variance": square - mean**2}
    return {
        **{f"p{d}": shares.get(d, Fraction(0)) for d in LISTED_DURATIONS},
        **{name: value if reach == N else within(value, 300) for name, value in moments.items()},
    }


def _expected_phases(N: int, d: int, incomplete: bool) -> Fraction:
    if d == N - 1:
        return Fraction(2 if incomplete else 0, math.factorial(N))
    at_the_ends = Fraction(4 * (d + 1), math.factorial(d + 2)) if incomplete else 0
    return Fraction(2 * (d * d + 3 * d + 1) * (N - d - 2), math.factorial(d + 3)) + at_the_ends
