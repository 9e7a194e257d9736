"""The command line. Each command is one call of the library."""

import atexit
import gc
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from sigtables.cli import signals

OBJECTS_BETWEEN_COLLECTIONS = 200_000  # more than the imports make, and a few tens of megabytes at worst


def main() -> NoReturn:
    with _rare_collections():
        # The imports are most of a short run, so Ctrl-C is likeliest to come during them.
        with signals.handled(signal.SIGINT, signals.exit_at_once):
            from sigtables.cli.program import run
        with signals.handled(signal.SIGTERM, signals.exit_in_order):
            sys.exit(run())


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Save the tenth of a short run that Python spends looking for garbage among modules, as they load and at exit."""
    thresholds = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        # Together these count all that there is as old, or restoring the threshold would set off a collection.
        gc.freeze()
        gc.unfreeze()
        gc.set_threshold(*thresholds)
        atexit.unregister(gc.freeze)
        atexit.register(gc.freeze)


def __getattr__(name: str) -> Any:
    """`cli`, the group of all the commands."""
    if name != "cli":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from sigtables.cli.program import cli

    return cli
