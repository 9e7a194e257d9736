"""Tables of the Durbin–Watson bounds, of the p-values that they allow, and of the limits of d's moments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from typing import TypeVar

import numpy as np

from sigtables.arguments import Number, brief, choice, exact, flag, written_size
from sigtables.errors import SigtablesError
from sigtables.parallel import map_in_processes
from sigtables.progress import track
from sigtables.ratio.cells import Quantiles, Tails
from sigtables.ratio.digits import reals, texts
from sigtables.ratio.law import Law
from sigtables.rounding import Real, compare, fixed, from_mpmath, significant
from sigtables.serial import durbin_watson
from sigtables.tables import build, grids
from sigtables.tables.build import Axes, Cases
from sigtables.tables.columns import ALPHA, SIZE, Column, Holds
from sigtables.tables.grids import Axis, Grid, Precision
from sigtables.tables.schema import Picture, Schema, bare
from sigtables.tables.table import Table

Cell = TypeVar("Cell")

K = Column("k", "$k$")
INTERCEPT = Column("intercept", holds=Holds.FLAG, default="true", switch="--no-intercept")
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


@dataclass(frozen=True)
class Alternative:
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


@dataclass(frozen=True)
class _Designs:
    """The regressions that one call asks for."""

    axes: Axes
    intercept: bool

    def cases(self, points: Axes, values: int) -> Cases:
        """Those that exist, in rising order of k, as the engine wants them."""
        build.require_room_for({**self.axes, **points}, values)
        durbin_watson.require_freedom(max(self.axes[SIZE].ends), min(self.axes[K].ends), self.intercept)
        cases = Cases.crossing(self.axes).where(lambda N, k: durbin_watson.least_N(k, self.intercept) <= N)
        return cases.take(np.argsort(cases[K], kind="stable"))

    def laws(self, cases: Cases, mirrored: bool) -> Iterator[Law]:
        """The laws of dL and of dU for each case in turn, in batches."""
        return durbin_watson.bound_pairs(cases[SIZE], cases[K], self.intercept, mirrored)

    @property
    def constants(self) -> dict[Column, str]:
        return {} if self.intercept else {INTERCEPT: "false"}

    @property
    def k_note(self) -> str:
        if self.intercept:
            return "$k$ counts the regressors and leaves out the constant."
        return "No constant is fitted, and $k$ counts the regressors."


def durbin_watson_table(
    N: Grid,
    k: Grid,
    *,
    intercept: bool = True,
    alpha: Grid | None = None,
    at: Grid | None = None,
    alternative: str | None = None,
    moments: bool = False,
    digits: int | None = None,
    precise: bool = False,
    jobs: int = 1,
) -> Table:
    """The bounds dL and dU with P(d < bound) = α. k leaves out the constant.

    `at` gives the range of the p-value of an observed d, and a verdict; `moments` the limits of d's mean and variance.
    """
    precision, levels = Precision.of(digits, precise, jobs), grids.levels("0.05" if alpha is None else alpha)
    moments = flag(moments, "moments")
    grids.at_most_one(moments=moments, alpha=alpha)
    grids.at_most_one(moments=moments, at=at)
    if alternative is not None and at is None:
        raise SigtablesError("an alternative needs an observed d; give one with --at")
    axes = {SIZE: grids.wholes(N, "N", 1, durbin_watson.MAX_N), K: grids.wholes(k, "k", 0, durbin_watson.MAX_K)}
    designs = _Designs(axes, flag(intercept, "intercept"))
    if moments:
        return _moments_table(designs, precision)
    if at is None:
        return _bounds_table(designs, levels, precision)
    return _test_table(designs, levels, grids.axis(at, "at", _observed), alternative, precision)


def _observed(value: Number) -> Fraction:
    d = exact(value, "at")
    if not 0 <= d <= 4:
        raise SigtablesError(f"d = {brief(d)} is impossible: the statistic lies between 0 and 4")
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
    designs: _Designs, cases: Cases, levels: Sequence[Fraction], mirrored: bool, precision: Precision
) -> tuple[list[str], list[str]]:
    """dL and dU, by case and then level."""
    batches = (batch for law in designs.laws(cases, mirrored) for batch in Quantiles.crossing(law, levels, False))
    cells = texts(batches, 2 * len(cases) * len(levels), precision.places(), precision.effort)
    return _unpaired(cells, len(levels))


def _bounds_table(designs: _Designs, levels: Axis[Fraction], precision: Precision) -> Table:
    cases = designs.cases({ALPHA: levels}, len(BOUNDS.values))
    lower, upper = _bounds(designs, cases, levels.values, False, precision)
    columns = build.tidy(cases, {ALPHA: levels}, {LOWER: lower, UPPER: upper}, BOUNDS.columns)
    note = (
        "The lower $α$ point of $d$ lies between $d_L$ and $d_U$ whatever the regressors: below $d_L$ reject in favour "
        f"of positive correlation, above $d_U$ retain. {designs.k_note} Exact under normality."
    )
    return BOUNDS.table(build.with_constants(columns, designs.constants), note)


def _doubled(tail: Real) -> Real:
    assert callable(tail)
    return lambda digits: tail(digits).doubled()


def _p_ranges(
    designs: _Designs, cases: Cases, observed: Sequence[Fraction], alternative: Alternative, precise: bool
) -> Iterator[tuple[Sequence[Real], Sequence[Real]]]:
    """By case and then observed d, the least and the greatest p-value: each is the smallest of its list, and of 1."""
    least: list[list[Real]] = []
    greatest: list[list[Real]] = []
    for upper in alternative.upper_tails:
        batches = (batch for law in designs.laws(cases, False) for batch in Tails.crossing(law, observed, upper))
        tails: list[Real] = list(reals(batches, precise))
        if len(alternative.upper_tails) == 2:
            tails = list(map(_doubled, tails))
        of_lower, of_upper = _unpaired(tails, len(observed))
        least.append(of_lower if upper else of_upper)
        greatest.append(of_upper if upper else of_lower)
    return zip(zip(*least, strict=True), zip(*greatest, strict=True), strict=True)


def _p_text(tails: Sequence[Real], figures: int, spare: int) -> str:
    return min((significant(p, figures, spare) for p in [*tails, Fraction(1)]), key=Decimal)


def _test_table(
    designs: _Designs, levels: Axis[Fraction], observed: Axis[Fraction], name: str | None, precision: Precision
) -> Table:
    alternative = ALTERNATIVES[choice("positive" if name is None else name, "alternative", ALTERNATIVES)]
    points = {OBSERVED: observed, ALPHA: levels}
    cases = designs.cases(points, len(TEST.values))
    one_sided = [alpha / len(alternative.upper_tails) for alpha in levels]
    lower, upper = _bounds(designs, cases, one_sided, alternative.mirrored, precision)
    ranges = _p_ranges(designs, cases, observed.values, alternative, precision.effort.precise)
    spare = max(map(written_size, observed)) + max(map(written_size, levels))
    rows = []
    for index, (least, greatest) in track(enumerate(ranges), len(cases) * len(observed), "p-values"):
        p_min, p_max = _p_text(least, precision.figures, spare), _p_text(greatest, precision.figures, spare)
        first_bound = index // len(observed) * len(levels)
        for bound, alpha in enumerate(levels, first_bound):
            surely_significant = any(compare(p, alpha, spare) <= 0 for p in greatest)
            surely_not = all(compare(p, alpha, spare) > 0 for p in least)
            verdict = durbin_watson.verdict(surely_significant, surely_not)
            rows.append((lower[bound], upper[bound], p_min, p_max, verdict))
    columns = build.tidy(cases, points, build.from_rows(TEST.values, rows), TEST.columns)
    constants = designs.constants if name is None else {**designs.constants, ALTERNATIVE: name}
    note = (
        f"Whatever the regressors, the p-value lies in this range. {alternative.reading} {designs.k_note} "
        "Exact under normality."
    )
    detail = f" against {alternative.against} serial correlation"
    return TEST.table(build.with_constants(columns, constants), note, detail)


def _limit_texts(places: int, design: tuple[int, ...]) -> list[str]:
    limits = cache(partial(durbin_watson.moment_limits, *design))

    def limit(index: int) -> Real:
        return from_mpmath(lambda mp: limits(mp)[index])

    return [fixed(limit(index), places) for index in range(len(MOMENT_LIMITS))]


def _moments_table(designs: _Designs, precision: Precision) -> Table:
    if not designs.intercept:
        raise SigtablesError("the limits of the moments are known only for a regression with a constant")
    cases = designs.cases({}, len(MOMENT_LIMITS))
    work = partial(_limit_texts, precision.places())
    rows = map_in_processes(work, list(cases.rows()), precision.effort.jobs, "moments")
    columns = build.tidy(cases, {}, build.from_rows(MOMENT_LIMITS, rows), LIMITS.columns)
    return LIMITS.table(columns, f"Limits over all regressors, under independence and normality. {designs.k_note}")


def _read_caption(caption: str) -> dict[str, str]:
    arguments = {INTERCEPT.name: "false"} if bare("No constant is fitted") in caption else {}
    for name, alternative in ALTERNATIVES.items():
        if bare(f"against {alternative.against} serial correlation") in caption:
            arguments[ALTERNATIVE.name] = name
    return arguments


BOUNDS = Schema(
    name="dw",
    title="Durbin–Watson bounds",
    columns=(SIZE, K, INTERCEPT, ALPHA, LOWER, UPPER),
    values=(LOWER, UPPER),
    options=(INTERCEPT,),
    build=durbin_watson_table,
    down=(SIZE,),
    across=(ALPHA, K),
    picture=Picture("band"),
    read_caption=_read_caption,
)
TEST = Schema(
    name="dw --at",
    title="Durbin–Watson bounds test",
    columns=(SIZE, K, INTERCEPT, OBSERVED, ALPHA, LOWER, UPPER, LEAST_P, GREATEST_P, VERDICT, ALTERNATIVE),
    values=(LOWER, UPPER, LEAST_P, GREATEST_P, VERDICT),
    options=(INTERCEPT, ALTERNATIVE),
    build=durbin_watson_table,
    down=(SIZE, K, OBSERVED, ALPHA),
    at=OBSERVED,
    picture=Picture("band", curves=(LEAST_P, GREATEST_P)),
    read_caption=_read_caption,
)
LIMITS = Schema(
    name="dw --moments",
    title="Limits of the mean and variance of the Durbin–Watson $d$",
    columns=(SIZE, K, *MOMENT_LIMITS),
    values=MOMENT_LIMITS,
    build=partial(durbin_watson_table, moments=True),
    down=(SIZE, K),
)
SCHEMAS = [BOUNDS, TEST, LIMITS]
