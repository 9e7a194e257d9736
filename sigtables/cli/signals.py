"""Signal handlers that exit quietly, with the status that a shell would report for the signal."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

SIGNALLED = 128  # a shell adds the signal's number to this


def exit_at_once(number: int, frame: object) -> NoReturn:
    """Exit without cleaning up. An exception raised during an import could be turned into a different one."""
    os._exit(SIGNALLED + number)


def exit_in_order(number: int, frame: object) -> NoReturn:
    """Exit by unwinding the stack, which stops the workers and removes half-written files."""
    raise SystemExit(SIGNALLED + number)


@contextmanager
def handled(number: int, handler: Callable[[int, object], None]) -> Iterator[None]:
    """Handle a signal within the block, unless the caller ignores it or has its own handler."""
    before = signal.getsignal(number)
    if before in (signal.SIG_DFL, signal.default_int_handler):
        with suppress(ValueError):  # only the main thread can set a handler
            signal.signal(number, handler)
    try:
        yield
    finally:
        if signal.getsignal(number) is handler:
            signal.signal(number, before)
