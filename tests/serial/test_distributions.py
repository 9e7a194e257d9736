import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp
from scipy import integrate, special, stats

import sigtables
from sigtables import Anderson, DurbinWatson, Koopmans, Leipnik, LeipnikSumOfSquares, VonNeumann
from sigtables.core.arguments import as_fraction
from sigtables.core.rounding import format_fixed
from sigtables.ratio import moments
from sigtables.ratio.arithmetic import high_precision
from sigtables.serial.anderson import Fit, exists
from sigtables.serial.durbin_watson import bound_distributions
from tests import reference

DRAWS = 200_000


def circular_sample(N, rho, lag, periods=(), mean=True):
    """R from the model itself, x = ρ·(x lagged) + u, by regression on sines and cosines."""
    shift = np.roll(np.eye(N), lag, axis=0)
    x = np.linalg.solve(np.eye(N) - rho * shift, np.random.default_rng(N).standard_normal((N, DRAWS)))
    waves = [wave(2 * np.pi * np.arange(1, N + 1) / period) for period in periods for wave in (np.cos, np.sin)]
    design = np.column_stack([np.full(N, float(mean)), *waves])
    e = x - design @ np.linalg.pinv(design, 1e-10) @ x
    return (e * (shift @ e)).sum(axis=0) / (e * e).sum(axis=0)


def assert_share(hits, p):
    assert abs(hits.mean() - p) < 4 * math.sqrt(p * (1 - p) / len(hits))


@pytest.mark.parametrize(("N", "periods", "lag"), [(15, [3], 1), (15, [5], 2), (35, ["7/2", 5], 3), (101, [], 1)])
def test_andersons_formula_48(N, periods, lag):
    with mp.workdps(90):
        expected = reference.paired_tail(set(reference.circular_roots(N, periods, lag)), mp.mpf("0.3"))
        assert abs(mp.mpf(str(Anderson(N, periods=periods, lag=lag).sf("0.3", digits=25))) / expected - 1) < 1e-24


@pytest.mark.parametrize("lag", [2, 7, 500])
def test_the_beta_forms_52_and_53(lag):
    x = np.array([-0.4, 0.01, 0.3])
    assert Anderson(2 * lag, lag=lag).sf(x) == pytest.approx(
        special.betainc(lag / 2, (lag - 1) / 2, (1 - x) / 2), rel=1e-10, abs=0
    )
    assert Anderson(3 * lag, lag=lag).sf(x) == pytest.approx(
        special.betainc(lag, (lag - 1) / 2, 2 * (1 - x) / 3), rel=1e-10, abs=0
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("N", "rho", "lag", "periods", "mean"),
    [(12, 0.5, 1, [4], True), (12, -0.7, 3, [2, 6], True), (9, 0.9, 2, [], False), (20, 0.3, 8, [5], False)],
)
def test_the_distribution_and_its_moments_against_simulation_of_the_model(N, rho, lag, periods, mean):
    distribution, sample = (
        Anderson(N, periods=periods, lag=lag, rho=rho, mean=mean),
        circular_sample(N, rho, lag, periods, mean),
    )
    for alpha in (0.9, 0.5, 0.02):
        assert_share(sample > distribution.isf(alpha), alpha)
    assert abs(sample.mean() - distribution.mean()) < 4 * distribution.std() / math.sqrt(DRAWS)
    assert sample.var() == pytest.approx(distribution.var(), rel=0.03)


@pytest.mark.slow
def test_power_against_simulation_and_at_the_null():
    table = sigtables.anderson_table(24, seasonal=4, rho="0,0.4", alpha=0.05, power=True, digits=14)
    assert table.rows[0][-1] == "0.05000000000000"
    assert_share(circular_sample(24, 0.4, 1, [2, 4]) > Anderson(24, seasonal=4).isf(0.05), float(table.rows[1][-1]))


@pytest.mark.parametrize(("seasons", "N"), [(6, 36), (12, 60)])
def test_the_moments_of_section_7(seasons, N):
    second, fourth = 1 / (N - seasons + 2), 3 / ((N - seasons + 2) * (N - seasons + 4))
    assert Anderson(N, seasonal=seasons).stats("mvsk") == pytest.approx(
        (0, second, 0, fourth / second**2 - 3), abs=1e-14
    )


