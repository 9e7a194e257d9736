"""A workbook's values as text: numbers as stored and as displayed, and dates in ISO form."""

import re
from datetime import datetime, time, timedelta
from decimal import ROUND_HALF_UP, Decimal, localcontext

from sigtables.data.grid import UNCALCULATED, CellGrid, Origin
from sigtables.data.number_formats import is_ambiguous
from sigtables.data.options import ReadOptions
from sigtables.data.size_limits import check_cells
from sigtables.data.workbooks.base import Tab

_CONTROLS = re.compile(r"[\x00-\x1f]+")
_LITERALS = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].')
_DIGITS = re.compile(
    r"[^0#?.]*(?P<whole>[#?,0]*[#?0])?(?:\.(?P<fixed>0*)(?P<optional>[#?]*))?(?P<exponent>[eE][+-][0#]+)?[^0#?.,/]*"
).fullmatch
_WHOLE_DIGITS = 1e15  # a spreadsheet keeps no more


def spell_tab(tab: Tab, options: ReadOptions) -> CellGrid:
    origin = Origin("row", is_workbook=True, hidden_lines=[row + 1 for row in tab.hidden_rows])
    skip = options.skip or 0
    with_clock = _columns_with_clock(tab)
    rows: list[list[str]] = []
    for row, values in enumerate(tab.rows):
        texts = []
        for column, value in enumerate(values if row >= skip else ()):
            text = _spell(value, column in with_clock)
            if type(value) in (int, float) and (row, column) not in tab.uncalculated:
                shown = as_displayed(text, tab.formats.get((row, column), ""))
                # A stored number is never in doubt, so it is spelled in a way that has one reading.
                if is_ambiguous(text):
                    text += "e0"
                text = text.replace(".", options.decimal or ".")
                if shown != text:
                    origin.shown[row + 1, column] = shown
            texts.append(text)
        while texts and not texts[-1]:
            texts.pop()
        rows.append(texts)
    for row, column in tab.uncalculated:
        if row >= skip:
            rows += [[] for _ in range(len(rows), row + 1)]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = UNCALCULATED
    width = max(map(len, rows), default=0)
    check_cells(width * sum(map(bool, rows)))
    return CellGrid.of([texts + [""] * (width - len(texts)) if texts else texts for texts in rows], origin)


def _columns_with_clock(tab: Tab) -> set[int]:
    """The columns in which some date is not at midnight."""
    return {
        column
        for values in tab.rows
        for column, value in enumerate(values)
        if isinstance(value, datetime) and value.time() != time()
    }


def _spell(value: object, with_clock: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer() and abs(value) < _WHOLE_DIGITS:
        return str(int(value))
    if isinstance(value, datetime):
        return _to_the_second(value).isoformat(" ") if with_clock else value.date().isoformat()
    return _CONTROLS.sub(" ", str(value))


def _to_the_second(moment: datetime) -> datetime:
    """A time is stored as a fraction of a day, so one that was filled down a column drifts by some milliseconds."""
    drift = timedelta(milliseconds=5)
    nearest = (moment + drift).replace(microsecond=0)
    return nearest if abs(nearest - moment) <= drift else moment


def as_displayed(text: str, number_format: str) -> str:
    """The number at the places that its format always shows. Places that it may show are kept as stored."""
    sections = _LITERALS.sub("", number_format).split(";")
    pattern = sections[1] if text.startswith("-") and len(sections) > 1 and sections[1] else sections[0]
    digits = _DIGITS(pattern)
    if digits is None or not (digits["whole"] or digits["fixed"]):
        return text
    number = Decimal(text)
    places = len(digits["fixed"] or "")
    if "%" in pattern:
        places += 2
    if digits["optional"] and (digits["exponent"] or -int(number.as_tuple().exponent) >= places):
        return text
    with localcontext(rounding=ROUND_HALF_UP):
        return format(number, f".{places}{'e' if digits['exponent'] else 'f'}")
