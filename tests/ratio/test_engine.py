from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp
from scipy import stats

import sigtables
from sigtables import Anderson, DurbinWatson, Koopmans, Ratio
from sigtables.ratio import adaptive_precision
from tests import reference
from tools import sweep

roots = st.lists(st.integers(-50, 50), min_size=2, max_size=12).filter(lambda values: len(set(values)) > 1)
levels = st.floats(1e-6, 1 - 1e-6)
designs = st.tuples(st.integers(3, 200) | st.integers(3, 10**9 - 30), st.integers(0, 30)).map(
    lambda p: (p[0] + p[1], p[1])
)


QUICK_SEEDS = [1, 2, 3, 7, 11, 16, 18]


@pytest.mark.parametrize("seed", QUICK_SEEDS)
def test_a_sample_of_the_sweep(seed):
    assert sweep.run_case(seed)[1] == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", [seed for seed in range(54) if seed not in QUICK_SEEDS])
def test_a_larger_sample_of_the_sweep(seed):
    assert sweep.run_case(seed)[1] == []


def test_the_sweep_notices_a_small_error(monkeypatch):
    honest = adaptive_precision.in_doubles

    def skewed(queries, target):
        value, error = honest(queries, target)
        return value + 1e-5, error

    monkeypatch.setattr(sweep, "in_doubles", skewed)
    assert all(sweep.run_case(seed)[1] for seed in (7, 16))


@pytest.mark.slow
def test_thirty_digits_against_imhof():
    bound = sigtables.durbin_watson_bounds(20, 3, digits=30).dL
    assert str(bound) == "0.997552460331805550939163071894"
    with mp.workdps(36):
        weights = [root - mp.mpf(str(bound)) for root in reference.bound_roots(20, 3, upper=False)]
        assert abs(reference.imhof_tail(weights) - mp.mpf("0.95")) < 1e-30


@pytest.mark.parametrize(
    ("alpha", "places", "text"), [("0.05", 1, "0.4"), ("0.15", 1, "0.4"), ("0.75", 1, "-0.2"), ("0.5", 2, "0.00")]
)
def test_exact_ties_end_and_round_to_even(alpha, places, text):
    assert str(Anderson(6, periods=2).isf(alpha, digits=places)) == text  # uniform on ±½


def test_a_median_at_a_point_of_infinite_density():
    assert Koopmans(3).isf(0.5, digits=20) == 0


@pytest.mark.slow
def test_a_hundred_digits_of_that_median():
    assert Koopmans(3).isf(0.5, digits=100) == 0


def test_near_ties_are_not_ties():
    assert Anderson(6, periods=2).isf(Fraction(1, 20) - Fraction(1, 10**70), digits=1) == Decimal("0.5")
    assert Ratio([0, 1.5]).isf("1e-300", digits=0) == 1  # 1.5 − 1e-600


def test_a_tied_probability_rounds_to_even():
    assert [str(p) for p in Ratio([0, 0, 1, 1]).sf(["0.875", "0.625"], digits=2)] == ["0.12", "0.38"]


def test_a_hundred_digits_of_the_arcsine_distribution():
    with mp.workdps(120):
        assert str(Ratio([0, 1]).ppf("0.05", digits=100)) == mp.nstr(mp.sinpi(mp.mpf(1) / 40) ** 2, 98)


def test_tails_below_the_range_of_a_double():
    distribution = Ratio([0] * 2000 + [1, 1])  # P(r > x) = (1 − x)^1000
    assert distribution.sf("0.99999", digits=4) == Decimal("1e-5000")
    assert distribution.logsf(0.99999) == pytest.approx(-5000 * np.log(10), rel=1e-13)
    assert distribution.sf(0.99999) == 0


def test_the_ends_of_the_support_are_exact():
    distribution = Anderson(6, periods=2)
    assert [str(p) for p in distribution.sf([-1, -0.5, 0.5, 1], digits=3)] == ["1.00", "1.00", "0", "0"]
    assert str(distribution.sf(-0.6, digits=40)) == "1." + "0" * 39
    assert distribution.sf(Fraction(1, 2) - Fraction(1, 10**200), digits=3) == Decimal("1e-200")


@pytest.mark.slow
def test_one_root_against_a_crowd():
    levels = np.array([0.99, 0.5, 0.05, 1e-100])
    assert Ratio([1] + [0] * 99_999).isf(levels) == pytest.approx(stats.beta(0.5, 49_999.5).isf(levels), rel=1e-9)


