"""Phases and turning points of a series, averaged over its ties (Wallis and Moore 1941, section VIII).

Each stretch of equal neighbours is taken to be in random order, and the counts are averaged over all
such orders. An average of counts is a sum of probabilities, and each kind of phase is a pattern of
three or four steps: an expansion of one is fall, rise, fall. So it is enough to tally the windows of
rises, falls and ties, and to weight each kind of window by its chance of showing the pattern.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import permutations, product

import numpy as np

from sigtables.core.arrays import Signs

Pattern = tuple[int, ...]
ByDuration = tuple[Fraction, Fraction, Fraction]  # one step, two, and more

RISE, TIE, FALL = 1, 0, -1
# A chance below 1/1000! is dropped. It takes over 1,000 values, where the distribution of χp² is continuous.
LONGEST_ORDERED = 1000


@dataclass(frozen=True)
class PhaseCounts:
    expansions: ByDuration
    contractions: ByDuration
    turning_points: Fraction


def count_phases(steps: Signs) -> PhaseCounts:
    """The average counts, from the signs of at least four successive differences."""
    tallies = {width: _tally(steps, width) for width in (2, 3, 4)}

    def occurrences(*pattern: int) -> Fraction:
        windows = tallies[len(pattern)].items()
        return sum((number * _chance(window, pattern) for window, number in windows), Fraction(0))

    def phases(way: int) -> ByDuration:
        # A long run that reaches the end is incomplete; it began with a turn unless it is the whole series.
        unfinished = _chance(tuple(steps[-3:].tolist()), (way, way, way)) - _chance_monotone(steps, way)
        long_runs = occurrences(-way, way, way, way)
        one_step = occurrences(-way, way, -way)
        two_steps = occurrences(-way, way, way, -way)
        return one_step, two_steps, long_runs - unfinished

    peaks, troughs = occurrences(RISE, FALL), occurrences(FALL, RISE)
    return PhaseCounts(phases(RISE), phases(FALL), peaks + troughs)


def _tally(steps: Signs, width: int) -> dict[Pattern, int]:
    """Count each window of `width` steps. A window is read as a number in base 3."""
    codes = np.zeros(len(steps) - width + 1, dtype=np.int8)
    for offset in range(width):
        codes = 3 * codes + steps[offset : offset + len(codes)] + 1
    windows = product((FALL, TIE, RISE), repeat=width)
    numbers = np.bincount(codes, minlength=3**width).tolist()
    return {window: number for window, number in zip(windows, numbers, strict=True) if number}


@cache
def _chance(window: Pattern, pattern: Pattern) -> Fraction:
    """The probability that the window shows the pattern once its ties are broken at random."""
    if any(step not in (TIE, wanted) for step, wanted in zip(window, pattern, strict=True)):
        return Fraction(0)
    orders = list(permutations(range(len(window) + 1)))
    ties = [(place, pattern[place]) for place, step in enumerate(window) if step == TIE]
    showing = 0
    for order in orders:
        if all((order[place + 1] - order[place]) * wanted > 0 for place, wanted in ties):
            showing += 1
    return Fraction(showing, len(orders))


def _chance_monotone(steps: Signs, way: int) -> Fraction:
    """The probability that every step goes this way: one order of each tied stretch."""
    if (steps == -way).any():
        return Fraction(0)
    stretches = np.diff(np.flatnonzero(steps), prepend=-1, append=len(steps))  # how many equal values each has
    ceiling = math.factorial(LONGEST_ORDERED)
    orders = 1
    for size in stretches[stretches > 1].tolist():
        orders *= math.factorial(min(size, LONGEST_ORDERED + 1))
        if orders > ceiling:
            return Fraction(0)
    return Fraction(1, orders)
