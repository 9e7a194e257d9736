"""Tail probabilities at many floats, from a piecewise Chebyshev interpolant that is checked against the integral.

What is interpolated is the log-odds of the distribution function, against the log-odds of x within the support. An
absolute error in it is a relative error in both tails. It is smooth, and nearly linear towards both ends, where a tail
is a power of the distance. A piece that fails its check is halved, until it has so few points that they are integrated.
"""

from fractions import Fraction

import numpy as np
from numpy.polynomial import chebyshev

from sigtables.core.arrays import Floats, Integers
from sigtables.ratio.adaptive_precision import allowed_error, in_doubles
from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.distribution import DistributionBatch
from sigtables.ratio.queries import Tails

DEGREE = 20
NODES = chebyshev.chebpts2(2 * DEGREE + 1)  # the even ones are interpolated, and the odd ones are held out
TARGET_DIGITS = 10  # the engine adds one
# In units of `allowed_error`, which is a tenth of the promised 1e-9. An interpolated value is within their sum.
INTEGRAL_ERROR, INTERPOLATION_ERROR = 5, 2


def _integrated(distribution: DistributionBatch, mean: float, x: Floats) -> tuple[Floats, Floats]:
    """Return the log-odds, with NaN where doubles are not accurate enough, and the unit of their allowed error."""
    log_odds, allowed = np.empty(len(x)), np.empty(len(x))
    for upper in (False, True):
        rows = np.flatnonzero((x > mean) == upper)
        for queries in Tails.crossing(distribution, list(map(Fraction, x[rows].tolist())), upper):
            logs, errors = in_doubles(queries, TARGET_DIGITS)
            these, rows = np.split(rows, [len(logs)])
            allowed[these] = allowed_error(queries, logs)
            other = -np.expm1(logs)
            odds = (np.log(other) - logs) * (1 if upper else -1)
            log_odds[these] = np.where(errors <= INTEGRAL_ERROR * allowed[these] * other, odds, np.nan)
    return log_odds, allowed


def log_odds_at(distribution: DistributionBatch, mean: float, points: Floats) -> Floats:
    """Return log[P(X < x)/P(X > x)] at each point, or NaN where doubles are not accurate enough."""
    x, positions = np.unique(points, return_inverse=True)
    (low,), (high,) = distribution.support(DOUBLES)
    found, is_done = np.empty(len(x)), np.zeros(len(x), dtype=bool)
    with np.errstate(all="ignore"):
        u = np.log((x - low) / (high - x))
        pieces: list[Integers] = [np.flatnonzero(np.isfinite(u))]
        # A piece is worth trying if it has more points than nodes, and a width that doubles can divide.
        while pieces := [rows for rows in pieces if len(rows) > len(NODES) and u[rows[-1]] - u[rows[0]] > 1e-12]:
            first, last = u[[[rows[0], rows[-1]] for rows in pieces]].T[:, :, None]
            nodes = low + (high - low) / (1 + np.exp(-first - (last - first) * (NODES + 1) / 2))
            values, allowed = (each.reshape(nodes.shape) for each in _integrated(distribution, mean, nodes.ravel()))
            halves = []
            for rows, value, unit in zip(pieces, values, allowed, strict=True):
                scaled = np.interp(u[rows], u[rows[[0, -1]]], [-1, 1])
                series = _checked_series(value, unit)
                if series is None:
                    halves += [rows[scaled <= 0], rows[scaled > 0]]
                else:
                    found[rows], is_done[rows] = chebyshev.chebval(scaled, series), True
            pieces = halves
        found[~is_done] = _integrated(distribution, mean, x[~is_done])[0]
    return found[positions]


def _checked_series(values: Floats, allowed: Floats) -> Floats | None:
    """Return the Chebyshev series through the even nodes, if it agrees with the values at the odd ones."""
    if not np.isfinite(values).all():
        return None
    series = chebyshev.chebfit(NODES[::2], values[::2], DEGREE)
    misfit = abs(chebyshev.chebval(NODES[1::2], series) - values[1::2])
    return series if (misfit <= INTERPOLATION_ERROR * allowed[1::2]).all() else None
