"""The distribution of χp² in doubles, by Fourier inversion of the generating function of the counts.

The coordinates are n₂, n₃ and s = n₁ + 2n₂ + 3n₃, which stays just below N. A box in these coordinates contains all but
about 1e-14 of the probability, so one FFT of the transform at the box's roots of unity gives the joint distribution.
The transform is negligible outside a region about the origin, which is grown until its whole border is negligible.
There is no second region: the transform has modulus 1 only where its three arguments are all 1, since each count can
change by one while the others stay fixed.
"""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arguments import format_abbreviated
from sigtables.core.progress import track
from sigtables.core.rounding import Interval, UnsettledError
from sigtables.runs.cumulants import chi_square_moments, covariance_per_observation
from sigtables.runs.discrete_distribution import DiscretePhaseDistribution
from sigtables.runs.durations import expected_counts
from sigtables.runs.generating_function import NEGLIGIBLE, Complexes, generating_function

# The stated bound on the absolute error of any probability. It has three sources: the probability outside the box,
# about 1e-14; the omitted frequencies, each under NEGLIGIBLE, which by Parseval's formula add under √cells times that,
# or 1.4e-11; and the dropped cells, under 2e-11 even if each had MIN_CELL_PROBABILITY.
NUMERICAL_ERROR = 1e-10
# The total error is below this when measured against the exact distribution and against a wider transform.
MEASURED_ERROR = 1e-12

MIN_CELL_PROBABILITY = 1e-17  # anything less is rounding noise; the largest box has under two million cells
BOX_Z = 8  # standard deviations from the mean to each side of the box; a normal has 1e-15 outside
S_MARGIN = 20  # further values of s, whose long tail is like a Poisson distribution's
COUNT_MARGIN = 2  # further values of n₂ and n₃, for their skewness and the rounding of the box's corner
BATCH_POINTS = 512  # frequencies evaluated together, so that their states stay in the processor's cache
BAND_SIZES = 48  # the most values of N that share a transform, which bounds the memory
BAND_RATIO = 1.25  # the greatest ratio between those values of N, so that little of the shared box is wasted

BoxShape = tuple[int, ...]


class NumericalPhaseDistribution(DiscretePhaseDistribution):
    """The distribution of χp² in which the weights are probabilities, with sums accurate to NUMERICAL_ERROR."""

    method = "numerical"

    def __init__(self, N: int, triples: NDArray[np.int64], masses: NDArray[np.float64]) -> None:
        super().__init__(N, triples)
        # In doubles, a running total near 1 would absorb the smallest probabilities.
        self._tails = self._cumulate(masses.astype(np.longdouble)).astype(float)

    def moments(self) -> tuple[Fraction, Fraction]:
        """The mean and the variance, exactly."""
        return chi_square_moments(self.N)

    def _probability(self, index: int) -> Interval:
        interval = Interval.around(Decimal(str(self._tails[index])), Decimal(str(NUMERICAL_ERROR)))
        return Interval(max(interval.low, Decimal(0)), min(interval.high, Decimal(1)))

    @property
    def _doubles(self) -> NDArray[np.float64]:
        return self._tails

    def _mass(self, start: int, stop: int) -> Interval:
        return Interval.around(Decimal(str(self._tails[start] - self._tails[stop])), Decimal(str(NUMERICAL_ERROR)))

    def _is_at_most(self, index: int, alpha: Fraction) -> bool:
        tail = self._probability(index)
        if tail.low <= alpha < tail.high:
            raise UnsettledError(
                f"at N = {self.N}, alpha = {format_abbreviated(alpha)} is within the numerical error "
                f"({NUMERICAL_ERROR:g}) of an attainable tail probability, so the critical value cannot be "
                "determined; choose another alpha"
            )
        return tail.high <= alpha


def numerical_distributions(sample_sizes: Sequence[int]) -> Iterator[NumericalPhaseDistribution]:
    """Yield the distribution for each ascending N. Nearby values of N share their transform."""
    bands: list[list[int]] = []
    for N in sample_sizes:
        if not bands or len(bands[-1]) == BAND_SIZES or BAND_RATIO * bands[-1][0] < N:
            bands.append([])
        bands[-1].append(N)
    yield from track(
        (distribution for band in bands for distribution in _band_distributions(band)),
        len(sample_sizes),
        "computing distributions of the phase statistic",
    )


