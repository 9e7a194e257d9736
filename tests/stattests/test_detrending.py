from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from sigtables.stattests.detrending import moving_average_residuals, trend_residuals


def sign(number):
    return (number > 0) - (number < 0)


@given(
    st.lists(st.integers(-4, 4), min_size=14, max_size=25),
    st.integers(2, 8),
    st.booleans(),
    st.sampled_from([0, 7, -(10**14) + 1]),
)
def test_moving_average_of_decimals_is_exact(tenths, span, rounded, offset):
    tenths = [value + offset for value in tenths]
    assume(any(value % 10 for value in tenths))
    weights = [2] * span if span % 2 else [1, *[2] * (span - 1), 1]
    exact = []
    for start in range(len(tenths) - len(weights) + 1):
        average = Fraction(
            sum(weight * value for weight, value in zip(weights, tenths[start:], strict=False)), 2 * span
        )
        exact.append(tenths[start + span // 2] - (round(average) if rounded else average))
    residuals = moving_average_residuals(np.array(tenths) / 10, span, rounded)
    assert residuals.signs.tolist() == list(map(sign, exact))
    assert residuals.steps.tolist() == [sign(later - earlier) for earlier, later in pairwise(exact)]
    assert np.allclose(residuals.values, np.array(exact, dtype=float) / 10, rtol=1e-14, atol=0)


@pytest.mark.parametrize("unit", [0.1, np.pi, 1e-300 / 3, 1e300 / 3])
@pytest.mark.parametrize("degree", [0, 1, 3])
def test_rounding_error_makes_no_rises_or_falls(unit, degree):
    # Repeated differences of anything are orthogonal to the polynomials, so they are their own residuals.
    pattern = np.diff(np.pad(np.random.default_rng(1).integers(0, 2, 5000), 40), degree + 1)
    series = (pattern + 1000 + np.arange(len(pattern)) * min(degree, 1)) * unit
    series = series.round(1) if unit == 0.1 else series
    residuals = trend_residuals(series, degree)
    assert np.array_equal(residuals.signs, np.sign(pattern))
    assert np.array_equal(residuals.steps, np.sign(np.diff(pattern)))
    assert np.array_equal(
        moving_average_residuals(series, 5, False).steps, moving_average_residuals(pattern * 1.0, 5, False).steps
    )


def test_small_movements_on_a_high_level_survive():
    wiggle = np.random.default_rng(2).integers(0, 9, 200).astype(float)
    assert np.array_equal(trend_residuals(wiggle + 10**14, 2).steps, trend_residuals(wiggle, 2).steps)
