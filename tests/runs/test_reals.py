import decimal
import math
import pickle
from fractions import Fraction

import pytest

from sigtables.rounding import to_float
from sigtables.runs import rule_1941
from sigtables.runs.durations import duration_summary
from sigtables.runs.phase_law import phase_law
from sigtables.runs.reals import wide_context
from sigtables.runs.sign_runs import sign_runs_tail
from sigtables.runs.turning_points import turning_law

X, ALPHA = Fraction(7), Fraction(1, 20)


def assert_pickles(reals):
    for real in reals:
        before = pickle.dumps(real)
        value = to_float(real)
        after = pickle.dumps(real)
        assert to_float(pickle.loads(before)) == to_float(pickle.loads(after)) == value
        assert len(after) < 5000


@pytest.mark.parametrize("N", [12, 60, 101, 1001, math.inf])
def test_what_the_laws_of_phases_return_pickles(N):
    law = phase_law(N)
    assert_pickles([law.tail(X), law.p_value(X * 100), *law.critical(ALPHA), law.size_1941(ALPHA)])
    assert pickle.loads(pickle.dumps(law)).N == N


@pytest.mark.parametrize("N", [12, 400, 20_000])
def test_what_the_law_of_turning_points_returns_pickles(N):
    law = turning_law(N)
    assert_pickles([law.two_sided(X), law.two_sided(Fraction(2 * N, 3) + 2), law.at_least(2), law.two_sided_normal(X)])


def test_the_other_reals_pickle():
    tails = [rule_1941.rule_tail(X), rule_1941.rule_tail(X / 2), sign_runs_tail(X)]
    assert_pickles([*tails, rule_1941.table_5_point(ALPHA), *duration_summary(math.inf, False).values()])


def test_decimal_arithmetic_ignores_the_callers_defaults(monkeypatch):
    monkeypatch.setitem(decimal.DefaultContext.traps, decimal.Inexact, True)
    monkeypatch.setattr(decimal.DefaultContext, "rounding", decimal.ROUND_DOWN)
    assert str(wide_context(3).divide(2, 3)) == "0.667"
