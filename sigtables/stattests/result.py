"""What every test on a series returns."""

import math
from dataclasses import dataclass, field

from sigtables.core.rounding import Real, to_float, to_log

GREATEST_LIKELY_ALPHA = 0.5  # above it, a confidence level has been given for a level of significance


def log10_of(probability: Real) -> float:
    return to_log(probability) / math.log(10)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A statistic and its p-value. Each test adds its own fields."""

    test: str
    N: int
    statistic: float
    pvalue: float = field(init=False)  # may underflow to 0
    log10_p: float = field(init=False)  # never underflows
    alternative: str
    alpha: float
    method: str
    notes: tuple[str, ...] = ()  # warnings and caveats
    _probability: Real = field(repr=False, compare=False)  # the p-value with its error, for right digits
    _doubts: tuple[str, ...] = field(default=(), repr=False, compare=False)  # why it may answer the wrong question
    _time: str = field(default="", repr=False, compare=False)  # where the time came from, and its step

    def __post_init__(self) -> None:
        object.__setattr__(self, "pvalue", to_float(self._probability))
        object.__setattr__(self, "log10_p", log10_of(self._probability))
        if self.alpha > GREATEST_LIKELY_ALPHA:
            self._add_note(
                f"alpha is a level of significance, not of confidence: {100 * self.alpha:.10g}% was given, "
                f"and {100 - 100 * self.alpha:.10g}% was probably meant."
            )

    def _add_note(self, note: str) -> None:
        object.__setattr__(self, "notes", (*self.notes, note))
