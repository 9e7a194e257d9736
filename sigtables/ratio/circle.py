"""The product over a whole cosine spectrum, in closed form (Koopmans (68)–(76), Leipnik (15)).

With Y the larger root of Y² − aY + b²/4 = 0 and ω = b/2Y,

    Π_{f=0}^{p−1} (a − b cos 2πf/p) = Yᵖ (1 − ωᵖ)².

Here a = 1 + ρ² + 2sx and b = 2ρ + 2s. Koopmans's smoothing is the same product without (1 − ωᵖ)².
Off the real axis a − b and a + b lie in opposite half-planes, so every root and logarithm is principal.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from sigtables.ratio.arithmetic import Arithmetic, Array


@dataclass(frozen=True)
class Circle:
    """The roots cos 2πf/period for f = 0…period − 1, each `weight` times. One circle a row."""

    period: Array
    weight: Array
    smoothed: bool = False

    def take(self, rows: Array) -> "Circle":
        return replace(self, period=self.period[rows], weight=self.weight[rows])

    def power_sum(self, power: int) -> Fraction:
        """Σ cosᵖᵒʷᵉʳ over the first row: of the terms e^(ijθ), only those with period | j survive."""
        period = int(self.period[0])
        harmonics = ((power - 2 * i, math.comb(power, i)) for i in range(power + 1))
        total = sum(ways for j, ways in harmonics if j == 0 or (j % period == 0 and not self.smoothed))
        return Fraction(float(self.weight[0])) * period * total / 2**power

    def roots_near(self, x: Array, ar: Arithmetic) -> Array:
        """Three roots a row, among them the two nearest to x."""
        period = self.period[:, None]
        if self.smoothed:  # only the ends are singular
            return ar.array(np.tile([-1.0, 1.0], (len(x), 1)))
        index = np.rint(np.arccos(np.clip(x.astype(float), -1, 1)) * self.period / (2 * math.pi))
        return ar.cos_turns(np.clip(index[:, None].astype(int) + np.array([-1, 0, 1]), 0, period // 2), period)

    def log_product(self, s: Array, x: Array, gaps: tuple[Array, Array, Any], rho: Fraction, ar: Arithmetic) -> Array:
        return self._either(s, x, gaps, rho, ar, False)

    def log_product_error(
        self, s: Array, x: Array, gaps: tuple[Array, Array, Any], rho: Fraction, ar: Arithmetic
    ) -> Array:
        return self._either(s, x, gaps, rho, ar, True)

    def _either(
        self, s: Array, x: Array, gaps: tuple[Array, Array, Any], rho: Fraction, ar: Arithmetic, errors: bool
    ) -> Array:
        """Σ log(1 − 2sw) over the roots, or with `errors` its rounding error in units of eps.

        gaps holds 1 + x, 1 − x and their absolute error; they are given apart because near an end they carry
        the digits.
        """
        below, above, gap_error = gaps
        period, weight = self.period[:, None], self.weight[:, None]
        r, at_top, at_bottom, one_less_square = (
            ar.number(c) for c in (rho, (1 - rho) ** 2, (1 + rho) ** 2, 1 - rho**2)
        )
        minus, plus = s * (above * -2) + at_top, s * (below * 2) + at_bottom
        root, lead = ar.sqrt(minus * plus), s * (x * -2) + one_less_square
        # Y − 1 is a root of y² + lead·y + s(s + 2ρ − 2x) = 0. At large N it is tiny and must keep its digits.
        total, difference = root + lead, root - lead
        stable = abs(total) >= abs(difference)
        y = np.where(stable, s * (s + (x - r) * -2) * -2, difference) / np.where(stable, total, 2)
        log_y = ar.log1p(y)
        # Rows on which ωᵖ and ρᵖ are lost in rounding skip the factor 1 − ωᵖ.
        largest = np.maximum((abs(s + r) / abs(y + 1)).astype(float).max(axis=1), abs(float(rho))) * (1 + 1e-15)
        rows = np.flatnonzero(~(self.period * np.log10(largest) < -ar.digits - 2) & (not self.smoothed))
        if len(rows):
            # ±ω − 1 from the gap to the nearer end: the closer ω is to ±1, the more its logarithm's digits matter.
            positive = ar.real((s[rows] + r) / (y[rows] + 1)) > 0
            excess = (np.where(positive, minus[rows], plus[rows]) + root[rows]) / (y[rows] + 1) * -0.5
            log_omega = ar.log1p(excess)
            power = ar.exp(log_omega * period[rows]) * np.where(positive | (period[rows] % 2 == 0), 1, -1)
            power_at_0 = ar.full(len(rows), rho)[:, None] ** period[rows]
        if not errors:
            value = log_y * period
            if len(rows):
                value[rows] += ar.log_complex((1 - power) / (1 - power_at_0)) * 2
            return value * weight

        size = abs(s) * 2
        error_minus, error_plus = size * (above + gap_error) + at_top, size * (below + gap_error) + at_bottom
        error_root = (error_minus * abs(plus) + error_plus * abs(minus)) / abs(root)
        error_sum = error_root + size * abs(x) + one_less_square
        error_small = (size * (size + (abs(x) + abs(r)) * 2) + abs(y) * error_sum) / np.where(stable, abs(total), 1)
        error_y = (np.where(stable, error_small, error_sum) + abs(y)) / abs(y + 1)
        error = (error_y + abs(log_y)) * period + 0.1
        if len(rows):
            error_gap = (np.where(positive, error_minus[rows], error_plus[rows]) + error_root[rows]) / abs(y[rows] + 1)
            error_omega = (error_gap + abs(excess) * (error_y[rows] + 2)) / abs(excess + 1) + abs(log_omega)
            amplified = abs(power) * (error_omega + 1 / period[rows]) / abs(1 - power) + abs(
                power_at_0 / (1 - power_at_0)
            )
            error[rows] += amplified * period[rows] * 2 + 4
        return error * weight
