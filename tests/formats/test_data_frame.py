import io
import math
import sys
from decimal import Decimal
from fractions import Fraction

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sigtables
from sigtables.tables.table import Table


def column(*cells):
    return Table._plain("", {"x": cells}).to_pandas()["x"]


def test_an_ordinary_table_is_what_pandas_reads_from_its_csv():
    table = sigtables.durbin_watson_table("20,22", 1, lag=4, dummies=True, at=1.3, alternative="negative")
    pd.testing.assert_frame_equal(table.to_pandas(), pd.read_csv(io.StringIO(table.render("csv"))))
    assert table.to_pandas()["dummies"].dtype == bool


def test_a_single_period_stays_text():
    assert set(sigtables.anderson_table(12, periods="3").to_pandas()["periods"]) == {"3"}


@pytest.mark.parametrize(
    ("cells", "values", "dtype"),
    [
        (("10", "inf", "1/3"), [10.0, math.inf, 1 / 3], float),
        (("0.25", "<1e-10"), [0.25, "<1e-10"], object),
        (("0.25", "6.578e-2637", "1.234e-323"), [0.25, Decimal("6.578e-2637"), Decimal("1.234e-323")], object),
        (("0.99999999999999999999",), [Decimal("0.99999999999999999999")], object),
        ((f"1/{10**400}",), [Fraction(1, 10**400)], object),
        (("1", str(2**63 + 1)), [1, 2**63 + 1], object),
    ],
)
def test_no_cell_becomes_a_wrong_number(cells, values, dtype):
    assert (column(*cells).tolist(), column(*cells).dtype) == (values, dtype)


def test_empty_cells_are_missing():
    assert column("0.5", "").isna().tolist() == column("true", "").isna().tolist() == [False, True]


@given(st.integers(-(10**20), 10**20), st.integers(-400, 400))
def test_every_number_keeps_its_digits(digits, exponent):
    cell = f"{digits}e{exponent}"
    assert Decimal(str(column(cell).tolist()[0])) == Decimal(cell)


def test_without_pandas_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(sigtables.SigtablesError, match="pip install pandas"):
        column("1")
