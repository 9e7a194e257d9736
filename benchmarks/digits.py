"""Many digits with each extra, against the default install's mpmath."""

import os
import subprocess
import sys
from importlib.util import find_spec

from benchmarks.measure import Rows

# Each backend has a process of its own, as mpmath takes up gmpy2 when it is first imported.
_TIMED = """
import sys
import sigtables
from benchmarks.measure import call
from sigtables.ratio import backends

backends.chosen = lambda: sys.argv[1]
bound = lambda: sigtables.DurbinWatson(100, 5, "lower").ppf(0.05, digits=int(sys.argv[2]))
print(call(bound, 7), bound())
"""


def _timed(backend: str, digits: int) -> tuple[float, str]:
    environment = dict(os.environ)
    if backend != "gmpy2":
        environment["MPMATH_NOGMPY"] = "1"
    output = subprocess.check_output([sys.executable, "-c", _TIMED, backend, str(digits)], env=environment, text=True)
    seconds, answer = output.split()
    return float(seconds), answer


def faster_digits() -> Rows:
    for digits in (30, 100):
        plain, expected = _timed("mpmath", digits)
        for backend, library in (("flint", "python-flint"), ("gmpy2", "gmpy2")):
            work = f"{digits} digits of dL at N = 100, k = 5, with {library}"
            target = "3×" if (backend, digits) == ("flint", 30) else ""
            if find_spec(backend) is None:
                yield work, f"{library} is not installed", "", "not measured", target
                continue
            seconds, answer = _timed(backend, digits)
            assert answer == expected, (answer, expected)
            yield work, f"{seconds:.3f} s", f"mpmath alone, {plain:.3f} s", f"{plain / seconds:.1f}× faster", target
