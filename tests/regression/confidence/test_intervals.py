"""Confidence intervals for ρ, against known values and against the definition in dense matrices."""

import pickle
from fractions import Fraction
from importlib import resources

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize_scalar

import sigtables
from sigtables.core.errors import SigtablesError
from sigtables.regression import confidence as intervals
from sigtables.serial import anderson
from tests.marks import quick_every
from tests.regression.confidence.naive_intervals import (
    Case,
    check,
    dummies,
    found_by,
    negative_tail,
    orthonormal,
    random_case,
)
from tools import coverage_study

USUAL = Fraction(19, 20)
GRID = np.tanh(np.arange(-7, 7, 0.35) + 0.1)


def example(name):
    lines = (resources.files("sigtables.data") / "examples" / f"{name}.csv").read_text().splitlines()
    return np.genfromtxt(lines, delimiter=",", names=True)


def figures(result):
    return [f"{rho:.6f}" for rho in (result.rho_low, result.rho_median, result.rho_high)]


def triple(found):
    return found.low, found.median, found.high


def with_trend(d, N=25):
    return Case(d, orthonormal(np.vander(np.arange(N), 2)), None, np.arange(N), False)


def test_known_intervals():
    crops, butter = example("sweetpotato"), example("butter")["receipts"]
    dw = sigtables.durbin_watson_test(crops["production"], crops["acreage"], trend=1, confidence=0.95)
    assert figures(dw) == ["0.193441", "0.431460", "0.682261"]
    koopmans = sigtables.koopmans_test(crops["yield"], mean=86, confidence=0.95)
    assert figures(koopmans) == ["0.254295", "0.469490", "0.685041"]
    circular = sigtables.anderson_test(butter, seasonal=12, confidence=0.95)
    assert figures(circular) == ["0.135425", "0.509748", "0.937515"]


def test_spirits_reach_1(outside_path):
    data = np.genfromtxt(outside_path("spirits.csv"), delimiter=",", names=True)
    result = sigtables.durbin_watson_test(data["Y"], np.column_stack([data["X"], data["Z"]]), confidence=0.95)
    assert (f"{result.rho_low:.6f}", result.rho_median, result.rho_high) == ("0.861988", 1, 1)


@pytest.mark.parametrize("seed", quick_every(11, range(36)))
def test_seeded_regressions_agree_with_dense_eigenvalues_by_both_methods(seed):
    case = random_case(np.random.default_rng(seed), least_freedom=2 if seed % 2 else 10)
    confidence = [USUAL, Fraction(1, 2), Fraction(999, 1000)][seed % 3]
    found = found_by("dense", case, confidence)
    check(found, case.tail(), confidence, GRID)
    if seed % 2 == 0:
        assert triple(found_by("banded", case, confidence)) == pytest.approx(triple(found), abs=1e-8)


def test_a_panel_with_gaps_gets_the_interval_of_its_own_design_through_the_public_function():
    rng = np.random.default_rng(7)
    units, times = np.divmod(np.sort(rng.choice(48, 36, replace=False)), 12)
    x, y = rng.standard_normal(36), rng.standard_normal(36).cumsum()
    order = rng.permutation(36)
    result = sigtables.durbin_watson_test(y[order], x[order], time=times[order], panel=units[order], confidence=0.9)
    case = Case(result.statistic, orthonormal(x[:, None], units), units, times, True)
    found = intervals.ConfidenceInterval(result.rho_low, result.rho_median, result.rho_high, (), ())
    assert found.low is not None
    check(found, case.tail(), Fraction(9, 10), GRID)


def test_a_tail_that_turns_back_gives_the_enclosing_interval_and_a_note():
    case = with_trend(3.9)
    tail, found = case.tail(), intervals.durbin_watson_interval(*case, USUAL)
    assert [round(tail(rho), 3) for rho in (-0.9, -0.97, -0.99999)] == [0.984, 0.943, 0.998]
    assert -0.99999 < found.low < -0.97 < found.high < -0.9
    assert found.median == -1
    assert "not monotone" in found.notes[0]
    check(found, tail, USUAL, GRID)


@pytest.mark.parametrize("depth", [1e-4, 1e-8])
def test_a_dip_far_narrower_than_the_grid_is_found_and_a_near_miss_is_not(depth):
    case = with_trend(3.9)
    lowest = minimize_scalar(case.tail(), bounds=(-0.999, -0.9), method="bounded", options={"xatol": 1e-9})
    just_in, just_out = (Fraction(2 * (lowest.fun + shift) - 1) for shift in (depth, -depth))
    found = intervals.durbin_watson_interval(*case, just_in)
    assert found.low < lowest.x < found.high < found.low + 0.01
    check(found, case.tail(), just_in, GRID)
    assert intervals.durbin_watson_interval(*case, just_out).low is None


