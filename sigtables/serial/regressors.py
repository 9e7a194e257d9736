"""The regressors as users hold them: lists, arrays, data frames, mappings, or a fitted statsmodels model."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.errors import SigtablesError
from sigtables.serial.regression import Variable
from sigtables.series import Floats, as_series

MAX_LAG_NOTICED = 60


def named_columns(x: Any, N: int) -> list[tuple[str, Variable]]:
    if x is None:
        return []
    if hasattr(x, "items") and getattr(x, "ndim", 2) == 2:
        given = [(str(name), values) for name, values in x.items()]
    else:
        table = x if isinstance(x, np.ndarray) else np.array(x, dtype=object)
        if table.ndim not in (1, 2):
            raise SigtablesError(f"x must be a column or a table with a row an observation, not of shape {table.shape}")
        named = [(getattr(x, "name", None) or "x", table)]
        given = named if table.ndim == 1 else [(f"x{index}", values) for index, values in enumerate(table.T, start=1)]
    columns = [(name, Variable(as_series(values, f"regressor {name}"), values)) for name, values in given]
    for name, column in columns:
        if len(column.values) != N:
            raise SigtablesError(
                f"regressor {name} has {len(column.values)} rows and y has {N}; give a row an observation"
            )
    return columns


def season_dummies(times: NDArray[np.intp], seasons: int, intercept: bool) -> dict[str, Floats]:
    return {f"season {season + 1}": (times % seasons == season) * 1.0 for season in range(intercept, seasons)}


def fitted_model(result: Any) -> tuple[Floats, dict[str, Floats], list[str]]:
    """The response, regressors and caveats of a statsmodels fit, which is recognised without importing it."""
    model = result.model
    if "OLS" not in [kind.__name__ for kind in type(model).__mro__] or not hasattr(result, "ssr"):
        raise SigtablesError(
            f"this {type(model).__name__} fit is weighted or not plain least squares, and the law of d holds only for "
            "OLS; fit the transformed variables by OLS and pass that"
        )
    missing = len(getattr(model.data, "missing_row_idx", ()))
    notes = [f"The model dropped rows with missing values ({missing} in all); the others are taken as consecutive."] * (
        missing > 0
    )
    names = (
        model.exog_names
        if len(set(model.exog_names)) == model.exog.shape[1]
        else [f"x{index}" for index in range(model.exog.shape[1])]
    )
    return model.endog, dict(zip(names, model.exog.T, strict=True)), notes


def lagged_response_notes(y: Floats, columns: list[tuple[str, Variable]]) -> list[str]:
    """A warning for each regressor that repeats an earlier value of the response."""
    notes = []
    lags = np.arange(1, min(MAX_LAG_NOTICED, len(y) // 3) + 1)
    for name, (x, _) in columns:
        candidates = lags[np.isclose(y[-1 - lags], x[-1], rtol=1e-9, atol=0)]
        lag = next((lag for lag in candidates if np.allclose(x[lag:], y[:-lag], rtol=1e-9, atol=0)), None)
        if lag is not None:
            notes.append(
                f"Regressor {name} is the response lagged by {lag}: the Durbin-Watson test is invalid here, "
                "and tends to miss correlation that is there."
            )
    return notes
