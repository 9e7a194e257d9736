"""Upper quantiles of a distribution shaped like χ², by Newton's method on the smaller tail probability.

The logarithm of the upper tail is nearly linear in x, and that of the lower tail in log x, so a few steps suffice at
any level. With T that tail and f the density, |d log T / d log x| = xf/T, and so Newton's step in log x is

    log(T/α) · T/(xf),

towards greater x for the upper tail and towards less for the lower.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sigtables.core.arguments import format_abbreviated
from sigtables.core.rounding import Interval, UnsettledError, mp_context, to_mpf

# (mpmath context, x, upper) → that tail at x, and the density there.
TailAndDensity = Callable[[Any, Any, bool], tuple[Any, Any]]

MAX_STEPS = 60  # a search that converges takes about ten
ROUGH_DIGITS = 8  # the many steps from a poor start are taken at this precision, where they are cheap
GUARD_DIGITS = 15  # keep the rounding of the tail far below the last step
DECAY_LENGTH = 2.4  # the upper tail of χp² and of its approximations falls as about exp(−x/2.4)


@lru_cache(maxsize=4096)
def upper_quantile(
    distribution: TailAndDensity, alpha: Fraction, start: Fraction | None = None
) -> Callable[[int], Interval]:
    """Return the x with P(X > x) = α. Without `start`, start as for χ² on two or three degrees of freedom."""
    return _UpperQuantile(distribution, alpha, start)


@dataclass(frozen=True, eq=False)
class _UpperQuantile:
    """A quantile as a Real, which caches its value at each precision."""

    distribution: TailAndDensity
    alpha: Fraction
    start: Fraction | None
    found: dict[int, Interval] = field(default_factory=dict)

    def __call__(self, digits: int) -> Interval:
        if digits not in self.found:
            self.found[digits] = self._solve(digits)
        return self.found[digits]

    def _solve(self, digits: int) -> Interval:
        mp = mp_context(digits + GUARD_DIGITS)
        upper = 2 * self.alpha <= 1
        target = to_mpf(mp, self.alpha if upper else 1 - self.alpha)
        tolerance = mp.mpf(10) ** -digits
        x = self._first_guess(mp, digits, target, upper)
        for _ in range(MAX_STEPS):
            tail, density = self.distribution(mp, x, upper)
            step = mp.log(tail / target) * tail / (density * x)
            x *= _step_factor(mp, step, upper)
            # Convergence is quadratic, so what is left after a small step is far less than that step.
            if abs(step) < tolerance:
                return Interval.around(x, x * tolerance)
        raise UnsettledError(
            f"the search for the critical value at level {format_abbreviated(self.alpha)} did not converge"
        )

    def _first_guess(self, mp: Any, digits: int, target: Any, upper: bool) -> Any:
        if digits > ROUGH_DIGITS:
            return mp.mpf(str(self(ROUGH_DIGITS).middle))
        if self.start is not None:
            return to_mpf(mp, self.start)
        return -DECAY_LENGTH * mp.log(target) if upper else target


def _step_factor(mp: Any, step: Any, upper: bool) -> Any:
    """Return the factor on x. A step outward along the upper tail is linear; others are exponential, to keep x > 0."""
    if not upper:
        return mp.exp(-step)
    return 1 + step if step > 0 else mp.exp(step)
