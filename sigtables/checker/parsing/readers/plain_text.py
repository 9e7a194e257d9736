"""Tables in plain text: typed with spaces, delimited as CSV is, or in Markdown."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from sigtables.checker.parsing.document import Box, Gap, Item, Prose, Row, grid_row
from sigtables.checker.parsing.numbers import is_figure, is_number
from sigtables.core.errors import SigtablesError

# Enough lines to outweigh any title when the delimiter is chosen.
SAMPLE_LINES = 400

_BARS = str.maketrans(dict.fromkeys("|│┃║", " "))
_RULE = re.compile(r"[-=_+:|~\s\u2500-\u257f]*")
_ESCAPED = re.compile(r"\\([!-/:-@\[-`{-~])")
_EMPHASIS = re.compile(r"(?<![\\\w*])(\*\*|__|\*|_|`)(?=[^\s*_])([^*`]{1,2000}?)(?<![\s\\])\1(?![\w*])")
_TAG = re.compile(r"(?<!\\)</?(?:sub|b|i|em|strong|small|span|a)\b[^<>]*>")


def read_plain(text: str, delimiter: str | None) -> Iterator[Item]:
    lines = text.split("\n")
    delimiter = delimiter or _evident_delimiter(lines)
    if delimiter == " ":
        return _typed(lines)
    if delimiter == "|":
        return _markdown(lines)
    return _delimited(lines, delimiter)


def _evident_delimiter(lines: Sequence[str]) -> str:
    """The one that cuts out most numbers. Spaces come last, so that they lose a tie."""
    filled = list(islice(filter(None, lines), SAMPLE_LINES))
    sample = [line for line in filled if any(map(str.isdigit, line))]

    def figures(delimiter: str) -> int:
        if delimiter == " ":
            rows = [line.translate(_BARS).split() for line in sample]
        else:
            rows = [[_unmarked_down(cell).strip(' "') for cell in line.split(delimiter)] for line in sample]
        counts = (sum(is_figure(cell) for cell in row if cell) for row in rows)
        return sum(count for count in counts if count > 1)

    is_markdown = any("|" in line and not line.strip("|:- ") and "-" in line for line in filled)
    if is_markdown and 2 * figures("|") >= figures(" "):  # a cell may hold a pair
        return "|"
    return max("\t;|, ", key=figures)


def _delimited(lines: Sequence[str], delimiter: str) -> Iterator[Item]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            row = grid_row(cells, f"line {reader.line_num}")
            yield row if row.boxes else Gap()
    except csv.Error:
        raise SigtablesError(f"line {reader.line_num}: a quoted cell has no end; close its quotation mark") from None


def _typed(lines: Sequence[str]) -> Iterator[Item]:
    for number, line in enumerate(lines, 1):
        if _is_rule(line):
            continue
        place = f"line {number}"
        words = re.finditer(r"\S+", line.expandtabs().translate(_BARS))
        row = Row(tuple(Box(word[0], place, *word.span()) for word in words), place, typed=True)
        below = lines[number] if number < len(lines) else ""
        if _is_rule(below):
            row = replace(row, underlines=tuple(run.span() for run in re.finditer(r"[-─]+", below.expandtabs())))
        yield row if row.boxes else Gap()


def _is_rule(line: str) -> bool:
    return bool(line.strip()) and _RULE.fullmatch(line) is not None


def _markdown(lines: Sequence[str]) -> Iterator[Item]:
    for number, line in enumerate(lines, 1):
        place = f"line {number}"
        cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|"))
        if not line.strip():
            yield Gap()
        elif len(cells) == 1:
            yield Prose(_unmarked_down(line.strip().lstrip("#> ")), place)
        elif not _is_rule(line):
            row = grid_row((_unmarked_down(cell.strip()) for cell in cells), place)
            yield row if row.boxes else Gap()


def _unmarked_down(text: str) -> str:
    """Markdown's text, without emphasis and escapes."""
    if is_number(text):
        return text
    if "&" in text or "<" in text:
        from html import unescape

        text = unescape(re.sub(r"<br ?/?>", " ", _TAG.sub("", text)).replace("<sup>", "^").replace("</sup>", ""))
    return _ESCAPED.sub(r"\1", _EMPHASIS.sub(r"\2", text)).removeprefix("**").removesuffix("**")
