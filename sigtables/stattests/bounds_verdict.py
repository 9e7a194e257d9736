"""The bounds test of an observed d, for the series and panels that have bounds."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sigtables.ratio.adaptive_precision import values_or_logs
from sigtables.serial import durbin_watson, panel_and_lag_bounds
from sigtables.timeline.timeline import Timeline


class BoundsTest(NamedTuple):
    dL: float
    dU: float
    verdict: str


@lru_cache(maxsize=1024)
def _critical_values(
    N: int, units: int, k: int, intercept: bool, alpha: Fraction, mirrored: bool
) -> tuple[float, ...] | None:
    """Return dL and dU. They cost more than all the rest of a small test, and many series often share them."""
    if units == 1:
        return tuple(values_or_logs(durbin_watson.bound_quantiles([N], [k], [alpha], intercept, mirrored)).tolist())
    design = panel_and_lag_bounds.BoundsDesign.panel(N // units, units, k)
    if not design.exists:
        return None
    return tuple(values_or_logs(panel_and_lag_bounds.bound_quantiles([design], [alpha], mirrored)).tolist())


def bounds_test(
    d: float, timeline: Timeline, k: int, intercept: bool, alpha: Fraction, alternative: str
) -> BoundsTest | None:
    """Test at lag 1. Return None if d skips a gap, or if a panel is unbalanced or too short for k regressors."""
    is_unbalanced = timeline.units is not None and np.ptp(np.bincount(timeline.units))
    if is_unbalanced or (timeline.pairs_by_time and timeline.gaps):
        return None
    sides = [False, True] if alternative == "two-sided" else [alternative == "negative"]
    tests = []
    for mirrored in sides:
        pair = _critical_values(
            len(timeline.rows), timeline.unit_count, k, intercept, alpha / 2 if len(sides) > 1 else alpha, mirrored
        )
        if pair is None:
            return None
        tests.append((4 - d if mirrored else d, *pair))
    verdict = durbin_watson.verdict(any(x < low for x, low, _ in tests), all(x > high for x, _, high in tests))
    _, dL, dU = tests[0]
    return BoundsTest(dL, dU, verdict)
