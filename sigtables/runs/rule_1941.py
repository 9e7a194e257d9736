"""Wallis and Moore's working rule for χp² (1941, section VI and Table 5).

Below 6.3, refer 6/7 of χp² to χ² on 2 degrees of freedom, which gives P = exp(−3χp²/7). From 6.3,
refer χp² itself to χ² on 2½. The second curve starts a little above the end of the first, so P is
not monotone, and at levels within that jump the rule rejects on two separate intervals.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from sigtables.arguments import length, level
from sigtables.rounding import Real, compare
from sigtables.runs.quantile import upper_point
from sigtables.runs.reals import upper_tail

JOIN = Fraction(63, 10)


def rule_tail(x: Fraction) -> Real:
    """The probability that the rule assigns to χp² = x."""
    if x >= JOIN:
        return table_5_tail(x)
    return upper_tail(lambda mp, at: _below_join(mp, at, True)[0], x)


def table_5_tail(x: Fraction) -> Real:
    """P(χ² ≥ x) on 2½ degrees of freedom."""
    return upper_tail(lambda mp, at: _from_join(mp, at, True)[0], x)


def table_5_point(alpha: Fraction) -> Real:
    """The x with P(χ² ≥ x) = α on 2½ degrees of freedom."""
    return upper_point(_from_join, level(alpha))


@lru_cache(maxsize=4096)
def rejection_edges(alpha: Fraction) -> tuple[tuple[int, Real], ...]:
    """Pairs (sign, edge) such that the rule gives P ≤ α with probability Σ sign · P(χp² ≥ edge)."""
    first, second = upper_point(_below_join, level(alpha)), table_5_point(alpha)
    if compare(first, JOIN, length(alpha)) >= 0:
        return ((1, second),)
    if compare(second, JOIN, length(alpha)) <= 0:
        return ((1, first),)
    return (1, first), (-1, JOIN), (1, second)


def _below_join(mp: Any, x: Any, upper: bool) -> tuple[Any, Any]:
    rate = mp.mpf(3) / 7
    tail = mp.exp(-rate * x)
    return tail if upper else -mp.expm1(-rate * x), rate * tail


def _from_join(mp: Any, x: Any, upper: bool) -> tuple[Any, Any]:
    shape, half = mp.mpf(5) / 4, x / 2
    limits = (half, mp.inf) if upper else (0, half)
    density = half ** (shape - 1) * mp.exp(-half) / (2 * mp.gamma(shape))
    return mp.gammainc(shape, *limits, regularized=True), density
