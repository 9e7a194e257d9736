"""Exact confidence limits for ρ, and its median-unbiased estimate, by inverting the distribution of a test's statistic.

Let F(ρ) be P(D ≤ d), or P(R ≥ r), when the errors have the serial correlation ρ. At the true ρ, F is uniform. So the ρ
with F between α/2 and 1 − α/2 are a confidence set of level 1 − α, and a root of F = ½ is as often above ρ as below.

`interval` reads the limits off the crossings that `search` finds. F comes from `inversion` of a generating function,
which `dense` or `banded` gives for the regression of `markov`, and `coefficients` for the other two tests.
"""

from fractions import Fraction
from functools import partial

from sigtables.core.errors import SigtablesError
from sigtables.ratio.arithmetic import Array
from sigtables.ratio.cgf_inversion import Inversion
from sigtables.ratio.normal_scores import Request, Score
from sigtables.regression.confidence.anderson_and_koopmans import circular_score, koopmans_log_mgf
from sigtables.regression.confidence.ar1_model import MarkovRegression
from sigtables.regression.confidence.banded import Banded
from sigtables.regression.confidence.dense import Dense
from sigtables.regression.confidence.interval import Limits, limits_of
from sigtables.regression.confidence.search import TailCurve
from sigtables.serial import anderson

__all__ = ["Limits", "anderson_limits", "durbin_watson_limits", "koopmans_limits", "require_size"]

MAX_DENSE_ROWS = 1500  # about a minute's work, with any number of regressors
MAX_BANDED_WORK = 2_400_000  # in the units of `_most_rows`: about three minutes
ROWS_PER_UNIT = 6  # a unit's constant costs about as much as so many rows
MAX_FALLBACK_K = 100  # with more columns a single tail by the banded method costs as much as a whole dense search
SCORE_PER_TAIL = 10.0  # a relative error in a tail moves its score by under twice as much; the rest is slack
LEAST_ROOM = 1e-30  # a statistic nearer than this to the end of its scale is on it


def _most_rows(k: int) -> int:
    """By measured cost: a row takes k + 3 units of work, and from about 50 columns their products take over."""
    return int(MAX_BANDED_WORK / ((k + 3) * (1 + k / 50)))


def require_size(rows: int, k: int, units: int = 0) -> None:
    """Refuse a regression that would take more than a few minutes. k counts the columns, but no unit's constant."""
    if rows <= MAX_DENSE_ROWS or rows + ROWS_PER_UNIT * units <= _most_rows(k):
        return
    most = max(_most_rows(k) * rows // (rows + ROWS_PER_UNIT * units), MAX_DENSE_ROWS)
    in_units = " in units of this length" if units else ""
    raise SigtablesError(
        f"{rows:,} rows are past the limit for confidence limits, which with {k:,} fitted "
        f"column{'' if k == 1 else 's'} is {most:,} rows{in_units}; leave out the confidence, or use fewer rows"
    )


def _dense_is_better(rows: int, k: int) -> bool:
    """By measured cost. Few degrees of freedom, where the banded method would lose digits, always go to the dense."""
    return rows <= MAX_DENSE_ROWS and rows <= 200 + 20 * k


def _methods(regression: MarkovRegression) -> list[Inversion]:
    """In the order in which to try them. The banded one keeps its digits closer to ρ = ±1 than the dense."""
    rows, k = regression.basis.shape
    banded = Inversion(Banded(regression).log_mgf, rows)
    if not _dense_is_better(rows, k):
        return [banded]
    dense = Inversion(Dense(regression).log_mgf, rows)
    return [dense, banded] if k <= MAX_FALLBACK_K else [dense]


def _score(methods: list[Inversion], x: float, request: Request) -> Score:
    """From the first method that is accurate enough, or else from the best."""
    scores = []
    for method in methods:
        score = method.score(x, request)
        if score.error <= SCORE_PER_TAIL * request.tolerance:
            return score
        scores.append(score)
    return min(scores, key=lambda each: each.error)


def durbin_watson_limits(
    d: float, basis: Array, units: Array | None, times: Array, by_time: bool, confidence: Fraction
) -> Limits:
    """The limits from an observed d, for errors that are stationary Markov in `times`, which rise within a unit.

    `basis` has orthonormal columns that span the design. `units` is None for one series. Otherwise it is each row's
    unit, in order, and a constant is fitted for each, to which the basis is orthogonal. If `by_time`, d has only the
    differences of rows one step apart; if not, those of all consecutive rows of a unit.
    """
    require_size(len(basis), basis.shape[1], 0 if units is None else int(units[-1]) + 1)
    regression = MarkovRegression.of(float(d), basis, units, times, by_time)
    room = max(min(d, 4 - d), LEAST_ROOM)
    score = partial(_score, _methods(regression))
    return limits_of(TailCurve(score, len(regression), regression.span, room), confidence)


def anderson_limits(R: float, fit: anderson.Fit, N: int, lag: int, confidence: Fraction) -> Limits:
    """The limits from an observed R, in the circular model."""
    room = max(1 - abs(R), LEAST_ROOM)
    return limits_of(TailCurve(partial(circular_score, float(R), fit, N, lag), N, N, room), confidence)


def koopmans_limits(r: float, N: int, confidence: Fraction) -> Limits:
    """The limits from an observed r, for stationary Markov errors about a known mean."""
    inversion = Inversion(partial(koopmans_log_mgf, float(r), N), N)
    return limits_of(TailCurve(inversion.score, N, N, max(1 - abs(r), LEAST_ROOM)), confidence)
