"""F(ρ) from the definition, by dense matrices and Imhof's integral, and seeded regressions to try it on.

Run as `python -m tests.regression.confidence.naive_intervals COUNT` to check so many regressions by both methods.
"""

import sys
from fractions import Fraction
from typing import NamedTuple
from unittest import mock

import numpy as np

from sigtables.regression import confidence as intervals

ACCURACY = 1e-7


def negative_tail(weights):
    """P(Σwz² < 0) to about 1e-13, for up to 100 weights: Imhof's integral by the trapezoid rule in log t."""
    step = 0.06
    scaled = np.exp(np.arange(-34, 50, step))[:, None] * weights / abs(weights).max()
    terms = np.sin(np.arctan(scaled).sum(axis=1) / 2) * np.exp(-np.log1p(scaled**2).sum(axis=1) / 4)
    return 0.5 - terms.sum() * step / np.pi


class Case(NamedTuple):
    """The arguments of `durbin_watson_interval`, but for the confidence."""

    d: float
    basis: np.ndarray
    units: np.ndarray | None
    times: np.ndarray
    by_time: bool

    @property
    def same_unit(self):
        units = np.zeros(len(self.times)) if self.units is None else self.units
        return units[:, None] == units

    def roots(self):
        """The roots of d, and their vectors, which span the residuals."""
        counted = np.diagonal(self.same_unit, 1) & ((np.diff(self.times) == 1) | (not self.by_time))
        differences = np.diff(np.eye(len(self.times)), axis=0)[counted]
        design = self.basis if self.units is None else np.hstack([dummies(self.units), self.basis])
        complement = np.linalg.qr(design, mode="complete")[0][:, design.shape[1] :]
        roots, vectors = np.linalg.eigh((differences @ complement).T @ (differences @ complement))
        return roots, complement @ vectors

    def tail(self):
        """F as a function of ρ."""
        (roots, vectors), same_unit = self.roots(), self.same_unit
        lags = abs(self.times[:, None] - self.times)

        def at(rho):
            # The covariance is ±1 + a small part. They are projected apart, so that the small part keeps its digits.
            signs = (np.sign(rho) or 1) ** self.times
            signed = vectors * signs[:, None]
            small = np.expm1(lags * np.log(max(abs(rho), 1e-300))) * same_unit
            common = np.unique(same_unit, axis=0) @ signed
            variances, axes = np.linalg.eigh(common.T @ common + signed.T @ small @ signed)
            factor = axes * np.sqrt(variances.clip(0))
            return negative_tail(np.linalg.eigvalsh(factor.T * (roots - self.d) @ factor))

        return at


def dummies(codes):
    return (codes[:, None] == np.unique(codes)).astype(float)


def orthonormal(columns, units=None):
    if units is not None:
        columns = columns - dummies(units) @ np.linalg.lstsq(dummies(units), columns, rcond=None)[0]
    vectors, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return vectors[:, sizes > 1e-8]


def random_case(rng, least_freedom=2):
    """Gaps of every kind, panels with units of one row, seasons, and a d from anywhere that it can be."""
    while True:
        rows = int(rng.integers(5, 36))
        gaps = [[1], [1], [1, 1, 1, 2, 3], [1, 2, 2, 2], [2, 3], [1, 1, 1, 1, 40, 1001]][rng.integers(6)]
        times = np.cumsum(rng.choice(gaps, rows))
        units = np.unique(np.sort(rng.integers(0, rng.integers(1, 9), rows)), return_inverse=True)[1]
        units = units if rng.random() < 0.4 else None
        choices = [np.ones((rows, 1)), times[:, None], dummies(times % 4), rng.standard_normal((rows, 2))]
        chosen = [columns for columns, share in zip(choices, (0.7, 0.4, 0.2, 0.4), strict=True) if rng.random() < share]
        basis = orthonormal(np.hstack([np.empty((rows, 0)), *chosen]), units)
        case = Case(0.0, basis, units, times, bool(rng.integers(2)))
        roots = case.roots()[0]
        if len(roots) >= least_freedom and np.ptp(roots) > 0.1:
            return case._replace(d=float(roots[0] + np.ptp(roots) * rng.beta(0.7, 0.7)))


def found_by(method, case, confidence):
    """By the dense method, with the banded behind it as it is in use, or by the banded alone."""
    with mock.patch.object(intervals, "_dense_is_better", return_value=method == "dense"):
        return intervals.durbin_watson_interval(*case, confidence)


def check(found, tail, confidence, grid):
    """Each limit is a crossing to 1e-7, and no ρ of the grid contradicts the interval or the median."""
    alpha = float(1 - confidence) / 2
    ends = {found.low, found.high, *(end for piece in found.pieces for end in piece)}
    for rho, levels in (*((end, (alpha, 1 - alpha)) for end in ends), (found.median, (0.5,))):
        if rho is not None and abs(rho) < 1 - 2 * ACCURACY:
            before, after = tail(rho - ACCURACY), tail(rho + ACCURACY)
            assert any((before - level) * (after - level) < 0 for level in levels), (rho, before, after)
    tails = np.array([tail(rho) for rho in grid])
    accepted = grid[(alpha < tails) & (tails < 1 - alpha)]
    if found.low is None:
        assert not len(accepted)
        assert found.high is None
    else:
        assert np.all((found.low - ACCURACY <= accepted) & (accepted <= found.high + ACCURACY))
    if found.pieces:
        assert (found.pieces[0][0], found.pieces[-1][1]) == (found.low, found.high)
        for rho in grid:
            if all(abs(rho - end) > ACCURACY for end in ends):
                assert any(low < rho < high for low, high in found.pieces) == (rho in accepted), rho
    for end, limit in ((-1, found.low), (1, found.high)):
        if limit == end:
            assert any(alpha < tail(end * (1 - 10.0**-places)) < 1 - alpha for places in range(8, 14))
    assert len(set(tails[grid < found.median - ACCURACY] > 0.5)) <= 1
    if abs(found.median) == 1:
        assert np.all((tails < 0.5) == (found.median == 1))


def main(count):
    grid = np.tanh(np.arange(-8, 8, 0.04))
    confidences = [Fraction(text) for text in ("0.95", "0.95", "0.9", "0.5", "0.05", "0.999", "0.99999")]
    turns = 0
    for seed in range(count):
        rng = np.random.default_rng(seed)
        case, confidence = random_case(rng), confidences[seed % len(confidences)]
        try:
            found = found_by("dense", case, confidence)
            turns += found.low is not None and bool(found.notes)
            check(found, case.tail(), confidence, grid)
            if len(case.roots()[0]) >= 10:
                other = found_by("banded", case, confidence)
                for name in ("low", "median", "high"):
                    one, two = getattr(found, name), getattr(other, name)
                    assert one == two or abs(one - two) < ACCURACY, (name, one, two)
        except Exception as error:
            print(f"seed {seed}: {error!r}", flush=True)
    print(f"{count} regressions, of which {turns} have a tail that turns")


if __name__ == "__main__":
    main(int(sys.argv[1]))
