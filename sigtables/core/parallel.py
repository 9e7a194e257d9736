"""Run slow, independent tasks in several processes. The results and their order are the same as in one process.

No worker outlives its use. Each watches a pipe that only the parent can write to, and exits when that closes: because
the parent has left the pool on an error or Ctrl-C, or has itself been killed.
"""

import os
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, TypeVar

from sigtables.core.errors import SigtablesError
from sigtables.core.progress import track

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Answer = TypeVar("Answer")

WORTH_A_POOL = 0.5  # a pool is started only if more than this many seconds of work remain
WORTH_A_MESSAGE = 0.02  # the seconds of work that are sent to a worker at a time
MAX_WINDOWS_WORKERS = 61  # ProcessPoolExecutor refuses more there
_WATCHER = "sigtables-watcher"
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def map_in_processes(work: Callable[[Item], Answer], items: Sequence[Item], jobs: int, label: str) -> list[Answer]:
    """Return work(item) for each item, using up to `jobs` processes if the first items show that to be faster."""
    with closing(_answers(work, items, jobs)) as answers:
        return list(track(answers, len(items), label))


def _answers(work: Callable[[Item], Answer], items: Sequence[Item], jobs: int) -> Generator[Answer, None, None]:
    started = time.monotonic()
    for done, item in enumerate(items):
        seconds_each = (time.monotonic() - started) / max(done, 1)
        left = len(items) - done
        if jobs > 1 and left > 1 and seconds_each * left > WORTH_A_POOL and _may_have_workers():
            size = max(1, min(int(WORTH_A_MESSAGE / seconds_each), left // jobs))
            chunks = [items[first : first + size] for first in range(done, len(items), size)]
            yield from _answers_from_workers(work, chunks, min(jobs, left))
            return
        yield work(item)


def _may_have_workers() -> bool:
    """Whether this process may start others. A worker of the caller's own pool may not."""
    import multiprocessing

    process = multiprocessing.current_process()
    if getattr(process, "_inheriting", False):
        # A new worker is running the caller's script again, which has no main guard. Its parent will say so.
        raise SystemExit(1)
    return not process.daemon


def _answers_from_workers(
    work: Callable[[Item], Answer], chunks: Sequence[Sequence[Item]], jobs: int
) -> Iterator[Answer]:
    from concurrent.futures import BrokenExecutor

    try:
        with _pool(jobs) as pool:
            with _stop_signals_deferred():
                futures = [pool.submit(_work_through, work, chunk) for chunk in chunks]
            for future in futures:
                yield from future.result()
    except (BrokenExecutor, ConnectionError):  # the second, if a worker ends while it is being started
        raise SigtablesError(
            "a worker process ended before its work was done: it was killed or ran out of memory, or a script lacks "
            "the guard `if __name__ == '__main__':`; set jobs to 1 to use no workers"
        ) from None


@contextmanager
def _pool(jobs: int) -> Iterator["Executor"]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    # A fork server outlives the pool. Started here, it would pass the blocked signals on to the caller's own processes.
    method = multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]
    context = multiprocessing.get_context("spawn" if method == "forkserver" else method)
    workers = min(jobs, MAX_WINDOWS_WORKERS) if sys.platform == "win32" else jobs
    watched, held = multiprocessing.Pipe(duplex=False)
    with watched, held, ProcessPoolExecutor(workers, context, _start_worker, (watched, held)) as pool:
        try:
            yield pool
        except BaseException:
            held.close()  # or leaving the pool would wait for all its work
            raise


@contextmanager
def _stop_signals_deferred() -> Iterator[None]:
    """Hold back Ctrl-C and SIGTERM, here and in the workers started meanwhile, until those are ready for them."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(watched: "Connection", held: "Connection") -> None:
    import threading

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
    held.close()  # this worker's copy of it
    threading.Thread(target=_exit_when_closed, args=(watched,), name=_WATCHER, daemon=True).start()


def is_only_thread() -> bool:
    """Whether this is the only thread that computes. The thread that watches a worker's parent is not counted."""
    import threading

    return sum(thread.name != _WATCHER for thread in threading.enumerate()) == 1


def _exit_when_closed(watched: "Connection") -> None:
    try:
        watched.poll(None)
    finally:
        os._exit(1)


def _work_through(work: Callable[[Item], Answer], chunk: Sequence[Item]) -> list[Answer]:
    return [work(item) for item in chunk]
