"""xls, ods, Stata and SPSS. The two samples are one made-up workbook, as LibreOffice saves it."""

import io
import struct
import sys
import zipfile
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from sigtables.core.errors import SigtablesError
from sigtables.data import ReadOptions, read_raw, read_sheet, size_limits, stack_range
from sigtables.data.file_types import FileFormat
from sigtables.data.stat_files import _format_dates

SAMPLES = Path(__file__).parent / "samples"
SAS_SIGNATURE = bytes(12) + b"\xc2\xea\x81\x60"


def values(table, name):
    return [None if value != value else value for value in table.values([table.find(name)])[0].tolist()]


def ods_with(before, after):
    buffer = io.BytesIO()
    with zipfile.ZipFile(SAMPLES / "series.ods") as old, zipfile.ZipFile(buffer, "w") as new:
        assert before in old.read("content.xml")
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(before, after) if name == "content.xml" else old.read(name))
    return buffer.getvalue()


@pytest.mark.parametrize("name", ["series.xls", "series.ods"])
def test_old_and_open_workbooks(name):
    raw = read_raw(str(SAMPLES / name))
    table = raw.sheet()
    assert (table.names, list(table.lines), raw.merged) == (("date", "y", "big"), [4, 5, 6, 7, 8], [(0, 0, 0, 2)])
    assert values(table, "y") == [1.234, 987, None, 2.468, 1.7]
    assert (table.cells(0)[1], table.cell_location(1, 1), table.notes[0]) == (
        "1935-02-01",
        "B5",
        "read the sheet 'Data'",
    )


@pytest.mark.parametrize("name", ["series.xls", "series.ods"])
def test_what_is_displayed_and_hidden(name):
    table = read_sheet(str(SAMPLES / name))
    assert (table.texts(1), table.texts(2)[0]) == (["1.23", "987.00", "", "2.47", "1.70"], "1234")
    assert "1 hidden row (5)" in table.notes[-1]


def test_an_error_in_xls(sheet):
    """The record of the number 1.234 becomes that of an error, followed by padding that has an unknown type."""
    data = (SAMPLES / "series.xls").read_bytes()
    start = data.index(struct.pack("<d", 1.234)) - 10
    error = struct.pack("<HH6sBBHH2x", 0x0205, 8, data[start + 4 : start + 10], 0x07, 1, 0x7777, 2)
    with pytest.raises(SigtablesError, match="row 4, column 'y': '#DIV/0!'"):
        values(sheet(data[:start] + error + data[start + len(error) :]), "y")


def test_an_xls_file_with_an_unusual_directory(outside_path):
    table = read_sheet(str(outside_path("eurostat-gdp.xls")))
    assert values(table, "2008")[:2] == [102.4, 102.3]


def test_an_uncalculated_formula_in_ods(sheet):
    result = b' office:value-type="float" office:value="2.468" calcext:value-type="float"><text:p>2.47</text:p>'
    with pytest.raises(SigtablesError, match=r"cell B7 .* never calculated"):
        values(sheet(ods_with(result, b">")), "y")


def test_repeated_cells_count_before_they_are_made(sheet):
    with pytest.raises(SigtablesError, match="limit of 50,000,000 cells"):
        sheet(ods_with(b'office:value="987"', b'office:value="987" table:number-columns-repeated="999999999"'))


@pytest.mark.parametrize("version", [114, 117, 118])
@pytest.mark.parametrize(
    ("unit", "dates"),
    [
        ("td", ["1959-07-01", "2020-01-01"]),
        ("tc", ["1959-07-01", "2020-01-01"]),
        ("tw", ["1959w26", "2020w1"]),
        ("tm", ["1959-07", "2020-01"]),
        ("tq", ["1959Q3", "2020Q1"]),
        ("th", ["1959H2", "2020H1"]),
        ("ty", ["1959", "2020"]),
    ],
)
def test_stata(sheet, version, unit, dates):
    frame = pd.DataFrame({"t": pd.to_datetime(["1959-07-01", "2020-01-01", None]), "y": [1.234, np.nan, 987]})
    buffer = io.BytesIO()
    frame.assign(firm=["a", "b", ""]).to_stata(buffer, convert_dates={"t": unit}, write_index=False, version=version)
    table = sheet(buffer.getvalue())
    assert (table.names, table.cells(0), table.cells(2)) == (("t", "y", "firm"), [*dates, ""], ["a", "b", ""])
    assert (values(table, "y"), table.name_cell(1, 1)) == ([1.234, None, 987], "observation 2, column 'y'")


def test_stata_missing_values_and_single_precision(sheet, tmp_path):
    path = tmp_path / "extended.dta"
    pyreadstat.write_dta(pd.DataFrame({"y": [1.5, "a", 2.0]}), path, missing_user_values={"y": ["a"]})
    assert values(read_sheet(str(path)), "y") == [1.5, None, 2]
    pd.DataFrame({"y": np.float32([1.5, -99.99, 2])}).to_stata(path, write_index=False)
    with pytest.raises(SigtablesError, match=r"give --missing -99\.99 if"):
        values(read_sheet(str(path)), "y")
    assert values(read_sheet(str(path), ReadOptions(missing=("-99.99",))), "y") == [1.5, None, 2]


@pytest.fixture
def spss(tmp_path):
    frame = pd.DataFrame(
        {
            "day": [date(2020, 1, 31), date(1900, 3, 1)],
            "stamp": [datetime(2020, 1, 31, 12, 30), datetime(2020, 2, 1)],
            "a": [1.5, -1],
            "b": [2.125, 4],
        }
    )
    pyreadstat.write_sav(frame, tmp_path / "data.sav", missing_ranges={"a": [-1]})
    return (tmp_path / "data.sav").read_bytes()


def test_spss(sheet, spss):
    table = sheet(spss)
    assert table.cells(0) == ["2020-01-31", "1900-03-01"]
    assert table.cells(1) == ["2020-01-31T12:30:00", "2020-02-01T00:00:00"]
    assert values(*stack_range(table, "a:b")) == [1.5, 2.125, None, 4]
    assert values(sheet(spss, decimal="comma"), "b") == [2.125, 4]


@pytest.mark.parametrize(
    ("display", "count", "text"),
    [("DATE9", 21915, "2020-01-01"), ("YYMMDD10", -1, "1959-12-31"), ("DATETIME20", 86461, "1960-01-02T00:01:01")],
)
def test_sas_counts_from_1960(display, count, text):
    assert _format_dates([count, None], display, FileFormat.SAS) == [text, ""]
    assert _format_dates([count], "BEST12", FileFormat.SAS) is None


def test_refusals(sheet, spss, monkeypatch):
    for options in {"sheet": "1"}, {"skip": 2}, {"transpose": True}:
        with pytest.raises(SigtablesError, match=f"leave out --{next(iter(options))}"):
            sheet(spss, **options)
    with pytest.raises(SigtablesError, match=r"not a valid \.sav file"):
        sheet(spss[:200])
    with pytest.raises(SigtablesError, match=r"not a valid \.sas7bdat file"):
        sheet(SAS_SIGNATURE + bytes(500))
    monkeypatch.setattr(size_limits, "MAX_CELLS", 7)
    with pytest.raises(SigtablesError, match="limit of 7 cells"):
        sheet(spss)


def test_the_error_names_the_extra(sheet, spss, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    monkeypatch.setitem(sys.modules, "xlrd", None)
    for content in spss, SAS_SIGNATURE, *(path.read_bytes() for path in SAMPLES.glob("series.*")):
        with pytest.raises(SigtablesError, match=r'pip install "\.\[formats\]"'):
            sheet(content)
