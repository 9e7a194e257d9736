"""Each error term is needed: a coarse enclosure contains a closed-form value, but not without that term."""

import math
from fractions import Fraction
from unittest import mock

import pytest
from flint import acb, arb

from sigtables.proof import claims, distributions, formulas, guesses, inversion, moments, power_and_size, tails
from sigtables.proof.ball_conversion import ball, precision
from sigtables.proof.inversion import Contour, QuadraticForm
from sigtables.proof.spectrum import spectrum_of

UNIFORM = spectrum_of(distributions.ListedEigenvalues((0, 0, 1, 1)))
X = Fraction(7, 10)
TRUTHS = {1: 1 - X, 2: 4 * (1 - X) ** 2 / 2}  # P(r > x), and n·E max(r − x, 0)
CIRCLE = spectrum_of(distributions.Leipnik(2, Fraction(1, 2)))  # r = cos θ under Poisson's kernel, where E cos mθ = ρᵐ
CIRCLE_MOMENTS = [Fraction(1, 2), Fraction(5, 8), Fraction(13, 32), Fraction(65, 128)]


@pytest.fixture(autouse=True)
def _ample_precision():
    with precision(200):
        yield


@pytest.fixture
def needed(monkeypatch):
    def check(module, term, enclosure, truth, widest):
        coarse = enclosure()
        assert coarse.contains(ball(truth))
        assert coarse.rad() < widest
        monkeypatch.setattr(module, term, lambda *_: arb(0))
        assert not enclosure().overlaps(ball(truth))
        monkeypatch.undo()

    return check


def contour(form, left=0.3, right=0.9, angle=1.0):
    return Contour(
        (form.pole * (left + right) / 2).mid(), (form.pole * (right - left) / 2 / math.sin(angle)).mid(), arb(angle)
    )


def integral(form, power, step, tolerance, **shape):
    """The integral with a step of our choosing, whatever the tolerance."""
    with mock.patch.object(inversion, "step_for", lambda *_: arb(step)):
        return inversion.integrate(form, contour(form, **shape), arb(tolerance), power)


@pytest.mark.parametrize("power", [1, 2])
def test_a_coarse_step_needs_the_discretisation_error(needed, power):
    form = QuadraticForm(UNIFORM, X, 1)
    needed(inversion, "discretisation_error", lambda: integral(form, power, 0.7, 1e-20), TRUTHS[power], 0.1)


@pytest.mark.parametrize("power", [1, 2])
def test_a_short_sum_needs_the_truncation_error(needed, monkeypatch, power):
    form = QuadraticForm(UNIFORM, X, 1)
    needed(inversion, "truncation_error", lambda: integral(form, power, 0.1, 0.01), TRUTHS[power], 0.1)

    # That also stopped the sum sooner. Here it has the same nodes, and only the bound on the rest is dropped.
    summed = inversion._midpoint_sum
    monkeypatch.setattr(inversion, "_midpoint_sum", lambda *arguments: (summed(*arguments)[0], arb(0)))
    assert not integral(form, power, 0.1, 0.01).overlaps(ball(TRUTHS[power]))


def test_the_second_power_needs_its_larger_errors():
    """Eigenvalues 10⁶ times as far apart make s 10⁶ times smaller, so the error bounds for 1/s are too small."""
    form = QuadraticForm(spectrum_of(distributions.ListedEigenvalues((0, 0, 10**6, 10**6))), X * 10**6, 1)
    first, second = (integral(form, power, 0.7, 1e-20) for power in (1, 2))
    truth = ball(TRUTHS[2] * 10**6)
    assert second.contains(truth)
    assert abs(second.mid() - truth) > first.rad()


