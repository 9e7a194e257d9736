"""Writes HTML with a little CSS and no script. Decimal points are aligned by CSS, so a cell holds only its value."""

from collections.abc import Iterator
from html import escape

from sigtables.formats.layout import DisplayTable
from sigtables.formats.markup import runs, unicode
from sigtables.formats.page_panels import GAP, Heading, PaddedCell, Panel, cut, ems
from sigtables.formats.style import Style

MAX_STICKY_COLUMNS = 2  # the most stub columns that stay in view while the others scroll

TABLE_CSS = """\
.sigtables { margin: 1.5em 0; font-variant-numeric: lining-nums tabular-nums; }
.sigtables figcaption { font-weight: bold; break-after: avoid; }
.sigtables figcaption, .sigtables p { max-width: 40em; overflow-wrap: anywhere; }
.sigtables p { font-size: 0.85em; margin: 0.5em 0; break-before: avoid; }
.sigtables p.continued { margin-top: 1.5em; break-before: auto; break-after: avoid; }
.sigtables .panel { overflow-x: auto; margin: 0.5em 0; }
.sigtables table { border-collapse: separate; border-spacing: 0; border-bottom: 2px solid; font-size: 0.9em; }
.sigtables table th, .sigtables table td {
  padding: 0.08em 0.5em; font-weight: normal; text-align: center; vertical-align: top; white-space: nowrap; }
.sigtables table .words { text-align: left; }
.sigtables table .wraps { white-space: normal; overflow-wrap: anywhere; min-width: 9em; }
.sigtables table thead th { padding-top: 0.25em; vertical-align: bottom; }
.sigtables thead tr:first-child th { border-top: 2px solid; }
.sigtables thead tr:last-child th { border-bottom: 1px solid; padding-bottom: 0.25em; }
.sigtables .span::after { content: ""; display: block; border-bottom: 1px solid; padding-top: 0.15em; }
.sigtables .feet tr:first-child > * { border-top: 1px solid; }
.sigtables tbody tr:first-child > * { padding-top: 0.3em; }
.sigtables table .group > * { padding-top: 0.6em; }
.sigtables tr, .sigtables thead, .sigtables .feet { break-inside: avoid; }
.sigtables sub { line-height: 0; }
.sigtables [data-before]::before { content: attr(data-before); visibility: hidden; }
.sigtables [data-after]::after { content: attr(data-after); visibility: hidden; }
@media print {
  .sigtables table { font-size: 10pt; line-height: 1; }
  .sigtables .panel { overflow: visible; }
  .sigtables .panel ~ .panel { break-inside: avoid; }
}
"""
# A sticky stub needs an opaque background, which only a standalone page can know.
# A shadow at the right edge shows that the table scrolls. A patch that scrolls with it hides the shadow at the end.
PAGE_CSS = """\
:root { color-scheme: light dark; -webkit-text-size-adjust: 100%; text-size-adjust: 100%; }
body { font: 1.1rem/1.35 "Times New Roman", Times, "Liberation Serif", serif; }
body { max-width: 46em; margin: auto; padding: 0 1em; }
@media screen {
  .sigtables .stub { position: sticky; left: 0; background: Canvas; }
  .sigtables .panel { background: linear-gradient(Canvas, Canvas) right / 2em 100% no-repeat local,
    linear-gradient(to left, #888a, #8880) right / 1em 100% no-repeat; }
}
@media print { body { font-size: 11pt; max-width: none; padding: 0; } }
@page { margin: 2cm; }
"""


def rich(markup: str) -> str:
    """Convert markup to HTML."""
    parts = []
    for run in runs(markup):
        text = escape(run.text, quote=False)
        if run.italic:
            text = f"<i>{text}</i>"
        parts.append(f"<sub>{text}</sub>" if run.subscript else text)
    return "".join(parts)


def _element(tag: str, content: str, attributes: dict[str, str]) -> str:
    given = "".join(f' {name}="{escape(value.strip())}"' for name, value in attributes.items() if value)
    return f"<{tag}{given}>{content}</{tag}>"


