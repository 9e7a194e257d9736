"""Type B₁ critical values against their two defining equations, by closed forms and by independent quadrature."""

import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp
from scipy import integrate

from sigtables import SigtablesError
from sigtables.ratio import unbiased_critical_values
from sigtables.ratio.adaptive_precision import Effort, in_doubles, rounded_texts, values_or_logs
from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.distribution import Estimate
from sigtables.ratio.queries import Quantiles
from sigtables.ratio.unbiased_critical_values import UnbiasedCriticalValues
from sigtables.serial import anderson, distributions, durbin_watson
from tests import reference
from tests.ratio.sample_distributions import beta_distribution, beta_factors, beta_tail, misses

pytestmark = pytest.mark.usefixtures("exactly")
FIVE_PERCENT = Fraction(1, 20)


def anderson_distribution(sizes, periods=(), rho=Fraction(0), method="exact"):
    return distributions.anderson_distribution(anderson.Fit.of(periods, None), sizes, 1, rho, method)


def both(distribution, alpha, places):
    queries = [UnbiasedCriticalValues.crossing(distribution, [Fraction(alpha)], upper) for upper in (False, True)]
    return [text for batches in queries for text in rounded_texts(batches, len(distribution), places, Effort())]


def beta_points(zeros, ones, alpha, start):
    """The true critical values of a beta distribution, by Newton's method in their log-odds from nearby."""

    def point(log_odds):
        return 1 / (1 + mp.exp(-log_odds))

    def equations(*log_odds):
        low, high = map(point, log_odds)
        size = reference.beta_tail(-1, ones, 0, zeros, -low) + reference.beta_tail(0, zeros, 1, ones, high)
        moments = reference.beta_moment_beyond(zeros, ones, low) / reference.beta_moment_beyond(zeros, ones, high)
        return mp.log(size / reference.number(alpha)), mp.log(moments)

    return [point(root) for root in mp.findroot(equations, [mp.log(mp.mpf(x) / (1 - mp.mpf(x))) for x in start])]


def test_andersons_points_at_twelve():
    assert both(anderson_distribution([12]), FIVE_PERCENT, 6) == ["-0.581663", "0.426049"]


@pytest.mark.parametrize(
    ("distribution", "roots", "alpha"),
    [
        (anderson_distribution([12]), reference.circular_roots(12), "0.05"),
        (anderson_distribution([16], [4]), reference.circular_roots(16, [4]), "0.7"),
        (
            distributions.leipnik_distribution([5], Fraction(0), "exact"),
            reference.circular_roots(5, mean=False),
            "0.01",
        ),
        (distributions.ratio_distribution([100, 101, 101, 103, 110]), [100, 101, 101, 103, 110], "0.1"),
    ],
)
@pytest.mark.slow
def test_both_equations_by_imhofs_quadrature(distribution, roots, alpha):
    """By parts, E[r − μ; L < r < U] = (L − μ)S(L) − (U − μ)S(U) + ∫S, with S the upper tail."""
    roots = np.array(roots, float)
    low, high = map(float, both(distribution, alpha, 9))

    def tail(x):
        return reference.imhof_tail_in_doubles(roots - x)

    def area(u):  # Imhof's integrand, integrated over x first
        weights = roots[:, None] - np.array([low, high])
        angle, size = np.arctan(weights * u).sum(axis=0) / 2, np.exp(-np.log1p((weights * u) ** 2).sum(axis=0) / 4)
        return -np.diff((1 - np.cos(angle) * size) / u**2)[0]

    # E|Q| = (4/π)∫(1 − Re φ(u/2))/u² du, and E|r − x| = E|Q|/n falls from L to U by 2∫S − (U − L).
    fall = integrate.quad(area, 0, np.inf, epsabs=1e-11, limit=500)[0] * 4 / np.pi / len(roots)
    mean = roots.mean()
    assert tail(low) - tail(high) == pytest.approx(1 - float(alpha), abs=1e-8)
    assert (low - mean) * tail(low) - (high - mean) * tail(high) + (fall + high - low) / 2 == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(("zeros", "ones", "alpha"), [(2, 1, "0.05"), (3, 8, "0.9"), (400, 6, "1e-12")])
