"""The cumulant generating function K(s) from a bordered tridiagonal matrix, in O(Nk²) for any number of units.

The errors have a tridiagonal inverse covariance T. Write them as u = e + Xβ, for an orthonormal design X and residuals
with X′e = 0. Then exp K(s) = E exp(s·e′We) is a normal integral over e and β under that constraint, so with
multipliers λ

    exp(−2K(s)) = ±det S(s)/det T,    S the matrix of    u′Tu − 2s·e′We + 2λ′X′e.

*The variables.* Near ρ = ±1, T is huge but for one direction in each unit: the constant, or the alternation. Split
X = X₀ + X₁ into its part in those directions and the rest, and put u = v + X₀β and e = v − X₁β. Then T never meets a
column that it would magnify, nor W one that T leaves free, and nothing large cancels. In the order v, λ, β,

        | T − 2sW    X        TX₀ + 2sWX₁         |
    S = | ·          0        −X′X₁               |
        | ·          ·        X₀′TX₀ − 2sX₁′WX₁   |

*The branch.* With 2sλ in place of λ, S/2s is a real matrix plus 1/2s times the semidefinite one of u′Tu. So its
imaginary part is semidefinite, elimination without exchanges keeps it so, and its pivots have arguments in [−π, 0].
With θ = arg s in (0, π), a pivot of v or β in S then has its argument in [θ − π, θ], and a negated pivot of λ in
[−θ, π − θ]. None can cross the negative axis, and K comes from the sum of their principal logarithms.

*Units.* The λ and β of a unit's constant meet no other unit's, so they are eliminated for all units at once.

*Accuracy.* A tridiagonal matrix is held as `edges`, its negated off-diagonal, and `masses`, its row sums. Near ρ = ±1
the masses decide the determinant, and they would be lost in a diagonal that is 10¹⁰ times their size.
"""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from sigtables.core.floating_point import EPS
from sigtables.ratio.arithmetic import DOUBLES, Array
from sigtables.ratio.cgf_inversion import PIVOT_ERROR, CgfValues, LogMgf
from sigtables.ratio.normal_scores import decay_rate
from sigtables.regression.confidence.ar1_model import AR1Regression

BLOCK = 1 << 16  # elements of the border that are processed together, few enough to stay in the cache


class Tridiagonal(NamedTuple):
    """The form Σ edgeᵢ·(vᵢ − vᵢ₊₁)² + Σ massᵢ·vᵢ². The last edge is 0."""

    edges: Array
    masses: Array

    def times(self, vectors: Array) -> Array:
        """The product with each row of `vectors`."""
        flows = self.edges[:-1] * np.diff(vectors)
        product = self.masses * vectors
        product[:, :-1] -= flows
        product[:, 1:] += flows
        return product


class _Corner(NamedTuple):
    """The block of S in λ and β. The variables of the units' constants, if any, come first."""

    of_units: Array  # [..., 2 or 0, variable, unit]: their rows, a unit at a time
    shared: Array  # [..., variable, variable] among the others


def _precision(regression: AR1Regression, rate: float) -> Tridiagonal:
    """T at ρ = exp(−rate), from u′Tu = Σ(uᵢ − ρᵍuᵢ₋₁)²/σᵢ², where g is the gap before row i.

    That gives the edge ρᵍ/σ², and each side of a row adds (1 − ρ²)(1 − ρᵍ)/2(1 + ρᵍ) to its mass.
    """
    decays = rate * np.append(regression.gaps, np.inf)
    edges = np.append(np.exp(-decays[1:-1]) / regression.innovation_variances(rate)[1:], 0)
    sides = np.tanh(decays / 2) * -np.expm1(-2 * rate) / 2
    return Tridiagonal(edges, sides[:-1] + sides[1:])


def _form(regression: AR1Regression, signs: Array) -> Tridiagonal:
    """W for the variables signs·e. Where the sign changes, (a + b)² = 2a² + 2b² − (a − b)²."""
    edges = np.append(regression.is_differenced[1:] * signs[1:] * signs[:-1], 0)
    changes = edges < 0
    return Tridiagonal(edges, 2.0 * changes + 2.0 * np.roll(changes, 1) - regression.d)


