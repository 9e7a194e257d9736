"""Tables of the circular serial correlation about a known mean, at any true correlation."""

from collections.abc import Iterable
from functools import partial

from sigtables.serial import anderson, leipnik
from sigtables.serial.laws import least_N, leipnik_law
from sigtables.tables import grids
from sigtables.tables.columns import COEFFICIENT, METHOD, RHO, SIZE
from sigtables.tables.continuous import Family, Laws
from sigtables.tables.families.koopmans import too_few
from sigtables.tables.grids import Grid, Precision
from sigtables.tables.schema import Picture
from sigtables.tables.table import Table


def leipnik_table(
    N: Grid,
    *,
    rho: Grid = 0,
    method: str | Iterable[str] | None = None,
    alpha: Grid | None = None,
    at: Grid | None = None,
    moments: bool = False,
    digits: int | None = None,
    precise: bool = False,
    jobs: int = 1,
) -> Table:
    """r′ with P(r > r′) = α, for the circular serial correlation about a known mean when the true one is ρ."""
    laws = Laws(
        law=leipnik_law,
        sizes=grids.wholes(N, "N", 1, anderson.MAX_N),
        variants={
            RHO: grids.axis(rho, "rho", anderson.correlation),
            METHOD: grids.methods(leipnik.METHODS if method is None else method, leipnik.METHODS),
        },
        exists=lambda N, method, **_: least_N(method) <= N,
        absence=too_few,
    )
    return FAMILY.table(laws, Precision.of(digits, precise, jobs), alpha, at, moments)


FAMILY = Family(
    command="leipnik",
    subject="the circular serial correlation $r$ about a known mean",
    statistic=COEFFICIENT,
    build=partial(leipnik_table, method=METHOD.default),  # a file that names no method is of the exact law
    arguments=(SIZE, RHO, METHOD),
    options=(METHOD,),
    picture=Picture("densities"),
)
SCHEMAS = FAMILY.schemas