@pytest.mark.slow
def test_the_error_holds_the_true_points(zeros, ones, alpha):
    queries = [
        next(UnbiasedCriticalValues.crossing(beta_distribution(zeros, ones), [Fraction(alpha)], upper))
        for upper in (False, True)
    ]
    careful = [in_doubles(each, 13) for each in queries]
    truths = beta_points(zeros, ones, Fraction(alpha), [each.value[0] for each in careful])
    for each, (value, error), truth in zip(queries, careful, truths, strict=True):
        assert misses(value, [truth]) <= error < 1e-10
        value, error = in_doubles(each, 4)
        assert misses(value, [truth]) <= error < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize(("zeros", "ones", "alpha"), [(2, 1, "0.05"), (3, 8, "0.999"), (4000, 300, "1e-100")])
def test_thirty_digits(zeros, ones, alpha):
    found = both(beta_distribution(zeros, ones), alpha, 30)
    with mp.workdps(60):
        assert misses(found, beta_points(zeros, ones, Fraction(alpha), found)).max() < 0.5e-30


@pytest.mark.slow
def test_a_symmetric_distribution_has_equal_tails_at_any_size():
    distribution = durbin_watson.von_neumann_distribution(np.array([3, 4, 30, 10**9]))
    levels = [FIVE_PERCENT, Fraction(1, 10**300), Fraction(99, 100)]
    equal = rounded_texts(Quantiles.crossing(distribution, [alpha / 2 for alpha in levels], True), 12, 8, Effort())
    assert rounded_texts(UnbiasedCriticalValues.crossing(distribution, levels, True), 12, 8, Effort()) == equal


@pytest.mark.slow
def test_a_batch_gives_what_its_rows_give():
    sizes = [4, 12, 10**6]
    together = values_or_logs(UnbiasedCriticalValues.crossing(anderson_distribution(sizes), [FIVE_PERCENT], False))
    apart = [
        values_or_logs(UnbiasedCriticalValues.crossing(anderson_distribution([N]), [FIVE_PERCENT], False))[0]
        for N in sizes
    ]
    assert together == pytest.approx(apart, abs=1e-11)


@pytest.mark.slow
def test_points_a_hair_from_an_end_or_from_the_mean_are_no_ties():
    assert both(distributions.ratio_distribution([0.5, 1, 1.5]), "1e-300", 0) == ["1", "1"]
    assert both(distributions.ratio_distribution([0, 0.25, 1.25]), 1 - Fraction(1, 10**300), 0) == ["0", "1"]


@pytest.mark.slow
def test_ties_round_to_even_and_near_ties_do_not():
    uniform = anderson_distribution([6], [2])  # on ±½
    assert both(uniform, "0.1", 1) == ["-0.4", "0.4"]
    assert both(uniform, Fraction(1, 10) - Fraction(1, 10**18), 1) == ["-0.5", "0.5"]


@pytest.mark.parametrize(
    "distribution",
    [
        anderson_distribution([9], rho=Fraction(1, 2)),
        anderson_distribution([9], method="normal"),
        distributions.koopmans_distribution([9], "smoothed"),
    ],
)
def test_other_distributions_are_refused(distribution):
    with pytest.raises(SigtablesError, match="exact distribution"):
        both(distribution, FIVE_PERCENT, 4)


# Each estimate of error, with a fault put into what it rests on.


def true_tail_mean(x, upper):
    mass = beta_tail(3, 8, x, upper)
    arm = reference.beta_moment_beyond(3, 8, Fraction(x)) / mass
    return np.array([math.log(mass)]), mp.mpf(8) / 11 + (arm if upper else -arm)


