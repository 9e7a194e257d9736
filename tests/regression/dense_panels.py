"""d and its two variants from their definitions, with N×N matrices. It imports nothing from sigtables."""

import numpy as np
from scipy import integrate, optimize


def forms(times, units, lag=1):
    """The matrices of d, the modified d and the LBI."""
    times, units = np.asarray(times), np.asarray(units)
    same = units[:, None] == units
    before = (same & (times[:, None] - times == lag)) * 1.0
    differences = np.diag(before.sum(axis=1)) - before
    after_gap = (same & (times[:, None] > times)).any(axis=1) & ~before.any(axis=1)
    d = differences.T @ differences
    return {"d": d, "modified": d + np.diag(after_gap * 1.0), "lbi": 2 * np.eye(len(times)) - before - before.T}


def log_positive(weights):
    """log P(Σwz² > 0), by SciPy's quadrature up the line through the saddle."""
    if weights.sum() > 0:
        return np.log1p(-np.exp(log_positive(-weights)))
    pole = 0.5 / weights.max()
    c = optimize.brentq(lambda c: np.sum(weights / (1 - 2 * c * weights)) - 1 / c, pole * 1e-9, pole * (1 - 1e-12))
    tilted = weights / (1 - 2 * c * weights)
    width = (2 * tilted @ tilted + c**-2) ** -0.5

    def integrand(u):
        t = width * np.sinh(u)
        return (np.exp(-np.log(1 - 2j * t * tilted).sum() / 2) / (1 + 1j * t / c)).real * np.cosh(u)

    area = integrate.quad(integrand, 0, 40, points=[1, 2, 4, 8, 16], epsabs=1e-13, epsrel=1e-12, limit=400)[0]
    return np.log(area * width / c / np.pi) - np.log1p(-2 * c * weights).sum() / 2


def residual_space(design):
    left, values, _ = np.linalg.svd(design / np.maximum(np.linalg.norm(design, axis=0), 1e-300))
    return left[:, np.count_nonzero(values > 1e-10) :]


def exact_test(y, design, form, upper=False):
    """The statistic, log P, and its null mean and variance."""
    rest = residual_space(design) if design.shape[1] else np.eye(len(y))
    e, roots = rest @ (rest.T @ y), np.linalg.eigvalsh(rest.T @ form @ rest)
    statistic = e @ form @ e / (e @ e)
    variance = 2 * roots.var() / (len(roots) + 2)
    log_p = log_positive(roots - statistic if upper else statistic - roots) if variance > 1e-12 else np.nan
    return statistic, log_p, roots.mean(), variance


def dummies(labels):
    return (np.asarray(labels)[:, None] == np.unique(labels)) * 1.0


def p_value(y, *columns):
    """Of d over consecutive rows, with a constant and these columns."""
    count = len(y)
    form = forms(np.arange(count), np.zeros(count))["d"]
    return np.exp(exact_test(np.asarray(y, dtype=float), np.column_stack([np.ones(count), *columns]), form)[1])