def test_densities_where_they_are_singular():
    assert Ratio([0, 1]).pdf([0.01, 0.5]) == pytest.approx(stats.arcsine.pdf([0.01, 0.5]), rel=1e-10)
    assert Ratio([0, 0, 1]).pdf(0.04) == pytest.approx(2.5, rel=1e-10)
    assert Koopmans(3).pdf(0) == np.inf and Koopmans(3).pdf(0, digits=4).is_infinite()
    assert Ratio([1, 2, 3, 4]).pdf(2) == pytest.approx(Ratio([1, 2, 3, 4]).pdf(2.5), rel=1e-10)  # flat between 2 and 3


def test_a_probability_too_small_to_write_is_refused():
    with pytest.raises(sigtables.SigtablesError, match="limit"):
        Anderson(20, method="normal").sf(1e9, digits=4)


@pytest.mark.parametrize("command", ["koopmans --N 20", "ratio --roots 0,1,2"])
def test_the_longest_argument_with_the_least_exponent(run, command):
    x = "0." + "123456789" * 100 + "e-1000"
    outcome = run(f"{command} --at {x} --format csv")
    assert outcome.status == 0
    assert outcome.rows[0]["P"] == ("0.5000" if "koopmans" in command else "1.000")


@pytest.mark.parametrize("x", ["1e160", "1e1000"])
def test_a_normal_tail_out_of_all_range(run, x):
    refused = run(f"koopmans --N 20 --method normal --at {x}")
    assert refused.status == 2 and refused.err.count("\n") == 1 and "limit" in refused.err
    assert run(f"koopmans --N 20 --method normal --at=-{x} --format csv").rows[0]["P"] == "1.000"


@pytest.mark.parametrize("option", ["", "--unbiased"])
@pytest.mark.slow
def test_a_point_of_a_thousand_digits_is_refused(run, option):
    refused = run(f"ratio --roots 1,2001.5,1e999,2.5 --alpha 0.05 {option}")
    assert refused.status == 2 and "limit of 400 significant digits" in refused.err


def test_a_tail_of_exactly_one_is_above_any_level(run):
    assert run("dw --N 110 --k 100 --at 2 --alternative negative --alpha 1-1e-300").status == 0


def test_precise_never_uses_doubles(monkeypatch):
    expected = sigtables.durbin_watson_table(30, 2, at=1.2).rows
    monkeypatch.delattr(adaptive_precision, "in_doubles")
    assert sigtables.durbin_watson_table(30, 2, at=1.2, precise=True).rows == expected


@given(roots, st.lists(levels, min_size=2, max_size=5))
@pytest.mark.slow
def test_quantiles_are_monotone_and_invert_the_tail(roots, levels):
    distribution, levels = Ratio(roots), np.sort(levels)
    points, slack = distribution.isf(levels), 1e-9
    assert np.all(np.diff(points) <= slack)
    assert np.all(distribution.sf(points + slack) <= levels) and np.all(levels <= distribution.sf(points - slack))


@given(roots, st.lists(st.integers(-5100, 5100), min_size=2, max_size=5))
@pytest.mark.slow
def test_tails_are_monotone_complementary_and_mirrored(roots, hundredths):
    distribution, x = Ratio(roots), np.sort(hundredths) / 100
    assert np.all(np.diff(distribution.cdf(x)) >= 0)
    assert distribution.cdf(x) + distribution.sf(x) == pytest.approx(1, abs=1e-10)
    assert distribution.sf(x) == pytest.approx(Ratio([-root for root in roots]).cdf(-x), rel=2e-10, abs=0)


@given(designs, levels)
@pytest.mark.slow
def test_the_bounds_are_ordered_and_mirror_each_other(design, alpha):
    lower, upper = sigtables.durbin_watson_bounds(*design, alpha)
    assert lower <= upper + 1e-10
    assert upper == pytest.approx(4 - DurbinWatson(*design, "lower").isf(alpha), abs=1e-10)


@given(st.integers(2, 40), st.integers(-95, 95))
def test_the_closed_form_agrees_with_the_listed_roots(N, hundredths):
    listed = Ratio([mp.nstr(mp.cospi(mp.mpf(t) / (N + 1)), 17) for t in range(1, N + 1)])
    assert Koopmans(N).sf(hundredths / 100) == pytest.approx(listed.sf(hundredths / 100), rel=1e-9, abs=1e-7)
