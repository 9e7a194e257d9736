"""Tables of the serial-correlation coefficients, von Neumann's ratio, and any ratio of quadratic forms."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from sigtables.arguments import Number, several
from sigtables.errors import SigtablesError
from sigtables.ratio.cells import Powers, Quantiles
from sigtables.ratio.digits import texts
from sigtables.serial import anderson, durbin_watson, koopmans, laws, leipnik
from sigtables.tables import grids
from sigtables.tables.continuous import Family, family_layout, family_table, tabulate_family
from sigtables.tables.grids import Grid, Precision
from sigtables.tables.table import Table

BOTH_TAILS = (Fraction(99, 100), Fraction(95, 100), *grids.USUAL_LEVELS)


def _correlations(rho: Grid | None) -> list[Fraction]:
    return [anderson.correlation(each) for each in grids.numbers(0 if rho is None else rho, "rho")]


def _power_table(family: Family, alpha: Grid | None, precision: Precision) -> Table:
    levels = grids.levels(alpha)

    def compute(batches: list[tuple[dict[str, Any], list[int]]], count: int) -> list[str]:
        def cells() -> Iterator[Powers]:
            for variant, sizes in batches:
                null, alternative = (family.law(sizes, **variant | change) for change in ({"rho": Fraction(0)}, {}))
                yield from map(Powers.against, *(Quantiles.crossing(law, levels, True) for law in (null, alternative)))

        return texts(cells(), count * len(levels), precision.places(), precision.effort)

    arguments = ("lag", "alpha", "rho", "method")
    data = tabulate_family(family, ("alpha", levels), ["power"], compute, ("N", *arguments, "power"))
    note = family.note("Each entry is the probability, at the true $ρ$, that $R$ exceeds its upper $α$ point.")
    title = f"Power of the one-sided test by {family.subject}"
    return Table("power", title, note, data, family_layout(data, ["power"], arguments, {}))


def anderson_table(
    N: Grid,
    *,
    periods: Grid = (),
    seasonal: int | None = None,
    mean: bool = True,
    lag: Grid | None = None,
    rho: Grid | None = None,
    method: str | Iterable[str] | None = None,
    alpha: Grid | None = None,
    at: Grid | None = None,
    moments: bool = False,
    power: bool = False,
    digits: int | None = None,
    precise: bool = False,
    jobs: int = 1,
) -> Table:
    """R′ with P(R > R′) = α, for the circular serial correlation about a fitted mean and Fourier series."""
    precision = Precision.of(digits, precise, jobs)
    periods = several(periods)
    fit = anderson.Fit.of(grids.numbers(periods, "period") if periods else (), seasonal, mean)
    sizes, lags = grids.wholes(N, "N", 1, anderson.MAX_N), grids.wholes(1 if lag is None else lag, "lag", 1)
    rhos, methods = _correlations(rho), grids.methods("exact" if method is None else method, anderson.METHODS)
    grids.require_room(len(sizes), len(lags), len(rhos), len(methods))
    for size in sizes:
        fit.require_division(size)
    exists = cache(partial(anderson.exists, fit))
    listed = f"period{'s' * (len(fit.periods) > 1)} {fit.label.replace(' ', ', ')}"
    periods_shown = f"every harmonic of {seasonal}" if seasonal else listed
    fitted = " and ".join(["the mean"] * mean + [periods_shown] * bool(fit.periods)) or "nothing"
    family = Family(
        kind="points",
        subject=f"the circular serial correlation $R$, with {fitted} fitted",
        column="R",
        symbol="R",
        law=partial(laws.anderson_law, fit),
        sizes=sizes,
        variants={"lag": lags, "rho": rhos, "method": methods},
        hidden=[name for name, given in (("lag", lag), ("rho", rho), ("method", method)) if given is None],
        before={"periods": fit.label},
        after={} if mean else {"fit_mean": "false"},
        exists=lambda N, lag, **_: exists(N, lag),
        absence=lambda: anderson.too_few(fit, max(sizes), min(lags)),
    )
    if power:
        grids.at_most_one(power=power, at=at, moments=moments)
        if rho is None:
            raise SigtablesError("power needs the true correlation; give rho, such as 0.2,0.5")
        return _power_table(family, alpha, precision)
    pairs = ((size, each) for size in sizes for each in lags if exists(size, each))
    if alpha is None and at is None and not moments:
        if any(rhos) or not all(anderson.Roots.of(fit, *pair).symmetric for pair in pairs):
            alpha = BOTH_TAILS
        else:
            family = replace(family, remark="The law is symmetric: the lower points are these with a minus sign.")
    return family_table(family, alpha, at, moments, precision)


def _known_mean_family(kind: str, subject: str, N: Grid, **parts: Any) -> Family:
    return Family(
        kind=kind,
        subject=f"the {subject} serial correlation $r$ about a known mean",
        column="r",
        symbol="r",
        sizes=grids.wholes(N, "N", 1, anderson.MAX_N),
        exists=lambda N, method, **_: laws.least_N(method) <= N,
        absence=lambda: SigtablesError("N leaves too few degrees of freedom; it must be at least 2, or 3 if smoothed"),
        **parts,
    )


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
    variants = {"method": grids.methods("exact" if method is None else method, koopmans.METHODS)}
    hidden = ["method"] * (method is None)
    family = _known_mean_family("points", "non-circular", N, law=laws.koopmans_law, variants=variants, hidden=hidden)
    return family_table(family, alpha, at, moments, Precision.of(digits, precise, jobs))


def leipnik_table(
    N: Grid,
    *,
    rho: Grid = 0,
    method: str | Iterable[str] = leipnik.METHODS,
    alpha: Grid | None = None,
    at: Grid | None = None,
    moments: bool = False,
    digits: int | None = None,
    precise: bool = False,
    jobs: int = 1,
) -> Table:
    """r′ with P(r > r′) = α, for the circular serial correlation about a known mean when the true one is ρ."""
    variants = {"rho": _correlations(rho), "method": grids.methods(method, leipnik.METHODS)}
    family = _known_mean_family("leipnik", "circular", N, law=laws.leipnik_law, variants=variants)
    return family_table(family, alpha, at, moments, Precision.of(digits, precise, jobs))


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
    family = Family(
        kind="points",
        subject="von Neumann's ratio $δ²/s²$",
        column="ratio",
        symbol="δ²/s²",
        law=lambda sizes: durbin_watson.von_neumann_law(np.array(sizes)),
        sizes=grids.wholes(N, "N", 1, durbin_watson.MAX_N),
        upper=False,
        exists=lambda N: durbin_watson.least_N(0, True) <= N,
        absence=lambda: SigtablesError("N leaves too few degrees of freedom; it must be at least 3"),
        remark="The ratio is $Nd/(N − 1)$.",
    )
    return family_table(family, alpha, at, moments, Precision.of(digits, precise, jobs))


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
    listed: list[Number] = list(grids.entries(roots, "root"))
    law = laws.ratio_law(listed)
    subject = f"$r = Σνz²/Σz²$ with {len(listed):,} roots"
    family = Family(kind="points", subject=subject, column="r", symbol="r", law=lambda _: law, hidden=["N"])
    return family_table(family, alpha, at, moments, Precision.of(digits, precise, jobs))
