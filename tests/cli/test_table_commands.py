import json
import os
from pathlib import Path

import pytest

import sigtables
from tests.marks import quick_every


def test_andersons_quarterly_table(run):
    lines = [line.split() for line in run("anderson --periods 2,4 --N 8:100:4").out.splitlines()]
    rows = [line for line in lines if line and line[0].isdigit()]
    assert (len(rows), rows[0], rows[-1]) == (24, ["8", "0.636", "0.693"], ["100", "0.166", "0.233"])
    assert ["28", "0.323", "0.443"] in rows


def test_table_3_has_176_rows(run):
    assert len(run("phases --exact 6..12 --format csv").rows) == 176


@pytest.mark.parametrize(
    ("line", "columns", "count"),
    quick_every(
        3,
        [
            ("anderson -n 8,12 --periods 4,2", "periods,N,alpha,R", 4),
            ("anderson --n 9", "periods,N,alpha,R", 4),
            (
                "anderson --N 12 --periods 2.4 --lag 1,2 --rho .5 --method beta --alpha 5%",
                "periods,N,lag,rho,alpha,method,R",
                2,
            ),
            ("anderson --N 12 --at 0:0.4:0.2", "periods,N,P,R", 3),
            ("anderson --N 12 --power --rho 0.2,0.5", "periods,N,alpha,rho,power", 4),
            ("anderson --N 12 --moments", "periods,N,mean,variance,skewness,excess_kurtosis", 1),
            ("durbin-watson --N 5:7 --k 4,2", "N,k,alpha,dL,dU", 4),
            ("dw --N 5200 --k 6 --at 1.93", "N,k,d,alpha,dL,dU,p_min,p_max,verdict", 1),
            ("dw --N 20 --k 1 --moments", "N,k,mean_min,mean_max,variance_min,variance_max", 1),
            ("dw --N 6 --units 5 --k 1", "N,units,k,alpha,dL,dU", 1),
            ("dw --N 9 --lag 4 --k 1 --at 1", "N,lag,k,d,alpha,dL,dU,p_min,p_max,verdict", 1),
            ("phases --durations 10,inf", "N,quantity,value", 16),
            ("phases --approximation", "chi2,P,given", 51),
            ("phases --turning-points 6..7", "N,t,P,P_normal", 11),
            ("phases --N 20 --at 13.49", "N,chi2,P,P_1941,method", 1),
            ("phases --critical inf,13", "N,alpha,chi2,size,size_1941,method", 4),
            ("koopmans --N 1:3", "N,alpha,r", 4),
            ("leipnik --N 20 --rho 0,0.5", "N,rho,alpha,method,r", 8),
            ("von-neumann --N 4", "N,alpha,ratio", 2),
            ("ratio --roots 1,2,2,5", "alpha,r", 2),
        ],
    ),
)
def test_columns_and_the_same_digits_in_every_format(run, line, columns, count):
    rows = run(f"{line} --format csv").rows
    assert (",".join(rows[0]), len(rows)) == (columns, count)
    assert json.loads(run(f"{line} --format json").out, parse_float=str, parse_int=str) == rows
    assert run(f"{line} --format csv --precise").rows == rows
    value = [cell for cell in rows[-1].values() if "." in cell][-1].lstrip("-")
    for form in ("text", "markdown", "latex"):
        assert value in run(f"{line} --format {form}").out


def test_a_list_option_given_twice_means_both(run):
    assert run("dw --N 20 --N 30 --k 1 --alpha .05 --alpha .01") == run("dw --N 20,30 --k 1 --alpha .05,.01")


def test_a_list_that_looks_like_one_number_is_pointed_out(run):
    assert "write 5200" in run("dw --N 5,200 --k 6").err
    assert run("dw --N 20,200 --k 6").err == ""


def test_rows_keep_the_order_given(run):
    rows = run("dw --N 30,20 --k 3,1 --alpha 0.01,0.05 --format csv").rows
    assert [(r["N"], r["k"], r["alpha"]) for r in rows] == [
        (N, k, a) for N in ("30", "20") for k in "31" for a in ("0.01", "0.05")
    ]
    for row in rows:
        bounds = sigtables.durbin_watson_bounds(int(row["N"]), int(row["k"]), row["alpha"], digits=3)
        assert (row["dL"], row["dU"]) == tuple(map(str, bounds))


