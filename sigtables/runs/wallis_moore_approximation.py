"""Wallis and Moore's working rule for χp² (1941, section VI and Table 5).

Below 6.3, refer 6/7 of χp² to χ² on 2 degrees of freedom, which gives P = exp(−3χp²/7). From 6.3,
refer χp² itself to χ² on 2½. The curves do not quite meet: P drops there from 0.067206 to
0.067171, and at every level in between the rule rejects from 6.3.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from sigtables.core.arguments import as_alpha, digit_count
from sigtables.core.newton_quantile import upper_point
from sigtables.core.rounding import Real, compare
from sigtables.runs.number_conversion import upper_tail

JOIN = Fraction(63, 10)  # where the rule changes curve


def approximate_tail(x: Fraction) -> Real:
    """The probability that the rule assigns to χp² = x."""
    return upper_tail(_tail_from_join if x >= JOIN else _tail_below_join, x)


def table_5_tail(x: Fraction) -> Real:
    """P(χ² ≥ x) on 2½ degrees of freedom."""
    return upper_tail(_tail_from_join, x)


def table_5_point(alpha: Fraction) -> Real:
    """The x with P(χ² ≥ x) = α on 2½ degrees of freedom."""
    return upper_point(_from_join, as_alpha(alpha))


@lru_cache(maxsize=4096)
def rejection_edge(alpha: Fraction) -> Real:
    """The least χp² at which the rule gives P ≤ α."""
    first = upper_point(_below_join, as_alpha(alpha))
    if compare(first, JOIN, digit_count(alpha)) < 0:
        return first
    second = table_5_point(alpha)
    return second if compare(second, JOIN, digit_count(alpha)) > 0 else JOIN


def _tail_below_join(mp: Any, x: Any) -> Any:
    return _below_join(mp, x, True)[0]


def _tail_from_join(mp: Any, x: Any) -> Any:
    return _from_join(mp, x, True)[0]


def _below_join(mp: Any, x: Any, upper: bool) -> tuple[Any, Any]:
    """The upper or the lower tail, and the density, of the exponential distribution of rate 3/7."""
    rate = mp.mpf(3) / 7
    above = mp.exp(-rate * x)
    tail = above if upper else -mp.expm1(-rate * x)
    return tail, rate * above


def _from_join(mp: Any, x: Any, upper: bool) -> tuple[Any, Any]:
    """The same of χ² on 2½ degrees of freedom, half of which is a gamma variate of shape 5/4."""
    shape = mp.mpf(5) / 4
    half = x / 2
    limits = (half, mp.inf) if upper else (0, half)
    density = half ** (shape - 1) * mp.exp(-half) / (2 * mp.gamma(shape))
    return mp.gammainc(shape, *limits, regularized=True), density
