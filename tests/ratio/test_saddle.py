import numpy as np
import pytest
from scipy.optimize import brentq

from sigtables.ratio.saddle import find_saddle, weight_sums
from tests.ratio.sample_distributions import beta_factors


@pytest.mark.parametrize(("zeros", "ones"), [(1, 1), (7, 3), (10**5, 1), (10**6, 10**6)])
@pytest.mark.parametrize("x", [1e-9, 0.2, 0.501, 1 - 1e-9])
def test_the_search_ends_near_the_true_saddle(zeros, ones, x):
    factors, counts, weights = beta_factors(zeros, ones), np.array([zeros, ones]), np.array([-x, 1 - x])
    total, squares = weight_sums(factors, np.array([x]))
    assert (total[0], squares[0]) == pytest.approx((counts @ weights, counts @ weights**2), rel=1e-3, abs=1e-4)
    saddle = find_saddle(factors, np.array([x]))
    assert saddle.side[0] == -np.sign(counts @ weights)
    weights *= saddle.side[0]
    limit = 0.5 / weights.max()
    c = limit * brentq(lambda q: counts @ (weights / (1 - 2 * q * limit * weights)) * limit - 1 / q, 1e-12, 1 - 1e-12)
    width = (counts @ (2 * (weights / (1 - 2 * c * weights)) ** 2) + c**-2) ** -0.5
    assert abs(saddle.point[0] - c) < width / 2
    assert width / 2 < saddle.width[0] < min(width * 2, 2**0.5 * (limit - saddle.point[0]))
