"""Compares a table's cells with exact values, each at the places it is written with."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

from sigtables.arguments import MAX_DIGITS, exact
from sigtables.errors import SigtablesError
from sigtables.formats.notation import NUMBER
from sigtables.progress import track
from sigtables.published.kinds import Kind
from sigtables.ratio.digits import Effort
from sigtables.rounding import fixed

WORDS = ("verdict", "method")
PROBABILITIES = ("P", "P_1941", "p_min", "p_max")


@dataclass(frozen=True)
class Entry:
    """One written value."""

    kind: Kind
    arguments: Mapping[str, str]
    position: int  # among the rows of its N, where rows are matched in order
    column: str
    printed: str
    correction: str
    units_off: str  # printed less corrected: it ties a correction to the printed value that it is for
    place: str  # in the file, for messages

    @property
    def label(self) -> str:
        named = [f"{name}={text}" for name, text in self.arguments.items() if text and name not in self.kind.when]
        return ", ".join(named + [f"row {self.position + 1}"] * self.kind.ordered)

    @property
    def key(self) -> tuple[object, ...]:
        return (self.column, self.position, *map(_meaning, self.arguments.values()))

    @property
    def places(self) -> int | None:
        """None for a word or a bound."""
        return (
            -int(Decimal(self.printed).as_tuple().exponent)
            if self.column not in WORDS and self.printed[0] != "<"
            else None
        )

    @property
    def is_significant(self) -> bool:
        return self.kind.at is not None and self.column in PROBABILITIES


class Cell(NamedTuple):
    """A checked value. `status` is 'match', 'known' (a recorded correction) or 'differs'."""

    table: str
    cell: str
    column: str
    printed: str
    computed: str
    status: str


def _meaning(text: str) -> object:
    """Equal for 0.05 and 5%."""
    try:
        return exact(text, "")
    except SigtablesError:
        return text.lower()


def entries(kinds: Sequence[Kind], columns: Mapping[str, Sequence[str]], places: Iterable[str]) -> Iterator[Entry]:
    """The values in columns with lower-case names. Blank cells hold none."""
    seen: Counter[object] = Counter()
    for row, place in enumerate(places):
        cells = {name: column[row] for name, column in columns.items()}
        fitting = [
            kind for kind in kinds if all(cells[name].lower() == text.lower() for name, text in kind.when.items())
        ]
        if not fitting:
            raise SigtablesError(f"{place}: given is {cells['given']!r}; it must be chi2 or P")
        size = _meaning(cells.get("n", ""))
        for kind in fitting:
            arguments = {name: cells[name.lower()] for name in (*kind.keys, *kind.options) if name.lower() in cells}
            for column in kind.values:
                printed, correction, units = (
                    cells.get(column.lower() + end, "") for end in ("", "_corrected", "_units_off")
                )
                if printed:
                    yield Entry(kind, arguments, seen[size] * kind.ordered, column, printed, correction, units, place)
        seen[size] += 1


def _require_number(entry: Entry) -> None:
    plain = entry.printed.removeprefix("<").lstrip("+-0").lower()
    if entry.column not in WORDS and not NUMBER.fullmatch(
        (plain if plain[:1].isdigit() else "0" + plain).removesuffix(".")
    ):
        raise SigtablesError(f"{entry.place}, column {entry.column}: {entry.printed[:40]!r} is not a number")


def _digits(entry: Entry, spare: int) -> int | None:
    if entry.places is None:
        return None
    if entry.is_significant:
        return min(len(Decimal(entry.printed).as_tuple().digits) + spare, MAX_DIGITS)
    return max(entry.places, 0)


def _recompute(wanted: Sequence[Entry], spare: int, effort: Effort) -> list[str]:
    """The exact value of each entry: one table is built for all the N that share their other arguments."""
    groups: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for index, entry in enumerate(wanted):
        others = (text for name, text in entry.arguments.items() if name not in ("N", entry.kind.inner))
        groups[id(entry.kind), _digits(entry, spare), *others].append(index)
    answers = [""] * len(wanted)
    for members in track(groups.values(), len(groups), "checking"):
        first = wanted[members[0]]
        kind, arguments = first.kind, {name: text for name, text in first.arguments.items() if name != "N"}
        sizes = list(dict.fromkeys(wanted[index].arguments.get("N", "") for index in members))
        try:
            table = kind.rebuild(
                sizes, arguments, digits=_digits(first, spare), precise=effort.precise, jobs=effort.jobs
            )
        except SigtablesError as error:
            raise SigtablesError(f"{first.place}{' or a later one like it' * (len(sizes) > 1)}: {error}") from None
        rows: dict[tuple[object, ...], list[dict[str, str]]] = defaultdict(list)
        for values in table.rows:
            row = dict(zip(table.columns, values, strict=True))
            rows[_row_key(kind, row)].append(row)
        for index in members:
            entry = wanted[index]
            found = rows.get(_row_key(kind, entry.arguments))
            if found is None:
                raise SigtablesError(
                    f"{entry.place}: there is no such cell as {entry.label}; correct or remove the row"
                )
            answers[index] = found[entry.position][entry.column] if entry.position < len(found) else ""
    return answers


def _row_key(kind: Kind, row: Mapping[str, str]) -> tuple[object, ...]:
    return tuple(_meaning(row[name]) for name in ("N", kind.inner or "") if name in row)


def _is_number(text: str) -> bool:
    return NUMBER.fullmatch(text) is not None


def computed_values(wanted: Sequence[Entry], effort: Effort) -> list[str]:
    """The exact values, rounded as the entries are written."""
    for entry in wanted:
        _require_number(entry)
    answers = _recompute(wanted, 0, effort)
    # Significant digits give the written places only if the magnitudes agree. Otherwise round from many more.
    again = [
        index
        for index, (entry, text) in enumerate(zip(wanted, answers, strict=True))
        if entry.places is not None
        and entry.is_significant
        and _is_number(text)
        and Decimal(text).as_tuple().exponent != -entry.places
    ]
    numerical = [index for index in again if wanted[index].kind.name == "phases --at"]
    for indices, spare in ((numerical, 1), (sorted(set(again) - set(numerical)), 12)):
        for index, text in zip(indices, _recompute([wanted[index] for index in indices], spare, effort), strict=True):
            places = wanted[index].places or 0
            vanishes = Decimal(text).adjusted() < -places - 1
            answers[index] = fixed(Fraction(0 if vanishes else text), places) if 0 <= places <= MAX_DIGITS else text
    return answers


def units_apart(printed: str, computed: str) -> Decimal | None:
    """Printed less computed, in the last place printed; None unless both are numbers."""
    if not _is_number(computed) or printed.startswith("<"):
        return None
    with localcontext(Emin=MIN_EMIN, Emax=MAX_EMAX, prec=2 * MAX_DIGITS):
        return (Decimal(printed) - Decimal(computed)).scaleb(-int(Decimal(printed).as_tuple().exponent))


def judge(table: str, entry: Entry, computed: str, tolerance: int, strict: bool) -> Cell:
    units = units_apart(entry.printed, computed) if entry.places is not None else None
    agrees = entry.printed.lower() == computed if units is None else units.copy_abs() <= tolerance
    if computed.startswith("<") and entry.places is not None:  # a bound confirms only a value that rounds to 0 with it
        agrees = not Decimal(entry.printed) and Decimal(computed[1:]).adjusted() < -entry.places
    if entry.correction and not strict:
        status = (
            "known" if units and (computed, f"{units:f}") == (entry.correction, entry.units_off) else "differs"
        )  # a correction must still be needed
    else:
        status = "match" if agrees else "differs"
    return Cell(table, entry.label, entry.column, entry.printed, computed, status)
