"""The robust p-value, against its definition in N×N matrices and by simulation."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

import sigtables
from sigtables.regression import robust_score as module
from tests.marks import quick_every
from tests.regression.dense_designs import KINDS, dense_design, robust_score
from tools import rejection_rates

pytestmark = pytest.mark.filterwarnings("ignore::sigtables.SigtablesWarning")


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("lag", [1, 2, 4])
@pytest.mark.parametrize("kind", KINDS)
def test_it_is_the_statistic_of_the_dense_matrices(kind, lag, seed, monkeypatch):
    monkeypatch.setattr(module, "BLOCK", 50 if seed else module.BLOCK)
    design = dense_design(kind, 60, seed)
    result = sigtables.durbin_watson_test(design.y, lag=lag, **design.options)
    assert result.pvalue_robust == pytest.approx(stats.norm.sf(robust_score(design, lag)), rel=1e-9)
    e = design.residuals
    assert result.autocorrelation == pytest.approx(e @ design.pairs(lag) @ e / (e @ e), rel=1e-10)


def test_it_follows_the_alternative_and_takes_a_fit():
    design = dense_design("trend", 40)
    fit, z = sm.OLS(design.y, design.matrix).fit(), robust_score(design, 1)
    for alternative, expected in ("negative", stats.norm.cdf(z)), ("two-sided", 2 * stats.norm.sf(abs(z))):
        assert sigtables.durbin_watson_test(fit, alternative=alternative).pvalue_robust == pytest.approx(expected)


@pytest.mark.parametrize(
    ("N", "options", "is_given"), [(11, {}, True), (11, {"lag": 2}, False), (11, {"trend": 1}, False)]
)
def test_it_needs_ten_pairs_and_ten_degrees_of_freedom(N, options, is_given):
    result = sigtables.durbin_watson_test(np.random.default_rng(0).standard_normal(N), **options)
    assert (result.pvalue_robust is not None) == is_given


@pytest.mark.parametrize("name", quick_every(2, ["N = 100, ten adjacent", "60 units of 3 periods, log-normal"]))
def test_it_holds_its_level_where_the_exact_test_does_not(name):
    scenarios = rejection_rates.scenarios(np.random.default_rng(18))
    exact, robust, doubts = rejection_rates.rates(next(s for n, s in scenarios.items() if n.startswith(name)), 300)
    assert robust <= 0.075 < 0.13 < exact and doubts < 0.01


def test_it_keeps_nine_tenths_of_the_power():
    scenario = rejection_rates.scenarios(np.random.default_rng(18))["Power: N = 100, ρ = 0.25"]
    exact, robust, _ = rejection_rates.rates(scenario, 300)
    assert robust >= 0.9 * exact > 0.6
