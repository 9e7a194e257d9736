"""The command line. Each command is one call of the library."""

import signal
import sys
from typing import Any, NoReturn

from sigtables.cli import signals


def main() -> NoReturn:
    # The imports are most of a short run, so Ctrl-C is likeliest to come during them.
    with signals.handled(signal.SIGINT, signals.exit_at_once):
        from sigtables.cli.program import run
    with signals.handled(signal.SIGTERM, signals.exit_in_order):
        sys.exit(run())


def __getattr__(name: str) -> Any:
    """`cli`, the group of all the commands."""
    if name != "cli":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from sigtables.cli.program import cli

    return cli
