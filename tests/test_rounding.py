from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sigtables.arguments import exact, level, whole, written
from sigtables.errors import SigtablesError
from sigtables.rounding import Interval, UnsettledError, compare, fixed, from_mpmath, significant, to_log


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [("0.45", 1, "0.4"), ("0.55", 1, "0.6"), ("-0.0004", 3, "0.000"), ("2.5", 0, "2"), ("-1/3", 4, "-0.3333")],
)
def test_exact_and_computed_numbers_round_half_to_even(value, places, text):
    number = Fraction(value)
    assert fixed(number, places) == text
    assert fixed(from_mpmath(lambda mp: mp.mpf(number.numerator) / number.denominator), places) == text


def test_a_near_tie_is_not_a_tie():
    assert fixed(from_mpmath(lambda mp: mp.mpf("0.45") + mp.mpf("1e-40")), 1) == "0.5"
    assert fixed(from_mpmath(lambda mp: mp.mpf("0.45") + mp.mpf("1e-90")), 1, spare=90) == "0.5"


def test_digits_beyond_the_error_are_refused():
    assert fixed(Interval.around(0.123456, 1e-6), 4) == "0.1235"
    with pytest.raises(UnsettledError):
        fixed(Interval.around(0.123456, 1e-6), 6)


@pytest.mark.parametrize(
    ("value", "text"),
    [("0", "0"), ("1", "1.000"), ("0.0047902", "0.004790"), ("0.99996", "1.000"), ("3.2e-500", "3.200e-500")],
)
def test_significant_digits(value, text):
    assert significant(Fraction(value), 4) == text


def test_probabilities_far_below_the_range_of_a_double():
    tiny = Interval.from_log(-1e9, 1e-7)
    assert Decimal(significant(tiny, 4)) == Decimal(mpmath.nstr(mpmath.exp(-(10**9)), 4))
    assert to_log(tiny) == pytest.approx(-1e9, abs=1e-6)


def test_compare_finds_equality_and_keeps_the_global_precision():
    half = from_mpmath(lambda mp: mp.sin(mp.pi / 6))
    assert [compare(half, Fraction(1, 2) + Fraction(step, 10**30)) for step in (-1, 0, 1)] == [1, 0, -1]
    assert mpmath.mp.dps == 15


@given(st.fractions())
def test_a_written_number_reads_back(number):
    assert exact(written(number), "x") == number


def test_spellings_of_a_level():
    assert {level(value) for value in (0.05, ".05", "5%", "1/20", "1-0.95", Decimal("5e-2"))} == {Fraction(1, 20)}


@pytest.mark.parametrize("text", ["nan", "inf", "1/0", "", "1e999999999", "1_000", "0,05"])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(SigtablesError):
        exact(text, "x")


def test_whole_numbers_and_their_limits():
    assert whole("1e3", "N", 2) == 1000
    with pytest.raises(SigtablesError, match="limit of 1,000"):
        whole(1001, "k", 0, 1000)
