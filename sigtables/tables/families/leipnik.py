"""Tables of the circular serial correlation about a known mean, at any true correlation."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from sigtables.core.arguments import as_bool
from sigtables.serial import anderson, leipnik
from sigtables.serial.distributions import least_N, leipnik_distribution
from sigtables.tables import grids
from sigtables.tables.columns import COEFFICIENT, METHOD, RHO, SIZE
from sigtables.tables.continuous_family import ContinuousFamily, DistributionGrid
from sigtables.tables.families.koopmans import too_few
from sigtables.tables.grids import Grid, Precision
from sigtables.tables.schema import PlotSpec, Row
from sigtables.tables.table import Table

if TYPE_CHECKING:
    from sigtables.proof.distributions import ProverDistribution


def leipnik_table(
    N: Grid,
    *,
    rho: Grid = 0,
    method: str | Iterable[str] | None = None,
    alpha: Grid | None = None,
    at: Grid | None = None,
    moments: bool = False,
    unbiased: bool = False,
    digits: int | None = None,
    precise: bool = False,
    jobs: int = 1,
    certify: bool = False,
) -> Table:
    """Critical values x of the circular serial correlation r about a known mean, at true correlation ρ: P(r > x) = α.

    Parameters
    ----------
    N : grid
        Sample sizes: a number, a sequence, or a string such as '6:40,45:100:5'.
    rho : grid
        True correlations, between −1 and 1.
    method : str or list of str, optional
        'exact' and 'smoothed'; both by default, or only 'exact' with `unbiased`.
    alpha : grid, optional
        Significance levels; 0.05 and 0.01 by default.
    at : grid, optional
        Tabulate the tail probabilities at these values instead.
    moments : bool
        Tabulate the mean, variance, skewness and excess kurtosis instead.
    unbiased : bool
        Tabulate the two critical values of the unbiased (type B₁) test of size α instead. Exact method and ρ = 0 only.
    digits : int, optional
        Decimal places, 3 by default; with `at`, significant digits of a probability, 4 by default.
    precise : bool
        Use arbitrary-precision arithmetic throughout. This is slower and gives the same digits.
    jobs : int
        Number of processes for arbitrary-precision work and proofs.
    certify : bool
        Prove every digit, or raise a SigtablesError. Requires the `proof` extra.

    Returns
    -------
    Table
        With the columns N, rho, alpha, method and r.

    Examples
    --------
    >>> import sigtables
    >>> print(sigtables.leipnik_table(20, rho=0.5, alpha=0.05).render("csv"), end="")
    N,rho,alpha,method,r
    20,0.5,0.05,exact,0.734
    20,0.5,0.05,smoothed,0.734
    """
    if method is None:
        method = "exact" if as_bool(unbiased, "unbiased") else leipnik.METHODS
    distributions = DistributionGrid(
        distribution=leipnik_distribution,
        sizes=grids.int_grid(N, "N", 1, anderson.MAX_N),
        variants={
            RHO: grids.axis(rho, "rho", anderson.correlation),
            METHOD: grids.methods(method, leipnik.METHODS),
        },
        exists=lambda N, method, **_: least_N(method) <= N,
        empty_error=too_few,
    )
    return FAMILY.table(distributions, Precision.of(digits, precise, jobs, certify), alpha, at, moments, unbiased)


def _exact_distribution(row: Row) -> "ProverDistribution":
    from sigtables.proof import distributions

    distribution = distributions.Smoothed if row[METHOD.name] == "smoothed" else distributions.Leipnik
    return distribution(SIZE.integer(row), RHO.number(row))


FAMILY = ContinuousFamily(
    command="leipnik",
    subject="the circular serial correlation $r$ about a known mean",
    statistic=COEFFICIENT,
    build=partial(leipnik_table, method=METHOD.default),  # a stored table with no method column is exact
    arguments=(SIZE, RHO, METHOD),
    options=(METHOD,),
    plot=PlotSpec("densities"),
    exact_distribution=_exact_distribution,
    proved_methods=leipnik.METHODS,
)
SCHEMAS = FAMILY.schemas
