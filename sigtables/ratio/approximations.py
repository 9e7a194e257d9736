"""The beta and normal laws with the mean and variance of an exact one (Anderson and Anderson, section 7).

They approximate the exact law, but their own digits are as right as any.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

import numpy as np

from sigtables.ratio.arithmetic import Arithmetic, Array, high_precision
from sigtables.ratio.factors import Factors
from sigtables.ratio.law import Estimate
from sigtables.ratio.moments import Moments, moments
from sigtables.ratio.quantile import rough_normal_point
from sigtables.ratio.spectra import Spectrum


@dataclass(frozen=True, eq=False)
class _Matched:
    exact: tuple[Spectrum, ...]  # a single spectrum a row

    @classmethod
    def to(cls, spectrum: Spectrum) -> Self:
        return cls(tuple(spectrum.take(np.array([row])) for row in range(len(spectrum))))

    def __len__(self) -> int:
        return len(self.exact)

    @property
    def digits_lost(self) -> int:
        return max(spectrum.digits_lost for spectrum in self.exact)

    def take(self, rows: Array) -> Self:
        return replace(self, exact=tuple(self.exact[row] for row in rows))

    def _mean_and_variance(self, ar: Arithmetic) -> tuple[Array, Array]:
        """In mpmath, with digits to spare for `ar`."""
        pairs = np.array([moments(spectrum, math.ceil(ar.digits) + 3)[:2] for spectrum in self.exact])
        return pairs[:, 0], pairs[:, 1]


class Beta(_Matched):
    """Pearson's Type I on (−1, 1), (69): the ratio whose roots are 1 and −1, counted 2p and 2q times by (72)."""

    def factors(self, ar: Arithmetic) -> Factors:
        mean, variance = self._mean_and_variance(ar)
        common = (1 - variance - mean * mean) / variance
        counts = ar.array(np.stack([(1 + mean) * common, (1 - mean) * common], axis=1))
        one = ar.full(len(self), 1)
        return Factors(ar, ar.array([1, -1])[None, :], counts, -one, one, counts.sum(axis=1))

    def multiplicity(self, row: int, x: Fraction) -> float:
        return 0

    def is_end(self, row: int, x: Fraction) -> bool:
        return abs(x) == 1


class Normal(_Matched):
    def support(self, ar: Arithmetic) -> tuple[Array, Array]:
        return ar.full(len(self), -math.inf), ar.full(len(self), math.inf)

    def _location(self, ar: Arithmetic) -> tuple[Array, Array]:
        mean, variance = self._mean_and_variance(ar)
        return ar.array(mean), ar.sqrt(ar.array(variance))

    def _scores(self, points: Sequence[Fraction], ar: Arithmetic) -> tuple[Array, Array, Array]:
        """z, the deviation, and the error of a logarithm that changes as z²/2 does."""
        (mean, deviation), x = self._location(ar), ar.array(points)
        z = (x - mean) / deviation
        return z, deviation, (abs(z) + 1) * ((abs(x) + abs(mean)) / deviation + 1) * ar.eps * 8

    def log_tail(self, points: Sequence[Fraction], upper: bool, ar: Arithmetic, digits: float) -> Estimate:
        z, _, error = self._scores(points, ar)
        return Estimate(ar.log_normal_tail(z if upper else -z), error)

    def log_density(self, points: Sequence[Fraction], ar: Arithmetic, digits: float) -> Estimate:
        z, deviation, error = self._scores(points, ar)
        return Estimate(_log_normal_density(z, ar) - ar.log(deviation), error * 4)

    def quantile(
        self, log_alpha: Array, upper: Array, ar: Arithmetic, digits: float, start: Array | None = None
    ) -> Estimate:
        z = ar.array(rough_normal_point(log_alpha))
        for _ in range(math.ceil(math.log2(ar.digits))):  # Newton doubles the three digits of the start
            log_tail = ar.log_normal_tail(z)
            step = (log_tail - log_alpha) * ar.exp(log_tail - _log_normal_density(z, ar))
            z = z + step
        mean, deviation = self._location(ar)
        error = deviation * abs(step) + (abs(mean) + deviation * (abs(z) + 1)) * ar.eps * 8
        return Estimate(mean + deviation * np.where(upper, z, -z), error)

    def moments(self, digits: int) -> Moments:
        mean, variance = self._mean_and_variance(high_precision(digits))
        return mean[0], variance[0], 0, 0


def _log_normal_density(z: Array, ar: Arithmetic) -> Array:
    return (z * z + ar.log(ar.pi * 2)) * -0.5
