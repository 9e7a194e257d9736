"""Claims whose truth is known without the engine: each is proved, and its two neighbours are refuted."""

import itertools
import math
import pickle
import subprocess
import sys
from collections import Counter
from decimal import Decimal
from fractions import Fraction as F

import flint
import pytest
from mpmath import mp

from sigtables.core.errors import SigtablesError
from sigtables.proof import Outcome, claims, guesses, inversion, prove, rational_values, require_flint
from sigtables.proof.ball_conversion import ball, precision
from sigtables.proof.claims import (
    Above,
    AllOf,
    Duration,
    Fixed,
    Moment,
    MomentBound,
    Power,
    Quantile,
    Significant,
    Tail,
    UnbiasedCriticalValue,
)
from sigtables.proof.distributions import Anderson, Bound, Koopmans, Leipnik, ListedEigenvalues, Smoothed, VonNeumann
from sigtables.proof.enclosures import enclose, rational
from sigtables.proof.phase_counts import PhaseCounts
from tools.proof_trials import EXPECTED_OUTCOMES, with_neighbours

FIVE = F(1, 20)
TINY = F(1, 10**300)
UNIFORM = Anderson(6, (F(2),))  # on ±½
PROVED, REFUTED, UNDECIDED = Outcome


def holds(claim):
    return prove(with_neighbours(claim)) == EXPECTED_OUTCOMES


def text(number, places):
    return str(Decimal(f"{int(mp.nint(number * 10**places))}e-{places}"))


@pytest.mark.parametrize(
    ("N", "k", "extra", "bounds"),
    [
        (15, 1, {}, ("1.08", "1.36")),
        (6, 1, {}, (".610", "1.400")),
        (6, 1, {"units": 50}, ("1.807639", "1.821481")),
        (20, 1, {"lag": 4}, ("0.924220", "1.101661")),
        (20, 1, {"lag": 4, "mirrored": True}, ("1.527472", "1.727313")),
        (20, 1, {"lag": 4, "dummies": True}, ("1.227573", "1.427751")),
        (22, 3, {"lag": 4}, ("0.801426", "1.349668")),
        (22, 3, {"lag": 4, "dummies": True}, ("1.061695", "1.712447")),
        (10**9, 5, {}, ("1.999896", "1.999896")),  # 2 − 1.644854·2/√N
        (11, 2, {"units": 10**6}, ("1.99901", "1.99901")),  # the deviation is 0.0006
    ],
)
def test_bounds_known_from_print_or_dense_eigenvalues(N, k, extra, bounds):
    for upper, printed in zip((False, True), bounds, strict=True):
        assert holds(Fixed(Quantile(Bound(N, k, upper, **extra), FIVE, False), printed))


@pytest.mark.parametrize(
    ("alpha", "places"),
    [(F(99, 100), 20), (F(1, 10**8), 25), (TINY, 10), (1 - TINY, 10), pytest.param(FIVE, 100, marks=pytest.mark.slow)],
)
def test_many_digits_of_the_arcsine_distribution(alpha, places):
    with mp.workdps(140):
        point = mp.cospi(mp.mpf(alpha.numerator) / alpha.denominator) / 2
        assert holds(Fixed(Quantile(Koopmans(2), alpha, True), text(point, places)))


def test_a_hundred_digits_of_a_beta_distribution():
    with mp.workdps(140):
        point = 1 - mp.root(mp.mpf(1) / 20, 30)
        assert holds(Fixed(Quantile(ListedEigenvalues((F(0),) * 60 + (F(1),) * 2), FIVE, True), text(point, 100)))


def test_far_tails_and_eigenvalues_that_nearly_agree():
    assert holds(Significant(Tail(ListedEigenvalues((F(0),) * 2000 + (F(1),) * 2), F(999, 1000), True), "1.000e-3000"))
    assert holds(Significant(Tail(Koopmans(2), F(1, 2) - F(1, 10**1000), True), "6.3662e-501"))  # 2√gap/π
    clustered = ListedEigenvalues((F(1), F(1), 1 + F(1, 10**40), 1 + F(1, 10**40)))
    assert holds(Fixed(Quantile(clustered, FIVE, True), f"1.{'0' * 40}9500"))
    assert holds(Fixed(Moment(clustered, "excess_kurtosis"), "-1.20000"))
    assert prove([Above(Tail(UNIFORM, TINY - F(1, 2), True), 1 - step * TINY) for step in (2, 1)]) == [PROVED, REFUTED]


