"""Confidence limits for ρ, as whole commands on a regression with four regressors."""

import tempfile
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from benchmarks.measure import Rows, command

REGRESSION = "test dw {path} --y y --x a,b,c,d"


def _write(folder: str, N: int, rho: float, with_gaps: bool) -> Path:
    """Markov errors in time, which with gaps has lost a row in six. Every ten rows are a unit."""
    rng = np.random.default_rng(1942)
    periods = N * 6 // 5 if with_gaps else N
    times = np.sort(rng.choice(periods, N, replace=False))
    errors = lfilter([1], [1, -rho], rng.standard_normal(periods))[times]
    regressors = rng.standard_normal((N, 4))
    columns = np.column_stack([errors + regressors.sum(axis=1), regressors, times, np.arange(N) // 10])
    path = Path(folder, "regression.csv")
    np.savetxt(path, columns, fmt="%.17g", delimiter=",", header="y,a,b,c,d,step,unit", comments="")
    return path


def limits() -> Rows:
    """The tail is costliest near ρ = ±1, where it is far from normal over a long stretch of the search."""
    with tempfile.TemporaryDirectory() as folder:
        for work, N, rho, line, target in (
            ("N = 200", 200, 0.5, REGRESSION, "1 s"),
            ("N = 100,000", 10**5, 0.5, REGRESSION, "60 s, 1 GB"),
            ("N = 100,000 with gaps, a random walk", 10**5, 1, f"{REGRESSION} --time step", "60 s, 1 GB"),
            ("a panel of 1,000 rows", 1000, 0.5, f"{REGRESSION} --time step --panel unit", "runs"),
            ("a panel of 100,000 rows", 10**5, 0.5, f"{REGRESSION} --time step --panel unit", ""),
            ("`test anderson`, N = 10⁶", 10**6, 0.5, "test anderson {path} --y y", ""),
            ("`test koopmans`, N = 10⁶", 10**6, 0.5, "test koopmans {path} --y y", ""),
        ):
            test = line.format(path=_write(folder, N, rho, with_gaps="--time" in line))
            repeats = 5 if N <= 1000 else 1
            cost, alone = command(f"{test} --confidence 0.95", repeats), command(test, repeats)
            yield (
                f"Interval for ρ, {work}",
                f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB",
                f"the test alone, {alone.seconds:.2f} s",
                "",
                target,
            )
