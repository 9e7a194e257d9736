"""Compares the prover's eigenvalues with those of the defining matrices, and its closed-form product with a sum."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
from flint import acb
from scipy.linalg import null_space

from sigtables.core.errors import SigtablesError
from sigtables.proof import distributions
from sigtables.proof.ball_conversion import precision
from sigtables.proof.inversion import QuadraticForm
from sigtables.proof.spectrum import eigenvalue_ball, spectrum_of


def eigenvalues_of(distribution):
    eigenvalues = distribution.eigenvalues()
    values = [
        np.cos(2 * np.pi * index / eigenvalues.period)
        for index, count in eigenvalues.descending()
        for _ in range(count)
    ]
    assert list(eigenvalues.ascending()) == list(eigenvalues.descending())[::-1]
    return np.sort(float(distribution.offset) + float(distribution.scale) * np.array(values))


def dense_eigenvalues(form, design):
    basis = null_space(design.T) if design.size else np.eye(len(form))
    return np.linalg.eigvalsh(basis.T @ form @ basis)


@pytest.mark.parametrize(
    "extra",
    [{}, {"intercept": False}, {"units": 3}, {"lag": 4}, {"lag": 3, "intercept": False}, {"lag": 4, "dummies": True}],
)
def test_bounds_drop_the_extreme_eigenvalues(extra):
    for N, k, mirrored in itertools.product((7, 8, 13, 22), (0, 1, 2), (False, True)):
        distribution = distributions.Bound(N, k, False, mirrored=mirrored, **extra)
        differences = np.kron(
            np.eye(distribution.units), np.eye(N)[distribution.lag :] - np.eye(N)[: -distribution.lag]
        )
        constants = (
            np.eye(distribution.lag)[np.arange(N) % distribution.lag]
            if distribution.dummies
            else np.ones((N, int(distribution.intercept)))
        )
        dense = dense_eigenvalues(differences.T @ differences, np.kron(np.eye(distribution.units), constants))
        dense = np.sort(4 - dense) if mirrored else dense
        assert eigenvalues_of(distribution) == pytest.approx(dense[: len(dense) - k], abs=1e-12)
        assert eigenvalues_of(distributions.Bound(N, k, True, mirrored=mirrored, **extra)) == pytest.approx(
            dense[k:], abs=1e-12
        )


@pytest.mark.parametrize("periods", [(), (2,), (3, 4), (Fraction(12, 5), 12), (2, 3, 6)])
def test_circular_eigenvalues_are_those_of_the_residuals(periods):
    for N, lag, mean in itertools.product((12, 24, 36), (1, 2, 3, 5, 6, 9), (True, False)):
        shift, angles = np.roll(np.eye(N), lag, 0), [2 * np.pi * np.arange(N) / float(period) for period in periods]
        design = np.array([np.ones(N)] * mean + [wave(angle) for angle in angles for wave in (np.cos, np.sin)]).T
        dense = dense_eigenvalues((shift + shift.T) / 2, design.round(13))
        assert eigenvalues_of(distributions.Anderson(N, periods, mean, lag)) == pytest.approx(dense, abs=1e-11)


@pytest.mark.parametrize("N", [3, 4, 9, 30])
def test_the_other_families(N):
    shift, differences = np.roll(np.eye(N), 1, 0), np.diff(np.eye(N), axis=0)
    assert eigenvalues_of(distributions.Leipnik(N)) == pytest.approx(np.linalg.eigvalsh((shift + shift.T) / 2))
    assert eigenvalues_of(distributions.Koopmans(N)) == pytest.approx(
        np.linalg.eigvalsh((np.eye(N, k=1) + np.eye(N, k=-1)) / 2)
    )
    dense = dense_eigenvalues(differences.T @ differences, np.ones((N, 1)))
    assert eigenvalues_of(distributions.VonNeumann(N)) == pytest.approx(dense * N / (N - 1))


@pytest.mark.parametrize(
    "distribution",
    [
        distributions.Bound(40, 8, False),
        distributions.Bound(40, 8, True, intercept=False),
        distributions.Bound(61, 5, True, lag=4),
        distributions.Bound(25, 7, False, units=3),
        distributions.Anderson(147, (7,), lag=3, rho=Fraction(-9, 10)),
        distributions.Anderson(48, (2, 12), rho=Fraction(3, 5)),
        distributions.Koopmans(31),
    ],
    ids=str,
)
def test_the_closed_product_is_on_the_branch_of_the_plain_sum(distribution):
    """This must hold up to the true pole, beyond the apparent poles of eigenvalues removed from the circle."""
    spectrum, rng = spectrum_of(distribution), random.Random(0)
    eigenvalues, rho = (
        (eigenvalues_of(distribution) - float(distribution.offset)) / float(distribution.scale),
        float(distribution.rho),
    )
    assert spectrum.circles
    assert spectrum.size == len(eigenvalues)
    assert [float(eigenvalue_ball(end)) for end in (spectrum.smallest, spectrum.largest)] == pytest.approx(
        eigenvalues[[0, -1]]
    )
    with precision(100):
        for _ in range(100):
            x, side = Fraction(rng.uniform(eigenvalues[0], eigenvalues[-1])), rng.choice([1, -1])
            form, weights = (
                QuadraticForm(spectrum, x, side),
                side * (eigenvalues - float(x)) / (1 + rho**2 - 2 * rho * eigenvalues),
            )
            assert float(form.pole) == pytest.approx(0.5 / weights.max())
            s = complex(rng.random() ** 0.3, 10 ** rng.uniform(-6, 3)) * float(form.pole)
            assert complex(form.log_mgf(acb(s))) == pytest.approx(-np.log(1 - 2 * s * weights).sum() / 2)
            assert float(form.log_mgf(acb(s.real)).real) == pytest.approx(-np.log(1 - 2 * s.real * weights).sum() / 2)


@pytest.mark.parametrize(
    "distribution",
    [
        distributions.Bound(5, 3, True),
        distributions.Bound(5, 9, False),
        distributions.ListedEigenvalues((2, 2)),
        distributions.Leipnik(5, 1),
        distributions.Anderson(10, (4,)),
    ],
)
def test_a_distribution_that_does_not_exist_is_refused(distribution):
    with pytest.raises(SigtablesError, match=r"no such distribution|does not divide"):
        spectrum_of(distribution)
