"""The regression whose residuals are tested: from a test's arguments to the least-squares fit and its notes."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sigtables.core.arguments import as_bool, as_int
from sigtables.core.doubt import Doubt
from sigtables.core.errors import SigtablesError
from sigtables.regression.design_matrix import Terms, fit_terms
from sigtables.regression.lagged_response import lagged_responses
from sigtables.regression.least_squares import Regression
from sigtables.regression.null.chains import Chains
from sigtables.regression.statsmodels_fit import is_fit
from sigtables.serial.durbin_watson import MAX_K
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

    def fit(self) -> tuple[Regression, int]:
        """Return the regression and k, and add the notes and doubts that they give rise to."""
        prepared = self.prepared
        regression, k, notes = fit_terms(prepared.data, self.terms)
        if prepared.timeline.units is not None and self.statsmodels_fit is not None:
            squares = float(regression.residuals @ regression.residuals)
            if not math.isclose(float(self.statsmodels_fit.ssr), squares, rel_tol=SAME_SUM_OF_SQUARES):
                raise SigtablesError(
                    "a fitted model keeps its own design, and this one has no constant for each unit; "
                    "fit it with the units' dummies, or pass y, x and panel"
                )
            notes = []  # they would be about the fit's dummies, which the units' constants have replaced
        for name, steps in lagged_responses(prepared.data):
            note = (
                f"Regressor {name} is the response lagged by {steps}: the Durbin-Watson test is invalid here, "
                "and tends to miss correlation that is there."
            )
            prepared.notes.append(Doubt(note, "a regressor is the lagged response"))
        prepared.notes.extend(notes)
        return regression, k


def chains_at(timeline: Timeline, lag: int) -> Chains:
    """Pair the rows that are `lag` apart: by time if the user has asked for that, and otherwise by position."""
    if not timeline.pairs_by_time:
        return Chains.of(np.arange(len(timeline.rows)), None, lag)
    return Chains.of(timeline.times, timeline.units, min(lag, int(timeline.times.max())))
