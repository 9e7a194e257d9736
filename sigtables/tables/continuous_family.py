"""The four tables of every continuous statistic: critical values, type B₁ critical values, tails and moments."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from sigtables.core.arguments import as_bool
from sigtables.core.errors import SigtablesError
from sigtables.core.parallel import map_in_processes
from sigtables.core.rounding import format_fixed
from sigtables.ratio.adaptive_precision import moment, rounded_texts
from sigtables.ratio.distribution import DistributionBatch
from sigtables.ratio.queries import CHUNK, Quantiles, Queries, Tails
from sigtables.tables import builder, grids
from sigtables.tables.builder import Axes, Cases
from sigtables.tables.columns import (
    ALPHA,
    KURTOSIS,
    MEAN,
    METHOD,
    RHO,
    SIZE,
    SKEWNESS,
    TAIL,
    VARIANCE,
    Column,
    ColumnType,
)
from sigtables.tables.grids import Axis, Grid, Precision
from sigtables.tables.schema import CURVES, Claims, PlotSpec, Row, Schema, TableValue
from sigtables.tables.table import Table, by_column

if TYPE_CHECKING:
    from sigtables.proof.claims import Claim
    from sigtables.proof.distributions import ProverDistribution, ProverRatio

MOMENTS = (MEAN, VARIANCE, SKEWNESS, KURTOSIS)
SIDES = ("lower", "upper")
METHOD_NOTES = {
    "beta": "beta is a beta distribution on (−1, 1) with the exact mean and variance",
    "normal": "normal is a normal distribution with the exact mean and variance",
    "smoothed": "smoothed replaces the eigenvalues by a continuous spectrum",
}


@dataclass(frozen=True)
class DistributionGrid:
    """The distributions that one call of a table function asks for.

    `distribution` takes a list of N, and `exists` takes one N. Both take one value of each of the `variants`, as a
    keyword argument named after its column.
    """

    distribution: Callable[..., DistributionBatch]
    sizes: Axis[int]
    batch: int = CHUNK  # the most sample sizes that `distribution` takes at once
    variants: Axes = field(default_factory=dict)  # the axes other than N
    constants: Mapping[Column, str] = field(default_factory=dict)
    hidden: Sequence[Column] = ()  # arguments left at their default, which get no column
    exists: Callable[..., bool] = lambda N, **variant: True
    empty_error: Callable[[], SigtablesError] = SigtablesError  # the error to raise if no case exists
    detail: str = ""  # appended to the title
    remark: str = ""  # appended to the note
    extra_arguments: Row = field(default_factory=dict)  # for the prover: arguments with no column and no default

    def cases(self, points: Axes, values: int) -> Cases:
        """Return the cases that exist, with N changing fastest. Refuse a table that is too large."""
        axes = {**self.variants, SIZE: self.sizes}
        builder.check_table_size({**axes, **points}, values)
        names = [column.name for column in self.variants]

        def exists(*case: Any) -> bool:
            return self.exists(case[-1], **dict(zip(names, case[:-1], strict=True)))

        cases = Cases.crossing(axes).where(exists)
        if not len(cases):
            raise self.empty_error()
        return cases

    def batches(self, cases: Cases) -> Iterator[tuple[list[int], dict[str, Any]]]:
        """Yield the arguments of `distribution`, for at most `batch` cases at a time."""
        for chunk in cases.chunks(list(self.variants), self.batch):
            first = chunk.take(slice(1))
            yield chunk[SIZE], {column.name: first[column][0] for column in self.variants}

    def queries(
        self, cases: Cases, query_type: type[Queries], points: Axis[Fraction], upper: bool
    ) -> Iterator[Queries]:
        """Yield the queries for the engine, ordered by case and then by point."""
        for sizes, variant in self.batches(cases):
            yield from query_type.crossing(self.distribution(sizes, **variant), points.values, upper)

    def table(self, schema: Schema, columns: Mapping[Column, Sequence[str]], definition: str) -> Table:
        shown = {column: cells for column, cells in columns.items() if column not in self.hidden}
        approximations = [METHOD_NOTES[method] for method in self.variants.get(METHOD, ()) if method != "exact"]
        method = f"Approximations: {'; '.join(approximations)}." if approximations else "Exact under normality."
        note = " ".join(filter(None, [definition, method, self.remark]))
        return schema.table(builder.with_constants(shown, self.constants), note, self.detail)


@dataclass(frozen=True)
class ContinuousFamily:
    """The declaration of a continuous statistic, from which the schemas of its tables follow."""

    command: str
    subject: str  # markup that completes 'Significance points of …'
    statistic: Column
    build: Callable[..., Table]  # the table function
    arguments: tuple[Column, ...] = (SIZE,)  # the columns that describe a distribution, in the order of the CSV
    options: tuple[Column, ...] = ()  # the arguments that a table may omit
    upper: bool = True  # whether α is an upper-tail probability
    plot: PlotSpec = CURVES
    read_caption: Callable[[str], dict[str, str]] = lambda _: {}
    # Describes the distribution of a row to the prover, independently of the engine.
    exact_distribution: Callable[[Row], "ProverDistribution"] | None = None
    proved_methods: tuple[str, ...] = ("exact",)  # the methods that `exact_distribution` describes

    def schema(self, option: str, title: str, points: tuple[Column, ...], values: tuple[Column, ...]) -> Schema:
        """Return the schema of a table of `values` at `points`. The methods are side by side under each point."""
        before = tuple(column for column in self.arguments if column != METHOD)
        after = tuple(column for column in self.arguments if column == METHOD)
        laid_out = tuple(
            each for each in before + points + after if each.holds not in (ColumnType.FLAG, ColumnType.LIST)
        )
        return Schema(
            name=f"{self.command} {option}".strip(),
            title=f"{title} {self.subject}",
            columns=before + points + after + values,
            values=values,
            options=self.options,
            build=self.build,
            down=laid_out[:1],
            across=laid_out[1:],
            identifiable=SIZE in self.arguments,
            read_caption=self.read_caption,
            upper=self.upper,
        )

    @cached_property
    def points(self) -> Schema:
        schema = self.schema("", "Significance points of", (ALPHA,), (self.statistic,))
        return replace(schema, plot=self.plot, claims=self.claims(self._point_claim))

    @cached_property
    def tails(self) -> Schema:
        """The schema of --at. It has the columns of the critical values, with P in place of alpha."""
        return replace(
            self.schema("--at", "Tail probabilities of", (self.statistic,), (TAIL,)),
            columns=tuple(TAIL if column == ALPHA else column for column in self.points.columns),
            at=self.statistic,
            headings={self.statistic: "$x$"},
            plot=self.plot,
            claims=self.claims(self._tail_claim),
        )

    @cached_property
    def moments(self) -> Schema:
        return replace(
            self.schema("--moments", "Moments of", (), MOMENTS),
            build=partial(self.build, moments=True),
            identifiable=False,
            claims=self.claims(_moment_claim),
        )

    @cached_property
    def unbiased(self) -> Schema:
        ends = tuple(Column(f"{self.statistic.name}_{end}", f"{end} {self.statistic.heading}") for end in SIDES)
        return replace(
            self.schema("--unbiased", "Type $B_1$ points of", (ALPHA,), ends),
            build=partial(self.build, unbiased=True),
            claims=self.claims(_unbiased_claim),
        )

    @property
    def schemas(self) -> list[Schema]:
        return [self.points, self.tails, self.moments, self.unbiased]

    # Proof

    def claims(self, claim_of: Callable[[Any, TableValue], "Claim"]) -> Claims:
        """Return a schema's `claims`, which calls claim_of(distribution, value) for each provable value."""

        def each(values: Sequence[TableValue]) -> Iterator["Claim | None"]:
            distributions: dict[tuple[str, ...], ProverDistribution] = {}
            for value in values:
                if (
                    self.exact_distribution is None
                    or value.arguments.get(METHOD.name, "exact") not in self.proved_methods
                ):
                    yield None
                    continue
                key = tuple(value.arguments[column.name] for column in self.arguments)
                if key not in distributions:
                    distributions[key] = self.exact_distribution(value.arguments)
                yield claim_of(distributions[key], value)

        return each

    def _point_claim(self, distribution: "ProverDistribution", value: TableValue) -> "Claim":
        from sigtables.proof.claims import Quantile

        return value.fixed(Quantile(distribution, ALPHA.number(value.arguments), self.upper))

    def _tail_claim(self, distribution: "ProverDistribution", value: TableValue) -> "Claim":
        from sigtables.proof.claims import Tail

        return value.significant(Tail(distribution, self.statistic.number(value.arguments), self.upper))

    def require_provable(self, distributions: DistributionGrid) -> None:
        if self.exact_distribution is None:
            raise SigtablesError(f"the tables of {self.command} cannot be proved; leave out certify")
        for method in distributions.variants.get(METHOD, ()):
            if method not in self.proved_methods:
                raise SigtablesError(
                    f"the method {method} is an approximation and cannot be proved; use the method exact"
                )

    # Building

    def table(
        self,
        distributions: DistributionGrid,
        precision: Precision,
        alpha: Grid | None = None,
        at: Grid | None = None,
        moments: bool = False,
        unbiased: bool = False,
    ) -> Table:
        """Build the table that these arguments of a table function ask for."""
        moments, unbiased = as_bool(moments, "moments"), as_bool(unbiased, "unbiased")
        grids.at_most_one(alpha=alpha, at=at, moments=moments)
        grids.at_most_one(unbiased=unbiased, at=at, moments=moments)
        if precision.certify:
            self.require_provable(distributions)
        if moments:
            table = self._moments_table(distributions, precision)
        elif unbiased:
            table = self._unbiased_table(distributions, grids.levels(alpha), precision)
        elif at is None:
            columns = self._computed(self.points, distributions, Quantiles, ALPHA, grids.levels(alpha), precision)
            table = distributions.table(
                self.points, columns, f"Each entry is the critical value $x$ for which ${self._tail} = α$."
            )
        else:
            columns = self._computed(
                self.tails, distributions, Tails, self.statistic, grids.numbers(at, "at"), precision
            )
            table = distributions.table(self.tails, columns, f"Each entry is the tail probability ${self._tail}$.")
        return builder.certify_if_requested(table, precision, distributions.extra_arguments)

    @property
    def _tail(self) -> str:
        return f"P({self.statistic.heading.strip('$')} {'>' if self.upper else '<'} x)"

    def _computed(
        self,
        schema: Schema,
        distributions: DistributionGrid,
        query_type: type[Queries],
        point: Column,
        points: Axis[Any],
        precision: Precision,
    ) -> dict[Column, Sequence[str]]:
        (value,) = schema.values
        cases = distributions.cases({point: points}, 1)
        digits = precision.significant_digits if schema.is_significant(value) else precision.places()
        cells = rounded_texts(
            distributions.queries(cases, query_type, points, self.upper),
            len(cases) * len(points),
            digits,
            precision.effort,
        )
        return builder.tidy(cases, {point: points}, {value: cells}, schema.down + schema.across)

    def _unbiased_table(self, distributions: DistributionGrid, levels: Axis[Fraction], precision: Precision) -> Table:
        from sigtables.ratio.unbiased_critical_values import UnbiasedCriticalValues

        if RHO in distributions.variants and any(distributions.variants[RHO].ends):
            raise SigtablesError("type B1 critical values need the null distribution, at rho = 0; leave out rho")
        for method in distributions.variants.get(METHOD, ()):
            if method != "exact":
                raise SigtablesError(
                    f"type B1 critical values need the exact distribution; leave out the method {method}"
                )
        schema = self.unbiased
        cases = distributions.cases({ALPHA: levels}, len(schema.values))
        values = {}
        for column, upper in zip(schema.values, (False, True), strict=True):
            batches = distributions.queries(cases, UnbiasedCriticalValues, levels, upper)
            values[column] = rounded_texts(batches, len(cases) * len(levels), precision.places(), precision.effort)
        definition = (
            "Reject the null hypothesis outside the two critical values. The test has total size $α$ and is unbiased: "
            f"the mean of {self.statistic.heading} between the critical values equals its overall mean."
        )
        return distributions.table(
            schema, builder.tidy(cases, {ALPHA: levels}, values, schema.down + schema.across), definition
        )

    def _moments_table(self, distributions: DistributionGrid, precision: Precision) -> Table:
        cases = distributions.cases({}, len(MOMENTS))
        singles = [
            distributions.distribution(sizes, **variant)
            for sizes, variant in replace(distributions, batch=1).batches(cases)
        ]
        rows = map_in_processes(partial(_moment_texts, precision.places()), singles, precision.effort.jobs, "moments")
        columns = builder.tidy(cases, {}, by_column(MOMENTS, rows), self.moments.down + self.moments.across)
        return distributions.table(self.moments, columns, "")


def _moment_texts(places: int, distribution: DistributionBatch) -> list[str]:
    return [
        format_fixed(moment(distribution, order), places, distribution.digits_lost) for order in range(len(MOMENTS))
    ]


def _moment_claim(distribution: "ProverDistribution", value: TableValue) -> "Claim":
    from sigtables.proof.claims import Moment

    return value.fixed(Moment(distribution, value.column))


def _unbiased_claim(distribution: "ProverRatio", value: TableValue) -> "Claim":
    from sigtables.proof.claims import UnbiasedCriticalValue

    return value.fixed(
        UnbiasedCriticalValue(distribution, ALPHA.number(value.arguments), value.column.endswith("_upper"))
    )
