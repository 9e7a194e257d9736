"""The generating functions and their inversion, each with the error that it claims."""

import math

import numpy as np
import pytest
from mpmath import mp
from scipy import stats

from sigtables.ratio.cgf_inversion import CgfInversion, CgfValues
from sigtables.ratio.normal_scores import ScoreAccuracy, score_of_log
from sigtables.regression.confidence.ar1_model import AR1Regression
from sigtables.regression.confidence.banded import BandedCgf
from sigtables.regression.confidence.dense import DenseCgf
from tests.regression.confidence.naive_intervals import dummies, orthonormal, random_case


def two_weights(positive, count, negative, other_count):
    def log_mgf(s):
        log = -(count * np.log(1 - 2 * s * positive) + other_count * np.log(1 + 2 * s * negative)) / 2
        return CgfValues(log, np.full(len(s), 1e-15 * (count + other_count)))

    return log_mgf


@pytest.mark.parametrize("tolerance", [3e-3, 1e-9])
@pytest.mark.parametrize(("count", "other_count"), [(1, 1), (1, 10**5), (3, 40), (10**5, 2), (10**5, 10**5)])
@pytest.mark.parametrize("score", [-4.5, -1.96, 0.1, 3])
def test_scores_are_within_their_errors_of_the_F_distribution(count, other_count, score, tolerance):
    log_mgf = two_weights(
        1 / count, count, stats.f.ppf(stats.norm.cdf(score), count, other_count) / other_count, other_count
    )
    found = CgfInversion(lambda x: log_mgf, count + other_count).score(0.0, ScoreAccuracy(tolerance, -30, -100))
    assert abs(found.value - score) <= found.error + 1e-9  # SciPy's quantile has an error too
    assert found.error < 5 * tolerance


def test_a_remote_tail_gets_a_bound_that_is_true_and_close():
    log_mgf = two_weights(1, 500, 3, 500)
    found = CgfInversion(lambda x: log_mgf, 1000).score(0.0, ScoreAccuracy(1e-6, math.log(1e-3), -1000))
    true = stats.norm.isf(stats.f.sf(3, 500, 500))
    assert 0.9 * true < found.value < true


@pytest.mark.parametrize("log_tail", [-0.7, -699, -701, -1e6])
def test_scores_of_tails_beyond_doubles(log_tail):
    assert stats.norm.logcdf(score_of_log(log_tail)) == pytest.approx(log_tail, rel=1e-5)


def exact_weights(case, x):
    """In mpmath, for errors of variance 1/(1 − ρ²)."""
    rho, rows = mp.tanh(x), range(len(case.times))
    same_unit = case.same_unit
    covariance = mp.matrix(
        [[rho ** int(abs(case.times[i] - case.times[j])) * int(same_unit[i, j]) for j in rows] for i in rows]
    )
    counted = np.diagonal(same_unit, 1) & ((np.diff(case.times) == 1) | (not case.by_time))
    differences = mp.matrix(np.diff(np.eye(len(rows)), axis=0)[counted].tolist())
    residuals = mp.cholesky(covariance / (1 - rho**2))
    design = case.basis if case.units is None else np.hstack([dummies(case.units), case.basis])
    if design.size:
        design = mp.matrix(design.tolist())
        residuals -= design * mp.inverse(design.T * design) * design.T * residuals
    form = differences.T * differences - case.d * mp.eye(len(rows))
    return mp.eigsy(residuals.T * form * residuals, eigvals_only=True)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (3, 12, 15, 21, 27))])
def test_both_generating_functions_are_within_their_errors_and_on_the_right_branch(seed):
    rng = np.random.default_rng(seed)
    while len((case := random_case(rng, least_freedom=6)).times) > 14:
        pass
    regression = AR1Regression.of(*case)
    for x in (-11.0, -0.8, 2.0, 11.0):
        with mp.workdps(40):
            weights = exact_weights(case, x)
            size = float(max(abs(weight) for weight in weights))
            s = np.array([0.01j, 0.2 + 1e-7j, -3 + 0.1j, 5 + 2j, -0.3 + 40j, 300j]) / size
            exact = np.array([complex(-sum(mp.log(1 - 2 * mp.mpc(point) * w) for w in weights) / 2) for point in s])
        for method in (DenseCgf, BandedCgf):
            log, error = method(regression).log_mgf(x)(s)
            assert np.all(abs(log - exact) <= error), (method, x, abs(log - exact) / error)
            assert np.all(error < 1e-9)


@pytest.mark.parametrize("x", [-4.0, 0.5, 9.0])
def test_on_many_rows_the_two_generating_functions_differ_by_less_than_their_errors(x):
    rng = np.random.default_rng(1987)
    times, units = np.cumsum(rng.choice([1, 1, 1, 3], 400)), np.arange(400) // 150
    regression = AR1Regression.of(0.7, orthonormal(rng.standard_normal((400, 3)), units), units, times, True)
    s = np.array([1e-5j, 0.01 + 0.002j, -0.05 + 0.1j, 2j])
    dense, banded = DenseCgf(regression).log_mgf(x)(s), BandedCgf(regression).log_mgf(x)(s)
    assert np.all(abs(dense.log - banded.log) <= dense.error + banded.error)
    assert np.all(banded.error < 1e-10)
