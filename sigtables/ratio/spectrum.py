"""Sets of eigenvalues in [−1, 1], described exactly so that they can be evaluated at any precision.

A spectrum is a list of rational eigenvalues, or a circle of cosines cos 2πf/period with a few put in or taken out. The
second covers every paper: Anderson and Anderson (44), Durbin and Watson (24), Koopmans (74) and Leipnik (11).
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Protocol, Self

import numpy as np

from sigtables.core.arguments import digit_count
from sigtables.ratio.arithmetic import Arithmetic, Array
from sigtables.ratio.cosine_product import Circle
from sigtables.ratio.generating_function import Factors

# By Niven's theorem these are the only rational cosines of a rational part of a turn.
TURNS_OF_COSINE = {
    Fraction(1): Fraction(0),
    Fraction(1, 2): Fraction(1, 6),
    Fraction(0): Fraction(1, 4),
    Fraction(-1, 2): Fraction(1, 3),
    Fraction(-1): Fraction(1, 2),
}
_COST_OF_CIRCLE = 6  # the closed product costs about as much as this many listed eigenvalues


class Spectrum(Protocol):
    """A batch of spectra, one for each row."""

    def __len__(self) -> int: ...

    def __hash__(self) -> int: ...

    def take(self, rows: Array) -> Self: ...

    def factors(self, ar: Arithmetic) -> Factors: ...

    def multiplicity(self, row: int, x: Fraction) -> float:
        """How many eigenvalues are exactly x."""

    def is_end(self, row: int, x: Fraction) -> bool:
        """Whether x is exactly the least or the greatest eigenvalue."""

    @property
    def digits_lost(self) -> int:
        """Digits in the description, and so about the most that cancellation can cost."""


@dataclass(frozen=True, eq=False)
class RationalSpectrum:
    """Rational eigenvalues, the same in every row. They share a denominator, since a million Fractions are slow."""

    counts: Mapping[int, int]  # the multiplicity of each numerator
    denominator: int
    digits_lost: int
    rows: int = 1
    _converted: dict[Arithmetic, Array] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return self.rows

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Pickle without the converted eigenvalues: numbers of a private mpmath context do not pickle."""
        return RationalSpectrum, (self.counts, self.denominator, self.digits_lost, self.rows)

    def take(self, rows: Array) -> Self:
        return replace(self, rows=len(rows))

    def factors(self, ar: Arithmetic) -> Factors:
        if ar not in self._converted:
            self._converted[ar] = ar.quotients(self.counts, self.denominator)[None, :]
        eigenvalues, counts = self._converted[ar], np.fromiter(self.counts.values(), float)[None, :]
        low, high = ar.full(self.rows, eigenvalues.min()), ar.full(self.rows, eigenvalues.max())
        return Factors(ar, eigenvalues, counts, low, high, ar.full(self.rows, counts.sum()))

    def power_sum(self, power: int) -> Fraction:
        return Fraction(
            sum(count * eigenvalue**power for eigenvalue, count in self.counts.items()), self.denominator**power
        )

    def multiplicity(self, row: int, x: Fraction) -> float:
        numerator, remainder = divmod(x * self.denominator, 1)
        return 0 if remainder else self.counts.get(numerator, 0)

    def is_end(self, row: int, x: Fraction) -> bool:
        return x * self.denominator in (min(self.counts), max(self.counts))


@dataclass(frozen=True, eq=False)
class CosineSpectrum:
    """Eigenvalues cos 2πf/period: the whole circle `repeats` times, and `counts` more at the `indices` f ≤ period/2.

    The greatest eigenvalue that remains has f = top, and the least f = bottom. A `smoothed` circle reaches from −1 to
    1. Rows that differ in how many indices they have come in rising order of that number, `used`.
    """

    period: Array
    repeats: Array
    indices: Array
    counts: Array
    top: Array
    bottom: Array
    rho: Fraction = Fraction(0)
    smoothed: bool = False
    used: Array | None = None

    def __len__(self) -> int:
        return len(self.period)

    @property
    def digits_lost(self) -> int:
        """Eigenvalues near an end are 1/period² apart, and a variance may be as large as 1/(1 − |ρ|)²."""
        return 2 * digit_count(self.rho) + 2 * len(str(self.period.max()))

    def take(self, rows: Array) -> "CosineSpectrum":
        used = None if self.used is None else self.used[rows]
        columns = slice(None if used is None else used[-1])
        indices, counts = self.indices[rows, columns], self.counts[:, columns]
        top, bottom = self.top[rows], self.bottom[rows]
        return CosineSpectrum(
            self.period[rows], self.repeats[rows], indices, counts, top, bottom, self.rho, self.smoothed, used
        )

    def factors(self, ar: Arithmetic) -> Factors:
        listed = self.counts.sum() if self.used is None else self.counts.cumsum()[self.used - 1]
        size = self.period * self.repeats + listed
        low, high = ar.cos_turns(self.bottom, self.period), ar.cos_turns(self.top, self.period)
        few_remain = len(self) == 1 and size[0] < self.indices.shape[1] + _COST_OF_CIRCLE
        spectrum = self._written_out() if few_remain and not self.smoothed else self
        circle = Circle(self.period, self.repeats, self.smoothed) if spectrum.repeats.any() else None
        eigenvalues = ar.cos_turns(spectrum.indices, self.period[:, None])
        return Factors(ar, eigenvalues, spectrum.counts, low, high, ar.array(size), circle, self.rho, spectrum.used)

    def _counts_at(self, row: int, indices: Array) -> Array:
        """How many eigenvalues a row has at each of these indices."""
        single = self.take(np.array([row]))
        listed = (indices[:, None] == single.indices[0]) @ single.counts[0]
        if self.smoothed:
            return listed
        at_an_end = 2 * indices % self.period[row] == 0  # the circle passes every other cosine twice
        return listed + self.repeats[row] * np.where(at_an_end, 1, 2)

    def _written_out(self) -> Self:
        """Return this single spectrum as a list, which is cheaper and more accurate when few eigenvalues remain."""
        indices = np.arange(self.top[0], self.bottom[0] + 1)
        counts = self._counts_at(0, indices)
        left = counts > 0
        return replace(self, repeats=np.zeros(1), indices=indices[None, left], counts=counts[None, left], used=None)

    def _index_of(self, row: int, x: Fraction) -> int | None:
        """The f with cos 2πf/period = x exactly, if there is one."""
        if x not in TURNS_OF_COSINE:
            return None
        index = TURNS_OF_COSINE[x] * int(self.period[row])
        return int(index) if index.denominator == 1 else None

    def multiplicity(self, row: int, x: Fraction) -> float:
        index = self._index_of(row, x)
        return 0 if index is None else float(self._counts_at(row, np.array([index]))[0])

    def is_end(self, row: int, x: Fraction) -> bool:
        return self._index_of(row, x) in (int(self.top[row]), int(self.bottom[row]))
