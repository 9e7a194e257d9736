"""Whole commands on the files in tests/cases. The right values are from R's lmtest, or from dense eigenvalues."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"


def rounds_to(value, printed):
    return Decimal(value).quantize(Decimal(printed)) == Decimal(printed)


@pytest.mark.parametrize(
    ("line", "N", "d", "p", "note"),
    [
        ("missing-code.txt --missing -99.99 --drop-missing", 29, "0.2460", "1.908e-11", "line 17"),
        ("missing-code.txt --missing none", 30, None, "0.60", ""),
        ("two-tables.csv --y ret --x mkt", 24, "1.579", "0.1444", "--skip 29"),
        ("two-tables.csv --y ret --x mkt --drop-missing", 24, "1.579", "0.1444", "--skip 29"),
        ("two-tables.csv --y ret --x mkt --skip 29", 8, None, None, ""),
        ("gauge.rdb --y peak_va", 12, None, None, "line 3"),
        ("labelled-header.dat --y y --x x", 10, "1.863", "0.2561", ""),
        ("percent-comments.txt --y 3", 10, None, None, "comments"),
        ("ticker-header.csv --y Close --trend 1", 12, "2.204", "0.5028", "lines 1–3"),
        ("stars.csv", 10, "1.961", "0.4746", "line 12"),
        ("months-across.csv --y Jan:Dec", 48, "0.7639", "6.618e-7", ""),
        ("years-across.csv --transpose --y Northland", 11, "0.9733", "0.02836", "'2012'"),
        ("flags.tsv --transpose --y PC,AA", 11, "1.8533", "0.4004", "flag 'p'"),
        ("quoted-hash.csv --y y --x x", 20, None, None, ""),
        ("chart-tab.xlsx --y y --x x --sheet 2", 12, None, None, "sheet 'South'"),
        ("code-in-wide-returns.csv --y Boats --x Market --missing -99.99", 26, "2.234335", None, ""),
        ("code-minus-200.csv --y benzene --x temp --missing -200 --drop-missing", 31, "2.012340", None, ""),
        ("weekly.dta --y y --seasonal 52", 624, "1.900202", "0.12375", ""),
        ("weekly.csv --y y --seasonal 52 --time week", 624, "1.900202", "0.12375", ""),
        ("series-id-row.csv --trend 1 --drop-missing", 30, "1.487626", None, "line 2"),
        ("total-row-unlabelled.csv --y Y --x X --rows :17", 16, "1.371960", None, ""),
        ("scratch-work-below.xlsx --y Y --x X", 16, "1.371960", None, ""),
        ("logger-four-line-header.dat --y AirT_Avg --x RH_Avg", 24, "0.269949", None, ""),
        ("hash-first-name.csv --y Temp --x Pres", 24, "0.269949", None, ""),
        ("units-row-with-digits.csv --y 'Price index' --trend 1", 30, "0.622433", None, ""),
        ("year-and-month-name.csv --y 'Price index' --trend 1", 30, "0.622433", None, ""),
        ("code-rows-under-names.csv --y 'Total spending' --trend 1", 24, "0.958362", None, ""),
        ("prose-split-into-cells.txt --y tmax", 24, "0.271438", None, ""),
        ("header-again-at-foot.txt --y Glob", 20, "0.991608", None, ""),
        ("spaced-names-over-columns.dat --y 4", 20, "0.280583", None, ""),
        ("years-quarters-months.csv --trend 1 --rows 17:", 24, "0.334254", None, ""),
        ("months-across-dotted.csv --transpose --y BR --trend 1", 24, "0.263234", None, ""),
        ("star-and-hash-flags.txt --y tmax --x sun", 24, "0.269949", None, "flag '*'"),
        ("stars-touch-number.txt --y Jan", 20, "0.991608", None, ""),
        ("percent-and-k.csv --y 'Change %' --order-by Date", 25, "1.152351", None, ""),
        ("percent-and-k.csv --y Price --x Vol. --order-by Date", 25, "0.198681", None, "K multiplies"),
        ("time-with-points.csv --y T --x RH", 36, "0.507132", None, ""),
        ("sas-transport.xpt --y T --x RH", 20, "0.775804", None, ""),
        ("price.csv --y sales --x price", 24, None, "0.634", ""),
        ("uptime.csv", 24, None, "0.821", ""),
    ],
)
def test_files_that_are_read(run, line, N, d, p, note):
    result = json.loads(run(f"test dw {CASES}/{line} --format json").out)
    assert result["N"] == N
    assert d is None or rounds_to(result["statistic"], d)
    assert p is None or rounds_to(result["p_value"], p)
    assert note in " ".join(result["notes"])
    assert "panel" not in " ".join(result["notes"])


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("code-minus-200.csv --y benzene --x temp", "--missing -200"),
        ("total-row-unlabelled.csv --y Y --x X", "--rows 2:17"),
        ("sparse-years-across.csv --transpose --y Northland --trend 1", "--time year"),
        ("years-quarters-months.csv --trend 1", "--rows 17:40"),
    ],
)
def test_results_in_doubt(run, line, remedy):
    report = " ".join(run(f"test dw {CASES}/{line}").out.split())
    assert "in doubt" in report
    assert remedy in report
    remedied = run(f"test dw {CASES}/{line} {remedy} --drop-missing")
    assert (remedied.status, "in doubt" in " ".join(remedied.out.split())) == (0, False)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("code-in-wide-returns.csv --y Boats --x Market", "--missing -99.99"),
        ("error-as-zero.ods --y y", "row 22, column 'y': '#DIV/0!'"),
        ("error-as-text.ods --y y", "row 41, column 'y': '#DIV/0!'"),
        ("decimal-commas-padded-header.csv --y T --x RH", "lines 2–21"),
        ("stars-touch-number.txt --y J-D", "line 2 has 4 cells"),
        ("price.csv --y sales --x price sales", "commas"),
    ],
)
def test_files_that_are_refused(run, line, message):
    status, out, err = run(f"test dw {CASES}/{line}")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("line", ["dw {} --y y --x a,b,total", "phases {} --y r --moving-average 3 --round-average"])
def test_single_precision_gives_the_same_as_text(run, line):
    stata, text = (run(f"test {line.format(CASES / name)} --format csv").rows for name in ("single.dta", "single.csv"))
    assert stata == text != []


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("test dw {}/missing-code.txt", "--missing -99.99"),
        ("test dw {}/years-across.csv --y Northland", "--transpose"),
        ("test dw {}/years-across.csv", "--transpose"),
        ("test dw {}/flags.tsv --y PC,AA", "--transpose"),
        ("test dw {}/months-across.csv", "--y Jan:Dec"),
        ("test dw {}/uncalculated.xlsx --y y --x x", "open the workbook"),
        ("check {}/uncalculated-table.xlsx", "open the workbook"),
    ],
)
def test_files_that_get_one_message(run, line, message):
    status, out, err = run(line.format(CASES))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_formats_without_a_leading_zero(run):
    result = run(f"check {CASES}/no-leading-zero.xlsx --format csv")
    assert (result.status, [row["printed"] for row in result.rows]) == (1, ["1.000", "1.700"])


def test_roots_are_read_as_stored(run):
    assert "3.2226" in run(f"ratio --roots-file {CASES}/roots-shown-short.xlsx --digits 4").out


def test_reshaped_rows_have_a_time(run, tmp_path):
    """A year that is absent is a gap, as it is in the same series written down the page."""
    header, *rows = (CASES / "months-across.csv").read_text().splitlines()
    del rows[1]
    cells = [(f"{row[:4]}-{month:02}", y) for row in rows for month, y in enumerate(row.split(",")[1:], 1)]
    (tmp_path / "wide.csv").write_text("\n".join([header, *rows]))
    (tmp_path / "long.csv").write_text("\n".join(map(",".join, [("date", "y"), *cells])))
    (tmp_path / "across.csv").write_text("\n".join(map(",".join, zip(("date", "y"), *cells, strict=True))))
    for options in "--trend 1", "--seasonal 12 --trend 1 --time date":
        lines = "long.csv --y y", "wide.csv --y Jan:Dec", "across.csv --transpose --y y"
        long, wide, across = (run(f"test dw {line} {options} --format csv").rows[0] for line in lines)
        assert long == wide == across
        assert long != run("test dw long.csv --y y --trend 1 --no-time --format csv").rows[0]