def test_two_separate_stretches_of_rho_are_enclosed():
    """With gaps of 2 and 4 alone, the distribution depends on ρ² only."""
    times = np.cumsum(np.tile([2, 2, 4], 20))
    case = Case(1.2, orthonormal(np.ones((60, 1))), None, times, False)
    found = intervals.durbin_watson_interval(*case, USUAL)
    assert found.low == pytest.approx(-found.high, abs=1e-9)
    assert case.tail()(0.0) < 0.025
    assert found.median < 0  # the least root
    (_, inner), _ = found.pieces
    assert f"2 pieces: {found.low:.3f} to {inner:.3f} and {-inner:.3f} to {found.high:.3f}." in found.notes[0]
    check(found, case.tail(), USUAL, GRID)


@pytest.mark.parametrize(("d", "median"), [(0.1, 1), (3.98, -1)])
def test_where_every_rho_is_rejected_the_interval_is_empty(d, median):
    found = intervals.durbin_watson_interval(*with_trend(d), USUAL)
    assert triple(found) == (None, median, None)
    assert "The 95% confidence interval is empty" in found.notes[0]


@pytest.mark.slow
def test_weighted_white_noise_has_a_second_piece_next_to_1():
    """The weighted constant is not constant, so that near ρ = 1 the level of the errors dominates the residuals."""
    basis = orthonormal(np.sqrt(np.random.default_rng(0).uniform(1, 2, (40, 1))))
    case = Case(1.8, basis, None, np.arange(40), False)
    found = intervals.durbin_watson_interval(*case, USUAL)
    (_, first_high), (second_low, _) = found.pieces
    assert first_high < 0.5 and second_low > 0.99
    assert "2 pieces: -0.232 to 0.451 and 0.999 to 1.000." in found.notes[0]
    check(found, case.tail(), USUAL, GRID)


@pytest.mark.parametrize("confidence", [0.5, 0.95])
@pytest.mark.parametrize(("y", "median"), [([1, 2, 1], -1), ([0.3, 0.1, 0.3], -1), ([1, 2, 3], 1)])
def test_three_observations_at_an_end_of_the_range_fit_no_rho(y, median, confidence):
    """D lies between the eigenvalues 1 and 3, so P(D ≤ 3) = 1 and P(D ≤ 1) = 0 at every ρ."""
    result = sigtables.durbin_watson_test(y, confidence=confidence)
    assert (result.rho_low, result.rho_median, result.rho_high) == (None, median, None)


def test_a_monotone_tail_has_no_note():
    assert intervals.durbin_watson_interval(*with_trend(1.5), USUAL).notes == ()


def test_a_d_on_the_end_of_its_range_fits_no_rho():
    times = np.cumsum([1, 1, 1, 2, 3, 2, 2, 3, 2, 4, 2, 3])
    case = Case(0.0, orthonormal(np.ones((12, 1))), None, times, True)
    assert triple(intervals.durbin_watson_interval(*case, USUAL)) == (None, 1, None)


def test_the_distribution_at_1_is_that_of_a_random_walk():
    """With a constant fitted, ρ = 1 is in the interval exactly when the covariance −|tᵢ − tⱼ| does not reject it."""
    case = with_trend(1.0)
    (roots, vectors), lags = case.roots(), abs(case.times[:, None] - case.times)
    factor = np.linalg.cholesky(vectors.T @ -lags @ vectors)
    at_1 = negative_tail(np.linalg.eigvalsh(factor.T * (roots - case.d) @ factor))
    assert intervals.durbin_watson_interval(*case, Fraction(2 * at_1 - 1 + 1e-7)).high == 1
    assert intervals.durbin_watson_interval(*case, Fraction(2 * at_1 - 1 - 1e-5)).high < 1