def test_tails_outside_the_support_are_exact():
    assert holds(Significant(Tail(UNIFORM, F(1, 2), True), "0"))
    assert holds(Significant(Tail(Bound(10, 1, True), F(1, 10), False), "0"))
    assert holds(Significant(Tail(Smoothed(8), F(-1), True), "1.000"))
    assert prove([Significant(Tail(UNIFORM, F(1, 2) - TINY, True), "0")]) == [REFUTED]


@pytest.mark.parametrize(
    "claim",
    [
        Fixed(F(1, 8), "0.12"),
        Fixed(F(-3, 8), "-0.38"),
        Significant(F(99995, 10**6), "0.1000"),
        Significant(F(99994, 10**6), "0.09999"),
        Significant(F(95, 1000), "0.1"),
        Significant(F(15, 100), "0.2"),
        Fixed(Quantile(UNIFORM, F(5, 10000), True), "0.500"),
        Fixed(Quantile(UNIFORM, F(15, 10000), True), "0.498"),
        Fixed(Quantile(ListedEigenvalues((F(0), F(0), F(1))), FIVE, True), "0.902"),  # 0.95²
        Fixed(Quantile(ListedEigenvalues((F(0), F(1))), F(1, 3), True), "0.8"),  # cos²(π/6)
        Fixed(Quantile(Leipnik(3), FIVE, True), "0.8538"),
        Fixed(Quantile(VonNeumann(33), F(1, 2), False), "2.062"),  # 2·33/32
        Fixed(Quantile(Leipnik(2, F(1, 2)), F(1, 2), True), "0.8"),
        Fixed(Tail(Koopmans(10**6), F(0), True), "0"),
        Fixed(UnbiasedCriticalValue(UNIFORM, FIVE, True), "0.48"),
        Significant(Tail(Smoothed(3), F(1, 2), True), "0.1562"),  # (2 − 3x + x³)/4
        Fixed(Moment(Anderson(17), "mean"), "-0.062"),
        Fixed(Moment(Anderson(10, (F(2), F(5), F(5, 2))), "mean"), "0.2"),  # ¼, from irrational eigenvalues
        Fixed(Moment(Anderson(12, (F(12), F(12, 5)), mean=False), "variance"), "0.08"),  # 2·3/(8·10)
        Fixed(Moment(Smoothed(6, F(1, 2)), "mean"), "0.38"),
        Fixed(MomentBound(9, 0, "variance_max"), "0.4"),  # 4(N − 2)/(N² − 1)
        Fixed(Quantile(Anderson(5), F(1, 2), True), "-0.2"),  # midway between cos 72° and cos 144°
        Fixed(Power(UNIFORM, Anderson(6, (F(2),), rho=F(1, 2)), FIVE), "0.10938"),  # 7/64
        Fixed(Power(UNIFORM, UNIFORM, F(25, 1000)), "0.02"),
    ],
    ids=lambda claim: claim.text,
)
def test_a_tie_goes_to_even(claim):
    assert holds(claim)


def test_a_share_just_under_a_tie_is_known_to_be_under_it():
    """This proportion is 0.00305, less one part in 17,941!."""
    share = Duration(17941, "p5")
    assert holds(Fixed(share, "0.0030"))
    assert prove([Above(share, F("0.00305") - TINY)]) == [PROVED]


@pytest.mark.slow
def test_a_tie_that_is_not_recognised_is_undecided():
    """The mean is ρ, but only its integral is known to the prover."""
    mean = Moment(Leipnik(2, F(1, 4)), "mean")
    assert prove([Fixed(mean, text) for text in ("0.2", "0.3", "0.4")]) == [UNDECIDED, UNDECIDED, REFUTED]


def test_a_value_close_to_a_tie_is_settled():
    for shift, printed in ((F(1, 10**80), "0.498"), (-F(1, 10**80), "0.499")):
        assert holds(Fixed(Quantile(UNIFORM, F(15, 10000) + shift, True), printed))
    with mp.workdps(100):
        alpha = F(text(mp.acos(mp.mpf("0.801")) / mp.pi - mp.mpf(10) ** -12, 20))
    assert holds(Fixed(Quantile(Koopmans(2), alpha, True), "0.401"))


