"""Standard output and error: any encoding, and progress on a terminal."""

import codecs
import io
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from sigtables.formats.notation import ascii_symbols, one_line
from sigtables.progress import listener

PATIENCE, REDRAW = 1.0, 0.2  # seconds


def _respell(error: UnicodeError) -> tuple[str, int]:
    """What a console cannot show becomes 'alpha', '<=' or an escape."""
    assert isinstance(error, UnicodeEncodeError)
    return ascii_symbols(error.object[error.start : error.end]).encode("ascii", "backslashreplace").decode(), error.end


class _ProgressLine:
    def __init__(self) -> None:
        self.due, self.shown = time.monotonic() + PATIENCE, 0

    def __call__(self, label: str, done: int, total: int) -> None:
        if time.monotonic() >= self.due:
            self._draw(f"{label}: {done:,} of {total:,}")
            self.due = time.monotonic() + REDRAW

    def _draw(self, text: str) -> None:
        print(f"\r{text:{self.shown}}", end="" if text else "\r", file=sys.stderr, flush=True)
        self.shown = len(text)

    def clear(self) -> None:
        if self.shown:
            self._draw("")


def _clear_progress() -> None:
    line = listener.get()
    if isinstance(line, _ProgressLine):
        line.clear()


@contextmanager
def prepare_console() -> Iterator[None]:
    codecs.register_error("sigtables", _respell)
    sys.stdout, sys.stderr = (stream or io.StringIO() for stream in (sys.stdout, sys.stderr))  # they may be closed
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):  # unbuffered, a short write would pass unseen
        sys.stdout = open(sys.stdout.fileno(), "w", encoding=sys.stdout.encoding, closefd=False)  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="sigtables")
    token = listener.set(_ProgressLine() if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        _clear_progress()
        listener.reset(token)


def show(text: str) -> None:
    _clear_progress()
    sys.stdout.write(text)
    sys.stdout.flush()


def tell(lines: Iterable[str]) -> None:
    """On standard error."""
    _clear_progress()
    for line in lines:
        print(one_line(line), file=sys.stderr)
