"""A regression with stationary AR(1) errors, and the quadratic form whose sign decides whether D < d.

Errors of one unit at times tᵢ and tⱼ have the correlation ρ^|tᵢ − tⱼ|, and units are independent. With residuals e and
A the matrix of d's numerator, D < d exactly when e′We < 0 for W = A − dI. D is free of scale, so the errors are given
the variance 1/(1 − ρ²), which keeps the size of the form steady as ρ nears ±1.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sigtables.ratio.arithmetic import Array


@dataclass(frozen=True)
class AR1Regression:
    d: float
    basis: Array  # orthonormal columns, orthogonal to the units' constants
    times: Array
    is_first: Array  # whether a row is the first of its unit
    unit_constants: bool  # whether a constant is fitted for each unit, besides the basis
    by_time: bool  # whether d has only the differences of rows one time step apart

    @classmethod
    def of(cls, d: float, basis: Array, units: Array | None, times: Array, by_time: bool) -> "AR1Regression":
        times = np.asarray(times, np.int64)
        if units is None:
            return cls(d, basis, times, np.arange(len(times)) == 0, False, by_time)
        # A unit of one row is fitted exactly by its constant, and so plays no part.
        is_first = np.concatenate([[True], units[1:] != units[:-1]])
        is_last = np.append(is_first[1:], True)
        kept = ~(is_first & is_last)
        return cls(d, basis[kept], times[kept], is_first[kept], True, by_time)

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def starts(self) -> Array:
        """The first row of each unit."""
        return np.flatnonzero(self.is_first)

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.starts, append=len(self))

    @cached_property
    def gaps(self) -> Array:
        """The time steps since the previous row; infinite at the start of a unit, which is independent of that row."""
        return np.where(self.is_first, np.inf, np.diff(self.times, prepend=self.times[0]))

    @cached_property
    def is_differenced(self) -> Array:
        """Whether d's numerator has the difference from the row before."""
        return self.gaps == 1 if self.by_time else ~self.is_first

    @cached_property
    def alternation(self) -> Array:
        """(−1)ᵗ. Errors at −ρ are errors at ρ times this."""
        return 1.0 - 2 * (self.times % 2)

    @property
    def span(self) -> float:
        """The largest number of time steps that a unit covers."""
        return float((self.times[self.starts + self.lengths - 1] - self.times[self.starts]).max()) + 1

    def unit_means(self, columns: Array) -> Array:
        """For each row, the mean of its unit."""
        means = np.add.reduceat(columns, self.starts) / self.lengths[:, None]
        return np.repeat(means, self.lengths, axis=0)

    def innovation_variances(self, rate: float) -> Array:
        """Return each error's variance given the one before: (1 − ρ²ᵍ)/(1 − ρ²) after a gap g; |ρ| = exp(−rate)."""
        return np.expm1(-2 * rate * self.gaps) / np.expm1(-2 * rate)
