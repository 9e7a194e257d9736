"""Other people's tables, read in place. Their typing mistakes are part of what is expected."""

from collections import Counter
from decimal import Decimal
from itertools import groupby

import pytest

import sigtables


def units_off(path):
    cells = sigtables.check(path).cells
    return Counter(min(2, abs(int(c.printed.replace(".", "")) - int(c.computed.replace(".", "")))) for c in cells)


@pytest.mark.slow
def test_savin_and_white(outside_path, run):
    path = outside_path("savin-white-1977.csv")
    assert units_off(path) == {0: 2921, 1: 233, 2: 6}
    summary, *differences = run(f"check {path}").out.splitlines()
    assert summary.endswith("239 differ (233 by one unit, 6 by more)")
    result = run(f"check {path} --tolerance 1")
    assert result.out.splitlines()[1:] == differences[:6]
    assert result.status == 1 and len(result.out.splitlines()) == 7
    assert "N=20, k=10, alpha=0.01: dU is printed as 2.174, computed as 2.713" in result.out


def test_durbin_and_watson_at_one_per_cent(outside_path):
    assert units_off(outside_path("durbin-watson-1951-1pct.csv")) == {0: 348, 1: 32}


@pytest.mark.slow
def test_the_distribution_functions_of_the_bounds(outside_rows):
    checked = 0
    for (N, k), group in groupby(outside_rows("dw-bounds-cdf.csv"), key=lambda row: (int(row["N"]), int(row["k"]))):
        rows = list(group)
        for column, bound in (("cdf_dL", "lower"), ("cdf_dU", "upper")):
            ours = sigtables.DurbinWatson(N, k, bound).cdf([row["d"] for row in rows], digits=7)
            assert [p.quantize(Decimal("0.0001")) for p in ours] == [Decimal(row[column]) for row in rows]
            checked += len(rows)
    assert checked == 6930


def test_andersons_1942_table(outside_rows):
    rows = [row for row in outside_rows("anderson-1942-5pct.csv") if int(row["N"]) <= 75]
    assert len(rows) > 15
    for row in rows:
        printed = [float(row["r_positive_tail"]), float(row["r_negative_tail"])]
        assert sigtables.Anderson(int(row["N"])).isf([0.05, 0.95]) == pytest.approx(printed, abs=0.002)


@pytest.mark.slow
def test_harts_table_of_von_neumanns_ratio(outside_rows):
    far = []
    for row in outside_rows("von-neumann.csv"):
        N = int(row["N"])
        if N >= 5 and abs(sigtables.VonNeumann(N).ppf(row["alpha"]) * (N - 1) / N - float(row["d_lower"])) > 0.003:
            far.append((N, row["alpha"]))
    assert far == [(5, "0.01")]
