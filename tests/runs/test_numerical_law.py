from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from sigtables.rounding import Interval, UnsettledError, to_float
from sigtables.runs import numerical_law, transform
from sigtables.runs.numerical_law import numerical_laws
from sigtables.runs.phase_law import bounded, phase_law, phase_laws
from tests.runs import naive_runs as naive

POINTS = [Fraction(k, 7) for k in range(1, 400)]


@pytest.mark.slow
def test_agrees_with_the_exact_law_where_both_apply():
    sizes = [85, 100]
    for exact, numerical in zip(phase_laws(sizes), numerical_laws(sizes), strict=True):
        for x in POINTS:
            tail = numerical.tail(x)
            assert abs(float(tail.high) - 1e-10 - to_float(exact.tail(x))) < 1e-12
        for alpha in map(Fraction, ["0.5", "0.06719", "0.05", "0.01", "1e-6"]):
            assert numerical.critical(alpha)[0] == exact.critical(alpha)[0]
            assert abs(to_float(numerical.size_1941(alpha)) - to_float(exact.size_1941(alpha))) < 1e-12


def test_mean_and_variance_at_1000():
    at_11, at_12 = naive.mean_squared_departures(11), naive.mean_squared_departures(12)
    variances = [second + (second - first) * (1000 - 12) for first, second in zip(at_11, at_12, strict=True)]
    mean = sum(variance / expected for variance, expected in zip(variances, naive.expected(1000), strict=True))
    law = phase_law(1000)
    values, masses = law._numerators / law._denominator, -np.diff(law._tails)
    assert abs(law.moments()[0] - mean) < Fraction(1, 10**2000)
    assert abs(masses.sum() - 1) < 1e-12
    assert abs(masses @ values - mean) < 1e-10
    assert abs(masses @ (values - float(mean)) ** 2 - law.moments()[1]) < 1e-8


@pytest.mark.slow
def test_short_cuts_change_nothing(monkeypatch):
    """Against a wider box, more terms, every frequency that is not zero to rounding, and every step taken."""
    quick = next(numerical_laws([130, 160]))
    monkeypatch.setattr(numerical_law, "DEVIATIONS", 9)
    monkeypatch.setattr(numerical_law, "NEGLIGIBLE", 1e-18)
    monkeypatch.setattr(transform, "TERMS", 20)
    monkeypatch.setattr(transform, "CHECK_EVERY", 10**6)
    thorough = next(numerical_laws([130]))
    assert max(abs(quick.tail(x).high - thorough.tail(x).high) for x in POINTS) < 1e-12


def test_probabilities_carry_the_error_and_stay_in_range():
    law = phase_law(1000)
    assert law.tail(Fraction(0)) == 1
    assert float(law.tail(Fraction(7)).width) == 2e-10
    assert law.tail(Fraction(1, 10**9)).high == 1
    far = law.tail(Fraction(10**400))
    assert (far.low, float(far.high)) == (0, 1e-10)


def test_a_tail_within_the_measured_error_of_the_bound_is_not_called_below_it():
    assert bounded(Interval(Decimal(0), Decimal("1.98e-10"))) == (Fraction(1, 10**10), True)
    assert not bounded(Interval(Decimal(0), Decimal("1.995e-10")))[1]


def test_critical_value_in_doubt_is_refused():
    law = phase_law(1000)
    point, size = law.critical(Fraction(1, 20))
    assert size.high <= Fraction(1, 20) < law.tail(point).low
    for alpha in (Fraction(size.middle), Fraction(1, 10**11), 1 - Fraction(1, 10**11)):
        with pytest.raises(UnsettledError, match="N = 1000"):
            law.critical(alpha)
