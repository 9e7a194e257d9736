"""Q′(κ − W)⁻¹Q and log det(1 − W/κ) at many κ, for a long sorted diagonal W, without a pass over Q for each.

The weights are cut into bands. In a band with centre c and half-width h, write w = c + hx, δ = κ − c,
R = δ√(1 − h²/δ²) and ω = h/(δ + R), so that |ω| < 1 off the band. The generating functions of Chebyshev's
polynomials give

    1/(κ − w) = (1 + 2 Σ ωᵐ Tₘ(x))/R,        log(1 − w/κ) = log(1 − c/κ) − log(1 + ω²) − 2 Σ ωᵐ Tₘ(x)/m.

So a band needs only the sums of Tₘ(x) and of Tₘ(x)qq′ over its weights and their rows q of Q, which are found
once. A band that κ is too close to is summed directly. As |Tₘ| ≤ 1, the terms left out are below rounding.
"""

import math
from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import NDArray

from sigtables.core.arrays import Floats
from sigtables.ratio.arithmetic import DOUBLES

Complexes = NDArray[np.complex128]

NEGLIGIBLE = 1e-17  # ωᵐ of the first term left out: a tenth of a rounding error
GREATEST_RATIO = 0.2  # of ω, for the series to be used
MOST_TERMS = math.ceil(math.log(NEGLIGIBLE) / math.log(GREATEST_RATIO))
# A far tail brings κ close to an end of the spectrum, where the j-th weight is as j² from it. A band of 0.4 times
# as many weights as lie beyond it spans a factor of 2 in that distance, and so has ω < 0.18 for any κ beyond the end.
GROWTH = 0.4
LEAST_WEIGHTS = 1024  # in a band; with fewer, the cost is NumPy's by the call
WIDE_BANDS = 24  # that would cover the whole spectrum; narrower ones need fewer terms, and more memory
MOST_STORED = 5 * 10**7  # doubles in all the bands' sums
BLOCK = 1 << 21  # doubles in a temporary array


def log_factor(kappa: Complexes, weights: Floats | float) -> Complexes:
    """log(1 − w/κ). Near a zero it is taken from κ − w, so that it cancels exactly against 1/(κ − w)."""
    ratio = -weights / kappa
    logs = DOUBLES.log1p(ratio)
    near_zero = ratio.real < -0.5
    if near_zero.any():
        logs[near_zero] = np.log(((kappa - weights) / kappa)[near_zero])
    return logs


def weighted_gram(basis: Floats, factors: Floats) -> Floats:
    """Σ f·qq′ over the columns q of the basis, for each row f of the factors."""
    rank, count = basis.shape
    sums = np.zeros((len(factors), rank, rank))
    step = BLOCK // max(rank, 1)
    for first in range(0, count, step):
        part = basis[:, first : first + step]
        for total, factor in zip(sums, factors[:, first : first + step], strict=True):
            total += (part * factor) @ part.T
    return sums


class _Band:
    def __init__(self, weights: Floats, basis: Floats) -> None:
        self.weights, self.basis = weights, basis
        self.centre = float(weights[0] + weights[-1]) / 2
        self.half_width = float(abs(weights[0] - weights[-1])) / 2
        self.sums, self.grams = np.empty(0), np.empty((0, len(basis), len(basis)))

    def _extend(self, terms: int) -> None:
        """Make sure that the sums of the first `terms` polynomials are stored."""
        known = len(self.sums)
        if terms > known:
            x = (self.weights - self.centre) / (self.half_width or 1)
            polynomials = np.asarray(chebvander(x, terms - 1).T[known:], dtype=float)
            self.sums = np.concatenate([self.sums, polynomials.sum(axis=1)])
            self.grams = np.concatenate([self.grams, weighted_gram(self.basis, polynomials)])

    def _by_series(self, kappa: Complexes, radical: Complexes, ratio: Complexes) -> tuple[Complexes, Complexes]:
        terms = max(math.ceil(math.log(NEGLIGIBLE) / math.log(max(abs(ratio).max(), NEGLIGIBLE))), 1)
        self._extend(terms)
        orders = np.arange(1, terms)
        powers = ratio[:, None] ** orders
        at_centre = log_factor(kappa, self.centre) - DOUBLES.log1p(ratio * ratio)
        logs = at_centre * len(self.weights) - powers @ (2 * self.sums[1:terms] / orders)
        factors = np.column_stack([np.ones(len(kappa)), 2 * powers]) / radical[:, None]
        real, imaginary = (np.tensordot(part, self.grams[:terms], 1) for part in (factors.real, factors.imag))
        return logs, real + 1j * imaginary

    def _directly(self, kappa: Complexes) -> tuple[Complexes, Complexes]:
        logs, grams = [], []
        for each in kappa[:, None]:
            inverse = 1 / (each - self.weights)
            real, imaginary = weighted_gram(self.basis, np.array([inverse.real, inverse.imag]))
            logs.append(log_factor(each, self.weights).sum())
            grams.append(real + 1j * imaginary)
        return np.array(logs), np.array(grams)

    def add_to(self, logs: Complexes, grams: Complexes, kappa: Complexes) -> None:
        distance = kappa - self.centre
        radical = distance * np.sqrt(1 - (self.half_width / distance) ** 2)
        ratio = self.half_width / (distance + radical)
        far = abs(ratio) <= GREATEST_RATIO
        if far.any():
            own_logs, own_grams = self._by_series(kappa[far], radical[far], ratio[far])
            logs[far] += own_logs
            grams[far] += own_grams
        if not far.all():
            own_logs, own_grams = self._directly(kappa[~far])
            logs[~far] += own_logs
            grams[~far] += own_grams


def _edges(count: int, rank: int) -> list[int]:
    """Bands that are narrow at both ends of the spectrum, and no more of them than memory allows."""
    half = [0]
    while half[-1] + LEAST_WEIGHTS < count // 2:
        half.append(half[-1] + max(LEAST_WEIGHTS, min(int(GROWTH * half[-1]), count // WIDE_BANDS)))
    inner = sorted({edge for each in half[1:] if each < count // 2 for edge in (each, count - each)})
    affordable = max(MOST_STORED // (MOST_TERMS * max(rank, 1) ** 2), 2)
    thinning = -(-(len(inner) + 1) // affordable)
    return [0, *inner[thinning - 1 :: thinning], count]


class Bands:
    def __init__(self, weights: Floats, basis: Floats) -> None:
        """The weights are sorted, and the basis has a column for each."""
        self._rank = len(basis)
        edges = pairwise(_edges(len(weights), self._rank))
        self._bands = [_Band(weights[first:stop], basis[:, first:stop]) for first, stop in edges]

    def at(self, kappa: Complexes) -> tuple[Complexes, Complexes]:
        """log det(1 − W/κ), as a sum of principal logarithms, and Q′(κ − W)⁻¹Q, at each κ."""
        logs = np.zeros(len(kappa), dtype=complex)
        grams = np.zeros((len(kappa), self._rank, self._rank), dtype=complex)
        for band in self._bands:
            band.add_to(logs, grams, kappa)
        return logs, grams
