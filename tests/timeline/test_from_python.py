import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest

from sigtables import SigtablesError, anderson_test, durbin_watson_test, koopmans_test, phases_test
from tests.regression import dense_panels as dense

KEPT = np.delete(np.arange(31), 12)
NOISE = np.random.default_rng(12).standard_normal(30)
MONTHS = pd.period_range("2019-01", periods=31, freq="M")[KEPT]
SHUFFLED = np.random.default_rng(13).permutation(30)
SPELLINGS = {
    "periods": lambda rows: MONTHS[rows],
    "a series of periods": lambda rows: pd.Series(MONTHS[rows]),
    "timestamps": lambda rows: MONTHS.to_timestamp()[rows],
    "with a zone": lambda rows: MONTHS.to_timestamp().tz_localize("US/Eastern")[rows],
    "datetime64": lambda rows: np.datetime64("2019-01") + KEPT[rows],
    "date objects": lambda rows: list(MONTHS.to_timestamp().date[rows]),
    "polars": lambda rows: pl.Series(list(MONTHS.to_timestamp().date[rows])),
    "polars with a zone": lambda rows: pl.Series(MONTHS.to_timestamp().to_numpy()[rows]).dt.replace_time_zone("CET"),
    "text": lambda rows: list(MONTHS.astype(str)[rows]),
    "numbers": lambda rows: KEPT[rows].tolist(),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_kind_of_date_gives_the_same_time_and_order(spelling):
    time = SPELLINGS[spelling](SHUFFLED)
    result = durbin_watson_test(NOISE[SHUFFLED], trend=1, seasonal=12, time=time)
    assert result == durbin_watson_test(NOISE, trend=1, seasonal=12, time=KEPT) and result.gaps == 1
    assert phases_test(NOISE[SHUFFLED], order_by=time).observed == phases_test(NOISE).observed


def test_a_date_in_parts():
    expected = durbin_watson_test(NOISE, time=KEPT)
    frame = pd.DataFrame({"year": MONTHS.year, "month": MONTHS.month, "y": NOISE})
    assert durbin_watson_test(NOISE, time=(MONTHS.year, MONTHS.month)) == expected
    assert durbin_watson_test(frame.y, time=frame[["year", "month"]]) == expected
    assert durbin_watson_test(frame.y, frame[["year", "month"]], time=["year", "month"]) == expected


@pytest.mark.parametrize("index", [MONTHS, MONTHS.to_timestamp(how="end")])
def test_an_index_of_dates_gives_the_time_unless_it_is_turned_off(index):
    y = pd.Series(NOISE, index)
    dated = durbin_watson_test(y, trend=1, seasonal=4)
    assert dated.pvalue == pytest.approx(dense.p_value(NOISE, KEPT, dense.dummies(KEPT % 4)), rel=1e-9)
    assert "time=False" in dated.notes[0] and dated.lbi is None
    assert durbin_watson_test(y, trend=1, seasonal=4, time=False) == durbin_watson_test(NOISE, trend=1, seasonal=4)
    with pytest.raises(SigtablesError, match="durbin_watson_test"):
        anderson_test(y, seasonal=3)


@pytest.mark.parametrize("test", [durbin_watson_test, anderson_test, koopmans_test, phases_test])
def test_a_shuffled_index_draws_a_note(test):
    assert "out of order" in test(pd.Series(NOISE, MONTHS.to_timestamp()[SHUFFLED])).notes[0]


def test_a_panel_in_the_index():
    index = pd.MultiIndex.from_product([list("abc"), pd.period_range("2000", periods=10, freq="Y")], names=["id", "t"])
    y = pd.Series(NOISE, index)
    assert "panel=" in durbin_watson_test(y).notes[0]
    assert durbin_watson_test(y, panel="id", time="t") == durbin_watson_test(NOISE, panel=np.arange(30) // 10)


@pytest.mark.parametrize(
    "call",
    [
        lambda y, other: durbin_watson_test(y, other),
        lambda y, other: durbin_watson_test(y, {"x": other}),
        lambda y, other: durbin_watson_test(y.to_numpy(), {"a": y**2, "b": other}),
        lambda y, other: durbin_watson_test(y, time=other),
        lambda y, other: durbin_watson_test(y, panel=other // 10),
        lambda y, other: durbin_watson_test(y, factor=other // 10),
        lambda y, other: koopmans_test(y, time=other),
        lambda y, other: phases_test(y, order_by=other),
    ],
)
def test_a_series_in_another_order_is_never_paired_by_position(call):
    with pytest.raises(SigtablesError, match="different indexes"):
        call(pd.Series(NOISE), pd.Series(np.arange(30))[::-1])


def test_a_missing_value_is_a_gap_only_under_time():
    y = np.insert(NOISE, 12, np.nan)
    result = durbin_watson_test(y, time=np.arange(31))
    assert result.pvalue == durbin_watson_test(NOISE, time=KEPT).pvalue and "position 12" in result.notes[0]
    with pytest.raises(SigtablesError, match=r"position 12.*time="):
        durbin_watson_test(y)


@pytest.mark.parametrize(
    ("time", "cause"),
    [
        ([datetime.date(2020, 1, 1), *range(29)], "both dates and other values"),
        (["soon"] * 30, "'soon' is neither"),
        ([None, *range(29)], "time is missing"),
        ([0, *range(29)], "repeats a time"),
        (np.sqrt(np.arange(30) + 0.5), "no common step"),
        (range(29), "one for each"),
        (3, "time must be"),
        ((MONTHS.year, MONTHS.month + 400), "which part"),
    ],
)
def test_a_time_that_cannot_serve(time, cause):
    with pytest.raises(SigtablesError, match=cause):
        durbin_watson_test(NOISE, time=time)
