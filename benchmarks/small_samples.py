"""Everyday sizes against R's lmtest: one test, many groups, and many series with one design."""

import shutil
import subprocess
import tempfile
import time

import numpy as np

import sigtables
from benchmarks.measure import Rows, call, command
from benchmarks.on_data import regression, saved

CALLS = 300
ROUNDS = 5  # R and sigtables take turns, and each keeps its best round, as the machine's speed drifts

# Each call has new data. R's own clock times the calls alone.
_R = """
suppressMessages(library(lmtest))
N <- as.integer(commandArgs(TRUE)[1]); numbers <- readBin(commandArgs(TRUE)[2], "double", 1e7)
sets <- lapply(split(numbers, ceiling(seq_along(numbers) / (3 * N))), matrix, N)
test <- function(set) { y <- set[, 1]; x <- set[, 2:3]; dwtest(y ~ x)$p.value }
invisible(suppressWarnings(lapply(sets[1:20], test)))
seconds <- system.time(p <- suppressWarnings(sapply(sets, test)))[["elapsed"]]
cat(seconds / length(sets), sprintf("%.17g", p))
"""


def _has_lmtest() -> bool:
    check = ["Rscript", "-e", "library(lmtest)"]
    return bool(shutil.which("Rscript")) and subprocess.run(check, capture_output=True).returncode == 0


def _seconds_per_call(N: int) -> tuple[float, float]:
    """Those of `durbin_watson_test` and of `dwtest`, with two regressors. The second is NaN without R."""
    sets = np.random.default_rng(N).standard_normal((CALLS, 3, N))
    data, ours, theirs = [(y, np.column_stack(x)) for y, *x in sets], [], [np.nan]
    sigtables.durbin_watson_test(*data[0])
    with tempfile.NamedTemporaryFile() as file:
        sets.tofile(file.name)
        for _ in range(ROUNDS):
            started = time.perf_counter()
            pvalues = [sigtables.durbin_watson_test(y, x).pvalue for y, x in data]
            ours.append((time.perf_counter() - started) / CALLS)
            if _has_lmtest():
                seconds, *found = map(float, subprocess.check_output(["Rscript", "-e", _R, str(N), file.name]).split())
                assert np.median(np.abs(np.subtract(found, pvalues))) < 1e-3  # it is less accurate as N grows
                theirs.append(seconds)
    return min(ours), min(theirs[1:] or theirs)


def against_r() -> Rows:
    peer = {}
    for N in (20, 50, 99):
        ours, peer[N] = _seconds_per_call(N)
        work, against = f"One `durbin_watson_test`, N = {N}", f"R's `dwtest`, {peer[N] * 1e3:.2f} ms"
        yield work, f"{ours * 1e3:.2f} ms", against, f"{peer[N] / ours:.1f}× faster", "1×; aim 3×"

    with tempfile.TemporaryDirectory() as folder:
        seconds = []
        for groups in (2000, 20_000):
            path = saved(folder, {"site": np.repeat(np.arange(groups), 50), **regression(50 * groups, 0)})
            seconds.append(command(f"test dw {path} --y y --x a,b --by site", 3 if groups < 10**4 else 1).seconds)
    against, ratio = f"2,000 calls of `dwtest`, {2000 * peer[50]:.1f} s", f"{2000 * peer[50] / seconds[0]:.1f}× faster"
    yield "`--by`, 2,000 groups of 50 rows, whole command", f"{seconds[0]:.1f} s", against, ratio, "1×"
    against, ratio = f"2,000 groups, {seconds[0]:.1f} s", f"{seconds[1] / seconds[0]:.1f}"
    yield "`--by`, 20,000 groups", f"{seconds[1]:.1f} s", against, ratio, "under 12"

    rng = np.random.default_rng(1950)
    x, d = rng.standard_normal((50, 2)), rng.normal(2, 0.28, 10_000)
    ours = call(lambda: sigtables.DurbinWatsonExact(x).cdf(d))
    against, ratio = f"10,000 calls of `dwtest`, {1e4 * peer[50]:.0f} s", f"{1e4 * peer[50] / ours:,.0f}× faster"
    yield "`DurbinWatsonExact(x).cdf`, 10,000 values, N = 50", f"{ours * 1e3:.0f} ms", against, ratio, "20×; aim 200×"