@pytest.mark.parametrize("count", [2, 4, 40, 200])
def test_any_contour_and_step_hold_a_beta_tail(count):
    """P(r > x) = (1 − x)^(count/2) when the eigenvalue 1 occurs twice and 0 occurs `count` times."""
    x = Fraction(2, count + 1)
    form, truth = (
        QuadraticForm(spectrum_of(distributions.ListedEigenvalues((1, 1) + (0,) * count)), x, 1),
        ball((1 - x) ** (count // 2)),
    )
    for left, right in ((0.01, 0.02), (0.001, 0.999), (0.5, 0.6), (0.98, 0.999)):
        for angle in (0.1, 0.5, 1.5):
            for step in (angle, angle / 4):
                assert integral(form, 1, step, 0.003, left=left, right=right, angle=angle).contains(truth)


@pytest.mark.parametrize(
    ("distribution", "x", "shape"),
    [
        (distributions.ListedEigenvalues((0, 1)), Fraction(9, 10), (0.1, 0.9, 1.4)),
        (distributions.ListedEigenvalues((1,) + (0,) * 60), Fraction(1, 5), (0.8, 0.95, 0.9)),
        (distributions.ListedEigenvalues((-1, 1) * 100), Fraction(1, 10), (0.01, 0.3, 1.0)),
        (distributions.Leipnik(50, Fraction(1, 2)), Fraction(7, 10), (0.2, 0.7, 0.6)),
    ],
)
def test_the_strip_bound_is_above_the_integral_along_each_edge(distribution, x, shape):
    form = QuadraticForm(spectrum_of(distribution), x, 1)
    line = contour(form, *shape)
    for angle in (line.angle, -line.angle):
        total = arb(0)
        for index in range(400):
            u = acb((index + 0.5) / 20, angle)
            s = line.centre + acb(0, line.spread) * u.sinh()
            total += abs(form.log_mgf(s).exp() / s * line.spread * u.cosh()) / 20 / arb.pi()
        assert total < inversion.strip_bound(form, line)


def test_the_strip_bound_is_its_formula():
    """The bound is generous, so no closed form would miss a factor of it. Here M(s) = 1/((1 − 0.6s)(1 + 1.4s))."""
    form = QuadraticForm(UNIFORM, X, 1)
    for left, right in ((0.3, 0.9), (0.01, 0.4)):
        height = max(1 / ((1 - share) * (1 + share * 7 / 3)) for share in (left, right))
        by_formula = height * math.cos(1) ** -3 * (3 + math.log(1 / (left * math.cos(1)))) / math.pi
        assert float(inversion.strip_bound(form, contour(form, left, right))) == pytest.approx(by_formula)
    assert float(inversion.discretisation_error(arb(3), arb(1), arb(2))) == pytest.approx(6 / math.expm1(math.pi))


@pytest.mark.parametrize(
    "shape", [(-0.1, 0.5, 1.0), (0.5, 1.1, 1.0), (0.6, 0.4, 1.0), (0.3, 0.6, 1.6), (1.2, 1.4, 1.0)]
)
def test_a_contour_outside_the_strip_is_refused(shape):
    form = QuadraticForm(UNIFORM, X, 1)
    assert not inversion.integrate(form, contour(form, *shape), arb(1e-6), 1).is_finite()


@pytest.mark.parametrize("h", moments.ORDERS)
@pytest.mark.parametrize(
    ("term", "step", "nodes"),
    [
        ("discretisation_error", 0.9, range(-60, 60)),
        ("error_before", 0.2, range(-20, 250)),
        ("error_after", 0.2, range(-250, 40)),
    ],
)
def test_each_error_of_a_correlated_moment_is_needed(needed, term, step, nodes, h):
    def enclosure():
        return moments.correlated_raw_moments(CIRCLE, arb(step), nodes)[h - 1]

    needed(moments, term, enclosure, CIRCLE_MOMENTS[h - 1], 0.7)


def test_a_short_sum_of_durations_needs_the_long_phases(needed, monkeypatch):
    def enclosure():
        with monkeypatch.context() as patch:
            patch.setattr(formulas, "LONG_PHASE", 9)
            return formulas.duration_value(claims.Duration(math.inf, "variance"))

    needed(formulas, "long_phases_error", enclosure, 6 * arb.const_e() - ball(Fraction(63, 4)), 0.001)


def test_a_share_of_phases_needs_the_term_for_a_series_that_never_turns(needed, monkeypatch):
    def enclosure():
        with monkeypatch.context() as patch:
            patch.setattr(formulas, "LONG_PHASE", 6)
            return formulas.duration_value(claims.Duration(7, "p1"))

    needed(formulas, "plus_or_minus", enclosure, Fraction(5 * 4, 12) / (Fraction(7, 3) + Fraction(2, 5040)), 0.001)


def _use_bracket(monkeypatch, *points):
    power_and_size._quantile_bracket.cache_clear()
    monkeypatch.setattr(guesses, "bracket", lambda *_: tuple(map(Fraction, points)))


def test_power_needs_the_width_of_its_bracket_and_checks_it(monkeypatch):
    """R is uniform on ±½, so the 5% point is 0.45. At ρ = ½ the weights are 0.05/0.75 and −0.95/1.75."""
    null, alternative = (spectrum_of(distributions.Anderson(6, (2,), rho=rho)) for rho in (Fraction(0), Fraction(1, 2)))
    truth = ball(Fraction(1, 15) / (Fraction(1, 15) + Fraction(19, 35)))
    _use_bracket(monkeypatch, "0.44", "0.47")
    assert power_and_size.power(null, alternative, Fraction(1, 20), True, 40).contains(truth)
    assert not any(tails.tail(alternative, Fraction(x), True, 40).overlaps(truth) for x in ("0.44", "0.47"))
    for wrong in (("0.46", "0.47"), ("0.43", "0.44")):
        _use_bracket(monkeypatch, *wrong)
        assert not power_and_size.power(null, alternative, Fraction(1, 20), True, 40).is_finite()
    power_and_size._quantile_bracket.cache_clear()


def test_an_unbiased_size_needs_the_width_of_its_bracket_and_checks_it(monkeypatch):
    """Under the uniform distribution, the partner of 0.1 is 0.9."""
    x, truth = Fraction(1, 10), ball(Fraction(1, 5))
    _use_bracket(monkeypatch, "0.88", "0.93")
    enclosure = power_and_size.unbiased_size(UNIFORM, x, False, 40)
    assert enclosure.contains(truth)
    assert abs(enclosure.mid() - truth) > 0.004
    for wrong in (("0.91", "0.93"), ("0.85", "0.88"), ("0.5", "0.05")):
        _use_bracket(monkeypatch, *wrong)
        assert not power_and_size.unbiased_size(UNIFORM, x, False, 40).is_finite()
