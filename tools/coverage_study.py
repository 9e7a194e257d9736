"""Measure how often the 95% confidence interval of `durbin_watson_test` covers ρ, with N = 25 and a trend.

Run as `python -m tools.coverage_study 2000` for the figures in docs/methods.md.
"""

import sys
from typing import NamedTuple

import numpy as np

import sigtables

N = 25
RHOS = (-0.5, 0.5, 0.95)


class Counts(NamedTuple):
    covered: int
    empty: int
    median_above: int


def series(rho, rng):
    errors = rng.standard_normal(N)
    errors[0] /= np.sqrt(1 - rho**2)
    for t in range(1, N):
        errors[t] += rho * errors[t - 1]
    return 3 + 0.5 * np.arange(N) + errors


def study(rho, count):
    rng = np.random.default_rng([1942, RHOS.index(rho)])
    results = [sigtables.durbin_watson_test(series(rho, rng), trend=1, confidence=0.95) for _ in range(count)]
    return Counts(
        sum(each.rho_low is not None and each.rho_low <= rho <= each.rho_high for each in results),
        sum(each.rho_low is None for each in results),
        sum(each.rho_median > rho for each in results),
    )


if __name__ == "__main__":
    count = int(sys.argv[1])
    print("| ρ | covered | empty interval | median above ρ |\n|---|---|---|---|")
    for rho in RHOS:
        print(f"| {rho} | {' | '.join(f'{each / count:.2%}' for each in study(rho, count))} |", flush=True)
