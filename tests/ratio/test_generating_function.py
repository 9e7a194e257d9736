"""log M against a naive sum of logarithms, and its estimate of rounding against the true error."""

from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from sigtables.ratio.arithmetic import DOUBLES, high_precision
from sigtables.ratio.cosine_product import Circle
from sigtables.ratio.generating_function import Factors
from tests.reference import number

pytestmark = pytest.mark.usefixtures("exactly")
ONE = np.ones(1)


def listed(roots, counts, rho=Fraction(0), circle=None, ar=DOUBLES):
    return Factors(ar, ar.array(roots)[None], np.array([counts], float), -ONE, ONE, ONE, circle, rho)


def naive(roots, counts, s, x, rho=Fraction(0)):
    """Σ count·log(1 − 2sw), which is −2 log M."""
    rho, total = number(rho), 0
    for root, count in zip(roots, counts, strict=True):
        weight = (number(root) - number(x)) / (1 + rho**2 - 2 * rho * number(root))
        total += count * mp.log(1 - 2 * mp.mpc(s) * weight)
    return total


def nodes(least, most):
    rng = np.random.default_rng(36)
    return 10 ** rng.uniform(least, most, (1, 30)) * np.exp(1j * rng.uniform(-3.1, 3.1, (1, 30)))


def shares(factors, s, x, truth):
    """The true error of −2 log M at each node, over the estimate."""
    x = DOUBLES.array([x])
    with np.errstate(all="ignore"):
        found, estimate = factors.log_mgf(s, x)[0] * -2, factors.log_mgf_error(s, x)[0] * DOUBLES.eps
        return np.array([float(abs(value - truth(node))) for value, node in zip(found, s[0], strict=True)]) / estimate


@pytest.mark.parametrize(
    ("roots", "x", "rho", "sizes"),
    [
        pytest.param(["1/3", "-1/7"], "0.333333333333", 0, (9, 14), id="x beside a root"),
        pytest.param(["1/3", "-1/7"], "0", 0, (-9, 0), id="small s"),
        pytest.param(["1/2", "-1/4"], "0", 0, (90, 100), id="large logarithms"),
        pytest.param(["1e-320"], "0", 0, (295, 300), id="a root that underflows"),
        pytest.param(["0.999999", "-1/7"], "0", "0.9999999", (-9, -4), id="a small divisor"),
    ],
)
def test_the_estimate_covers_the_rounding_of_listed_roots(roots, x, rho, sizes):
    roots, x, rho = [Fraction(root) for root in roots], Fraction(x), Fraction(rho)
    counts = [3] * len(roots)
    assert shares(listed(roots, counts, rho), nodes(*sizes), x, lambda s: naive(roots, counts, s, x, rho)).max() < 1


@pytest.mark.parametrize(("root_off", "x_off"), [(1, -1), (-1, 1)])
def test_the_estimate_covers_a_root_and_an_x_that_are_each_off_by_eps(root_off, x_off):
    root, x, eps = Fraction(1, 2), Fraction(1, 2) - Fraction(1, 2**20), Fraction(DOUBLES.eps)
    moved_root, moved_x = root * (1 + eps * root_off), x * (1 + eps * x_off)
    found = shares(listed([root], [1]), nodes(0, 7), x, lambda s: naive([moved_root], [1], s, moved_x))
    assert 0.9 < found.max() < 1


@pytest.mark.parametrize("sizes", [(-12, -8), (-0.4, -0.2), (0, 6)])
@pytest.mark.parametrize("x", ["1/1000", "0.999999999999"])
def test_the_estimate_covers_roots_that_are_multiplied_beside_a_circle(sizes, x):
    x, extra = Fraction(x), [Fraction(j, 16) for j in range(-9, 10)]
    roots, counts = [*extra, 1, 0, -1, 0], [40] * len(extra) + [1] * 4
    factors = listed(extra, counts[:-4], circle=Circle(np.array([4]), ONE))
    assert shares(factors, nodes(*sizes)[:, :10], x, lambda s: naive(roots, counts, s, x)).max() < 1


def test_the_estimate_covers_a_multiplied_root_beside_x():
    x, extra = Fraction("0.333333333333"), [Fraction(1, 3), Fraction(1, 7)]
    factors = listed(extra, [1, 1], circle=Circle(np.array([4]), ONE))
    assert shares(factors, nodes(9, 13), x, lambda s: naive([*extra, 1, 0, -1, 0], [1] * 6, s, x)).max() < 1


def test_the_estimate_covers_a_circle_at_an_x_beside_its_end():
    x, roots = 1 - Fraction(1, 10**12), [1, 0, -1, 0]
    factors = listed([], [], circle=Circle(np.array([4]), ONE))
    assert shares(factors, nodes(10, 13), x, lambda s: naive(roots, [1] * 4, s, x)).max() < 1


def test_a_product_keeps_count_of_its_turns():
    ar, roots = high_precision(20), [Fraction(j, 40) for j in range(-20, 21)]
    counts, s = [1, 2] * 20 + [-1], [3 + 0.01j, 3 - 0.01j, -50 + 1j, 0.01j]
    factors = listed(roots, counts, ar=ar)
    found = factors.log_mgf(np.array([[ar.context.mpc(node) for node in s]]), ar.array([Fraction(1, 7)]))[0]
    for value, node in zip(found, s, strict=True):
        assert abs(mp.mpc(value) * -2 - naive(roots, counts, node, Fraction(1, 7))) < 1e-20


def test_rows_use_only_their_own_roots():
    roots, s, x = np.array([[0.5, -0.25, 0.75]]), np.full((3, 1), 0.3 + 2j), np.full(3, 0.1)
    three = np.ones(3)
    factors = Factors(DOUBLES, roots, np.array([[1.0, 2, 3]]), -three, three, three, used=np.array([1, 2, 3]))
    expected = np.cumsum([1, 2, 3] * np.log(1 - 2 * s[0] * (roots[0] - 0.1))) / -2
    assert factors.log_mgf(s, x)[:, 0] == pytest.approx(expected)


def test_the_closest_weight_passes_over_a_root_at_x():
    assert listed([0.1, 0.3, -0.5], [1, 1, 1]).closest(np.array([0.1 + 0.2])) == pytest.approx(0.2)


def test_the_closest_weight_is_never_overstated():
    assert listed([0.5, 0.9], [1, 1], Fraction(9, 10)).closest(np.array([0.68])) <= 0.18 / (1.81 - 0.9)
