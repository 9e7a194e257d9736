"""Tables of any ratio of quadratic forms, from its roots."""

from functools import cache, partial
from typing import TYPE_CHECKING, Any

from sigtables.core.arguments import as_fraction, format_number
from sigtables.serial.distributions import MAX_ROOTS, ratio_distribution
from sigtables.tables import grids
from sigtables.tables.columns import COEFFICIENT, SIZE, Column, Holds
from sigtables.tables.continuous_family import DistributionGrid, Family
from sigtables.tables.grids import Axis, Grid, Precision
from sigtables.tables.schema import Row
from sigtables.tables.table import Table

if TYPE_CHECKING:
    from sigtables.proof.distributions import ProverDistribution as ExactPhaseDistribution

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
        Give the two points of the type B₁ test of total size α instead, for the exact distribution at ρ = 0.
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
    # A million roots are read once for each spelling, by the distribution. Only those of an unusual type are read here.
    given = grids.entries(roots, "root", MAX_ROOTS)
    listed = [root if type(root) in (str, int, float) else as_fraction(root, "root") for root in given]
    distribution = ratio_distribution(listed)
    distributions = DistributionGrid(
        distribution=lambda _: distribution,
        sizes=Axis.of([len(listed)]),
        hidden=[SIZE],
        detail=f" with {len(listed):,} roots",
        unshown={ROOTS.name: _spelt(listed)} if precision.certify else {},
    )
    return FAMILY.table(distributions, precision, alpha, at, moments, unbiased)


def _spelt(roots: list[Any]) -> str:
    spell = cache(lambda root: format_number(as_fraction(root, "root")))
    return " ".join(map(spell, roots))


def _exact_distribution(row: Row) -> "ExactPhaseDistribution":
    from sigtables.proof import distributions

    read = cache(partial(as_fraction, name="root"))
    return distributions.Listed(tuple(map(read, ROOTS.argument(row[ROOTS.name]))))


FAMILY = Family(
    command="ratio",
    subject="$r = Σνz²/Σz²$",
    statistic=COEFFICIENT,
    build=ratio_table,
    arguments=(ROOTS,),
    exact_distribution=_exact_distribution,
)
SCHEMAS = FAMILY.schemas
