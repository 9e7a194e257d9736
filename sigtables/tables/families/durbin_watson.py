"""Tables of the Durbin–Watson bounds, of the p-values that they allow, and of the limits of d's moments."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from sigtables.core.arguments import Number, as_bool, as_choice, as_fraction, digit_count, format_abbreviated
from sigtables.core.errors import SigtablesError
from sigtables.core.parallel import map_in_processes
from sigtables.core.progress import track
from sigtables.core.rounding import Real, compare, format_fixed, format_significant, from_mpmath
from sigtables.ratio.adaptive_precision import reals, texts
from sigtables.ratio.queries import Quantiles, Tails
from sigtables.serial import durbin_watson
from sigtables.tables import builder, grids
from sigtables.tables.builder import Cases
from sigtables.tables.columns import ALPHA, LAG, SIZE, Column, Holds, K
from sigtables.tables.durbin_watson_designs import DUMMIES, INTERCEPT, UNITS, AtLag, Designs, Panels, Series, designs_of
from sigtables.tables.grids import Axis, Grid, Precision
from sigtables.tables.schema import Picture, Schema, Written, bare
from sigtables.tables.table import Table

if TYPE_CHECKING:
    from sigtables.proof.claims import Claim

Cell = TypeVar("Cell")

ALTERNATIVE = Column("alternative", holds=Holds.WORD, default="positive")
OBSERVED = Column("d", "$d$")
LOWER, UPPER = Column("dL", "$d_L$"), Column("dU", "$d_U$")
LEAST_P = Column("p_min", "least $p$", Holds.PROBABILITY)
GREATEST_P = Column("p_max", "greatest $p$", Holds.PROBABILITY)
VERDICT = Column("verdict", holds=Holds.WORD)
MOMENT_LIMITS = (
    Column("mean_min", "least mean"),
    Column("mean_max", "greatest mean"),
    Column("variance_min", "least variance"),
    Column("variance_max", "greatest variance"),
)


class Alternative(NamedTuple):
    against: str  # the correlation, in the title
    reading: str  # what the bounds are, in the note
    upper_tails: tuple[bool, ...]  # the tails of d that it tests

    @property
    def mirrored(self) -> bool:
        """Whether the bounds are those of 4 − d."""
        return self.upper_tails == (True,)


ALTERNATIVES = {
    "positive": Alternative("positive", "The bounds are lower $α$ points of $d$.", (False,)),
    "negative": Alternative("negative", "The bounds are lower $α$ points of $4 − d$.", (True,)),
    "two-sided": Alternative(
        "positive or negative", "The bounds are lower $α/2$ points, and both tails are tested.", (False, True)
    ),
}


def durbin_watson_table(
    N: Grid,
    k: Grid,
    *,
    intercept: bool = True,
    units: Grid | None = None,
    lag: Grid | None = None,
    dummies: bool = False,
    alpha: Grid | None = None,
    at: Grid | None = None,
    alternative: str | None = None,
    moments: bool = False,
    digits: int | None = None,
    precise: bool = False,
    jobs: int = 1,
    certify: bool = False,
) -> Table:
    """The Durbin–Watson bounds dL and dU, between which the lower α point of d lies whatever the regressors.

    Parameters
    ----------
    N : grid
        Sample sizes: a number, a collection of them, or text such as '6:40,45:100:5'.
    k : grid
        Numbers of regressors, which leave out the constants.
    intercept : bool
        Whether a constant is fitted.
    units : grid, optional
        Give the bounds for a balanced panel of so many units, each with N periods and a constant.
    lag : grid, optional
        Give the bounds for d at these lags.
    dummies : bool
        With `lag`, a constant is fitted for each season.
    alpha : grid, optional
        Levels; 0.05 by default.
    at : grid, optional
        Observed values of d: add the range of each one's p-value, and a verdict.
    alternative : str, optional
        With `at`: 'positive', the default, 'negative' or 'two-sided'.
    moments : bool
        Give the limits of the mean and variance of d instead.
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
        With the columns N, k, alpha, dL and dU, and one for each option that is given.

    Examples
    --------
    >>> import sigtables
    >>> print(sigtables.durbin_watson_table(20, 1, lag=4).render("csv"), end="")
    N,lag,k,alpha,dL,dU
    20,4,1,0.05,0.924,1.102
    """
    precision, levels = Precision.of(digits, precise, jobs, certify), grids.levels("0.05" if alpha is None else alpha)
    moments = as_bool(moments, "moments")
    grids.at_most_one(moments=moments, alpha=alpha)
    grids.at_most_one(moments=moments, at=at)
    if alternative is not None and at is None:
        raise SigtablesError("an alternative needs an observed d; give one with --at")
    designs = designs_of(N, k, as_bool(intercept, "intercept"), units, lag, as_bool(dummies, "dummies"))
    if moments:
        table = _moments_table(designs, precision)
    elif at is None:
        table = _bounds_table(designs, levels, precision)
    else:
        table = _test_table(designs, levels, grids.axis(at, "at", _observed), alternative, precision)
    return builder.finished(table, precision)


def _observed(value: Number) -> Fraction:
    d = as_fraction(value, "at")
    if not 0 <= d <= 4:
        raise SigtablesError(f"d = {format_abbreviated(d)} is impossible: the statistic lies between 0 and 4")
    return d


def _unpaired(cells: Sequence[Cell], points: int) -> tuple[list[Cell], list[Cell]]:
    """Those of dL and those of dU, from cells that run by case, by bound and then by point."""
    lower: list[Cell] = []
    upper: list[Cell] = []
    for first in range(0, len(cells), 2 * points):
        lower += cells[first : first + points]
        upper += cells[first + points : first + 2 * points]
    return lower, upper


def _bounds(
    designs: Designs, cases: Cases, levels: Sequence[Fraction], mirrored: bool, precision: Precision
) -> tuple[list[str], list[str]]:
    """dL and dU, by case and then level."""
    batches = (
        batch
        for distribution in designs.distributions(cases, mirrored)
        for batch in Quantiles.crossing(distribution, levels, False)
    )
    cells = texts(batches, 2 * len(cases) * len(levels), precision.places(), precision.effort)
    return _unpaired(cells, len(levels))


def _bounds_table(designs: Designs, levels: Axis[Fraction], precision: Precision) -> Table:
    schema = BOUNDS[type(designs)]
    cases = designs.cases({ALPHA: levels}, len(schema.values))
    lower, upper = _bounds(designs, cases, levels.values, False, precision)
    columns = builder.tidy(cases, {ALPHA: levels}, {LOWER: lower, UPPER: upper}, schema.columns)
    note = (
        "The lower $α$ point of $d$ lies between $d_L$ and $d_U$ whatever the regressors: below $d_L$ reject in favour "
        f"of positive correlation, above $d_U$ retain. {designs.k_note} Exact under normality."
    )
    return schema.table(builder.with_constants(columns, designs.constants), note, designs.detail)


def _doubled(tail: Real) -> Real:
    assert callable(tail)
    return lambda digits: tail(digits).doubled()


def _p_ranges(
    designs: Designs, cases: Cases, observed: Sequence[Fraction], alternative: Alternative, precise: bool
) -> Iterator[tuple[Sequence[Real], Sequence[Real]]]:
    """By case and then observed d, the least and the greatest p-value: each is the smallest of its list, and of 1."""
    least: list[list[Real]] = []
    greatest: list[list[Real]] = []
    for upper in alternative.upper_tails:
        batches = (
            batch
            for distribution in designs.distributions(cases, False)
            for batch in Tails.crossing(distribution, observed, upper)
        )
        tails: list[Real] = list(reals(batches, precise))
        if len(alternative.upper_tails) == 2:
            tails = list(map(_doubled, tails))
        of_lower, of_upper = _unpaired(tails, len(observed))
        least.append(of_lower if upper else of_upper)
        greatest.append(of_upper if upper else of_lower)
    return zip(zip(*least, strict=True), zip(*greatest, strict=True), strict=True)


def _p_text(tails: Sequence[Real], figures: int, spare: int) -> str:
    return min((format_significant(p, figures, spare) for p in [*tails, Fraction(1)]), key=Decimal)


def _test_table(
    designs: Designs, levels: Axis[Fraction], observed: Axis[Fraction], name: str | None, precision: Precision
) -> Table:
    alternative = ALTERNATIVES[as_choice("positive" if name is None else name, "alternative", ALTERNATIVES)]
    schema = TESTS[type(designs)]
    points = {OBSERVED: observed, ALPHA: levels}
    cases = designs.cases(points, len(schema.values))
    one_sided = [alpha / len(alternative.upper_tails) for alpha in levels]
    lower, upper = _bounds(designs, cases, one_sided, alternative.mirrored, precision)
    ranges = _p_ranges(designs, cases, observed.values, alternative, precision.effort.precise)
    spare = max(map(digit_count, observed)) + max(map(digit_count, levels))
    rows = []
    for index, (least, greatest) in track(enumerate(ranges), len(cases) * len(observed), "p-values"):
        p_min, p_max = _p_text(least, precision.figures, spare), _p_text(greatest, precision.figures, spare)
        first_bound = index // len(observed) * len(levels)
        for bound, alpha in enumerate(levels, first_bound):
            surely_significant = any(compare(p, alpha, spare) <= 0 for p in greatest)
            surely_not = all(compare(p, alpha, spare) > 0 for p in least)
            verdict = durbin_watson.verdict(surely_significant, surely_not)
            rows.append((lower[bound], upper[bound], p_min, p_max, verdict))
    columns = builder.tidy(cases, points, builder.from_rows(schema.values, rows), schema.columns)
    constants = designs.constants if name is None else {**designs.constants, ALTERNATIVE: name}
    note = (
        f"Whatever the regressors, the p-value lies in this range. {alternative.reading} {designs.k_note} "
        "Exact under normality."
    )
    detail = f" against {alternative.against} serial correlation{designs.detail}"
    return schema.table(builder.with_constants(columns, constants), note, detail)


def _limit_texts(places: int, design: tuple[int, ...]) -> list[str]:
    limits = cache(partial(durbin_watson.moment_limits, *design))

    def limit(index: int) -> Real:
        return from_mpmath(lambda mp: limits(mp)[index])

    return [format_fixed(limit(index), places) for index in range(len(MOMENT_LIMITS))]


def _moments_table(designs: Designs, precision: Precision) -> Table:
    if not isinstance(designs, Series):
        raise SigtablesError("the limits of the moments are not known for a panel or at a lag; leave out moments")
    if not designs.intercept:
        raise SigtablesError("the limits of the moments are known only for a regression with a constant")
    cases = designs.cases({}, len(MOMENT_LIMITS))
    work = partial(_limit_texts, precision.places())
    rows = map_in_processes(work, list(cases.rows()), precision.effort.jobs, "moments")
    columns = builder.tidy(cases, {}, builder.from_rows(MOMENT_LIMITS, rows), LIMITS.columns)
    return LIMITS.table(columns, f"Limits over all regressors, under independence and normality. {designs.k_note}")


def _read_caption(caption: str) -> dict[str, str]:
    arguments = {INTERCEPT.name: "false"} if bare("No constant is fitted") in caption else {}
    if bare(AtLag.WITH_DUMMIES) in caption:
        arguments[DUMMIES.name] = "true"
    for name, alternative in ALTERNATIVES.items():
        if bare(f"against {alternative.against} serial correlation") in caption:
            arguments[ALTERNATIVE.name] = name
    return arguments


def _claim(value: Written) -> "Claim":
    """Of a value in any table of bounds."""
    from sigtables.proof import claims, distributions

    row = {column.name: column.default for column in (INTERCEPT, UNITS, LAG, DUMMIES, ALTERNATIVE)} | {
        **value.arguments
    }
    lower = distributions.Bound(
        SIZE.whole(row),
        K.whole(row),
        upper=False,
        intercept=INTERCEPT.argument(row[INTERCEPT.name]),
        units=UNITS.whole(row),
        lag=LAG.whole(row),
        dummies=DUMMIES.argument(row[DUMMIES.name]),
    )
    upper = replace(lower, upper=True)
    alpha, alternative = ALPHA.number(row), row[ALTERNATIVE.name]
    if value.column in (LOWER.name, UPPER.name):
        distribution = replace(lower if value.column == LOWER.name else upper, mirrored=alternative == "negative")
        return value.fixed(
            claims.Quantile(distribution, alpha / 2 if alternative == "two-sided" else alpha, upper=False)
        )
    least, greatest = claims.p_range(lower, upper, OBSERVED.number(row), alternative)
    if value.column == VERDICT.name:
        return claims.verdict(least, greatest, alpha, value.text)
    return value.significant(least if value.column == LEAST_P.name else greatest)


def _limit_claim(value: Written) -> "Claim":
    from sigtables.proof.claims import MomentLimit

    return value.fixed(MomentLimit(SIZE.whole(value.arguments), K.whole(value.arguments), value.column))


def _bounds_schema(designs: type[Designs]) -> Schema:
    return Schema(
        name=designs.COMMAND,
        title=f"Durbin–Watson bounds{designs.SETTING}",
        columns=(*designs.COLUMNS, ALPHA, LOWER, UPPER),
        values=(LOWER, UPPER),
        options=tuple(column for column in designs.COLUMNS if column.holds is Holds.FLAG),
        build=durbin_watson_table,
        down=tuple(column for column in designs.COLUMNS if column in (SIZE, UNITS)),
        across=(ALPHA, *(column for column in designs.COLUMNS if column in (LAG, K))),
        picture=Picture("band"),
        claims=partial(map, _claim),
        upper=False,
        contested=tuple(column for column in designs.COLUMNS if column in (UNITS, LAG, DUMMIES)),
        read_caption=_read_caption,
    )


def _test_schema(designs: type[Designs]) -> Schema:
    bounds = BOUNDS[designs]
    values = (LOWER, UPPER, LEAST_P, GREATEST_P, VERDICT)
    return replace(
        bounds,
        name=f"{designs.COMMAND} --at",
        title=f"Durbin–Watson bounds test{designs.SETTING}",
        columns=(*designs.COLUMNS, OBSERVED, ALPHA, *values, ALTERNATIVE),
        values=values,
        options=(*bounds.options, ALTERNATIVE),
        down=(*(column for column in designs.COLUMNS if column not in bounds.options), OBSERVED, ALPHA),
        across=(),
        at=OBSERVED,
        picture=Picture("band", curves=(LEAST_P, GREATEST_P)),
    )


BOUNDS: dict[type[Designs], Schema] = {designs: _bounds_schema(designs) for designs in (Series, Panels, AtLag)}
TESTS = {designs: _test_schema(designs) for designs in BOUNDS}
LIMITS = Schema(
    name="dw --moments",
    title="Limits of the mean and variance of the Durbin–Watson $d$",
    columns=(SIZE, K, *MOMENT_LIMITS),
    values=MOMENT_LIMITS,
    build=partial(durbin_watson_table, moments=True),
    down=(SIZE, K),
    claims=partial(map, _limit_claim),
)
SCHEMAS = [*BOUNDS.values(), *TESTS.values(), LIMITS]
