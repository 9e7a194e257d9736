import math
from fractions import Fraction

import pytest
from scipy.special import chdtrc

from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import compare, format_fixed, format_significant, to_float
from sigtables.runs.wallis_moore_approximation import (
    approximate_critical_value,
    approximate_tail,
    table_5_point,
    table_5_tail,
)
from tests.runs import naive_runs as naive


@pytest.mark.parametrize(("alpha", "point"), [("0.05", "6.928"), ("0.07", "6.212"), ("0.02", "8.861")])
def test_points_of_table_5(alpha, point):
    assert format_fixed(table_5_point(Fraction(alpha)), 3) == point


@pytest.mark.parametrize("x", ["0.01", "6.29", "6.3", "13.487", "900"])
def test_approximation_changes_curve_at_6_3(x):
    expected = chdtrc(2, float(x) * 6 / 7) if float(x) < 6.3 else chdtrc(2.5, float(x))
    assert math.isclose(to_float(approximate_tail(Fraction(x))), expected, rel_tol=1e-12)


def test_approximation_drops_at_6_3_and_rejects_from_there_at_the_levels_it_skips():
    assert [format_fixed(approximate_tail(Fraction(x)), 6) for x in ("6.2999999", "6.3")] == ["0.067206", "0.067171"]
    assert approximate_critical_value(Fraction("0.06719")) == Fraction("6.3")


@pytest.mark.slow
@pytest.mark.parametrize("alpha", [Fraction(1, 10**300), Fraction(1, 2), Fraction(51, 100), 1 - Fraction(1, 10**300)])
def test_points_have_a_hundred_right_digits(alpha):
    mp = naive.context(450)
    point = mp.mpf(format_significant(table_5_point(alpha), 100))
    ends = (point * (1 + side * mp.mpf("1e-99")) for side in (1, -1))
    least, most = (mp.gammainc(1.25, end / 2, mp.inf, regularized=True) for end in ends)
    assert least < mp.mpf(alpha.numerator) / alpha.denominator < most


def test_ends_of_the_range():
    assert approximate_tail(Fraction(0)) == table_5_tail(Fraction(-1)) == 1
    assert compare(approximate_tail(Fraction(10**15)), Fraction(0)) == 1
    with pytest.raises(SigtablesError, match="past the limit"):
        approximate_tail(Fraction(10**16))
