"""The distributions that bound d in a balanced panel and at a lag.

The argument is Durbin and Watson's (1950, (26)–(28)), and holds for any form whose fitted constants are eigenvectors.
Let μ₁ ≤ … ≤ μₙ be the eigenvalues that the constants leave. By Poincaré's separation theorem, k more regressors leave
eigenvalues with μᵢ ≤ νᵢ ≤ μᵢ₊ₖ. So d lies between the ratio without the k greatest eigenvalues (dL) and that without
the k least (dU), and regressors that are the eigenvectors of those eigenvalues attain each.

A panel is a chain for each unit. At a lag the rows one lag apart are a chain, so there is one for each season, and if
the lag does not divide N some have one row more. Each chain has an eigenvalue 0, which goes only if its own constant is
fitted. The other eigenvalues are symmetric about 2, so 4 − d has the same bounds as d exactly when no 0 remains.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sigtables.core.errors import SigtablesError
from sigtables.ratio.distribution import RatioDistribution
from sigtables.ratio.moments import Moments
from sigtables.ratio.queries import CHUNK, Quantiles
from sigtables.serial.anderson import lag_too_long
from sigtables.serial.bound_eigenvalues import ChainSpectrum

MAX_UNITS = 10**6


class BoundsDesign(NamedTuple):
    """The properties of a regression on which the bounds depend. Make one with `panel` or `at_lag`."""

    rows: int
    chains: int
    constants: int  # how many of the chains' zero eigenvalues are removed by fitted constants
    k: int  # regressors besides those constants

    @classmethod
    def panel(cls, N: int, units: int, k: int) -> "BoundsDesign":
        """N periods in each unit, and a constant for each."""
        return cls(N * units, units, units, k)

    @classmethod
    def at_lag(cls, N: int, lag: int, k: int, dummies: bool = False, intercept: bool = True) -> "BoundsDesign":
        """One series, with a constant for each season if `dummies`, and otherwise one constant or none."""
        return cls(N, lag, lag if dummies else int(intercept), k)

    @property
    def zeros(self) -> int:
        """The number of zero eigenvalues that the constants leave."""
        return self.chains - self.constants

    @property
    def greatest_k(self) -> int:
        """The largest k that leaves two distinct eigenvalues in both bounds; negative if there is none."""
        if self.rows <= self.chains:
            return -1
        # Apart from 0, the extreme eigenvalues belong to the longest chains.
        longest_chains = self.rows % self.chains or self.chains
        return self.rows - self.constants - max(self.zeros, longest_chains) - 1

    @property
    def exists(self) -> bool:
        """Whether d varies whatever the regressors, so that both bounds have a continuous distribution."""
        return self.k <= self.greatest_k


def require_panel(N: int, units: int, k: int) -> None:
    """Raise an error that gives the reason if a panel has no bounds."""
    if N == 2:
        raise SigtablesError("in a panel of N = 2 periods d is always 2, so it has no bounds; N must be at least 3")
    if N < 2:
        raise SigtablesError("a panel of N = 1 period has no differences; N must be at least 3")
    design = BoundsDesign.panel(N, units, k)
    if not design.exists:
        raise SigtablesError(
            f"N = {N} with {units} unit{'' if units == 1 else 's'} leaves too few degrees of freedom for k = {k}, "
            f"as some regressors would make d constant; k can be at most {design.greatest_k}"
        )


def require_lag(N: int, lag: int, k: int, dummies: bool = False, intercept: bool = True) -> None:
    """Raise an error that gives the reason if there are no bounds at a lag."""
    if dummies and not intercept:
        raise SigtablesError(
            "dummies fit a constant for each season, so they cannot be combined with no intercept; choose one"
        )
    if lag >= N:
        raise lag_too_long(N, lag)
    if not BoundsDesign.at_lag(N, lag, k, dummies, intercept).exists:
        raise SigtablesError(
            f"N = {N} leaves too few degrees of freedom for k = {k} at lag {lag}, "
            "as some regressors would make d constant; raise N"
        )


class _BoundingDistribution(RatioDistribution):
    """A distribution without moments: `ratio.moments` reads one circle, and would miss that of the long chains."""

    def moments(self, digits: int) -> Moments:
        raise SigtablesError("the moments of the bounds are not available for a panel or at a lag")


def pairs(designs: Sequence[BoundsDesign], mirrored: bool = False) -> Iterator[RatioDistribution]:
    """Yield the distributions of dL and dU for each design, in batches. Every design must satisfy `exists`.

    `mirrored` gives the distributions that bound 4 − d, in which the eigenvalues 0 become eigenvalues 4. The lower
    still comes first.
    """
    for first in range(0, len(designs), CHUNK // 2):
        rows, chains, constants, k = np.repeat(np.array(designs[first : first + CHUNK // 2], np.int64), 2, axis=0).T
        length, long = np.divmod(rows, chains)
        zeros, none = chains - constants, np.zeros_like(k)
        at_top, at_bottom = (zeros, none) if mirrored else (none, zeros)
        is_lower = np.arange(len(k)) % 2 == 0
        spectrum = ChainSpectrum(length, chains - long, long, at_top, at_bottom, k, from_top=is_lower)
        yield _BoundingDistribution(spectrum, Fraction(2), Fraction(2))


def bound_quantiles(
    designs: Sequence[BoundsDesign], levels: Sequence[Fraction], mirrored: bool = False
) -> Iterator[Quantiles]:
    """Yield the critical values for each design: dL at every level, then dU at every level."""
    for distribution in pairs(designs, mirrored):
        yield from Quantiles.crossing(distribution, levels, upper=False)
