import pytest

from sigtables.core.errors import SigtablesError

CLEAN = "year,y\n1990,1.5\n1991,-2\n1992,30.25\n"
Y = [1.5, -2, 30.25]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.replace(",", delimiter) for delimiter in (";", "\t", " ", "   ", "|", ", ", " ; ")),
        *(CLEAN.replace(",", delimiter).replace(".", ",") for delimiter in ";\t "),
        CLEAN.replace("\n", ",\n"),
        CLEAN + ",\n,\n\n",
        CLEAN.replace("year,y", " YEAR , Y "),
        CLEAN.replace("1.5", "1.5  # revised"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        '"year","y"\n"1990","1,5"\n"1991","-2"\n"1992","30,25"\n',
        '"","y"\n"1",1.5\n"2",-2\n"3",30.25\n',
        ",y\n0,1.5\n1,-2\n2,30.25\n",
        "# year y\n1990 1.5\n1991 -2\n1992 30.25\n",
        "# y\n1.5\n-2\n30.25\n",
        "y\n1,5\n-2\n30,25\n",
        'place,y\n"Rome, ""Lazio""",1.5\nNew York; NY,-2\n5" disk,30.25\n',
        'place y\n"New York" 1.5\nRome -2\nOslo 30.25\n',
        'y,remark\n1.5,"\n-2,"\n30.25,ok\n',
    ],
)
def test_same_as_the_clean_file(series, content):
    assert series(content) == (Y, "")


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("Butter, five markets, 1990\n\n" + CLEAN, "line 1 above the data: 'Butter, five markets, 1990'"),
        ("Exported:,2018-07-09\nRows,3\n" + CLEAN, "lines 1, 2 above"),
        ("Butter receipts in 1990\n" + CLEAN.replace(",", " "), "line 1 above"),
        ("Table 3\ny\n1.5\n-2\n30.25\nSource: USDA, 1941\n", "line 6 below"),
        ("When,What\n" + CLEAN, "line 1 above"),
        (CLEAN.replace("y\n", "y\n,tons\n"), "line 2 above"),
        (CLEAN.replace("y\n", "y\n(AD),(1000 t)\n"), "line 2 above"),
        ("| year | y |\n|---|---|\n| 1990 | 1.5 |\n| 1991 | -2 |\n| 1992 | 30.25 |\n", "line 2 above"),
        (CLEAN + "Total,29.75\n", "line 5 below the data: 'Total,29.75'"),
        (CLEAN + "Source: USDA, 1941\n", "line 5 below"),
        (CLEAN + "\nRows,3\nSpread,12.5\n", "lines 6, 7 below"),
        (CLEAN.replace(",", " ") + "1 Figures for 1992 are provisional\n", "line 5 below"),
        ("place,y\nRome,1.5\nOslo,-2\nBern,30.25\nTOTAL,29.75\n", "line 5 below"),
        (CLEAN.replace("1991", "year,y\n1991"), "line 3 as a second header"),
        (CLEAN.replace("1991", "\n1991"), "blank line 3"),
        (CLEAN.replace("1991", "#1990,7\n1991"), "comments on line 3"),
        ("y\n\n1.5\n\n-2\n\n30.25\n", "blank lines 2, 4, 6"),
        ("y\n\n1.5\n-2\n30.25\n", "left out line 2"),
        ("y,year\n1.5,1990\n-2,1991\n30.25,1992\n29.75,Total\n", "line 5 below"),
        ("film,y\nAlien,1.5\nBrazil,-2\nTotal Recall,30.25\n", ""),
        (CLEAN.replace(",", " ") + "Page 1 of 1\n", "line 5 below"),
        ('"y"\n"1" 1.5\n"2" -2\n"3" 30.25\n', "row labels"),
        ('"x" "y"\n"1" 7 1.5\n"2" 5 -2\n"3" 6 30.25\n', "row labels"),
        ('y,remark\n1.5,"two\nlines, 3"\n-2,\n30.25,\n', "continues after line 2"),
        ("y,remark\n1.5,late, revised\n-2\n30.25,ok\n", "not 2 on lines 2, 3"),
        (CLEAN + "1993\n", "left out line 5"),
        (CLEAN.replace("1992", "l992"), ""),
        (CLEAN.replace("1990", "abc"), ""),
        (CLEAN.replace("y\n", "y\nid,1234\n"), "line 2, with no date"),
    ],
)
def test_what_is_left_out_is_noted(series, content, note):
    values, notes = series(content)
    assert values == Y
    assert note in notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1.5", "abc"), "line 2, column 'y': 'abc'"),
        (CLEAN.replace("30.25", "abc"), "line 4, column 'y': 'abc'"),
        ("place,y\nRome,1\nOslo,2\nBern,abc\n", "line 4, column 'y': 'abc'"),
        ("y\n4B.9\n1\n2\n", "line 2, column 'y': '4B.9'"),
        ("y\n1\n2\nabout 3.5\n", "line 4, column 'y': 'about 3.5'"),
        ("y\n1\n2\n#DIV/0!\n", "line 4, column 'y': '#DIV/0!'"),
        ("y\n1\n\n2\n3\n", "line 3, column 'y'.*--drop-missing"),
        ('y\n1\n""\n2\n', "line 3, column 'y'.*--drop-missing"),
        ("y\n1\n#N/A\n2\n", "line 3, column 'y'.*--drop-missing"),
        (CLEAN.replace("1991,-2", "1991"), "line 3, column 'y'.*--drop-missing"),
        (CLEAN.replace("-2", "1,234"), "line 3 has 3 cells where the table has 2"),
        ("t,y\n1,48,9\n2,43,4\n3,43,8\n", "line 2 has 3 cells"),
        ("x y z\n1 2 3\n4 6\n7 8 9\n", "line 3 has 2 cells.*NA"),
        ("48,9\n43,4\n50,8\n", "--decimal comma for one number, or --delimiter comma"),
    ],
)
def test_damaged_rows_are_errors(series, content, message):
    with pytest.raises(SigtablesError, match=message):
        series(content)


