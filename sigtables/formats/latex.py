"""Writes LaTeX with booktabs, as a `longtable` for each panel or as floats."""

from collections.abc import Iterator

from sigtables.formats import latex_floats
from sigtables.formats.latex_panels import GAP, MIN_NOTE_WIDTH, column_spec, heading_lines, paragraph, row_lines, width
from sigtables.formats.layout import DisplayColumn, DisplayTable
from sigtables.formats.style import Style
from sigtables.formats.tex_escaping import UNICODE_ENGINE

PACKAGES = "array,booktabs,longtable"
# Text widths in ems of \small. A fragment fits the standard classes at 10 to 12 points.
FRAGMENT_PAGE, STANDALONE_PAGE = 35.0, 52.0
CONTINUED = r"\caption[]{(continued)}"
OTHER_SCRIPTS = (
    "% pdfLaTeX shows some letters as U+ numbers. For the letters, use XeLaTeX or LuaLaTeX and a font that has them."
)


def _longtable(columns: list[DisplayColumn], caption: str, note: str) -> Iterator[str]:
    headings = list(heading_lines(columns))
    yield rf"\begin{{longtable}}{{{column_spec(columns)}}}"
    yield from [caption + r" \\", *headings, r"\endfirsthead"]
    yield from [CONTINUED + r" \\", *headings, r"\endhead", r"\bottomrule", r"\endfoot", r"\bottomrule"]
    if note:
        measure = max(width(columns), MIN_NOTE_WIDTH)
        box = rf"\parbox[t]{{{measure:.1f}em}}{{\footnotesize\raggedright {paragraph(note)}}}"
        yield rf"\addlinespace \multicolumn{{{len(columns)}}}{{c}}{{\makebox[0pt]{{{box}}}}} \\"
    yield r"\endlastfoot"
    # Keep the last rows with the note, because longtable ignores the note when it breaks a page.
    yield from row_lines(columns, last_ending=r"\\*")
    yield r"\end{longtable}"


def _longtable_lines(table: DisplayTable, caption: str, page: float) -> Iterator[str]:
    panels = list(table.panels(width, page))
    yield rf"\begingroup\small\setlength{{\tabcolsep}}{{{GAP / 2}em}}"
    for number, panel in enumerate(panels, start=1):
        if number > 1:
            yield r"\addtocounter{table}{-1}"
        yield from _longtable(panel, caption if number == 1 else CONTINUED, table.note if number == len(panels) else "")
    yield r"\endgroup"


def write(table: DisplayTable, style: Style) -> str:
    caption = rf"\caption{{{paragraph(table.title)}}}"
    if style.label:
        caption += rf"\label{{{style.label}}}"
    if style.float:
        packages, lines = latex_floats.PACKAGES, list(latex_floats.float_lines(table, caption))
    else:
        page = STANDALONE_PAGE if style.standalone else FRAGMENT_PAGE
        packages, lines = PACKAGES, list(_longtable_lines(table, caption, page))
    if any(UNICODE_ENGINE in line and "U+" in line for line in lines):
        lines.insert(0, OTHER_SCRIPTS)
    packages = rf"\usepackage{{{packages}}}"
    if not style.standalone:
        return "\n".join([f"% Needs {packages}", *lines, ""])
    preamble = [r"\documentclass[a4paper]{article}", r"\usepackage[margin=2cm]{geometry}", packages]
    return "\n".join([*preamble, r"\begin{document}", *lines, r"\end{document}", ""])
