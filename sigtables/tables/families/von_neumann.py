"""Tables of von Neumann's ratio of the mean square successive difference to the variance."""

from typing import TYPE_CHECKING

import numpy as np

from sigtables.core.errors import SigtablesError
from sigtables.serial import durbin_watson
from sigtables.tables import grids
from sigtables.tables.columns import SIZE, Column
from sigtables.tables.continuous_family import DistributionGrid, Family
from sigtables.tables.grids import Grid, Precision
from sigtables.tables.schema import Row
from sigtables.tables.table import Table

if TYPE_CHECKING:
    from sigtables.proof.distributions import ProverDistribution as ExactPhaseDistribution

RATIO = Column("ratio", "$δ²/s²$")


def von_neumann_table(
    N: Grid,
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
    """Points of von Neumann's ratio δ²/s² = Nd/(N − 1): P(δ²/s² < point) = α.

    Parameters
    ----------
    N : grid
        Sample sizes: a number, a collection of them, or text such as '6:40,45:100:5'.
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
        With the columns N, alpha and ratio.

    Examples
    --------
    >>> import sigtables
    >>> print(sigtables.von_neumann_table(20).render("csv"), end="")
    N,alpha,ratio
    20,0.05,1.368
    20,0.01,1.095
    """
    distributions = DistributionGrid(
        distribution=lambda sizes: durbin_watson.von_neumann_distribution(np.array(sizes)),
        sizes=grids.int_grid(N, "N", 1, durbin_watson.MAX_N),
        exists=lambda N: durbin_watson.least_N(0, True) <= N,
        absence=lambda: SigtablesError("N leaves too few degrees of freedom; it must be at least 3"),
        remark="The ratio is $Nd/(N − 1)$.",
    )
    return FAMILY.table(distributions, Precision.of(digits, precise, jobs, certify), alpha, at, moments, unbiased)


def _exact_distribution(row: Row) -> "ExactPhaseDistribution":
    from sigtables.proof import distributions

    return distributions.VonNeumann(SIZE.whole(row))


FAMILY = Family(
    command="von-neumann",
    subject="von Neumann's ratio $δ²/s²$",
    statistic=RATIO,
    build=von_neumann_table,
    upper=False,
    exact_distribution=_exact_distribution,
)
SCHEMAS = FAMILY.schemas
