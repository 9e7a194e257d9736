import io
from datetime import date

import openpyxl
import pytest

from sigtables.errors import SigtablesError


def workbook(number_format="General", **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
        for cell in page["B"]:
            cell.number_format = number_format
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def test_a_table_set_among_notes(sheet, series):
    rows = [["Butter"], [], [None, None, "when", "y"]]
    rows += [[None, None, date(1935, month, 1), y] for month, y in ((3, 1.234), (1, 987), (2, "2.5"))]
    content = workbook(About=[["Words only"]], Data=[*rows, [None, None, "Total", 990.734]])
    table = sheet(content)
    assert (table.names, list(table.lines)) == (("when", "y"), [4, 5, 6])
    values, notes = series(content, order_by="when")
    assert values == [987, 2.5, 1.234]
    assert "row 7 below" in notes


@pytest.mark.parametrize("decimal", [None, "point", "comma"])
def test_stored_numbers_are_never_ambiguous(sheet, series, decimal):
    content = workbook(Data=[["y"], [1.234], [987]])
    assert series(content, decimal=decimal) == ([1.234, 987], "")
    assert sheet(content, decimal=decimal).texts(0) == ["1.234", "987"]


@pytest.mark.parametrize(
    ("number_format", "texts"),
    [
        ("General", ["0.5", "1.0625"]),
        ("0.000", ["0.500", "1.063"]),
        ('#,##0.00 "kg";[Red]-0.00', ["0.50", "1.06"]),
        ("0.0%", ["0.500", "1.063"]),
        ("0.0E+00", ["5.0e-1", "1.1e+0"]),
        ("0.0##", ["0.5", "1.0625"]),
    ],
)
def test_formats_give_places_but_do_not_round_the_series(sheet, series, number_format, texts):
    content = workbook(number_format, Data=[["N", "y"], [8, 0.5], [6, 1.0625]])
    assert sheet(content).texts(1) == texts
    assert series(content)[0] == [0.5, 1.0625]


def test_several_sheets(series):
    content = workbook(Old=[["y"], [1], [2]], New=[["y"], [3], [4]])
    assert series(content, sheet="new")[0] == series(content, sheet="2")[0] == [3, 4]
    with pytest.raises(SigtablesError, match="'Old', 'New'; choose one with --sheet"):
        series(content)
    with pytest.raises(SigtablesError, match="no sheet '3'"):
        series(content, sheet="3")
