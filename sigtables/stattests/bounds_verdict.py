"""The bounds test of an observed d, for the series and panels that have bounds."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sigtables.ratio.adaptive_precision import values_or_logs
from sigtables.serial import durbin_watson, panel_and_lag_bounds
from sigtables.timeline.timeline import Timeline


class BoundsTest(NamedTuple):
    dL: float
    dU: float
    verdict: str


def _bounds(timeline: Timeline, k: int, intercept: bool, alpha: Fraction, mirrored: bool) -> list[float] | None:
    N, units = len(timeline.rows), timeline.unit_count
    if timeline.units is None or units == 1:
        return values_or_logs(durbin_watson.bound_quantiles([N], [k], [alpha], intercept, mirrored)).tolist()
    design = panel_and_lag_bounds.BoundsDesign.panel(N // units, units, k)
    if np.ptp(np.bincount(timeline.units)) or not design.exists:
        return None
    return values_or_logs(panel_and_lag_bounds.bound_quantiles([design], [alpha], mirrored)).tolist()


def bounds_test(
    d: float, timeline: Timeline, k: int, intercept: bool, alpha: Fraction, alternative: str
) -> BoundsTest | None:
    """Test at lag 1. Return None if d skips a gap, or if a panel is unbalanced or too short for k regressors."""
    if timeline.pairs_by_time and timeline.gaps:
        return None
    sides = [False, True] if alternative == "two-sided" else [alternative == "negative"]
    tests = []
    for mirrored in sides:
        pair = _bounds(timeline, k, intercept, alpha / len(sides), mirrored)
        if pair is None:
            return None
        tests.append((4 - d if mirrored else d, *pair))
    verdict = durbin_watson.verdict(any(x < low for x, low, _ in tests), all(x > high for x, _, high in tests))
    _, dL, dU = tests[0]
    return BoundsTest(dL, dU, verdict)