@pytest.mark.parametrize(("x", "side"), [(0.9, 1), (0.4, -1), (0.7, 1), (0.75, -1)])
@pytest.mark.parametrize(("offset", "excess_fault"), [(1e-3, 0), (-1e-3, 0), (0, 1e-5)])
def test_the_mean_of_a_tail_from_a_wrong_point_or_excess(monkeypatch, x, side, offset, excess_fault):
    honest = unbiased_critical_values.integrate_excess

    def skewed(*given):
        excess = honest(*given)
        return excess._replace(log=excess.log - excess_fault, error=excess.error + excess_fault)

    monkeypatch.setattr(unbiased_critical_values, "integrate_excess", skewed)
    log_mass, truth = true_tail_mean(x, side > 0)
    point = Estimate(np.array([x + offset]), np.array([abs(offset)]))
    value, error = unbiased_critical_values.tail_mean_from_excess(beta_factors(3, 8), point, log_mass, side, 12)
    assert 1e-8 < misses(value, [truth]) <= error < 1e-4


def test_the_error_of_the_mean_is_carried(monkeypatch):
    [queries] = UnbiasedCriticalValues.crossing(beta_distribution(3, 8), [FIVE_PERCENT], False)
    truth, honest = in_doubles(queries, 13).value, unbiased_critical_values.mean_of
    monkeypatch.setattr(
        unbiased_critical_values, "mean_of", lambda factors: Estimate(honest(factors).value + 1e-5, np.array([1.1e-5]))
    )
    value, error = in_doubles(queries, 9)
    assert 1e-7 < abs(value - truth) <= error
    log_mass, truth = true_tail_mean(0.7, True)  # a point below the mean, whose excess needs it
    point = Estimate(np.array([0.7]), np.zeros(1))
    value, error = unbiased_critical_values.tail_mean_from_excess(beta_factors(3, 8), point, log_mass, 1, 12)
    assert 1e-7 < misses(value, [truth]) <= error


def test_the_imbalance_carries_the_error_of_each_arm():
    sure, unsure = Estimate(np.ones(1), np.zeros(1)), Estimate(np.full(1, 0.1), np.full(1, 1e-3))
    for arms in ((sure, unsure), (unsure, sure)):
        assert unbiased_critical_values.imbalance_error(*arms, np.zeros(1), DOUBLES) >= math.log(0.1 / 0.099)


@pytest.mark.parametrize("known", [True, False])
def test_a_wrong_tail_mean_or_a_wrong_search_only_widens_the_answer(monkeypatch, known):
    [queries] = UnbiasedCriticalValues.crossing(beta_distribution(3, 8), [FIVE_PERCENT], False)
    truth, honest = in_doubles(queries, 13).value, unbiased_critical_values.tail_mean_from_excess
    if known:
        monkeypatch.setattr(
            unbiased_critical_values,
            "tail_mean_from_excess",
            lambda *given: Estimate(honest(*given).value + 1e-4, np.array([1.1e-4])),
        )
    else:
        monkeypatch.setattr(unbiased_critical_values, "LONGEST_STEP", 0.01)
        monkeypatch.setattr(unbiased_critical_values, "MAX_STEPS", 1)
    value, error = in_doubles(queries, 9)
    assert 1e-7 < abs(value - truth) <= error


def test_the_tail_over_the_mass_carries_both_errors(monkeypatch):
    [queries] = UnbiasedCriticalValues.crossing(beta_distribution(2, 2), [Fraction(1, 10)], True)
    ratio = unbiased_critical_values._TailOverMass.at(Fraction(95, 100), queries)  # it is 1
    enclosure = [unbiased_critical_values._Bound(np.array([logit]), None) for logit in (-1e-5, 1e-3)]
    with monkeypatch.context() as patch:
        patch.setattr(unbiased_critical_values, "_enclose", lambda problem: enclosure)
        value, error = in_doubles(ratio, 9)
        assert 1e-4 < abs(value) <= error
    monkeypatch.setattr(
        unbiased_critical_values.Tails, "estimate", lambda *given: Estimate(np.log([0.0501]), np.array([0.0021]))
    )
    value, error = in_doubles(ratio, 9)
    assert 1e-4 < abs(value) <= error
