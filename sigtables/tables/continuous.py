"""The table that every continuous family shares: significance points, tail probabilities or moments."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from sigtables.arguments import written
from sigtables.errors import SigtablesError
from sigtables.formats.book import Layout
from sigtables.parallel import map_in_processes
from sigtables.ratio.cells import CHUNK, Cells, Quantiles, Tails
from sigtables.ratio.digits import moment, texts
from sigtables.ratio.law import Law
from sigtables.rounding import fixed
from sigtables.tables import grids
from sigtables.tables.grids import Grid, Precision
from sigtables.tables.table import Table

MOMENTS = ("mean", "variance", "skewness", "excess_kurtosis")
METHOD_NOTES = {
    "beta": "beta is the beta law on (−1, 1) with the exact mean and variance",
    "normal": "normal is the normal law with the exact mean and variance",
    "smoothed": "smoothed is the law with its roots spread continuously",
}


@dataclass(frozen=True)
class Family:
    """A statistic over a grid. `law` and `exists` take N, or a list of them, and each variant by name."""

    kind: str
    subject: str  # completes 'Significance points of …'
    column: str
    symbol: str
    law: Callable[..., Law]
    sizes: Sequence[int] = (0,)  # 0 for a law that has no N
    upper: bool = True
    variants: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # lag, rho and method, in that order
    hidden: Sequence[str] = ()  # variants left at their default, which get no column
    before: Mapping[str, str] = field(default_factory=dict)  # constant columns before N
    after: Mapping[str, str] = field(default_factory=dict)  # and after it
    exists: Callable[..., bool] = lambda N, **variant: True
    absence: Callable[[], SigtablesError] = SigtablesError  # why nothing exists
    remark: str = ""

    def batches(self) -> list[tuple[dict[str, Any], list[int]]]:
        """Each combination of variants with the N at which it exists, cut to lengths that suit the engine."""
        found = []
        for values in product(*self.variants.values()):
            variant = dict(zip(self.variants, values, strict=True))
            sizes = [N for N in self.sizes if self.exists(N, **variant)]
            found += [(variant, sizes[first : first + CHUNK]) for first in range(0, len(sizes), CHUNK)]
        if not found:
            raise self.absence()
        return found

    def note(self, definition: str) -> str:
        methods = self.variants.get("method", ["exact"])
        approximations = "; ".join(METHOD_NOTES[method] for method in methods if method != "exact")
        method = f"Approximations: {approximations}." if approximations else "Exact under normality."
        return " ".join(filter(None, [definition, method, self.remark]))


def tabulate_family(
    family: Family,
    arguments: tuple[str, Sequence[Fraction]] | None,
    values: Sequence[str],
    compute: Callable[[list[tuple[dict[str, Any], list[int]]], int], list[str]],
    order: Sequence[str],
) -> dict[str, Sequence[str]]:
    """The tidy columns, named in `order`; rows change fastest in the last argument named.

    compute(batches, number of laws) returns the cells by batch, N, argument and value.
    """
    axes = {"N": family.sizes, **family.variants, **dict([arguments] if arguments else [])}
    grids.require_room(len(values), *map(len, axes.values()))
    batches = family.batches()
    laws = [(N, *variant.values()) for variant, sizes in batches for N in sizes]
    cells = compute(batches, len(laws))
    points = len(arguments[1]) if arguments else 1
    first_cell = {law: index * points * len(values) for index, law in enumerate(laws)}

    names = [name for name in order if name in axes]
    labels = {name: [each if isinstance(each, str) else written(each) for each in axes[name]] for name in names}
    law_axes = [(names.index(name), axes[name]) for name in ("N", *family.variants)]
    rows = []
    for indices in product(*(range(len(axes[name])) for name in names)):
        first = first_cell.get(tuple([axis[indices[place]] for place, axis in law_axes]))
        if first is not None:
            rows.append((*indices, first + (indices[names.index(arguments[0])] * len(values) if arguments else 0)))
    *picked, firsts = zip(*rows, strict=True)
    data = {name: [labels[name][index] for index in column] for name, column in zip(names, picked, strict=True)}
    data |= {name: [cells[first + offset] for first in firsts] for offset, name in enumerate(values)}
    data |= {name: [text] * len(rows) for name, text in {**family.before, **family.after}.items()}
    shown = [*family.before, "N", *family.after, *order[1:]]
    return {name: data[name] for name in shown if name in data and name not in family.hidden}


def family_layout(
    data: Mapping[str, object], values: Sequence[str], across: Sequence[str], heads: Mapping[str, str]
) -> Layout:
    present = tuple(name for name in across if name in data)
    down, present = (("N",), present) if "N" in data else (present, ())
    return Layout(down, present, tuple(values), heads=heads)


def _moment_texts(places: int, law: Law) -> list[str]:
    return [fixed(moment(law, order), places, law.digits_lost) for order in range(len(MOMENTS))]


def _moments_table(family: Family, precision: Precision) -> Table:
    def compute(batches: list[tuple[dict[str, Any], list[int]]], _: int) -> list[str]:
        laws = [family.law([N], **variant) for variant, sizes in batches for N in sizes]
        found = map_in_processes(partial(_moment_texts, precision.places()), laws, precision.effort.jobs, "moments")
        return [text for four in found for text in four]

    data = tabulate_family(family, None, MOMENTS, compute, ("N", "lag", "rho", "method", *MOMENTS))
    layout = family_layout(data, MOMENTS, ("lag", "rho", "method"), {})
    return Table("moments", f"Moments of {family.subject}", family.note(""), data, layout)


def family_table(
    family: Family,
    alpha: Grid | None,
    at: Grid | None,
    moments: bool,
    precision: Precision,
) -> Table:
    grids.at_most_one(alpha=alpha, at=at, moments=moments)
    if moments:
        return _moments_table(family, precision)
    symbol, relation = family.symbol, ">" if family.upper else "<"
    kind: type[Cells]
    if at is None:
        kind, digits, given, found = Quantiles, precision.places(), "alpha", family.column
        points = grids.levels(alpha)
        title, definition = "Significance points", f"Each entry $x$ has $P({symbol} {relation} x) = α$."
    else:
        kind, digits, given, found = Tails, precision.figures, family.column, "P"
        points = grids.numbers(at, "at")
        title, definition = "Tail probabilities", f"Each entry is $P({symbol} {relation} x)$."

    def compute(batches: list[tuple[dict[str, Any], list[int]]], count: int) -> list[str]:
        def cells() -> Iterator[Cells]:
            for variant, sizes in batches:
                yield from kind.crossing(family.law(sizes, **variant), points, family.upper)

        return texts(cells(), count * len(points), digits, precision.effort)

    data = tabulate_family(family, (given, points), [found], compute, ("N", "lag", "rho", given, "method", found))
    if at is not None:  # P stands in the place of alpha
        data = {name: data[name] for name in ({given: found, found: given}.get(name, name) for name in data)}
    layout = family_layout(data, [found], ("lag", "rho", given, "method"), {} if at is None else {given: "$x$"})
    return Table(family.kind, f"{title} of {family.subject}", family.note(definition), data, layout)
