"""Least squares that stays right on collinear and badly scaled designs.

A well-conditioned design is a QR factorisation in doubles. Any other is orthogonalised in double-double
arithmetic from the decimals as written, where even a sixth power of the calendar year is an exact column.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from sigtables.errors import SigtablesError
from sigtables.series import Floats, decimal_places, polynomial_basis

EPS = 2.0**-52
MAX_AMPLIFICATION = 1e4  # of rounding errors, for doubles to serve
PERFECT_FIT = "the fit is perfect: the residuals are all 0, so there is nothing to test"

Pair = tuple[Floats, Floats]  # high and low parts of a double-double column


class Variable(NamedTuple):
    values: Floats
    source: Any = None  # the same numbers as given, which may be integers too long for a double


class Regression(NamedTuple):
    basis: Floats  # orthonormal columns that span the design
    residuals: Floats
    dropped: list[int]  # columns that add nothing to those before them
    error: float  # of the residuals, relative to their length


def _halves(a: Any) -> tuple[Any, Any]:
    """Dekker's split: products of halves are exact."""
    scaled = a * (2.0**27 + 1)
    high = scaled - (scaled - a)
    return high, a - high


def _add_product(total: Pair, factor: Any, column: Pair) -> Pair:
    """total + factor·column, to about 32 digits."""
    product = factor * column[0]
    (f1, f2), (c1, c2) = _halves(factor), _halves(column[0])
    lost = ((f1 * c1 - product) + f1 * c2 + f2 * c1) + f2 * c2 + factor * column[1] + total[1]
    high = total[0] + product
    carried = high - total[0]
    lost += (total[0] - (high - carried)) + (product - carried)
    rounded = high + lost
    return rounded, lost - (rounded - high)


def unit_of(values: Floats) -> float:
    """A power of two that brings the values near 1 without rounding them."""
    return 2.0 ** -max(int(np.frexp(np.max(np.abs(values)))[1]), -1000)


def _as_written(column: Variable) -> tuple[Pair, float]:
    """The column up to scale, and the relative error that its values may have picked up before they came here."""
    values, places, low = column.values, decimal_places(column.values), np.zeros_like(column.values)
    source = np.asarray(column.source)
    if places is not None:
        values = np.rint(values * 10.0**places)
        doubt = 5e-15 if places and np.max(np.abs(values)) > 1e13 else 0.0
    elif (
        source.ndim == 1 and source.dtype.kind in "iuO" and not any(isinstance(each, float) for each in source.tolist())
    ):
        pairs = zip(source.tolist(), values.tolist(), strict=True)
        low, doubt = np.array([float(Fraction(each) - Fraction(high)) for each, high in pairs]), 0.0
    elif np.max(np.abs(values)) <= 2**53 and np.array_equal(values, np.rint(values)):
        doubt = 0.0
    else:  # spreadsheets save 15 digits
        doubt = 5e-15 if all(float(f"{value:.15g}") == value for value in values[:50].tolist()) else EPS
    return (values * unit_of(values), low * unit_of(values)), doubt


def computing_error(values: Floats) -> float:
    """How far, in length, a column computed in doubles may be from its formula: cos 2πt/12 loses the digits of t."""
    return 4 * EPS * max(len(values), 200) * float(np.linalg.norm(values - values.mean()))


def _carefully(columns: Sequence[Variable], intercept: bool, trend: int) -> Regression:
    """Gram–Schmidt by exact column operations. The last column is the response."""
    count, lead = len(columns[0].values), intercept + trend
    zeros, time = np.zeros(count), np.arange(1.0, count + 1)
    kept: list[tuple[Pair, Floats]] = []  # an orthogonal column, and how much of each given column's doubt it holds
    dropped = []
    for index in range(lead + len(columns)):
        if index >= lead:
            pair, doubt = _as_written(columns[index - lead])
        elif index == 0:
            pair, doubt = (np.ones(count) if intercept else time, zeros), 0.0
        else:
            pair, doubt = _add_product((zeros, zeros), time, kept[-1][0]), 0.0
        length = float(np.linalg.norm(pair[0]))
        doubts = np.where(np.arange(lead + len(columns)) == index, length * (doubt + 1e-29), 0)
        computed = doubt and np.any(columns[index - lead].values % 1)
        before, own_error = np.inf, computing_error(pair[0]) if computed else 0
        while np.abs(doubts).sum() < length < before / 100:
            for other, other_doubts in kept:
                share = (other[0] @ pair[0]) / (other[0] @ other[0])
                if share:
                    pair, doubts = _add_product(pair, -share, other), doubts - share * other_doubts
            before, length = length, float(np.linalg.norm(pair[0]))
        if length > np.abs(doubts).sum() + own_error:
            kept.append(((pair[0] * unit_of(pair[0]), pair[1] * unit_of(pair[0])), doubts * unit_of(pair[0])))
        else:
            dropped.append(index - lead)
    if len(columns) - 1 in dropped:
        raise SigtablesError(PERFECT_FIT)
    orthogonal, factor = np.linalg.qr(np.column_stack([column[0] for column, _ in kept]))
    direction = orthogonal[:, -1] * np.sign(factor[-1, -1])
    return Regression(orthogonal[:, :-1], direction * length * _response_scale(columns[-1]), dropped, 16 * EPS)


def _response_scale(response: Variable) -> float:
    """Undoes the scaling of `_as_written`."""
    return float(np.max(np.abs(response.values)) / np.max(np.abs(_as_written(response)[0][0])))


def regress(response: Variable, columns: Sequence[Variable], intercept: bool, trend: int) -> Regression:
    """Fit a constant, the powers 1…trend of the time 1…N, and the columns."""
    count, lead = len(response.values), intercept + trend
    matrix = np.empty((count, lead + len(columns) + 1), order="F")
    if lead:
        matrix[:, :lead] = polynomial_basis(count, lead - 1) * (1 if intercept else np.arange(1.0, count + 1)[:, None])
    for index, column in enumerate([*columns, response], start=lead):
        matrix[:, index] = column.values * unit_of(column.values)
    if count >= matrix.shape[1]:
        orthogonal, factor = np.linalg.qr(matrix)
        lengths = np.linalg.norm(factor, axis=0)
        if np.all(np.abs(factor.diagonal()) * MAX_AMPLIFICATION > lengths):
            amplification = float(np.abs(np.linalg.inv(factor / lengths)).sum(axis=0).max())
            if amplification < MAX_AMPLIFICATION:
                basis, y = orthogonal[:, :-1], matrix[:, -1]
                for _ in range(2):
                    y = y - basis @ (basis.T @ y)
                return Regression(basis, y / unit_of(response.values), [], 2 * EPS * amplification)
    return _carefully([*columns, response], intercept, trend)