@pytest.mark.parametrize(
    "tail",
    [
        Tail(ListedEigenvalues((F(0),) * 3 + (F(1),) * 6), F(9, 25), True),
        Tail(ListedEigenvalues(tuple(map(F, (-3, -3, 0, 0, 0, 0, 1, 1, 5, 5, 5, 5, 5, 5)))), F(1, 3), False),
        Tail(ListedEigenvalues(tuple(map(F, (-1, -1, 2, 3, 3)))), F(-1, 4), False),
        Tail(Anderson(6, (F(2),), rho=F(1, 3)), F(1, 7), True),
        Tail(Bound(3, 2, False, units=6, mirrored=True), F(5, 2), False),
        Tail(ListedEigenvalues((F(0), F(1), F(4))), F(1), False),
        Tail(Smoothed(7, F(1, 2)), F(1, 4), True),
        Tail(Smoothed(5, F(-1, 2)), F(-1, 4), False),
    ],
    ids=str,
)
def test_rational_tails_agree_with_the_integral(tail):
    with precision(200):
        enclosure = enclose(tail, 80)
        assert enclosure.rad() < 1e-20
        assert enclosure.contains(ball(rational(tail)))


def test_irrational_values_are_not_taken_for_rational():
    assert rational(Tail(ListedEigenvalues((F(0), F(0), F(1))), F(1, 2), True)) is None
    assert rational(Tail(Anderson(5), F(-1, 5), True)) is None
    assert rational(Power(Leipnik(3), Leipnik(3, F(1, 2)), F(1, 10**4))) is None
    assert rational(Tail(Anderson(100), F(0), True)) is None
    assert rational(Tail(Leipnik(101), F(0), True)) is None
    assert rational(Tail(Leipnik(100, F(1, 2)), F(0), True)) is None
    assert rational(Tail(Smoothed(4), F(1, 2), True)) is None
    assert rational(Moment(Anderson(24, (F(12),)), "mean")) is None
    assert rational(Moment(Anderson(120, (F(12), F(12, 5)), mean=False), "variance")) == F(2 * 57, 116 * 118)
    assert rational_values.cosine_sum([(F(1), F(2, 5))]) is None
    assert rational_values.cosine_sum([(F(1), F(2, 5)), (F(1), F(4, 5))]) == F(-1, 2)


def _described(raw):
    mean, second, third, fourth = raw
    variance = second - mean**2
    skewness = (third - 3 * mean * second + 2 * mean**3) / variance**1.5
    return mean, variance, skewness, (fourth - 4 * mean * third + 6 * mean**2 * second - 3 * mean**4) / variance**2 - 3


@pytest.mark.parametrize(("N", "rho"), [(3, "0.9"), (8, "-0.4"), (21, "0")])
def test_the_smoothed_distribution_is_leipniks_density(N, rho):
    distribution = Smoothed(N, F(rho))
    with mp.workdps(20):
        r0 = mp.mpf(rho)

        def mass(start, h=0):
            return mp.quad(
                lambda r: r**h * (1 - r * r) ** ((N - 1) / 2) * (1 + r0 * r0 - 2 * r0 * r) ** (-N / 2), [start, 1]
            )

        for x in ("-0.6", "0.1", "0.95"):
            assert holds(Fixed(Tail(distribution, F(x), True), text(mass(mp.mpf(x)) / mass(-1), 12)))
        for name, value in zip(claims.MOMENTS, _described([mass(-1, h) / mass(-1) for h in range(1, 5)]), strict=True):
            assert holds(Fixed(Moment(distribution, name), text(value, 10)))


def test_moments_under_correlation_follow_poissons_kernel():
    with mp.workdps(40):
        rho = mp.mpf("-0.7")
        raw = rho, (1 + rho**2) / 2, (3 * rho + rho**3) / 4, (3 + 4 * rho**2 + rho**4) / 8
        for name, value in zip(claims.MOMENTS, _described(raw), strict=True):
            assert holds(Fixed(Moment(Leipnik(2, F(-7, 10)), name), text(value, 20)))


def test_null_moments():
    for name, printed in zip(claims.MOMENTS, ("0.333333", "0.088889", "0.638877", "-0.857143"), strict=True):
        assert holds(
            Fixed(Moment(ListedEigenvalues((F(0), F(0), F(1))), name), printed)
        )  # the beta distribution (½, 1)
    assert holds(Fixed(Moment(VonNeumann(10**9), "variance"), "0.000000004000000000000000000"))
    assert holds(Fixed(Moment(Koopmans(998), "variance"), "0.0009989980"))  # (N − 1)/N(N + 2)


def test_power_and_unbiased_points():
    assert holds(Fixed(Power(UNIFORM, Anderson(6, (F(2),), rho=F(1, 2)), FIVE), "0.1093750000000000"))
    assert holds(Fixed(Power(Anderson(24), Anderson(24, rho=F(1, 2)), TINY), "0.000"))
    assert holds(Fixed(UnbiasedCriticalValue(Anderson(12), FIVE, False), "-0.581663"))
    assert holds(Fixed(UnbiasedCriticalValue(Anderson(12), FIVE, True), "0.426049"))
    assert prove([Fixed(UnbiasedCriticalValue(Anderson(12), FIVE, True), "-0.581663")]) == [REFUTED]


