"""The cost of proving, beside what people use unproved. Each benchmark yields rows for docs/performance.md."""

import sys

import sigtables
from benchmarks import peers
from benchmarks.measure import Rows, call, command, process

GRID = "6:200,210:500:10,550:2000:50"


def proved_bounds() -> Rows:
    """The command exits with an error unless it proves every value."""
    designs = [(int(N), int(k)) for N, k, *_ in sigtables.durbin_watson_table(GRID, "1:20").rows]
    peer = call(lambda: peers.davies_table(designs), 1)
    for jobs in (2, 1):
        ours = command(f"dw --N {GRID} --k 1:20 --digits 4 --certify --jobs {jobs}", 1).seconds
        yield (
            f"{2 * len(designs):,} bounds proved, whole command, `--jobs {jobs}`",
            f"{ours:.1f} s",
            f"Davies in C, unproved, {peer:.1f} s",
            f"{ours / peer:.2f}",
            "under 3; aim under 1" if jobs == 2 else "",
        )


def proved_check() -> Rows:
    peer = process([sys.executable, "-c", "import scipy.stats"], 7).seconds
    ours = command("check --certify", 3).seconds
    yield "`check --certify`", f"{ours:.2f} s", f"importing scipy.stats, {peer:.2f} s", f"{ours / peer:.1f}", "under 15"
