import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import sigtables
from sigtables import SigtablesError, durbin_watson_test
from sigtables.regression.null import bands
from tests.marks import quick_every
from tests.regression import dense_panels as dense
from tools import rejection_rates


def drawn(seed):
    """A panel or a series: unbalanced, gapped, with units of one row, a regressor that units absorb, and any ρ."""
    rng = np.random.default_rng(seed)
    count = rng.choice([1, 1, 3, 8, 30])
    span = 150 // count + rng.integers(3)
    kept = rng.random((count, span)) < rng.choice([1, 0.9, 0.65])
    kept[0, :4] = True
    kept[count // 2 + 1 :: 5] = np.arange(span) == 2
    errors = rng.standard_normal((count, span))
    rho = rng.choice([-0.99, -0.5, 0, 0, 0.6, 1])
    for t in range(1, span):
        errors[:, t] += rho * errors[:, t - 1]
    units, times = np.nonzero(kept)
    x = rng.standard_normal((len(units), rng.integers(4))).cumsum(axis=0)
    if count > 1:
        x = np.column_stack([x, np.sin(units)])
    options = {"trend": rng.integers(3), "lag": rng.choice([1, 1, 1, 2, 3]), "seasonal": rng.choice([None, 3])}
    return errors[kept] + 5 * units, x, units, times, options, rho < 0


def assert_agrees_with_dense_eigenvalues(seed):
    y, x, units, times, options, upper = drawn(seed)
    shuffled = np.random.default_rng(seed).permutation(len(y))
    result = durbin_watson_test(
        y[shuffled],
        x[shuffled],
        time=times[shuffled],
        panel=units[shuffled] if units.any() else None,
        alternative="negative" if upper else "positive",
        **options,
    )
    seasons = dense.dummies(times % (options["seasonal"] or 1))
    design = np.column_stack([dense.dummies(units), x, seasons, np.vander(times / times.max(), options["trend"] + 1)])
    forms = dense.forms(times, units, options["lag"])
    found = {"d": result, "modified": result.modified, "lbi": result.lbi} if options["lag"] == 1 else {"d": result}
    for name, each in found.items():
        statistic, log_p, mean, variance = dense.exact_test(y, design, forms[name], upper)
        assert each.statistic == pytest.approx(statistic, rel=1e-11)
        assert each.log10_p * math.log(10) == pytest.approx(log_p, abs=1e-9)
        if name == "d":
            assert (result.mean, result.variance) == pytest.approx((mean, variance), rel=1e-10)
    assert result.k == len(y) - dense.residual_space(design).shape[1] - len(set(units))
    assert (result.units, result.gaps) == (len(set(units)), np.sum((np.diff(times) > 1) & (np.diff(units) == 0)))
    assert (result.lbi is None) == (options["lag"] > 1)
    assert not any("rounding" in note for note in result.notes)


@pytest.mark.parametrize("seed", quick_every(7, range(80)))
def test_panels_gaps_lags_and_designs_against_dense_eigenvalues(seed):
    assert_agrees_with_dense_eigenvalues(seed)


@pytest.mark.parametrize("seed", quick_every(4, range(100, 108)))
def test_the_series_of_narrow_bands_give_the_same(seed, monkeypatch):
    monkeypatch.setattr(bands, "LEAST_WEIGHTS", 3)
    assert_agrees_with_dense_eigenvalues(seed)


@pytest.mark.slow
@pytest.mark.parametrize(("periods", "units"), [(3, 20_000), (12, 2000)])
def test_a_far_tail_of_a_large_panel(periods, units):
    """With nothing but the constants fitted d has the units' roots, each so many times over."""
    y = np.random.default_rng(periods).standard_normal((units, periods)).cumsum(axis=1).ravel()
    result = durbin_watson_test(y, panel=np.repeat(np.arange(units), periods))
    roots = np.repeat(2 - 2 * np.cos(np.pi * np.arange(1, periods) / periods), units)
    expected = dense.log_positive(result.statistic - roots)
    assert expected < -1000 and result.log10_p * math.log(10) == pytest.approx(expected, abs=1e-9)


@pytest.mark.slow
def test_noise_is_rejected_at_the_stated_rate():
    rates = np.concatenate(list(rejection_rates.rates_with_gaps(200).values()))
    assert all(0.015 <= rate <= 0.095 for rate in rates)  # three standard errors


def grunfeld(outside_path, without=()):
    frame = pd.read_csv(outside_path("grunfeld.csv"))
    frame = frame[~frame.year.isin(without)]
    return durbin_watson_test(frame.inv, frame[["value", "capital"]], time=frame.year, panel=frame.firm)


def test_grunfelds_firms(outside_path, run):
    line = f"test dw {outside_path('grunfeld.csv')} --y inv --x value,capital --panel firm --time year --format json"
    whole = json.loads(run(line).out)
    assert f"{whole['statistic']:.7f} {whole['p_value']:.6e}" == "0.6844797 2.271998e-27"
    assert f"{whole['lbi']['statistic']:.7f} {whole['lbi']['p_value']:.6e}" == "0.9563563 5.693841e-20"
    gapped = grunfeld(outside_path, [1943, 1944])
    p_values = [f"{each.pvalue:.6e}" for each in (gapped, gapped.modified, gapped.lbi)]
    assert [f"{gapped.statistic:.7f}", *p_values] == ["0.6741250", "1.126263e-21", "1.730380e-22", "3.434941e-17"]
    assert (gapped.units, gapped.gaps, gapped.k, gapped.dL) == (10, 10, 2, None)


def test_baltagi_and_wus_table(outside_path, outside_rows):
    for row in outside_rows("baltagi-wu-1999.csv"):
        result = grunfeld(outside_path, list(map(int, row["years_dropped"].split())))
        assert (f"{result.modified.statistic:.7f}", f"{result.lbi.statistic:.7f}") == (row["modified"], row["lbi"])


NOISE = np.random.default_rng(9).standard_normal(300)


def test_a_balanced_panel_has_bounds_and_an_unbalanced_one_has_none():
    units = np.arange(300) // 6
    balanced = durbin_watson_test(NOISE, np.sin(np.arange(300)), panel=units)
    assert (f"{balanced.dL:.6f}", f"{balanced.dU:.6f}", balanced.k) == ("1.807639", "1.821481", 1)
    assert balanced.modified.pvalue == balanced.pvalue
    assert durbin_watson_test(NOISE[1:], panel=units[1:]).verdict is None


@pytest.mark.parametrize("level", [1, 1e9])
def test_what_the_units_absorb_is_dropped_and_named(level):
    units, x = np.arange(60) // 6, np.round(NOISE[100:160], 3)
    y = np.round(NOISE[:60], 3)
    plain = durbin_watson_test(y, x, panel=units, trend=1)
    columns = {"x": x, "size": units * 0.1, "age": units**2 + np.arange(60) % 6}
    result = durbin_watson_test(np.round(y + level * units, 3), columns, panel=units, trend=1)
    assert (result.k, result.pvalue) == (2, pytest.approx(plain.pvalue, rel=1e-9))
    assert "absorbed" in result.notes[0] and "size" in result.notes[0] and "age" in result.notes[1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"panel": np.arange(12) // 2}, "always 2"),
        ({"panel": np.arange(12)}, "no two rows of a unit"),
        ({"time": np.array([0, 2, 5, 7, 10, 12, 15, 17, 20, 22, 25, 27])}, "no two rows are 1 step"),
        ({"time": np.arange(12), "lag": 10**30}, "no two rows"),
        ({"panel": np.arange(12) // 4, "intercept": False}, "constant for each unit"),
        ({"panel": np.arange(12) // 3, "trend": 3}, "periods"),
        ({"panel": np.arange(12) // 3, "x": NOISE[100:184].reshape(12, 7)}, "degrees of freedom"),
        ({"panel": np.arange(11)}, "one for each"),
        ({"panel": [None] + [1] * 11}, "unit is missing"),
        ({"panel": "firm"}, "names no column"),
        ({"time": True}, "time must be"),
        ({"intercept": None}, "intercept"),
    ],
)
def test_a_design_that_cannot_be_tested_is_a_clear_error(options, cause):
    with pytest.raises(SigtablesError, match=cause):
        durbin_watson_test(NOISE[:12], **options)


def test_factors_in_python():
    y, x, shop = NOISE[:30], NOISE[30:60], np.arange(30) % 3 * 5
    expected = dense.p_value(y, x, dense.dummies(shop))
    frame = pd.DataFrame({"x": x, "shop": shop})
    for result in (
        durbin_watson_test(y, frame.astype({"shop": "category"})),
        durbin_watson_test(y, {"x": x, "shop": [f"s{each}" for each in shop]}),
        durbin_watson_test(y, x, factor=shop),
        durbin_watson_test(y, frame, factor="shop"),
        durbin_watson_test(y, x, factor=[shop, shop > 0], intercept=False),
    ):
        assert (result.k, result.pvalue) == (3, pytest.approx(expected, rel=1e-9))
    assert durbin_watson_test(y, {"x": x, "shop": list(map(str, shop))}).k == 2  # text that is all numbers
    with pytest.raises(SigtablesError, match="treated as a factor"):
        durbin_watson_test(y, {"x": ["oops", *map(str, x[1:])]})


def test_a_lagged_response_is_noticed_within_units():
    y = NOISE[:66].reshape(6, 11)
    result = durbin_watson_test(y[:, 1:].ravel(), {"before": y[:, :-1].ravel()}, panel=np.arange(60) // 10)
    assert "lagged by 1" in result.notes[0]


def test_every_result_pickles_and_can_still_be_drawn():
    for result in (
        durbin_watson_test(NOISE[:120], panel=np.arange(120) // 6),
        sigtables.anderson_test(NOISE[:12]),
        sigtables.koopmans_test(NOISE[:12], confidence=0.9),
        sigtables.phases_test(NOISE[:30], trend=1),
    ):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result
        if result.test != "phases":
            assert copy._null_density().density(np.array([copy._null_density().mean]))[0] > 0
