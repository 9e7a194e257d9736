"""Encodes a categorical column as integers: the units of a panel, or the levels of a factor."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arrays import Bools, Integers, is_absent
from sigtables.core.errors import SigtablesError
from sigtables.timeline.inputs import MISSING_LABEL


class Labels(NamedTuple):
    codes: Integers  # the index of each row's label among the levels, or MISSING_LABEL
    levels: NDArray[Any]

    def take(self, rows: Integers | slice) -> "Labels":
        return Labels(self.codes[rows], self.levels)

    def level(self, code: int) -> str:
        return str(self.levels[code : code + 1].astype(str)[0])


def of_array(values: NDArray[Any], absent: Bools) -> Labels:
    """Encode labels that NumPy can sort. They usually come in runs, so only the first of each run is sorted."""
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1])[: len(values)])
    levels, which = np.unique(values[starts], return_inverse=True)
    codes = np.repeat(which, np.diff(starts, append=len(values)))
    return Labels(np.where(absent, MISSING_LABEL, codes), levels)


def of_values(values: Any, name: str) -> Labels:
    """Encode a list, an array, or a pandas or polars column."""
    array = np.asarray(values) if hasattr(values, "dtype") else np.array(values, dtype=object)
    if array.ndim != 1:
        raise SigtablesError(f"{name} must be one column with a label for each row, not of shape {array.shape}")
    masked = np.ma.getmaskarray(values) if np.ma.isMaskedArray(values) else False
    if array.dtype.kind in "biufMSU":
        return of_array(array, (array != array) | masked)
    found: dict[Any, int] = {}
    try:
        codes = [MISSING_LABEL if is_absent(item) else found.setdefault(item, len(found)) for item in array.tolist()]
    except TypeError:
        raise SigtablesError(f"{name} must be one column with a label for each row") from None
    return Labels(np.where(masked, MISSING_LABEL, np.array(codes, dtype=np.int64)), np.array(list(map(str, found))))


def combined(columns: Sequence[Labels]) -> Labels:
    """Encode the combinations of several columns, with their labels joined by commas. Any missing label is missing."""
    labels, *others = columns
    for other in others:
        absent = (labels.codes == MISSING_LABEL) | (other.codes == MISSING_LABEL)
        pairs = of_array(np.where(absent, 0, labels.codes * len(other.levels) + other.codes), absent)
        first, second = np.divmod(pairs.levels, len(other.levels))
        levels = np.char.add(np.char.add(labels.levels[first].astype(str), ", "), other.levels[second].astype(str))
        labels = Labels(pairs.codes, levels)
    return labels
