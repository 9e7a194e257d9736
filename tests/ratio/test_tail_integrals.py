"""The three integrals against the beta distribution: each is within its error, and the error is near the target."""

from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.quadrature import Sums
from sigtables.ratio.tail_integrals import integrate, integrate_density, integrate_excess, relative_error
from tests.ratio.sample_distributions import beta_factors, beta_tail, misses
from tests.reference import beta_density, beta_moment_beyond, number

pytestmark = pytest.mark.usefixtures("exactly")
POINTS = [Fraction(text) for text in ("1e-30", "1/1000", "0.3", "0.55", "0.9", "0.9999999999")]
X, ORDINARY = DOUBLES.array(POINTS), slice(5)  # the last is so near to 1 that its rounding is all the error
distributions = pytest.mark.parametrize(("zeros", "ones"), [(1, 1), (2, 1), (3, 8), (400, 2)])


def check(integral, truths):
    logs = [mp.log(truth) for truth in truths]
    for digits in (2, 6, 13):
        with np.errstate(all="ignore"):
            found = integral(digits)
        assert np.all(misses(found.log, logs) <= found.error * 1.2)
        assert np.all(found.error[ORDINARY] < 10.0**-digits * 3 + 1e-10)


@distributions
@pytest.mark.parametrize("upper", [True, False])
def test_tails(zeros, ones, upper):
    factors = beta_factors(zeros, ones, len(X))
    check(lambda digits: integrate(factors, X, upper, digits), [beta_tail(zeros, ones, x, upper) for x in POINTS])


@distributions
def test_densities(zeros, ones):
    factors = beta_factors(zeros, ones, len(X))
    check(lambda digits: integrate_density(factors, X, digits), [beta_density(zeros, ones, x) for x in POINTS])


@distributions
def test_excesses(zeros, ones):
    factors, mean = beta_factors(zeros, ones, len(X)), Fraction(ones, zeros + ones)
    with mp.workdps(90):  # the two terms nearly cancel beside an end
        truths = [
            beta_moment_beyond(zeros, ones, x) - number(abs(x - mean)) * beta_tail(zeros, ones, x, x > mean)
            for x in POINTS
        ]
    check(lambda digits: integrate_excess(factors, X, digits), truths)
    assert integrate_excess(factors, X, 3).side.tolist() == [1 if x > mean else -1 for x in POINTS]


@pytest.mark.parametrize("upper", [True, False])
@pytest.mark.parametrize("x", [0.2, 0.7])
def test_the_series_gives_the_tail_nearby(upper, x):
    tail = integrate(beta_factors(19, 14), np.array([x]), upper, 13)
    (c1, c2, c3, c4), t = tail.series[0], 0.002
    ratio = beta_tail(19, 14, x + t, upper) / beta_tail(19, 14, x, upper)
    assert abs(ratio - (1 + c1 * t + c2 * t**2 + c3 * t**3)) < abs(c4) * t**4 < abs(c3) * t**3
    assert tail.log_density[0] == pytest.approx(float(mp.log(beta_density(19, 14, Fraction(x)))), abs=1e-9)


def test_a_step_too_coarse_for_the_target_still_gives_a_true_error(monkeypatch):
    monkeypatch.setattr("sigtables.ratio.quadrature.step_for", lambda digits: 0.5)
    monkeypatch.setattr("sigtables.ratio.quadrature.MAX_HALVINGS", 1)
    tail = integrate(beta_factors(9, 8, 2), np.array([0.4, 0.6]), True, 13)
    errors = misses(tail.log, [mp.log(beta_tail(9, 8, x)) for x in (0.4, 0.6)])
    assert np.all(errors > 1e-11) and np.all(errors < tail.error)


def test_a_rule_that_sees_no_error_is_not_believed():
    zero = np.zeros(2)
    errors = relative_error(Sums(np.array([0, -1e9]), np.ones(2), zero, zero, zero, zero), 12, DOUBLES)
    assert errors[0] >= 1e-12  # the target
    assert errors[1] >= np.spacing(1e9)  # what a logarithm of that size can hold
