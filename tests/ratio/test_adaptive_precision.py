import decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sigtables.core.rounding import format_fixed
from sigtables.ratio import adaptive_precision
from sigtables.ratio.adaptive_precision import Effort, fixed_texts, rounded_texts, values_or_logs
from sigtables.ratio.distribution import Estimate
from sigtables.ratio.queries import Densities, Powers, Quantiles, Tails
from tests.ratio.sample_distributions import beta_distribution

UNIFORM = beta_distribution(2, 2)


@given(st.integers(-(10**17), 10**17), st.integers(0, 17), st.integers(0, 16), st.integers(-2, 2))
def test_a_double_beside_a_boundary_is_rounded_rightly_or_left_open(whole, dropped, places, steps):
    value = float((whole // 10**dropped + Fraction(1, 2)) / 10**places)
    value += steps * np.spacing(value)
    [text] = fixed_texts(Estimate(np.array([value]), np.zeros(1)), places)
    assert text in ("", format_fixed(Fraction(value), places))


def test_only_doubles_that_their_error_settles_are_rounded():
    values, errors = np.array([0.1234, 0.1234, -0.0001, 1e17 / 3, np.nan]), np.array([5e-5, 2e-4, 0, 0, 0])
    assert fixed_texts(Estimate(values, errors), 3) == ["0.123", "", "0.000", "", ""]


def test_queries_decided_at_different_stages_keep_their_order():
    near = [Fraction(1, 4) + Fraction(sign, 10**power) for power in (2, 8, 20) for sign in (1, -1)]
    found = rounded_texts(Quantiles.crossing(UNIFORM, [*near, Fraction(1, 4), Fraction(9, 10)], False), 8, 1, Effort())
    assert found == ["0.3", "0.2"] * 3 + ["0.2", "0.9"]


def test_a_double_that_doubles_cannot_supply():
    [log] = values_or_logs(Tails.crossing(UNIFORM, [1 - Fraction(1, 10**8)], True))
    assert log == pytest.approx(np.log(1e-8), abs=1e-12)
    [point] = values_or_logs(Quantiles.crossing(UNIFORM, [Fraction(1, 10**30)], False))
    assert point == pytest.approx(1e-30, rel=1e-11, abs=0)


def test_a_double_is_not_refined_without_need(monkeypatch):
    monkeypatch.delattr(adaptive_precision, "in_mpmath")
    assert values_or_logs(Quantiles.crossing(UNIFORM, [Fraction(1, 3)], False)) == pytest.approx([1 / 3], rel=1e-11)
    assert rounded_texts(Tails.crossing(UNIFORM, [Fraction(1, 3)], False), 1, 9, Effort()) == ["0.333333333"]


def test_nothing_depends_on_the_callers_decimal_context():
    third = [Fraction(1, 3)]
    quantiles = next(Quantiles.crossing(UNIFORM, third, False))
    kinds = [quantiles, Powers.against(quantiles, quantiles), *Tails.crossing(UNIFORM, third, False)]
    strict = decimal.Context(prec=1, Emin=-1, Emax=1, traps=list(decimal.getcontext().traps))
    with decimal.localcontext(strict) as context:
        for places in (4, 17):
            assert rounded_texts(kinds, 3, places, Effort()) == ["0." + "3" * places] * 3
        assert rounded_texts(Densities.crossing(UNIFORM, third, True), 1, 4, Effort()) == ["1.000"]
        assert not any(context.flags.values())
