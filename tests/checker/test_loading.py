"""Users' own files: the cases, what is skipped, and the files that the first release read."""

import io
import pickle
import pickletools
import shutil
import sys
from pathlib import Path

import pytest

import sigtables

CASES = Path(__file__).parents[1] / "cases"


@pytest.fixture
def case(run):
    def check(name, options=""):
        shutil.copy(CASES / name, name)
        return run(f"check {name} {options}")

    return check


@pytest.fixture
def check_text(run):
    def check(content, options=""):
        Path("mine.csv").write_text(content)
        return run(f"check mine.csv {options}")

    return check


def test_a_wide_table_with_its_level_in_its_title(case):
    assert case("wide-table.txt") == (0, "wide-table.txt: 12 of 12 agree (dL 6 of 6, dU 6 of 6), 0 differ\n", "")


def test_a_wide_table_with_k_in_its_names(case):
    assert case("wide-table.csv") == (0, "wide-table.csv: 8 of 8 agree (dL 4 of 4, dU 4 of 4), 0 differ\n", "")


@pytest.mark.parametrize("name", ["k-counts-constant.csv", "t-for-n.csv"])
def test_a_k_that_counts_the_constant(case, name):
    result = case(name)
    assert result.status == 1 and "0 of 4 agree" in result.out and result.err == ""
    assert result.out.endswith(f"{name}: all 4 agree with --k-counts-constant\n")
    assert case(name, "--format csv").err == f"Note: {name}: all 4 agree with --k-counts-constant\n"
    counted = case(name, "--k-counts-constant --format csv")
    assert counted.status == 0 and [row["status"] for row in counted.rows] == ["match"] * 4
    assert counted.rows[0]["cell"] == "N=41, k=2, alpha=0.05"  # as the file defines k


def test_a_pair_of_zeros_is_skipped(case):
    assert case("zero-filler.csv") == (
        0,
        "zero-filler.csv: 2 of 2 agree (dL 1 of 1, dU 1 of 1), 0 differ, 2 skipped\n",
        "Note: zero-filler.csv: skipped 2 cells with no value: '0.00' at line 3\n",
    )


def test_a_formula_that_was_never_calculated(case):
    result = case("uncalculated-table.xlsx")
    assert (result.status, result.out) == (2, "") and "never calculated" in result.err
    assert result.err.count("uncalculated-table.xlsx") == 1


def test_formats_with_no_leading_zero(case):
    result = case("no-leading-zero.xlsx", "--format csv")
    assert result.status == 1
    assert [(row["status"], row["place"]) for row in result.rows] == [("differs", "cell D2"), ("differs", "cell E2")]


def test_the_users_text_is_not_a_formula(check_text):
    result = check_text("N,k,d,alpha,dL,verdict\n41,1,1.2,0.05,1.45,=1+1\n", "--format csv")
    assert [row["printed"] for row in result.rows] == ["1.45", "'=1+1"]


@pytest.mark.parametrize(
    ("row", "options", "summary"),
    [
        ("42,1,0.05,0.00,0.00", "", "0 differ, 2 skipped"),  # though these bounds exist
        ("42,1,0.05,0.00,1.55", "", "1 differ (0 by one unit, 1 by more)"),
        ("42,1,0.05,NaN,1.55", "", "0 differ, 1 skipped"),
        ("42,1,0.05,,-----", "", "0 differ, 2 skipped"),
        ("4,3,0.05,0.00,", "", "0 differ, 2 skipped"),
        ("42,1,0.05,9.99,1.55*", "--missing 9.99", "0 differ, 1 skipped"),
    ],
)
@pytest.mark.parametrize("size", ["N", "T"])
def test_every_cell_that_is_skipped_is_counted(check_text, size, row, options, summary):
    result = check_text(f"{size},k,alpha,dL,dU\n41,1,0.05,1.45,1.55\n{row}\n", options)
    assert result.out.splitlines()[0].endswith(summary)
    assert ("skipped" in result.err) == ("skipped" in summary)


@pytest.mark.parametrize("row", ["41,1,0.05,0,0", "41,1,0.05,NaN,NaN", "4,3,0.05,0.0,"])
def test_a_file_in_which_nothing_was_checked_fails_beside_a_sound_one(check_text, row):
    result = check_text(f"N,k,alpha,dL,dU\n{row}\n", "wallis-moore-1")
    assert (result.status, result.out) == (2, "") and "no values to check; 2 empty" in result.err


@pytest.mark.parametrize(("name", "cell"), [("units", "metres"), ("lag", "none"), ("dummies", "3"), ("lag", "")])
@pytest.mark.parametrize("options", ["", "--as dw"])
def test_a_column_of_the_user_with_one_of_our_new_names(check_text, name, cell, options):
    result = check_text(f"N,k,alpha,dL,dU,{name}\n41,1,0.05,1.45,1.55,{cell}\n", options)
    assert result.status == 0 and "2 of 2 agree" in result.out
    assert not cell or f"column '{name}' is not checked" in result.err


def test_a_column_of_the_user_is_not_read(check_text):
    assert check_text('N;k;alpha;dL;cost\n41;1;5%;1;"1,234"\n').status == 0


