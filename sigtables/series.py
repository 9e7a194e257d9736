"""A user's series as numbers, and the polynomial trend that the tests can take out of it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.errors import SigtablesError

Floats = NDArray[np.float64]


def as_series(values: Any, name: str = "the series") -> Floats:
    """A list, array or pandas column as finite doubles. Nothing is dropped: order matters to every test."""
    try:
        if np.iscomplexobj(values) or np.asarray(values).dtype.kind in "mM":
            raise TypeError
        series = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise SigtablesError(f"{name} holds something that is not a real number") from None
    if np.ma.isMaskedArray(values):
        series = np.where(np.ma.getmaskarray(values), np.nan, series)
    if series.ndim == 2 and series.shape[1] == 1:
        series = series[:, 0]
    if series.ndim != 1:
        raise SigtablesError(f"{name} must be one column of numbers, not of shape {series.shape}")
    if not np.isfinite(series).all():
        position = int(np.argmin(np.isfinite(series)))
        raise SigtablesError(f"{name} is missing or infinite at position {position}; fill it in or remove it")
    return series


def decimal_places(series: Floats) -> int | None:
    """The fewest places that write every value in 15 digits, so that series × 10^places rounds to exact integers."""
    largest = float(np.max(np.abs(series), initial=0))
    for places in range(23):  # 10²² is the last power of ten that a double holds
        scale = 10.0**places
        if largest * scale >= 1e15:
            break
        if all(np.array_equal(np.rint(part * scale) / scale, part) for part in (series[:50], series)):
            return places
    return None


def polynomial_basis(count: int, degree: int) -> Floats:
    """Orthonormal polynomials of degree 0…degree on equally spaced points, one a column."""
    time = np.linspace(-1, 1, count)
    basis = np.empty((count, degree + 1), order="F")
    basis[:, 0] = count**-0.5
    for power in range(1, degree + 1):
        column = time * basis[:, power - 1]
        for _ in range(2):  # twice keeps orthogonality to rounding error at any degree
            column -= basis[:, :power] @ (basis[:, :power].T @ column)
        basis[:, power] = column / np.linalg.norm(column)
    return basis