def test_every_phase_table_checks_its_jobs(run):
    assert [run(f"phases {table} --jobs 0").status for table in ("--exact 6", "--approximation")] == [2, 2]


def test_a_far_tail_of_the_limiting_distribution_is_only_a_bound_at_finite_sizes(run):
    assert ["only this bound" in " ".join(run(f"phases --N {N} --at 200").out.split()) for N in (2000, "inf")] == [
        True,
        False,
    ]


@pytest.mark.slow
def test_numerical_phase_probabilities_show_only_what_is_settled(run):
    small, bound = (row["P"] for row in run("phases --N 101 --at 50,200 --format csv").rows)
    assert len(small.partition("e")[0]) < 5 and bound == "<1e-10"
    assert run("phases --N 101 --at 5 --digits 12").status == 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("dw --N 40:15 --k 1", "reversed"),
        ("dw --N 15:40:0 --k 1", "step 0"),
        ("dw --N '' --k 1", "not a finite number"),
        ("dw --N 15: --k 1", "not a range"),
        ("dw --N 2,050 --k 1", "thousands separator"),
        ("dw --N 15-40 --k 1", "write 15:40"),
        ("dw --N 15.5 --k 1", "an integer"),
        ("dw --N 15 --k 1 --alpha 1", "between 0 and 1"),
        ("dw --N 5 --k 3", "at least 6"),
        ("dw --N 1000000001 --k 1", "limit of 1,000,000,000"),
        ("dw --N 2000 --k 1001", "limit of 1,000"),
        ("dw --N 10:1000000000 --k 1", "limit of 5,000,000"),
        ("dw --N 10:10000 --k 1:1000", "limit of 5,000,000"),
        ("dw --N 15 --k 1 --digits 101", "limit of 100"),
        ("dw --N 15 --k 1 --at 4.5", "between 0 and 4"),
        ("dw --N 15 --k 1 --at 2 --moments", "different tables"),
        ("dw --N 15", "--k"),
        ("anderson --periods 1.5 --N 12", "below 2"),
        ("anderson --periods 2,4 --N 8:12:2", "nearest valid N is 8 or 12"),
        ("anderson --seasonal 12 --N 12", "degrees of freedom"),
        ("anderson --N 12 --lag 12", "lag 12"),
        ("anderson --N 12 --power", "give rho"),
        ("anderson --N 1000001", "limit of 1,000,000"),
        ("leipnik --N 12 --rho 1", "between -1 and 1"),
        ("koopmans --N 12 --method beta", "choose from exact, smoothed, normal"),
        ("ratio --roots 2,2", "differ"),
        ("ratio --roots-file absent.csv", "absent.csv"),
        ("phases --exact 101", "limit of 100"),
        ("phases --exact 5", "at least 6"),
        ("phases", "exactly one"),
        ("phases --at 3", "--at goes with --N"),
        ("paper anderson-3", "choose from anderson-1"),
        ("check anderson-3", "neither a file nor"),
        ("test dw example:sweetpotato", "--y"),
        ("test dw example:sweetpotato --y price", "yield"),
        ("test dw example:butter --digits 20", "limit of 8"),
        ("test anderson example:sweetpotato --y yield --seasonal 12", "test dw --seasonal 12"),
        ("dw --N 15 --k 1 --plot picture.bmp", ".png"),
        ("dw --N 15 --k 1 --standalone", "LaTeX"),
    ],
)
def test_bad_input_is_one_message_and_leaves_the_output_alone(run, line, cause):
    Path("kept.csv").write_text("kept")
    result = run(f"{line} -o kept.csv")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1) and cause in result.err
    assert os.listdir() == ["kept.csv"] and Path("kept.csv").read_text() == "kept"


def test_roots_from_a_file(run):
    Path("roots.txt").write_text("root\n1\n2\n2\n5\n")
    assert run("ratio --roots-file roots.txt").out == run("ratio --roots 1,2,2,5").out
