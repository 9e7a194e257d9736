"""A first guess at a quantile: that of the beta distribution with the same ends, mean and variance.

It only saves steps of `quantile.solve`, and no answer depends on it.
"""

import numpy as np

from sigtables.ratio.arithmetic import Array
from sigtables.ratio.generating_function import GeneratingFunction, end_weights, inverse_variance
from sigtables.ratio.saddle import weight_sums

FURTHEST_START = 12  # in log-odds from the mean: further out, Newton's method does better than this approximation


def rough_normal_quantile(log_alpha: Array) -> Array:
    """Return z with P(Z > z) = α ≤ ½, within 5e-4, by Hastings's rational approximation."""
    t = np.sqrt(-2 * log_alpha.astype(float))
    return t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)))


def _mean_and_variance(transform: GeneratingFunction, x: Array) -> tuple[Array, Array]:
    """Return the mean Σw/n and variance 2Σ(w − mean)²/n(n + 2) of Σwz²/Σz², with the weights at x scaled to [0, 1].

    One weight is 0 and one is 1. That gives bounds on both moments, which guard against the error of `weight_sums`.
    """
    size = transform.size.astype(float)
    least, greatest = end_weights(transform, x)
    total, squares = weight_sums(transform, x)
    span = greatest - least
    mean = ((total / size - least) / span).astype(float)
    scatter = ((squares - total * total / size) / span**2).astype(float)
    return np.clip(mean, 0.5 / size, 1 - 0.5 / size), 2 * np.maximum(scatter, 0.5) / (size * (size + 2))


def _beta_shift(mean: Array, variance: Array, z: Array) -> Array:
    """Return the log-odds of a beta quantile minus the log-odds of the mean. z is the matching normal quantile.

    It is twice Fisher's z, in Cochran's approximation. For the beta distribution (p, q) that needs a = 2p − 1 and b =
    2q − 1.
    """
    p_plus_q = np.maximum(mean * (1 - mean) / variance - 1, 1)
    a = np.maximum(2 * p_plus_q * mean - 1, 1)
    b = np.maximum(2 * p_plus_q * (1 - mean) - 1, 1)
    harmonic = 2 / (1 / a + 1 / b)
    shape = (z * z - 3) / 6
    fisher = z * np.sqrt(harmonic + shape) / harmonic - (1 / a - 1 / b) * (shape + 5 / 6 - 2 / (3 * harmonic))
    return np.clip(2 * fisher, -FURTHEST_START, FURTHEST_START)


def starting_log_odds(transform: GeneratingFunction, log_alpha: Array, side: Array) -> Array:
    """Return log[(x − low)/(high − x)] at roughly the x whose tail probability on the given side is α."""
    ar, rho = transform.ar, transform.rho
    mean, variance = _mean_and_variance(transform, (transform.low + transform.high) * 0.5)
    shift = _beta_shift(mean, variance, rough_normal_quantile(log_alpha) * side)
    # The weights are a Möbius map of the eigenvalues, which only multiplies the odds.
    factor = inverse_variance(transform.low, rho, ar) / inverse_variance(transform.high, rho, ar)
    return ar.log(ar.array(mean / (1 - mean)) * factor) + shift
