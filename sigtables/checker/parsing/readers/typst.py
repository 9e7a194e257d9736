"""Tables in Typst, as we write them: calls of `table` whose cells are content in brackets."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from sigtables.checker.parsing.document import EDGE, Item, Setter, Spanning, paragraph
from sigtables.core.errors import SigtablesError

_START = re.compile(r"(?<![\w.\\-])table\(|\bcaption: *\[|\btext\([^()\[\]]*\)\[")
_IN_CODE = re.compile(r'"(?:\\.|[^"\\\n])*"|//.*|[(\[{}\]),]')
_IN_CONTENT = re.compile(r"\\.|[\[\]]")
_HIDDEN = re.compile(r'(?<!\\)#hide\("[^"]*"\)')
_ESCAPE = re.compile(r"\\(.)|\$")


class _Argument(NamedTuple):
    start: int
    text: str


def read_typst(text: str) -> Iterator[Item]:
    line_ends = [end.start() for end in re.finditer("\n", text)]

    def place(position: int) -> str:
        return f"line {bisect_left(line_ends, position) + 1}"

    position = 0
    while start := _START.search(text, position):
        if start[0].endswith("["):
            position = _content_end(text, start.end())
            yield from paragraph(_printed(text[start.end() : position - 1]), place(start.start()))
            continue
        arguments, position = _arguments(text, start.end(), 0)
        count = _column_count(arguments, place(start.start()))
        setter, row = Setter(), []
        yield EDGE
        for argument in _cells(arguments):
            row.append(_cell(argument.text, place(argument.start)))
            if sum(cell.columns for cell in row) >= setter.room(count):
                yield setter.row(row, row[0].place)
                row = []
        if row:
            raise SigtablesError(f"{row[0].place}: the cells of the table do not fill its {count} columns; correct it")
        yield EDGE


def _content_end(text: str, position: int) -> int:
    """Just past the bracket that closes the content in which `position` lies."""
    depth = 1
    for token in _IN_CONTENT.finditer(text, position):
        depth += {"[": 1, "]": -1}.get(token[0], 0)
        if not depth:
            return token.end()
    return len(text)


def _arguments(text: str, position: int, offset: int) -> tuple[list[_Argument], int]:
    """Those of the call in which `position` lies, and where it ends. `text` begins at `offset` in the file."""
    arguments, start, depth = [], position, 0
    while token := _IN_CODE.search(text, position):
        word, position = token[0], token.end()
        if word == "[":
            position = _content_end(text, position)
        elif word in ("(", "{"):
            depth += 1
        elif depth and word in (")", "}"):
            depth -= 1
        elif not depth and word.startswith("//") and not text[start : token.start()].strip():
            start = position
        elif not depth and word in (",", ")"):
            piece = text[start : token.start()]
            if piece.strip():
                arguments.append(_Argument(offset + token.start() - len(piece.lstrip()), piece.strip()))
            start = position
            if word == ")":
                return arguments, position
    return arguments, len(text)


def _column_count(arguments: list[_Argument], place: str) -> int:
    for argument in arguments:
        name, _, value = (part.strip() for part in argument.text.partition(":"))
        if name == "columns" and re.fullmatch("[1-9][0-9]{0,3}", value):
            return int(value)
        if name == "columns" and value.startswith("(") and value.endswith(")"):
            return len(_arguments(value, 1, 0)[0])
    raise SigtablesError(f"{place}: the table does not say how many columns it has; write columns: 5, or list them")


def _cells(arguments: list[_Argument]) -> Iterator[_Argument]:
    for argument in arguments:
        if argument.text.startswith(("table.header(", "table.footer(")):
            inner, _ = _arguments(argument.text, len("table.header("), argument.start)
            yield from filter(_is_cell, inner)
        elif _is_cell(argument):
            yield argument


def _is_cell(argument: _Argument) -> bool:
    return argument.text.startswith(("[", '"', "$", "table.cell("))


def _cell(source: str, place: str) -> Spanning:
    if not source.startswith("table.cell("):
        return Spanning(_printed(source if source.startswith("$") else source[1:-1]), place)
    settings, _, content = source.partition("[")
    spans = dict(re.findall(r"(colspan|rowspan): *([0-9]{1,6})", settings))
    return Spanning(
        _printed(content.rpartition("]")[0]), place, int(spans.get("colspan", 1)), int(spans.get("rowspan", 1))
    )


def _printed(content: str) -> str:
    """The space that parts the letters of a formula is left in: neither a head nor a title is told by it."""
    plain = _ESCAPE.sub(lambda found: found[1] or "", _HIDDEN.sub("", content))
    return " ".join(re.sub(r"^\*(.+)\*$", r"\1", plain).split())
