"""The distribution of χp² in doubles, by Fourier inversion of the generating function of the counts.

The axes are n₂, n₃ and s = n₁ + 2n₂ + 3n₃, which stays just below N. A box in them holds all but
about 1e-14 of the probability, so the transform at the box's roots of unity gives the joint distribution by
one FFT. The transform is negligible outside a patch about the origin, which is grown outwards
until its whole border is negligible. There is no second patch: the transform returns to modulus 1 only
where the three marks are all 1, since each count can change by one while the others stay as they are.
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

# The error promised of any probability. It has three sources: the mass outside the box, about 1e-14; the frequencies
# left out, each under NEGLIGIBLE, and so by Parseval's formula under √cells times that, or 1.4e-11; and the cells
# dropped, under 2e-11 if every one of them weighed LIGHTEST.
NUMERICAL_ERROR = 1e-10
MEASURED_ERROR = (
    1e-12  # all three together are under this, against the exact distribution and against a wider transform
)

LIGHTEST = 1e-17  # a cell below it is lost in rounding noise; the largest box has under two million
DEVIATIONS = 8  # from the mean to each side of the box: a normal distribution has 1e-15 outside
S_MARGIN = 20  # further values of s, whose long tail is like a Poisson distribution's
COUNT_MARGIN = 2  # further values of n₂ and n₃, for their skewness and the rounding of the box's corner
BATCH_POINTS = 512  # whose states stay in the processor's cache
BAND_SIZES = 48  # that share a transform, at most; this bounds the memory
BAND_RATIO = 1.25  # of the largest of them to the smallest, which wastes little of the largest's box

Shape = tuple[int, ...]


class NumericalPhaseDistribution(DiscretePhaseDistribution):
    """Weights are probabilities, whose sums are within NUMERICAL_ERROR of the truth."""

    method = "numerical"

    def __init__(self, N: int, triples: NDArray[np.int64], masses: NDArray[np.float64]) -> None:
        super().__init__(N, triples)
        # In doubles, a running total near 1 would absorb the lightest cells.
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
                f"at N = {self.N}, alpha = {format_abbreviated(alpha)} is within the method's error of {NUMERICAL_ERROR:g} of an "
                "attainable probability, so the critical value is not settled; choose another level"
            )
        return tail.high <= alpha


def numerical_distributions(sizes: Sequence[int]) -> Iterator[NumericalPhaseDistribution]:
    """A distribution for each of the ascending sizes. Sizes that are close share their transform."""
    bands: list[list[int]] = []
    for N in sizes:
        if not bands or len(bands[-1]) == BAND_SIZES or BAND_RATIO * bands[-1][0] < N:
            bands.append([])
        bands[-1].append(N)
    yield from track(
        (distribution for band in bands for distribution in _band_distributions(band)),
        len(sizes),
        "inverting the distributions of phases",
    )


def _band_distributions(sizes: list[int]) -> Iterator[NumericalPhaseDistribution]:
    from scipy.fft import irfftn

    shape = _box(sizes[-1])
    spectrum = np.zeros((*shape[:2], shape[2] // 2 + 1), dtype=complex)
    points, transforms = _patch(shape, sizes)
    for N, transform in zip(sizes, transforms, strict=True):
        spectrum.ravel()[points] = transform
        yield _unwrap(N, irfftn(spectrum, shape))


def _box(N: int) -> Shape:
    """The numbers of values of s, n₃ and n₂ to allow for."""
    from scipy.fft import next_fast_len

    covariance = N * covariance_per_observation().astype(float)
    steps = np.array([1, 2, 3])
    s_variance = steps @ covariance @ steps
    # N − s counts the steps of the long phases beyond three, and those of the two incomplete phases. Its mean is at
    # most its variance and a constant, which S_MARGIN covers.
    s_span = s_variance + DEVIATIONS * math.sqrt(s_variance) + S_MARGIN
    n3_span = 2 * DEVIATIONS * math.sqrt(covariance[2, 2]) + COUNT_MARGIN
    n2_span = 2 * DEVIATIONS * math.sqrt(covariance[1, 1]) + COUNT_MARGIN
    return tuple(next_fast_len(math.ceil(span)) for span in (s_span, n3_span, n2_span))


def _patch(shape: Shape, sizes: list[int]) -> tuple[NDArray[np.intp], Complexes]:
    """The flat indices in the half spectrum at which the transform matters, and its values there, a row a size."""
    known = np.zeros((*shape[:2], shape[2] // 2 + 1), dtype=bool)
    border = known.copy()
    border[0, 0, 0] = True
    points, transforms = [], []
    while border.any():
        for axis in range(3):  # take in the neighbours of the points that mattered last time
            border |= np.roll(border, 1, axis) | np.roll(border, -1, axis)
        fresh = np.flatnonzero(border & ~known)
        known |= border
        border[...] = False
        for start in range(0, len(fresh), BATCH_POINTS):
            batch = fresh[start : start + BATCH_POINTS]
            values = generating_function(_marks(np.unravel_index(batch, known.shape), shape), sizes)
            matters = abs(values).max(axis=0) > NEGLIGIBLE
            border.ravel()[batch[matters]] = True
            points.append(batch[matters])
            transforms.append(values[:, matters])
    return np.concatenate(points), np.concatenate(transforms, axis=1)


def _marks(frequencies: tuple[NDArray[np.intp], ...], shape: Shape) -> Complexes:
    """The marks of a phase of one, two and more steps at these frequencies of s, n₃ and n₂."""
    s, n3, n2 = map(_turns, frequencies, shape)
    return np.exp(-2j * np.pi * np.array([s, 2 * s + n2, 3 * s + n3]))


def _turns(frequency: NDArray[np.intp], span: int) -> NDArray[np.float64]:
    """frequency/span, less a whole turn if that brings it nearer 0, where angles are most accurate."""
    half = span // 2
    return ((frequency + half) % span - half) / span


def _unwrap(N: int, masses: NDArray[np.float64]) -> NumericalPhaseDistribution:
    """The distribution, from probabilities indexed by s, n₃ and n₂ modulo the sides of the box."""
    _, mean2, mean3 = expected_counts(N)
    sides = masses.shape
    indices = np.ix_(*map(np.arange, sides))
    heavy = masses > LIGHTEST  # some are noise, even at impossible counts, and weigh too little to matter

    def values_from(least: int, axis: int) -> NDArray[np.int64]:
        """The coordinate of each heavy cell, if the box starts at `least` along this axis."""
        return np.broadcast_to(least + (indices[axis] - least) % sides[axis], sides)[heavy]

    s = values_from(N - 2 - sides[0], 0)  # s is at most N − 3
    n3 = values_from(max(0, round(mean3) - sides[1] // 2), 1)
    n2 = values_from(max(0, round(mean2) - sides[2] // 2), 2)
    n1 = s - 2 * n2 - 3 * n3
    return NumericalPhaseDistribution(N, np.array([n1, n2, n3]).T, masses[heavy])
