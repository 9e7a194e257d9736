"""Tables of any ratio of quadratic forms, from its roots."""

from functools import cache, partial
from typing import TYPE_CHECKING, Any

from sigtables.arguments import exact, written
from sigtables.serial.laws import MAX_ROOTS, ratio_law
from sigtables.tables import grids
from sigtables.tables.columns import COEFFICIENT, SIZE, Column, Holds
from sigtables.tables.continuous import Family, Laws
from sigtables.tables.grids import Axis, Grid, Precision
from sigtables.tables.schema import Row
from sigtables.tables.table import Table

if TYPE_CHECKING:
    from sigtables.proof.laws import Law as ExactLaw

ROOTS = Column("roots", holds=Holds.LIST)  # never shown: there may be a million


def ratio_table(
    roots: Grid,
    *,
    alpha: Grid | None = None,
    at: Grid | None = None,
    moments: bool = False,
    unbiased: bool = False,
    digits: int | None = None,
    precise: bool = False,
    jobs: int = 1,
    certify: bool = False,
) -> Table:
    """Points of r = Σνz²/Σz², for independent standard normal z: P(r > point) = α.

    Parameters
    ----------
    roots : grid
        The roots ν. A repeated root counts each time.
    alpha : grid, optional
        Levels; 0.05 and 0.01 by default.
    at : grid, optional
        Give the tail probabilities at these values instead.
    moments : bool
        Give the mean, variance, skewness and excess kurtosis instead.
    unbiased : bool
        Give the two points of the type B₁ test of total size α instead, for the exact law at ρ = 0.
    digits : int, optional
        Decimal places, 3 by default; with `at`, significant digits of a probability, 4 by default.
    precise : bool
        Never use doubles: the same digits, more slowly.
    jobs : int
        Processes for high precision and for proofs.
    certify : bool
        Prove every digit, or raise a SigtablesError. It needs the extra `proof`.

    Returns
    -------
    Table
        With the columns alpha and r.

    Examples
    --------
    >>> import sigtables
    >>> print(sigtables.ratio_table([1, 2, 2, 5]).render("csv"), end="")
    alpha,r
    0.05,4.246
    0.01,4.733
    """
    precision = Precision.of(digits, precise, jobs, certify)
    # A million roots are read once for each spelling, by the law. Only those of an unusual type are read here.
    given = grids.entries(roots, "root", MAX_ROOTS)
    listed = [root if type(root) in (str, int, float) else exact(root, "root") for root in given]
    law = ratio_law(listed)
    laws = Laws(
        law=lambda _: law,
        sizes=Axis.of([len(listed)]),
        hidden=[SIZE],
        detail=f" with {len(listed):,} roots",
        unshown={ROOTS.name: _spelt(listed)} if precision.certify else {},
    )
    return FAMILY.table(laws, precision, alpha, at, moments, unbiased)


def _spelt(roots: list[Any]) -> str:
    spell = cache(lambda root: written(exact(root, "root")))
    return " ".join(map(spell, roots))


def _exact_law(row: Row) -> "ExactLaw":
    from sigtables.proof import laws

    read = cache(partial(exact, name="root"))
    return laws.Listed(tuple(map(read, ROOTS.argument(row[ROOTS.name]))))


FAMILY = Family(
    command="ratio",
    subject="$r = Σνz²/Σz²$",
    statistic=COEFFICIENT,
    build=ratio_table,
    arguments=(ROOTS,),
    exact_law=_exact_law,
)
SCHEMAS = FAMILY.schemas
