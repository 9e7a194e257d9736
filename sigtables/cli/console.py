"""Writes to standard output and standard error in any encoding, and shows progress on a terminal."""

import io
import re
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from sigtables.core.progress import listener
from sigtables.formats.markup import ascii_symbols, one_line

PROGRESS_DELAY = 1.0  # seconds of work before progress is shown
PROGRESS_INTERVAL = 0.2  # seconds between updates

# Each format's syntax for a character given by its code point.
_REFERENCES = {"markdown": "&#x{:x};", "html": "&#x{:x};", "typst": "\\u{{{:x}}}"}


class _ProgressLine:
    def __init__(self) -> None:
        self.due = time.monotonic() + PROGRESS_DELAY
        self.shown = 0  # characters

    def __call__(self, label: str, done: int, total: int) -> None:
        if time.monotonic() >= self.due:
            self._draw(f"{label}: {done:,} of {total:,}")
            self.due = time.monotonic() + PROGRESS_INTERVAL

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
    """Make any text safe to print. A character that the console cannot encode becomes an escape."""
    sys.stdout = sys.stdout or io.StringIO()  # either may have been closed
    sys.stderr = sys.stderr or io.StringIO()
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):  # unbuffered: a partial write would be lost
        sys.stdout = open(sys.stdout.fileno(), "w", encoding=sys.stdout.encoding, closefd=False)  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    token = listener.set(_ProgressLine() if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        _clear_progress()
        listener.reset(token)


def _unencodable(text: str) -> set[str]:
    """Return the characters of `text` that standard output cannot encode."""
    if text.isascii():
        return set()
    encoding = sys.stdout.encoding or "utf-8"
    return {character for character in set(text) if not character.encode(encoding, "ignore")}


def transliterate(text: str) -> str:
    """Spell the symbols that the console lacks in ASCII, as in 'alpha' or '<='. Never use it on users' text."""
    lacking = "".join(_unencodable(text))
    if not lacking:
        return text
    return re.sub(f"[{lacking}]+", lambda run: ascii_symbols(run[0]), text)


def show(text: str, format: str = "text") -> None:
    """Write to standard output."""
    _clear_progress()
    if format in _REFERENCES:
        text = text.translate({ord(each): _REFERENCES[format].format(ord(each)) for each in _unencodable(text)})
    sys.stdout.write(text)
    sys.stdout.flush()


def tell(lines: Iterable[str]) -> None:
    """Write lines to standard error."""
    _clear_progress()
    for line in lines:
        print(one_line(line), file=sys.stderr)
