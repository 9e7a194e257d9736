"""The first attempt at one tail probability: right within its error, or no answer."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import sigtables
from sigtables.ratio.quick_tail import quick_tail


@given(st.integers(1, 120), st.integers(2, 120), st.floats(1e-4, 1 - 1e-4), st.booleans())
def test_it_is_the_beta_distribution_within_its_error(zeros, ones, x, upper):
    found = quick_tail(np.repeat([-x, 1 - x], [zeros, ones]), 2e-16, upper)
    if found is not None:
        beta = stats.beta(ones / 2, zeros / 2)
        assert found.error < 3e-10
        assert found.log == pytest.approx(beta.logsf(x) if upper else beta.logcdf(x), abs=found.error + 1e-12)
        assert found.log_density == pytest.approx(beta.logpdf(x), abs=1e-4)


@pytest.mark.parametrize("n", [5, 17, 47, 96])
def test_it_answers_for_the_usual_statistics_and_agrees_with_the_engine(n):
    eigenvalues = np.sort(np.cos(np.random.default_rng(n).uniform(0, math.pi, n))).round(12)
    exact = sigtables.Ratio(eigenvalues)
    for x in exact.ppf([1e-3, 0.05, 0.5, 0.9]).round(12):
        found = quick_tail(eigenvalues - x, 2e-16, False)
        assert abs(found.log - math.log(exact.cdf(x, digits=16))) < found.error < 3e-11


def test_an_error_in_the_weights_is_charged_or_refused():
    weights = np.linspace(-1, 0.3, 20)
    exact, moved = quick_tail(weights, 0, True), quick_tail(weights + 1e-13, 0, True)
    assert 2e-12 < abs(moved.log - exact.log) < quick_tail(weights, 1e-13, True).error - exact.error
    assert quick_tail(weights, 1e-9, True) is None


@pytest.mark.parametrize("weights", [[-1, 1], [-3, -2, -1], [0, 1, 2]])
def test_two_weights_and_the_ends_of_the_support_are_left_to_the_engine(weights):
    assert quick_tail(np.array(weights, dtype=float), 2e-16, True) is None
