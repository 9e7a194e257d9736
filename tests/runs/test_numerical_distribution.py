from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from sigtables.core.rounding import Interval, UnsettledError, to_float
from sigtables.runs import generating_function, numerical_distribution
from sigtables.runs.choose_method import phase_distribution, phase_distributions, pvalue_or_bound
from sigtables.runs.numerical_distribution import numerical_distributions
from tests.runs import naive_runs as naive

POINTS = [Fraction(k, 7) for k in range(1, 400)]


@pytest.mark.slow
def test_agrees_with_the_exact_distribution_where_both_apply():
    sizes = [85, 100]
    for exact, numerical in zip(phase_distributions(sizes), numerical_distributions(sizes), strict=True):
        for x in POINTS:
            tail = numerical.tail(x)
            assert abs(float(tail.high) - 1e-10 - to_float(exact.tail(x))) < 1e-12
        for alpha in map(Fraction, ["0.5", "0.06719", "0.05", "0.01", "1e-6"]):
            assert numerical.critical(alpha)[0] == exact.critical(alpha)[0]
            assert abs(to_float(numerical.size_1941(alpha)) - to_float(exact.size_1941(alpha))) < 1e-12


@pytest.mark.slow
def test_mean_and_variance_at_1000():
    at_11, at_12 = naive.mean_squared_departures(11), naive.mean_squared_departures(12)
    variances = [second + (second - first) * (1000 - 12) for first, second in zip(at_11, at_12, strict=True)]
    mean = sum(variance / expected for variance, expected in zip(variances, naive.expected(1000), strict=True))
    distribution = phase_distribution(1000)
    values, masses = distribution._numerators / distribution._denominator, -np.diff(distribution._tails)
    assert abs(distribution.moments()[0] - mean) < Fraction(1, 10**2000)
    assert abs(masses.sum() - 1) < 1e-12
    assert abs(masses @ values - mean) < 1e-10
    assert abs(masses @ (values - float(mean)) ** 2 - distribution.moments()[1]) < 1e-8


@pytest.mark.slow
def test_short_cuts_change_nothing(monkeypatch):
    """Against a wider box, more terms, every frequency that is not zero to rounding, and every step taken."""
    quick = next(numerical_distributions([130, 160]))
    monkeypatch.setattr(numerical_distribution, "BOX_Z", 9)
    monkeypatch.setattr(numerical_distribution, "NEGLIGIBLE", 1e-18)
    monkeypatch.setattr(generating_function, "TERMS", 20)
    monkeypatch.setattr(generating_function, "CHECK_EVERY", 10**6)
    thorough = next(numerical_distributions([130]))
    assert max(abs(quick.tail(x).high - thorough.tail(x).high) for x in POINTS) < 1e-12


def test_probabilities_carry_the_error_and_stay_in_range():
    distribution = phase_distribution(1000)
    assert distribution.tail(Fraction(0)) == 1
    assert float(distribution.tail(Fraction(7)).width) == 2e-10
    assert distribution.tail(Fraction(1, 10**9)).high == 1
    far = distribution.tail(Fraction(10**400))
    assert (far.low, float(far.high)) == (0, 1e-10)


def test_a_tail_within_the_measured_error_of_the_bound_is_not_called_below_it():
    assert pvalue_or_bound(Interval(Decimal(0), Decimal("1.98e-10"))) == (Fraction(1, 10**10), True)
    assert not pvalue_or_bound(Interval(Decimal(0), Decimal("1.995e-10")))[1]


def test_critical_value_within_the_error_bound_is_refused():
    distribution = phase_distribution(1000)
    point, size = distribution.critical(Fraction(1, 20))
    assert size.high <= Fraction(1, 20) < distribution.tail(point).low
    for alpha in (Fraction(size.middle), Fraction(1, 10**11), 1 - Fraction(1, 10**11)):
        with pytest.raises(UnsettledError, match="N = 1000"):
            distribution.critical(alpha)
