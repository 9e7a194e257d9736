"""Tables of the non-circular serial correlation about a known mean."""

from collections.abc import Iterable

from sigtables.errors import SigtablesError
from sigtables.serial import anderson, koopmans
from sigtables.serial.laws import koopmans_law, least_N
from sigtables.tables import grids
from sigtables.tables.columns import COEFFICIENT, METHOD, SIZE
from sigtables.tables.continuous import Family, Laws
from sigtables.tables.grids import Grid, Precision
from sigtables.tables.table import Table


def koopmans_table(
    N: Grid,
    *,
    method: str | Iterable[str] | None = None,
    alpha: Grid | None = None,
    at: Grid | None = None,
    moments: bool = False,
    digits: int | None = None,
    precise: bool = False,
    jobs: int = 1,
) -> Table:
    """r′ with P(r > r′) = α, for the non-circular serial correlation about a known mean."""
    laws = Laws(
        law=koopmans_law,
        sizes=grids.wholes(N, "N", 1, anderson.MAX_N),
        variants={METHOD: grids.methods("exact" if method is None else method, koopmans.METHODS)},
        hidden=[METHOD] if method is None else [],
        exists=lambda N, method: least_N(method) <= N,
        absence=too_few,
    )
    return FAMILY.table(laws, Precision.of(digits, precise, jobs), alpha, at, moments)


def too_few() -> SigtablesError:
    return SigtablesError("N leaves too few degrees of freedom; it must be at least 2, or 3 if smoothed")


FAMILY = Family(
    command="koopmans",
    subject="the non-circular serial correlation $r$ about a known mean",
    statistic=COEFFICIENT,
    build=koopmans_table,
    arguments=(SIZE, METHOD),
    options=(METHOD,),
)
SCHEMAS = FAMILY.schemas
