"""Each view of a quantile holds the true one, from afar and from a tail that is as wrong as it says."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from sigtables.ratio import quantile
from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.initial_guess import rough_normal_quantile, starting_log_odds
from sigtables.ratio.tail_integrals import integrate
from tests.ratio.sample_distributions import beta_factors, beta_tail

pytestmark = pytest.mark.usefixtures("exactly")
ROOT, UP = 0.75, np.ones(1, int)


def seen_from(offset, fault):
    factors, x = beta_factors(19, 14), np.array([ROOT + offset])
    tail = integrate(factors, x, True, 13)
    tail = tail._replace(log=tail.log + fault, error=tail.error + abs(fault))
    return factors, x, tail, tail.log - math.log(beta_tail(19, 14, ROOT))


@pytest.mark.parametrize(("offset", "fault"), [(2e-3, 0), (-2e-3, 0), (1e-6, 1e-4), (0, -1e-4), (1e-6, 3e-5)])
def test_both_steps_hold_the_quantile(offset, fault):
    factors, x, tail, miss = seen_from(offset, fault)
    newton = quantile._newton_step(factors, x, tail, miss, np.exp(tail.log - tail.log_density), UP, UP < 0)
    series = quantile.series_step(factors, x, tail, miss)
    assert abs(newton.x - ROOT) < newton.error < 1e-2
    assert abs(series.x - ROOT) < series.error < 1e-4


def test_an_unfinished_cubic_shows_in_the_error(monkeypatch):
    monkeypatch.setattr(quantile, "SERIES_ITERATIONS", 1)
    factors, x, tail, miss = seen_from(2e-3, 0)
    series = quantile.series_step(factors, x, tail._replace(series=tail.series * [1, 1, 1, 0]), miss)
    assert abs(series.x - ROOT) < series.error


def test_no_step_is_trusted_from_afar():
    factors, x, tail, miss = seen_from(0.05, 0)
    assert quantile.series_step(factors, x, tail, miss).error == math.inf
    assert quantile._newton_step(factors, x, tail, miss, np.ones(1), UP, UP < 0).error == math.inf


def test_a_sign_within_the_error_is_not_sure():
    misses, errors = np.array([1e-3, -1e-3, 1e-3, 5]), np.array([1e-4, 1e-4, 1e-3, 0.9])
    assert quantile.sign_is_certain(misses, errors).tolist() == [True, True, False, False]


@pytest.mark.parametrize(("zeros", "ones"), [(1, 1), (3, 8), (400, 2)])
@pytest.mark.parametrize("target", [1e-3, 1e-8, 1e-20])
def test_the_solution_holds_the_quantile(zeros, ones, target):
    levels, upper = np.repeat([0.5, 0.01, 1e-12, 1e-200], 2), np.tile([True, False], 4)
    with np.errstate(all="ignore"):
        values, errors = quantile.solve(beta_factors(zeros, ones, 8), np.log(levels), upper, target, False)
    assert errors.max() < max(target, 1e-11)
    for alpha, side, value, error in zip(levels, upper, values, errors, strict=True):
        tails = [beta_tail(zeros, ones, Fraction(value) + Fraction(error) * sign, side) for sign in (-1, 1)]
        assert min(tails) <= alpha <= max(tails)


def test_a_search_cut_short_gives_its_bracket(monkeypatch):
    monkeypatch.setattr(quantile, "MAX_STEPS", 1)
    value, error = quantile.solve(beta_factors(19, 14), np.log([1e-3]), UP > 0, 1e-9, False, np.array([0.6]))
    assert (value - error, value + error) == pytest.approx((0.6, 1))


def test_a_table_takes_one_integral_for_a_quantile(monkeypatch):
    calls = []
    monkeypatch.setattr(quantile, "integrate", lambda *given: calls.append(1) or integrate(*given))
    quantile.solve(beta_factors(60, 40, 2), np.log([0.05, 0.01]), np.array([True, False]), 1e-6, False)
    assert len(calls) == 1


def test_the_first_guess_is_near():
    levels = np.array([0.5, 0.05, 1e-3])
    assert rough_normal_quantile(np.log(levels)) == pytest.approx(stats.norm.isf(levels), abs=5e-4)
    truth = stats.beta(10, 30).isf(levels)
    guess = starting_log_odds(beta_factors(60, 20, 3), np.log(levels), np.ones(3))
    assert guess == pytest.approx(np.log(truth / (1 - truth)), abs=5e-3)


def test_an_exact_step_is_still_rounded():
    roots = [Fraction(1, 3), Fraction(1, 10**400)]
    x = DOUBLES.array(roots)
    for root, value, error in zip(roots, x, quantile.rounded_error(x, np.zeros(2), DOUBLES), strict=True):
        assert abs(root - Fraction(value)) < error
