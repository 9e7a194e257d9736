"""Converts the markup of titles, headings and notes for each format, and escapes users' text.

*Markup* is Unicode with mathematics between dollar signs. It is written once and converted for each format. Captions,
and cells outside the columns of `Layout.markup`, are *users' text*, which is escaped and never converted.
`escape_markup` embeds users' text in markup.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?")

# Each symbol's spelling in ASCII and in TeX's math mode.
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

# These control characters delimit users' text, which `one_line` has cleared of control characters.
_OPEN, _CLOSE = "\x02", "\x03"
_PIECE = re.compile(
    rf"{_OPEN}(?P<words>[^{_CLOSE}]*){_CLOSE}|\$(?P<math>[^${_OPEN}]*)\$|(?P<prose>.[^${_OPEN}]*)", re.S
)
_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling of Persian and Indic words


class Piece(NamedTuple):
    kind: Literal["prose", "math", "words"]
    text: str


class TextRun(NamedTuple):
    """A stretch of text in one font style."""

    text: str
    italic: bool = False
    subscript: bool = False


def one_line(text: str) -> str:
    """Replace each line break or control character with a space."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() or character in _JOINERS else " " for character in text)


def escape_markup(words: str) -> str:
    """Return markup that displays a user's text literally."""
    return _OPEN + one_line(words) + _CLOSE


def pieces(markup: str) -> Iterator[Piece]:
    """Split markup into prose, mathematics and users' text."""
    for match in _PIECE.finditer(markup):
        if match["words"] is not None:
            yield Piece("words", match["words"])
        elif match["math"] is not None:
            yield Piece("math", match["math"])
        else:
            yield Piece("prose", match["prose"])


def unbroken_parts(markup: str) -> list[str]:
    """Split markup at the spaces of its prose. Each part is markup."""
    return re.findall(rf"(?:{_OPEN}[^{_CLOSE}]*{_CLOSE}|\$[^${_OPEN}]*\$|\S)+", markup)


def _flat(piece: Piece) -> str:
    return re.sub(r"[_{}]", "", piece.text) if piece.kind == "math" else piece.text


def unicode(markup: str) -> str:
    """Convert markup to plain Unicode."""
    return "".join(map(_flat, pieces(markup)))


def ascii_symbols(text: str) -> str:
    return text.replace("χp²", "chi2").replace("χ²", "chi2").translate(_TO_ASCII)


def plain(markup: str) -> str:
    """Convert markup for a terminal: the symbols become ASCII, and users' text is unchanged."""
    return "".join(piece.text if piece.kind == "words" else ascii_symbols(_flat(piece)) for piece in pieces(markup))


def _math_runs(formula: str, subscript: bool = False) -> Iterator[TextRun]:
    """Split a formula into runs. Lower-case letters and Latin capitals are italic, as in TeX."""
    for braced, single, letters, others in re.findall(r"_\{(.*?)\}|_(.)|([A-Za-zα-ω]+)|([^A-Za-zα-ω_{}]+)", formula):
        if braced or single:
            yield from _math_runs(braced or single, subscript=True)
        else:
            yield TextRun(letters or others, italic=bool(letters), subscript=subscript)


def runs(markup: str) -> Iterator[TextRun]:
    """Split markup into runs, for formats with italics but no mathematics. Joined, they give `unicode(markup)`."""
    for piece in pieces(markup):
        if piece.kind == "math":
            yield from _math_runs(piece.text)
        else:
            yield TextRun(piece.text)


def display_width(text: str) -> int:
    """Return the width on a terminal, where a Chinese character takes two cells and a combining accent none."""
    if text.isascii():
        return len(text)
    spacing = [character for character in text if unicodedata.category(character) not in ("Mn", "Me", "Cf")]
    return len(spacing) + sum(unicodedata.east_asian_width(character) in "WF" for character in spacing)


_MARKDOWN = r"[\\`*_\[\]<>|&~$^@]"  # the last two are pandoc's superscripts and citations
# Pandoc curls quotes and joins hyphens and dots, and GitHub reads :name: as an emoji. The dots of "1, ..., 5" may join.
_MARKDOWN_WORDS = _MARKDOWN + r"""|["']|(?<=-)-|(?<=\.)(?<!, \.)\.(?=\.)|:(?=[a-z][\w+-]*:)"""


def markdown_text(words: str) -> str:
    """Escape text so that Markdown displays it literally."""
    return words if NUMBER.fullmatch(words) else re.sub(_MARKDOWN_WORDS, r"\\\g<0>", one_line(words))


def markdown(markup: str, formula: Callable[[str], str] | None = None) -> str:
    """Convert markup to Markdown. Mathematics becomes plain Unicode, unless `formula` is given to convert it."""

    def converted(piece: Piece) -> str:
        if piece.kind == "words":
            return markdown_text(piece.text)
        if piece.kind == "math" and formula:
            return formula(piece.text)
        return re.sub(_MARKDOWN, r"\\\g<0>", one_line(_flat(piece)))

    return "".join(map(converted, pieces(markup)))
