"""From the name of a source to its bytes, and from bytes to text."""

import codecs
import re
import sys
from itertools import islice
from pathlib import Path

from sigtables.arguments import choice
from sigtables.data.grid import CONTINUED, SEPARATOR
from sigtables.errors import SigtablesError

EXAMPLES = ("butter", "sweetpotato")

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WESTERN = "cp1252"
_CODE_PAGES = [*(f"cp{number}" for number in range(1250, 1259)), "cp874", "cp932", "gbk", "cp949", "cp950"]
_NOT_TEXT = "the file is not text or an xlsx workbook; unpack it or save it as CSV or xlsx, or give --encoding"


def read_bytes(source: str) -> bytes:
    if source.startswith("example:"):
        from importlib.resources import files

        name = choice(source.removeprefix("example:"), "example", EXAMPLES)
        return (files("sigtables.data") / "examples" / f"{name}.csv").read_bytes()
    try:
        if source != "-":
            return Path(source).read_bytes()
        if sys.stdin is None:
            raise OSError("it is closed")
        return sys.stdin.buffer.read()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise SigtablesError(f"cannot be read ({cause.lower()}); give the path of a CSV, text or xlsx file") from None


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text with plain line ends, and the code page if it had to be guessed."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SigtablesError("the file is an old .xls workbook, or has a password; save it as plain xlsx or CSV")
    known = encoding or _evident_encoding(data)
    guess = None
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise SigtablesError(f"unknown --encoding {encoding!r}; give one such as utf-8, utf-16 or cp1252") from None
    except ValueError:
        if known:
            raise SigtablesError(f"the file is not valid {known}; give the right --encoding, such as cp1252") from None
        guess = _guess_code_page(data)
        text = data.decode(guess, errors="replace")
    if (
        text.startswith("%PDF")
        or re.search("[\x03-\x08\x0e-\x19]", text[:4096])
        or any(control in text for control in ("\0", SEPARATOR, CONTINUED))
    ):
        raise SigtablesError(_NOT_TEXT)
    if "\r" in text:
        # Windows doubles the carriage return when a program writes CRLF in text mode.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").removesuffix("\x1a"), guess


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16 every other byte of a digit is zero.
    even, odd = data[0:4096:2], data[1:4096:2]
    for high, low, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if high.count(0) > len(high) / 2 + 4 * low.count(0):
            return encoding
    return None


def _guess_code_page(data: bytes) -> str:
    # Columns of digits would drown the few words that tell code pages apart.
    words = b" ".join(islice((word for word in re.split(rb"[\r\n\t,;]", data[:100_000]) if not word.isascii()), 200))
    western = words.decode(_WESTERN, errors="replace")
    # A few accents are too little for statistics. Other scripts show as runs of them, or as signs inside words.
    if not re.search(r"[^\x00-\x7f]{3}|[A-Za-z][¿¹¥¯£\ufffd]|[a-z]³[a-z]", western):
        return _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else _WESTERN
