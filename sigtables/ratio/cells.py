"""Batches of numbers to be computed from a law: quantiles, tails, densities and powers, one a row."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar, Self

import numpy as np

from sigtables.arguments import written_size
from sigtables.ratio.arithmetic import Arithmetic, Array, finite
from sigtables.ratio.law import Estimate, Law
from sigtables.rounding import Interval

CHUNK = 5000  # rows evaluated together, to hide the cost of each NumPy call


@dataclass(frozen=True)
class Cells:
    """Row i pairs row i of the law with arguments[which[i]]."""

    law: Law
    arguments: Sequence[Fraction]
    which: Array
    upper: bool

    logarithmic: ClassVar[bool] = False  # the estimate is of the logarithm, and digits are significant ones
    margin: ClassVar[float] = 1.4  # working digits for each one wanted, when x is a root

    @classmethod
    def crossing(cls, law: Law, arguments: Sequence[Fraction], upper: bool) -> Iterator[Self]:
        """Every row of the law with every argument, the argument changing fastest."""
        count = len(law) * len(arguments)
        for first in range(0, count, CHUNK):
            rows, which = np.divmod(np.arange(first, min(first + CHUNK, count)), len(arguments))
            yield cls(law, arguments, which, upper)._with(law.take(rows), which)

    def __len__(self) -> int:
        return len(self.which)

    def _with(self, law: Law, which: Array) -> Self:
        used, which = np.unique(which, return_inverse=True)
        return replace(self, law=law, arguments=[self.arguments[index] for index in used], which=which)

    def take(self, rows: Array) -> Self:
        return self._with(self.law.take(rows), self.which[rows])

    @property
    def points(self) -> list[Fraction]:
        return [self.arguments[index] for index in self.which]

    @property
    def digits_lost(self) -> int:
        return self.law.digits_lost + max(map(written_size, self.arguments))

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        raise NotImplementedError


class Tails(Cells):
    logarithmic = True

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        return self.law.log_tail(self.points, self.upper, ar, digits + 1)


class Densities(Cells):
    logarithmic = True
    margin = 3.0

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        return self.law.log_density(self.points, ar, digits + 1)


class Quantiles(Cells):
    @property
    def digits_lost(self) -> int:
        """An exponent costs nothing here: 1e-300 and 1 − 1e-300 are short."""
        return self.law.digits_lost + max(written_size(min(alpha, 1 - alpha).numerator) for alpha in self.arguments)

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        log_alpha = np.concatenate([_log(min(alpha, 1 - alpha), ar) for alpha in self.arguments])
        upper = np.array([(2 * alpha <= 1) == self.upper for alpha in self.arguments])
        return self.law.quantile(log_alpha[self.which], upper[self.which], ar, digits, start)


def _log(number: Fraction, ar: Arithmetic) -> Array:
    """The logarithm of a fraction that may lie below the range of a double."""
    halvings = max(number.denominator.bit_length() - number.numerator.bit_length() - 900, 0)
    return ar.log(ar.array([number * 2**halvings])) - ar.log(ar.array([2])) * halvings


@dataclass(frozen=True)
class Powers(Cells):
    """The tail of `alternative` beyond the quantiles of the law."""

    alternative: Law

    @classmethod
    def against(cls, null: Quantiles, alternative: Quantiles) -> Self:
        return cls(null.law, null.arguments, null.which, null.upper, alternative.law)

    def take(self, rows: Array) -> Self:
        return replace(super().take(rows), alternative=self.alternative.take(rows))

    @property
    def digits_lost(self) -> int:
        return super().digits_lost + self.alternative.digits_lost

    def estimate(self, ar: Arithmetic, digits: float, start: Array | None = None) -> Estimate:
        critical = Quantiles(self.law, self.arguments, self.which, self.upper).estimate(ar, digits + 3)
        known = finite(critical.value + critical.error)
        ranges = [Interval.around(*pair) for pair in zip(*(np.where(known, part, 0) for part in critical), strict=True)]
        first, second = (
            self.alternative.log_tail([Fraction(end) for end in ends], self.upper, ar, digits + 1)
            for ends in ([each.low for each in ranges], [each.high for each in ranges])
        )
        one, other = ar.exp(first.value), ar.exp(second.value)
        error = abs(one - other) * 0.5 + (first.error + second.error) * 2 + ar.eps * 4
        return Estimate((one + other) * 0.5, np.where(known, error, math.inf))
