"""Finds the regressors that are earlier values of the response. With one, the exact distribution of d does not hold."""

import numpy as np

from sigtables.core.arrays import Floats
from sigtables.regression.inputs import RegressionData

MAX_LAG = 60  # five years of months
SAME_VALUE = 1e-9  # relative: a copy may have been saved with fewer digits
LEAST_MATCHES = 3  # fewer could be chance
# Stacked series match except at their starts. Two rows in three suffice, given more values than could match by chance.
LEAST_SHARE, LEAST_DISTINCT = 0.6, 10
FIRST_ROWS = 200  # are compared first, and rule out nearly every lag


def lagged_responses(data: RegressionData) -> list[tuple[str, int]]:
    """Return the name and the lag of each such regressor."""

    def unweighted(values: Floats) -> Floats:
        return values if isinstance(data.row_scale, float) else values / data.row_scale

    timeline, y = data.timeline, unweighted(data.response.values)

    def repeats(x: Floats, lag: int, stop: int) -> bool:
        """Compare the rows before `stop` that have a row of their unit exactly `lag` steps earlier."""
        later = np.arange(lag, stop)
        later = later[timeline.times[later] - timeline.times[later - lag] == lag]
        if timeline.units is not None:
            later = later[timeline.units[later] == timeline.units[later - lag]]
        matches = abs(x[later] - y[later - lag]) <= SAME_VALUE * abs(y[later - lag])
        if matches.all():
            return len(later) >= LEAST_MATCHES or stop < len(y)
        return bool(matches.mean() >= LEAST_SHARE) and len(np.unique(x[later[matches]])) >= LEAST_DISTINCT

    found = []
    lags, first = range(1, min(MAX_LAG, len(y) // 3) + 1), min(FIRST_ROWS, len(y))
    ordered = np.sort(y[:first])
    slack = SAME_VALUE * abs(ordered)
    starts, stops = ordered - slack, ordered + slack
    for name, variable in data.regressors:
        x = unweighted(variable.values)
        shared = np.count_nonzero(starts.searchsorted(x[:first], "right") - stops.searchsorted(x[:first]))
        if shared >= (LEAST_MATCHES if first == len(y) else 1):
            lag = next((lag for lag in lags if repeats(x, lag, first) and repeats(x, lag, len(y))), None)
            found += [] if lag is None else [(name, lag)]
    return found
