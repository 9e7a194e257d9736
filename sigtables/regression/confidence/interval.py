"""The confidence interval, which spans the ρ that neither tail rejects, and the estimate, the least root of F = ½."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

import numpy as np

from sigtables.core.errors import SigtablesError
from sigtables.ratio.arithmetic import Array
from sigtables.regression.confidence.search import CrossingSearch, ScoreSample, TailCurve

LEAST_TAIL = Fraction(1, 2 * 10**12)
POINTS_IN_A_CELL = 12  # points drawn between two samples of the curve
LEAST_DRAWN_CELL = 1e-5  # in x: between closer samples, their errors would show as a slope

NOT_MONOTONE = (
    "The tail probability is not monotone in rho, so the confidence interval is the smallest interval that contains "
    "every rho that is not rejected."
)


@dataclass(frozen=True)
class ConfidenceInterval:
    """A confidence interval for ρ and the median-unbiased estimate. `low` and `high` are None if it is empty."""

    low: float | None
    median: float
    high: float | None
    notes: tuple[str, ...]
    _samples: tuple[tuple[float, float], ...] = field(repr=False, compare=False)  # atanh ρ, and the score of F

    def curve(self) -> tuple[Array, Array]:
        """Return ρ from −1 to 1 and F at each, for plots only: F is interpolated between the samples of the search."""
        from scipy.interpolate import PchipInterpolator
        from scipy.special import ndtr

        x, scores = np.array(self._samples).T
        apart = np.diff(x, prepend=-np.inf) > LEAST_DRAWN_CELL
        x, scores = x[apart], scores[apart]
        positions = np.linspace(0, len(x) - 1, (len(x) - 1) * POINTS_IN_A_CELL + 1)
        fine = np.interp(positions, np.arange(len(x)), x)
        return np.tanh(fine), ndtr(PchipInterpolator(x, scores)(fine))


def tail_probability(confidence: Fraction) -> float:
    """Return the probability that the confidence interval leaves on each side."""
    if not 0 < confidence < 1:
        raise SigtablesError("confidence must lie strictly between 0 and 1, such as 0.95 or 95%")
    if (1 - confidence) / 2 < LEAST_TAIL:
        raise SigtablesError("confidence is past the limit of 1 - 1e-12")
    return float((1 - confidence) / 2)


def _ends(search: CrossingSearch) -> tuple[float, float] | None:
    """The least and the greatest ρ that are not rejected."""
    targets = (-search.critical, search.critical)
    # In a cell that crosses both targets, the one nearer the score at its left end comes first.
    crossings = sorted(
        ((target, *bracket) for target in targets for bracket in search.brackets(target)),
        key=lambda crossing: (crossing[1].x, abs(crossing[1].score.value - crossing[0])),
    )
    holds_least = abs(search.grid[0].score.value) < search.critical
    holds_greatest = abs(search.grid[-1].score.value) < search.critical
    if not crossings and not holds_least:
        return None
    low = -1.0 if holds_least else search.crossing(*crossings[0])
    high = 1.0 if holds_greatest else search.crossing(*crossings[-1])
    return low, high


def _median(search: CrossingSearch) -> float:
    brackets = search.brackets(0.0)
    if brackets:
        return search.crossing(0.0, *brackets[0])
    return 1.0 if search.grid[0].score.value < 0 else -1.0


def _falls(left: ScoreSample, right: ScoreSample, critical: float) -> bool:
    """Whether F certainly falls between two samples, other than among values of ρ that are rejected anyway."""
    is_rejected = right.score.value > critical or left.score.value < -critical
    return not is_rejected and left.score.value - right.score.value > left.score.error + right.score.error


def confidence_interval(curve: TailCurve, confidence: Fraction) -> ConfidenceInterval:
    search = CrossingSearch(curve, tail_probability(confidence))
    ends, median = _ends(search), _median(search)
    samples = tuple((sample.x, sample.score.value) for sample in search.samples)
    if ends is None:
        note = (
            f"The {float(100 * confidence):.14g}% confidence interval is empty: every rho from -1 to 1 is rejected. "
            f"Near rho = 1 this happens by chance up to {float(50 * (1 - confidence)):.14g}% of the time; "
            "otherwise the model does not fit the data."
        )
        return ConfidenceInterval(None, median, None, (note,), samples)
    turns = any(_falls(left, right, search.critical) for left, right in pairwise(search.grid))
    return ConfidenceInterval(ends[0], median, ends[1], (NOT_MONOTONE,) if turns else (), samples)
