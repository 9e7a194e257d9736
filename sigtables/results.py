"""What every test on a series returns."""

import math
from dataclasses import dataclass, field

from sigtables.rounding import Real, to_float, to_log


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
    notes: tuple[str, ...] = ()  # warnings and caveats, a sentence each
    _probability: Real = field(repr=False, compare=False)  # the p-value with its error, for right digits

    def __post_init__(self) -> None:
        object.__setattr__(self, "pvalue", to_float(self._probability))
        object.__setattr__(self, "log10_p", to_log(self._probability) / math.log(10))
