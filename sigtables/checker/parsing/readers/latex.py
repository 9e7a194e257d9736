"""Reads tables in LaTeX: tabular, longtable and similar environments."""

import re
from collections.abc import Iterator

from sigtables.checker.parsing.document import TABLE_EDGE, GridBuilder, Item, MarkupCell, line_locator, paragraph
from sigtables.checker.parsing.readers.tex_text import group_end, skip_arguments, tex_to_text

# The number of arguments between \begin{name} and the first cell.
_ENVIRONMENTS = {
    **dict.fromkeys(("tabular", "longtable", "supertabular", "xtabular", "array", "tblr", "longtblr"), 1),
    **dict.fromkeys(("tabular*", "tabularx", "tabulary", "xltabular"), 2),
    "NiceTabular": 1,
}
BEGINNING = re.compile(rf"\\begin\s*\{{({'|'.join(map(re.escape, _ENVIRONMENTS))})\}}")

_COMMENT = re.compile(r"(\\.)|%.*")
_FLOAT_EDGE = re.compile(r"\\(begin|end)\{(?:sideways|sub)?table\*?\}")
_CAPTION = re.compile(r"\\caption(?:of\{table\})?\*?(?:\[[^\[\]]*\])?\s*(?=\{)")
_PARAGRAPH_EDGE = re.compile(r"\n[ \t]*\n|\\(?:caption|(?:sub)*section|par\b|end\{|raggedright)")
_PART_ENDS = ("endfirsthead", "endhead", "endfoot", "endlastfoot")
_TOKEN = re.compile(r"\\\\\*?(?:\[-?[0-9.]+ *[a-z]{2}\])?|\\[a-zA-Z]+|\\.|[{}&]", re.DOTALL)
_MULTICOLUMN = re.compile(r"\\multicolumn\s*\{?\s*([0-9]{1,6})")

Span = tuple[int, int]


class _Source:
    """LaTeX source with its comments removed."""

    def __init__(self, text: str) -> None:
        self.text = _COMMENT.sub(lambda found: found[1] or "", text)
        self._line_at = line_locator(self.text)

    def location(self, start: int, stop: int) -> str:
        """Return the line on which a span ends, since a row's first cell starts with the rules above it."""
        return self._line_at(start + len(self.text[start:stop].rstrip()))

    def prose(self, start: int, stop: int) -> Iterator[Item]:
        while start < stop:
            if caption := _CAPTION.match(self.text, start, stop):
                end = min(group_end(self.text, caption.end()), stop)
            else:
                edge = _PARAGRAPH_EDGE.search(self.text, start + 1, stop)
                end = edge.start() if edge else stop
            words = tex_to_text(self.text[start:end])
            if re.search(r"[^\W\d]|%", words):  # skip text that is only a command's numeric arguments
                yield from paragraph(words, self.location(start, end))
            start = end


def read_latex(text: str) -> Iterator[Item]:
    source = _Source(text)
    position = max(source.text.find(r"\begin{document}"), 0)
    while beginning := BEGINNING.search(source.text, position):
        yield from source.prose(position, beginning.start())
        start = skip_arguments(source.text, beginning.end(), _ENVIRONMENTS[beginning[1]])
        parts, position = _parts(source.text, start)
        caption = _caption_below(source.text, position)
        if caption:
            yield from source.prose(*caption)
            source.text = _blanked(source.text, *caption)
        yield TABLE_EDGE
        yield from _rows(source, parts.get("endfirsthead") or parts.get("endhead", []))
        yield from _rows(source, parts["end"])
        yield TABLE_EDGE
        for row in parts.get("endlastfoot") or parts.get("endfoot", []):
            yield from source.prose(row[0][0], row[-1][1])
    yield from source.prose(position, len(source.text))


def _blanked(text: str, start: int, stop: int) -> str:
    return text[:start] + re.sub(r"[^\n]", " ", text[start:stop]) + text[stop:]


def _caption_below(text: str, position: int) -> Span | None:
    """Return the span of a caption that follows the table inside its float, or None."""
    edge = _FLOAT_EDGE.search(text, position)
    if edge is None or edge[1] == "begin":
        return None
    caption = _CAPTION.search(text, position, edge.start())
    if caption is None:
        return None
    stop = min(group_end(text, caption.end()), edge.start())
    return None if BEGINNING.search(text, stop, edge.start()) else (caption.start(), stop)


def _parts(text: str, start: int) -> tuple[dict[str, list[list[Span]]], int]:
    """Split an environment into rows of cells, keyed by the command that ends each part. Also return its end."""
    parts: dict[str, list[list[Span]]] = {}
    rows: list[list[Span]] = [[]]
    depth = 0
    for token in _TOKEN.finditer(text, start):
        word = token[0]
        if word in ("{", r"\begin"):
            depth += 1
        elif depth:
            if word in ("}", r"\end"):
                depth -= 1
        elif word == "&":
            rows[-1].append((start, token.start()))
            start = token.end()
        elif word.startswith("\\\\") or word[1:] in ("tabularnewline", "end", *_PART_ENDS):
            rows[-1].append((start, token.start()))
            start = token.end()
            if word == r"\end":
                return parts | {"end": rows}, skip_arguments(text, start, 1)
            if word[1:] in _PART_ENDS:
                parts[word[1:]], rows = rows, []
            rows.append([])
    rows[-1].append((start, len(text)))
    return parts | {"end": rows}, len(text)


def _rows(source: _Source, rows: list[list[Span]]) -> Iterator[Item]:
    builder = GridBuilder()
    for spans in rows:
        cells = []
        for start, stop in spans:
            piece = source.text[start:stop]
            columns = _MULTICOLUMN.search(piece)
            cells.append(
                MarkupCell(tex_to_text(piece), source.location(start, stop), int(columns[1]) if columns else 1)
            )
        if _CAPTION.search(source.text, *spans[0]):
            yield from paragraph(cells[0].text, cells[0].location)
        else:
            yield builder.row(cells, cells[-1].location)
