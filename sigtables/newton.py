"""Upper percentage points of a law shaped like χ², by Newton's method in the smaller tail.

The logarithm of the upper tail is nearly linear in x, and that of the lower tail in log x, so
a few steps suffice at any level.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from sigtables.rounding import Interval, UnsettledError, mp_context, to_mpf

# (mpmath context, x, upper) → that tail at x, and the density there.
TailAndDensity = Callable[[Any, Any, bool], tuple[Any, Any]]

MAX_STEPS = 60
ROUGH_DIGITS = 8


@lru_cache(maxsize=4096)
def upper_point(law: TailAndDensity, alpha: Fraction, start: Fraction | None = None) -> Callable[[int], Interval]:
    """The x with P(X > x) = α. The search starts as for two or three degrees of freedom, unless told where."""
    upper = 2 * alpha <= 1

    @cache
    def solve(digits: int) -> Interval:
        mp = mp_context(digits + 15)
        target = to_mpf(mp, alpha if upper else 1 - alpha)
        if digits > ROUGH_DIGITS:
            x = mp.mpf(str(solve(ROUGH_DIGITS).middle))
        elif start is not None:
            x = to_mpf(mp, start)
        else:
            x = -2.4 * mp.log(target) if upper else target
        for _ in range(MAX_STEPS):
            tail, density = law(mp, x, upper)
            step = mp.log(tail / target) * tail / (density * x)  # relative to x
            x *= 1 + step if upper and step > 0 else mp.exp(step if upper else -step)
            error = mp.mpf(10) ** -digits
            if abs(step) < error:
                return Interval.around(x, x * error)
        raise UnsettledError(f"the search for the point of level {float(alpha):g} did not converge")

    return solve
