import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp
from scipy import integrate

from sigtables import Koopmans, Leipnik, Ratio
from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.distribution import Estimate, error_of_log
from sigtables.serial.durbin_watson import bound_distributions
from tests.ratio.sample_distributions import beta_distribution, misses
from tests.reference import beta_density, number

pytestmark = pytest.mark.usefixtures("exactly")


def test_a_relative_error_as_the_error_of_a_logarithm():
    errors = np.array([1e-9, 0.099, 0.5])
    assert np.all(error_of_log(errors) >= -np.log1p(-errors))


@pytest.mark.parametrize(("offset", "scale", "error"), [("1000000/3", "1", 0), ("0", "1/3", 0), ("1", "1000", 1e-5)])
def test_the_change_of_scale_carries_the_error_and_adds_its_own(offset, scale, error):
    distribution = replace(beta_distribution(1, 1), offset=Fraction(offset), scale=Fraction(scale))
    found = distribution.on_own_scale(Estimate(np.array([0.7]), np.array([error])), DOUBLES)
    truth = number(distribution.offset) + number(distribution.scale) * (mp.mpf(0.7) + error)
    assert 0 < misses(found.value, [truth])[0] <= found.error[0]


@pytest.mark.parametrize(
    ("x", "scale"), [(1 - Fraction(1, 10**9), 3), *((Fraction(1, 2), j * 10**290) for j in range(1, 9))]
)
def test_a_density_on_another_scale_is_within_its_error(x, scale):
    found = replace(beta_distribution(1, 1), scale=Fraction(scale)).log_density([x * scale], DOUBLES, 14)
    assert misses(found.value, [mp.log(beta_density(1, 1, x) / scale)]) <= found.error


def test_the_density_of_two_roots_beside_an_end():
    x = 1 - Fraction(1, 10**12)
    assert Ratio([0, 1]).pdf(x) == pytest.approx(float(beta_density(1, 1, x)), rel=1e-10)
    assert str(Ratio([0, 1]).pdf(x, digits=8)) == "318309.89"


def test_a_point_within_rounding_of_an_end_is_left_open():
    distribution, near = beta_distribution(3, 3, rows=4), Fraction(1, 10**20)
    value, error = distribution.log_tail([1 - near, Fraction(1), 1 + near, Fraction(-1)], True, DOUBLES, 6)
    assert error.tolist() == [math.inf, 0, math.inf, 0]
    assert (value[1], value[3]) == (-math.inf, 0)


def test_the_moments_are_those_of_the_first_row():
    distribution = bound_distributions(np.array([12, 12]), np.array([0, 3]), np.array([True, True]), True)
    assert float(distribution.moments(20)[0]) == pytest.approx(2)


def test_leipniks_density_at_a_correlation():
    N, rho, r = 9, 0.6, np.array([-0.5, 0.2, 0.9])
    constant = math.gamma(N / 2 + 1) / math.gamma(0.5) / math.gamma(N / 2 + 0.5)
    truth = constant * (1 - r * r) ** ((N - 1) / 2) * (1 + rho**2 - 2 * rho * r) ** (-N / 2)
    assert Leipnik(N, rho, method="smoothed").pdf(r) == pytest.approx(truth, rel=1e-10)


def test_koopmans_smoothed_distribution_ends_where_its_tail_reaches_zero():
    distribution = Koopmans(5, method="smoothed")
    end = distribution.isf(1e-9)
    assert end < 0.99
    assert distribution.sf(end + 1e-3) == 0 == distribution.cdf(-end - 1e-3)
    assert distribution.pdf([end + 1e-3, -end - 1e-3]).tolist() == [0, 0]
    assert integrate.fixed_quad(distribution.pdf, 0.3, end, n=12)[0] == pytest.approx(distribution.sf(0.3), rel=1e-6)