@pytest.mark.slow
def test_unbiased_points_of_a_triangular_density():
    """With density 2r, the conditions are u² − l² = 1 − α and u³ − l³ = 1 − α."""
    distribution = ListedEigenvalues((F(0),) * 2 + (F(1),) * 4)
    with mp.workdps(30):
        size = mp.mpf(19) / 20
        points = mp.findroot(lambda low, high: (high**2 - low**2 - size, high**3 - low**3 - size), (0.2, 0.99))
        for upper, point in zip((False, True), points, strict=True):
            assert holds(Fixed(UnbiasedCriticalValue(distribution, FIVE, upper), text(point, 15)))


def test_the_range_of_a_p_value_and_its_verdict():
    pair = Bound(20, 1, False), Bound(20, 1, True)  # at 5% the bounds are 1.20 and 1.41; at 2½%, 1.08 and 1.28
    for d, alternative, right in [
        ("1.19", "positive", "reject"),
        ("1.21", "positive", "inconclusive"),
        ("1.42", "positive", "retain"),
        ("2.81", "negative", "reject"),
        ("2.58", "negative", "retain"),
        ("1.19", "two-sided", "inconclusive"),
        ("2.93", "two-sided", "reject"),
        ("2.71", "two-sided", "retain"),
    ]:
        for word in ("reject", "retain", "inconclusive"):
            claim = claims.verdict(*claims.p_range(*pair, F(d), alternative), FIVE, word)
            assert prove([claim]) == [PROVED if word == right else REFUTED]
    assert holds(Significant(claims.p_range(*pair, F(2), "two-sided")[1], "1.000"))
    arcsine = Bound(3, 0, False), Bound(3, 0, True)  # P(d < 1½) = ⅓
    assert holds(Significant(claims.p_range(*arcsine, F(3, 2), "two-sided")[0], "0.6667"))
    assert prove([claims.verdict(*claims.p_range(*arcsine, F(3, 2), "positive"), F(1, 3), "reject")]) == [PROVED]


def test_closed_formulas():
    assert holds(Fixed(claims.ChiSquareQuantile(FIVE), "6.928"))
    assert holds(Significant(claims.WallisMooreTail(F(0)), "1.000"))
    assert holds(Fixed(Duration(math.inf, "variance"), "0.559690970754"))
    assert holds(Fixed(Duration(10**15, "variance"), "0.559690970754"))
    for name, printed in {
        "mean_min": "1.65",
        "mean_max": "2.35",
        "variance_min": "0.101",
        "variance_max": "0.249",
    }.items():
        assert holds(Fixed(MomentBound(20, 3, name), printed))
    normal = [mp.ncdf(t - 0.5, 8 / 3, math.sqrt(67 / 90)) for t in range(6)]
    expected = 1 - (normal[4] - normal[2]) / (normal[5] - normal[0])
    assert holds(Fixed(claims.NormalTurning(6, 4), text(expected, 8)))


def test_the_size_of_the_wallis_moore_approximation_needs_the_right_neighbours():
    def size(not_rejected, rejected):
        return claims.size_1941(FIVE, not_rejected, rejected, F(1, 16), "0.062")

    found = prove([size(F(69, 10), F(7)), size(F(7), F(8)), size(F(6), F(69, 10)), size(F(6), None), size(None, F(7))])
    assert found == [PROVED, REFUTED, REFUTED, PROVED, PROVED]


@pytest.mark.parametrize("incomplete", [False, True])
def test_durations_are_those_of_all_permutations(incomplete):
    counts = Counter()
    for order in itertools.permutations(range(7)):
        phases = [len(list(run)) for _, run in itertools.groupby(a < b for a, b in itertools.pairwise(order))]
        counts.update(phases if incomplete else phases[1:-1])
    shares = {d: F(counts[d], counts.total()) for d in range(1, 7)}
    mean, square = (sum(d**h * share for d, share in shares.items()) for h in (1, 2))
    for name, value in {**{f"p{d}": shares[d] for d in shares}, "mean": mean, "variance": square - mean**2}.items():
        assert enclose(Duration(7, name, incomplete), 0) == value


def test_the_wallis_moore_approximation_decreases_at_6_3():
    assert holds(Significant(claims.WallisMooreTail(F(63, 10) - TINY), "0.0672055"))
    assert holds(Significant(claims.WallisMooreTail(F(63, 10)), "0.0671705"))


