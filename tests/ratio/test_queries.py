import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.distribution import Estimate, RatioDistribution
from sigtables.ratio.queries import CHUNK, Powers, Quantiles, Tails, log_of
from tests.ratio.sample_distributions import beta_distribution

ALPHA = [Fraction(1, 20)]
POWER = stats.beta(6, 4).sf(stats.beta(4, 6).isf(0.05))


def power():
    null, alternative = (
        next(Quantiles.crossing(distribution, ALPHA, True))
        for distribution in (beta_distribution(12, 8), beta_distribution(8, 12))
    )
    value, error = Powers.against(null, alternative).estimate(DOUBLES, 10)
    return abs(value[0] - POWER), error[0]


def test_every_row_meets_every_argument():
    arguments = [Fraction(j) for j in range(3)]
    batches = list(Tails.crossing(beta_distribution(1, 1, rows=CHUNK // 2), arguments, True))
    assert [len(batch) for batch in batches] == [CHUNK, CHUNK // 2]
    assert [point for batch in batches for point in batch.points] == arguments * (CHUNK // 2)


def test_the_logarithm_of_a_fraction_below_any_double():
    assert log_of(Fraction(3, 10**1000), DOUBLES) == pytest.approx(math.log(3) - 1000 * math.log(10), rel=1e-15)


def test_a_power_is_within_its_error():
    miss, error = power()
    assert miss < error < 1e-9


def test_a_power_carries_the_error_of_its_critical_value(monkeypatch):
    honest = RatioDistribution.quantile
    monkeypatch.setattr(
        RatioDistribution, "quantile", lambda *given: Estimate(honest(*given).value + 9e-5, np.array([1e-4]))
    )
    miss, error = power()
    assert 1e-5 < miss < error


@pytest.mark.parametrize("faults", [(1e-4, 0), (0, 1e-4)])
def test_a_power_carries_the_errors_of_both_tails(monkeypatch, faults):
    honest, faults = RatioDistribution.log_tail, iter(faults)

    def skewed(*given):
        (value, error), fault = honest(*given), next(faults)
        return Estimate(value + fault, error + fault)

    monkeypatch.setattr(RatioDistribution, "log_tail", skewed)
    miss, error = power()
    assert 1e-5 < miss < error
