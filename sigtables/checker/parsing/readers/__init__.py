"""Detects the format of a file from its content, and reads it as rows and prose."""

import os
import re
from collections.abc import Iterator

from sigtables.checker.parsing.document import Item
from sigtables.checker.parsing.readers import latex
from sigtables.checker.parsing.readers.json_rows import read_json
from sigtables.checker.parsing.readers.plain_text import read_plain
from sigtables.checker.parsing.readers.typst import read_typst
from sigtables.checker.parsing.readers.workbook import read_workbook
from sigtables.data import RawFile, ReadOptions

_SIGNATURES = {
    "json": re.compile(r'\A\s*(?:\[\s*[{\[]|\{\s*")'),
    "latex": latex.BEGINNING,
    "typst": re.compile(r"^\s*#?table\(|#figure\(", re.MULTILINE),
    "html": re.compile(r"(?<!\\)<(?:table|pre)[\s>]", re.IGNORECASE),
    "markdown": re.compile(r"^ *\| *:?-+:? *\|", re.MULTILINE),
}
_EXTENSIONS = {".json": "json", ".tex": "latex", ".typ": "typst", ".html": "html", ".htm": "html", ".md": "markdown"}


def extension_of(path: str) -> str:
    """Return the extension in lower case. That of a packed file is the one before .gz or .zip."""
    return os.path.splitext(path.lower().removesuffix(".gz").removesuffix(".zip"))[1]


def markup_of(text: str | None, path: str) -> str | None:
    """Return the name of the file's markup, or None for plain text and workbooks.

    A caption may quote the syntax of any format, so the format that the extension names is tried first.
    """
    if text is None:
        return None
    named = _EXTENSIONS.get(extension_of(path))
    if named and (named == "json" or _SIGNATURES[named].search(text)):
        return named
    if extension_of(path) in (".csv", ".tsv"):
        return None
    return next(
        (markup for markup, signature in _SIGNATURES.items() if signature.search(text)),
        "latex" if named == "latex" else None,
    )


def read(raw: RawFile, markup: str | None, options: ReadOptions) -> Iterator[Item]:
    if raw.text is None:
        return read_workbook(raw, options.skip or 0)
    if markup == "html":
        from sigtables.checker.parsing.readers.html import read_html

        return read_html(raw.text)
    if markup == "json":
        return read_json(raw.text)
    if markup == "latex":
        return latex.read_latex(raw.text)
    if markup == "typst":
        return read_typst(raw.text)
    return read_plain(raw.text, options.delimiter)
