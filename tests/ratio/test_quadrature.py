"""Each part of the rule's error, in a case where the true error is all of that kind."""

import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from sigtables.ratio import quadrature
from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.contour import LEAN, Contour
from sigtables.ratio.saddle import find_saddle
from sigtables.ratio.tail_integrals import _DensityIntegrand, _TailIntegrand
from tests.ratio.sample_distributions import beta_factors, beta_tail, misses
from tests.reference import beta_density

pytestmark = pytest.mark.usefixtures("exactly")


def vertical(zeros, ones, points):
    factors, x = beta_factors(zeros, ones, len(points)), DOUBLES.array(points)
    return factors, x, Contour.vertical(factors, x, find_saddle(factors, x))


def true_errors(sums, truths):
    return misses(
        sums.total, [truth * mp.pi / mp.exp(scale) for truth, scale in zip(truths, sums.log_scale, strict=True)]
    )


def upper_tails(zeros, ones, points, step, digits, lean=0.0):
    """The sums, and their true errors."""
    factors, x, contour = vertical(zeros, ones, points)
    contour = contour._replace(lean=np.full(len(x), lean))
    sums = quadrature.midpoint_rule(_TailIntegrand(), factors, x, contour, step, digits)
    return sums, true_errors(sums, [beta_tail(zeros, ones, point) for point in points])


@pytest.mark.parametrize("lean", [0, LEAN, -LEAN])
def test_a_coarse_step_shows_in_the_estimate(lean):
    sums, errors = upper_tails(9, 8, [0.6, 0.7, 0.9], 0.4, 13, lean)
    assert np.all(errors > sums.rounding * 10)
    assert np.all(errors < sums.quadrature)


@pytest.mark.parametrize("digits", [3, 6, 12])
def test_the_step_meets_its_target_with_little_to_spare(digits):
    sums, _ = upper_tails(300, 200, [0.45, 0.5], quadrature.step_for(digits), 14)
    assert np.all(sums.quadrature / sums.total < 10.0**-digits)
    assert np.all(sums.quadrature / sums.total > 10.0 ** (-2 * digits))


@pytest.fixture
def short_path(monkeypatch):
    monkeypatch.setattr(quadrature, "_peak_length", lambda digits: 3)
    monkeypatch.setattr(quadrature, "MAX_NODES", 1)


def test_a_short_path_shows_in_the_estimate(short_path):
    sums, errors = upper_tails(1, 1, [0.6, 0.999], 0.01, 9)
    assert np.all(errors > 1e-6 * sums.total)
    assert np.all(errors < sums.quadrature)


def test_a_short_path_shows_in_the_density_of_two_roots(short_path):
    points = [Fraction(3, 5), Fraction(99, 100)]
    sums = quadrature.midpoint_rule(_DensityIntegrand(), *vertical(1, 1, points), 0.01, 9)
    errors = true_errors(sums, [beta_density(1, 1, point) for point in points])
    assert np.all(errors > sums.rounding * 10)
    assert np.all(errors < sums.quadrature)


def test_the_slowest_integrand_is_covered(monkeypatch):
    """The density of three roots, with the knee put out of reach."""
    monkeypatch.setattr(quadrature, "_peak_length", lambda digits: 10)
    monkeypatch.setattr(quadrature, "MAX_NODES", 1)
    factors, x, contour = vertical(2, 1, [0.5])
    sums = quadrature.midpoint_rule(_DensityIntegrand(), factors, x, contour._replace(knee=np.array([99.0])), 0.05, 9)
    assert sums.quadrature / 10 < true_errors(sums, [beta_density(2, 1, Fraction(1, 2))]) < sums.quadrature


def test_terms_that_turn_too_fast_show_in_the_estimate():
    """One root against a crowd. On some of these rows the two rules agree by chance."""
    sums, errors = upper_tails(2000, 2, np.linspace(0.002, 0.03, 60).tolist(), 0.1, 6)
    assert np.all(errors < sums.quadrature)


def test_a_rounded_x_shows_in_the_estimate():
    points = [1 - Fraction(j, 10**12) for j in (1, 3, 7)]
    for digits in (11, 13):  # sampled, and at every node
        sums, errors = upper_tails(5, 4, points, 0.05, digits)
        assert np.all(errors > sums.quadrature * 10)
        assert np.all(errors < sums.rounding)
    sums = quadrature.midpoint_rule(_DensityIntegrand(), *vertical(1, 1, points), 0.05, 13)
    assert np.all(true_errors(sums, [beta_density(1, 1, point) for point in points]) < sums.rounding)


def test_a_crowd_is_resolved_by_leaning():
    factors, x, contour = vertical(2000, 2, [0.002, 0.01])
    straight = quadrature.midpoint_rule(_TailIntegrand(), factors, x, contour, quadrature.step_for(11), 11)
    best = quadrature.sum_along(_TailIntegrand(), factors, x, contour, 11)
    assert straight.missed(1e-11).all() and not best.missed(1e-11).any()
    assert np.all(true_errors(best, [beta_tail(2000, 2, point) for point in x]) < best.total * 1e-11)


def test_the_better_attempt_is_the_one_with_less_absolute_error():
    def sums(scale, discretisation, rounding):
        scale = np.array(scale, float)
        return quadrature.Sums(
            scale, np.ones(3), np.array(discretisation), np.array(rounding), np.zeros((3, 0)), np.zeros(3)
        )

    kept = sums([0, 0, 0], [1e-3, 1e-9, 1e-3], [1e-9, 1e-3, 1e-9])
    other = sums([math.log(1e4), 0, 0], [1e-6, 1e-6, 1e-9], [1e-9, 1e-9, 1e-6])
    assert kept.keep_better(np.arange(3), other, DOUBLES).tolist() == [False, True, True]
    assert kept.quadrature.tolist() == [1e-3, 1e-6, 1e-9]