def test_moments_at_rho_against_quadrature_of_the_density():
    distribution, x = Anderson(30, periods=3, rho=-0.6), np.linspace(-1, 1, 801)
    density = distribution.pdf(x)
    mean = x @ density / 400
    variance, third, fourth = ((x - mean) ** power @ density / 400 for power in (2, 3, 4))
    assert distribution.stats("mvsk") == pytest.approx(
        (mean, variance, third / variance**1.5, fourth / variance**2 - 3), abs=1e-7
    )


@pytest.mark.parametrize(
    "rho",
    [
        0.1 + 0.2,
        "0." + "123456789" * 100,
        *(pytest.param(rho, marks=pytest.mark.slow) for rho in ("-0.999999", "1-1e-12")),
    ],
)
def test_smoothed_moments_35_and_36_to_many_digits_at_any_rho(rho):
    T, value = 20, as_fraction(rho, "rho")
    variance = (1 - value**2 * T * (T - 2) / ((T + 2) * (T + 4))) / (T + 2)
    found = Leipnik(T, rho, method="smoothed").stats(digits=20)
    assert [str(each) for each in found] == [format_fixed(value * T / (T + 2), 20), format_fixed(variance, 20)]


@pytest.mark.parametrize("rho", ["0.5", "-0.9", "0.999999"])
def test_moments_of_two_roots_in_closed_form(rho):
    """At N = 2, r = cos φ for a wrapped Cauchy angle, with E cos kφ = ρᵏ."""
    value = Fraction(rho)
    variance, third = (1 - value**2) / 2, -3 * value * (1 - value**2) / 4
    assert Leipnik(2, rho).stats("mvs") == pytest.approx((value, variance, third / variance**1.5), rel=1e-13, abs=0)


@pytest.mark.slow
def test_moments_that_lose_many_digits_in_centring():
    """With 20 roots at −1 and 19 at 1, r is a function of a beta variate."""
    with mp.workdps(60):
        odds = (mp.mpf("0.000001") / mp.mpf("1.999999")) ** 2
        first, second = 20 / mp.mpf(17), 20 * 22 / mp.mpf(17 * 15)  # of χ²₂₀/χ²₁₉
        variance = float(4 * odds**2 * (second - first**2))
    assert Anderson(40, lag=20, rho="0.999999").var() == pytest.approx(variance, rel=1e-10, abs=0)


def test_the_moments_of_a_batch_are_those_of_its_first_row():
    batch = bound_distributions(np.array([12, 12]), np.array([0, 3]), np.array([False, False]), True)
    assert float(batch.moments(15)[0]) == pytest.approx(2, abs=1e-14)


@pytest.mark.slow
def test_the_cost_of_moments_does_not_follow_the_digits_of_rho(monkeypatch):
    asked = []
    monkeypatch.setattr(moments, "high_precision", lambda digits: asked.append(digits) or high_precision(digits))
    for rho in ("0.3", "0.3" + "0" * 500 + "1"):
        Anderson(36, rho=rho).mean()
    assert asked[:2] == asked[2:] and max(asked) < 60


def test_the_normal_distribution_far_beyond_the_range_of_a_double(run):
    distribution = Koopmans(20, method="normal")
    for x in (1e160, "1e1000"):
        assert (distribution.sf(x), distribution.cdf(x), distribution.pdf(x), distribution.logsf(x)) == (
            0,
            1,
            0,
            -math.inf,
        )
    assert distribution.logcdf(-1e151) == pytest.approx(-(1e151**2) / distribution.var() / 2, rel=1e-12)
    refused = run("koopmans --N 20 --method normal --at 1e160")
    assert refused.status == 2 and refused.err.count("\n") == 1
    assert "1.000" in run("koopmans --N 20 --method normal --at -1e160 --format csv").out


