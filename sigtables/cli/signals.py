"""Ending quietly on a signal, with the status that a shell would report for it."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

SIGNALLED = 128  # a shell adds the signal's number to this


def exit_at_once(number: int, frame: object) -> NoReturn:
    """For when there is nothing to clear up. An exception raised inside an import can come out as another."""
    os._exit(SIGNALLED + number)


def exit_in_order(number: int, frame: object) -> NoReturn:
    """Unwind the stack, which ends the workers and removes half-written files."""
    raise SystemExit(SIGNALLED + number)


@contextmanager
def handled(number: int, handler: Callable[[int, object], None]) -> Iterator[None]:
    """Handle a signal for the length of the block, unless the caller ignores it or has a handler of its own."""
    before = signal.getsignal(number)
    if before in (signal.SIG_DFL, signal.default_int_handler):
        with suppress(ValueError):  # only the main thread can set a handler
            signal.signal(number, handler)
    try:
        yield
    finally:
        if signal.getsignal(number) is handler:
            signal.signal(number, before)
