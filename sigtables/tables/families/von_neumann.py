"""Tables of von Neumann's ratio of the mean square successive difference to the variance."""

import numpy as np

from sigtables.errors import SigtablesError
from sigtables.serial import durbin_watson
from sigtables.tables import grids
from sigtables.tables.columns import Column
from sigtables.tables.continuous import Family, Laws
from sigtables.tables.grids import Grid, Precision
from sigtables.tables.table import Table

RATIO = Column("ratio", "$δ²/s²$")


def von_neumann_table(
    N: Grid,
    *,
    alpha: Grid | None = None,
    at: Grid | None = None,
    moments: bool = False,
    digits: int | None = None,
    precise: bool = False,
    jobs: int = 1,
) -> Table:
    """The value with P(δ²/s² < value) = α, where δ²/s² = Nd/(N − 1)."""
    laws = Laws(
        law=lambda sizes: durbin_watson.von_neumann_law(np.array(sizes)),
        sizes=grids.wholes(N, "N", 1, durbin_watson.MAX_N),
        exists=lambda N: durbin_watson.least_N(0, True) <= N,
        absence=lambda: SigtablesError("N leaves too few degrees of freedom; it must be at least 3"),
        remark="The ratio is $Nd/(N − 1)$.",
    )
    return FAMILY.table(laws, Precision.of(digits, precise, jobs), alpha, at, moments)


FAMILY = Family(
    command="von-neumann",
    subject="von Neumann's ratio $δ²/s²$",
    statistic=RATIO,
    build=von_neumann_table,
    upper=False,
)
SCHEMAS = FAMILY.schemas
