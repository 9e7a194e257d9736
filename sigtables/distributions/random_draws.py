"""Random draws: SciPy's `size` and `random_state`, and sampling by inversion from a few points of a distribution."""

import math
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arguments import as_int, as_list, describe_value
from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import UnsettledError
from sigtables.distributions.vectorizing import MAX_ELEMENTS
from sigtables.ratio.adaptive_precision import CAREFUL_DIGITS, floats, in_doubles
from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.distribution import DistributionBatch
from sigtables.ratio.queries import Quantiles

Floats = NDArray[np.float64]
Generator = Any  # NumPy's Generator or RandomState, or the module that stands for its global one

MAX_SEED = 2**32 - 1  # as RandomState has it
MAX_DIMENSIONS = 32  # as NumPy 1 has it

TOLERANCE = 1e-7  # in the distribution function of the draws: it would take some 10¹⁴ of them to show
REACH = 5.5  # normal scores are cut off about here, beyond which lies a fifth of the tolerance
FIRST_NODES = 16
OFFSET = 0.01  # keeps the median off the nodes: it may be a root, where a point is slow to find
RESOLUTION = 1e-12  # of the width of the support: a point that doubles give so well is not sought in more digits
MAX_ROUNDS = 30  # of halving; an infinite density takes about ten


def generator_of(random_state: Any) -> Generator:
    """As in SciPy: None is NumPy's global generator, and a number seeds a RandomState."""
    if random_state is None or random_state is np.random:
        return np.random
    if isinstance(random_state, np.random.Generator | np.random.RandomState):
        return random_state
    if isinstance(random_state, Integral) and not isinstance(random_state, bool):
        return np.random.RandomState(as_int(int(random_state), "random_state", 0, MAX_SEED))
    raise SigtablesError(
        f"random_state must be a seed, a Generator or a RandomState, not {describe_value(random_state)}"
    )


def shape_of(size: Any) -> tuple[int, ...]:
    """The shape of a sample."""
    if size is None:
        return ()
    lengths = as_list(size)
    as_int(len(lengths), "the number of dimensions of size", 0, MAX_DIMENSIONS)
    shape = tuple(as_int(length, "size", 0, MAX_ELEMENTS) for length in lengths)
    as_int(math.prod(max(length, 1) for length in shape), "size", 0, MAX_ELEMENTS)
    return shape


class Inversion:
    """A continuous distribution as a function of a standard normal score z, whose draws are then its draws.

    That function is nearly a straight line for most distributions, so a cubic spline through a few dozen exact points holds it.
    Each gap between nodes is tried at its middle, and halved until the spline is within TOLERANCE there.
    """

    def __init__(self, distribution: DistributionBatch) -> None:
        from scipy.interpolate import CubicSpline

        z = np.linspace(-REACH, REACH, FIRST_NODES) + OFFSET
        x, errors = _points_at(distribution, z)
        doubtful = np.arange(len(z) - 1)  # gaps, by the node on their left
        for _ in range(MAX_ROUNDS):
            middle_z = (z[doubtful] + z[doubtful + 1]) / 2
            middle_x, middle_errors = _points_at(distribution, middle_z)
            misses = abs(CubicSpline(z, x)(middle_z) - middle_x)
            # No more is asked of the spline than the points themselves are good to.
            noise = errors[doubtful] + middle_errors + errors[doubtful + 1]
            failed = misses > _allowed_misses(z, x)[doubtful] + noise
            z = np.insert(z, doubtful + 1, middle_z)
            x = np.insert(x, doubtful + 1, middle_x)
            errors = np.insert(errors, doubtful + 1, middle_errors)
            if not failed.any():
                self._spline = CubicSpline(z, x)
                self._scores = z[0], z[-1]
                self._values = x[0], x[-1]
                return
            right_halves = np.searchsorted(z, middle_z[failed])
            doubtful = np.sort(np.concatenate([right_halves - 1, right_halves]))
        raise UnsettledError("this distribution changes too abruptly to be sampled")

    def __call__(self, scores: Floats) -> Floats:
        return np.clip(self._spline(np.clip(scores, *self._scores)), *self._values)


def _normal_tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def _points_at(distribution: DistributionBatch, scores: Floats) -> tuple[Floats, Floats]:
    """The points of the distribution with these normal scores, and their errors."""
    levels = [Fraction(_normal_tail(z)) for z in scores.tolist()]
    estimates = [in_doubles(cells, CAREFUL_DIGITS) for cells in Quantiles.crossing(distribution, levels, True)]
    points = np.concatenate([estimate.value for estimate in estimates])
    errors = np.concatenate([estimate.error for estimate in estimates])
    low, high = distribution.support(DOUBLES)
    hard = np.flatnonzero(errors > RESOLUTION * (high[0] - low[0]))
    points[hard] = floats(Quantiles.crossing(distribution, [levels[row] for row in hard], True))
    errors[hard] = RESOLUTION * (high[0] - low[0])
    return points, errors + np.spacing(abs(points))


def _allowed_misses(z: Floats, x: Floats) -> Floats:
    """For each gap, the error in x that moves the distribution function by TOLERANCE, at the gap's mean density."""
    probabilities = -np.diff([_normal_tail(score) for score in z.tolist()])
    return TOLERANCE * abs(np.diff(x)) / probabilities