def test_no_header(sheet, series):
    table = sheet("Butter\n\n1990,1.5\n1991,-2\n1992,3\n")
    assert (table.names, list(table.lines)) == (("1", "2"), [3, 4, 5])
    assert "--header" in table.notes[0]
    assert series("1,15\n2,12\n3,17\n", "2")[0] == [15, 12, 17]
    assert series("48,9\n43,05\n", "1")[0] == [48.9, 43.05]
    assert series("Ohio,NA\nUtah,1\nIowa,3\n", "2")[0] == [1, 3]
    with pytest.raises(SigtablesError, match="line 1, column '1': '4B"):
        series("4B.9\n1\n2\n", "1")


def test_options_settle_the_layout(series):
    assert series("48,9\n43,4\n", "1", decimal="comma")[0] == [48.9, 43.4]
    assert series("48,9\n43,4\n", "2", delimiter="comma")[0] == [9, 4]
    assert series("a:y\n1:2\n3:4\n", delimiter=":")[0] == [2, 4]
    assert series("2019,2020\n1,2\n3,4\n", "2020", header=True) == ([2, 4], "")
    assert series("7,8\n" + CLEAN, skip=1) == (Y, "")
    assert series("1\n2\n1\n", "1", header=True) == ([2, 1], "")
    assert series("year,y\nAD,tons\n1990,1\n1991,2\n", skip=0)[0] == [1, 2]
    assert series("x,5,y\n1,2,3\n4,6,7\n", "2", header=False)[0] == [5, 2, 6]


def test_names_that_look_like_numbers(sheet):
    assert sheet("date,1M,3M,10Y\n2020-01-01,1,2,3\n2020-01-02,1,2,3\n").names == ("date", "1M", "3M", "10Y")
    assert sheet(",0,1\n0,1.5,2\n1,3,4\n").names == ("1", "0", "1")
