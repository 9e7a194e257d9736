"""The cumulant generating function from the eigenvalues of a dense matrix: O(N³), for few rows or many regressors.

The errors are u = Lz for independent z, where Lᵢⱼ = ρ^(tᵢ − tⱼ)·σⱼ for j ≤ i in one unit and σⱼ² is the variance of the
j-th innovation. With E the residuals of L's columns, the weights are the eigenvalues of E′WE.
"""

from functools import partial

import numpy as np

from sigtables.core.floating_point import EPS
from sigtables.ratio.arithmetic import DOUBLES, Array
from sigtables.ratio.cgf_inversion import CgfValues, LogMgf
from sigtables.ratio.normal_scores import decay_rate
from sigtables.regression.confidence.ar1_model import AR1Regression

MAX_DECAY = 150.0  # a correlation of exp(−150) is as good as none, and its square is not yet a slow subnormal number
# The error of each eigenvalue, relative to the greatest one plus the greatest term that cancelled. The errors are
# added with one sign, which allows for growth with N. Tests compare with mpmath on few rows, and with `banded` on 400.
EIGENVALUE_ERROR = 8 * EPS


def _of_weights(weights: Array, weight_error: float, s: Array) -> CgfValues:
    """K(s) = −½Σlog(1 − 2sw). Its derivative in a weight is s/(1 − 2sw), which carries that weight's error."""
    factors = 1 - 2 * s[:, None] * weights
    magnitudes = abs(factors)
    log = -0.5 * DOUBLES.log_complex(factors).sum(axis=1)
    return CgfValues(log, abs(s) * weight_error * (1 / magnitudes).sum(axis=1) + EPS * (len(weights) + abs(log)))


class DenseCgf:
    """K as a function of x = atanh ρ, by the dense method."""

    def __init__(self, regression: AR1Regression) -> None:
        self._regression = regression
        unit = np.cumsum(regression.is_first)
        self._is_earlier = np.tril(unit[:, None] == unit)
        self._lags = np.where(self._is_earlier, regression.times[:, None] - regression.times, 0).astype(float)
        self._fitted = regression.basis.shape[1] + (len(regression.starts) if regression.unit_constants else 0)

    def _residuals(self, x: float) -> Array:
        regression, rate = self._regression, decay_rate(x)
        columns = np.exp(-np.minimum(rate * self._lags, MAX_DECAY)) * self._is_earlier
        columns *= np.sqrt(regression.innovation_variances(rate))
        if x < 0:
            columns *= regression.alternation[:, None]
        if regression.unit_constants:
            columns -= regression.unit_means(columns)
        return columns - regression.basis @ (regression.basis.T @ columns)

    def log_mgf(self, x: float) -> LogMgf:
        return partial(_of_weights, *self.weights(x))

    def weights(self, x: float) -> tuple[Array, float]:
        """Return the weights and their absolute error. At x = 0 they are the eigenvalues of D, less d."""
        residuals = self._residuals(x)
        differences = np.diff(residuals, axis=0)[self._regression.is_differenced[1:]]
        subtracted = self._regression.d * (residuals.T @ residuals)
        weights = np.linalg.eigvalsh(differences.T @ differences - subtracted)
        weights = weights[np.argsort(abs(weights))][self._fitted :]  # each fitted column leaves an eigenvalue 0
        return weights, EIGENVALUE_ERROR * (abs(weights[-1]) + subtracted.max())
