"""The tables that every continuous statistic has: significance points, tail probabilities and moments."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from sigtables.arguments import flag
from sigtables.errors import SigtablesError
from sigtables.parallel import map_in_processes
from sigtables.ratio.cells import CHUNK, Cells, Quantiles, Tails
from sigtables.ratio.digits import moment, texts
from sigtables.ratio.law import Law
from sigtables.rounding import fixed
from sigtables.tables import build, grids
from sigtables.tables.build import Axes, Cases
from sigtables.tables.columns import ALPHA, KURTOSIS, MEAN, METHOD, SIZE, SKEWNESS, TAIL, VARIANCE, Column, Holds
from sigtables.tables.grids import Axis, Grid, Precision
from sigtables.tables.schema import CURVES, Picture, Schema
from sigtables.tables.table import Table

MOMENTS = (MEAN, VARIANCE, SKEWNESS, KURTOSIS)
METHOD_NOTES = {
    "beta": "beta is the beta law on (−1, 1) with the exact mean and variance",
    "normal": "normal is the normal law with the exact mean and variance",
    "smoothed": "smoothed is the law with its roots spread continuously",
}


@dataclass(frozen=True)
class Laws:
    """The laws that one call of a table function asks for.

    `law` takes a list of N, and `exists` one N; both take a value of each variant, by the name of its column.
    """

    law: Callable[..., Law]
    sizes: Axis[int]
    variants: Axes = field(default_factory=dict)
    constants: Mapping[Column, str] = field(default_factory=dict)
    hidden: Sequence[Column] = ()  # left at their default, and so given no column
    exists: Callable[..., bool] = lambda N, **variant: True
    absence: Callable[[], SigtablesError] = SigtablesError  # why none exists
    detail: str = ""  # ends the title
    remark: str = ""  # ends the note

    def cases(self, points: Axes, values: int) -> Cases:
        """Those that exist, N changing fastest. The table is refused if it would be too large."""
        axes = {**self.variants, SIZE: self.sizes}
        build.require_room_for({**axes, **points}, values)
        names = [column.name for column in self.variants]

        def exists(*case: Any) -> bool:
            return self.exists(case[-1], **dict(zip(names, case[:-1], strict=True)))

        cases = Cases.crossing(axes).where(exists)
        if not len(cases):
            raise self.absence()
        return cases

    def batches(self, cases: Cases, most: int = CHUNK) -> Iterator[tuple[list[int], dict[str, Any]]]:
        """The arguments of `law` for the cases in turn, in lengths that suit the engine."""
        for run in cases.runs(list(self.variants), most):
            first = run.take(slice(1))
            yield run[SIZE], {column.name: first[column][0] for column in self.variants}

    def table(self, schema: Schema, columns: Mapping[Column, Sequence[str]], definition: str) -> Table:
        shown = {column: cells for column, cells in columns.items() if column not in self.hidden}
        approximations = [METHOD_NOTES[method] for method in self.variants.get(METHOD, ()) if method != "exact"]
        method = f"Approximations: {'; '.join(approximations)}." if approximations else "Exact under normality."
        note = " ".join(filter(None, [definition, method, self.remark]))
        return schema.table(build.with_constants(shown, self.constants), note, self.detail)


@dataclass(frozen=True)
class Family:
    """The declaration of a continuous statistic, from which the schemas of its tables follow."""

    command: str
    subject: str  # markup that completes 'Significance points of …'
    statistic: Column
    build: Callable[..., Table]  # the table function
    arguments: tuple[Column, ...] = (SIZE,)  # the columns that describe a law, in the order of the CSV
    options: tuple[Column, ...] = ()  # those of them that a table may lack
    upper: bool = True  # the tail that α is
    picture: Picture = CURVES
    read_caption: Callable[[str], dict[str, str]] = lambda _: {}

    def schema(self, option: str, title: str, points: tuple[Column, ...], values: tuple[Column, ...]) -> Schema:
        """Of a table with these values at these points. The methods stand side by side, under each point."""
        before = tuple(column for column in self.arguments if column != METHOD)
        after = tuple(column for column in self.arguments if column == METHOD)
        spread = tuple(each for each in before + points + after if each.holds not in (Holds.FLAG, Holds.LIST))
        return Schema(
            name=f"{self.command} {option}".strip(),
            title=f"{title} {self.subject}",
            columns=before + points + after + values,
            values=values,
            options=self.options,
            build=self.build,
            down=spread[:1],
            across=spread[1:],
            identifiable=SIZE in self.arguments,
            read_caption=self.read_caption,
        )

    @cached_property
    def points(self) -> Schema:
        return replace(self.schema("", "Significance points of", (ALPHA,), (self.statistic,)), picture=self.picture)

    @cached_property
    def tails(self) -> Schema:
        """Its columns are those of the points, with P in the place of alpha."""
        return replace(
            self.schema("--at", "Tail probabilities of", (self.statistic,), (TAIL,)),
            columns=tuple(TAIL if column == ALPHA else column for column in self.points.columns),
            at=self.statistic,
            headings={self.statistic: "$x$"},
            picture=self.picture,
        )

    @cached_property
    def moments(self) -> Schema:
        schema = self.schema("--moments", "Moments of", (), MOMENTS)
        return replace(schema, build=partial(self.build, moments=True), identifiable=False)

    @property
    def schemas(self) -> list[Schema]:
        return [self.points, self.tails, self.moments]

    def table(
        self, laws: Laws, precision: Precision, alpha: Grid | None = None, at: Grid | None = None, moments: bool = False
    ) -> Table:
        """The table that these arguments of a table function ask for."""
        grids.at_most_one(alpha=alpha, at=at, moments=flag(moments, "moments"))
        if moments:
            return self._moments_table(laws, precision)
        tail = f"P({self.statistic.heading.strip('$')} {'>' if self.upper else '<'} x)"
        if at is None:
            columns = self._computed(self.points, laws, Quantiles, ALPHA, grids.levels(alpha), precision)
            return laws.table(self.points, columns, f"Each entry $x$ has ${tail} = α$.")
        columns = self._computed(self.tails, laws, Tails, self.statistic, grids.numbers(at, "at"), precision)
        return laws.table(self.tails, columns, f"Each entry is ${tail}$.")

    def _computed(
        self, schema: Schema, laws: Laws, sort: type[Cells], point: Column, points: Axis[Any], precision: Precision
    ) -> dict[Column, Sequence[str]]:
        (value,) = schema.values
        cases = laws.cases({point: points}, 1)

        def batches() -> Iterator[Cells]:
            for sizes, variant in laws.batches(cases):
                yield from sort.crossing(laws.law(sizes, **variant), points.values, self.upper)

        digits = precision.figures if schema.is_significant(value) else precision.places()
        cells = texts(batches(), len(cases) * len(points), digits, precision.effort)
        return build.tidy(cases, {point: points}, {value: cells}, schema.down + schema.across)

    def _moments_table(self, laws: Laws, precision: Precision) -> Table:
        cases = laws.cases({}, len(MOMENTS))
        singles = [laws.law(sizes, **variant) for sizes, variant in laws.batches(cases, most=1)]
        rows = map_in_processes(partial(_moment_texts, precision.places()), singles, precision.effort.jobs, "moments")
        columns = build.tidy(cases, {}, build.from_rows(MOMENTS, rows), self.moments.down + self.moments.across)
        return laws.table(self.moments, columns, "")


def _moment_texts(places: int, law: Law) -> list[str]:
    return [fixed(moment(law, order), places, law.digits_lost) for order in range(len(MOMENTS))]
