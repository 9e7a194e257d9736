"""The readers that every public argument goes through."""

import itertools
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from sigtables import SigtablesError
from sigtables.core.arguments import (
    as_alpha,
    as_bool,
    as_choice,
    as_fraction,
    as_int,
    as_list,
    format_abbreviated,
    format_number,
)


@pytest.mark.parametrize("value", [True, False, np.True_, np.False_, 0, 1, np.int64(1), 1.0, None])
def test_a_flag_is_a_bool_0_1_or_none(value):
    assert as_bool(value, "strict") is bool(value)


@pytest.mark.parametrize("value", [None, 5.0, 2, -1, "no", "", [], [True], np.array([True]), b"1"])
def test_any_other_flag_is_refused(value):
    with pytest.raises(SigtablesError, match="mean must be True or False"):
        as_bool(value, "mean")


@pytest.mark.parametrize("value", [True, np.True_, None, b"5", [5], np.array([5]), Path("5"), 5j, object(), {5: 1}])
def test_what_is_no_number_is_refused(value):
    for read in (lambda: as_fraction(value, "x"), lambda: as_int(value, "x", 0), lambda: as_alpha(value)):
        with pytest.raises(SigtablesError, match="number"):
            read()


@pytest.mark.parametrize("value", [0.25, np.float32(0.25), np.array(0.25), Decimal("0.25"), "25%", "1/4", "1-.75"])
def test_every_kind_of_number_is_read(value):
    assert as_fraction(value, "x") == Fraction(1, 4)


@pytest.mark.parametrize("value", [["exact"], np.array(["exact"]), b"exact", None, 1, "", "ex"])
def test_a_word_is_a_whole_string(value):
    with pytest.raises(SigtablesError, match="exact, beta"):
        as_choice(value, "method", {"exact": 1, "beta": 2})


def test_only_a_plain_collection_is_several_values():
    assert as_list(range(3)) == as_list(np.arange(3)) == as_list(iter([0, 1, 2])) == [0, 1, 2]
    for value in ("12", b"12", {1: 2}, np.eye(2), np.array(3), 3):
        assert as_list(value)[0] is value
    with pytest.raises(SigtablesError, match="limit"):
        as_list(itertools.repeat(1))


def test_messages_stay_short():
    huge = 10**20_000
    calls = [
        lambda: as_int(huge, "N", 1, 10),
        lambda: as_int(-huge, "N", 1),
        lambda: as_int(Fraction(1, huge + 1), "N", 1),
        lambda: as_alpha(huge),
        lambda: as_bool(huge, "mean"),
        lambda: as_fraction("1" * 100_000 + "x", "x"),
        lambda: as_choice("a" * 10_000, "method", ["exact"]),
    ]
    for call in calls:
        with pytest.raises(SigtablesError) as error:
            call()
        assert len(str(error.value)) < 140
    assert format_abbreviated(-123456789012345 * huge) == "-1.234567890...e20014"
    assert format_abbreviated(Fraction(2 * huge + 1, 3 * huge)) == "6.666666666...e-1"


def test_a_number_of_any_length_is_written_exactly():
    text = "1." + "23" * 450 + "e-1000"
    assert format_number(as_fraction(text, "x")) == text
    assert format_number(Fraction(-12, 7)) == "-12/7"
    assert format_number(10**5000) == "1" + "0" * 5000
