"""Eigenvalues to many places, against closed forms and mpmath."""

import decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from sigtables.core.rounding import mp_context
from sigtables.regression.null.chains import Chains
from sigtables.regression.null.precise_eigenvalues import residual_eigenvalues

mp = mp_context(120)


def greatest_error(found, expected):
    return max(abs(mp.mpf(str(one)) - other) for one, other in zip(found, sorted(expected), strict=True))


@pytest.mark.parametrize(("length", "lag"), [(3, 1), (20, 1), (6, 4)])
def test_d_with_a_constant_for_each_chain_has_repeated_cosines(length, lag):
    times = np.arange(length * lag)
    dummies = [(times % lag == chain).astype(int).tolist() for chain in range(lag)]
    with decimal.localcontext(prec=3, traps=[decimal.Inexact, decimal.FloatOperation]):
        found = residual_eigenvalues(Chains.of(times, None, lag).matrix(), dummies, 80)
    assert greatest_error(found, lag * [mp.cospi(mp.mpf(j) / length) for j in range(1, length)]) < 1e-80


def test_columns_that_differ_in_the_fortieth_digit():
    N, other = 9, [t * t % 7 for t in range(9)]
    close = [t + Fraction(each, 10**40) for t, each in enumerate(other)]
    matrix = Chains.of(np.arange(N), None, 2).locally_best().matrix()
    rest = mp.qr(mp.matrix([list(range(N)), other]).T)[0][:, 2:]
    expected = mp.eigsy(rest.T * mp.matrix(matrix.tolist()) * rest, eigvals_only=True)
    assert mpmath.mp.dps == 15
    assert greatest_error(residual_eigenvalues(matrix, [range(N), close], 30), list(expected)) < 1e-30


def test_the_matrix_of_each_kind_of_chain_gives_its_statistic():
    times, e = np.array([0, 1, 2, 4, 6, 7]), np.random.default_rng(1).standard_normal(6)
    free = Chains.of(times, None, 1)
    for chains in (free, free.modified(np.diff(times, prepend=-1) > 1), free.locally_best()):
        assert e @ chains.matrix() @ e / (e @ e) == pytest.approx(1 - chains.statistic(e) / 2)
