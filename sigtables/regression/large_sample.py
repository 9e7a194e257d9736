"""Large-sample tests of serial correlation. They assume equal variances.

Durbin's alternative test and the Breusch–Godfrey test regress the residuals on the design and on their own lags, with
zeros where a lag has no value. They stay valid when a regressor is the lagged response. The residuals are already
orthogonal to the design, so it is enough to regress them on what the design leaves of their lags.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sigtables.core.arrays import Floats, Integers
from sigtables.core.pickling import pickled_by_public_name
from sigtables.regression.least_squares import Regression
from sigtables.regression.null.chains import Chains

Rows = Integers | slice

COLLINEAR = 1e-10  # a lag of which the design leaves less than this fraction adds nothing to it
MAX_CELLS = 5 * 10**7  # in the matrix of lagged residuals: 400 MB, of which the solver makes a copy


@pickled_by_public_name
@dataclass(frozen=True)
class LjungBox:
    statistic: float
    df: int
    pvalue: float


@pickled_by_public_name
@dataclass(frozen=True)
class BreuschGodfrey:
    statistic: float
    pvalue: float
    f_statistic: float
    f_pvalue: float

    @property
    def f_p_value(self) -> float:
        """`f_pvalue`, as the JSON report spells it."""
        return self.f_pvalue


def _auxiliary_regression(
    fit: Regression, lags: Sequence[tuple[Rows, Rows]]
) -> tuple[Floats, float, float, int] | None:
    """Each lag is given by the earlier and the later rows of its pairs.

    Return their coefficients, the explained and the unexplained share of Σe², and the residual degrees of freedom; or
    None if the lags are too many, are collinear, or leave nothing unexplained.
    """
    e = fit.scaled_residuals / np.linalg.norm(fit.scaled_residuals)
    degrees_of_freedom = len(e) - fit.rank - len(lags)
    if degrees_of_freedom < 1 or len(lags) * len(e) > MAX_CELLS:
        return None
    lagged = np.zeros((len(lags), len(e)))
    for row, (earlier, later) in zip(lagged, lags, strict=True):
        row[later] = e[earlier]
    if fit.groups:
        fit.groups.centre(lagged)
    for row in lagged:
        row -= (fit.basis @ row) @ fit.basis
    coefficients, _, _, singular_values = np.linalg.lstsq(lagged.T, e, rcond=None)
    explained = coefficients @ lagged
    unexplained = float(np.sum((e - explained) ** 2))
    if singular_values[-1] < COLLINEAR or unexplained < COLLINEAR**2:
        return None
    return np.asarray(coefficients, float), float(explained @ explained), unexplained, degrees_of_freedom


def durbin_tails(fit: Regression, chains: Chains) -> tuple[float, float] | None:
    """Return the p-values of Durbin's alternative t test against positive and against negative correlation."""
    from scipy.special import stdtr

    if (found := _auxiliary_regression(fit, [chains.paired_rows])) is None:
        return None
    (coefficient,), explained, unexplained, degrees_of_freedom = found
    t = math.copysign(math.sqrt(explained / unexplained * degrees_of_freedom), coefficient)
    return float(stdtr(degrees_of_freedom, -t)), float(stdtr(degrees_of_freedom, t))


def breusch_godfrey(fit: Regression, order: int) -> BreuschGodfrey | None:
    """For consecutive rows of one series."""
    from scipy.special import chdtrc, fdtrc

    lags = [(slice(-lag), slice(lag, None)) for lag in range(1, order + 1)]
    if (found := _auxiliary_regression(fit, lags)) is None:
        return None
    _, explained, unexplained, degrees_of_freedom = found
    lm, f = len(fit.residuals) * explained, explained / len(lags) / (unexplained / degrees_of_freedom)
    return BreuschGodfrey(lm, float(chdtrc(len(lags), lm)), f, float(fdtrc(len(lags), degrees_of_freedom, f)))


def ljung_box(autocorrelations: Sequence[float], N: int) -> LjungBox:
    """Q = N(N + 2)Σrₕ²/(N − h) over the lags h = 1…H, referred to χ² on H degrees of freedom."""
    from scipy.special import chdtrc

    Q = N * (N + 2) * sum(r * r / (N - lag) for lag, r in enumerate(autocorrelations, start=1))
    return LjungBox(Q, len(autocorrelations), float(chdtrc(len(autocorrelations), Q)))
