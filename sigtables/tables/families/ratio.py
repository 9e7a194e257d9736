"""Tables of any ratio of quadratic forms, from its roots."""

from sigtables.arguments import exact
from sigtables.serial.laws import MAX_ROOTS, ratio_law
from sigtables.tables import grids
from sigtables.tables.columns import COEFFICIENT, SIZE, Column, Holds
from sigtables.tables.continuous import Family, Laws
from sigtables.tables.grids import Axis, Grid, Precision
from sigtables.tables.table import Table

ROOTS = Column("roots", holds=Holds.LIST)  # never shown: there may be a million


def ratio_table(
    roots: Grid,
    *,
    alpha: Grid | None = None,
    at: Grid | None = None,
    moments: bool = False,
    digits: int | None = None,
    precise: bool = False,
    jobs: int = 1,
) -> Table:
    """r′ with P(r > r′) = α, for r = Σνz²/Σz² with the given roots ν. A repeated root counts each time."""
    precision = Precision.of(digits, precise, jobs)
    # A million roots are read once for each spelling, by the law. Only those of an unusual type are read here.
    given = grids.entries(roots, "root", MAX_ROOTS)
    listed = [root if type(root) in (str, int, float) else exact(root, "root") for root in given]
    law = ratio_law(listed)
    laws = Laws(law=lambda _: law, sizes=Axis.of([len(listed)]), hidden=[SIZE], detail=f" with {len(listed):,} roots")
    return FAMILY.table(laws, precision, alpha, at, moments)


FAMILY = Family(
    command="ratio",
    subject="$r = Σνz²/Σz²$",
    statistic=COEFFICIENT,
    build=ratio_table,
    arguments=(ROOTS,),
)
SCHEMAS = FAMILY.schemas
