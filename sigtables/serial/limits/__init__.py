"""Exact confidence limits for ρ, and its median-unbiased estimate, by inverting the law of a test's statistic.

Let F(ρ) be P(D ≤ d), or P(R ≥ r), when the errors have the serial correlation ρ. At the true ρ, F is uniform. So the ρ
with F between α/2 and 1 − α/2 are a confidence set of level 1 − α, and a root of F = ½ is as often above ρ as below.

`interval` reads the limits off the crossings that `search` finds. F comes from `inversion` of a generating function,
which `dense` or `banded` gives for the regression of `markov`, and `coefficients` for the other two tests.
"""

from fractions import Fraction
from functools import partial

from sigtables.errors import SigtablesError
from sigtables.ratio.arithmetic import Array
from sigtables.serial import anderson
from sigtables.serial.limits.banded import Banded
from sigtables.serial.limits.coefficients import circular_score, koopmans_cumulants
from sigtables.serial.limits.dense import Dense
from sigtables.serial.limits.interval import Limits, limits_of
from sigtables.serial.limits.inversion import Inversion
from sigtables.serial.limits.markov import Regression
from sigtables.serial.limits.search import Family

__all__ = ["Limits", "anderson_limits", "durbin_watson_limits", "koopmans_limits", "require_size"]

MAX_DENSE_ROWS = 1500  # with any number of regressors
MAX_CELLS = 2_000_000  # rows × (k + 3) for more rows than that
MAX_K = 100  # likewise
LEAST_ROOM = 1e-30  # a statistic nearer than this to the end of its scale is on it


def require_size(rows: int, k: int) -> None:
    """Refuse a regression that would take more than a few minutes. k counts the columns, but no unit's constant."""
    if rows <= MAX_DENSE_ROWS:
        return
    if k > MAX_K:
        raise SigtablesError(
            f"limits for rho take at most {MAX_K} fitted columns when there are over {MAX_DENSE_ROWS:,} rows, "
            f"and this regression has {k:,}; leave out the confidence, or some regressors"
        )
    if rows * (k + 3) > MAX_CELLS:
        raise SigtablesError(
            f"limits for rho take at most {MAX_CELLS // (k + 3):,} rows with {k} fitted column{'' if k == 1 else 's'}, "
            f"and this regression has {rows:,}; leave out the confidence, or use fewer rows"
        )


def _dense_is_better(rows: int, k: int) -> bool:
    """By measured cost. Few degrees of freedom, where the banded method would lose digits, always go to the dense."""
    return rows <= MAX_DENSE_ROWS and rows <= 200 + 20 * k


def durbin_watson_limits(
    d: float, basis: Array, units: Array | None, times: Array, by_time: bool, confidence: Fraction
) -> Limits:
    """The limits from an observed d, for errors that are stationary Markov in `times`, which rise within a unit.

    `basis` has orthonormal columns that span the design. `units` is None for one series. Otherwise it is each row's
    unit, in order, and a constant is fitted for each, to which the basis is orthogonal. If `by_time`, d has only the
    differences of rows one step apart; if not, those of all consecutive rows of a unit.
    """
    k = basis.shape[1]
    require_size(len(basis), k)
    regression = Regression.of(float(d), basis, units, times, by_time)
    rows = len(regression)
    method = Dense(regression) if _dense_is_better(rows, k) else Banded(regression)
    room = max(min(d, 4 - d), LEAST_ROOM)
    return limits_of(Family(Inversion(method.cumulants, rows).score, rows, regression.span, room), confidence)


def anderson_limits(R: float, fit: anderson.Fit, N: int, lag: int, confidence: Fraction) -> Limits:
    """The limits from an observed R, in the circular model."""
    room = max(1 - abs(R), LEAST_ROOM)
    return limits_of(Family(partial(circular_score, float(R), fit, N, lag), N, N, room), confidence)


def koopmans_limits(r: float, N: int, confidence: Fraction) -> Limits:
    """The limits from an observed r, for stationary Markov errors about a known mean."""
    inversion = Inversion(partial(koopmans_cumulants, float(r), N), N)
    return limits_of(Family(inversion.score, N, N, max(1 - abs(r), LEAST_ROOM)), confidence)
