import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import chdtri

from sigtables.core.rounding import format_fixed, format_significant, to_float
from sigtables.runs.choose_method import NUMERICAL_ERROR, phase_distribution, pvalue_or_bound
from sigtables.runs.limiting_distribution import BOUNDED_FROM
from sigtables.runs.numerical_distribution import numerical_distributions
from tests.runs import naive_runs as naive

DISTRIBUTION = phase_distribution(math.inf)
MP = naive.context(130)


@pytest.fixture(scope="module")
def weights():
    return naive.limit_weights(MP)


def test_weights_and_moments(weights):
    assert [f"{float(weight):.6f}" for weight in weights] == ["1.329048", "1.002801", "0.010214"]
    mean, variance = (MP.mpf(format_fixed(moment, 110)) for moment in DISTRIBUTION.moments())
    assert abs(mean - sum(weights)) < 1e-105
    assert abs(variance - 2 * sum(weight**2 for weight in weights)) < 1e-105


@pytest.mark.parametrize("x", ["1.5", "5", *(pytest.param(x, marks=pytest.mark.slow) for x in ("0.001", "0.6", "7"))])
@pytest.mark.slow
def test_tail_against_quadrature(weights, x):
    tail = naive.limit_tail(MP, weights, MP.mpf(x))
    for digits in (4, 25, 100):
        assert format_significant(DISTRIBUTION.tail(Fraction(x)), digits) == MP.nstr(tail, digits, strip_zeros=False)


@pytest.mark.slow
@pytest.mark.parametrize("x", [30_000, 10**6, 10**15])
def test_far_tail_against_conditioning_on_the_small_terms(weights, x):
    mp = naive.context(50)
    first, second, third = map(mp.mpf, weights)

    def density(u):  # of the two small terms
        bessel = mp.besseli(0, u * (1 / third - 1 / second) / 4)
        return bessel * mp.exp(-u * (1 / second + 1 / third) / 4) / (2 * mp.sqrt(second * third))

    scale = mp.erfc(mp.sqrt(x / (2 * first)))
    edges = [0, *(2.0**power for power in range(-4, 11))]  # past the last, the integrand is below 1e-40
    ratio = mp.quad(
        lambda u: density(u) * mp.erfc(mp.sqrt((x - u) / (2 * first))) / scale, edges, method="gauss-legendre"
    )
    assert format_significant(DISTRIBUTION.tail(Fraction(x)), 20) == mp.nstr(ratio * scale, 20, strip_zeros=False)


def test_point_near_level_one(weights):
    point = MP.mpf(format_significant(DISTRIBUTION.critical(1 - Fraction(1, 10**300))[0], 100))
    assert abs(naive.limit_tail(MP, weights, point, upper=False) * 10**300 - 1) < 1e-98


@pytest.mark.slow
@given(st.integers(1, 99), st.sampled_from([2, 2, 2, 3, 9, 300]), st.booleans())
def test_point_and_tail_invert_each_other(units, places, near_one):
    small = Fraction(units, 10**places)
    alpha = 1 - small if near_one and places < 300 else small
    point, size = DISTRIBUTION.critical(alpha)
    assert size == alpha
    assert format_significant(DISTRIBUTION.tail(Fraction(format_significant(point, 40))), 30) == format_significant(
        alpha, 30
    )


@pytest.mark.parametrize("alpha", [0.2, 0.06719, 0.05])
def test_size_of_the_wallis_moore_approximation(alpha):
    def tail(x):
        return to_float(DISTRIBUTION.tail(Fraction(x)))

    below_join = max(0, tail(-7 / 3 * math.log(alpha)) - tail(6.3))
    size = below_join + tail(max(6.3, chdtri(2.5, alpha)))
    assert math.isclose(to_float(DISTRIBUTION.size_1941(Fraction(str(alpha)))), size, rel_tol=1e-12)


def test_a_far_tail_at_a_finite_size_is_only_a_bound():
    for x in (Fraction(BOUNDED_FROM), Fraction(600)):
        assert pvalue_or_bound(phase_distribution(1001).p_value(x)) == (Fraction(1, 10**10), True)
        assert format_significant(DISTRIBUTION.p_value(x), 4) == format_significant(DISTRIBUTION.tail(x), 4)
    assert format_significant(phase_distribution(2000).p_value(Fraction(40)), 4) == "8.886e-8"


@pytest.mark.slow
def test_the_bound_holds_where_it_starts_and_the_tail_falls_towards_the_limit():
    x = Fraction(BOUNDED_FROM)
    tails = [
        float(distribution.tail(x).high) - NUMERICAL_ERROR for distribution in numerical_distributions([500, 1001])
    ]
    assert to_float(DISTRIBUTION.tail(x)) < tails[1] < 0.8 * NUMERICAL_ERROR < tails[0]


@pytest.mark.slow
def test_is_close_to_the_distribution_at_1000():
    distribution = phase_distribution(1000)
    assert (
        max(abs(to_float(distribution.tail(x)) - to_float(DISTRIBUTION.tail(x))) for x in map(Fraction, range(5, 30)))
        < 1e-3
    )
