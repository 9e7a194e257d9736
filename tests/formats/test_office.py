"""Word files and workbooks."""

import csv
import io
import re
import sys
import zipfile
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sigtables
from sigtables.formats import xlsx
from sigtables.tables.table import Table

docx = pytest.importorskip("docx")


def word_file(table, **options):
    return docx.Document(io.BytesIO(table.render("docx", **options)))


def sheet_of(table, **options):
    return openpyxl.load_workbook(io.BytesIO(table.render("xlsx", **options))).active


def test_word_has_spanning_heads_that_repeat_and_decimal_tabs(sample):
    document = word_file(sample("small"), label="tab:dw")
    (table,) = document.tables
    assert [cell.text for cell in table.rows[1].cells][:5] == ["", "k = 1", "k = 1", "k = 2", "k = 2"]
    assert [bool(row._tr.xpath("w:trPr/w:tblHeader")) for row in table.rows] == [True] * 3 + [False] * 3
    assert [cell.text for cell in table.rows[3].cells][:3] == ["9", "0.824", "1.320"]
    assert table.cell(3, 1)._tc.xpath(".//w:tab/@w:val") == ["decimal"]
    assert document.element.xpath("//w:bookmarkStart/@w:name") == ["tab:dw"]


def test_word_keeps_words(sample, words):
    document = word_file(sample("words"), caption=" ".join(words) + "\x01\n")
    assert [row.cells[0].text for row in document.tables[0].rows[1:]] == words
    assert document.paragraphs[0].text.endswith(": " + " ".join(words))


def test_without_the_extra_word_is_refused_before_the_work(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "docx", None)
    monkeypatch.setattr(sigtables, "durbin_watson_table", None, raising=False)
    done = run("dw --N 20 --k 1 -o table.docx")
    assert done.status == 2 and 'pip install ".[formats]"' in done.err


def test_a_workbook_has_numbers_under_merged_frozen_heads(sample):
    sheet = sheet_of(sample("small"), label="bounds")
    assert [(cell.value, cell.number_format) for cell in sheet[5][:3]] == [(9, "0"), (0.824, "0.000"), (1.32, "0.000")]
    assert {"B2:E2", "B3:C3"} <= set(map(str, sheet.merged_cells.ranges))
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("B5", "$2:$4")
    assert sheet.parent.defined_names["bounds"].attr_text == "Table!$A$2:$I$7"


def test_a_marked_value_stays_a_number(sample):
    cells = [cell for row in sheet_of(sample("feet")) for cell in row]
    assert [cell.number_format for cell in cells if cell.value == 17.075] == ['0.0000"*"']


@pytest.mark.parametrize(
    "text", ["6.578e-2637", "1.000e-310", "0.1234567890123456", "9007199254740993", "<1e-10", "1/3", "inf", "1e5"]
)
def test_what_a_double_cannot_show_is_text(text):
    assert sheet_of(Table._plain("", {"x": [text]}))["A3"].value == text


@given(st.integers(-(10**17), 10**17), st.integers(0, 35))
def test_a_number_in_a_workbook_shows_its_own_digits(units, places):
    text = f"{Decimal(units).scaleb(-places):f}"
    cell = openpyxl.Workbook().active["A1"]
    xlsx._put_value(cell, text, "")
    if cell.data_type == "n":
        shown = len(cell.number_format.partition(".")[2])
        assert f"{Decimal(f'{cell.value:.15g}'):.{shown}f}" == text
    else:
        assert cell.value == text and (abs(units) >= 10**15 or places > 30)


def test_a_workbook_keeps_words_and_has_no_formula(sample, words):
    content = sample("words").render("xlsx", caption="=HYPERLINK(1)")
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert sheet["A1"].value == "=HYPERLINK(1)"
    cells = [
        (row[0].value.replace("_x005F_", "_"), row[0].data_type, row[1].value) for row in sheet[3 : 2 + len(words)]
    ]
    assert cells == [(word, "s", "2020") for word in words]


def test_a_table_too_large_for_a_sheet_is_refused(sample, monkeypatch):
    monkeypatch.setattr("sigtables.core.sheet_limits.MAX_COLUMNS", 8)
    with pytest.raises(sigtables.SigtablesError, match="write CSV"):
        sample("small").render("xlsx")


@pytest.mark.parametrize("format", ["docx", "xlsx"])
def test_the_bytes_hold_no_time_of_writing(sample, format):
    archive = zipfile.ZipFile(io.BytesIO(sample("small").render(format)))
    assert {member.date_time[0] for member in archive.infolist()} == {1980}
    assert set(re.findall(rb"(\d{4})-\d\d-\d\dT", archive.read("docProps/core.xml"))) == {b"1980"}


@pytest.fixture
def libreoffice(tool, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    return lambda target, *names: tool("soffice", profile, "--headless", "--convert-to", target, *names)


@pytest.mark.slow
def test_libreoffice_prints_every_value_under_heads(sample, libreoffice, tmp_path, assert_all_bounds_printed):
    sample("long").save(tmp_path / "text.docx")
    sample("long").save(tmp_path / "sheet.xlsx")
    libreoffice("pdf", "text.docx", "sheet.xlsx")
    assert_all_bounds_printed("text.pdf", sample("long"))
    assert_all_bounds_printed("sheet.pdf", sample("long"))


@pytest.mark.slow
def test_libreoffice_shows_the_digits_and_words_that_were_written(sample, words, libreoffice, tmp_path):
    for name in ("tails", "words"):
        sample(name).save(tmp_path / f"{name}.xlsx")
    libreoffice("csv:Text - txt - csv (StarCalc):44,34,76", "tails.xlsx", "words.xlsx")

    def shown(name):
        rows = csv.reader((tmp_path / f"{name}.csv").read_text("utf-8").splitlines()[2 : 2 + len(sample(name).rows)])
        return [tuple(cell.strip() for cell in row if cell) for row in rows]

    assert [tuple(map(str.lower, row)) for row in shown("tails")] == sample("tails").rows
    assert [row[0] for row in shown("words")] == words
