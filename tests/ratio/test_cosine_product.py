"""The closed product against its factors, and its estimate of rounding against the true error."""

import random
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from sigtables.ratio import backends
from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.cosine_product import Circle, _larger_root, _root_errors

pytestmark = pytest.mark.usefixtures("exactly")
RHOS = [Fraction(0), Fraction(3, 10), Fraction(-999_999, 10**6), Fraction(999_999, 10**6)]


def hard_nodes(rows, rho):
    """Periods, x and s: x in the middle or near an end, and s of any size, often close to a singularity."""
    rng = np.random.default_rng(68)
    period = rng.choice([2, 3, 4, 7, 50, 1001, 10**9], rows)
    sign = rng.choice([-1, 1], rows)
    x = np.where(rng.random(rows) < 0.5, 1 - 10 ** rng.uniform(-9, 0, rows), 10 ** rng.uniform(-9, 0, rows)) * sign
    anywhere = 10 ** rng.uniform(-9, 9, (rows, 2)) * np.exp(1j * rng.uniform(0.01, 3.13, (rows, 2)))
    roots = np.column_stack([np.ones(rows), -np.ones(rows), np.cos(2 * np.pi / period)])
    poles = (1 + float(rho) ** 2 - 2 * float(rho) * roots) / (2 * (roots - x[:, None]))
    return period, x[:, None], np.hstack([anywhere, poles * (1 + 1j * 10 ** rng.uniform(-6, 0, (rows, 3)))])


def extended(s, ar):
    return ar.complex(ar.array(s.real), ar.array(s.imag))


@pytest.mark.parametrize("period", [2, 5, 12])
@pytest.mark.parametrize("rho", [Fraction(0), Fraction(-7, 10)])
def test_the_closed_form_is_the_sum_of_principal_logarithms(period, rho):
    x, s = np.array([[0.25]]), np.array([[0.1 + 0.01j, 3 - 2j, -40 + 1j, 1e4j]])
    roots = np.cos(2 * np.pi * np.arange(period) / period)
    weights = (roots - 0.25) / (1 + float(rho) ** 2 - 2 * float(rho) * roots)
    circle = Circle(np.array([period]), np.array([1.5]))
    found = circle.log_product(s, x, (1 + x, 1 - x, 0), rho, DOUBLES)
    assert found[0] == pytest.approx(1.5 * np.log(1 - 2 * s.T * weights).sum(axis=1), abs=1e-11)
    assert [float(circle.power_sum(h)) for h in range(5)] == pytest.approx([1.5 * sum(roots**h) for h in range(5)])


def test_the_roots_near_x_include_the_nearest():
    x = np.linspace(-1, 1, 41)
    near = Circle(np.full(41, 17), np.ones(41)).eigenvalues_near(x, DOUBLES)
    roots = np.cos(2 * np.pi * np.arange(17) / 17)
    assert abs(near - x[:, None]).min(axis=1) == pytest.approx(abs(roots - x[:, None]).min(axis=1))


@pytest.mark.parametrize("rho", RHOS)
def test_the_estimate_covers_the_rounding_of_doubles_and_is_not_idle(rho):
    period, x, s = hard_nodes(120, rho)
    circle, ar = Circle(period, np.ones(len(period))), backends.fastest(50)
    with np.errstate(all="ignore"), ar.working():
        found = circle.log_product(s, x, (1 + x, 1 - x, 0), rho, DOUBLES)
        estimate = circle.log_product_error(s, x, (1 + x, 1 - x, 0), rho, DOUBLES) * DOUBLES.eps
        exact = ar.array(x)
        truth = circle.log_product(extended(s, ar), exact, (exact + 1, 1 - exact, 0), rho, ar)
        share = abs(truth - extended(found, ar)).astype(float) / estimate
    assert 0.2 < share.max() < 1.5  # a Transform is allowed twice this estimate, as it halves the sum


@pytest.mark.parametrize("rho", RHOS[:2])
def test_the_estimate_covers_gaps_that_are_as_wrong_as_they_say(rho):
    period, x, s = hard_nodes(40, rho)
    circle, ar, rng = Circle(period, np.ones(len(period))), backends.fastest(50), random.Random(1)
    with np.errstate(all="ignore"), ar.working():
        estimate = circle.log_product_error(s, x, (1 + x, 1 - x, 1000), rho, DOUBLES)
        eps, s, x = ar.number(mp.mpf("1e-35")), extended(s, ar), ar.array(x)
        shift = ar.array([rng.choice([-1000, 1000]) for _ in x])[:, None] * eps
        moved = circle.log_product(s, x, (x + 1 + shift, 1 - x - shift, 0), rho, ar)
        change = abs(moved - circle.log_product(s, x, (x + 1, 1 - x, 0), rho, ar)) / eps
        assert np.all(change.astype(float) <= estimate)


@pytest.mark.parametrize("rho", [Fraction(3, 10), Fraction(-9, 10), Fraction(9, 10)])
def test_the_first_steps_are_within_their_own_errors(rho):
    """Later terms would hide a term that was missing here, at all but a few nodes."""
    _, x, s = hard_nodes(30, rho)
    gaps, ar = (1 + x, 1 - x, 0), backends.fastest(50)
    with np.errstate(all="ignore"), ar.working():
        root = _larger_root(s, x, gaps, rho, DOUBLES)
        errors = _root_errors(s, x, gaps, root, rho, DOUBLES)
        x = ar.array(x)
        truth = _larger_root(extended(s, ar), x, (x + 1, 1 - x, 0), rho, ar)
        for step in ("minus", "plus", "radical"):
            miss = abs(getattr(truth, step) - extended(getattr(root, step), ar)).astype(float)
            assert np.all(miss <= getattr(errors, step) * DOUBLES.eps * 1.5)  # three roundings of half an eps
