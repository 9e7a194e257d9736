"""Find every ρ at which the tail probability F(ρ), which need not be monotone, crosses given levels.

The normal scores of the levels are the *targets*, and a *cell* is the interval between two neighbouring samples.

In x = atanh ρ every correlation ρᵍ moves from 0 to ±1 over a stretch of about 1, whatever the gap g. The score of F is
therefore smooth on that scale, however steep a long series makes it. It is sampled on a finer grid, out to where ρ can
no longer be distinguished from ±1. A cell is then halved until, at a multiple of the curvature of nearby samples, the
score is monotone in it or stays clear of every target. After that each crossing is a change of sign between neighbours.

A dip through a target is found however narrow, as its flanks curve. But this is an estimate and no proof: a spike much
narrower than a cell, which left no trace in the samples, would be missed. The constants below have wide margins, and
tests/regression/confidence/naive_intervals.py checks them against a far finer grid on seeded designs.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from sigtables.core.errors import SigtablesError
from sigtables.ratio.normal_scores import NormalScore, ScoreAccuracy, distance_to_end, score_of_log, x_at_distance

BRACKET = 8e-8  # in ρ: a crossing is bracketed by two points this close, so it is correct to 1e-7

STEP = 0.25  # the spacing of the grid in x
OUTER_STEP = 0.5  # the spacing once all the errors of a unit move together, and F depends mainly on √(1 − |ρ|)
TOGETHER = 0.03  # the value of (1 − |ρ|)·span below which they move together
# (1 − |ρ|)·span at the last sample, which stands for ρ = ±1. F may still change beyond it, but ρ cannot by 1e-7.
AT_THE_END = 1e-9
PAST_THE_STATISTIC = 1e-4  # there 1 − |ρ| is also at most this fraction of the statistic's distance from its own end
SETTLED = 0.01  # a score this close to the last sample's, twice in a row, has converged
SAFETY = 4.0  # a cell may be this many times as curved as the samples about it show
SPARE_SLOPE = 80.0  # added to the bound on the score's slope (10 in half a step), for short, far from normal series

ROUGH, FINEST = 3e-3, 1e-13  # relative tolerances of F; the estimated error far exceeds the true one
# A bulge of 2·SAFETY errors is taken for noise, so a score within twice that of a target is computed again.
CLOSE = 2 * (2 * SAFETY)
FINER = 1e-3  # the tolerance of each new attempt, as a fraction of the last error
REMOTE_FRACTION = 0.05  # a bound is enough for a tail probability below this fraction of α/2,
REMOTE_AT_MOST = 1e-3  # provided that it is also too small to see in a plot
USELESS_ERROR = 0.3  # the usual levels are this far apart in score, so such an error reaches the next one too
MAX_SAMPLES = 1500  # a search takes about 70, and a few hundred where F touches a level
MAX_ROOT_STEPS = 80  # bisection alone would take 25


class TailCurve(NamedTuple):
    """The tail probability of an observed statistic, as a function of x = atanh ρ."""

    score: Callable[[float, ScoreAccuracy], NormalScore]
    rows: int
    span: float  # the longest time that a unit covers, in steps
    distance: float  # the distance from the statistic to the nearer end of its range


class ScoreSample(NamedTuple):
    x: float
    score: NormalScore

    @property
    def rho(self) -> float:
        return math.tanh(self.x)

    def side_of(self, target: float) -> int:
        """Return 1 above the target, −1 below it, and 0 if the error is too large to tell."""
        miss = self.score.value - target
        if abs(miss) <= self.score.error:
            return 0
        return 1 if miss > 0 else -1


class UnsettledCrossingError(SigtablesError):
    """The search cannot tell whether, or where, F crosses a level."""


def _second_difference(first: ScoreSample, middle: ScoreSample, last: ScoreSample) -> float:
    """The divided difference, which is half the second derivative somewhere among the three."""
    before = (middle.score.value - first.score.value) / (middle.x - first.x)
    after = (last.score.value - middle.score.value) / (last.x - middle.x)
    return (after - before) / (last.x - first.x)


class CrossingSearch:
    """The score of a curve, sampled finely enough to show every crossing of −critical, 0 and critical."""

    def __init__(self, curve: TailCurve, tail: float) -> None:
        self.critical = -score_of_log(math.log(tail))
        self._curve = curve
        self._targets = (-self.critical, 0.0, self.critical)
        self._log_remote = math.log(min(tail * REMOTE_FRACTION, REMOTE_AT_MOST))
        # A score moves no faster than about the square root of the Fisher information, in x under 2 per row.
        # In the outer cells it is under ½ per row, which makes up for their double length.
        self._greatest_slope = math.sqrt(2 * curve.rows) + SPARE_SLOPE
        out_of_reach = self.critical + self._greatest_slope * STEP / 2
        self._log_negligible = -(out_of_reach**2) / 2
        self._scores: dict[float, NormalScore] = {}
        self._sample(0.0)
        self._walk_to_end(1)
        self._walk_to_end(-1)
        self._halve_uncertain_cells()
        self.grid = self.samples

    @property
    def samples(self) -> list[ScoreSample]:
        """All samples so far, in order. `grid` omits those that were taken to refine a crossing."""
        return [ScoreSample(x, self._scores[x]) for x in sorted(self._scores)]

    def _unsettled(self, sample: ScoreSample) -> UnsettledCrossingError:
        """Name the cause. Another confidence level moves the outer targets, and helps in no other case."""
        if sample.score.error > USELESS_ERROR:
            cause = "cannot be computed accurately enough; leave out the confidence level"
        elif abs(sample.score.value) < self.critical / 2:
            cause = "is too close to 1/2 to place the median-unbiased estimate; leave out the confidence level"
        else:
            cause = "is too close to the significance level to tell whether it crosses; try another confidence level"
        return UnsettledCrossingError(
            f"the confidence interval for rho cannot be found to 1e-7: near rho = {sample.rho:.6g} "
            f"the tail probability {cause}"
        )

    def _score(self, x: float, tolerance: float) -> NormalScore:
        return self._curve.score(x, ScoreAccuracy(tolerance, self._log_remote, self._log_negligible))

    def _sample(self, x: float, tolerance: float = ROUGH, margin_in_errors: float = CLOSE) -> ScoreSample:
        score = self._score(x, tolerance)
        while tolerance > FINEST and any(
            abs(score.value - target) <= margin_in_errors * score.error for target in self._targets
        ):
            tolerance = max(min(tolerance, score.error) * FINER, FINEST)
            score = min(score, self._score(x, tolerance), key=lambda each: each.error)
        if score.error == math.inf or len(self._scores) >= MAX_SAMPLES:
            raise self._unsettled(ScoreSample(x, score))
        self._scores[x] = score
        return ScoreSample(x, score)

    def _walk_to_end(self, sign: int) -> None:
        curve = self._curve
        together = x_at_distance(TOGETHER / curve.span)
        end = x_at_distance(min(AT_THE_END / curve.span, PAST_THE_STATISTIC * curve.distance))
        x = 0.0
        while x < together:
            x += STEP
            self._sample(sign * x)
        limit = self._sample(sign * end).score.value
        settled_in_a_row = 0
        while settled_in_a_row < 2 and x + 1.5 * OUTER_STEP < end:
            x += OUTER_STEP
            is_settled = abs(self._sample(sign * x).score.value - limit) < SETTLED
            settled_in_a_row = settled_in_a_row + 1 if is_settled else 0

    def _may_hide_a_turn(self, samples: Sequence[ScoreSample], index: int) -> bool:
        """Whether the cell from this sample to the next may cross a target more often than its ends show.

        If |f″| ≤ 2q on a cell of length h, then f is within bulge = qh²/4 of its chord, and f′ within qh of the chord's
        slope. So f is monotone if its ends differ by more than 4·bulge.
        """
        left, right = samples[index], samples[index + 1]
        around = samples[max(index - 1, 0) : index + 3]
        curvature = max(abs(_second_difference(*around[first : first + 3])) for first in range(len(around) - 2))
        bulge = SAFETY * curvature * (right.x - left.x) ** 2 / 4
        low, high = sorted([left.score.value, right.score.value])
        if high - low > 4 * bulge or bulge < SAFETY * (left.score.error + right.score.error):
            return False
        # Where a bound takes over from a score there is a jump, which looks curved however short the cell.
        reach = min(bulge, self._greatest_slope * (right.x - left.x) / 2)
        return any(low - reach <= target <= high + reach for target in self._targets)

    def _halve_uncertain_cells(self) -> None:
        while True:
            samples = self.samples
            uncertain = [index for index in range(len(samples) - 1) if self._may_hide_a_turn(samples, index)]
            if not uncertain:
                return
            for index in uncertain:
                middle = (samples[index].x + samples[index + 1].x) / 2
                if middle in self._scores:
                    raise self._unsettled(samples[index])
                self._sample(middle)

    def brackets(self, target: float) -> list[tuple[ScoreSample, ScoreSample]]:
        """A pair of samples about each crossing of the target, in order."""
        sure = [index for index, sample in enumerate(self.grid) if sample.side_of(target)]
        for end in (0, len(self.grid) - 1):
            if end not in sure:
                raise self._unsettled(self.grid[end])
        found = []
        for before, after in pairwise(sure):
            left, right = self.grid[before], self.grid[after]
            if left.side_of(target) != right.side_of(target):
                found.append((left, right))
            elif after > before + 1:  # the score touches the target, and may or may not cross it
                raise self._unsettled(self.grid[before + 1])
        return found

    def crossing(self, target: float, left: ScoreSample, right: ScoreSample) -> float:
        """Return the ρ at which the score equals the target, by the secant method inside a bracket."""
        tried = [left, right]
        lengths = [math.inf] * 3
        for _ in range(MAX_ROOT_STEPS):
            if right.rho - left.rho <= BRACKET:
                return math.tanh(_secant(left, right, target))
            tried.sort(key=lambda sample: abs(sample.score.value - target))
            x = _secant(tried[0], tried[1], target)
            lengths.append(right.x - left.x)
            is_stalling = lengths[-1] > lengths[-4] / 2
            if is_stalling or not left.x < x < right.x:
                x = (left.x + right.x) / 2
            slope = abs(right.score.value - left.score.value) / (right.rho - left.rho)
            tolerance = min(max(slope * BRACKET / 16, FINEST), ROUGH)
            sample = self._sample(_beside(x, left, right), tolerance, margin_in_errors=1)
            tried.append(sample)
            if sample.side_of(target) == left.side_of(target):
                left = sample
            elif sample.side_of(target) == right.side_of(target):
                right = sample
        raise self._unsettled(left)


def _secant(one: ScoreSample, other: ScoreSample, target: float) -> float:
    """The x at which the line through two samples meets the target."""
    rise = other.score.value - one.score.value
    return one.x + (target - one.score.value) / rise * (other.x - one.x) if rise else math.nan


def _beside(x: float, left: ScoreSample, right: ScoreSample) -> float:
    """Return a point slightly away from an estimated root, towards the further end of its bracket.

    The sign is certain there, as it is not at the root, and two such points close the bracket.
    """
    distance = distance_to_end(x)
    shift = BRACKET / 3 / (distance * (2 - distance))  # dρ/dx = 1 − ρ²
    if math.tanh(x) - left.rho > right.rho - math.tanh(x):
        return max(x - shift, (left.x + x) / 2)
    return min(x + shift, (x + right.x) / 2)
