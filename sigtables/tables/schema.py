"""The one declaration of a table, which its builder, the checker, the prover, the pictures and the renderers read."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from sigtables.core.errors import SigtablesError
from sigtables.formats.layout import Layout
from sigtables.formats.markup import ascii_symbols
from sigtables.tables.columns import Column, Holds
from sigtables.tables.table import Table

if TYPE_CHECKING:  # the prover is loaded only for a proof, as start-up is most of a small table's time
    from sigtables.proof.claims import Claim, Quantity

Row = Mapping[str, str]  # cells by the name of their column


class Written(NamedTuple):
    """One value of a table, as text."""

    arguments: Row
    column: str
    text: str
    position: int = 0  # among the rows of its N, in an ordered table
    to_places: bool = False  # it was rounded to decimal places, though its column has significant digits

    def fixed(self, quantity: "Quantity") -> "Claim":
        """That the quantity rounds to this value."""
        from sigtables.proof.claims import Fixed

        return Fixed(quantity, self.text)

    def significant(self, quantity: "Quantity") -> "Claim":
        """The same in a column that has significant digits."""
        from sigtables.proof.claims import Significant

        return self.fixed(quantity) if self.to_places else Significant(quantity, self.text)


# What each value claims, in turn; None where no proof covers it. Its arguments include those left at their default.
Claims = Callable[[Sequence[Written]], Iterable["Claim | None"]]


def bare(text: str) -> str:
    """A title or heading with nothing left in which the formats differ: 'd_L', '$d_L$' and 'dL' are all 'dl'."""
    unmarked = re.sub(r"[$_{}\\*]", "", text).replace("--", "-")
    return re.sub(r"[\s^]", "", ascii_symbols(unmarked)).lower().replace("chip2", "chi2")


class Picture(NamedTuple):
    """How a table is drawn. `pictures.of_tables` has a function for each style."""

    style: Literal["curves", "band", "densities", "steps"] = "curves"
    along: Column | None = None  # by default N, or else the argument that varies most
    curves: tuple[Column, ...] = ()  # by default every value that is a number
    logarithmic: bool = True  # whether small probabilities call for a scale of logarithms


CURVES = Picture()


@dataclass(frozen=True, eq=False)
class Schema:
    """A table. Each of its columns is a key, which it always has, an option, which it may have, or a value."""

    name: str  # the words of its command that choose it, such as 'dw --at'
    title: str  # markup. A table's own title begins with this
    columns: tuple[Column, ...]  # in the order of the CSV
    values: tuple[Column, ...]
    build: Callable[..., Table]  # takes each key and option by keyword, and digits, precise and jobs
    down: tuple[Column, ...]  # the side of the book layout
    across: tuple[Column, ...] = ()  # its spanning heads, from the top
    options: tuple[Column, ...] = ()
    picture: Picture = CURVES
    claims: Claims = lambda values: [None] * len(values)
    upper: bool = True  # whether α, or P, is the upper tail

    at: Column | None = None  # the key that is passed as `at`
    inner: Column | None = None  # a key that is not passed, as every table holds all its values
    given: Column | None = None  # a key that names, in each row, the one of the values that is the argument
    ordered: bool = False  # rows have no key of their own: they run down in order under each N
    feet: "Schema | None" = None  # the values under each N of an ordered table
    apart: Mapping[Column, Callable[..., Table]] = field(default_factory=dict)  # values that are rebuilt on their own

    identifiable: bool = True  # False if the columns do not say which distribution they are of
    telling: tuple[Column, ...] = ()  # a file must have one of these; by default, one of the values
    contested: tuple[Column, ...] = ()  # names that a stored file may use for a column of its owner's
    headings: Mapping[Column, str] = field(default_factory=dict)  # in place of the columns' own
    read_caption: Callable[[str], dict[str, str]] = lambda _: {}  # the arguments in a bare title and note

    @cached_property
    def keys(self) -> tuple[Column, ...]:
        if self.given:
            return self.columns
        return tuple(column for column in self.columns if column not in self.values + self.options)

    @cached_property
    def grids(self) -> tuple[Column, ...]:
        """The keys and options of which one table can hold several values."""
        spread = (*self.down, *self.across)
        return tuple(column for column in self.keys + self.options if column in spread and column != self.inner)

    def is_significant(self, column: Column) -> bool:
        """Whether `digits` counts this value's significant digits, and not its decimal places."""
        return self.at is not None and column.holds is Holds.PROBABILITY

    # Making a table

    def heading(self, column: Column) -> str:
        return self.headings.get(column, column.heading)

    def layout(self, shown: Collection[str]) -> Layout:
        """What a renderer needs, for a table with these of the columns."""
        present = [column for column in self.columns if column.name in shown]
        down = tuple(column.name for column in self.down if column in present)
        across = tuple(column.name for column in self.across if column in present)
        body = [column.name for column in present if column in self.values or column == self.given]
        return Layout(
            down,
            across,
            tuple(name for name in body if name not in down),
            ragged=self.ordered,
            heads={column.name: self.heading(column) for column in present},
            words=frozenset(column.name for column in present if column.holds is Holds.WORD),
            texts=frozenset(column.name for column in present if column.holds is Holds.LIST),
        )

    def table(self, cells: Mapping[Column, Sequence[str]], note: str, detail: str = "") -> Table:
        """The table of these cells. `detail` ends its title."""
        data = {column.name: cells[column] for column in self.columns if column in cells}
        return Table(self.name, self.title + detail, note, data, self.layout(data))

    # Reading one back

    def fits(self, names: Collection[str]) -> bool:
        """Whether columns of these lower-case names could be this table."""
        keyed = all(column.name.lower() in names for column in self.keys)
        return self.identifiable and keyed and any(each.name.lower() in names for each in self.telling or self.values)

    def column_headed(self, heading: str) -> Column | None:
        """The column with this heading or name, in the spelling of any format."""
        for column in self.columns + (self.feet.values if self.feet else ()):
            if bare(heading) in (bare(self.heading(column)), bare(column.name)):
                return column
        return None

    def arguments_in(self, row: Row) -> dict[str, str]:
        """The cells of a row that say what is computed: its keys, then its options."""
        if self.given:
            name = self._given_in(row).name
            return {name: row[name]}
        return {column.name: row[column.name] for column in self.keys + self.options if column.name in row}

    def values_in(self, row: Row) -> list[Column]:
        """The columns in which a row has a computed value."""
        argument = self._given_in(row) if self.given else None
        return [column for column in self.values if row.get(column.name) and column != argument]

    def _given_in(self, row: Row) -> Column:
        assert self.given
        word = row[self.given.name]
        for column in self.values:
            if column.name.lower() == word.lower():
                return column
        allowed = " or ".join(column.name for column in self.values)
        raise SigtablesError(f"{self.given.name} is {word!r}; it must be {allowed}")

    def rebuild(self, arguments: Mapping[str, Sequence[str]], value: Column, **precision: Any) -> Table:
        """A table with the column `value`, at every combination of these cells. Only `grids` may have several."""
        keywords: dict[str, Any] = {}
        for column in self.columns:
            if column.name not in arguments or column == self.inner:
                continue
            cells = list(arguments[column.name])
            if column in self.options or column in self.contested:
                cells = [cell or column.default for cell in cells]
            keyword = "at" if column == self.at else column.keyword or column.name
            if column in self.grids:
                keywords[keyword] = cells
            else:
                keywords[keyword] = column.argument(cells[0])
        return self.apart.get(value, self.build)(**keywords, **precision)
