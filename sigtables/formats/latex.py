"""LaTeX with booktabs and longtable. Column widths are fixed here, so one run of pdfLaTeX is enough."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from sigtables.formats.book import MARK, Book, Column, spans, split_at_point, widen
from sigtables.formats.notation import unicode
from sigtables.formats.style import Style
from sigtables.formats.tex import tex, tex_text

# In ems of \small. A fragment fits the standard classes at 10 to 12 points; the standalone page is wider.
FRAGMENT_PAGE, STANDALONE_PAGE = 35.0, 52.0
GAP = 1.0
LONGEST_LINE = 34  # characters in a cell or head; a longer one is stacked
STACKED_LINE = 22

PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{array,booktabs,longtable}
\begin{document}
"""
_NARROW, _WIDE = str.maketrans("", "", " .,il()'"), re.compile(r"[-−=<A-Zmw∞]")


def _pieces(text: str) -> list[str]:
    return (
        [text]
        if len(text) <= LONGEST_LINE
        else textwrap.wrap(text, LONGEST_LINE if " " in text.lstrip("α =") else STACKED_LINE)
    )


def _ems(text: str) -> float:
    """A little over the width of the text in Computer Modern."""
    power = 1.7 if re.search(r"\de[+-]\d", text) else 0
    return power + max(
        0.33 * len(line) + 0.19 * len(line.translate(_NARROW)) + 0.3 * len(_WIDE.findall(line))
        for line in _pieces(text)
    )


def _stacked(text: str) -> str:
    return r"\begin{tabular}[t]{@{}l@{}}" + r"\\ ".join(map(tex_text, _pieces(text))) + r"\end{tabular}"


def _head(markup: str) -> str:
    return tex(markup) if len(unicode(markup)) <= LONGEST_LINE else _stacked(unicode(markup))


def _paragraph(markup: str) -> str:
    return re.sub(r"(\d{15})(?=\d{5})", r"\1\\allowbreak ", tex(markup))


def _number(left: str, right: str) -> str:
    text = re.sub(r"e\+?(-?\d+)", r"\\times10^{\1}", left + right).replace("inf", r"\infty").replace("<", "{<}")
    return text if text.replace(".", "").isdigit() else f"${text}$"


def _phantom(text: str) -> str:
    return rf"\hphantom{{{_number(text, '')}}}" if text else ""


def _set(column: Column) -> tuple[list[str], float, bool]:
    """The cells and feet, the width that they need, and whether they are numbers."""
    cells = [*column.cells, *column.feet]
    parts = [split_at_point(cell.removesuffix(MARK)) if len(cell) <= LONGEST_LINE else None for cell in cells]
    if any(cell and pair is None for cell, pair in zip(cells, parts, strict=True) if len(cell) <= LONGEST_LINE):
        parts = [None] * len(cells)  # a column with words in it is set as text
    plain = [pair for pair in parts if pair and "e" not in pair[1] and pair[0] != "inf"]
    left, right = (max((pair[side] for pair in plain), key=_ems, default="") for side in (0, 1))
    lines = []
    for cell, pair in zip(cells, parts, strict=True):
        if pair is None:
            lines.append(tex_text(cell) if len(cell) <= LONGEST_LINE else _stacked(cell))
            continue
        number = _number(*pair) + r"\rlap{$^*$}" * cell.endswith(MARK)
        if "e" not in pair[1] and pair[0] != "inf":
            number = _phantom(left[: max(len(left) - len(pair[0]), 0)]) + number + _phantom(right[len(pair[1]) :])
        lines.append(number)
    return lines, max(_ems(left + right), *(_ems(cell.removesuffix(MARK)) for cell in cells)), any(parts)


def _widths(columns: Sequence[Column]) -> list[float]:
    return widen(columns, [_set(column)[1] for column in columns], lambda head: _ems(unicode(head)), GAP)


def _head_lines(columns: list[Column]) -> Iterator[str]:
    yield r"\toprule"
    depth = len(columns[0].heads)
    for level in range(depth):
        heads = list(spans(columns, level))
        yield (
            " & ".join(
                rf"\multicolumn{{{b - a}}}{{c}}{{{_head(head)}}}" if b - a > 1 else _head(head) for head, a, b in heads
            )
            + r" \\"
        )
        if level + 1 < depth:
            yield " ".join(rf"\cmidrule(lr){{{a + 1}-{b}}}" for head, a, b in heads if head)
    yield r"\midrule"


def _panel_lines(book: Book, columns: list[Column], first: bool, last: bool) -> Iterator[str]:
    widths, contents = _widths(columns), [_set(column) for column in columns]
    kinds = (
        rf"w{{{'c' if numeric else 'l'}}}{{{width:.2f}em}}"
        for width, (_, _, numeric) in zip(widths, contents, strict=True)
    )
    heads, continued = list(_head_lines(columns)), r"\caption[]{(continued)} \\"
    if not first:
        yield r"\addtocounter{table}{-1}"
    yield rf"\begin{{longtable}}{{{''.join(kinds)}}}"
    yield from [rf"\caption{{{_paragraph(book.title)}}} \\" if first else continued, *heads, r"\endfirsthead"]
    yield from [continued, *heads, r"\endhead", r"\bottomrule", r"\endfoot", r"\bottomrule"]
    if last and book.note:
        measure = max(sum(widths) + GAP * len(widths), 28)
        note = rf"\parbox[t]{{{measure:.1f}em}}{{\footnotesize\raggedright {_paragraph(book.note)}}}"
        yield rf"\addlinespace \multicolumn{{{len(columns)}}}{{c}}{{\makebox[0pt]{{{note}}}}} \\"
    yield r"\endlastfoot"
    count = len(columns[0].cells)
    for index, row in enumerate(zip(*(lines for lines, _, _ in contents), strict=True)):
        if index == count:
            yield r"\midrule"
        elif count > 12 and index % 5 == 0 and 0 < index < count:
            yield r"\addlinespace"
        # The last rows stay with the note, which longtable does not count when it breaks a page.
        yield " & ".join(row) + (r" \\*" if index >= count - 2 else r" \\")
    yield r"\end{longtable}"


def as_latex(book: Book, standalone: bool) -> str:
    page = STANDALONE_PAGE if standalone else FRAGMENT_PAGE
    panels = list(book.panels(lambda columns: sum(_widths(columns)) + GAP * len(columns), page))
    lines = [rf"\begingroup\small\setlength{{\tabcolsep}}{{{GAP / 2}em}}"]
    for index, panel in enumerate(panels):
        lines += _panel_lines(book, panel, index == 0, index + 1 == len(panels))
    body = "\n".join([*lines, r"\endgroup", ""])
    return (
        PREAMBLE + body + "\\end{document}\n"
        if standalone
        else "% Needs \\usepackage{array,booktabs,longtable}\n" + body
    )


def write(book: Book, style: Style) -> str:
    return as_latex(book, style.standalone)
