"""Batches of numbers to compute from a distribution: quantiles, tail probabilities, densities and powers."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar, Self

import numpy as np

from sigtables.core.arguments import digit_count
from sigtables.core.rounding import Real, compare
from sigtables.ratio.arithmetic import Arithmetic, Array, finite
from sigtables.ratio.distribution import DistributionBatch, Estimate

CHUNK = 5000  # rows evaluated together, to hide the cost of each NumPy call
DOUBLE_EXPONENT = 900  # 2^−900 is safely within the range of a double
LEADING_DIGIT = 1  # a relative error of 10^−d is a whole unit in the d-th digit of a number like 9.9
CRITICAL_DIGITS = 3  # extra digits in the critical value at which a power is computed, as a density may be 1,000


@dataclass(frozen=True)
class Queries:
    """Row i pairs row i of the distribution with arguments[which[i]]."""

    distribution: DistributionBatch
    arguments: Sequence[Fraction]
    which: Array
    upper: bool

    logarithmic: ClassVar[bool] = False  # whether the estimate is of the logarithm, and digits are significant digits
    # Working digits for each digit wanted. When x is an eigenvalue its weight is 0 ± eps, so the integrand is
    # unreliable beyond |s| = 1/eps. For a tail probability it falls at least as 1/s there, so the error is about eps
    # and a factor of 1 would do. The rest is a margin.
    precision_factor: ClassVar[float] = 1.4

    @classmethod
    def crossing(cls, distribution: DistributionBatch, arguments: Sequence[Fraction], upper: bool) -> Iterator[Self]:
        """Yield batches that pair every row of the distribution with every argument, the argument changing fastest."""
        count = len(distribution) * len(arguments)
        for first in range(0, count, CHUNK):
            rows, which = np.divmod(np.arange(first, min(first + CHUNK, count)), len(arguments))
            yield cls(distribution, arguments, which, upper)._with(distribution.take(rows), which)

    def __len__(self) -> int:
        return len(self.which)

    def _with(self, distribution: DistributionBatch, which: Array) -> Self:
        """Return these queries with other rows, keeping only the arguments that those use."""
        used, which = np.unique(which, return_inverse=True)
        return replace(
            self, distribution=distribution, arguments=[self.arguments[index] for index in used], which=which
        )

    def take(self, rows: Array) -> Self:
        return self._with(self.distribution.take(rows), self.which[rows])

    @property
    def points(self) -> list[Fraction]:
        """Each row's argument."""
        return [self.arguments[index] for index in self.which]

    @property
    def digits_lost(self) -> int:
        """Digits that cancellation may cost: a long argument can lie that close to an eigenvalue."""
        return self.distribution.digits_lost + max(map(digit_count, self.arguments))

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        """Evaluate with a target of `digits`. `start` is an earlier answer, for queries solved by iteration."""
        raise NotImplementedError


class Tails(Queries):
    """The tail probability at each argument."""

    logarithmic = True

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        return self.distribution.log_tail(self.points, self.upper, ar, digits + LEADING_DIGIT)


class Densities(Queries):
    """The density at each argument."""

    logarithmic = True
    precision_factor = 3.0  # the integrand may fall only as 1/√s, which leaves an error of √eps and needs 2

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        return self.distribution.log_density(self.points, ar, digits + LEADING_DIGIT)


def log_of(number: Fraction, ar: Arithmetic) -> Array:
    """The logarithm of a fraction that may lie below the range of a double, as an array of one."""
    halvings = max(number.denominator.bit_length() - number.numerator.bit_length() - DOUBLE_EXPONENT, 0)
    return ar.log(ar.array([number * 2**halvings])) - ar.log(ar.array([2])) * halvings


class CriticalValues(Queries):
    """Critical values, whose arguments are significance levels α."""

    @property
    def digits_lost(self) -> int:
        """An exponent costs nothing here: 1e-300 and 1 − 1e-300 are short."""
        return self.distribution.digits_lost + max(
            digit_count(min(alpha, 1 - alpha).numerator) for alpha in self.arguments
        )

    def compare_with(self, boundary: Fraction, as_real: Callable[[Queries], Real]) -> int:
        """Return the sign of one critical value minus a rounding boundary that is very near to it.

        The sign comes from tail probabilities, whose accuracy is relative. Computing more decimal places instead would
        mistake a value 1e-600 inside an end of the support for a tie. `as_real` evaluates any single query.
        """
        raise NotImplementedError


class Quantiles(CriticalValues):
    """The quantile whose tail probability is α. It is always computed from the smaller of α and 1 − α."""

    def _smaller_is_upper(self, alpha: Fraction) -> bool:
        return self.upper if 2 * alpha <= 1 else not self.upper

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        log_alpha = np.concatenate([log_of(min(alpha, 1 - alpha), ar) for alpha in self.arguments])
        upper = np.array([self._smaller_is_upper(alpha) for alpha in self.arguments])
        return self.distribution.quantile(log_alpha[self.which], upper[self.which], ar, digits, start)

    def compare_with(self, boundary: Fraction, as_real: Callable[[Queries], Real]) -> int:
        alpha = self.arguments[0]
        upper = self._smaller_is_upper(alpha)
        tail = as_real(Tails(self.distribution, [boundary], self.which, upper))
        further_out = compare(tail, min(alpha, 1 - alpha), self.digits_lost)
        return further_out if upper else -further_out


def power_error(one: Array, other: Array, log_errors: Array, ar: Arithmetic) -> Array:
    """The error of the mean of two tails between which the power lies, given the sum of their logarithms' errors.

    A tail is at most 1, so its absolute error is under twice that of its logarithm. The rest is rounding.
    """
    return abs(one - other) * 0.5 + log_errors * 2 + ar.eps * 4


@dataclass(frozen=True)
class Powers(Queries):
    """The power of a test: the probability under `alternative` of passing the critical value of `distribution`."""

    alternative: DistributionBatch

    @classmethod
    def against(cls, null: Quantiles, alternative: Quantiles) -> Self:
        return cls(null.distribution, null.arguments, null.which, null.upper, alternative.distribution)

    def take(self, rows: Array) -> Self:
        return replace(super().take(rows), alternative=self.alternative.take(rows))

    @property
    def digits_lost(self) -> int:
        return super().digits_lost + self.alternative.digits_lost

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        """A tail is monotone, so the power lies between its values at the ends of the critical value's interval."""
        critical = Quantiles(self.distribution, self.arguments, self.which, self.upper).estimate(
            ar, digits + CRITICAL_DIGITS
        )
        known = finite(critical.value + critical.error)
        centres = ar.fractions(np.where(known, critical.value, 0))
        radii = ar.fractions(np.where(known, critical.error, 0))
        first = self.alternative.log_tail(list(centres - radii), self.upper, ar, digits + LEADING_DIGIT)
        second = self.alternative.log_tail(list(centres + radii), self.upper, ar, digits + LEADING_DIGIT)
        one, other = ar.exp(first.value), ar.exp(second.value)
        error = power_error(one, other, first.error + second.error, ar)
        return Estimate((one + other) * 0.5, np.where(known, error, math.inf))
