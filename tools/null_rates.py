"""How often each statistic rejects pure noise at the 5% level. `python -m tools.null_rates [COUNT]`."""

import sys
from collections import Counter

import numpy as np

from sigtables import durbin_watson_test


def gapped_series(rng):
    """With a steep trend, strong seasons and a sixth of the rows dropped."""
    times = np.sort(rng.choice(60, 50, replace=False))
    y = 5 * times + np.array([30, -10, 0, 20])[times % 4] + rng.standard_normal(len(times))
    return durbin_watson_test(y, trend=1, seasonal=4, time=times)


def panel(rng):
    """Unbalanced, with gaps, and with units at very different levels."""
    units, times = np.divmod(np.sort(rng.choice(80, 60, replace=False)), 10)
    x = rng.standard_normal(60).cumsum()
    return durbin_watson_test(10 * units + 2 * x + rng.standard_normal(60), x, time=times, panel=units)


def rates(draw, count):
    rng, rejected = np.random.default_rng(1999), Counter()
    for _ in range(count):
        result = draw(rng)
        for name, each in {"d": result, "modified": result.modified, "lbi": result.lbi}.items():
            rejected[name] += each.pvalue <= 0.05
    return {name: number / count for name, number in rejected.items()}


if __name__ == "__main__":
    for draw in gapped_series, panel:
        print(draw.__name__, rates(draw, int(sys.argv[1]) if sys.argv[1:] else 2000))
