"""Titles, heads and notes are written once, in Unicode with mathematics between dollar signs, and respelt here.

Cells are never markup: whatever they hold is escaped.
"""

import re

NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?")

# Each character in ASCII, and in TeX's mathematics.
_SYMBOLS = {
    "α": ("alpha", r"\alpha "),
    "δ": ("delta", r"\delta "),
    "ν": ("nu ", r"\nu "),
    "ρ": ("rho", r"\rho "),
    "σ": ("sigma", r"\sigma "),
    "χ": ("chi", r"\chi "),
    "Σ": ("sum ", r"\sum "),
    "²": ("^2", "^2"),
    "′": ("'", "'"),
    "≤": ("<=", r"\le "),
    "≥": (">=", r"\ge "),
    "−": ("-", "-"),
    "∞": ("inf", r"\infty "),
    "½": (".5", r"\frac12 "),
    "–": ("-", r"\mbox{--}"),
}
_TO_ASCII = str.maketrans({symbol: spellings[0] for symbol, spellings in _SYMBOLS.items()})
_TO_MATH = str.maketrans({symbol: spellings[1] for symbol, spellings in _SYMBOLS.items()})
_TO_TEX = str.maketrans(
    {symbol: f"${spellings[1].strip()}$" for symbol, spellings in _SYMBOLS.items()}
    | {character: "\\" + character for character in "#$%&_{}"}
    | {character: f"${character}$" for character in "<>|"}
    | {character: "{" + character + "}" for character in "[]*-"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "–": "--"}
)


def unicode(markup: str) -> str:
    return re.sub(r"\$([^$]*)\$", lambda match: re.sub(r"[_{}]", "", match[1]), markup)


def ascii_symbols(text: str) -> str:
    return text.replace("χp²", "chi2").replace("χ²", "chi2").translate(_TO_ASCII)


def one_line(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def tex_text(text: str) -> str:
    """Any text, as text. A letter that pdfLaTeX has no glyph for is written as its code point."""
    escaped = one_line(text).translate(_TO_TEX)
    return re.sub(r"[^ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ý]", lambda match: f"U+{ord(match[0]):04X}", escaped)


def tex(markup: str) -> str:
    parts = markup.split("$")
    return "".join(f"${part.translate(_TO_MATH)}$" if i % 2 else tex_text(part) for i, part in enumerate(parts))


def markdown_text(text: str) -> str:
    return text if NUMBER.fullmatch(text) else re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", one_line(text))
