"""Tables in HTML, whose closing tags may be left out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser

from sigtables.checker.parsing.document import EDGE, Item, Setter, Spanning, paragraph
from sigtables.checker.parsing.readers.plain_text import read_plain
from sigtables.core.errors import SigtablesError

_UNSEEN = frozenset({"script", "style", "title", "annotation", "template", "select", "nav"})
_EMPTY = frozenset({"br", "hr", "img", "meta", "link", "col", "input", "wbr"})
_PARAGRAPHS = frozenset({"p", "div", "li", "caption", "figure", "figcaption", *(f"h{n}" for n in range(1, 7))})
_HIDDEN = re.compile(r"visibility: *hidden")


@dataclass
class _Table:
    """One that is still open."""

    setter: Setter = field(default_factory=Setter)
    cells: list[Spanning] = field(default_factory=list)
    cell: Spanning | None = None  # the open one, without its text


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.items: list[Item] = []
        self._tables: list[_Table] = []
        self._words: list[str] = []
        self._words_place = ""
        self._unseen: list[str] = []  # the hidden element, and those of its name inside it
        self._typed_from = 0  # the line on which the open <pre> begins
        self._figure_start = 0  # among the items: a figure's caption goes there, wherever it is written

    @property
    def _place(self) -> str:
        return f"line {self.getpos()[0]}"

    @property
    def _in_cell(self) -> bool:
        return bool(self._tables) and self._tables[-1].cell is not None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if self._unseen:
            if tag == self._unseen[0]:
                self._unseen.append(tag)
        elif tag not in _EMPTY and _is_unseen(tag, given):
            self._unseen.append(tag)
        elif tag == "table":
            self._open_table()
        elif tag in ("td", "th") and self._tables:
            self._end_text()
            self._tables[-1].cell = Spanning("", self._place, _span(given, "colspan"), _span(given, "rowspan"))
        elif tag == "tr":
            self._end_row()
        elif tag == "pre":
            self._leave_layout()
            self._typed_from = self.getpos()[0]
        elif tag in _PARAGRAPHS and not self._in_cell:
            self._end_text()
            if tag == "figure":
                self._figure_start = len(self.items)
        elif tag in _PARAGRAPHS or tag == "br":
            self._words.append(" ")
        elif tag == "sup":
            self._words.append("^")

    def handle_endtag(self, tag: str) -> None:
        if self._unseen:
            if tag == self._unseen[0]:
                self._unseen.pop()
        elif tag == "table" and self._tables:
            self._end_row()
            self._tables.pop()
            self.items.append(EDGE)
        elif tag == "tr":
            self._end_row()
        elif tag == "pre" and self._typed_from:
            text, self._words = "".join(self._words), []
            self.items += [*read_plain("\n" * (self._typed_from - 1) + text, None), EDGE]
            self._typed_from = 0
        elif tag == "figcaption" and not self._in_cell:
            self.items[self._figure_start : self._figure_start] = paragraph(self._take_words(), self._words_place)
        elif tag in ("td", "th") or (tag in _PARAGRAPHS and not self._in_cell):
            self._end_text()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            if not self._words:
                self._words_place = self._place
            self._words.append(data)

    def finish(self) -> None:
        self.close()
        self.handle_endtag("pre")
        self._end_row()

    def _leave_layout(self) -> None:
        """A cell that holds a table only lays out the page."""
        if self._in_cell:
            self._tables[-1].cell = None
        self._end_text()

    def _open_table(self) -> None:
        self._leave_layout()
        self._tables.append(_Table())
        self.items.append(EDGE)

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
            self.items += paragraph(text, self._words_place)

    def _end_row(self) -> None:
        self._end_text()
        if self._tables and (cells := self._tables[-1].cells):
            self.items.append(self._tables[-1].setter.row(cells, cells[0].place))
            self._tables[-1].cells = []


def _is_unseen(tag: str, attributes: dict[str, str]) -> bool:
    """Scripts and the like, and the invisible digits that pad a number."""
    pads = tag == "span" and (attributes.get("aria-hidden") == "true" or _HIDDEN.search(attributes.get("style", "")))
    return tag in _UNSEEN or bool(pads)


def _span(attributes: dict[str, str], name: str) -> int:
    digits = re.match(r" *([0-9]{1,6})", attributes.get(name, ""))
    return int(digits[1]) if digits else 1


def read_html(text: str) -> Iterator[Item]:
    reader = _Reader()
    try:
        reader.feed(text)
        reader.finish()
    except (AssertionError, ValueError):  # how the parser refuses a broken declaration or character reference
        raise SigtablesError(f"line {reader.getpos()[0]}: the HTML is damaged here; correct it") from None
    return iter(reader.items)
