"""Reads tables in HTML, where closing tags may be omitted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser

from sigtables.checker.parsing.document import TABLE_EDGE, GridBuilder, Item, MarkupCell, paragraph
from sigtables.checker.parsing.readers.plain_text import read_plain
from sigtables.core.errors import SigtablesError

_HIDDEN_TAGS = frozenset({"script", "style", "title", "annotation", "template", "select", "nav"})
_VOID_TAGS = frozenset({"br", "hr", "img", "meta", "link", "col", "input", "wbr"})
_PARAGRAPHS = frozenset({"p", "div", "li", "caption", "figure", "figcaption", *(f"h{n}" for n in range(1, 7))})
_HIDDEN_STYLE = re.compile(r"visibility: *hidden")


@dataclass
class _OpenTable:
    """A table whose closing tag has not been reached."""

    builder: GridBuilder = field(default_factory=GridBuilder)
    cells: list[MarkupCell] = field(default_factory=list)
    cell: MarkupCell | None = None  # the open cell, without its text


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.items: list[Item] = []
        self._tables: list[_OpenTable] = []
        self._words: list[str] = []
        self._words_location = ""
        self._hidden: list[str] = []  # the open hidden element, and nested elements with the same tag
        self._pre_line = 0  # the line on which the open <pre> begins
        self._figure_start = 0  # the index in `items` at which the figure's caption belongs

    @property
    def _location(self) -> str:
        return f"line {self.getpos()[0]}"

    @property
    def _in_cell(self) -> bool:
        return bool(self._tables) and self._tables[-1].cell is not None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if self._hidden:
            if tag == self._hidden[0]:
                self._hidden.append(tag)
        elif tag not in _VOID_TAGS and _is_hidden(tag, given):
            self._hidden.append(tag)
        elif tag == "table":
            self._open_table()
        elif tag in ("td", "th") and self._tables:
            self._end_text()
            self._tables[-1].cell = MarkupCell("", self._location, _span(given, "colspan"), _span(given, "rowspan"))
        elif tag == "tr":
            self._end_row()
        elif tag == "pre":
            self._leave_layout()
            self._pre_line = self.getpos()[0]
        elif tag in _PARAGRAPHS and not self._in_cell:
            self._end_text()
            if tag == "figure":
                self._figure_start = len(self.items)
        elif tag in _PARAGRAPHS or tag == "br":
            self._words.append(" ")
        elif tag == "sup":
            self._words.append("^")

    def handle_endtag(self, tag: str) -> None:
        if self._hidden:
            if tag == self._hidden[0]:
                self._hidden.pop()
        elif tag == "table" and self._tables:
            self._end_row()
            self._tables.pop()
            self.items.append(TABLE_EDGE)
        elif tag == "tr":
            self._end_row()
        elif tag == "pre" and self._pre_line:
            text, self._words = "".join(self._words), []
            self.items += [*read_plain("\n" * (self._pre_line - 1) + text, None), TABLE_EDGE]
            self._pre_line = 0
        elif tag == "figcaption" and not self._in_cell:
            self.items[self._figure_start : self._figure_start] = paragraph(self._take_words(), self._words_location)
        elif tag in ("td", "th") or (tag in _PARAGRAPHS and not self._in_cell):
            self._end_text()

    def handle_data(self, data: str) -> None:
        if not self._hidden:
            if not self._words:
                self._words_location = self._location
            self._words.append(data)

    def finish(self) -> None:
        self.close()
        self.handle_endtag("pre")
        self._end_row()

    def _leave_layout(self) -> None:
        """Discard the open cell: a cell that contains a table serves only to lay out the page."""
        if self._in_cell:
            self._tables[-1].cell = None
        self._end_text()

    def _open_table(self) -> None:
        self._leave_layout()
        self._tables.append(_OpenTable())
        self.items.append(TABLE_EDGE)

    def _take_words(self) -> str:
        text, self._words = " ".join("".join(self._words).split()), []
        return text.replace("^[", "[")  # a reference to a footnote

    def _end_text(self) -> None:
        """Close the open cell, or else the paragraph."""
        text = self._take_words()
        if self._tables and (cell := self._tables[-1].cell):
            self._tables[-1].cells.append(cell._replace(text=text))
            self._tables[-1].cell = None
        else:
            self.items += paragraph(text, self._words_location)

    def _end_row(self) -> None:
        self._end_text()
        if self._tables and (cells := self._tables[-1].cells):
            self.items.append(self._tables[-1].builder.row(cells, cells[0].location))
            self._tables[-1].cells = []


def _is_hidden(tag: str, attributes: dict[str, str]) -> bool:
    """Return whether an element is not displayed, as scripts and the invisible digits that pad a number are not."""
    pads = tag == "span" and (
        attributes.get("aria-hidden") == "true" or _HIDDEN_STYLE.search(attributes.get("style", ""))
    )
    return tag in _HIDDEN_TAGS or bool(pads)


def _span(attributes: dict[str, str], name: str) -> int:
    digits = re.match(r" *([0-9]{1,6})", attributes.get(name, ""))
    return int(digits[1]) if digits else 1


def read_html(text: str) -> Iterator[Item]:
    reader = _Reader()
    try:
        reader.feed(text)
        reader.finish()
    except (AssertionError, ValueError):  # HTMLParser raises these for a bad declaration or character reference
        raise SigtablesError(f"line {reader.getpos()[0]}: invalid HTML; correct it") from None
    return iter(reader.items)
