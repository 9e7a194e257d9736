"""Converts markup and users' text to TeX, for any engine and with no package.

A character that pdfLaTeX's default fonts have is written as it is. Any other is written twice, under a conditional:
as itself for XeLaTeX and LuaLaTeX, and as the nearest substitute for pdfLaTeX. The conditional needs no macro
definition, so it also works in a list of tables.
"""

import re
import unicodedata

from sigtables.formats.markup import SYMBOLS, one_line, pieces

UNICODE_ENGINE = r"\ifdefined\Umathcode"
# The default font of the Unicode engines has no lower-case Greek letters, and would drop them.
_GREEK_FONT = rf'\ifnum0{UNICODE_ENGINE}\iffontchar\font"3B1 1\fi\fi>0'

_TO_MATH = str.maketrans({symbol: spellings[1] for symbol, spellings in SYMBOLS.items()})
_TO_TEXT = str.maketrans(
    {symbol: f"${spellings[1].strip()}$" for symbol, spellings in SYMBOLS.items()}
    | {character: "\\" + character for character in "#$%&_{}"}
    | {character: f"${character}$" for character in "<>|"}
    | {character: "{" + character + "}" for character in "[]*-"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "–": "--"}
    | {"`": r"\`{}", '"': r"\texttt{\char34}"}
)
_TO_QUOTES = str.maketrans({"‘": "`", "“": "``", "”": "''"})
_LIGATURE = re.compile(",(?=,)|['‘“”](?=['‘“”])|[!?](?=[‘“])")
# A quote opens at the start of a word, if a later one ends a word. So those of '90s, it's and 5" are left alone.
_WORD_START = r"(?<![^\s(\[=/'‘“\x00-\x1f])"  # a control character may start users' text in markup
_DOUBLE_PAIR = re.compile(_WORD_START + r'"([^"]+)"(?!\w)')
_OPENING_SINGLE = re.compile(_WORD_START + r"(?<!')'(?=[^\s'](?:[^']|'\w)*'(?!\w))")

# Letters that only the T1 encoding has. It is always available, but is not LaTeX's default.
_T1 = "ÐÞðþĄąĐđĘęĮįŊŋŲųǪǫ«»‹›‚„"
_LATIN = "À-ÏÑ-Ýß-ïñ-ýÿ-ăĆ-ďĒ-ėĚ-ĥĨ-ĭİ-ķĹ-ľŁ-ňŌ-ťŨ-űŴ-žȘ-ț"
_SIGNS = "¡-ª¬®-º¼-¿—‘’“”†‡•…‰€™←→"
_OUR_SIGNS = "".join(symbol for symbol in SYMBOLS if not symbol.isalpha())
_GREEK = re.compile("[\u0370-\u03ff\u1f00-\u1fff]+")
_UNSUPPORTED = re.compile(f"({_GREEK.pattern}|(?:(?!{_GREEK.pattern})[^ -~{_LATIN}{_SIGNS}{_OUR_SIGNS}])+)")

_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau upsilon "
    "varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK_LETTERS = (
    {
        letter: f"\\{name}"
        for letter, name in zip("αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split(), strict=True)
    }
    | {letter: rf"\mathrm{{{twin}}}" for letter, twin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)}
    | {"ο": "{o}"}
)
# Math accents are used because text accents do not stack.
_ACCENTS = {
    "\u0300": "grave",
    "\u0301": "acute",
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0304": "bar",
    "\u0306": "breve",
    "\u0307": "dot",
    "\u0308": "ddot",
    "\u030c": "check",
    "\u0342": "tilde",
}
_DOT_BELOW = "\u0323"


def _composed(character: str) -> str | None:
    """Compose an accented Greek or Latin letter in math mode. Return None if that is not possible."""
    parts = unicodedata.normalize("NFD", character)
    base, marks = parts[0], parts[1:]
    if base in _GREEK_LETTERS:
        letter = _GREEK_LETTERS[base]
    elif base.isascii() and base.isalpha():
        letter = rf"\mbox{{\d{{{base}}}}}" if _DOT_BELOW in marks else rf"\mbox{{{base}}}"
        marks = marks.replace(_DOT_BELOW, "")
    else:
        return None
    for mark in marks:
        if mark not in _ACCENTS:
            return None
        letter = rf"\{_ACCENTS[mark]}{{{letter}}}"
    return letter


def _code_point(character: str) -> str:
    return f"U+{ord(character):04X}"


def _for_pdflatex(character: str) -> str:
    if character in _T1:
        return rf"{{\fontencoding{{T1}}\selectfont {character}}}"
    letter = _composed(character)
    return rf"{_code_point(character)}\allowbreak{{}}" if letter is None else f"${letter}$"


def _escape_unsupported(word: str) -> str:
    nearest = "".join(map(_for_pdflatex, word)).replace("$$", "")
    if not _GREEK.fullmatch(word):
        return rf"{UNICODE_ENGINE} {word}\else{{}}{nearest}\fi{{}}"
    if word in _GREEK_LETTERS:  # a letter alone is a symbol
        return nearest
    return rf"{_GREEK_FONT} {word}\else{{}}{nearest}\fi{{}}"


def _escape_supported(text: str) -> str:
    """Escape text that every engine supports, keeping pairs such as ,, and '' from joining into one sign."""
    return _LIGATURE.sub(r"\g<0>{}", text.translate(_TO_TEXT)).translate(_TO_QUOTES)


def curled(text: str) -> str:
    """Make each pair of straight quotes face inwards. TeX already sets ' as a closing quote or an apostrophe."""
    return _OPENING_SINGLE.sub("‘", _DOUBLE_PAIR.sub(r"“\1”", text))


def tex_text(words: str) -> str:
    """Escape text so that TeX prints it literally."""
    parts = _UNSUPPORTED.split(unicodedata.normalize("NFC", curled(one_line(words))))
    return "".join(
        _escape_unsupported(part) if index % 2 else _escape_supported(part) for index, part in enumerate(parts)
    )


def as_printed(words: str) -> str:
    """Return the text as pdfLaTeX prints it, for measuring its width."""

    def shown(foreign: re.Match[str]) -> str:
        return "".join(each if each in _T1 or _composed(each) else _code_point(each) for each in foreign[0])

    return words if words.isascii() else _UNSUPPORTED.sub(shown, unicodedata.normalize("NFC", words))


def tex_math(formula: str) -> str:
    return formula.translate(_TO_MATH)


def tex(markup: str) -> str:
    return "".join(f"${tex_math(text)}$" if kind == "math" else tex_text(text) for kind, text in pieces(curled(markup)))
