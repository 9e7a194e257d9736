"""The regressions that a table of Durbin–Watson bounds is for: one series, balanced panels, or a series at a lag."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cache
from types import ModuleType
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from sigtables.core.errors import SigtablesError
from sigtables.ratio.distribution import DistributionBatch
from sigtables.serial import durbin_watson
from sigtables.tables import builder, grids
from sigtables.tables.builder import Axes, Cases
from sigtables.tables.columns import LAG, SIZE, Column, Holds, K
from sigtables.tables.grids import Grid

if TYPE_CHECKING:
    from sigtables.serial.panel_and_lag_bounds import BoundsDesign

UNITS = Column("units", holds=Holds.COUNT, default="1")
INTERCEPT = Column("intercept", holds=Holds.FLAG, default="true", switch="--no-intercept")
DUMMIES = Column("dummies", holds=Holds.FLAG, default="false", switch="--dummies")


class Designs(ABC):
    """Those that one call asks for."""

    COMMAND: ClassVar[str]
    SETTING: ClassVar[str]  # follows 'Durbin–Watson bounds' in the title
    COLUMNS: ClassVar[tuple[Column, ...]]  # those that describe one, in the order of the CSV

    def __init__(self, axes: Axes) -> None:
        self.axes = axes

    def cases(self, points: Axes, values: int) -> Cases:
        """Those that exist, in rising order of k, as the engine wants them."""
        builder.require_room_for({**self.axes, **points}, values)
        cases = Cases.crossing(self.axes).where(self.exists)
        if not len(cases):
            self.refuse()
        return cases.take(np.argsort(cases[K], kind="stable"))

    @abstractmethod
    def exists(self, *case: int) -> bool:
        """Whether there are bounds for a value of each axis."""

    @abstractmethod
    def refuse(self) -> None:
        """Raise the reason why there are none, even in the case with most freedom."""

    @abstractmethod
    def distributions(self, cases: Cases, mirrored: bool) -> Iterator[DistributionBatch]:
        """The distributions of dL and of dU for each case in turn, in batches; if `mirrored`, those that bound 4 − d."""

    @property
    def constants(self) -> dict[Column, str]:
        return {}

    @property
    def detail(self) -> str:
        """The end of the title."""
        return ""

    @property
    def k_note(self) -> str:
        return "$k$ counts the regressors and leaves out the constant."

    def _least(self, column: Column) -> int:
        return min(self.axes[column].ends)

    def _greatest(self, column: Column) -> int:
        return max(self.axes[column].ends)


class Series(Designs):
    COMMAND = "dw"
    SETTING = ""
    COLUMNS = (SIZE, K, INTERCEPT)

    def __init__(self, axes: Axes, intercept: bool) -> None:
        super().__init__(axes)
        self.intercept = intercept

    def exists(self, *case: int) -> bool:
        N, k = case
        return durbin_watson.least_N(k, self.intercept) <= N

    def refuse(self) -> None:
        durbin_watson.require_freedom(self._greatest(SIZE), self._least(K), self.intercept)

    def distributions(self, cases: Cases, mirrored: bool) -> Iterator[DistributionBatch]:
        return durbin_watson.bound_pairs(cases[SIZE], cases[K], self.intercept, mirrored)

    @property
    def constants(self) -> dict[Column, str]:
        return {} if self.intercept else {INTERCEPT: "false"}

    @property
    def k_note(self) -> str:
        return super().k_note if self.intercept else "No constant is fitted, and $k$ counts the regressors."


@cache
def _bounds() -> ModuleType:
    """Loaded only for a panel or a lag, as start-up is most of a small table's time."""
    from sigtables.serial import panel_and_lag_bounds

    return panel_and_lag_bounds


class _Chained(Designs):
    """Those whose rows fall into several chains."""

    @abstractmethod
    def shape(self, *case: int) -> "BoundsDesign": ...

    def exists(self, *case: int) -> bool:
        return self.shape(*case).exists

    def distributions(self, cases: Cases, mirrored: bool) -> Iterator[DistributionBatch]:
        return _bounds().pairs([self.shape(*case) for case in cases.rows()], mirrored)


class Panels(_Chained):
    COMMAND = "dw --units"
    SETTING = " in a balanced panel"
    COLUMNS = (SIZE, UNITS, K)

    def shape(self, *case: int) -> "BoundsDesign":
        return _bounds().BoundsDesign.panel(*case)

    def refuse(self) -> None:
        _bounds().require_panel(self._greatest(SIZE), self._greatest(UNITS), self._least(K))

    @property
    def k_note(self) -> str:
        return "Each unit has $N$ periods and a constant of its own; $k$ counts the other regressors."


class AtLag(_Chained):
    COMMAND = "dw --lag"
    SETTING = " at a lag"
    COLUMNS = (SIZE, LAG, DUMMIES, K)
    WITH_DUMMIES = ", with seasonal dummies"

    def __init__(self, axes: Axes, dummies: bool) -> None:
        super().__init__(axes)
        self.dummies = dummies

    def shape(self, *case: int) -> "BoundsDesign":
        N, lag, k = case
        return _bounds().BoundsDesign.at_lag(N, lag, k, self.dummies)

    def refuse(self) -> None:
        _bounds().require_lag(self._greatest(SIZE), self._least(LAG), self._least(K), self.dummies)

    @property
    def constants(self) -> dict[Column, str]:
        return {DUMMIES: "true"} if self.dummies else {}

    @property
    def detail(self) -> str:
        return self.WITH_DUMMIES if self.dummies else ""

    @property
    def k_note(self) -> str:
        if self.dummies:
            return "Each season has a constant of its own; $k$ counts the other regressors."
        return super().k_note


def designs_of(N: Grid, k: Grid, intercept: bool, units: Grid | None, lag: Grid | None, dummies: bool) -> Designs:
    """From the arguments of the table function."""
    sizes = grids.int_grid(N, "N", 1, durbin_watson.MAX_N)
    regressors = grids.int_grid(k, "k", 0, durbin_watson.MAX_K)
    grids.at_most_one(units=units, lag=lag)
    if dummies and lag is None:
        raise SigtablesError("dummies are a constant for each season; give the number of seasons as the lag, such as 4")
    if units is None and lag is None:
        return Series({SIZE: sizes, K: regressors}, intercept)
    if not intercept:
        raise SigtablesError(
            "the bounds for a panel or at a lag are for a regression with a constant; keep the intercept"
        )
    if units is not None:
        return Panels({SIZE: sizes, UNITS: grids.int_grid(units, "units", 1, _bounds().MAX_UNITS), K: regressors})
    assert lag is not None
    lags, longest = grids.int_grid(lag, "lag", 1), max(sizes.ends)
    if min(lags.ends) >= longest:
        _bounds().require_lag(longest, min(lags.ends), 0)
    return AtLag({SIZE: sizes, LAG: lags.below(longest), K: regressors}, dummies)
