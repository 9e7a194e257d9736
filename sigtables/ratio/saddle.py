"""Where to cross the real axis: at the minimum of M(s)/s, where the integrand neither cancels nor oscillates.

Derivatives of K = log M come from points just off the axis, K(c + iε) = K + iεK′ − ε²K″/2 − …, so a
spectrum need not supply them, and a root that was divided out is never met.
"""

from typing import NamedTuple

import numpy as np

from sigtables.ratio.arithmetic import Array
from sigtables.ratio.factors import Transform, end_weights


class Saddle(NamedTuple):
    side: Array  # +1 where the upper tail is the smaller, −1 where the lower is
    point: Array  # distance from 0
    width: Array  # of the integrand's peak

    def take(self, rows: Array) -> "Saddle":
        return Saddle(self.side[rows], self.point[rows], self.width[rows])


def weight_sums(transform: Transform, x: Array) -> tuple[Array, Array]:
    """Σw and Σw², which are K′(0) and K″(0)/2, to about four digits."""
    ar = transform.ar
    least, greatest = end_weights(transform, x)
    step = 0.01 / (np.maximum(-least, greatest) * np.sqrt(transform.size.astype(float)))
    value = transform.log_mgf(step[:, None] * 1j, x)[:, 0]
    return ar.imag(value) / step, abs(ar.real(value)) / (step * step)


def find_saddle(transform: Transform, x: Array) -> Saddle:
    ar, size = transform.ar, transform.size.astype(float)
    total, squares = weight_sums(transform, x)
    side = np.where(total <= 0, 1, -1)
    least, greatest = end_weights(transform, x)
    limit = 0.5 / np.where(side > 0, greatest, -least)  # the nearest singularity

    # The search runs on q = s/limit, in doubles. Σ of n terms 1/(limit − s) bounds it at both ends.
    floor, ceiling = 1 / (size + 3), 1 - 0.5 / (size + 3)
    gaussian = (abs(total) + ar.sqrt(total * total + squares * 8)) / (squares * limit * 4)
    q = np.clip(np.nan_to_num(gaussian.astype(float), nan=0.5), floor, 0.7)
    curvature = np.ones_like(q)
    rows = np.arange(len(x))
    for attempts_left in range(40, -1, -1):
        c, d = q[rows], 1 - q[rows]
        step = np.minimum(c, d) * size[rows] ** -0.25 / 4
        points = (c[:, None] + step[:, None] * np.array([1j, 2j])) * (limit * side)[rows, None]
        near, far = transform.take(rows).log_mgf(points, x[rows]).T
        slope = (ar.imag(near * 8 - far)).astype(float) / (6 * step) - 1 / c
        curvature[rows] = second = np.maximum(ar.real(near - far).astype(float) / (1.5 * step**2), 0) + c**-2
        floor[rows], ceiling[rows] = np.where(slope < 0, c, floor[rows]), np.where(slope < 0, ceiling[rows], c)
        moving = (slope**2 > 0.1 * second) & (ceiling[rows] - floor[rows] > step / 4)
        if not (moving.any() and attempts_left):
            break
        # Fit the slope by a/(1 − q) − b/q, and go to its zero; failing that, bisect the log-odds.
        a, b = d * d * (second * c + slope), c * c * (second * d - slope)
        fitted = b / (a + b)
        odds = np.sqrt(floor[rows] * ceiling[rows] / ((1 - floor[rows]) * (1 - ceiling[rows])))
        trusted = (floor[rows] < fitted) & (fitted < ceiling[rows]) & (attempts_left % 4 != 1)
        q[rows[moving]] = np.where(trusted, fitted, odds / (1 + odds))[moving]
        rows = rows[moving]
    return Saddle(side, limit * q, limit * np.minimum(curvature**-0.5, 1.4 * (1 - q)))
