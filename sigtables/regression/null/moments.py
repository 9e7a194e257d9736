"""The first four moments of d or r for one design, in doubles with their errors, without the eigenvalues.

Let W be diagonal, with the eigenvalues before the regression less the mean of those after it. With M = 1 − QQ′ and
Gⱼ = Q′WʲQ, multiplying out sₕ = tr (MW)ʰ gives the sums of the powers of the centred eigenvalues. The ratio is
independent of its denominator, so its central moments are those of Σwz² over those of χ² (Durbin and Watson (9)).
"""

import math

import numpy as np

from sigtables.core.arrays import Floats
from sigtables.core.floating_point import EPS
from sigtables.regression.null.bands import weighted_gram
from sigtables.regression.null.statistic import Statistic

ORDERS = np.arange(1, 5)
TERM_ERROR = 8 * EPS  # of a weight or an entry of the basis, with that of the sums that it goes through


def _from_sums(sums: Floats, centre: float, statistic: Statistic) -> Floats:
    first, second, third, fourth = sums
    n, scale = statistic.null.degrees_of_freedom, statistic.scale
    variance = 2 * second / (n * (n + 2))
    return np.array(
        [
            statistic.offset + scale * (centre + first / n),
            scale**2 * variance,
            8 * third / (n * (n + 2) * (n + 4)) / variance**1.5,
            (12 * fourth / second**2 * n * (n + 2) - 24 * (n + 3)) / ((n + 4) * (n + 6)),
            scale * math.sqrt(variance),
        ]
    )


def moments_in_doubles(statistic: Statistic) -> tuple[Floats, Floats]:
    """Return the mean, variance, skewness, excess kurtosis and standard deviation, and their absolute errors."""
    null, sign = statistic.null, statistic.sign
    centre = sign * (1 - null.mean_and_variance()[0] / 2)
    powers = (sign * null.weights(2) - centre) ** ORDERS[:, None]
    G1, G2, G3, G4 = weighted_gram(null.basis, powers)
    square = G1 @ G1
    removed = [
        G1.trace(),
        2 * G2.trace() - square.trace(),
        3 * G3.trace() - 3 * np.vdot(G1, G2) + np.vdot(square, G1),
        4 * (G4.trace() - np.vdot(G1, G3) + np.vdot(square, G2)) - 2 * np.vdot(G2, G2) - np.vdot(square, square),
    ]
    sums = powers.sum(axis=1) - removed
    # An error δ in a weight w moves wʰ by hδ|w|ʰ⁻¹. Each column of the design brings up to 2ʰ terms of size max |w|ʰ.
    slopes = ORDERS * np.append(statistic.N, abs(powers[:-1]).sum(axis=1))
    of_design = len(null.basis) * (2 * abs(powers[0]).max()) ** ORDERS * ORDERS
    errors = slopes * TERM_ERROR + of_design * (TERM_ERROR + statistic.design_error)
    values = _from_sums(sums, centre, statistic)
    changes = sum(abs(_from_sums(sums + step, centre, statistic) - values) for step in np.diag(errors))
    return values, 2 * changes + abs(values) * TERM_ERROR