def _band_distributions(sample_sizes: list[int]) -> Iterator[NumericalPhaseDistribution]:
    from scipy.fft import irfftn

    shape = _box(sample_sizes[-1])
    spectrum = np.zeros((*shape[:2], shape[2] // 2 + 1), dtype=complex)
    points, transforms = _nonnegligible_transform(shape, sample_sizes)
    for N, transform in zip(sample_sizes, transforms, strict=True):
        spectrum.ravel()[points] = transform
        yield _unwrap(N, irfftn(spectrum, shape))


def _box(N: int) -> BoxShape:
    """Return the number of values of s, n₃ and n₂ in the box."""
    from scipy.fft import next_fast_len

    covariance = N * covariance_per_observation().astype(float)
    steps = np.array([1, 2, 3])
    s_variance = steps @ covariance @ steps
    # N − s counts the steps of the long phases beyond three, and those of the two incomplete phases. Its mean is at
    # most its variance and a constant, which S_MARGIN covers.
    s_span = s_variance + BOX_Z * math.sqrt(s_variance) + S_MARGIN
    n3_span = 2 * BOX_Z * math.sqrt(covariance[2, 2]) + COUNT_MARGIN
    n2_span = 2 * BOX_Z * math.sqrt(covariance[1, 1]) + COUNT_MARGIN
    return tuple(next_fast_len(math.ceil(span)) for span in (s_span, n3_span, n2_span))


def _nonnegligible_transform(shape: BoxShape, sample_sizes: list[int]) -> tuple[NDArray[np.intp], Complexes]:
    """Return the flat indices in the half spectrum where the transform is not negligible, and its values by N."""
    known = np.zeros((*shape[:2], shape[2] // 2 + 1), dtype=bool)
    border = known.copy()
    border[0, 0, 0] = True
    points, transforms = [], []
    while border.any():
        for axis in range(3):  # add the neighbours of the points that were not negligible in the last round
            border |= np.roll(border, 1, axis) | np.roll(border, -1, axis)
        fresh = np.flatnonzero(border & ~known)
        known |= border
        border[...] = False
        for start in range(0, len(fresh), BATCH_POINTS):
            batch = fresh[start : start + BATCH_POINTS]
            values = generating_function(_marks(np.unravel_index(batch, known.shape), shape), sample_sizes)
            is_large = abs(values).max(axis=0) > NEGLIGIBLE
            border.ravel()[batch[is_large]] = True
            points.append(batch[is_large])
            transforms.append(values[:, is_large])
    return np.concatenate(points), np.concatenate(transforms, axis=1)


def _marks(frequencies: tuple[NDArray[np.intp], ...], shape: BoxShape) -> Complexes:
    """Return the generating function's arguments (a, b, c) at these frequencies of s, n₃ and n₂."""
    s, n3, n2 = map(_turns, frequencies, shape)
    return np.exp(-2j * np.pi * np.array([s, 2 * s + n2, 3 * s + n3]))


def _turns(frequency: NDArray[np.intp], span: int) -> NDArray[np.float64]:
    """Return frequency/span reduced to [−½, ½), since angles are most accurate near 0."""
    half = span // 2
    return ((frequency + half) % span - half) / span


def _unwrap(N: int, masses: NDArray[np.float64]) -> NumericalPhaseDistribution:
    """The distribution, from probabilities indexed by s, n₃ and n₂ modulo the sides of the box."""
    _, mean2, mean3 = expected_counts(N)
    sides = masses.shape
    indices = np.ix_(*map(np.arange, sides))
    kept = masses > MIN_CELL_PROBABILITY  # some kept cells are noise, even at impossible counts, but are negligible

    def values_from(least: int, axis: int) -> NDArray[np.int64]:
        """The coordinate of each kept cell, if the box starts at `least` along this axis."""
        return np.broadcast_to(least + (indices[axis] - least) % sides[axis], sides)[kept]

    s = values_from(N - 2 - sides[0], 0)  # s is at most N − 3
    n3 = values_from(max(0, round(mean3) - sides[1] // 2), 1)
    n2 = values_from(max(0, round(mean2) - sides[2] // 2), 2)
    n1 = s - 2 * n2 - 3 * n3
    return NumericalPhaseDistribution(N, np.array([n1, n2, n3]).T, masses[kept])
