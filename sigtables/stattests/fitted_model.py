"""The regression whose residuals are tested: from a test's arguments to the least-squares fit and its notes."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from sigtables.core.arguments import as_bool, as_int, format_list
from sigtables.core.errors import SigtablesError
from sigtables.regression.design_matrix import MOST_NAMED, Terms, fit_terms
from sigtables.regression.lagged_response import lagged_responses
from sigtables.regression.least_squares import Regression
from sigtables.regression.null.chains import MAX_SHORT_ROWS, Chains
from sigtables.regression.statsmodels_fit import is_fit
from sigtables.serial.durbin_watson import MAX_K
from sigtables.stattests import model_checks
from sigtables.stattests.preparation import Prepared, prepare, require_variation
from sigtables.timeline.timeline import Timeline

SAME_SUM_OF_SQUARES = 1e-7  # relative: statsmodels' pseudoinverse may lose half its digits


@dataclass(frozen=True)
class Model:
    """A regression that is ready to be fitted."""

    prepared: Prepared
    terms: Terms
    statsmodels_fit: Any  # None, unless the user has passed one

    @classmethod
    def of(
        cls, y: Any, x: Any, trend: int, seasonal: int | None, intercept: bool, time: Any, panel: Any, factor: Any
    ) -> "Model":
        seasons = None if seasonal is None else as_int(seasonal, "seasonal", 2, MAX_K)
        terms = Terms(as_int(trend, "trend", 0, MAX_K), seasons, as_bool(intercept, "intercept"))
        if given := is_fit(y):
            if x is not None or factor is not None or terms.trend or terms.seasons:
                raise SigtablesError("a fitted model brings its own regressors; pass it alone, or with time and panel")
            terms = terms._replace(intercept=False)
        prepared = prepare(y, x=x, factor=factor, time=time, panel=panel, is_fit=given, terms=terms, at_gaps="skip")
        if prepared.timeline.units is not None and not (terms.intercept or given):
            raise SigtablesError("a panel has a constant for each unit; leave out either the panel or no intercept")
        require_variation(prepared.series, 2)
        return cls(prepared, terms, y if given else None)

    def fit(self, lag: int) -> "FittedModel":
        """Fit the regression, and add the notes and doubts that it gives rise to. `lag` is the longest to be tested."""
        data, timeline, notes = self.prepared.data, self.prepared.timeline, self.prepared.notes
        regression, k, on_dropped_terms = fit_terms(data, self.terms)
        if timeline.units is not None and self.statsmodels_fit is not None:
            squares = float(regression.residuals @ regression.residuals)
            if not math.isclose(float(self.statsmodels_fit.ssr), squares, rel_tol=SAME_SUM_OF_SQUARES):
                raise SigtablesError(
                    "a fitted model keeps its own design, and this one has no constant for each unit; "
                    "fit it with the units' dummies, or pass y, x and panel"
                )
            on_dropped_terms = []  # they are the fit's dummies, which the units' constants have replaced
        lagged = lagged_responses(data, (lag, self.terms.seasons or 1))
        notes += model_checks.lagged_response_doubts(lagged, timeline)
        notes += on_dropped_terms
        if k == 0 and not data.regressors:
            notes += model_checks.residuals_given_as_data(data)
        if timeline.unit_count > 1:
            notes += model_checks.common_shocks(regression, timeline)
        return FittedModel(regression, k, bool(lagged))

    @property
    def description(self) -> str:
        """Everything that is fitted, for the report."""
        data, (trend, seasons, intercept) = self.prepared.data, self.terms
        terms = []
        if data.timeline.units is not None:
            terms.append("a constant for each unit")
        elif intercept or seasons or data.factors:
            terms.append("a constant")
        if data.regressors:
            terms.append(format_list([name for name, _ in data.regressors], MOST_NAMED))
        if trend:
            terms.append("a linear trend" if trend == 1 else f"a trend of degree {trend}")
        if seasons:
            terms.append(f"dummies for {seasons} seasons")
        terms += [f"dummies for {name}" for name, _ in data.factors]
        if not terms:
            return f"{data.name}, with nothing fitted"
        has_no_constant = not terms[0].startswith("a constant") and self.statsmodels_fit is None
        listed = " and ".join(filter(None, [", ".join(terms[:-1]), terms[-1]]))
        return f"{data.name} on {listed}{', with no constant' if has_no_constant else ''}"


class FittedModel(NamedTuple):
    regression: Regression
    k: int  # the rank of the design, less its constants
    has_lagged_response: bool


def chains_at(timeline: Timeline, lag: int) -> Chains:
    """Pair the rows that are `lag` apart: by time if the user has asked for that, and otherwise by position."""
    times = timeline.times if timeline.pairs_by_time else np.arange(len(timeline.rows))
    lag = min(lag, int(times.max()) + 1)
    if timeline.units is None and len(times) <= MAX_SHORT_ROWS:
        return _short_chains(tuple(times.tolist()), lag)
    return Chains.of(times, timeline.units, lag)


@lru_cache(maxsize=64)
def _short_chains(times: tuple[int, ...], lag: int) -> Chains:
    return Chains.of(np.array(times), None, lag)