@pytest.mark.slow
def test_the_sum_of_squares_far_beyond_the_range_of_a_double():
    distribution = LeipnikSumOfSquares(10, 0.5)
    assert (
        distribution.sf(1e300),
        distribution.cdf(1e300),
        distribution.pdf(1e300),
        str(distribution.cdf(1e300, digits=3)),
    ) == (0, 1, 0, "1.00")
    x = np.array([5.9e17, 6.1e17, 1e300])  # either side of the change of method
    assert distribution.logsf(x) == pytest.approx(-x / 6, rel=1e-13)


@pytest.mark.parametrize(
    "fit",
    [
        {"seasonal": 10**6},
        {"periods": range(2, 10_001)},
        {"periods": range(2, 10**6)},
        {"periods": "1e900"},
        {"lag": 10**5000},
    ],
    ids=["seasonal", "periods", "more periods", "a long period", "lag"],
)
def test_a_fit_that_cannot_be_made_gets_a_short_message(fit):
    with pytest.raises(sigtables.SigtablesError) as error:
        Anderson(100, **fit)
    assert len(str(error.value)) < 160


def test_a_season_is_its_harmonics_which_are_written_out_late():
    long = Fit.of((), 10**6)
    assert not exists(long, 10**6, 1) and "periods" not in vars(long)
    for seasons in (2, 7, 12):
        fit, listed = Fit.of((), seasons), Fit.of([Fraction(seasons, h) for h in range(1, seasons // 2 + 1)], None)
        assert (fit.periods, fit.cycle, fit.term_count) == (listed.periods, listed.cycle, listed.term_count)


def test_the_approximations_by_73_and_74():
    N, cosine = 36, math.cos(2 * math.pi / 12)
    mean = -(1 + 2 * cosine) / (N - 3)
    variance = (N - 1 + 4 * cosine) / ((N - 1) * (N - 3)) - mean**2
    common = ((N - 1) * (N - 4) - 4 * cosine) / ((N - 3) * (N - 1 + 4 * cosine) - (N - 1) * (1 + 2 * cosine) ** 2) / 2
    beta = stats.beta((N - 4 - 2 * cosine) * common, (N - 2 + 2 * cosine) * common, -1, 2)
    for method, expected in (("beta", beta), ("normal", stats.norm(mean, variance**0.5))):
        distribution = Anderson(N, periods=12, method=method)
        assert distribution.isf([0.99, 0.05, 1e-20]) == pytest.approx(expected.isf([0.99, 0.05, 1e-20]), abs=1e-11)
        assert (distribution.sf(0.7), distribution.pdf(0.2)) == pytest.approx(
            (expected.sf(0.7), expected.pdf(0.2)), rel=1e-10, abs=0
        )
        assert float(distribution.isf(0.05, digits=25)) == pytest.approx(expected.isf(0.05), abs=1e-13)


def test_koopmans_and_von_neumann_against_simulation():
    x = np.random.default_rng(1942).standard_normal((8, DRAWS))
    assert_share((x[1:] * x[:-1]).sum(axis=0) / (x * x).sum(axis=0) > Koopmans(8).isf(0.05), 0.05)
    assert_share((np.diff(x, axis=0) ** 2).mean(axis=0) / x.var(axis=0) < VonNeumann(8).ppf(0.05), 0.05)
    assert VonNeumann(8).stats() == pytest.approx((16 / 7, 4 * 64 * 6 / (9 * 7**3)))


def test_koopmans_quotes_the_circular_point_at_45():
    assert str(Leipnik(45).isf(0.05, digits=3)) == "0.240"


def smoothed_tail(T, r):
    """Koopmans's (96), integrated once."""

    def integrand(angle):
        wave = mp.sin((T + 1) * angle / 2 - mp.pi / 4) * mp.sin(angle) ** 1.5
        return abs(mp.cos(angle) - r) ** (T / 2 - 1) * wave

    return float(2 ** (mp.mpf(T + 1) / 2) / mp.pi * mp.quad(integrand, mp.linspace(0, mp.acos(r), 4)))


@pytest.mark.parametrize("T", [3, 4, 7, 20])
@pytest.mark.slow
def test_koopmans_smoothed_form_and_its_dip(T):
    distribution = Koopmans(T, method="smoothed")
    for alpha in (0.3, 0.01):
        assert smoothed_tail(T, distribution.isf(alpha)) == pytest.approx(alpha, rel=1e-9)
    # Percentiles are counted from where the area outside is algebraically zero.
    edge = float(distribution.isf(1e-60, digits=9))
    assert smoothed_tail(T, edge - 1e-8) > 0 > smoothed_tail(T, edge + 1e-8)
    assert (distribution.sf(edge + 1e-6), distribution.sf(-edge - 1e-6)) == (0, 1)
    assert distribution.ppf(0.01) == pytest.approx(-distribution.isf(0.01))


@pytest.mark.parametrize(("T", "rho"), [(3, 0.0), (5, -0.4), (20, 0.7)])
def test_leipniks_density_20_and_moments_35_and_36(T, rho):
    def density(r):
        return (1 - r * r) ** ((T - 1) / 2) * (1 + rho**2 - 2 * rho * r) ** (-T / 2) / special.beta(0.5, (T + 1) / 2)

    distribution, x = Leipnik(T, rho, method="smoothed"), np.array([-0.9, 0.1, 0.8, 0.999])
    assert distribution.pdf(x) == pytest.approx(density(x), rel=1e-10, abs=0)
    assert integrate.quad(density, distribution.isf(0.05), 1, epsabs=1e-13)[0] == pytest.approx(0.05, rel=1e-9)
    variance = (1 - rho**2 * T * (T - 2) / ((T + 2) * (T + 4))) / (T + 2)
    assert distribution.stats() == pytest.approx((rho / (1 + 2 / T), variance), abs=1e-14)
    assert density(distribution.mode()) > max(density(distribution.mode() - 1e-5), density(distribution.mode() + 1e-5))


@pytest.mark.slow
@pytest.mark.parametrize(("T", "rho", "sigma"), [(2, 0.9, 1), (7, -0.5, 2), (200, 0.6, 0.1)])
def test_leipniks_sum_of_squares_23(T, rho, sigma):
    def density(p):
        z = abs(rho) * p / (sigma**2 * (1 - rho**2))
        return T / 2 / p * abs(rho) ** (-T / 2) * np.exp(z - z * (1 + rho**2) / (2 * abs(rho))) * special.ive(T / 2, z)

    distribution, mean = LeipnikSumOfSquares(T, rho, sigma), T * sigma**2
    p = mean * np.array([0.5, 1, 4])
    assert distribution.pdf(p) == pytest.approx(density(p), rel=1e-10, abs=0)
    assert distribution.cdf(mean) == pytest.approx(integrate.quad(density, 0, mean, epsabs=1e-13)[0], rel=1e-9)
    assert integrate.quad(density, distribution.isf(0.01), np.inf, epsabs=1e-13)[0] == pytest.approx(0.01, rel=1e-8)
    assert distribution.stats() == pytest.approx((mean, 2 * T * sigma**4 * (1 + rho**2) / (1 - rho**2)))


@pytest.mark.slow
def test_the_sum_of_squares_is_chi_square_at_rho_zero():
    distribution, expected = LeipnikSumOfSquares(9), stats.chi2(9)
    assert distribution.logsf(900) == pytest.approx(expected.logsf(900), rel=1e-12)
    assert distribution.ppf(1e-30) == pytest.approx(expected.ppf(1e-30), rel=1e-10)
    assert distribution.stats("mvsk") == pytest.approx(expected.stats("mvsk"))


@pytest.mark.parametrize(("N", "k"), [(9, 1), (10, 1), (12, 4), (13, 8)])
@pytest.mark.slow
def test_the_limits_of_the_moments_hold_and_the_greatest_are_attained(N, k):
    (row,) = sigtables.durbin_watson_table(N, k, moments=True, digits=12).rows
    least_mean, greatest_mean, least_variance, greatest_variance = map(float, row[2:])
    assert (least_mean, greatest_mean) == pytest.approx(
        [DurbinWatson(N, k, side).mean() for side in ("lower", "upper")]
    )
    rng, cosines = np.random.default_rng(k), np.cos(np.pi * np.outer(np.arange(N) + 0.5, np.arange(1, N)) / N)
    middle = cosines[:, (N - 1 - k) // 2 :][:, :k]
    assert sigtables.durbin_watson_test(rng.normal(size=N), middle).variance == pytest.approx(greatest_variance)
    for _ in range(10):
        result = sigtables.durbin_watson_test(rng.normal(size=N), rng.normal(size=(N, k)).cumsum(axis=0))
        assert least_mean <= result.mean <= greatest_mean and least_variance <= result.variance <= greatest_variance


@pytest.mark.slow
@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("alternative", ["positive", "negative", "two-sided"])
def test_the_range_of_the_p_value_and_its_verdict(alternative, intercept):
    """N = 14, k = 6 has dU above 2."""
    table = sigtables.durbin_watson_table(
        14, 6, at="0.3,1,2,3.1,3.7", alternative=alternative, intercept=intercept, digits=8
    )
    verdicts = set()
    for row in (dict(zip(table.columns, row, strict=True)) for row in table.rows):
        roots = [reference.bound_roots(14, 6, upper, intercept) for upper in (True, False)]
        low, high = (float(reference.ratio_tail(each, mp.mpf(row["d"]), upper=False)) for each in roots)
        two_sided = 2 * min(low, 1 - high), min(1, 2 * high, 2 * (1 - low))
        least, most = {"positive": (low, high), "negative": (1 - high, 1 - low), "two-sided": two_sided}[alternative]
        assert (float(row["p_min"]), float(row["p_max"])) == pytest.approx((least, most), rel=1e-7, abs=1e-14)
        assert row["verdict"] == ("reject" if most <= 0.05 else "retain" if least > 0.05 else "inconclusive")
        if alternative != "two-sided":
            d = float(row["d"]) if alternative == "positive" else 4 - float(row["d"])
            assert (d < float(row["dL"]), d > float(row["dU"])) == (
                row["verdict"] == "reject",
                row["verdict"] == "retain",
            )
        verdicts.add(row["verdict"])
    assert {"reject", "inconclusive"} <= verdicts


def test_leipniks_distribution_at_a_million_with_rho_next_to_one():
    """With 1 − r = u/N and ρ → 1, (20) becomes proportional to e^(−u/4)/√u: u/2 is χ² on one degree of freedom."""
    gap = 1 - Leipnik(10**6, "0.999999999", method="smoothed").isf(0.5, digits=20)
    assert float(gap) * 10**6 / 2 == pytest.approx(stats.chi2(1).median(), rel=0.01)


@pytest.mark.slow
def test_a_verdict_next_to_a_tie():
    """At N = 3 and k = 0, P(d < 2) is exactly ½."""
    table = sigtables.durbin_watson_table(3, 0, at=2, alpha=[0.5, Fraction(1, 2) - Fraction(1, 10**70)])
    assert [row[-1] for row in table.rows] == ["reject", "retain"]


def test_a_million_observations_near_the_normal_limit():
    assert Anderson(10**6, seasonal=4).isf(Fraction(1, 20)) == pytest.approx(
        stats.norm.isf(0.05) / (10**6 - 2) ** 0.5, rel=1e-6
    )


@pytest.mark.slow
def test_moments_with_too_many_digits_are_refused_but_are_given_as_floats(run):
    """At N = 2, r is cos 2θ for an angle whose tangent is Cauchy with scale s = (1 − ρ)/(1 + ρ). For a tiny s, the
    moments of 1 − r are s·(2, 2, 3, 5), so the skewness is −3/√(8s) and the kurtosis 5/(4s).
    """
    s = 5e-101
    assert Leipnik(2, "1-1e-100").stats("sk") == pytest.approx((-3 / (8 * s) ** 0.5, 5 / (4 * s)), rel=1e-12)
    result = run("leipnik --N 2 --rho 1-1e-100 --method exact --moments")
    assert result.status == 2 and "rho is so near to 1" in result.err
