"""Tables of the Durbin–Watson bounds, of the p-values that they allow, and of the limits of d's moments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial

import numpy as np

from sigtables.arguments import choice, written, written_size
from sigtables.errors import SigtablesError
from sigtables.formats.book import Layout
from sigtables.parallel import map_in_processes
from sigtables.progress import track
from sigtables.ratio.cells import Tails
from sigtables.ratio.digits import reals, texts
from sigtables.rounding import Real, compare, fixed, from_mpmath, significant
from sigtables.serial import durbin_watson
from sigtables.tables import grids
from sigtables.tables.grids import Grid, Precision
from sigtables.tables.table import Table, by_column

MOMENT_LIMITS = ("mean_min", "mean_max", "variance_min", "variance_max")


@dataclass(frozen=True)
class _Designs:
    """The pairs (N, k) that exist, in the order of the table."""

    N: list[int]
    k: list[int]
    intercept: bool

    @classmethod
    def of(cls, N: Grid, k: Grid, intercept: bool, cells_each: int) -> "_Designs":
        sizes, ks = grids.wholes(N, "N", 1, durbin_watson.MAX_N), grids.wholes(k, "k", 0, durbin_watson.MAX_K)
        grids.require_room(len(sizes), len(ks), cells_each)
        durbin_watson.require_freedom(max(sizes), min(ks), intercept)
        rows, columns = np.nonzero(np.array(sizes)[:, None] >= [durbin_watson.least_N(each, intercept) for each in ks])
        return cls(np.array(sizes)[rows].tolist(), np.array(ks)[columns].tolist(), intercept)

    def by_k(self) -> tuple[list[int], list[int], list[int]]:
        """N and k in rising order of k, as the engine wants them, and where each of the table's pairs went."""
        order = np.argsort(self.k, kind="stable")
        return np.array(self.N)[order].tolist(), np.array(self.k)[order].tolist(), np.argsort(order).tolist()

    def columns(self, rows_each: int) -> dict[str, Sequence[str]]:
        spell = cache(str)
        data = {
            name: [spell(n) for n in part for _ in range(rows_each)] for name, part in (("N", self.N), ("k", self.k))
        }
        return {**data, **({} if self.intercept else {"intercept": ["false"] * len(data["N"])})}

    @property
    def k_note(self) -> str:
        if self.intercept:
            return "$k$ counts the regressors and leaves out the constant."
        return "No constant is fitted, and $k$ counts the regressors."

    def bounds(self, levels: Sequence[Fraction], mirrored: bool, precision: Precision) -> tuple[list[str], list[str]]:
        """dL and dU, by pair and then level."""
        sizes, ks, places = self.by_k()
        batches, count = durbin_watson.bound_cells(sizes, ks, levels, self.intercept, mirrored), len(levels)
        cells = texts(batches, 2 * len(sizes) * count, precision.places(), precision.effort)
        lower, upper = (
            [cells[(2 * place + side) * count + i] for place in places for i in range(count)] for side in (0, 1)
        )
        return lower, upper

    def tails(self, points: Sequence[Fraction], upper: bool, precise: bool) -> Iterator[tuple[Real, Real]]:
        """The least and greatest that a tail of d can be, by pair and then point."""
        sizes, ks, places = self.by_k()
        laws = durbin_watson.bound_pairs(sizes, ks, self.intercept)
        cells = list(reals((batch for law in laws for batch in Tails.crossing(law, points, upper)), precise))
        for place in places:
            for i in range(len(points)):
                of_lower, of_upper = (cells[(2 * place + side) * len(points) + i] for side in (0, 1))
                yield (of_lower, of_upper) if upper else (of_upper, of_lower)


def _bounds_table(designs: _Designs, levels: list[Fraction], precision: Precision) -> Table:
    lower, upper = designs.bounds(levels, False, precision)
    data = {
        **designs.columns(len(levels)),
        "alpha": list(map(written, levels)) * len(designs.N),
        "dL": lower,
        "dU": upper,
    }
    note = (
        "The lower $α$ point of $d$ lies between $d_L$ and $d_U$ whatever the regressors: below $d_L$ reject in favour "
        f"of positive correlation, above $d_U$ retain. {designs.k_note} Exact under normality."
    )
    return Table("bounds", "Durbin–Watson bounds", note, data, Layout(("N",), ("alpha", "k"), ("dL", "dU")))


