"""The null distribution for one design, against dense eigenvalues."""

import numpy as np
import pytest

import sigtables
from sigtables.regression.least_squares import ColumnSpace, Groups
from sigtables.regression.null.chains import Chains
from sigtables.regression.null.distribution import NullDistribution
from tests.marks import quick_every


def design(N, k, lag, units=None):
    """The distribution of the LBI for random regressors, and its eigenvalues from N×N matrices."""
    codes = np.zeros(N, dtype=int) if units is None else np.arange(N) * units // N
    dummies = np.eye(codes[-1] + 1)[codes]
    x = np.random.default_rng(N).standard_normal((N, k)).cumsum(axis=0)
    basis = np.linalg.qr(np.c_[dummies, x], mode="complete")[0]
    first, rank = dummies.shape[1], dummies.shape[1] + k
    pairs = np.eye(N, k=lag) * (codes[:, None] == codes)
    eigenvalues = np.linalg.eigvalsh(basis[:, rank:].T @ (2 * np.eye(N) - pairs - pairs.T) @ basis[:, rank:])
    panel = None if units is None else codes
    chains = Chains.of(np.arange(N), panel, lag).locally_best()
    return NullDistribution.of(ColumnSpace(Groups(codes), basis[:, first:rank].T), chains, panel), eigenvalues


@pytest.mark.parametrize("below", [True, False])
@pytest.mark.parametrize("alpha", quick_every(4, [0.025, 0.5, 0.9, 1e-40]))
@pytest.mark.parametrize("shape", [(6, 2, 1), (240, 3, 12), (560, 2, 7), (560, 0, 558), (90, 1, 1, 30)])
def test_a_quantile_is_enclosed_tightly(shape, alpha, below):
    null, eigenvalues = design(*shape)
    dense = sigtables.Ratio(eigenvalues.round(13))
    found = null.quantile(alpha, below)
    assert found.width < 1e-9
    assert float(found.middle) == pytest.approx(dense.ppf(alpha) if below else dense.isf(alpha), abs=2e-10)
