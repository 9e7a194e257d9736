"""Expected durations of phases, and the statistic χp² (Wallis and Moore 1941, sections III, IV and VI).

A phase runs from one turning point to the next. A random series of N is expected to hold

    2(d² + 3d + 1)(N − d − 2)/(d + 3)!        (2)

phases of d steps, and (2N − 7)/3 + 2/N! in all. χp² is Pearson's sum over the phases of one step,
of two, and of more.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from sigtables.core.arguments import as_int
from sigtables.core.rounding import Real
from sigtables.runs.number_conversion import computed, within

LEAST_N = 6  # below it, no phase of three steps fits
MAX_N = 10**18
SIXTIETHS = 60  # in one: every expected count is a whole number of them
LISTED_DURATIONS = range(1, 7)
LONGEST_SUMMED = 200
SUMMED_DIGITS = 300  # of a moment, which phases longer than that leave alone


def expected_counts(N: int) -> tuple[Fraction, Fraction, Fraction]:
    """The expected numbers of phases of one, two and more steps. As in the paper, the last leaves out 2/N!."""
    N = as_int(N, "N", LEAST_N)
    return Fraction(5 * (N - 3), 12), Fraction(11 * (N - 4), 60), Fraction(4 * N - 21, 60)


def expected_sixtieths(N: int) -> list[int]:
    """The same as whole numbers, sixty times as large."""
    return [int(SIXTIETHS * mean) for mean in expected_counts(N)]


def chi_square(observed: Sequence[Fraction | int], expected: Sequence[Fraction]) -> Fraction:
    """Pearson's Σ(O − E)²/E."""
    return sum(((count - mean) ** 2 / mean for count, mean in zip(observed, expected, strict=True)), Fraction(0))


def duration_summary(N: int | float, incomplete: bool) -> dict[str, Real]:
    """Table 1: the shares p1…p6 of phases by duration, and its mean and variance. N may be infinite.

    With `incomplete`, the runs before the first turning point and after the last count as phases too.
    """
    if math.inf == N:
        return _limiting_summary()
    N = as_int(N, "N", 4, MAX_N)
    reach = min(N, LONGEST_SUMMED)
    if incomplete:
        expected = _expected_with_ends
        total = Fraction(2 * N - 1, 3)
    else:  # past LONGEST_SUMMED, 2/N! can only break a tie in rounding, and any term as small breaks it the same way
        expected = _expected_complete
        total = Fraction(2 * N - 7, 3) + Fraction(2, math.factorial(reach))
    shares = {d: expected(N, d) / total for d in range(1, reach)}
    mean = sum((d * share for d, share in shares.items()), Fraction(0))
    variance = sum((d * d * share for d, share in shares.items()), Fraction(0)) - mean**2
    listed = {f"p{d}": shares.get(d, Fraction(0)) for d in LISTED_DURATIONS}
    if reach == N:
        return {**listed, "mean": mean, "variance": variance}
    return {**listed, "mean": within(mean, SUMMED_DIGITS), "variance": within(variance, SUMMED_DIGITS)}


def _limiting_summary() -> dict[str, Real]:
    """(2) over 2N/3, as N grows."""
    listed = {f"p{d}": Fraction(3 * (d * d + 3 * d + 1), math.factorial(d + 3)) for d in LISTED_DURATIONS}
    return {**listed, "mean": Fraction(3, 2), "variance": partial(computed, _limiting_variance)}


def _limiting_variance(mp: Any) -> Any:
    return 6 * mp.e - mp.mpf(63) / 4


def _expected_complete(N: int, d: int) -> Fraction:
    """(2), for d < N."""
    if d == N - 1:
        return Fraction(0)
    return Fraction(2 * (d * d + 3 * d + 1) * (N - d - 2), math.factorial(d + 3))


def _expected_with_ends(N: int, d: int) -> Fraction:
    """The same, with the runs before the first turning point and after the last."""
    if d == N - 1:  # the two monotone series
        return Fraction(2, math.factorial(N))
    # At either end, and either way: d steps alike, which has the chance 1/(d + 1)!, but not d + 1.
    return _expected_complete(N, d) + Fraction(4 * (d + 1), math.factorial(d + 2))
