"""The tables that can be told by their columns, and how to compute a part of one again."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from sigtables.arguments import choice
from sigtables.errors import SigtablesError
from sigtables.tables import phases, serial
from sigtables.tables.durbin_watson import MOMENT_LIMITS, durbin_watson_table
from sigtables.tables.table import Table, by_column


@dataclass(frozen=True)
class Kind:
    """build(list of N, digits=…, precise=…, jobs=…, **arguments) makes the rows for those arguments."""

    name: str
    keys: tuple[str, ...]  # the arguments that such a table must have
    values: tuple[str, ...]
    build: Callable[..., Table]
    options: tuple[str, ...] = ()  # the arguments that it may have
    at: str | None = None  # the key that is passed as `at`; probabilities then have significant digits
    inner: str | None = None  # a key that is not passed, as every table holds all its values
    needs: tuple[str, ...] = ()  # columns of which one must be there, if not simply the values
    when: Mapping[str, str] = field(default_factory=dict)
    ordered: bool = False  # rows are matched in order within N

    def rebuild(self, sizes: Sequence[str], arguments: Mapping[str, str], **precision: Any) -> Table:
        given: dict[str, Any] = {}
        for name, text in arguments.items():
            if name == "periods":
                given[name] = text.replace(",", " ").split()
            elif name in ("intercept", "fit_mean", "incomplete") and text:
                given[name.removeprefix("fit_")] = choice(text.lower(), name, ("true", "false")) == "true"
            elif name != self.inner and name not in self.when and (text or name in self.keys):
                given["at" if name == self.at else name] = text
        return self.build(list(sizes), **given, **precision)


def _serial(build: Callable[..., Table]) -> Callable[..., Table]:
    """For builders that have no use for more processes."""
    return lambda *args, jobs, **arguments: build(*args, **arguments)


def _approximation(_: object, digits: int, chi2: str = "", P: str = "", **__: object) -> Table:
    return phases.approximation_table([chi2] if chi2 else [], [P] if P else [], digits)


def _rule_1941(sizes: list[str], at: str, digits: int, **_: object) -> Table:
    """Apart from P, whose digits may be fewer. The rule is the same at every N."""
    (rule,) = phases.phases_tail_table("inf", at, digits=digits)._data["P_1941"]
    return Table._plain("", {"N": sizes, "P_1941": [rule] * len(sizes)})


def _phase_moments(sizes: list[str], digits: int, precise: bool) -> Table:
    feet = phases.phases_exact_table(sizes, digits=digits, precise=precise)._layout.feet
    rows = [(N, *(cells[N] for cells in feet.values())) for N in feet["mean"]]
    return Table._plain("", by_column(("N", *feet), rows))


def _pair(name: str, keys: tuple[str, ...], column: str, build: Callable[..., Table], *options: str) -> list[Kind]:
    """The tables of significance points and of tail probabilities."""
    return [
        Kind(name, (*keys, "alpha"), (column,), build, options),
        Kind(f"{name} --at", (*keys, column), ("P",), build, options, at=column),
    ]


_ANDERSON_OPTIONS = ("fit_mean", "lag", "method")
_VERDICT = ("dL", "dU", "p_min", "p_max", "verdict")

# The first that fits is taken, so a kind comes before those whose columns it includes.
KINDS = [
    Kind(
        "anderson --power",
        ("periods", "N", "alpha", "rho"),
        ("power",),
        partial(serial.anderson_table, power=True),
        _ANDERSON_OPTIONS,
    ),
    *_pair("anderson", ("periods", "N"), "R", serial.anderson_table, *_ANDERSON_OPTIONS, "rho"),
    Kind("dw --at", ("N", "k", "d", "alpha"), _VERDICT, durbin_watson_table, ("intercept", "alternative"), at="d"),
    Kind("dw", ("N", "k", "alpha"), ("dL", "dU"), durbin_watson_table, ("intercept",)),
    Kind("dw --moments", ("N", "k"), MOMENT_LIMITS, partial(durbin_watson_table, moments=True)),
    *_pair("leipnik", ("N", "rho"), "r", partial(serial.leipnik_table, method="exact"), "method"),
    *_pair("koopmans", ("N",), "r", serial.koopmans_table, "method"),
    *_pair("von-neumann", ("N",), "ratio", serial.von_neumann_table),
    Kind(
        "phases --critical",
        ("N", "alpha"),
        ("chi2", "size", "size_1941", "method"),
        _serial(phases.phases_critical_table),
        needs=("chi2", "size", "size_1941"),
    ),
    Kind(
        "phases --at",
        ("N", "chi2"),
        ("P", "method"),
        _serial(phases.phases_tail_table),
        at="chi2",
        needs=("P_1941", "method"),
    ),
    Kind("phases --at", ("N", "chi2"), ("P_1941",), _rule_1941, at="chi2"),
    Kind("phases --turning-points", ("N", "t"), ("P", "P_normal"), _serial(phases.turning_points_table), inner="t"),
    Kind("phases --exact", ("N",), ("chi2", "P"), _serial(phases.phases_exact_table), needs=("chi2",), ordered=True),
    Kind(
        "phases --durations",
        ("N", "quantity"),
        ("value",),
        _serial(phases.phases_durations_table),
        ("incomplete",),
        inner="quantity",
    ),
    Kind("phases --approximation", ("chi2", "given"), ("P",), _approximation, when={"given": "chi2"}),
    Kind("phases --approximation", ("P", "given"), ("chi2",), _approximation, when={"given": "P"}),
]
# Only the golden file of Table 3 is known to mean χp² by these columns.
PHASE_MOMENTS = Kind("phases --exact", ("N",), ("mean", "variance"), _serial(_phase_moments))


def identify(names: Collection[str]) -> list[Kind]:
    """The kind that these columns make, in any case: one, or several that share out the rows or the columns."""
    columns = {name.lower() for name in names}

    def fits(kind: Kind) -> bool:
        keyed = all(name.lower() in columns for name in kind.keys)
        return keyed and any(name.lower() in columns for name in kind.needs or kind.values)

    found = [kind for kind in KINDS if fits(kind)]
    if found:
        return [kind for kind in found if kind.name == found[0].name]
    if {"mean", "variance", "skewness", "excess_kurtosis"} & columns:
        reason = "a table of moments does not say which statistic they belong to"
    elif "r" in columns and "n" not in columns:
        reason = "a table from `ratio` does not hold its roots"
    elif "alpha" not in columns and {"dl", "du", "r", "ratio"} & columns:
        reason = "the level is missing; add a column alpha"
    else:
        reason = "they must be those of a table command's CSV, such as N,k,alpha,dL,dU"
    raise SigtablesError(f"the columns {', '.join(names)} do not identify a table: {reason}")
