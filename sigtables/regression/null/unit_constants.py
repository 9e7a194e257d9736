"""The constants of a panel's units, which are never built as columns.

The form joins no two units, so for any diagonal F the block U′FU of their constants U is diagonal. It and the border
U′FQ are sums over each unit's eigenvectors, and both come from one sparse product with the values of F.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sigtables.core.arrays import Floats, Integers

# A coordinate below this is 0, as a constant lies along the first eigenvector of a free chain alone. Rounding noise
# that is above it is kept, which costs only time.
ROUNDING = 1e-15


@dataclass(frozen=True)
class UnitConstants:
    count: int
    members: Integers  # an eigenvector for each distinct eigenvalue that the constants touch
    _products: Any  # sparse: a row for each unit and each of u, q₁, …, qₖ, and a column for each of `members`

    @classmethod
    def of(cls, units: Integers, coordinates: Floats, angles: Floats, basis: Floats) -> Self:
        """Build it from each eigenvector's unit, the coordinate along it of that unit's constant, and its angle."""
        from scipy.sparse import csr_array

        touched = np.flatnonzero(abs(coordinates) > ROUNDING)
        is_new = np.append(True, np.diff(angles[touched]) > 0)
        members, columns = touched[is_new], (is_new.cumsum() - 1).astype(np.int32)
        by_unit = np.argsort(units[touched], kind="stable")
        touched, columns = touched[by_unit], columns[by_unit]
        sizes = np.unique(units[touched], return_counts=True)[1]
        products = np.vstack([coordinates[touched], basis[:, touched]])
        products *= coordinates[touched]
        ends = np.append(0, np.tile(sizes, len(products)).cumsum()).astype(np.int32)
        matrix = csr_array((products.ravel(), np.tile(columns, len(products)), ends), (len(ends) - 1, len(members)))
        return cls(len(sizes), members, matrix)

    def sums(self, values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """The diagonal of U′FU, and Q′FU, given F at the `members`."""
        if np.iscomplexobj(values):  # as two real columns, or SciPy would copy the matrix to complex
            sums = (self._products @ values.view(float).reshape(-1, 2)).view(complex)
        else:
            sums = self._products @ values
        sums = sums.reshape(-1, self.count)
        return sums[0], sums[1:]
