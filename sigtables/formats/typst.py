"""Writes Typst, with no package, as one figure that can break across pages. Its show rules are local to it."""

import re
from collections.abc import Iterator

from sigtables.formats.layout import GROUP, DisplayTable
from sigtables.formats.markup import NUMBER, pieces
from sigtables.formats.page_panels import GAP, Heading, PaddedCell, Panel, cut
from sigtables.formats.style import Style

PREAMBLE = '#set page(paper: "a4", margin: 2.5cm, numbering: "1")\n'
# A line may break between boxes, so the last rule lets a number of 100 digits wrap.
RULES = """\
#show figure: set block(breakable: true)
#show figure.caption: it => block(sticky: true, it)
#set figure.caption(position: top)
#show table: set text(size: 0.9em, number-type: "lining", number-width: "tabular", hyphenate: false)
#show table: set par(justify: false)
#show regex("[!-~]{17}"): box"""
HEAVY_RULE, LIGHT_RULE = "table.hline(stroke: 0.8pt)", "table.hline(stroke: 0.4pt)"

# Characters that are always markup; then comments and links, an ellipsis, and the start of a heading or list.
_MARKUP = r"""[\\#$*_`<>@\[\]~"]|/(?=[/*])|(?<=\.)\.|^[=+/-]|(?<=\d)\.(?!\S)"""
_WORDS = _MARKUP + "|['-]"  # these would become curly quotes, dashes or minus signs
_LIST_OR_HEADING = r"^(?:=+|[+/-])(?= )"
_IN_MATH = str.maketrans({"{": "(", "}": ")", "/": r"\/", "²": "^2", "₁": "_1", "′": "'"})


def _escaped(text: str, pattern: str) -> str:
    return re.sub(pattern, r"\\\g<0>", text)


def _math(formula: str) -> str:
    """Convert a formula. Adjacent letters are separated, or Typst would read them as one name."""
    return "$" + re.sub(r"(?<=[A-Za-zα-ω])(?=[A-Za-zα-ω0-9])", " ", formula).translate(_IN_MATH) + "$"


def _content(markup: str) -> str:
    parts = []
    for kind, text in pieces(markup):
        if kind == "math":
            parts.append(_math(text))
        elif kind == "prose":
            parts.append(re.sub(r"[\\#$*_`<>@\[\]~]", r"\\\g<0>", text))
        else:
            parts.append(_escaped(text.strip(), _WORDS))
    return f"[{_escaped(''.join(parts), _LIST_OR_HEADING)}]"


def _number(text: str) -> str:
    """Escape a number. Typst turns a leading hyphen into a minus sign, but not the one in an exponent."""
    return _escaped(text, "[<*]").replace("e-", "e−")


def _hidden(padding: str) -> str:
    """Return invisible padding. It is a string, because `0.` in markup would start a list."""
    return f'#hide("{padding.replace("-", "−")}")' if padding else ""


def _cell(cell: PaddedCell, numeric: bool) -> str:
    if cell.markup:
        return _content(cell.markup)
    if numeric or NUMBER.fullmatch(cell.text):
        return f"[{_hidden(cell.before)}{_number(cell.text)}{_hidden(cell.after)}]"
    return f"[{_escaped(cell.text.strip(), _WORDS)}]"


def _spanning_heading(heading: Heading) -> str:
    rule = ", stroke: (bottom: 0.4pt)" if heading.markup else ""
    return f"table.cell(colspan: {heading.stop - heading.first}, align: center{rule}){_content(heading.markup)}"


def _inset(panel: Panel) -> str:
    """Return the cell padding. Headings and the first row of each group get extra space."""
    depth = len(panel.headings)
    opens = f"calc.rem(y - {depth}, {GROUP}) == 0" if panel.opens_group(GROUP) else f"y == {depth}"
    opens += f" or y == {depth + panel.length}"
    row = f"(top: if {opens} {{ 0.7em }} else {{ 0.15em }}, bottom: 0.35em)"
    return f"(_, y) => if y < {depth} {{ (y: 0.45em) }} else {{ {row} }}"


def _panel_lines(panel: Panel) -> Iterator[str]:
    yield "#table("
    yield f"  columns: ({' '.join(f'{width:.2f}em,' for width in panel.widths)}),"
    yield f"  align: ({' '.join('center,' if column.numeric else 'left,' for column in panel.columns)}),"
    yield f"  column-gutter: {GAP:g}em, stroke: none,"
    yield f"  inset: {_inset(panel)},"
    yield "  table.header("
    yield f"    {HEAVY_RULE},"
    for headings in panel.headings[:-1]:
        yield f"    {', '.join(map(_spanning_heading, headings))},"
    lowest = (
        _content(heading.markup) if heading.stop - heading.first == 1 else _spanning_heading(heading)
        for heading in panel.headings[-1]
    )
    yield f"    {', '.join(lowest)},"
    yield f"    {LIGHT_RULE},"
    yield "  ),"
    for number, row in enumerate(panel.rows()):
        if number == panel.length:
            yield f"  {LIGHT_RULE},"
        cells = (_cell(cell, column.numeric) for cell, column in zip(row, panel.columns, strict=True))
        yield f"  {', '.join(cells)},"
    yield f"  {HEAVY_RULE},"
    yield ")"


def write(table: DisplayTable, style: Style) -> str:
    panels = cut(table)
    lines = ["#[", RULES, f"#figure(kind: table, caption: {_content(table.title)})["]
    for index, panel in enumerate(panels):
        if index:
            lines.append("#block(sticky: true, above: 2em)[(continued)]")
        lines += _panel_lines(panel)
    if table.note:
        lines.append(f"#align(left, text(size: 0.85em){_content(table.note)})")
    lines += [f"] <{style.label}>" if style.label else "]", "]", ""]
    body = "\n".join(lines)
    return PREAMBLE + body if style.standalone else body