def test_the_phase_statistic_from_all_permutations():
    counts = Counter()
    for order in itertools.permutations(range(6)):
        phases = [min(len(list(run)), 3) for _, run in itertools.groupby(a < b for a, b in itertools.pairwise(order))]
        counts[tuple(phases[1:-1].count(steps) for steps in (1, 2, 3))] += 1
    distribution = PhaseCounts(6, counts, counts.values())
    printed = [
        (distribution.values[0], "0.4667"),
        (distribution.tails[0], "1.0000"),
        (distribution.tails[1], "0.8694"),
        (distribution.values[-1], "19.6667"),
    ]
    assert all(holds(Fixed(*pair)) for pair in printed)  # Wallis and Moore's Table 3
    assert distribution.tails[-1] == 0
    masses = [above - beyond for above, beyond in itertools.pairwise(distribution.tails)]
    mean, square = (
        sum(mass * value**h for mass, value in zip(masses, distribution.values, strict=True)) for h in (1, 2)
    )
    assert distribution.moments() == (mean, square - mean**2)
    with pytest.raises(SigtablesError, match="counts of permutations"):
        PhaseCounts(6, counts, [count + 1 for count in counts.values()])


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        (Quantile, (Leipnik(5), F(0), True)),
        (Quantile, (Leipnik(5), F(1), True)),
        (claims.ChiSquareQuantile, (F(1),)),
        (UnbiasedCriticalValue, (Anderson(12), F(0), True)),
        (UnbiasedCriticalValue, (Anderson(12, rho=F(1, 2)), FIVE, True)),
        (Power, (Anderson(12), Anderson(12, rho=F(1, 2)), F(1))),
        (Power, (Anderson(12), Anderson(13, rho=F(1, 2)), FIVE)),
        (Power, (Leipnik(12, F(1, 3)), Leipnik(12, F(1, 2)), FIVE)),
        (Smoothed, (4, F(1))),
        (Bound, (10, -1, True)),
        (Moment, (UNIFORM, "median")),
        (MomentBound, (5, 3, "mean_min")),
        (Duration, (math.inf, "median")),
        (Duration, (201, "p300")),
        (claims.NormalTurning, (2, 0)),
    ],
)
def test_what_fails_a_hypothesis_is_refused(kind, arguments):
    with pytest.raises(SigtablesError, match="no such distribution or quantity"):
        kind(*arguments)


def test_a_saddle_that_doubles_cannot_find_is_no_crash():
    assert prove([Above(Tail(Leipnik(10**18), F(1, 2), True), F(1, 10))]) != [PROVED]


def test_text_that_is_no_number_is_refuted():
    assert prove([Fixed(F(1), text) for text in ("", "inf", "nan", "<1e-10")]) == [REFUTED] * 4


def test_a_bad_guess_or_an_endless_sum_leaves_a_claim_undecided(monkeypatch):
    claim = Fixed(Quantile(Bound(15, 1, False), FIVE, False), "1.08")
    with monkeypatch.context() as patch:
        patch.setattr(guesses, "_saddle", lambda form: (1.5, 0.1, 0.0))
        assert prove([claim, AllOf((claim, Fixed(F(1), "2")))]) == [UNDECIDED, REFUTED]
    monkeypatch.setattr(inversion, "MAX_NODES", 3)
    assert prove([claim]) == [UNDECIDED]


def test_flints_global_settings_are_neither_used_nor_changed(monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", 7)
    monkeypatch.setattr(flint.ctx, "cap", 2)
    assert holds(Fixed(Moment(Leipnik(2, F(1, 3)), "variance"), "0.444444"))
    with pytest.raises(SigtablesError):
        prove([Fixed(Tail(ListedEigenvalues((F(1),)), F(1), True), "0")])
    assert (flint.ctx.prec, flint.ctx.cap) == (7, 2)


def test_claims_pickle():
    claim = Fixed(Quantile(ListedEigenvalues((F(0), F(0), F(1), F(1))), FIVE, True), "0.950")
    assert pickle.loads(pickle.dumps(prove([pickle.loads(pickle.dumps(claim))]))) == [PROVED]


def test_without_flint_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    for call in (require_flint, lambda: prove([])):
        with pytest.raises(SigtablesError, match=r'pip install "\.\[proof\]"'):
            call()


def test_the_prover_loads_no_other_numerical_code():
    script = """
import sys
import sigtables.proof.claims
assert "flint" not in sys.modules
import sigtables.proof.decisions
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "scipy", "mpmath", "sigtables.ratio", "sigtables.serial", "sigtables.core.rounding"} & set(
        loaded
    )
