"""Each rule and case of docs/time.md, from the shell. A p-value is checked against a design built by hand."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.marks import quick_every
from tests.regression import dense_panels as dense

CASES = Path(__file__).parents[1] / "cases"
NOISE = np.random.default_rng(11).standard_normal(400).round(3)


@pytest.fixture
def dw(run):
    """`test dw` on noise beside these columns, as JSON with its notes in one string."""

    def test(options="", command="dw", **columns):
        columns = {name: list(cells) for name, cells in columns.items()}
        count = len(next(iter(columns.values())))
        pd.DataFrame({**columns, "y": columns.get("y", NOISE[:count])}).to_csv("data.csv", index=False)
        done = run(f"test {command} data.csv --y y {options} --format json")
        if done.status:
            return {"error": done.err}
        result = json.loads(done.out)
        return result | {"notes": "\n".join(result["notes"])}

    return test


def expected(times, seasons=4, clock=None, y=None):
    """The p-value with a trend in these times and seasons by this clock."""
    times = np.asarray(times)
    seasonal = dense.dummies((times if clock is None else np.asarray(clock)) % seasons)
    return pytest.approx(dense.p_value(NOISE[: len(times)] if y is None else y, times, seasonal), rel=1e-8)


def dates(freq, form="%Y-%m-%d", start="2001-01-01", count=40, **zone):
    return list(pd.date_range(start, periods=count, freq=freq, **zone).strftime(form))


def in_each_month(*days):
    months = pd.period_range("2019-01", periods=20, freq="M")
    return [f"{month}-{min(day, month.days_in_month):02}" for month in months for day in days][:40]


STEPS = np.arange(40)
CALENDARS = {
    "1 year": [1950 + STEPS, dates("YE"), [f"{1950 + t}-{1 + t * 7 % 12:02}-{1 + t * 5 % 28:02}" for t in STEPS]],
    "5 years": [1800 + 5 * STEPS],
    "2 quarters": [dates("6MS"), [f"{2000 + t // 2}H{t % 2 + 1}" for t in STEPS]],
    "1 quarter": [
        dates("QE"),
        dates("QS", "%Y%m"),
        1990 + STEPS / 4,
        [f"{1990 + t // 4}Q{t % 4 + 1}" for t in STEPS],
        [f"{1990 + t // 4}:{t % 4 + 1}" for t in STEPS],
        [f"{1990 + t // 4}.{t % 4 + 1}" for t in STEPS],
    ],
    "1 month": [
        *(dates("MS", form) for form in ("%Y%m", "%Y%m%d", "%Y.%m", "%YM%m", "%b-%y", "%d/%m/%Y", "%m/%d/%Y")),
        dates("BME"),
        (1990 + STEPS / 12).round(2),
        (1990 + (STEPS + 0.5) / 12).round(4),
    ],
    "1 week": [dates("W-SUN"), dates("W-MON", "%G-W%V", "2020-08-01"), dates("W-FRI", "%Y%m%d")],
    "2 weeks": [dates("14D")],
    "1 day": [dates("D", "%d.%m.%Y"), dates("D", "%Y%m%d"), dates("D", "%Y-%m-%d %H:%M%z", "2021-03-10", tz="CET")],
    "1 hour": [dates("h", "%m/%d/%Y %I:%M %p"), dates("h", "%Y%m%d%H")],
    "6 hours": [[f"{each}" for each in pd.date_range("2021-03-25", periods=40, freq="6h").tz_localize("CET")]],
    "15 minutes": [dates("15min", "%Y-%m-%dT%H:%M:%SZ")],
    "1/3 of a month": [in_each_month(1, 11, 21), in_each_month(10, 20, 31)],
    "1/2 of a month": [in_each_month(1, 15), in_each_month(15, 31)],
}
CALENDARS = [(step, stamps) for step, spellings in CALENDARS.items() for stamps in spellings]


@pytest.mark.parametrize(
    ("step", "stamps"), quick_every(2, CALENDARS), ids=[f"{step}-{stamps[1]}" for step, stamps in CALENDARS]
)
def test_a_complete_calendar_has_no_gaps_and_an_absent_row_is_one(dw, run, step, stamps):
    whole = dw("--trend 1 --seasonal 4", date=stamps)
    assert (whole["p_value"], whole["gaps"], whole["notes"]) == (expected(STEPS), 0, "")
    assert f"in steps of {step}\n" in run("test koopmans data.csv --y y --time date").out
    gapped = dw("--trend 1 --seasonal 4", date=np.delete(stamps, 17))
    assert (gapped["p_value"], gapped["gaps"]) == (expected(np.delete(STEPS, 17)), 1)
    assert "line 19" in gapped["notes"] and "--time date" in gapped["notes"] and "--no-time" in gapped["notes"]


def test_eight_day_periods_that_start_again_each_year(dw):
    days = [f"{year}{day:03}" for year in (2019, 2020, 2021) for day in range(1, 366, 8)]
    assert dw("--time date", date=days)["gaps"] == 0


def test_paydays_that_move_off_weekends(dw):
    days = [str(np.busday_offset(day, 0, roll="backward")) for day in in_each_month(15, 31)]
    assert dw("--time date", date=days)["gaps"] == 0


KEPT = np.delete(STEPS, [9, 10, 30])


@pytest.mark.parametrize(
    "columns",
    [
        {"year": 2000 + KEPT // 12, "month": KEPT % 12 + 1},
        {"Year": 2000 + KEPT // 12, "Month": [f"{pd.Timestamp(2000, t % 12 + 1, 1):%b}" for t in KEPT]},
        {"year": 2000 + KEPT // 4, "quarter": [f"Q{t % 4 + 1}" for t in KEPT]},
        {"year": 2000 + KEPT // 12, "period": [f"M{t % 12 + 1:02}" for t in KEPT]},
        {"year": 2000 + (KEPT + 30) // 52, "week": (KEPT + 30) % 52 + 1},
        {"year": 2001 + 0 * KEPT, "month": 1 + KEPT // 31, "day": KEPT % 31 + 1},
        {"date": [f"2020-01-{1 + t // 24:02}" for t in KEPT], "time": [f"{t % 24}:00" for t in KEPT]},
        {"a": 2000 + KEPT // 4, "b": KEPT % 4 + 1},
    ],
    ids=",".join,
)
def test_a_date_in_parts_unasked_and_asked(dw, columns):
    unasked = dw("--trend 1 --seasonal 4", **columns)
    assert (unasked["p_value"], unasked["gaps"], unasked["lbi"]) == (expected(KEPT), 2, None)
    backwards = {name: list(cells)[::-1] for name, cells in columns.items()}
    asked = dw(f"--time {','.join(columns)}", y=NOISE[:37][::-1], **backwards)
    assert asked["lbi"] == dw("--time t", t=KEPT)["lbi"] and asked["gaps"] == 2


def test_no_time_uses_row_position(dw):
    result = dw("--trend 1 --seasonal 4 --no-time", year=1950 + KEPT)
    assert (result["p_value"], result["gaps"], result["notes"]) == (expected(np.arange(37)), 0, "")
    assert "contradict" in dw("--time year --no-time", year=1950 + KEPT)["error"]


@pytest.mark.parametrize("name", ["t", "obs", "id", "time"])
def test_a_count_of_the_rows_is_no_time_unasked(dw, name):
    assert dw("--trend 1 --seasonal 4", **{name: KEPT + 1})["p_value"] == expected(np.arange(37))
    assert dw(f"--time {name}", **{name: KEPT + 1})["gaps"] == 2


def test_dropped_rows_are_counted_from_the_first_row_used(dw):
    y = np.where(np.isin(STEPS, [0, 1, 20]), np.nan, NOISE[:40])
    kept = ~np.isnan(y)
    result = dw("--trend 1 --no-intercept --drop-missing", label=["a"] * 40, y=y)
    form = dense.forms(np.arange(37), np.zeros(37))["d"]
    log_p = dense.exact_test(y[kept], STEPS[kept, None] - 1.0, form)[1]
    assert (result["p_value"], result["gaps"]) == (pytest.approx(np.exp(log_p)), 1)


def test_under_time_a_missing_value_is_a_gap_with_a_note(dw):
    result = dw("--time t", t=STEPS, y=np.where(STEPS == 20, np.nan, NOISE[:40]))
    assert (result["N"], result["gaps"], result["dL"], result["verdict"]) == (39, 1, None, None)
    assert "line 22" in result["notes"] and "gap" in result["notes"]


@pytest.mark.parametrize(("times", "gaps"), [(10 + 3 * KEPT, 2), (KEPT * 0.1, 2), (2**60 + KEPT, 2), (STEPS / 3, 0)])
def test_the_step_is_the_greatest_common_divisor(dw, times, gaps):
    assert dw("--time t", t=times)["gaps"] == gaps


def test_a_repeated_time_is_an_error_that_names_the_unit(dw):
    columns = {"shop": ["a"] * 20 + ["b"] * 20, "year": 2000 + STEPS % 20}
    assert "--panel shop" in dw("--time year", **columns)["error"]
    assert "within a unit" in dw("--time year --panel shop", **columns | {"year": 2000 + STEPS % 10})["error"]


def test_weekdays(dw):
    days = np.delete(dates("B"), [8, 21])
    clock = np.delete(STEPS, [8, 21])
    unasked = dw("--trend 1 --seasonal 5", date=days)
    assert (unasked["p_value"], unasked["gaps"]) == (expected(np.arange(38), 5, clock), 0)
    assert "seasons" in unasked["notes"] and dw("--trend 1", date=days)["notes"] == ""
    assert dw("--time date", date=days)["gaps"] == 2


@pytest.mark.parametrize(
    ("stamps", "cause"),
    [
        (np.delete(dates("B"), [8, 21])[:36], "a holiday"),
        ([day for day in pd.date_range("2021-03-01", periods=42) if day.weekday() < 6], "a regular pause"),
        (pd.date_range("2021-03-27", periods=36, freq="h", tz="CET").tz_localize(None), "a change of the clock"),
        (pd.date_range("2021-03-27", periods=36, freq="h", tz="CET").map(str), "a change of the clock"),
    ],
)
def test_a_cycle_is_counted_in_rows_across_an_ordinary_break(dw, stamps, cause):
    result = dw("--periods 4,12", "anderson", date=stamps)
    assert result["p_value"] == dw("--periods 4,12 --no-time", "anderson", date=stamps)["p_value"]
    assert cause in result["notes"]
    assert "test dw" in dw("--periods 4,12 --time date", "anderson", date=stamps)["error"]


@pytest.mark.parametrize("frequency", ["QS", "MS", "D", "h"])
def test_a_cycle_is_refused_across_a_missing_period(dw, frequency):
    stamps = np.delete(dates(frequency, "%Y-%m-%d %H:%M"), 10)
    assert "test dw" in dw("--periods 4", "anderson", date=stamps[:36])["error"]


def test_a_week_of_six_days_has_six_seasons(dw):
    days = [day for day in pd.date_range("2021-03-01", periods=49) if day.weekday() < 6]
    assert dw("--seasonal 6", date=days)["p_value"] == dw("--seasonal 7", date=days)["p_value"]
    assert dw("--seasonal 6", date=days)["p_value"] == dw("--seasonal 6 --no-time", date=days)["p_value"]


def test_irregular_dates_use_row_position_with_a_note(dw):
    days = np.datetime64("2020-01-01") + (STEPS * 7 % 11 + 1).cumsum()
    result = dw("--trend 1 --seasonal 4", date=days)
    assert (result["p_value"], result["gaps"]) == (expected(STEPS), 0) and "irregular" in result["notes"]


@pytest.mark.parametrize("start", ["2021-03-27", "2021-10-30"])
def test_clock_changes_with_offsets(dw, start):
    stamps = pd.date_range(start, periods=72, freq="h", tz="CET")
    result = dw("--trend 1 --seasonal 24", when=[each.isoformat() for each in stamps])
    assert (result["p_value"], result["gaps"]) == (expected(np.arange(72), 24, stamps.hour), 0)


def test_an_hour_repeated_without_an_offset(dw):
    stamps = pd.date_range("2021-10-30", periods=72, freq="h", tz="CET").tz_localize(None)
    result = dw("--trend 1 --seasonal 24", when=stamps)
    assert result["p_value"] == expected(np.arange(72), 24, stamps.hour) and "panel" not in result["notes"]
    assert "offsets" in dw("--time when", when=stamps)["error"]


def test_ordering_by_what_is_not_a_time(dw):
    size = STEPS * 7 % 40
    result = dw("--order-by size --trend 1 --seasonal 4", year=1950 + STEPS, size=size)
    assert (result["p_value"], result["notes"]) == (expected(STEPS, y=NOISE[:40][np.argsort(size)]), "")
    assert "not a time" in dw("--order-by size --time year", year=1950 + STEPS, size=size)["error"]


def test_a_panel_shares_its_step_origin_trend_and_seasons(dw):
    units, times = np.repeat([0, 1, 2], 12), np.concatenate([np.arange(12), np.arange(5, 17), np.arange(2, 14)])
    columns = {"firm": np.array(["NA", "DE", "FR"])[units], "date": np.array(dates("QS"))[times]}

    def p_value(times):
        design = np.column_stack([dense.dummies(units), dense.dummies(times % 4), times, times**2.0])
        return pytest.approx(np.exp(dense.exact_test(NOISE[:36], design, dense.forms(times, units)["d"])[1]))

    for option in "--time date", "":
        assert dw(f"--panel firm --trend 2 --seasonal 4 {option}", **columns)["p_value"] == p_value(times)
    assert dw("--panel firm --trend 2 --seasonal 4 --no-time", **columns)["p_value"] == p_value(np.arange(36) % 12)


def test_units_whose_years_end_in_different_months(dw):
    ends = [f"{2000 + year}-{month}-30" for month in ("06", "09", "12") for year in range(8)]
    result = dw("--panel firm --time end", firm=np.arange(24) // 8, end=ends)
    assert (result["units"], result["gaps"]) == (3, 0)


def test_d_pairs_periods_one_lag_apart_whatever_lies_between(dw):
    form = dense.forms(KEPT, 0 * KEPT, lag=4)["d"]
    result = dw("--time t --lag 4", t=KEPT)
    assert result["p_value"] == pytest.approx(np.exp(dense.exact_test(NOISE[:37], np.ones((37, 1)), form)[1]))
    assert (result["modified"], result["lbi"], result["dL"]) == (None, None, None)


def test_the_other_tests_at_a_gap(dw):
    year = 1950 + np.delete(np.arange(37), 9)
    for command, options in ("anderson", "--seasonal 4"), ("anderson", "--time year"), ("koopmans", "--time year"):
        assert "test dw" in dw(options, command, year=year)["error"]
    for command in "anderson", "koopmans":
        assert "test dw" in dw("--confidence 0.95", command, year=year)["error"]
        assert dw("", command, year=year)["p_value"] == dw("--no-time", command, year=year)["p_value"]
    joined = dw("--time year", "phases", year=year)
    assert joined["p_value"] == dw("--no-time", "phases", year=year)["p_value"] and "joins" in joined["notes"]
    trending = dw("--trend 1", "phases", year=year, y=NOISE[:36] + 100 * year)
    assert trending["observed"] == dw("--trend 1", "phases", year=year)["observed"]


@pytest.mark.parametrize(
    ("line", "d", "p"),
    [
        ("trend-with-blank.csv --y y --trend 1 --drop-missing", "1.4912", "0.03554"),
        ("absent-quarter.csv --seasonal 4", "1.1583", "0.01499"),
        ("absent-quarter.csv --seasonal 4 --order-by date", "1.1583", "0.01499"),
        ("shops.csv --y sales --x ads --panel shop --time year", "1.2409", "0.01489"),
        ("shops.csv --y sales --x ads --factor shop", "1.2806", "0.00702"),
        ("many-gaps.csv --time time", "0.7041", "0.1024"),
    ],
)
def test_the_cases(run, line, d, p):
    result = json.loads(run(f"test dw {CASES}/{line} --format json").out)
    assert (f"{result['statistic']:.4f}", f"{result['p_value']:.4g}") == (d, p)


def test_the_variants_of_the_cases(run):
    report = run(f"test dw {CASES}/shops.csv --y sales --x ads --panel shop --time year --digits 4").out
    assert "1.4040, p-value 0.008077" in report
    (row,) = run(f"test dw {CASES}/many-gaps.csv --time time --format csv").rows
    assert [f"{float(row[f'{name}_statistic']):.4f}" for name in ("modified", "lbi")] == ["0.8535", "1.6199"]
    assert [f"{float(row[f'{name}_p_value']):.4g}" for name in ("modified", "lbi")] == ["0.04095", "0.1216"]
    assert "notes" not in row
    assert run(f"test dw {CASES}/many-gaps.csv --format csv").rows[0].keys() == row.keys()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("shops.csv --y sales --x ads --order-by year", "--panel shop"),
        ("shops.csv --y sales --x ads", "--panel shop"),
        ("shops.csv --y sales --x shop", "--factor"),
        ("stacked-areas.csv --y Value", "--panel area"),
        ("stacked-areas.csv --y Value --order-by TIME", "mixes years and quarters"),
        ("stacked-index.csv", "--panel series"),
        ("many-gaps.csv", "--time time"),
    ],
)
def test_the_warnings_of_the_cases(run, line, words):
    assert words in run(f"test dw {CASES}/{line} --format json").err


def test_yyyymm_skips_no_month(run):
    assert "skips" not in run(f"test dw {CASES}/yyyymm.csv").out


def test_blocks_of_labels_with_no_time_draw_a_note(dw):
    assert "--panel" in dw(site=["north"] * 20 + ["south"] * 20)["notes"]
    assert dw(site=["north", "south"] * 20)["notes"] == ""


LONG = np.arange(108)
QUARTER_ENDS = np.datetime64("2001-03-31") + 7 * (13 * STEPS + STEPS // 22)


@pytest.mark.parametrize(
    "columns",
    quick_every(
        3,
        [
            *({"year": 2000 + LONG // m, "part": LONG % m + 1} for m in (3, 6, 13, 36)),
            {"date": [f"{2000 + t // 2}-{t % 2 + 1}" for t in STEPS]},
            {"date": [f"{2000 + t // 2}.{t % 2 + 1}" for t in STEPS]},
            {"date": 100 * (2010 + STEPS // 4) + STEPS % 4 + 1},
            {"date": dates("D", "%y%m%d", "2019-01-05", 108)},
            {"date": dates("D", "%y-%m-%d", "2019-01-05", 108)},
            {"date": dates("D", "%b %d", "2018-12-05", 108)},
            {"date": dates("MS", "%m.%Y")},
            {"date": QUARTER_ENDS},
            {"date": np.datetime64("2020-01-01T00:00:00") + (3600 * STEPS + STEPS % 3 - 1).astype("timedelta64[s]")},
            {"week": [f"{2014 + (t + 30) // 53}-W{(t + 30) % 53 + 1:02}" for t in STEPS]},
            {"year": 2000 + STEPS // 12, "month": (STEPS + 9) % 12 + 1},
            {"year": 2000 + STEPS // 4, "quarter": [("I", "II", "III", "IV")[t % 4] for t in STEPS]},
            {"Date": [f"2020-01-0{1 + t // 24}" for t in STEPS], "Time": STEPS % 24 * 100},
            {"t": (STEPS / 256).round(3)},
        ],
    ),
    ids=lambda columns: str([list(cells)[1] for cells in columns.values()]),
)
def test_uncommon_calendars_are_complete_too(dw, columns):
    count = len(next(iter(columns.values())))
    for option in "", f"--time {','.join(columns)}":
        result = dw(f"--trend 1 --seasonal 4 {option}", **columns)
        assert (result["p_value"], result["gaps"], result["notes"]) == (expected(np.arange(count)), 0, "")


def test_dates_in_numbers_are_recognised_after_sorting(dw):
    period, shuffled = 100 * (2000 + KEPT // 12) + KEPT % 12 + 1, np.random.default_rng(3).permutation(37)
    columns = {"period": period[shuffled], "y": NOISE[:37][shuffled]}
    assert dw("--trend 1 --seasonal 4 --order-by period", **columns)["p_value"] == expected(KEPT)
    assert "out of order" in dw(**columns)["notes"] and "out of order" in dw(t=shuffled + 1)["notes"]


def test_dates_that_cannot_be_followed_put_a_fit_in_doubt(dw, run):
    for cells in np.array(dates("MS"))[KEPT][::-1], np.where(KEPT == 4, "", np.array(dates("MS"))[KEPT]):
        dw(date=cells)
        assert "in doubt" in run("test dw data.csv --seasonal 12").out
        assert "in doubt" not in run("test dw data.csv").out


def test_the_column_that_is_called_the_date_wins(dw):
    entered = np.datetime64("2020-01-01") + np.delete(np.arange(43), [5, 6, 20])
    assert dw("--trend 1 --seasonal 4", updated=entered, year=1950 + STEPS)["p_value"] == expected(STEPS)
    assert "out of order" in dw(created=entered, date=np.array(dates("MS"))[(STEPS + 3) * 7 % 40])["notes"]
    assert dw(year=2000 + STEPS // 12, Monat=[("Jän", "Feber", "März")[t % 3] for t in STEPS])["notes"] == ""


@pytest.mark.parametrize(
    "columns",
    [
        {"unit": STEPS // 20, "year": 2000 + STEPS % 20, "t": STEPS},
        {"unit": STEPS // 20, "week": STEPS % 20 + 1},
        {"unit": STEPS[:39] // 3, "time": STEPS[:39] % 3 + 1},
    ],
    ids=",".join,
)
def test_more_shapes_of_stacked_series(dw, columns):
    assert "--panel unit" in dw(**columns)["notes"]


def test_a_missing_value_in_a_range_names_the_time_that_makes_it_a_gap(run):
    Path("across.csv").write_text("Year,Q1,Q2,Q3,Q4\n2001,3,1,4,1\n2002,5,,2,6\n2003,5,3,5,8\n")
    assert "--time date" in run("test dw across.csv --y Q1:Q4").err
    assert json.loads(run("test dw across.csv --y Q1:Q4 --time date --format json").out)["gaps"] == 1
