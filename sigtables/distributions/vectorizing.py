"""Maps a method over scalar or array arguments, and converts its results to floats or correctly rounded Decimals."""

import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arguments import MAX_DIGITS, as_fraction, as_int, describe_value, is_infinite
from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import Interval, Real, UnsettledError, format_fixed, format_significant, to_float, to_log

# A float for a scalar and an array of floats for an array; with `digits`, a Decimal or an array of them.
Output = Any

Points = Sequence[Fraction]

MAX_ELEMENTS = 10**8  # in an argument or a sample: 800 MB of doubles


def as_decimal_places(digits: int | None) -> int | None:
    """Validate `digits` as a number of decimal places."""
    return None if digits is None else as_int(digits, "digits", 0, MAX_DIGITS)


def as_significant_digits(digits: int | None) -> int | None:
    """Validate `digits` as a number of significant digits."""
    return None if digits is None else as_int(digits, "digits", 1, MAX_DIGITS)


def to_output(real: Real, digits: int | None) -> Any:
    """Convert to a float, or to a Decimal with `digits` decimal places."""
    count = as_decimal_places(digits)
    return to_float(real) if count is None else Decimal(format_fixed(real, count))


def probabilities(reals: Sequence[Real], digits: int | None) -> list[Any]:
    """Convert to floats, or to strings with `digits` significant digits."""
    return [to_float(real) if digits is None else format_significant(real, digits) for real in reals]


def logarithms(reals: Sequence[Real]) -> list[float]:
    """Return the logarithms of probabilities or densities."""
    if any(isinstance(real, Interval) and real.low <= 0 for real in reals):
        raise UnsettledError("the probability is below the absolute error of the method, so its logarithm is unknown")
    return [to_log(real) for real in reals]


def map_elements(
    values: Any, name: str, special: Mapping[Any, Any], compute: Callable[[Points], Sequence[Any]], digits: int | None
) -> Output:
    """Apply `compute` to the elements of `values` as exact numbers. `special` gives the results for some directly."""
    array = _as_array(values, name)
    points = [_as_point(element, name) for element in array.ravel()]
    computed = iter(compute([x for x in points if x not in special]))
    kind = float if digits is None else Decimal
    answers = [kind(special[x] if x in special else next(computed)) for x in points]
    return np.array(answers, dtype=kind).reshape(array.shape) if array.ndim else answers[0]


def _as_array(values: Any, name: str) -> NDArray[Any]:
    """Convert to an array without changing the elements: the numbers in a list do not become floats."""
    if isinstance(values, bytearray | memoryview):
        raise SigtablesError(f"{name} must be a number, not {describe_value(values)}")
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise SigtablesError(f"{name} has masked values; leave them out")
    if isinstance(values, range) and values[MAX_ELEMENTS:]:
        raise SigtablesError(f"{name} is past the limit of {MAX_ELEMENTS:,} values")
    try:
        return np.asarray(values, dtype=None if hasattr(values, "dtype") else object)
    except (TypeError, ValueError):
        raise SigtablesError(f"{name} must be a number or an array of numbers, with rows of equal length") from None


def _as_point(element: Any, name: str) -> Any:
    """Convert to a Fraction, or to an infinite float."""
    if is_infinite(element):
        return math.inf if element > 0 else -math.inf
    return as_fraction(element, name)


def as_floats(values: Any) -> NDArray[np.float64] | None:
    """Return the values as doubles that print as they do, or None unless they are floats or small integers, not NaN."""
    array = _as_array(values, "x")
    if array.dtype == object:
        kinds = set(map(type, array.ravel().tolist()))
        if not kinds <= {float, np.float64, int} or (int in kinds and not all(abs(x) < 2**53 for x in array.flat)):
            return None
    elif array.dtype in (np.float16, np.float32):
        array = array.astype(str)
    elif array.dtype != np.float64:
        return None
    floats = array.astype(float)
    return None if np.isnan(floats).any() else floats
