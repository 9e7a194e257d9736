"""A table that mostly differs is tried under the other conventions."""

import random
from functools import cache
from pathlib import Path

import pytest

import sigtables
from tests.marks import quick_every

SIZES = (9, 12, 15)


@cache
def bounds(k=2, alpha="0.05", intercept=True):
    rows = sigtables.durbin_watson_table(SIZES, k, alpha=alpha, intercept=intercept, digits=8).rows
    return [(int(row[0]), float(row[-2]), float(row[-1])) for row in rows]


def values(table):
    return [(int(row[table.columns.index("N")]), float(row[-1])) for row in table.rows]


def last_line(run, headings, rows, options=""):
    cells = [[f"{cell:.4f}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows]
    Path("mine.csv").write_text("\n".join([headings, *map(",".join, cells)]))
    result = run(f"check mine.csv {options}")
    assert result.status == 1, result
    return result.out.splitlines()[-1].removeprefix("mine.csv: ")


@pytest.mark.parametrize(
    ("truth", "change", "words"),
    quick_every(
        3,
        [
            ({"k": 1}, None, "with --k-counts-constant"),
            ({"alpha": "0.01"}, None, "at significance level 0.01"),
            ({"k": 1, "alpha": "0.025"}, None, "with --k-counts-constant and at significance level 0.025"),
            ({"intercept": False}, None, 'with --as "dw --no-intercept"'),
            ({}, lambda N, dL, dU: (4 - dU, 4 - dL), "in the other tail"),
            ({}, lambda N, dL, dU: (4 - dL, 4 - dU), "in the other tail, as 4 - dL and 4 - dU"),
            ({}, lambda N, dL, dU: (dU, dL), "with the two bounds exchanged"),
            ({}, lambda N, dL, dU: (dL * N / (N - 1), dU * N / (N - 1)), "on the scale of von Neumann's ratio"),
        ],
    ),
)
def test_of_the_bounds(run, truth, change, words):
    rows = [(N, 2, "0.05", *(change(N, dL, dU) if change else (dL, dU))) for N, dL, dU in bounds(**truth)]
    assert last_line(run, "N,k,alpha,dL,dU", rows).startswith(f"all 6 agree {words}")


def test_a_needless_k_counts_constant(run):
    rows = [(N, 2, "0.05", dL, dU) for N, dL, dU in bounds()]
    assert last_line(run, "N,k,alpha,dL,dU", rows, "--k-counts-constant") == "all 6 agree without --k-counts-constant"


@pytest.mark.parametrize(("said", "words"), [(("0.1", "0.02"), "half"), (("0.025", "0.005"), "twice")])
def test_several_levels(run, said, words):
    rows = [(N, 2, own, dL) for own, true in zip(said, ("0.05", "0.01"), strict=True) for N, dL, _ in bounds(2, true)]
    assert last_line(run, "N,k,alpha,dL", rows).startswith(f"all 6 agree at {words} the level")


def test_a_misprint_does_not_hide_the_convention(run):
    rows = [(N, 2, "0.05", dL, 9.0 if N == 9 else dU) for N, dL, dU in bounds(1)]
    assert last_line(run, "N,k,alpha,dL,dU", rows) == "5 of 6 agree with --k-counts-constant"


def test_a_cell_that_exists_only_under_the_convention_differs(run):
    rows = [(N, 7, "0.05", dL) for N, dL, _ in bounds(6)]  # N = 9 has no bound at k = 7
    assert last_line(run, "N,k,alpha,dL", rows) == "all 3 agree with --k-counts-constant"


def test_of_critical_values(run):
    ratios = values(sigtables.von_neumann_table(SIZES, alpha=0.05, digits=8))
    on_d = [(N, "0.05", ratio * (N - 1) / N) for N, ratio in ratios]
    assert last_line(run, "N,alpha,ratio", on_d).startswith("all 3 agree on the scale of d")
    rough = [(N, alpha, d + 0.001) for N, alpha, d in on_d]
    assert last_line(run, "N,alpha,ratio", rough).startswith("the values come closer on the scale of d")
    points = values(sigtables.koopmans_table(SIZES, alpha=0.05, digits=8))
    assert "3 agree in the other tail" in last_line(run, "N,alpha,r", [(N, "0.05", -r) for N, r in points])
    assert "3 agree on the scale of d" in last_line(run, "N,alpha,r", [(N, "0.05", 2 - 2 * r) for N, r in points])


def test_of_probabilities(run):
    tails = [(N, sigtables.VonNeumann(N).cdf(1.5)) for N in SIZES]
    assert "as 1 - P" in last_line(run, "N,ratio,P", [(N, "1.5", 1 - P) for N, P in tails])
    assert "two-sided" in last_line(run, "N,ratio,P", [(N, "1.5", 2 * P) for N, P in tails])
    on_d = [(N, f"{1.5 * (N - 1) / N:.12f}", P) for N, P in tails]
    assert "3 agree on the scale of d" in last_line(run, "N,ratio,P", on_d)


def test_no_convention_is_offered_for_noise_or_for_a_few_misprints(run):
    rng = random.Random(1)
    noise = [(N, 2, "0.05", dL + rng.gauss(0, 0.05), dU + rng.gauss(0, 0.05)) for N, dL, dU in bounds()]
    assert "is printed as" in last_line(run, "N,k,alpha,dL,dU", noise)
    half = [(N, 2, "0.05", dL, other) for (N, dL, _), (_, _, other) in zip(bounds(), bounds(1), strict=True)]
    assert "is printed as" in last_line(run, "N,k,alpha,dL,dU", half)
