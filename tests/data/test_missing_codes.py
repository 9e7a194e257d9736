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


def test_flags_are_noted(sheet):
    table = sheet(lines("1.5 b", 2, "3.5 ep", "4(p)"))
    assert values(table) == [1.5, 2, 3.5, 4]
    assert "the flags 'b', 'ep', 'p' in lines 2, 4, 5" in table.notes[-1]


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
