import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

from sigtables.core.errors import SigtablesError
from sigtables.data import read_numbers, read_raw, size_limits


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
        ("0.00#", ["0.50", "1.0625"]),
        ("#.000", ["0.500", "1.063"]),
        (".000", ["0.500", "1.063"]),
        ("?.00_)", ["0.50", "1.06"]),
        ("#,###.000", ["0.500", "1.063"]),
        ("# ?/?", ["0.5", "1.0625"]),
        ("@", ["0.5", "1.0625"]),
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


def edited(content, *changes):
    """The workbook with pieces of its XML replaced."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode().replace("<v></v>", "<v/>").replace("<v />", "<v/>")
            for before, after in changes:
                xml = xml.replace(before, after)
            new.writestr(name, xml)
    return buffer.getvalue()


FORMULAS = [["x", "y"], [1, 1.5], [2, "=B2*0"], [3, "=B2*2"], [4, 2.5]]


@pytest.mark.parametrize("changes", [[], [("<v/>", "<v>0</v>")], [("<v/>", "")], [(' fullCalcOnLoad="1"', "")]])
def test_formulas_that_were_never_calculated(save, sheet, changes):
    content = edited(workbook(Data=FORMULAS), *changes)
    table = sheet(content)
    assert table.values([0])[0].tolist() == [1, 2, 3, 4]
    for read in lambda: table.values([1]), lambda: table.texts(1), lambda: read_raw(save(content)).rows:
        with pytest.raises(SigtablesError, match=r"cell B3 .* never calculated; open the workbook.* save it"):
            read()


def test_a_whole_column_of_uncalculated_formulas_is_not_skipped(sheet):
    table = sheet(workbook(Data=[["x", "y"], [7, "=A2"], [2, "=A3"]]))
    assert list(table.names) == ["x", "y"] and table.is_numeric(0) and table.is_numeric(1)


@pytest.mark.parametrize(
    ("changes", "second"),
    [
        ([("*0</f><v/>", "*0</f><v>0</v>"), ("<v/>", "<v>3</v>")], 3),
        ([("<v/>", "<v>0</v>"), (' fullCalcOnLoad="1"', "")], 0),
    ],
)
def test_a_calculated_zero_is_data(series, changes, second):
    assert series(edited(workbook(Data=FORMULAS), *changes))[0] == [1.5, 0, second, 2.5]


def test_a_formula_that_gives_empty_text_is_missing(sheet):
    content = edited(workbook(Data=FORMULAS), ('r="B3"', 'r="B3" t="str"'), ('r="B4"', 'r="B4" t="str"'))
    assert sheet(content).texts(1) == ["1.5", "", "", "2.5"]


def test_roots_are_the_stored_values(save):
    assert read_numbers(save(workbook("0.0", Data=[[None, 0.0149], [None, 3.9951]]))) == ["0.0149", "3.9951"]
    assert read_numbers(save(workbook("0.0", Data=[[2, 0.0149, 3.9951]]))) == ["2", "0.0149", "3.9951"]


def test_the_sheet_and_hidden_rows_are_noted(sheet):
    content = workbook(About=[["Words"]], Data=[["y"], [1], [2], [3], [5]])
    assert sheet(content).notes == sheet(content, sheet="2").notes == ("read the sheet 'Data'",)
    hiding = edited(content, ('<row r="3"', '<row r="3" hidden="1"'), ('<row r="4"', '<row r="4" hidden="true"'))
    assert sheet(hiding, sheet="data").notes == ("used 2 hidden rows (3, 4); leave any out with --rows or --where",)


def test_dates_become_iso_text(sheet):
    rows = [
        [datetime(2020, 1, 1), 1, datetime(2020, 1, 1)],
        [datetime(2020, 1, 2), 2, datetime(2020, 1, 1, 0, 59, 59, 998000)],
    ]
    table = sheet(workbook(Data=[["day", "y", "hour"], *rows]))
    assert table.cells(0) == ["2020-01-01", "2020-01-02"]
    assert table.cells(2) == ["2020-01-01 00:00:00", "2020-01-01 01:00:00"]


def test_raw_cells_and_places(save):
    content = workbook(".000", Data=[["k=1"], [], ["n", "dL"], [41, 1.45], [42, "NaN"], [43]])
    raw = read_raw(
        save(edited(content, ("</sheetData>", '</sheetData><mergeCells><mergeCell ref="A1:B1"/></mergeCells>')))
    )
    assert (raw.text, raw.rows[3], raw.merged, raw.cell_location(3, 27)) == (
        None,
        ["41", "1.450"],
        [(0, 0, 0, 1)],
        "AB4",
    )
    table = raw.sheet()
    assert (table.cell_location(0, 1), table.texts(1), table.cells(1)[1:]) == ("B4", ["1.450", "", ""], ["NaN", ""])


def test_the_limit_on_cells_comes_before_loading(sheet, monkeypatch):
    content = workbook(Data=[["x", "y"], *[[1, 2]] * 20])
    monkeypatch.setattr(size_limits, "MAX_CELLS", 30)
    monkeypatch.setattr(openpyxl, "load_workbook", None)
    with pytest.raises(SigtablesError, match="limit of 30 cells"):
        sheet(content)


def test_a_wrong_recorded_size_is_not_believed(series):
    content = edited(workbook(Data=[["y"], [1], [2]]), ('<dimension ref="A1:B3"', '<dimension ref="A1:XFD1048576"'))
    assert b"XFD" in content
    assert series(content)[0] == [1, 2]
