"""The table of critical values for the autocorrelation."""

import csv
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import sigtables
from sigtables.proof.distributions import MAX_MATRIX_ROWS
from sigtables.ratio import backends
from sigtables.regression.null.statistic import MAX_PRECISE_ROWS

table = sigtables.autocorrelation_table


def test_the_reference_values():
    assert table(30, digits=6).rows == [("30", "1", "0", "0", "0.05", "-0.368809", "0.305789")]
    assert table(100, 10, digits=6).rows[0][-2:] == ("-0.192660", "0.174791")
    assert table(60, 12, trend=1, seasonal=12, digits=6).rows[0][-2:] == ("-0.413101", "-0.007878")


def test_each_tail_has_half_the_level_in_a_simulation():
    N, draws, times = 36, 40_000, np.arange(36)
    basis = np.linalg.qr(np.c_[np.eye(12)[times % 12], times])[0]
    e = np.random.default_rng(19).standard_normal((draws, N))
    e -= e @ basis @ basis.T
    for _, lag, *_, lower, upper in table(N, "1,11,12", trend=1, seasonal=12, alpha=0.1, digits=6).rows:
        r = (e[:, int(lag) :] * e[:, : -int(lag)]).sum(axis=1) / (e * e).sum(axis=1)
        assert [np.mean(r < float(lower)), np.mean(r > float(upper))] == pytest.approx([0.05, 0.05], abs=0.004)


def test_a_lag_beyond_n_or_at_which_r_cannot_vary_has_no_row():
    """With two years and a mean for each quarter, eₜ₊₄ = −eₜ, so r is −½ at lag 4."""
    rows = table("5,8,9", "3,4,8", seasonal=4).rows
    assert [row[:2] for row in rows] == [("8", "3"), ("9", "3"), ("9", "4"), ("9", "8")]


def test_many_digits_need_only_mpmath_and_are_proved(monkeypatch):
    proved = table(11, 2, trend=1, digits=20, certify=True)
    monkeypatch.setattr(backends, "chosen", lambda: "mpmath")
    assert table(11, 2, trend=1, digits=20).rows == proved.rows


@pytest.mark.slow
def test_precise_in_two_processes_gives_the_same_digits():
    assert table("9:12", "1,4", seasonal=4, precise=True, jobs=2).rows == table("9:12", "1,4", seasonal=4).rows


@pytest.mark.slow
def test_a_million_is_nearly_normal():
    N = 10**6
    expected = -1 / N + stats.norm.ppf([0.025, 0.975]) / N**0.5
    assert [float(cell) for cell in table(N, digits=8).rows[0][-2:]] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--N 10 --lag 10:12", "lag"),
        ("--N 14 --seasonal 12 --trend 1", "at least 15"),
        ("--N 8 --lag 4 --seasonal 4", "cannot vary"),
        ("--N 20,251 --digits 9", "limit of 250 for acf with more than 8 digits"),
        ("--N 251 --certify", "limit of 250 for acf with certify"),
        ("--N 251 --precise", "limit of 250 for acf with precise"),
        ("--N 1000001", "1,000,000"),
        ("--N 1000000 --seasonal 365", "cells"),
        ("--N 422 --seasonal 400 --trend 20", "almost collinear"),
        ("--N 30 --trend -1", "trend"),
        ("--N 30 --seasonal 1", "seasonal"),
    ],
)
def test_bad_input_gets_one_message(run, arguments, message):
    result = run(f"acf {arguments}")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1) and message in result.err


def test_the_prover_has_the_engines_limit():
    assert MAX_MATRIX_ROWS == MAX_PRECISE_ROWS


def test_one_file_may_mix_designs(tmp_path):
    tables = [table(20, seasonal=4), table(20), table(20, trend=2)]
    with open(tmp_path / "mixed.csv", "w", newline="") as file:
        csv.writer(file).writerows([tables[0].columns, *(each.rows[0] for each in tables)])
    result = sigtables.check(tmp_path / "mixed.csv", certify=True)
    assert result and len(result.cells) == 6


@pytest.mark.parametrize(
    ("name", "own"),
    [
        ("koopmans-unbiased", {"trend": "1", "seasonal": "4"}),
        ("koopmans-unbiased", {"lag": "1", "trend": "up", "seasonal": "4"}),
        ("koopmans-unbiased", {"lag": "1", "trend": "", "seasonal": ""}),
        ("leipnik-unbiased", {"lag": "1", "trend": "1", "seasonal": "4"}),
        ("anderson-unbiased", {"lag": "1", "trend": "1", "seasonal": "4"}),
        ("koopmans", {"lag": "1", "trend": "1", "seasonal": "4"}),
        ("dw", {"trend": "1", "seasonal": "4"}),
    ],
)
def test_a_stored_file_keeps_the_users_own_columns(name, own, tmp_path):
    stored = Path(__file__).parents[1] / "stored" / f"{name}.csv"
    row = own | next(csv.DictReader(stored.read_text().splitlines()))
    with open(tmp_path / "own.csv", "w", newline="") as file:
        csv.writer(file).writerows([row.keys(), row.values()])
    result = sigtables.check(tmp_path / "own.csv")
    assert result and result.cells
