"""A panel's columns, heads and rows in LaTeX. Widths are fixed here, in ems, so one run of pdfLaTeX is enough."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from sigtables.formats.layout import MARK, BookColumn, spans, split_at_point, widen
from sigtables.formats.markup import unicode
from sigtables.formats.page_panels import GROUP, LONGEST_UNGROUPED
from sigtables.formats.tex_escaping import as_printed, tex, tex_text

GAP = 1.0
NARROWEST_NOTE = 28  # under a narrower table it would be too tall
LONGEST_LINE = 34  # characters in a cell or head; a longer one is stacked
STACKED_LINE = 22  # of digits, which are wider than the average letter
POWER_EMS = 1.7  # what "× 10" adds to the width of an "e"

_DIGITS_AS_ONE = str.maketrans("23456789", "1" * 8)  # 0 is left, as a name such as 007 is no number
_NARROW, _WIDE = str.maketrans("", "", " .,il()'"), re.compile(r"[-−=<A-Zmw∞]")


def lines_of(text: str) -> list[str]:
    printed = as_printed(text)
    if len(printed) <= LONGEST_LINE:
        return [text]
    measure = LONGEST_LINE if " " in text.lstrip("α =") else STACKED_LINE
    return textwrap.wrap(text, max(measure * len(text) // len(printed), 1)) or [""]


def _line_ems(line: str) -> float:
    """A third of an em for a narrow character, a half for most, and four fifths for a wide one."""
    return 0.33 * len(line) + 0.19 * len(line.translate(_NARROW)) + 0.3 * len(_WIDE.findall(line))


def _ems(text: str) -> float:
    """A little over the width of the text in Computer Modern."""
    power = POWER_EMS if re.search(r"\de[+-]\d", text) else 0
    return power + max(_line_ems(as_printed(line)) for line in lines_of(text))


def _words(text: str) -> str:
    if len(as_printed(text)) <= LONGEST_LINE:
        return tex_text(text)
    return r"\begin{tabular}[t]{@{}l@{}}" + r"\\ ".join(map(tex_text, lines_of(text))) + r"\end{tabular}"


def _head(markup: str) -> str:
    return tex(markup) if len(unicode(markup)) <= LONGEST_LINE else _words(unicode(markup))


def paragraph(markup: str) -> str:
    """A title or a note, in which a long number may break."""
    return re.sub(r"(\d{15})(?=\d{5})", r"\1\\allowbreak ", tex(markup))


def _number(text: str) -> str:
    text = re.sub(r"e\+?(-?\d+)", r"\\times10^{\1}", text).replace("inf", r"\infty").replace("<", "{<}")
    return text if text.replace(".", "").isdigit() else f"${text}$"


def _phantom(text: str) -> str:
    return rf"\hphantom{{{_number(text)}}}" if text else ""


def _numbers(cells: Sequence[str]) -> dict[str, tuple[str, str]]:
    """The parts of each number that fits on a line. None are given if there is a word among them."""
    parts = {}
    for cell in cells:
        if cell and len(cell) <= LONGEST_LINE:
            pair = split_at_point(cell.removesuffix(MARK))
            if pair is None:
                return {}
            parts[cell] = pair
    return parts


def _shape(cell: str) -> str:
    return cell.translate(_DIGITS_AS_ONE)


def _is_fixed(whole: str, rest: str) -> bool:
    return "e" not in rest and whole != "inf"


def _widest_parts(numbers: dict[str, tuple[str, str]]) -> tuple[str, str]:
    """Of the fixed-point numbers, on each side of the point."""
    fixed = [parts for parts in numbers.values() if _is_fixed(*parts)]
    left = max((whole for whole, _ in fixed), key=_line_ems, default="")
    right = max((rest for _, rest in fixed), key=_line_ems, default="")
    return left, right


def _set_cells(column: BookColumn) -> list[str]:
    """Fixed-point numbers are padded to one width on each side of the point. Others are just centred."""
    cells = [*column.cells, *column.feet]
    numbers = _numbers(cells)
    left, right = _widest_parts(numbers)

    def setting(cell: str) -> str:
        if cell not in numbers:
            return _words(cell)
        whole, rest = numbers[cell]
        number = _number(whole + rest)
        if cell.endswith(MARK):
            number += r"\rlap{$^*$}"
        if not _is_fixed(whole, rest):
            return number
        return _phantom(left[: max(len(left) - len(whole), 0)]) + number + _phantom(right[len(rest) :])

    return list(map(setting, cells))


def _column_width(column: BookColumn) -> float:
    """All digits are equally wide, so only one cell of each shape is measured."""
    shapes = list(dict.fromkeys(map(_shape, [*column.cells, *column.feet])))
    left, right = _widest_parts(_numbers(shapes))
    return max(_ems(left + right), *(_ems(shape.removesuffix(MARK)) for shape in shapes))


def _widths(columns: Sequence[BookColumn]) -> list[float]:
    return widen(columns, [_column_width(column) for column in columns], lambda head: _ems(unicode(head)), GAP)


def width(columns: Sequence[BookColumn]) -> float:
    return sum(_widths(columns)) + GAP * len(columns)


def column_kinds(columns: Sequence[BookColumn]) -> str:
    """The argument of `tabular` or `longtable`."""
    sides = ("c" if _numbers([*column.cells, *column.feet]) else "l" for column in columns)
    return "".join(f"w{{{side}}}{{{ems:.2f}em}}" for side, ems in zip(sides, _widths(columns), strict=True))


def head_lines(columns: Sequence[BookColumn]) -> Iterator[str]:
    yield r"\toprule"
    depth = len(columns[0].heads)
    for level in range(depth):
        heads = list(spans(columns, level))
        cells = (
            rf"\multicolumn{{{stop - first}}}{{c}}{{{_head(head)}}}" if stop - first > 1 else _head(head)
            for head, first, stop in heads
        )
        yield " & ".join(cells) + r" \\"
        if level + 1 < depth:
            yield " ".join(rf"\cmidrule(lr){{{first + 1}-{stop}}}" for head, first, stop in heads if head)
    yield r"\midrule"


def row_lines(columns: Sequence[BookColumn], last_ending: str = r"\\") -> Iterator[str]:
    """The last two rows, and the feet, end in `last_ending`."""
    length = len(columns[0].cells)
    for number, row in enumerate(zip(*map(_set_cells, columns), strict=True)):
        if number == length:
            yield r"\midrule"
        elif length > LONGEST_UNGROUPED and number % GROUP == 0 and 0 < number < length:
            yield r"\addlinespace"
        yield " & ".join(row) + " " + (last_ending if number >= length - 2 else r"\\")
