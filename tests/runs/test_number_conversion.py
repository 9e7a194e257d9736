import decimal
import math
import pickle
from fractions import Fraction

import pytest

from sigtables.core.rounding import to_float
from sigtables.runs import wallis_moore_approximation
from sigtables.runs.choose_method import phase_distribution
from sigtables.runs.durations import duration_summary
from sigtables.runs.number_conversion import wide_context
from sigtables.runs.sign_run_lengths import sign_runs_tail
from sigtables.runs.turning_distribution import turning_distribution

X, ALPHA = Fraction(7), Fraction(1, 20)


def assert_pickles(reals):
    for real in reals:
        before = pickle.dumps(real)
        value = to_float(real)
        after = pickle.dumps(real)
        assert to_float(pickle.loads(before)) == to_float(pickle.loads(after)) == value
        assert len(after) < 5000


@pytest.mark.parametrize("N", [12, 60, 101, 1001, math.inf])
@pytest.mark.slow
def test_what_the_distributions_of_phases_return_pickles(N):
    distribution = phase_distribution(N)
    assert_pickles(
        [
            distribution.tail(X),
            distribution.p_value(X * 100),
            *distribution.critical(ALPHA),
            distribution.size_1941(ALPHA),
        ]
    )
    assert pickle.loads(pickle.dumps(distribution)).N == N


@pytest.mark.parametrize("N", [12, 400, 20_000])
def test_what_the_distribution_of_turning_points_returns_pickles(N):
    distribution = turning_distribution(N)
    assert_pickles(
        [
            distribution.two_sided(X),
            distribution.two_sided(Fraction(2 * N, 3) + 2),
            distribution.at_least(2),
            distribution.two_sided_normal(X),
        ]
    )


def test_the_other_reals_pickle():
    tails = [
        wallis_moore_approximation.approximate_tail(X),
        wallis_moore_approximation.approximate_tail(X / 2),
        sign_runs_tail(X),
    ]
    assert_pickles(
        [*tails, wallis_moore_approximation.table_5_point(ALPHA), *duration_summary(math.inf, False).values()]
    )


def test_decimal_arithmetic_ignores_the_callers_defaults(monkeypatch):
    monkeypatch.setitem(decimal.DefaultContext.traps, decimal.Inexact, True)
    monkeypatch.setattr(decimal.DefaultContext, "rounding", decimal.ROUND_DOWN)
    assert str(wide_context(3).divide(2, 3)) == "0.667"
