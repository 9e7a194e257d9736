"""The product over a whole cosine spectrum, in closed form (Koopmans (68)–(76), Leipnik (15)).

With Y the larger root of Y² − aY + b²/4 = 0 and ω = b/2Y,

    Π_{f=0}^{p−1} (a − b cos 2πf/p) = Yᵖ (1 − ωᵖ)².

A factor 1 − 2sw of M⁻² is (a − bν)/(1 + ρ² − 2ρν), with a = 1 + ρ² + 2sx and b = 2ρ + 2s. The denominators are the
same product at s = 0, where Y = 1 and ω = ρ. So

    Σ log(1 − 2sw) = p log Y + 2 log[(1 − ωᵖ)/(1 − ρᵖ)].

The second term, called `wrap` below, is all that distinguishes a circle of p points from a continuum, and Koopmans's
smoothing omits it. Off the real axis a − b and a + b lie in opposite half-planes, so every square root and logarithm
takes its principal value.

Rounding errors are in units of eps and to first order: a sum has the errors of its terms, and a product or a quotient
the relative errors of its factors.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from sigtables.ratio.arithmetic import Arithmetic, Array

# 1 + x, 1 − x, and their absolute error in units of eps. Near x = ±1 they are more accurate than x can show.
Gaps = tuple[Array, Array, Any]

SKIPPED_DIGITS = 2  # the wrap is skipped where ωᵖ and ρᵖ are this many digits below eps
SKIPPED_ERROR = 0.1  # and it is then under 4·10^−SKIPPED_DIGITS eps


class _LargerRoot(NamedTuple):
    """Y at each node, with the steps that lead to it."""

    minus: Array  # a − b
    plus: Array  # a + b
    radical: Array  # √(a² − b²)
    by_quotient: Array  # where y is a quotient by `divisor`, and not a difference
    divisor: Array
    y: Array  # Y − 1
    log: Array  # log Y


class _Wrap(NamedTuple):
    """ωᵖ and ρᵖ on the rows where they matter, with the steps that lead to them."""

    positive: Array  # where ω is nearer to 1 than to −1
    offset: Array  # ω − 1 there, and −ω − 1 elsewhere
    log_omega: Array  # log(1 + offset)
    power: Array  # ωᵖ
    power_at_0: Array  # ρᵖ


def _larger_root(s: Array, x: Array, gaps: Gaps, rho: Fraction, ar: Arithmetic) -> _LargerRoot:
    """Compute Y. At large N it is close to 1, so y = Y − 1 is computed instead, for relative accuracy.

    y is a root of y² + lead·y + s(s + 2ρ − 2x) = 0, with lead = 1 − ρ² − 2sx. Of the two ways to write that root,
    (radical − lead)/2 and −2s(s + 2ρ − 2x)/(radical + lead), each node takes the one that does not cancel.
    """
    below, above, _ = gaps
    minus = s * (above * -2) + ar.number((1 - rho) ** 2)
    plus = s * (below * 2) + ar.number((1 + rho) ** 2)
    radical = ar.sqrt(minus * plus)
    lead = s * (x * -2) + ar.number(1 - rho**2)
    total, difference = radical + lead, radical - lead
    by_quotient = abs(total) >= abs(difference)
    dividend = np.where(by_quotient, s * (s + (x - ar.number(rho)) * -2) * -2, difference)
    divisor = np.where(by_quotient, total, 2)
    y = dividend / divisor
    return _LargerRoot(minus, plus, radical, by_quotient, divisor, y, ar.log1p(y))


def _wrap(s: Array, root: _LargerRoot, period: Array, rho: Fraction, ar: Arithmetic) -> _Wrap:
    """Compute ωᵖ and ρᵖ. log ω must be most accurate near ω = ±1, so it comes from the distance to the nearer:

    ω − 1 = −(a − b + radical)/2Y,        −ω − 1 = −(a + b + radical)/2Y.
    """
    larger = root.y + 1
    positive = ar.real((s + ar.number(rho)) / larger) > 0
    offset = (np.where(positive, root.minus, root.plus) + root.radical) / larger * -0.5
    log_omega = ar.log1p(offset)
    sign = np.where(positive | (period % 2 == 0), 1, -1)
    power_at_0 = ar.full(len(s), rho)[:, None] ** period
    return _Wrap(positive, offset, log_omega, ar.exp(log_omega * period) * sign, power_at_0)


class _RootErrors(NamedTuple):
    minus: Array  # absolute
    plus: Array  # absolute
    radical: Array  # absolute
    larger: Array  # of Y: relative, and so the absolute error that log Y inherits


def _root_errors(s: Array, x: Array, gaps: Gaps, root: _LargerRoot, rho: Fraction, ar: Arithmetic) -> _RootErrors:
    """The errors of the steps of `_larger_root`, line for line. Each term of a sum is wrong by eps times its size."""
    below, above, gap_error = gaps
    twice_s = abs(s) * 2
    minus = twice_s * (above + gap_error) + ar.number((1 - rho) ** 2)
    plus = twice_s * (below + gap_error) + ar.number((1 + rho) ** 2)
    radical = (minus * abs(root.plus) + plus * abs(root.minus)) / abs(root.radical)
    lead = twice_s * abs(x) + ar.number(1 - rho**2)
    combined = radical + lead  # of their total, or of their difference
    dividend = twice_s * (twice_s + (abs(x) + ar.number(abs(rho))) * 2)
    quotient = (dividend + abs(root.y) * combined) / abs(root.divisor)
    y = np.where(root.by_quotient, quotient, combined) + abs(root.y)
    return _RootErrors(minus, plus, radical, y / abs(root.y + 1))


def _wrap_error(root: _LargerRoot, errors: _RootErrors, wrap: _Wrap, period: Array) -> Array:
    """The absolute error of 2 log[(1 − ωᵖ)/(1 − ρᵖ)].

    A p-th power has p times the relative error of its base, and one rounding of its own. Subtracting it from 1
    multiplies that by |ωᵖ/(1 − ωᵖ)|, which is large beside an eigenvalue of the circle.
    """
    dividend = np.where(wrap.positive, errors.minus, errors.plus) + errors.radical
    offset = dividend / abs(root.y + 1) + abs(wrap.offset) * (errors.larger + 2)
    log_omega = offset / abs(wrap.offset + 1) + abs(wrap.log_omega)
    numerator = (log_omega * period + 1) * abs(wrap.power / (1 - wrap.power))
    denominator = abs(wrap.power_at_0 / (1 - wrap.power_at_0)) * period
    return (numerator + denominator + 2) * 2  # the quotient and its logarithm round once each


@dataclass(frozen=True)
class Circle:
    """The eigenvalues cos 2πf/period for f = 0…period − 1, each taken `repeats` times. Each row has its own circle."""

    period: Array
    repeats: Array
    smoothed: bool = False

    def take(self, rows: Array) -> "Circle":
        return replace(self, period=self.period[rows], repeats=self.repeats[rows])

    def power_sum(self, power: int) -> Fraction:
        """Σ cosᵖᵒʷᵉʳ over the first row.

        By the binomial theorem it is a sum of terms e^(ijθ). Those with period | j sum to the period, and the rest
        to 0. On a smoothed circle only j = 0 is left.
        """
        period, total = int(self.period[0]), 0
        for i in range(power + 1):
            j = power - 2 * i
            if j == 0 or (j % period == 0 and not self.smoothed):
                total += math.comb(power, i)
        return Fraction(float(self.repeats[0])) * period * total / 2**power

    def eigenvalues_near(self, x: Array, ar: Arithmetic) -> Array:
        """Return a few eigenvalues for each row, among them the two nearest to x."""
        if self.smoothed:  # only the ends are singular
            return ar.array(np.tile([-1.0, 1.0], (len(x), 1)))
        turns = np.arccos(np.clip(x.astype(float), -1, 1)) / (2 * math.pi)
        nearest = np.rint(turns * self.period).astype(int)
        period = self.period[:, None]
        indices = np.clip(nearest[:, None] + np.array([-1, 0, 1]), 0, period // 2)
        return ar.cos_turns(indices, period)

    def _rows_that_wrap(self, s: Array, root: _LargerRoot, rho: Fraction, ar: Arithmetic) -> Array:
        """Return the rows on which ρᵖ, or ωᵖ at some node, is not negligible."""
        if self.smoothed:
            return np.arange(0)
        omega = (abs(s + ar.number(rho)) / abs(root.y + 1)).astype(float)
        largest = np.maximum(omega.max(axis=1), abs(float(rho))) * (1 + 1e-15)  # rounded up
        lost = self.period * np.log10(largest) < -ar.digits - SKIPPED_DIGITS
        return np.flatnonzero(~lost)

    def log_product(self, s: Array, x: Array, gaps: Gaps, rho: Fraction, ar: Arithmetic) -> Array:
        """Σ log(1 − 2sw) over the eigenvalues, at each row's points s. x and the gaps are columns."""
        period = self.period[:, None]
        root = _larger_root(s, x, gaps, rho, ar)
        total = root.log * period
        rows = self._rows_that_wrap(s, root, rho, ar)
        if len(rows):
            wrap = _wrap(s[rows], _LargerRoot(*(step[rows] for step in root)), period[rows], rho, ar)
            total[rows] += ar.log_complex((1 - wrap.power) / (1 - wrap.power_at_0)) * 2
        return total * self.repeats[:, None]

    def log_product_error(self, s: Array, x: Array, gaps: Gaps, rho: Fraction, ar: Arithmetic) -> Array:
        """The rounding error of `log_product`, in units of eps.

        log Y has the relative error of Y and a rounding of its own, and the period multiplies both.
        """
        period = self.period[:, None]
        root = _larger_root(s, x, gaps, rho, ar)
        errors = _root_errors(s, x, gaps, root, rho, ar)
        total = (errors.larger + abs(root.log)) * period + SKIPPED_ERROR
        rows = self._rows_that_wrap(s, root, rho, ar)
        if len(rows):
            root = _LargerRoot(*(step[rows] for step in root))
            errors = _RootErrors(*(step[rows] for step in errors))
            total[rows] += _wrap_error(root, errors, _wrap(s[rows], root, period[rows], rho, ar), period[rows])
        return total * self.repeats[:, None]
