"""Shares slow, independent pieces of work among processes. The results and their order never depend on it."""

import signal
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from sigtables.progress import track

Item = TypeVar("Item")
Answer = TypeVar("Answer")

WORTH_A_POOL = 0.5  # seconds of work left


def _answers(work: Callable[[Item], Answer], items: Sequence[Item], jobs: int) -> Iterator[Answer]:
    started = time.monotonic()
    for done, item in enumerate(items):
        each, left = (time.monotonic() - started) / max(done, 1), len(items) - done
        if jobs > 1 and left > 1 and each * left > WORTH_A_POOL:
            import multiprocessing

            # Ctrl-C is the parent's to handle: leaving the block ends the workers.
            with multiprocessing.Pool(min(jobs, left), signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
                yield from pool.imap(work, items[done:], chunksize=max(1, int(0.02 / each)))
            return
        yield work(item)


def map_in_processes(work: Callable[[Item], Answer], items: Sequence[Item], jobs: int, label: str) -> list[Answer]:
    """work(item) for each item, on up to `jobs` processes once the first items show that it pays."""
    return list(track(_answers(work, items, jobs), len(items), label))
