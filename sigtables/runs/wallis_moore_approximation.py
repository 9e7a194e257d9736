"""Wallis and Moore's approximation to the distribution of χp² (1941, section VI and Table 5).

Below 6.3, 6χp²/7 is treated as χ² on 2 degrees of freedom, which gives P = exp(−3χp²/7). From 6.3, χp² itself is
treated as χ² on 2½. The two do not quite meet: P drops at 6.3 from 0.067206 to 0.067171, and for every α in between the
critical value is 6.3.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from sigtables.core.arguments import as_alpha, digit_count
from sigtables.core.newton_quantile import upper_quantile
from sigtables.core.rounding import Real, compare
from sigtables.runs.number_conversion import upper_tail

CHANGEOVER = Fraction(63, 10)  # where the approximation changes from one χ² distribution to the other


def approximate_tail(x: Fraction) -> Real:
    """Return the approximation to P(χp² ≥ x)."""
    return upper_tail(_chi_square_tail if x >= CHANGEOVER else _exponential_tail, x)


def table_5_tail(x: Fraction) -> Real:
    """P(χ² ≥ x) on 2½ degrees of freedom."""
    return upper_tail(_chi_square_tail, x)


def table_5_point(alpha: Fraction) -> Real:
    """The x with P(χ² ≥ x) = α on 2½ degrees of freedom."""
    return upper_quantile(_chi_square, as_alpha(alpha))


@lru_cache(maxsize=4096)
def approximate_critical_value(alpha: Fraction) -> Real:
    """Return the critical value of the approximation: the smallest χp² at which it gives P ≤ α."""
    first = upper_quantile(_exponential, as_alpha(alpha))
    if compare(first, CHANGEOVER, digit_count(alpha)) < 0:
        return first
    second = table_5_point(alpha)
    return second if compare(second, CHANGEOVER, digit_count(alpha)) > 0 else CHANGEOVER


def _exponential_tail(mp: Any, x: Any) -> Any:
    return _exponential(mp, x, True)[0]


def _chi_square_tail(mp: Any, x: Any) -> Any:
    return _chi_square(mp, x, True)[0]


def _exponential(mp: Any, x: Any, upper: bool) -> tuple[Any, Any]:
    """The upper or the lower tail, and the density, of the exponential distribution of rate 3/7."""
    rate = mp.mpf(3) / 7
    above = mp.exp(-rate * x)
    tail = above if upper else -mp.expm1(-rate * x)
    return tail, rate * above


def _chi_square(mp: Any, x: Any, upper: bool) -> tuple[Any, Any]:
    """The upper or the lower tail, and the density, of χ² on 2½ degrees of freedom: twice a gamma of shape 5/4."""
    shape = mp.mpf(5) / 4
    half = x / 2
    limits = (half, mp.inf) if upper else (0, half)
    density = half ** (shape - 1) * mp.exp(-half) / (2 * mp.gamma(shape))
    return mp.gammainc(shape, *limits, regularized=True), density