@pytest.mark.parametrize("rest", ["", "\nyear,price\n1950,1.25\n1951,1.35\n"])
def test_the_columns_of_a_csv_outweigh_a_title_and_synonyms(check_text, rest):
    table = "N,k,alpha,dL,level\n41,1,0.05,1.45,high\n42,1,0.05,1.46,low\n"
    result = check_text(f"Durbin-Watson bounds, lag = 4\n{table}{rest}")
    assert result.status == 0 and "2 of 2 agree" in result.out and "column 'level' is not checked" in result.err


def test_a_probability_far_from_the_printed_one_is_right_to_the_last_place(check_text):
    from mpmath import mp

    from tests import reference

    (row,) = check_text("N,r,P\n10,0.9,1e-24\n", "--format csv").rows
    with mp.workdps(35):
        tail = reference.ratio_tail([mp.cospi(mp.mpf(t) / 11) for t in range(1, 11)], mp.mpf("0.9"))
        assert abs(mp.mpf(row["computed"]) - tail) < 0.5e-24


def test_a_second_table_is_checked_too(check_text):
    result = check_text("N,k,alpha,dL\n41,1,0.05,1.45\n42,1,0.05,1.46\n\nN,alpha,ratio\n5,0.05,1.026\n5,0.01,0.672\n")
    assert result.status == 1 and "3 of 4 agree" in result.out and "computed as 1.025 (line 6)" in result.out


def test_a_wide_table_on_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((CASES / "wide-table.txt").read_bytes())))
    assert "12 of 12 agree" in run("check -").out


def test_word_is_refused_by_name(run):
    Path("mine.docx").write_bytes(b"PK\x03\x04")
    assert "save the table as HTML" in run("check mine.docx").err


@pytest.mark.parametrize(
    ("content", "message"),
    [("N,alpha,r\n5,0.05,0.5\n", "has no k"), ("N,k,alpha,dL\n20,0,0.05,1.3\n", "k = 0 cannot count the constant")],
)
def test_k_counts_constant_where_it_cannot(check_text, content, message):
    assert message in check_text(content, "--k-counts-constant").err


def test_a_k_of_one_is_the_constant_alone(check_text):
    assert check_text("N,k,alpha,dL\n5,1,0.05,0.820\n", "--k-counts-constant").status == 0  # 1.025 × 4/5


def test_a_pickled_result_names_only_public_classes():
    stored = pickle.dumps(sigtables.check(CASES / "zero-filler.csv"), protocol=2)
    classes = {name for opcode, name, _ in pickletools.genops(stored) if opcode.name == "GLOBAL"}
    assert classes == {"sigtables CheckResult", "sigtables Cell"}


def test_an_old_pickle_keeps_its_count_of_skipped_cells():
    result = sigtables.check(CASES / "zero-filler.csv")
    old = pickle.dumps(result, protocol=0).replace(b"V_skipped\n", b"V_passed_over\n")
    assert b"_passed_over" in old and str(pickle.loads(old)).endswith("0 differ, 2 skipped")


def test_an_old_pickle_needs_no_count_of_numbers_not_checked():
    result, old = sigtables.check(CASES / "zero-filler.csv"), object.__new__(sigtables.CheckResult)
    old.__setstate__({"cells": result.cells, "notes": result.notes})
    assert old and str(old).endswith("0 differ")


def test_a_cell_has_six_fields_and_a_place_and_the_result_pickles():
    result = sigtables.check(CASES / "zero-filler.csv")
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and repr(copy) == repr(result) and copy.render("json") == result.render("json")
    _, cell, column, printed, computed, status = first = copy.cells[0]
    assert (cell, column, printed, computed, status) == ("N=7, k=1, alpha=0.05", "dL", "0.70", "0.70", "match")
    assert (first[-1], first.place, list(first._asdict())[-1]) == ("match", "line 2", "status")


@pytest.mark.parametrize(
    "wrong",
    [
        {"tolerance": 0.5},
        {"tolerance": None},
        {"tolerance": -1},
        {"strict": "no"},
        {"precise": "no"},
        {"jobs": 0},
        {"as_": ["dw"]},
        {"k_counts_constant": "yes"},
        {"certify": 2},
    ],
    ids=str,
)
def test_each_argument_of_check_is_checked(wrong):
    with pytest.raises(sigtables.SigtablesError, match=next(iter(wrong))):
        sigtables.check(CASES / "wide-table.txt", **wrong)


@pytest.mark.parametrize("tables", [[["anderson-1"]], [None], [b"mine.csv"], [3]], ids=str)
def test_the_tables_are_names_or_paths(tables):
    with pytest.raises(sigtables.SigtablesError, match="names and paths"):
        sigtables.check(*tables)


@pytest.mark.parametrize("wrong", [{"as_": "dw"}, {"k_counts_constant": True}], ids=str)
def test_the_printed_tables_need_no_description(wrong):
    with pytest.raises(sigtables.SigtablesError, match="a file of your own"):
        sigtables.check("anderson-1", **wrong)


@pytest.mark.parametrize(
    "wrong", [{"name": ["anderson-1"]}, {"digits": 2.5}, {"precise": "no"}, {"jobs": None}, {"certify": "yes"}], ids=str
)
def test_each_argument_of_paper_table_is_checked(wrong):
    with pytest.raises(sigtables.SigtablesError):
        sigtables.paper_table(**{"name": "wallis-moore-5", **wrong})
