"""Every backend gives the same digits, and leaves the caller's settings alone."""

import math
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import pytest

import sigtables
from sigtables import Anderson, DurbinWatson, Koopmans, Leipnik, Ratio
from sigtables.ratio import backends
from sigtables.ratio.adaptive_precision import Effort, rounded_texts
from sigtables.ratio.queries import Quantiles
from sigtables.ratio.unbiased_critical_values import UnbiasedCriticalValues
from tests.ratio.sample_distributions import beta_distribution
from tools import sweep

THIRD = [Fraction(1, 3)]


@pytest.fixture(params=list(backends.BACKENDS))
def backend(request, monkeypatch):
    pytest.importorskip(request.param)
    monkeypatch.setattr(backends, "chosen", lambda: request.param)


def test_thirty_digits(backend):
    """Imhof's integral in mpmath gives these too, in the benchmarks."""
    assert str(DurbinWatson(100, 5, "lower").ppf(0.05, digits=30)) == "1.570998153152011876679968998939"


def test_closed_forms_and_exact_ends(backend):
    distribution = Ratio([0, 0, 1, 1, 1, 1])  # P(r < x) = x²
    assert [str(p) for p in distribution.cdf([-1, "1/3", 1], digits=18)] == ["0", "0." + "1" * 18, "1." + "0" * 17]
    assert [str(p) for p in distribution.pdf(["1/3", 2], digits=18)] == ["0." + "6" * 17 + "7", "0"]
    assert str(distribution.cdf("1e-400", digits=16)) == "1.000000000000000E-800"


def test_numbers_come_and_go_unchanged(backend):
    ar = backends.fastest(30)
    given = [0, -3, 0.1, Fraction(-1, 2**2000), mpmath.mpf(2) ** 5000, -math.inf, mpmath.inf]
    with ar.working():
        back = ar.to_mpmath(ar.array(given))
        assert ar.fractions(ar.array(given[:4])).tolist() == given[:4]
        assert not ar.to_mpmath(ar.array([2]) * math.inf)[0] < math.inf
        assert ar.to_mpmath(ar.log(ar.array([0])))[0] == -math.inf
    assert back.tolist() == [*given[:3], -(mpmath.mpf(2) ** -2000), *given[4:]]


def hard_cases():
    return [
        Anderson(6, periods=2).isf("0.05", digits=1),
        Anderson(9, rho=0.9).sf(0.5, digits=20),
        Anderson(20, method="beta").isf(0.05, digits=20),
        Anderson(20, method="normal").isf(0.05, digits=20),
        Anderson(20, method="normal").sf(1e6, digits=20),
        Koopmans(5, method="smoothed").isf("1e-30", digits=16),
        Koopmans(4).pdf(0.1, digits=16),
        Leipnik(10, -0.5).ppf("1e-40", digits=20),
        DurbinWatson(10**9, 3, "upper").cdf(0.001, digits=16),
        Ratio([1] + [0] * 999).isf(0.05, digits=16),
        Ratio([0, 1, 2, 5]).sf(1, digits=16),
        sigtables.anderson_table(12, rho=0.5, power=True, precise=True).rows,
        rounded_texts(
            UnbiasedCriticalValues.crossing(beta_distribution(3, 8), [Fraction(9, 10)], True),
            1,
            4,
            Effort(precise=True),
        ),
    ]


@pytest.mark.slow
def test_all_backends_agree_in_hard_cases(monkeypatch):
    found = []
    for name in backends.BACKENDS:
        pytest.importorskip(name)
        monkeypatch.setattr(backends, "chosen", lambda name=name: name)
        found.append(hard_cases())
    assert found[0] == found[1] == found[2]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3, 7, 11])
def test_a_sample_of_the_sweep(backend, seed):
    assert sweep.run_case(seed)[1] == []


def test_the_callers_settings_neither_matter_nor_change(backend):
    flint, gmpy2 = pytest.importorskip("flint"), pytest.importorskip("gmpy2")
    strict = gmpy2.context(precision=5, round=gmpy2.RoundUp, trap_inexact=True)
    with flint.ctx.workprec(7), strict, mpmath.workprec(9):
        assert rounded_texts(Quantiles.crossing(beta_distribution(2, 2), THIRD, False), 1, 21, Effort()) == [
            "0." + "3" * 21
        ]
        with pytest.raises(KeyboardInterrupt), backends.fastest(40).working():
            raise KeyboardInterrupt
        assert (flint.ctx.prec, gmpy2.get_context().precision, mpmath.mp.prec) == (7, 5, 9)
        assert not gmpy2.get_context().inexact


def test_flint_is_not_used_beside_another_thread():
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(backends.chosen).result() != "flint"


def test_a_distribution_pickles_after_use(backend):
    distribution = beta_distribution(2, 2)
    before = rounded_texts(Quantiles.crossing(distribution, THIRD, False), 1, 15, Effort())
    assert (
        rounded_texts(Quantiles.crossing(pickle.loads(pickle.dumps(distribution)), THIRD, False), 1, 15, Effort())
        == before
    )


def test_the_fastest_that_is_installed_is_chosen(monkeypatch):
    monkeypatch.setattr(backends, "is_only_thread", lambda: True)
    monkeypatch.setattr(backends, "_is_installed", backends._is_installed.__wrapped__)
    for name in backends.BACKENDS:
        pytest.importorskip(name)
        assert backends.chosen() == name
        monkeypatch.setitem(sys.modules, name, None)
