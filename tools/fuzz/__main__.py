"""Runs a range of cases, and prints each failure and a summary."""

import faulthandler
import resource
import sys
import tempfile

from tools.fuzz.cases import make_case
from tools.fuzz.running import MAX_SECONDS, run_case

MAX_BYTES = 2 << 30  # the memory limit; a case that needs more fails with a MemoryError


def main(count=20_000, first=0):
    resource.setrlimit(resource.RLIMIT_DATA, (MAX_BYTES, MAX_BYTES))
    answered = faults = 0
    with tempfile.TemporaryDirectory() as folder:
        for number in range(first, first + count):
            case = make_case(number)
            # A signal cannot stop a loop in compiled code. This ends the whole run, and shows where.
            faulthandler.dump_traceback_later(30 * MAX_SECONDS, exit=True)
            outcome = run_case(case, folder)
            answered += outcome.answered
            if outcome.fault:
                faults += 1
                arguments = [argument[:60] for argument in case.arguments]
                print(f"case {number}: {arguments!a} on {case.content[:300]!r}\n{outcome.fault}", flush=True)
    faulthandler.cancel_dump_traceback_later()
    print(f"{count:,} cases: {answered:,} answered, {count - answered - faults:,} refused, {faults:,} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
