"""From the bytes of a text file to UTF-8 with plain line ends."""

import codecs
import re
from itertools import islice

from sigtables.data.limits import check_bytes
from sigtables.errors import SigtablesError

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
_NOT_TEXT = (
    "the file is not text, a workbook or a Stata, SPSS or SAS file; unpack it or save it as CSV, or give --encoding"
)


def decode(data: bytes, encoding: str | None) -> tuple[bytes, str | None]:
    """The text in UTF-8, and the code page if it had to be guessed."""
    known = encoding or _evident_encoding(data)
    guess = None
    if known in (None, "utf-8") and (unmarked := data.removeprefix(codecs.BOM_UTF8)).isascii():
        data = unmarked
    else:
        data, guess = _to_utf8(data, known)
        check_bytes(len(data))
    if (
        data.startswith(b"%PDF")
        or re.search(rb"[\x03-\x08\x0e-\x19]", data[:4096])
        or any(control in data for control in (b"\0", b"\1", b"\2"))
    ):
        raise SigtablesError(_NOT_TEXT)
    return _plain_line_ends(data).removesuffix(b"\x1a"), guess


def _to_utf8(data: bytes, known: str | None) -> tuple[bytes, str | None]:
    guess = None
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise SigtablesError(f"unknown --encoding {known!r}; give one such as utf-8, utf-16 or cp1252") from None
    except ValueError:
        if known:
            raise SigtablesError(f"the file is not valid {known}; give the right --encoding, such as cp1252") from None
        guess = _guess_code_page(data)
        text = data.decode(guess, errors="replace")
    return text.replace("\ufeff", "").encode(errors="replace"), guess


def _plain_line_ends(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    # Windows doubles the carriage return when a program writes CRLF in text mode.
    if not re.search(rb"\r(?!\r?\n)", data):
        return data.replace(b"\r", b"")  # several times as quick as the line below
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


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
