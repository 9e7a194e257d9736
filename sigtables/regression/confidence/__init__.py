"""The exact confidence interval for ρ and its median-unbiased estimate, by inverting the distribution of a statistic.

Let F(ρ) be P(D ≤ d), or P(R ≥ r), when the errors have the serial correlation ρ. At the true ρ, F is uniform. So the ρ
with F between α/2 and 1 − α/2 are a confidence set of level 1 − α, and a root of F = ½ is as often above ρ as below.

`search` finds where F crosses those levels, and `interval` turns the crossings into the interval. F comes from
`ratio.cgf_inversion` of a cumulant generating function, which `dense` or `banded` computes for the regression of
`ar1_model`. `anderson_and_koopmans` has F for the other two tests.
"""

from fractions import Fraction
from functools import partial

from sigtables.core.errors import SigtablesError
from sigtables.ratio.arithmetic import Array
from sigtables.ratio.cgf_inversion import CgfInversion
from sigtables.ratio.normal_scores import NormalScore, ScoreAccuracy
from sigtables.regression.confidence.anderson_and_koopmans import circular_score, koopmans_log_mgf
from sigtables.regression.confidence.ar1_model import AR1Regression
from sigtables.regression.confidence.banded import BandedCgf
from sigtables.regression.confidence.dense import DenseCgf
from sigtables.regression.confidence.interval import ConfidenceInterval, confidence_interval, interval_at_end_of_range
from sigtables.regression.confidence.search import TailCurve, UnsettledCrossingError
from sigtables.serial import anderson

__all__ = ["ConfidenceInterval", "anderson_interval", "durbin_watson_interval", "koopmans_interval", "require_size"]

MAX_DENSE_ROWS = 1500  # about a minute's work, with any number of regressors
MAX_BANDED_WORK = 2_400_000  # in the units of `_most_rows`: about three minutes
ROWS_PER_UNIT = 6  # a unit's constant costs about as much as this many rows
MAX_FALLBACK_K = 100  # with more columns a single tail by the banded method costs as much as a whole dense search
SCORE_PER_TAIL = 10.0  # a relative error in a tail probability moves its score by under twice as much; rest is margin
LEAST_DISTANCE = 1e-30  # a statistic nearer than this to an end of its range is treated as being at that end


def _most_rows(k: int) -> int:
    """Return the row limit for k columns. As measured, a row costs k + 3 units, and past k ≈ 50 k² dominates."""
    return int(MAX_BANDED_WORK / ((k + 3) * (1 + k / 50)))


def require_size(rows: int, k: int, units: int = 0) -> None:
    """Refuse a regression that would take more than a few minutes. k counts the columns, but no unit's constant."""
    if rows <= MAX_DENSE_ROWS or rows + ROWS_PER_UNIT * units <= _most_rows(k):
        return
    most = max(_most_rows(k) * rows // (rows + ROWS_PER_UNIT * units), MAX_DENSE_ROWS)
    in_units = " in units of this length" if units else ""
    raise SigtablesError(
        f"{rows:,} rows are too many for a confidence interval: with {k:,} fitted column{'' if k == 1 else 's'} "
        f"the limit is {most:,} rows{in_units}; leave out the confidence level, or use fewer rows"
    )


def _dense_is_better(rows: int, k: int) -> bool:
    """Choose by measured cost. With few degrees of freedom, where the banded method loses digits, dense is chosen."""
    return rows <= MAX_DENSE_ROWS and rows <= 200 + 20 * k


def _methods(regression: AR1Regression) -> list[CgfInversion]:
    """Return the methods in the order in which to try them. The banded one stays accurate closer to ρ = ±1."""
    rows, k = regression.basis.shape
    banded = CgfInversion(BandedCgf(regression).log_mgf, rows)
    if not _dense_is_better(rows, k):
        return [banded]
    dense = CgfInversion(DenseCgf(regression).log_mgf, rows)
    return [dense, banded] if k <= MAX_FALLBACK_K else [dense]


def _score(methods: list[CgfInversion], x: float, accuracy: ScoreAccuracy) -> NormalScore:
    """Return the score from the first method that is accurate enough, or else from the most accurate."""
    scores = []
    for method in methods:
        score = method.score(x, accuracy)
        if score.error <= SCORE_PER_TAIL * accuracy.tolerance:
            return score
        scores.append(score)
    return min(scores, key=lambda each: each.error)


def durbin_watson_interval(
    d: float, basis: Array, units: Array | None, times: Array, by_time: bool, confidence: Fraction
) -> ConfidenceInterval:
    """Return the confidence interval from an observed d, for stationary AR(1) errors at `times`, rising within a unit.

    `basis` has orthonormal columns that span the design. `units` is None for one series. Otherwise it is each row's
    unit, in order, and a constant is fitted for each, to which the basis is orthogonal. If `by_time`, d has only the
    differences of rows one step apart; if not, those of all consecutive rows of a unit.
    """
    require_size(len(basis), basis.shape[1], 0 if units is None else int(units[-1]) + 1)
    regression = AR1Regression.of(float(d), basis, units, times, by_time)
    distance = max(min(d, 4 - d), LEAST_DISTANCE)
    score = partial(_score, _methods(regression))
    try:
        return confidence_interval(TailCurve(score, len(regression), regression.span, distance), confidence)
    except UnsettledCrossingError:
        # As ρ nears ±1, D may concentrate at an end of its range. If d is that end, rounding alone then decides F.
        if len(regression) <= MAX_DENSE_ROWS:
            weights, error = DenseCgf(regression).weights(0.0)
            is_greatest, is_least = weights.max() <= error, weights.min() >= -error
            if is_greatest != is_least:
                return interval_at_end_of_range(is_greatest, confidence)
        raise


def anderson_interval(R: float, fit: anderson.Fit, N: int, lag: int, confidence: Fraction) -> ConfidenceInterval:
    """Return the confidence interval from an observed R, in the circular model."""
    distance = max(1 - abs(R), LEAST_DISTANCE)
    return confidence_interval(TailCurve(partial(circular_score, float(R), fit, N, lag), N, N, distance), confidence)


def koopmans_interval(r: float, N: int, confidence: Fraction) -> ConfidenceInterval:
    """Return the confidence interval from an observed r, for stationary AR(1) errors about a known mean."""
    inversion = CgfInversion(partial(koopmans_log_mgf, float(r), N), N)
    return confidence_interval(TailCurve(inversion.score, N, N, max(1 - abs(r), LEAST_DISTANCE)), confidence)
