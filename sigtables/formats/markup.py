"""Two kinds of text, and how they are told apart.

Our titles, heads and notes are *markup*: Unicode with mathematics between dollar signs, written once and respelt for
each format. Cells and captions are *users' words*: escaped, and never respelt. `escape_markup` puts words inside markup.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?")

# Each character in ASCII, and in TeX's mathematics.
SYMBOLS = {
    "α": ("alpha", r"\alpha "),
    "δ": ("delta", r"\delta "),
    "ν": ("nu ", r"\nu "),
    "ρ": ("rho", r"\rho "),
    "σ": ("sigma", r"\sigma "),
    "χ": ("chi", r"\chi "),
    "Σ": ("sum ", r"\sum "),
    "²": ("^2", "^2"),
    "₁": ("1", "_1"),
    "′": ("'", "'"),
    "≤": ("<=", r"\le "),
    "≥": (">=", r"\ge "),
    "−": ("-", "-"),
    "∞": ("inf", r"\infty "),
    "½": (".5", r"\frac12 "),
    "–": ("-", r"\mbox{--}"),
}
_TO_ASCII = str.maketrans({symbol: spellings[0] for symbol, spellings in SYMBOLS.items()})

# Control characters fence off users' words, as `one_line` leaves none inside them.
_OPEN, _CLOSE = "\x02", "\x03"
_PIECE = re.compile(
    rf"{_OPEN}(?P<words>[^{_CLOSE}]*){_CLOSE}|\$(?P<math>[^${_OPEN}]*)\$|(?P<prose>.[^${_OPEN}]*)", re.S
)
_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling of Persian and Indic words


class Piece(NamedTuple):
    kind: Literal["prose", "math", "words"]
    text: str


class Run(NamedTuple):
    """A stretch of text in one face."""

    text: str
    italic: bool = False
    subscript: bool = False


def one_line(text: str) -> str:
    """The text with a space for each line break or control character."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() or character in _JOINERS else " " for character in text)


def escape_markup(words: str) -> str:
    """Markup that stands for a user's words, whatever they hold."""
    return _OPEN + one_line(words) + _CLOSE


def pieces(markup: str) -> Iterator[Piece]:
    for match in _PIECE.finditer(markup):
        if match["words"] is not None:
            yield Piece("words", match["words"])
        elif match["math"] is not None:
            yield Piece("math", match["math"])
        else:
            yield Piece("prose", match["prose"])


def _flat(piece: Piece) -> str:
    return re.sub(r"[_{}]", "", piece.text) if piece.kind == "math" else piece.text


def unicode(markup: str) -> str:
    return "".join(map(_flat, pieces(markup)))


def ascii_symbols(text: str) -> str:
    return text.replace("χp²", "chi2").replace("χ²", "chi2").translate(_TO_ASCII)


def plain(markup: str) -> str:
    """For a terminal: our symbols in ASCII, and users' words as they are."""
    return "".join(piece.text if piece.kind == "words" else ascii_symbols(_flat(piece)) for piece in pieces(markup))


def _math_runs(formula: str, subscript: bool = False) -> Iterator[Run]:
    """Small letters and Latin capitals are italic, as in TeX."""
    for braced, single, letters, others in re.findall(r"_\{(.*?)\}|_(.)|([A-Za-zα-ω]+)|([^A-Za-zα-ω_{}]+)", formula):
        if braced or single:
            yield from _math_runs(braced or single, subscript=True)
        else:
            yield Run(letters or others, italic=bool(letters), subscript=subscript)


def runs(markup: str) -> Iterator[Run]:
    """For formats that have faces but no mathematics. The texts of the runs add up to `unicode(markup)`."""
    for piece in pieces(markup):
        if piece.kind == "math":
            yield from _math_runs(piece.text)
        else:
            yield Run(piece.text)


def display_width(text: str) -> int:
    """Places on a terminal: two for a Chinese character, and none for an accent that combines."""
    if text.isascii():
        return len(text)
    spacing = [character for character in text if unicodedata.category(character) not in ("Mn", "Me", "Cf")]
    return len(spacing) + sum(unicodedata.east_asian_width(character) in "WF" for character in spacing)


_MARKDOWN = r"[\\`*_\[\]<>|&~$^@]"  # the last two are pandoc's superscripts and citations
# Pandoc curls quotes and joins hyphens and dots, and GitHub reads :name: as an emoji. The dots of "1, ..., 5" may join.
_MARKDOWN_WORDS = _MARKDOWN + r"""|["']|(?<=-)-|(?<=\.)(?<!, \.)\.(?=\.)|:(?=[a-z][\w+-]*:)"""


def markdown_text(words: str) -> str:
    """Any text, as text."""
    return words if NUMBER.fullmatch(words) else re.sub(_MARKDOWN_WORDS, r"\\\g<0>", one_line(words))


def markdown(markup: str) -> str:
    return "".join(
        markdown_text(piece.text) if piece.kind == "words" else re.sub(_MARKDOWN, r"\\\g<0>", one_line(_flat(piece)))
        for piece in pieces(markup)
    )
