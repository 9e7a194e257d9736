"""LaTeX as `table` and `tabular`. A float cannot break, so a large table is cut into parts that each fit.

The parts are cut for one column of a two-column page. What is still too large there, or on a slide, is made smaller by
LaTeX, which alone knows the room.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from sigtables.formats.latex_panels import (
    GAP,
    NARROWEST_NOTE,
    column_kinds,
    head_lines,
    lines_of,
    paragraph,
    row_lines,
    width,
)
from sigtables.formats.layout import Book, BookColumn
from sigtables.formats.markup import unicode
from sigtables.formats.page_panels import GROUP

PACKAGES = "array,booktabs,graphicx"
# In ems of \small: a column of a two-column article, and the widest table and list that are shrunk rather than cut.
COLUMN, WIDEST_WHOLE, WIDEST_LIST = 24.5, 28.5, 48.0
# In lines: the most that one float may have, and the most for each of several, which a slide can still show legibly.
TALLEST_WHOLE, TALLEST_PART = 38, 25
RULE_LINES = 2  # the rules of a panel, and the space round it
WAITING_FLOATS = 12  # LaTeX may stop when 18 are waiting for a page

Panel = list[BookColumn]

# \tablepart stands before each part. In a beamer frame it makes the part an overlay, and so a slide of its own, unless
# the frame has allowframebreaks, which does that itself and shows no overlays.
_SEVERAL_PARTS = r"""\def\tablepart{\par\penalty0 }
\ifcsname beamer@autobreakcount\endcsname\ifnum\csname beamer@autobreakcount\endcsname=0
  \def\tablepart{\only<+|handout:+|trans:+>}\fi\fi"""
# Only beamer has \framebreak. It does not number its tables, and has no floats to flush.
_CONTINUED = r"\ifdefined\framebreak\else\tablename~\thetable{} \fi(continued)\par"
_FLUSH = r"\ifdefined\framebreak\else\clearpage\fi"
# Eight lines are left for the caption and a slide's title.
_SHRINK = r"""\ifdefined\resizebox
  \ifdim\wd2>\linewidth \sbox2{\resizebox{\linewidth}{!}{\usebox2}}\fi
  \ifdim\ht2>\dimexpr\textheight-8\baselineskip\relax
    \sbox2{\resizebox{!}{\dimexpr\textheight-8\baselineskip\relax}{\usebox2}}\fi
\fi
\usebox2"""


def _panels(book: Book) -> list[Panel]:
    columns = book.uncut()
    if width(columns) <= (WIDEST_LIST if book.is_list else WIDEST_WHOLE):
        return [columns]
    return list(book.panels(width, COLUMN))


def _row_heights(panel: Panel) -> list[int]:
    return [max(len(lines_of(cell)) for cell in row) for row in zip(*(column.cells for column in panel), strict=True)]


def _frame_height(panel: Panel) -> int:
    """Of all but the rows."""
    levels = zip(*(column.heads for column in panel), strict=True)
    heads = sum(max(len(lines_of(unicode(head))) for head in level) for level in levels)
    return heads + len(panel[0].feet) + RULE_LINES


def _height(panel: Panel) -> int:
    return _frame_height(panel) + sum(_row_heights(panel))


def _slices(panel: Panel) -> Iterator[Panel]:
    """Runs of rows of about one length, in whole groups where they are long enough. The last has the feet."""
    heights = _row_heights(panel)
    most = max((TALLEST_PART - _frame_height(panel)) // max(heights), 1)
    step = math.ceil(len(heights) / math.ceil(len(heights) / most))
    if GROUP * math.ceil(step / GROUP) <= most:
        step = GROUP * math.ceil(step / GROUP)
    for first in range(0, len(heights), step):
        is_last = first + step >= len(heights)
        yield [
            replace(column, cells=column.cells[first : first + step], feet=column.feet if is_last else ())
            for column in panel
        ]


def _parts(panels: list[Panel]) -> list[list[Panel]]:
    """The panels that are stacked in each float."""
    if sum(map(_height, panels)) <= TALLEST_WHOLE:
        return [panels]
    parts: list[list[Panel]] = []
    for piece in (piece for panel in panels for piece in _slices(panel)):
        if parts and sum(map(_height, [*parts[-1], piece])) <= TALLEST_PART:
            parts[-1].append(piece)
        else:
            parts.append([piece])
    return parts


def _float_lines(caption: str, panels: list[Panel], note: str) -> Iterator[str]:
    widest = max(map(width, panels))
    ems, with_note = f"{widest:.1f}em", f"{max(widest, NARROWEST_NOTE):.1f}em"
    yield r"\begin{table}[!htbp]\centering"
    yield caption
    yield rf"\small\ifdim{ems}>\linewidth\footnotesize\fi\ifdim{ems}>\linewidth\scriptsize\fi"
    yield rf"\setlength{{\tabcolsep}}{{{GAP / 2}em}}\smallskip"
    # The box is as wide as the note would like, if the line allows, but never narrower than the table.
    measure = rf"\ifdim{ems}>\linewidth {ems}\else\ifdim{with_note}>\linewidth\linewidth\else {with_note}\fi\fi"
    yield rf"\begin{{lrbox}}{{2}}\begin{{minipage}}[b]{{{measure}}}\centering"
    for panel in panels:
        yield rf"\begin{{tabular}}{{{column_kinds(panel)}}}"
        yield from head_lines(panel)
        yield from row_lines(panel)
        yield r"\bottomrule"
        yield r"\end{tabular}\par\medskip"
    if note:
        yield rf"\ifdim{ems}>\linewidth\else\footnotesize\fi\raggedright {paragraph(note)}\par"
    yield r"\end{minipage}\end{lrbox}"
    yield _SHRINK
    yield r"\end{table}"


def float_lines(book: Book, caption: str) -> Iterator[str]:
    parts = _parts(_panels(book))
    if len(parts) == 1:
        yield from _float_lines(caption, parts[0], book.note)
        return
    yield r"\begingroup"
    yield _SEVERAL_PARTS
    for number, panels in enumerate(parts, start=1):
        yield r"\tablepart{%"
        heading = caption if number == 1 else _CONTINUED
        yield from _float_lines(heading, panels, book.note if number == len(parts) else "")
        yield "}"
        if number % WAITING_FLOATS == 0:
            yield _FLUSH
    yield r"\endgroup"