def _eliminate_rows(edges: Array, border: Array) -> Array:
    """Return the pivots of v by cyclic reduction, which eliminates every second row at once and so is vectorised.

    `border` is [point, column, row], and its first column holds the masses, which change just as the others do. It is
    overwritten with what each row holds when it is eliminated.
    """
    pivots = np.empty_like(edges)
    live_pivots = pivots
    while border.shape[-1] > 1:
        going, staying = border[..., 1::2], border[..., ::2]
        count, followed = going.shape[-1], staying.shape[-1] - 1
        before, after = edges[:, : 2 * count : 2], edges[:, 1::2]
        live_pivots[:, 1::2] = pivot = going[:, 0] + before + after
        inverse = 1 / pivot
        share_before, share_after = before * inverse, after * inverse
        for column in range(border.shape[1]):
            staying[:, column, :count] += share_before * going[:, column]
            staying[:, column, 1:] += share_after[:, :followed] * going[:, column, :followed]
        edges = np.zeros_like(staying[:, 0])
        edges[:, :count] = share_before * after
        border, live_pivots = staying, live_pivots[:, ::2]
    live_pivots[:, 0] = border[:, 0, 0]
    return pivots


def _eliminate_units(corner: _Corner, magnitudes: _Corner) -> tuple[CgfValues, Array, Array]:
    """Eliminate each unit's λ and then its β. Return the log of their pivots, and the shared block with its magnitudes.

    An entry's magnitude is that of the terms that made it, and so measures its rounding error.
    """
    of_lambda, of_beta = corner.of_units[:, 0], corner.of_units[:, 1]
    lambda_pivots = of_lambda[:, 0]
    taken = of_lambda * (of_lambda[:, 1] / lambda_pivots)[:, None]
    of_beta = of_beta - taken
    beta_pivots = of_beta[:, 1]
    pivots = np.hstack([-lambda_pivots, beta_pivots])
    pivot_magnitudes = np.hstack([magnitudes.of_units[:, 0, 0], magnitudes.of_units[:, 1, 1] + abs(taken[:, 1])])
    values = CgfValues(
        DOUBLES.log_complex(pivots).sum(axis=1), PIVOT_ERROR * (pivot_magnitudes / abs(pivots)).sum(axis=1)
    )

    rows = np.concatenate([of_lambda[:, 2:], of_beta[:, 2:]], axis=2)
    scaled = rows * (1 / np.hstack([lambda_pivots, beta_pivots]))[:, None]
    shared_magnitudes = magnitudes.shared + abs(scaled) @ abs(rows).swapaxes(1, 2)
    return values, corner.shared - scaled @ rows.swapaxes(1, 2), shared_magnitudes


def _determinant_error(matrix: Array, magnitudes: Array) -> Array:
    """Return the error of log det, whose derivative in an entry is the matching entry of the inverse."""
    try:
        return PIVOT_ERROR * (abs(np.linalg.inv(matrix)) * magnitudes).sum(axis=(1, 2))
    except np.linalg.LinAlgError:
        return np.full(len(matrix), np.inf)


