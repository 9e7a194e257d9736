"""The entry point of the command line. Each command makes one call to the library."""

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
        # The imports are most of a short run, so Ctrl-C most often arrives during them.
        with signals.handled(signal.SIGINT, signals.exit_at_once):
            from sigtables.cli.program import run
        with signals.handled(signal.SIGTERM, signals.exit_in_order):
            sys.exit(run())


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Suspend most garbage collection, which takes a tenth of a short run, during imports and at exit."""
    thresholds = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        # Move all objects to the oldest generation, or restoring the threshold would trigger a collection.
        gc.freeze()
        gc.unfreeze()
        gc.set_threshold(*thresholds)
        atexit.unregister(gc.freeze)
        atexit.register(gc.freeze)


def __getattr__(name: str) -> Any:
    """Import `cli`, the click group of all the commands, on first use."""
    if name != "cli":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from sigtables.cli.program import cli

    return cli
