"""The law of χp² as N grows without bound.

The counts become jointly normal, so χp² tends to Σwᵢzᵢ², where the weights are the eigenvalues of
their covariance matrix divided by their means: 1.329048, 1.002801 and 0.010214, the roots of a cubic
with rational coefficients. With rates λᵢ = 1/(2wᵢ) ascending, its Laplace transform is Π(1 + s/λᵢ)^−½.

Expanding this in 1/s gives a power series for the lower tail. Wrapping the inversion contour about
its branch cuts gives the upper tail,

    (1/π) ∫ e^(−sx) / (s √|Π(1 − s/λᵢ)|) ds   over λ₁ < s < λ₂,

less the same over s > λ₃. The series serves until e^(−λ₃x) puts that second cut out of sight.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count
from typing import Any, ClassVar

import numpy as np

from sigtables.arguments import level
from sigtables.newton import upper_point
from sigtables.rounding import Real, from_mpmath, mp_context, to_mpf
from sigtables.runs.cumulants import covariance_per_observation
from sigtables.runs.durations import LEAST_N, expected_counts
from sigtables.runs.reals import upper_tail
from sigtables.runs.rule_1941 import JOIN, rejection_edge


@dataclass(frozen=True)
class LimitLaw:
    """The same law at every N, so the work behind each answer is shared."""

    N: int | float
    method: ClassVar[str] = "limit"

    def tail(self, x: Fraction, inclusive: bool = True) -> Real:
        """P(χp² ≥ x), which here equals P(χp² > x)."""
        return _tail(x)

    def critical(self, alpha: Fraction) -> tuple[Real, Real]:
        """The c with P(χp² > c) = α, and α."""
        return upper_point(_tail_and_density, level(alpha)), alpha

    def size_1941(self, alpha: Fraction) -> Real:
        """The true probability that the 1941 rule gives P ≤ α."""
        return _size_1941(level(alpha))

    def moments(self) -> tuple[Real, Real]:
        """The mean Σw and the variance 2Σw²."""
        total, pairs, _ = _symmetric_sums()
        return total, 2 * (total**2 - 2 * pairs)


@lru_cache(maxsize=4096)
def _tail(x: Fraction) -> Real:
    tail = upper_tail(lambda mp, at: _tail_and_density(mp, at, True)[0], x)
    return cache(tail) if callable(tail) else tail


@lru_cache(maxsize=4096)
def _size_1941(alpha: Fraction) -> Real:
    edge = rejection_edge(alpha)
    if not callable(edge):
        return _tail(JOIN)

    def size(mp: Any) -> Any:
        return _tail_and_density(mp, mp.mpf(str(edge(mp.dps).middle)), True)[0]

    return cache(from_mpmath(size))


@cache
def _symmetric_sums() -> tuple[Fraction, Fraction, Fraction]:
    """Σwᵢ, Σwᵢwⱼ and w₁w₂w₃, from the traces of powers by Newton's identities."""
    means = np.array(expected_counts(LEAST_N + 1)) - np.array(expected_counts(LEAST_N))
    matrix = covariance_per_observation() / means
    p1, p2, p3 = (np.linalg.matrix_power(matrix, power).trace() for power in (1, 2, 3))
    return p1, (p1**2 - p2) / 2, (p1**3 - 3 * p1 * p2 + 2 * p3) / 6


@cache
def _rates(digits: int) -> tuple[Any, ...]:
    """λ₁ < λ₂ < λ₃, by the trigonometric solution of the cubic."""
    mp = mp_context(digits + 10)
    total, pairs, product = (to_mpf(mp, value) for value in _symmetric_sums())
    radius = mp.sqrt(total**2 - 3 * pairs)
    angle = mp.acos((2 * total**3 - 9 * total * pairs + 27 * product) / (2 * radius**3))
    return tuple(sorted(3 / (2 * total + 4 * radius * mp.cos((angle + 2 * mp.pi * k) / 3)) for k in range(3)))


def _tail_and_density(mp: Any, x: Any, upper: bool) -> tuple[Any, Any]:
    first, _, third = _rates(mp.dps)
    if (third - first) * x < mp.dps * math.log(10):
        lower, density = _series(mp_context(2 * mp.dps + 5), x)  # its terms rise to e^(λ₃x) and alternate
        return mp.mpf(1 - lower if upper else lower), mp.mpf(density)
    tail, density = _first_cut(mp, x)
    return tail if upper else 1 - tail, density


def _series(mp: Any, x: Any) -> tuple[Any, Any]:
    """The lower tail √(λ₁λ₂λ₃) Σ cₖ x^(k + 3/2)/Γ(k + 5/2), where Σcₖtᵏ = Π(1 + λᵢt)^−½, and the density."""
    x = mp.mpf(x)
    total, pairs, product = _symmetric_sums()
    # Π(1 + λᵢxt) = 1 + q₁t + q₂t² + q₃t³
    q1, q2, q3 = (to_mpf(mp, value / product) * (x / 2) ** k for k, value in enumerate((pairs, total, Fraction(1)), 1))
    latest, earlier, earliest = mp.one, mp.zero, mp.zero
    divisor = 3 * mp.sqrt(mp.pi) / 4
    lower = slope = mp.zero
    for k in count(1):
        term = latest / divisor
        lower += term
        slope += term * (2 * k + 1)
        if abs(term) < mp.eps:
            break
        following = ((2 * k - 1) * q1 * latest + (2 * k - 2) * q2 * earlier + (2 * k - 3) * q3 * earliest) / (-2 * k)
        latest, earlier, earliest = following, latest, earlier
        divisor *= k + 1.5
    return mp.sqrt(q3) * lower, mp.sqrt(q3) * slope / (2 * x)


def _first_cut(mp: Any, x: Any) -> tuple[Any, Any]:
    """The upper tail and the density, by the midpoint rule in θ with s = λ₁ + (λ₂ − λ₁) sin²(θ/2)."""
    first, second, third = (mp.mpf(rate) for rate in _rates(mp.dps))
    gap, decay = second - first, mp.dps * math.log(10)
    # The pole at s = 0 allows two digits a node, and e^(−sx) is a peak of width 1/√(gap · x) in θ.
    nodes = math.ceil(mp.dps / 2 + math.sqrt(gap * x * decay) / 2) + 2
    tail = density = mp.zero
    for node in range(nodes):
        offset = gap * mp.sinpi(mp.mpf(2 * node + 1) / (4 * nodes)) ** 2
        height = mp.exp(-offset * x) / mp.sqrt(third - first - offset)
        density += height
        tail += height / (first + offset)
        if height < mp.eps * density:
            break
    scale = mp.sqrt(first * second * third) * mp.exp(-first * x) / nodes
    return scale * tail, scale * density
