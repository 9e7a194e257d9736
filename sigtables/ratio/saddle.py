"""The saddle point: the minimum of M(s)/s on the real axis, where the integrand neither cancels nor oscillates.

Write K = log M. Between 0 and the first singularity of M, the *limit*, K(s) − log s is convex and rises without bound
at both ends. Its minimum c along the real axis is a maximum along the vertical, where the integrand is close to

    M(c)/c · exp(−t²/2σ²)    at s = c + it,        σ⁻² = K″(c) + 1/c².

That is the saddle point, and σ is the *width* of its peak. The integral is the same whatever c is, so the search can be
rough and in doubles: a poor c costs nodes and rounding, which the error estimate includes.

Derivatives of K come from points just off the axis, K(c + iε) = K + iεK′ − ε²K″/2 − iε³K‴/6 + …, so a spectrum need
not supply them, and an eigenvalue that was divided out is never met.
"""

from typing import NamedTuple

import numpy as np

from sigtables.ratio.arithmetic import Array
from sigtables.ratio.generating_function import GeneratingFunction, end_weights

PROBE = 0.01  # ε√Σw² at most, when K is probed at 0: the next terms of its series are smaller by the square of this
HIGHEST_START = 0.7  # as a fraction of the limit: nearer to a singularity, the normal approximation is useless
NEAR_ENOUGH = 0.1  # the squared distance to the saddle, in widths: the peak is then at most 5% higher than need be
MAX_STEPS = 40  # the ten bisections among them find any log-odds to within 0.05
BISECT_EVERY = 4  # every fourth step bisects, so that slow progress of the fit cannot stall the search
# The most that σ may be, over the distance to the limit. Under √2 the limit is outside the strip of `contour`, as the
# pole at 0 is because σ ≤ c. A count of 1 or more at the end ensures this by itself; a smoothed circle or a count
# under 1 may not.
WIDEST = 1.4


class Saddle(NamedTuple):
    """The lower tail of Q is the upper tail of −Q, so the integral always works at s > 0, with M(side·s)."""

    side: Array  # +1 where x is above the mean and the upper tail is taken, −1 where the lower is
    point: Array  # c > 0
    width: Array  # σ

    def take(self, rows: Array) -> "Saddle":
        return Saddle(self.side[rows], self.point[rows], self.width[rows])


def weight_sums(transform: GeneratingFunction, x: Array) -> tuple[Array, Array]:
    """Σw and Σw², to about four digits, from K(iε) = iεΣw − ε²Σw² + …"""
    ar = transform.ar
    least, greatest = end_weights(transform, x)
    step = PROBE / (np.maximum(-least, greatest) * np.sqrt(transform.size.astype(float)))
    value = transform.log_mgf(ar.complex(0, step[:, None]), x)[:, 0]
    return ar.imag(value) / step, abs(ar.real(value)) / (step * step)


def _derivatives(transform: GeneratingFunction, x: Array, unit: Array, q: Array, step: Array) -> tuple[Array, Array]:
    """The slope and the curvature in q of K(unit·q) − log q, in doubles.

    From K at q + iε and q + 2iε: 8·near − far is free of K‴ in its imaginary part, and near − far of K in its real.
    """
    ar = transform.ar
    points = ar.complex(q[:, None], step[:, None] * np.array([1, 2])) * unit[:, None]
    near, far = transform.log_mgf(points, x).T
    slope = ar.imag(near * 8 - far).astype(float) / (6 * step)
    curvature = ar.real(near - far).astype(float) / (1.5 * step**2)
    return slope - 1 / q, np.maximum(curvature, 0) + q**-2


def _fitted_zero(q: Array, slope: Array, curvature: Array) -> Array:
    """Return the zero of a/(1 − q) − b/q, which has the poles of the slope, fitted to this slope and curvature."""
    a = (1 - q) ** 2 * (curvature * q + slope)
    b = q**2 * (curvature * (1 - q) - slope)
    return b / (a + b)


def _halfway(floor: Array, ceiling: Array) -> Array:
    """Return the midpoint in log-odds, as the saddle point may be very near to either end."""
    odds = np.sqrt(floor * ceiling / ((1 - floor) * (1 - ceiling)))
    return odds / (1 + odds)


def _search(transform: GeneratingFunction, x: Array, unit: Array, start: Array) -> tuple[Array, Array]:
    """Return the saddle point as a fraction q of the limit, and the curvature there."""
    size = transform.size.astype(float)
    # The slope is ½Σ 1/(qⱼ − q) − 1/q, where every qⱼ is negative or at least 1, and one is 1. So its zero lies
    # between 2/(n + 2) and 1 − 1/(n + 2). The bracket leaves twice that room at each end.
    floor, ceiling = 1 / (size + 3), 1 - 0.5 / (size + 3)
    q = np.clip(start, floor, HIGHEST_START)
    curvatures = np.ones_like(q)
    rows = np.arange(len(x))
    for steps_taken in range(MAX_STEPS + 1):
        here = q[rows]
        # ε is well inside the distance to either pole. It shrinks with n, since the terms left out grow as n.
        step = np.minimum(here, 1 - here) * size[rows] ** -0.25 / 4
        slope, curvature = _derivatives(transform.take(rows), x[rows], unit[rows], here, step)
        curvatures[rows] = curvature
        floor[rows] = np.where(slope < 0, here, floor[rows])
        ceiling[rows] = np.where(slope < 0, ceiling[rows], here)
        moving = (slope**2 > NEAR_ENOUGH * curvature) & (ceiling[rows] - floor[rows] > step / 4)
        if steps_taken == MAX_STEPS or not moving.any():
            break
        fitted = _fitted_zero(here, slope, curvature)
        trusted = (floor[rows] < fitted) & (fitted < ceiling[rows]) & ((steps_taken + 1) % BISECT_EVERY != 0)
        following = np.where(trusted, fitted, _halfway(floor[rows], ceiling[rows]))
        rows = rows[moving]
        q[rows] = following[moving]
    return q, curvatures


def find_saddle(transform: GeneratingFunction, x: Array) -> Saddle:
    """Find the saddle point for the tail that lies away from the mean, which is the smaller tail or nearly so."""
    total, squares = weight_sums(transform, x)
    side = np.where(total <= 0, 1, -1)
    least, greatest = end_weights(transform, x)
    limit = 0.5 / np.where(side > 0, greatest, -least)
    # Were Q normal, the slope would be −|Σw| + 2sΣw² − 1/s. The search starts from the zero of that.
    if_normal = (abs(total) + transform.ar.sqrt(total * total + squares * 8)) / (squares * 4)
    start = np.nan_to_num((if_normal / limit).astype(float), nan=0.5)
    q, curvature = _search(transform, x, limit * side, start)
    return Saddle(side, limit * q, limit * np.minimum(curvature**-0.5, WIDEST * (1 - q)))
