"""The shapes in which data are published. Every file here is made up."""

import numpy as np
import pytest

from sigtables.core.errors import SigtablesError

MONTHLY = ",ret,mkt\n202001,1.5,7\n202002,-2,8\n202003,30.25,6\n"
Y = [1.5, -2, 30.25]


def column(table, name):
    return table.values([table.find(name)])[0].tolist()


@pytest.mark.parametrize(
    ("later", "skip"),
    [
        ("\nYearly returns\n,ret,mkt\n2014,4,1\n2015,5,2\n", 6),
        ("\n Annual factors: January-December \n,ret,mkt\n  2014,  4,  1\n  2015,  5,  2\n\nCopyright 2024\n", 6),
        ("Weighted equally,,\n,ret,mkt\n202001,4,1\n202002,5,2\n", 5),
        ("\n,ret,mkt\n2014,4,1\n2015,5,2\n", 5),
        ("\nyear,low,high\n2014,4,1\n2015,5,2\n", 5),
        ("\nyear,ret\n2014,4\n2015,5\n", 5),
        ("\nyear,ret,a,b\n" + "".join(f"{2014 + row},{4 + row},1,2\n" for row in range(9)), 5),
        ("\nYearly returns\n2014,4,1\n2015,5,2\n", 6),
    ],
)
@pytest.mark.parametrize("delimiter", ",\t")
def test_only_the_first_table_is_read(sheet, later, skip, delimiter):
    content = (MONTHLY + later).replace(",", delimiter)
    first = sheet(content)
    assert column(first, "ret") == Y
    assert f"--skip {skip} reads that one" in " ".join(first.notes)
    assert column(sheet(content, skip=skip), "2")[:2] == [4, 5]


@pytest.mark.parametrize(
    "interruption",
    [
        "\n,ret,mkt\n",
        "\nReturns\n,ret,mkt\n",
        "\n\fReturns\n\n,ret,mkt\n",
        "\nReturns (continued)\n,ret,mkt\n",
        "Spring\n,ret,mkt\n(month),(%),(%)\n",
    ],
)
def test_a_new_page_is_no_new_table(sheet, interruption):
    table = sheet("Returns\n" + MONTHLY + interruption + "202004,4,1\n202005,5,2\n")
    assert (column(table, "ret"), table.next_table) == ([*Y, 4, 5], None)


@pytest.mark.parametrize("row", ["x,y,z\n", "\n202004,abc,def\n", "\n202004,abc,2\n"])
def test_a_damaged_row_is_no_new_table(sheet, row):
    with pytest.raises(SigtablesError, match="is not a finite number"):
        column(sheet(MONTHLY + row + "202005,4,1\n202006,5,2\n"), "ret")


@pytest.mark.parametrize("site", ["lat,lon\n52.5,13.4\n", "lat,lon,height,zone\n52.5,13.4,38.0,GMT\n"])
def test_a_short_table_that_describes_the_data(sheet, site):
    table = sheet(site + "\ntime,y\n2020-01-01,1.5\n2020-01-02,-2\n2020-01-03,30.25\n")
    assert column(table, "y") == Y
    assert "skipped lines 1, 2 above" in table.notes[0]


def test_two_tables_with_times_for_names(sheet):
    block = "name,2001,2002,2003\nA,1,2,{}\nB,1,2,-2\nC,1,2,30.25\n"
    table = sheet("Men\n" + block.format(1.5) + "\nWomen\n" + block.format(7))
    assert (column(table, "2003"), table.next_table) == (Y, 7)


def test_a_labelled_title_is_no_header_of_two_columns(sheet):
    assert sheet("Source: Census\n1,15\n2,12\n3,17\n").names == ("1", "2")


def test_a_row_of_field_widths(sheet):
    rows = "".join(f"XYZ\t0123\t2020-01-0{day}\t{y}\tA\t\n" for day, y in enumerate(Y, 1))
    table = sheet(
        "# Gauge\n#\nagency\tsite\tdatetime\t14_00060_00003\t14_00060_cd\tmore\n5s\t15s\t20d\t14n\t10s\t4s\n" + rows
    )
    assert column(table, "14_00060_00003") == Y


DESCRIPTION = (
    "Dataset Name:  Made up (made.dat)\n\nData:          1 Response Variable (y)\n               3 Observations\n\n"
    + "".join(f"  B{term}   -0.26{term}   0.232\n  b{term} =  500  250  2.38E+02  2.70E+00\n" for term in range(9))
    + "Regression    1   4255954.13   4255954.13\nResidual     34   26.61\n\n"
)


@pytest.mark.parametrize(
    "table",
    [
        "Data:   y    x\n  1.5  1\n  -2  2\n  30.25E0  3\n",
        "Data:  y  x1  x2\n\n  1.5  1 7\n  -2  2 8\n  30.25  3 9\n",
        "Data: Y\n--------\n  1.5\n  -2\n  30.25\n",
    ],
)
def test_a_labelled_header_under_a_long_description(sheet, table):
    assert column(sheet(DESCRIPTION + table), "y") == Y