def _doubled(tail: Real) -> Real:
    assert callable(tail)
    return lambda digits: tail(digits).doubled()


def _at_table(
    designs: _Designs, levels: list[Fraction], at: Grid, alternative: str | None, precision: Precision
) -> Table:
    points = grids.numbers(at, "at")
    grids.require_room(len(designs.N), len(levels), len(points), 5)
    for d in points:
        if not 0 <= d <= 4:
            raise SigtablesError(f"d = {written(d)} is impossible: the statistic lies between 0 and 4")
    sides = {"positive": [False], "negative": [True], "two-sided": [False, True]}[
        choice(alternative or "positive", "alternative", durbin_watson.ALTERNATIVES)
    ]
    lower, upper = designs.bounds([alpha / len(sides) for alpha in levels], sides == [True], precision)
    ranges = zip(*(designs.tails(points, side, precision.effort.precise) for side in sides), strict=True)
    spare, rows = max(map(written_size, points)) + max(map(written_size, levels)), []
    for index, by_side in track(enumerate(ranges), len(designs.N) * len(points), "p-values"):
        least, greatest = ([_doubled(p) if len(sides) == 2 else p for p in ends] for ends in zip(*by_side, strict=True))
        p_min, p_max = (
            min((significant(p, precision.figures, spare) for p in [*ends, Fraction(1)]), key=Decimal)
            for ends in (least, greatest)
        )
        pair, point = divmod(index, len(points))
        for i, alpha in enumerate(levels):
            verdict = durbin_watson.verdict(
                any(compare(p, alpha, spare) <= 0 for p in greatest), all(compare(p, alpha, spare) > 0 for p in least)
            )
            bound = pair * len(levels) + i
            rows.append((written(points[point]), written(alpha), lower[bound], upper[bound], p_min, p_max, verdict))
    values = ("dL", "dU", "p_min", "p_max", "verdict")
    data = designs.columns(len(points) * len(levels)) | by_column(("d", "alpha", *values), rows)
    if alternative is not None:
        data["alternative"] = [alternative] * len(rows)
    against, reading = {
        "positive": ("positive", "The bounds are lower $α$ points of $d$."),
        "negative": ("negative", "The bounds are lower $α$ points of $4 − d$."),
        "two-sided": ("positive or negative", "The bounds are lower $α/2$ points, and both tails are tested."),
    }[alternative or "positive"]
    note = f"Whatever the regressors, the p-value lies in this range. {reading} {designs.k_note} Exact under normality."
    title = f"Durbin–Watson bounds test against {against} serial correlation"
    return Table("bounds", title, note, data, Layout(("N", "k", "d", "alpha"), (), values))


def _limit_texts(places: int, design: tuple[int, int]) -> list[str]:
    limits = cache(partial(durbin_watson.moment_limits, *design))
    return [fixed(from_mpmath(partial(lambda i, mp: limits(mp)[i], i)), places) for i in range(len(MOMENT_LIMITS))]


def _moments_table(designs: _Designs, precision: Precision) -> Table:
    if not designs.intercept:
        raise SigtablesError("the limits of the moments are known only for a regression with a constant")
    pairs = list(zip(designs.N, designs.k, strict=True))
    rows = map_in_processes(partial(_limit_texts, precision.places()), pairs, precision.effort.jobs, "moments")
    note = f"Limits over all regressors, under independence and normality. {designs.k_note}"
    data = designs.columns(1) | by_column(MOMENT_LIMITS, rows)
    layout = Layout(("N", "k"), (), MOMENT_LIMITS)
    return Table("moments", "Limits of the mean and variance of the Durbin–Watson $d$", note, data, layout)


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
    grids.at_most_one(moments=moments, alpha=alpha)
    grids.at_most_one(moments=moments, at=at)
    if alternative is not None and at is None:
        raise SigtablesError("an alternative needs an observed d; give one with --at")
    designs = _Designs.of(N, k, intercept, len(MOMENT_LIMITS) if moments else 2 * len(levels))
    if moments:
        return _moments_table(designs, precision)
    return (
        _bounds_table(designs, levels, precision)
        if at is None
        else _at_table(designs, levels, at, alternative, precision)
    )
