"""Lets long computations say how far they are, without knowing who listens."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

# Called with (label, done, total). The command line installs one on a terminal.
listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("listener", default=None)


def track(items: Iterable[Item], total: int, label: str, weight: Callable[[Item], int] = lambda _: 1) -> Iterator[Item]:
    """Yield the items, reporting each to the listener once it has been dealt with. Their weights add up to total."""
    report, done = listener.get(), 0
    for item in items:
        yield item
        done += weight(item)
        if report is not None:
            report(label, done, total)