HARD = {
    "no constant and a level of 1e7": Case(2e-14, np.empty((40, 0)), None, np.arange(40), True),
    "a gap of 1e15": with_trend(0.4, 40)._replace(times=np.arange(40) + (np.arange(40) > 20) * 10**15, by_time=True),
    "seasons that hold the alternation": Case(3.7, orthonormal(dummies(np.arange(41) % 4)), None, np.arange(41), True),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", HARD)
def test_the_methods_agree_where_doubles_are_strained(name):
    found = found_by("dense", HARD[name], USUAL)
    assert found.low is not None
    assert triple(found_by("banded", HARD[name], USUAL)) == pytest.approx(triple(found), abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("d", [0.9, 3.1])
def test_a_long_panel_of_three_periods_follows_the_F_distribution(d):
    """Each unit has one residual of root 1 and one of root 3, and they are independent at every ρ."""
    count, d = 1000, 1 + d / 2
    rows = np.arange(3 * count)
    found = intervals.durbin_watson_interval(d, np.empty((3 * count, 0)), rows // 3, rows % 3, True, USUAL)

    def tail(rho):
        smooth, rough = 1 - rho**2, (1 - rho) * (3 - rho) / 3
        return stats.f.cdf((d - 1) / (3 - d) * smooth / rough, count, count)

    check(found, tail, USUAL, GRID)


@pytest.mark.parametrize(
    ("N", "r"), quick_every(3, [(2, 0.3), (7, -0.6), (30, 0.2), (30, 0.975), (31, -0.972), (64, 0.9)])
)
def test_koopmans_agrees_with_dense_eigenvalues(N, r):
    form = r * np.eye(N) - (np.eye(N, k=1) + np.eye(N, k=-1)) / 2
    lags = abs(np.arange(N)[:, None] - np.arange(N))

    def tail(rho):
        factor = np.linalg.cholesky(rho**lags)
        return negative_tail(np.linalg.eigvalsh(factor.T @ form @ factor))

    found = intervals.koopmans_interval(r, N, USUAL)
    assert found.low is not None
    check(found, tail, USUAL, GRID)


@pytest.mark.parametrize(
    ("N", "periods", "lag", "R"),
    quick_every(3, [(12, (), 1, -0.4), (24, (2, 4), 1, 0.5), (18, (3,), 4, 0.2)]),
)
def test_anderson_agrees_with_the_circular_model_in_dense_matrices(N, periods, lag, R):
    shift, angles = np.roll(np.eye(N), lag, axis=0), 2 * np.pi * np.arange(N)
    waves = [wave(angles / period) for period in periods for wave in (np.cos, np.sin)]
    basis = orthonormal(np.column_stack([np.ones(N), *waves]))
    complement = np.linalg.qr(basis, mode="complete")[0][:, basis.shape[1] :]
    shift = complement.T @ shift @ complement
    form = R * np.eye(len(shift)) - (shift + shift.T) / 2

    def tail(rho):
        factor = np.linalg.inv(np.eye(len(shift)) - rho * shift)
        return negative_tail(np.linalg.eigvalsh(factor.T @ form @ factor))

    check(intervals.anderson_interval(R, anderson.Fit.of(periods, None), N, lag, USUAL), tail, USUAL, GRID[5:-5])


def test_a_million_observations_give_the_interval_of_the_normal_distribution():
    N, r = 10**6, 0.3
    half = 1.959964 * np.sqrt((1 - r * r) / N)
    found = intervals.koopmans_interval(r, N, USUAL)
    assert triple(found) == pytest.approx((r - half, r, r + half), abs=2 / N)  # the next term is of the order 1/N


def test_an_interval_pickles_and_its_curve_is_the_tail():
    case = with_trend(1.1)
    found = intervals.durbin_watson_interval(*case, USUAL)
    copy, tail = pickle.loads(pickle.dumps(found)), case.tail()
    rhos, tails = copy.curve()
    assert copy == found
    assert np.all(np.diff(rhos) >= 0)
    assert (rhos[0], rhos[-1]) == pytest.approx((-1, 1))
    inner = np.flatnonzero(abs(rhos) < 0.9999)[::7]
    assert tails[inner] == pytest.approx([tail(rho) for rho in rhos[inner]], abs=3e-3)


@pytest.mark.slow
def test_a_tail_that_stays_on_a_level_is_an_error():
    """Two rows with a known mean and r = 0 have F = ½ at ρ = 0 only, but rows 10¹⁵ apart have it nearly everywhere."""
    case = Case(1.0, np.empty((2, 0)), None, np.array([0, 10**15]), False)
    with pytest.raises(SigtablesError, match=r"cannot be found to 1e-7.*1/2.*leave out"):
        intervals.durbin_watson_interval(*case, USUAL)


@pytest.mark.parametrize("confidence", [Fraction(0), Fraction(1), 1 - Fraction(1, 10**13)])
def test_a_confidence_out_of_range_is_refused(confidence):
    with pytest.raises(SigtablesError, match="confidence"):
        intervals.koopmans_interval(0.1, 20, confidence)


def test_sizes_past_the_limit_are_refused_with_the_limit():
    for allowed in [(1500, 1000), (272_727, 5), (100_000, 4, 10_000)]:
        intervals.require_size(*allowed)
    for refused, most in [((1501, 1000), "1,500"), ((272_728, 5), "272,727"), ((10**6, 4, 10**5), "198,412")]:
        with pytest.raises(SigtablesError, match=f"is {most} rows"):
            intervals.require_size(*refused)


@pytest.mark.slow
@pytest.mark.parametrize("rho", coverage_study.RHOS)
def test_a_slice_of_the_coverage_study(rho):
    count = 50
    counts = coverage_study.study(rho, count)
    assert stats.binomtest(counts.covered, count, 0.95).pvalue > 0.01
    assert stats.binomtest(counts.median_above, count, 0.5).pvalue > 0.01