def test_labelled_units_are_not_the_header(sheet):
    assert column(sheet("t y\nUnits: s m\n1 1.5\n2 -2\n3 30.25\n"), "y") == Y


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (
            "% Station, 12.5 N\n%\n% Year, Month, Mean anomaly\n \n 2000 1 1.5\n 2000 2 -2\n 2000 3 30.25\n",
            "Mean anomaly",
        ),
        ("% t y\n1 1.5\n2 -2\n% a remark, 1999\n3 30.25\n", "y"),
        ("% Station\n% Height 12\nt,y\n1,1.5\n2,-2\n3,30.25\n% End\n", "y"),
        ("% change,year\n1.5,2001\n-2,2002\n30.25,2003\n", "% change"),
        ("% change\n1.5\n-2\n30.25\n", "% change"),
        ("%y t\n1.5 1\n-2 2\n30.25 3\n", "%y"),
        ("item,y\nlevel,1.5\n% change,-2\nshare,30.25\n", "y"),
    ],
)
def test_percent_opens_a_comment_unless_it_begins_a_name(sheet, content, name):
    assert column(sheet(content), name) == Y


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Price,Close,High\nTicker,ZZ,ZZ\nDate,,\n", ("Date", "Close", "High")),
        ("Ticker,ZZ,ZZ\nPrice,Close,High\nDate,,\n", ("Date", "Close", "High")),
        ("Price,Close,Close\nTicker,AA,ZZ\nDate,,\n", ("Date", "AA", "ZZ")),
        ("Price,Close,High\nTicker,AA,ZZ\nDate,,\n", ("Date", "Close AA", "High ZZ")),
        ("Price,Close,High\nTicker,7203.T,7203.T\nDate,,\n", ("Date", "Close", "High")),
        ("Price,Close,High\nTicker,0700,0700\nDate,,\n", ("Date", "Close", "High")),
        ("Price,Close,High\nTicker,ZZ,ZZ\n", ("Price", "Close", "High")),
    ],
)
def test_a_header_in_several_rows(sheet, header, names):
    table = sheet(header + "2024-01-02,1.5,3\n2024-01-03,-2,4\n2024-01-04,30.25,5\n")
    assert (table.names, column(table, "2")) == (names, Y)


@pytest.mark.parametrize("label", ['"#7, store"', '"#7"', '"\nstore"', '"\nstore\n"', '"a ""b"",\n#c"'])
@pytest.mark.parametrize("row", ["{label},{y}", "{y},{label}"])
def test_quoted_cells_keep_their_rows(sheet, label, row):
    cells = [("label", "y"), ("a", 1.5), (label, -2), ("b", 30.25)]
    assert column(sheet("\n".join(row.format(label=label, y=y) for label, y in cells)), "y") == Y


def test_a_quoted_comment_is_still_one(sheet):
    assert column(sheet('t,y\n1,1.5\n"# revised, twice",\n2,-2\n3,30.25\n'), "y") == Y


def test_ditto_marks_are_not_quotes(sheet):
    assert column(sheet('place,y\nRome,1.5\n",-2\n",30.25\n'), "y") == Y


def test_a_report_with_pages_stars_and_notes(sheet):
    header = "Year   Jan  Feb  Mar   J-M  Year\n"
    table = sheet(
        "   TEMPERATURE INDEX in 0.01 degrees   base period: 1951-1980\n\n        sources:  1880-07/2024\n\n"
        f"{header}1880   -18  -24   -9   ***  1880\n1881   -19  -14    3   -10  1881\n\n"
        f"{header}1882    16   14 ****  ****  1882\n\n{header}\n"
        "Divide by 100 to get changes in degrees Celsius (deg-C).\n\n"
        "Example      --      Table Value :      40\n        change :    0.40 deg-C  or  0.72 deg-F\n"
    )
    assert column(table, "Jan") == [-18, -19, 16]
    assert np.isnan(column(table, "Mar")[2])


def test_a_span_of_years_above_and_the_code_below(sheet):
    rows = "".join(f" {year}  1.50  2.50  3.50 {y:5}\n" for year, y in zip((1948, 1949, 1950), Y, strict=True))
    table = sheet(f" 1948 1950\n{rows}  -99.99\n Index from a made-up centre\n see the notes\n")
    assert column(table, "5") == Y


def test_an_aligned_table_may_end_in_an_unfinished_row(sheet):
    table = sheet("Year   Jan   Feb   Mar\n2001   1.5   2.0   3.0\n2002  -2.0   2.0   3.0\n2003 30.25\n")
    assert column(table, "Jan") == Y
    with pytest.raises(SigtablesError, match="line 4 has 2 cells"):
        sheet("Year   Jan   Feb   Mar\n2001   1.5   2.0   3.0\n2002  -2.0   2.0   3.0\n2003       30.25\n")