def _eliminate_shared(matrix: Array, magnitudes: Array) -> CgfValues:
    """Eliminate the regressors' λ, which are the first half of the variables, and then their β."""
    count = matrix.shape[1]
    left, magnitudes = matrix.copy(), magnitudes.copy()
    for index in range(count - 1):
        row, later = left[:, index, index + 1 :], np.s_[:, index + 1 :, index + 1 :]
        taken = (row / left[:, index, index, None])[:, :, None] * row[:, None, :]
        left[later] -= taken
        magnitudes[later] += abs(taken)
    pivots = left.diagonal(axis1=1, axis2=2) * np.where(np.arange(count) < count // 2, -1, 1)
    return CgfValues(DOUBLES.log_complex(pivots).sum(axis=1), _determinant_error(matrix, magnitudes))


class _CgfForSign:
    """K for all ρ of one sign. For ρ < 0 every row is multiplied by (−1)ᵗ, which makes T that of |ρ|."""

    def __init__(self, regression: AR1Regression, signs: Array) -> None:
        self._regression, self._form = regression, _form(regression, signs)
        design = regression.basis * signs[:, None]
        # Rotate the basis so that a combination which lies in the free directions is a column by itself.
        free = regression.unit_means(design)
        design = design @ np.linalg.eigh(free.T @ free)[1][:, ::-1]

        k = design.shape[1]
        self._own = own = 2 if regression.unit_constants else 0  # variables that each unit has to itself
        self._lambdas, self._betas = np.arange(k) + own, np.arange(k) + own + k
        if regression.unit_constants:
            constants = signs / np.sqrt(np.repeat(regression.lengths, regression.lengths))
            design = np.column_stack([constants, design])
            self._lambdas, self._betas = np.append(0, self._lambdas), np.append(1, self._betas)
        free = regression.unit_means(design)
        self._design, self._free = np.ascontiguousarray(design.T), np.ascontiguousarray(free.T)
        rest = self._design - self._free
        self._form_of_rest = self._form.times(rest)

        as_lambdas, as_betas = self._placed(self._design, self._lambdas), self._placed(rest, self._betas)
        above, below = self._products(as_lambdas, as_betas), self._products(as_betas, as_lambdas)
        self._constraint = _Corner(above.of_units + below.of_units, above.shared + below.shared)
        self._form_corner = self._products(as_betas, self._placed(self._form_of_rest, self._betas))

    def _placed(self, vectors: Array, positions: Array) -> Array:
        """Return a vector for every variable of the border: `vectors` at `positions`, and 0 elsewhere."""
        placed = np.zeros((2 * len(vectors), vectors.shape[1]))
        placed[positions] = vectors
        return placed

    def _products(self, left: Array, right: Array) -> _Corner:
        """The scalar products of [..., variable, row] with the same, by unit where a variable is a unit's own."""
        own = self._own
        by_row = left[..., :own, None, :] * right[..., None, :, :]
        of_units = np.add.reduceat(by_row, self._regression.starts, axis=-1)
        return _Corner(of_units, left[..., own:, :] @ right[..., own:, :].swapaxes(-1, -2))

    def log_mgf(self, rate: float) -> LogMgf:
        precision = _precision(self._regression, rate)
        precision_of_free = precision.masses * self._free  # no edge sees a vector that is constant in each unit
        corner = self._products(self._placed(self._free, self._betas), self._placed(precision_of_free, self._betas))
        fixed = _Corner(corner.of_units - self._constraint.of_units, corner.shared - self._constraint.shared)
        log_det_precision = -np.log(self._regression.innovation_variances(rate)).sum()
        at_block = partial(self._log_determinant, precision, precision_of_free, fixed)
        points = max(BLOCK // (len(self._regression) * (2 * len(self._design) + 1)), 1)

        def log_mgf(s: Array) -> CgfValues:
            blocks = [at_block(s[first : first + points]) for first in range(0, len(s), points)]
            log = np.concatenate([block.log for block in blocks])
            error = np.concatenate([block.error for block in blocks])
            return CgfValues((log_det_precision - log) / 2, error + abs(log_det_precision) * EPS)

        return log_mgf

    def _log_determinant(self, precision: Tridiagonal, precision_of_free: Array, fixed: _Corner, s: Array) -> CgfValues:
        twice = 2 * s[:, None]
        border = np.empty((len(s), 1 + 2 * len(self._design), len(self._regression)), complex)
        border[:, 0] = precision.masses - twice * self._form.masses
        columns = border[:, 1:]
        for index, (of_lambda, of_beta) in enumerate(zip(self._lambdas, self._betas, strict=True)):
            columns[:, of_lambda] = self._design[index]
            np.multiply(twice, self._form_of_rest[index], out=columns[:, of_beta])
            columns[:, of_beta].real += precision_of_free[index]
        pivots = _eliminate_rows(precision.edges - twice * self._form.edges, border)
        log = DOUBLES.log_complex(pivots).sum(axis=1)
        # A row's pivot cancels only beside a pole of T − 2sW, and the path stays off the real axis, where those are.
        parts = [CgfValues(log, PIVOT_ERROR * (pivots.shape[1] + abs(log)))]

        taken = self._products(columns * (1 / pivots)[:, None], columns)
        of_units = fixed.of_units - twice[..., None, None] * self._form_corner.of_units
        shared = fixed.shared - twice[..., None] * self._form_corner.shared
        corner = _Corner(of_units - taken.of_units, shared - taken.shared)
        magnitudes = _Corner(abs(of_units) + abs(taken.of_units), abs(shared) + abs(taken.shared))
        if self._own:
            of_constants, shared, shared_magnitudes = _eliminate_units(corner, magnitudes)
            parts += [of_constants, _eliminate_shared(shared, shared_magnitudes)]
        else:
            parts.append(_eliminate_shared(corner.shared, magnitudes.shared))
        return CgfValues(np.sum([part.log for part in parts], axis=0), np.sum([part.error for part in parts], axis=0))


class BandedCgf:
    """K as a function of x = atanh ρ, by the banded method."""

    def __init__(self, regression: AR1Regression) -> None:
        self._regression = regression

    @cached_property
    def _positive(self) -> _CgfForSign:
        return _CgfForSign(self._regression, np.ones(len(self._regression)))

    @cached_property
    def _negative(self) -> _CgfForSign:
        return _CgfForSign(self._regression, self._regression.alternation)

    def log_mgf(self, x: float) -> LogMgf:
        side = self._negative if x < 0 else self._positive
        return side.log_mgf(decay_rate(x))
