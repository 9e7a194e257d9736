import numpy as np
import pytest

from sigtables.core.errors import SigtablesError


def lines(*cells):
    return "t;y\n" + "".join(f"{row};{cell}\n" for row, cell in enumerate(cells))


def values(table):
    return [None if value != value else value for value in table.values([1])[0].tolist()]


@pytest.mark.parametrize("code", ["-99", "-99.99", "999.9", "-9999", "9999", "-999.999", "-9.99", "99999999", "-99.9"])
def test_a_run_of_nines_far_from_the_rest_is_suspected(sheet, code):
    content = lines(1.5, code, 2.5, code, 2)
    with pytest.raises(
        SigtablesError, match=rf"line 3, column 'y': {code} \(2 times.*--missing {code} .*--missing none"
    ):
        values(sheet(content))
    assert values(sheet(content, missing=[code])) == [1.5, None, 2.5, None, 2]
    assert values(sheet(content, missing=["none"]))[1] == float(code)
    assert sheet(content).texts(1)[1] == code


@pytest.mark.parametrize(
    "cells",
    [
        [-99, -60, 40, 80],
        [-99, 1, 51],  # exactly twice the range away
        [99, 99, 98, 98],
        [999, 999, 999],
        [9.99, 1.5, 1.25],
        [9, 1, 2],
        [-98, 1, 2],
        [999, 99, 1, 60, 400],
        [99, 99.9, 99.99, 98.5, 98.75],
    ],
)
def test_valid_data_are_not_suspected(sheet, cells):
    assert values(sheet(lines(*cells))) == cells


def test_one_code_does_not_hide_another(sheet):
    content = lines(1.5, -99.99, 2.5, -9999, 999)
    with pytest.raises(SigtablesError, match=r"--missing -99\.99 "):
        values(sheet(content))
    with pytest.raises(SigtablesError, match="--missing 999 "):
        values(sheet(content, missing=["-99.99", "-9999"]))


def test_a_code_in_an_unused_column_is_no_error(sheet):
    assert values(sheet("x,y\n1,1.5\n-999,2.5\n2,2\n")) == [1.5, 2.5, 2]


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        (["1.5", "-99.990"], "-99.99"),
        (["1,5", "-99,99"], "-99.99"),
        (["1,5", "-99,99"], "-99,99"),
        (["1.5", "−1"], "-1"),
    ],
)
def test_a_number_is_matched_by_its_value(sheet, cells, code):
    table = sheet(lines(*cells, *cells), missing=[code])
    assert values(table) == [1.5, None, 1.5, None]
    assert table.texts(1) == ["1.5", "", "1.5", ""]
    assert table.strings(1).astype(str).tolist() == [cells[0], "", cells[0], ""]


@pytest.mark.parametrize("delimiter", "; ")
def test_a_declared_word_is_never_a_header_or_a_remark(sheet, delimiter):
    content = lines("M", "m", 1.5, "M", 2.5, "M").replace(";", delimiter)
    assert values(sheet(content, missing=["M"])) == [None, None, 1.5, None, 2.5, None]
    with pytest.raises(SigtablesError, match=r"'M' is not a finite number.*--missing"):
        values(sheet(lines(1, "M", 2)))


@pytest.mark.parametrize("cell", ["*", "***", "*******", ":", ": c", "---"])
def test_signs_that_mean_missing(sheet, cell):
    assert values(sheet(lines(cell, 1.5, cell, 2, cell))) == [None, 1.5, None, 2, None]


def test_flags_are_noted(series):
    found, notes = series(lines("1.5 b", 2, "3.5 ep", "4(p)", "5*", "6#"))
    assert found == [1.5, 2, 3.5, 4, 5, 6]
    assert "the flags '#', '*', 'b', 'ep', 'p' in lines 2, 4–7" in notes


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["0,42%", "-1,5 %", "0"], [0.42, -1.5, 0]),
        (["950", "1.1K", "132.88k", "2.3M", "1.01B"], [950, 1100, 132_880, 2_300_000, 1_010_000_000]),
        (["19.3 b", "20.1"], [19.3, 20.1]),
    ],
)
def test_percentages_and_multipliers(sheet, cells, expected):
    assert values(sheet(lines(*cells))) == expected


@pytest.mark.parametrize("cells", [["0.04", "5%", "0.06"], ["4%", "0.05", "6%"], ["11.5", "12.3M", "10.9"]])
def test_a_suffix_that_does_not_fit_its_column(sheet, cells):
    with pytest.raises(SigtablesError, match=r"line 3.*not in the same unit"):
        values(sheet(lines(*cells)))


def test_plain_numbers_are_chosen_before_percentages(series):
    assert series("a,b\n1%,7\n3%,5\n2%,8\n", None)[0] == [7, 5, 8]
    assert series("year,a\n2001,1%\n2002,3%\n2003,2%\n", None)[0] == [1, 3, 2]


SPREAD = [20.5 + step * 7 % 13 for step in range(26)]  # from 20.5 to 32.5, with an interquartile range of 6


@pytest.mark.parametrize(
    ("cells", "outcome"),
    [
        ([799, 749, 999, 999, 799], "data"),
        ([*(770 + value for value in SPREAD), 999, 999], "data"),
        ([99.97, 99.98, 99.9, 99.999], "data"),
        ([*SPREAD, 99], "error"),
        ([*SPREAD, 65, -9.9, -9.9], "error"),
        ([*SPREAD, 65, -9.9], "data"),
        ([*SPREAD, -200, -200], "doubt"),
        ([*SPREAD, 88, 88], "doubt"),
        ([*SPREAD, 0, 0], "doubt"),
        ([*SPREAD, -200], "data"),
        ([0, 3, 1, -1, 2, -1, 4], "doubt"),
        ([1, -1, 0, 1, -1], "data"),
        ([0] * 200 + [value - 20 for value in SPREAD], "data"),
        ([*(8 * value - 210 for value in SPREAD), -99], "data"),
    ],
)
def test_the_rules_for_suspected_codes(series, cells, outcome):
    if outcome == "error":
        with pytest.raises(SigtablesError, match="--missing"):
            series(lines(*cells))
    else:
        assert ("--missing" in series(lines(*cells))[1]) == (outcome == "doubt")
    assert series(lines(*cells), missing=["none"]) == (cells, "")


@pytest.mark.parametrize("cell", ["2 bn", "2 m", "2 k", "2 kg", "2p"])
def test_a_unit_is_no_flag(sheet, cell):
    with pytest.raises(SigtablesError, match="is not a finite number"):
        values(sheet(lines(1, cell, 3)))


def test_strings(sheet):
    table = sheet('a,b,y\n Rome ,Łódź,1\n"x, y",NA,2\nn/a,\xa0né\u2009,3\nM,,4\nz', missing=["M"], header=True)
    assert table.strings(0).tolist() == [b"Rome", b"x, y", b"", b""]
    assert table.strings(1).tolist() == ["Łódź", "", "né", ""]
    assert sheet("y,a\n1,long\n2,b").strings(1).tolist() == [b"long", b"b"]
    assert (table.strings(0).dtype.kind, table.strings(1).dtype) == ("S", np.dtype("U4"))


def test_two_codes_of_one_size_get_a_note(series):
    notes = series(lines(*SPREAD, -9999, -9999, -7777))[1]
    assert "--missing -9999" in notes and "--missing -7777" in notes
