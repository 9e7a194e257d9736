"""The eigenvalues of a symmetric matrix on the space of residuals, to any number of decimal places.

Householder reflections turn each column of the design into a coordinate, which is then dropped, and reduce the rest to
tridiagonal form. The QL method finishes. Every step is orthogonal, so the absolute error is a modest multiple of the
rounding error, even where eigenvalues repeat. The numbers are Decimals, which are much faster than mpmath's.
"""

from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal, DivisionByZero, InvalidOperation, getcontext, localcontext
from fractions import Fraction

import numpy as np

from sigtables.core.arrays import Floats
from sigtables.core.rounding import MAX_WORKING_DIGITS, UnsettledError
from sigtables.ratio.arithmetic import Array, elementwise

Columns = Sequence[Sequence[Fraction | int]]

ROUNDING_DIGITS = 8  # lost in the N³ operations, at most
COLLINEAR_DIGITS = 10  # allowed at first for cancellation among the columns of the design
MAX_SWEEPS = 100  # for one eigenvalue; each triples its digits


def residual_eigenvalues(matrix: Floats, design: Columns, places: int) -> list[Decimal]:
    """Return the eigenvalues in ascending order. The matrix is exact, of norm up to 1; the design has full rank."""
    allowed = COLLINEAR_DIGITS
    while allowed < MAX_WORKING_DIGITS:
        digits = places + ROUNDING_DIGITS + allowed
        context = Context(digits, ROUND_HALF_EVEN, -(10**8), 10**8, 1, 0, [], [InvalidOperation, DivisionByZero])
        with localcontext(context):
            columns = [np.array([Decimal(x.numerator) / x.denominator for x in column]) for column in design]
            rest, lost = _projected(elementwise(Decimal.from_float)(matrix), columns)
            if lost <= allowed:
                negligible = Decimal(10) ** (-2 * (places + ROUNDING_DIGITS))  # as a square
                return sorted(_of_tridiagonal(*_tridiagonal(rest, negligible), negligible))
        allowed = max(lost, 2 * allowed)
    raise UnsettledError("the regressors are too nearly collinear for arbitrary precision; leave one out")


def _squares(vector: Array) -> Decimal:
    return sum(vector * vector, Decimal(0))


def _normal(vector: Array) -> Array:
    """Return v such that the reflection 1 − vv′ turns the vector onto the first axis."""
    length = _squares(vector).sqrt().copy_sign(vector[0])
    normal = vector.copy()
    normal[0] += length
    return normal / (length * normal[0]).sqrt()


def _reflected(matrix: Array, normal: Array) -> Array:
    """(1 − vv′)A(1 − vv′), which is A − vq′ − qv′ with q = Av − (v′Av/2)v."""
    image = matrix @ normal
    update = np.outer(normal, image - normal * (normal @ image / 2))
    return matrix - update - update.T


def _projected(matrix: Array, columns: list[Array]) -> tuple[Array, int]:
    """Return the matrix on the space orthogonal to the columns, and at most how many digits cancelled in them."""
    lost = 0
    for squares in list(map(_squares, columns)):
        column, *columns = columns
        left = _squares(column)
        if not left:
            return matrix, getcontext().prec
        lost += ((squares / left).adjusted() + 1) // 2
        normal = _normal(column)
        matrix = _reflected(matrix, normal)[1:, 1:]
        columns = [(other - normal * (normal @ other))[1:] for other in columns]
    return matrix, lost


def _tridiagonal(matrix: Array, negligible: Decimal) -> tuple[list[Decimal], list[Decimal]]:
    """Return the diagonal of a similar tridiagonal matrix, and the squares of the entries below it, ending in 0."""
    diagonal, squares = [], []
    while len(matrix):
        column = matrix[1:, 0]
        diagonal.append(matrix[0, 0])
        squares.append(_squares(column))
        matrix = _reflected(matrix[1:, 1:], _normal(column)) if squares[-1] > negligible else matrix[1:, 1:]
    return diagonal, squares


def _of_tridiagonal(diagonal: list[Decimal], squares: list[Decimal], negligible: Decimal) -> list[Decimal]:
    for first in range(len(diagonal)):
        for _ in range(MAX_SWEEPS):
            last = next(row for row in range(first, len(diagonal)) if squares[row] <= negligible)
            if last == first:
                break
            _sweep(diagonal, squares, first, last)
        else:
            raise UnsettledError("the eigenvalues of this design did not converge; ask for fewer digits")
    return diagonal


def _sweep(diagonal: list[Decimal], squares: list[Decimal], first: int, last: int) -> None:
    """Take one QL step with Wilkinson's shift on these rows, without square roots in the loop.

    This is Pal, Walker and Kahan's form (Parlett, The Symmetric Eigenvalue Problem, section 8.15). `cos` and `sin` are
    the squares of those of each rotation, and `pivot` is the square of the entry that it acts on.
    """
    half_gap = (diagonal[first + 1] - diagonal[first]) / 2
    shift = diagonal[first] - squares[first] / (half_gap + (half_gap**2 + squares[first]).sqrt().copy_sign(half_gap))
    cos, sin, gamma = Decimal(1), Decimal(0), diagonal[last] - shift
    pivot = gamma * gamma
    for row in range(last - 1, first - 1, -1):
        square, old_cos, old_gamma = squares[row], cos, gamma
        total = pivot + square
        squares[row + 1] = sin * total
        cos, sin = pivot / total, square / total
        gamma = cos * (diagonal[row] - shift) - sin * old_gamma
        diagonal[row + 1] = old_gamma + diagonal[row] - gamma
        pivot = gamma * gamma / cos if cos else old_cos * square
    squares[first], diagonal[first] = sin * pivot, shift + gamma