def _is_sticky(panel: Panel, index: int) -> bool:
    """Return whether a column is sticky. A stub with no heading only labels the footer, and is not."""
    return index < min(panel.stub, MAX_STICKY_COLUMNS) and panel.headings[-1][0].markup != ""


def _sticky_style(panel: Panel, index: int) -> str:
    """Return the CSS that positions a sticky column. The second one needs the first to have a known width."""
    if panel.stub < MAX_STICKY_COLUMNS:
        return ""
    return f"left: {panel.widths[0] + GAP:.2f}em" if index else f"min-width: {panel.widths[0]:.2f}em"


def _column_attributes(panel: Panel, index: int) -> dict[str, str]:
    column = panel.columns[index]
    classes, style = [], ""
    if _is_sticky(panel, index):
        classes.append("stub")
        style = _sticky_style(panel, index)
    if not column.numeric:
        classes.append("words")
    if column.width > panel.widths[index]:
        classes.append("wraps")
        style = f"max-width: {panel.widths[index]:.1f}em"
    return {"class": " ".join(classes), "style": style}


def _heading(panel: Panel, heading: Heading, lowest: bool) -> str:
    count = heading.stop - heading.first
    room = sum(panel.widths[heading.first : heading.stop]) + GAP * (count - 1)
    classes = []
    attributes = {"colspan": str(count) if count > 1 else "", "scope": "col" if heading.markup else ""}
    if _is_sticky(panel, heading.first):
        classes.append("stub")
        attributes["style"] = _sticky_style(panel, heading.first)
    if lowest and not panel.columns[heading.first].numeric:
        classes.append("words")
    if heading.markup and not lowest:
        classes.append("span")
    if ems(unicode(heading.markup)) > room + GAP:
        classes.append("wraps")
        attributes["style"] = f"max-width: {room:.1f}em"
    return _element("th", rich(heading.markup), attributes | {"class": " ".join(classes)})


def _cell(cell: PaddedCell, in_stub: bool, attributes: dict[str, str]) -> str:
    attributes = attributes | {"data-before": cell.before, "data-after": cell.after}
    content = rich(cell.markup) if cell.markup else escape(cell.text, quote=False)
    return _element("th", content, {"scope": "row"} | attributes) if in_stub else _element("td", content, attributes)


def panel_lines(panel: Panel) -> Iterator[str]:
    yield '<div class="panel"><table>'
    yield "<thead>"
    for headings in panel.headings:
        yield _element(
            "tr", "".join(_heading(panel, heading, headings is panel.headings[-1]) for heading in headings), {}
        )
    yield "</thead>"
    yield "<tbody>"
    attributes = [_column_attributes(panel, index) for index in range(len(panel.columns))]
    for number, row in enumerate(panel.rows()):
        if number == panel.length:
            yield '</tbody><tbody class="feet">'  # a browser would print a tfoot on every page
        cells = (_cell(cell, index < panel.stub, attributes[index]) for index, cell in enumerate(row))
        yield _element("tr", "".join(cells), {"class": "group" if panel.opens_group(number) else ""})
    yield "</tbody>"
    yield "</table></div>"


def _figure(table: DisplayTable, label: str | None) -> str:
    lines = ["", f"<figcaption>{rich(table.title)}</figcaption>"]
    for index, panel in enumerate(cut(table)):
        if index:
            lines.append('<p class="continued">(continued)</p>')
        lines += panel_lines(panel)
    if table.note:
        lines.append(f'<p class="note">{rich(table.note)}</p>')
    return _element("figure", "\n".join(lines) + "\n", {"class": "sigtables", "id": label or ""}) + "\n"


def write(table: DisplayTable, style: Style) -> str:
    body = _figure(table, style.label)
    if not style.standalone:
        return f"<style>\n{TABLE_CSS}</style>\n{body}"
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(unicode(table.title), quote=False)}</title>
<style>
{PAGE_CSS}{TABLE_CSS}</style>
</head>
<body>
{body}</body>
</html>
"""
