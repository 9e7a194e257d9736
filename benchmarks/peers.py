"""What people use today. None of it is part of sigtables."""

import subprocess
from pathlib import Path

import numpy as np
from mpmath import mp
from scipy.optimize import brentq


def davies_bound(roots: np.ndarray) -> float:
    """The 5% point by Davies's algorithm in C, searched for within a deviation of its normal approximation."""
    from fastlmmclib.quadform import qf

    deviation = roots.std() * (2 / (len(roots) + 2)) ** 0.5
    low, high = max(roots.mean() - 2.645 * deviation, roots[0]), roots.mean() - 0.645 * deviation
    return brentq(lambda d: 0.95 - qf(0.0, roots - d, acc=1e-7)[0], low, high, xtol=1e-6)


def davies_table(designs: list[tuple[int, int]]) -> list[float]:
    bounds = []
    for N, k in designs:
        roots = 2 - 2 * np.cos(np.pi * np.arange(1, N) / N)
        bounds += [davies_bound(roots[:-k]), davies_bound(roots[k:])]
    return bounds


def imhof_lower_bound(N: int, k: int) -> str:
    """30 places of dL at 5%: Imhof's integral written plainly, under a secant search."""
    with mp.workdps(35):
        roots = [2 - 2 * mp.cospi(mp.mpf(j) / N) for j in range(1, N - k)]

        def excess(d: mp.mpf) -> mp.mpf:
            weights = [root - d for root in roots]

            def integrand(u: mp.mpf) -> mp.mpf:
                angle = mp.fsum(mp.atan(w * u) for w in weights) / 2
                return mp.sin(angle) / (u * mp.fprod(1 + (w * u) ** 2 for w in weights) ** 0.25)

            return mp.mpf("0.45") - mp.quad(integrand, [0, 1, mp.inf]) / mp.pi

        return mp.nstr(mp.findroot(excess, (1.5, 1.6)), 31, strip_zeros=False)


def gretl_p_value(data: Path) -> tuple[float, float]:
    """Seconds spent in $dwpval alone, and its value, for y on a, b, c and d."""
    script = data.with_suffix(".inp")
    script.write_text(
        f'open "{data}" --quiet\nsetobs 1 1 --special-time-series\nols y const a b c d --quiet\n'
        'set stopwatch\nscalar p = $dwpval\nprintf "RESULT %g %.15g\\n", $stopwatch, p\n'
    )
    lines = subprocess.check_output(["gretlcli", "-b", str(script)], text=True, cwd=data.parent).splitlines()
    _, seconds, p = next(line for line in lines if line.startswith("RESULT")).split()
    return float(seconds), float(p)
