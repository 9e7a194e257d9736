"""Wallis and Moore's tables of phases and turning points, at any N."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TypeVar

from sigtables.arguments import exact, level, written
from sigtables.errors import SigtablesError
from sigtables.formats.book import Layout
from sigtables.progress import track
from sigtables.rounding import Interval, Real, fixed, settled, significant, to_float
from sigtables.runs import rule_1941
from sigtables.runs.durations import LEAST_N, duration_summary
from sigtables.runs.exact_law import ExactLaw, exact_laws
from sigtables.runs.phase_law import EXACT_LIMIT, NUMERICAL_ERROR, PhaseLaw, bounded, phase_laws
from sigtables.runs.reals import DOUBLE_DIGITS
from sigtables.runs.turning_points import TURNING_EXACT_LIMIT, turning_laws
from sigtables.tables import grids
from sigtables.tables.grids import Grid, Precision
from sigtables.tables.table import Table, by_column

Law = TypeVar("Law")
Row = tuple[str, ...]

PLACES = 4
PAPER_POINTS = [f"{quarters / 4:.2f}" for quarters in range(22, 61)]  # the arguments of Table 5
PAPER_LEVELS = [*(f"0.{hundredths:02}" for hundredths in range(10, 0, -1)), "0.005", "0.001"]
METHOD_NOTES = {
    "exact": "exact is by counting permutations",
    "numerical": "numerical has an absolute error under 1e-10",
    "limit": "limit is the limiting law, an approximation at finite $N$",
}


def _rows(sizes: Sequence[float], laws: Callable[..., Iterator[Law]], rows_of: Callable[[Law], list[Row]]) -> list[Row]:
    """Rows led by N, in the order given, from laws that come in rising order."""
    ascending = sorted(sizes)
    found = dict(zip(ascending, map(rows_of, track(laws(ascending), len(sizes), "laws")), strict=True))
    return [(str(N), *row) for N in sizes for row in found[N]]


def _without_doubles(real: Real, precision: Precision) -> Real:
    """Honours `precise`: asked for more digits than a double has, no law answers in doubles."""
    if not precision.effort.precise or isinstance(real, Fraction):
        return real
    if isinstance(real, Interval):
        raise SigtablesError("from N = 101 to 1,000 the law is computed in doubles alone; it cannot be precise")
    return lambda digits: real(max(digits, DOUBLE_DIGITS + 1))


def _rounder(digits: int | None, precise: bool) -> Callable[[Real], str]:
    precision = Precision.of(digits, precise, 1)
    return lambda real: fixed(_without_doubles(real, precision), precision.places(PLACES))


def _method_note(methods: Sequence[str]) -> str:
    return f"Methods: {'; '.join(note for method, note in METHOD_NOTES.items() if method in methods)}."


def phases_exact_table(N: Grid, *, digits: int | None = None, precise: bool = False) -> Table:
    """Table 3: every value of χp², with P(χp² ≥ value), for N up to 100."""
    rounded = _rounder(digits, precise)
    feet: dict[str, dict[str, str]] = {"mean": {}, "variance": {}}

    def rows_of(law: ExactLaw) -> list[Row]:
        for cells, value in zip(feet.values(), law.moments(), strict=True):
            cells[str(law.N)] = rounded(value)
        return [(rounded(value), rounded(tail)) for value, tail in law.rows()]

    data = by_column(("N", "chi2", "P"), _rows(grids.wholes(N, "N", LEAST_N, EXACT_LIMIT), exact_laws, rows_of))
    note = "$P$ is the probability in a random series of a $χ_p²$ as large or larger. Exact, by counting permutations."
    layout = Layout((), ("N",), ("chi2", "P"), ragged=True, feet=feet)
    return Table("phases", "Exact distribution of the phase statistic $χ_p²$", note, data, layout)


def phases_critical_table(
    N: Grid, *, alpha: Grid | None = None, digits: int | None = None, precise: bool = False
) -> Table:
    """The least c with P(χp² > c) ≤ α, that probability, and the true size of the 1941 rule. N may be 'inf'."""
    rounded, levels = _rounder(digits, precise), grids.levels(alpha)
    sizes, values = grids.sizes_or_infinity(N, LEAST_N), ("chi2", "size", "size_1941")
    grids.require_room(len(sizes), len(levels), len(values))

    def rows_of(law: PhaseLaw) -> list[Row]:
        return [
            (written(each), *(rounded(real) for real in (*law.critical(each), law.size_1941(each))), law.method)
            for each in levels
        ]

    data = by_column(("N", "alpha", *values, "method"), _rows(sizes, phase_laws, rows_of))
    note = (
        "Reject when $χ_p²$ is above the entry, the least value with a probability of at most $α$ above it. "
        f"Size is that probability; size, 1941 is how often the 1941 rule rejects. {_method_note(data['method'])}"
    )
    layout = Layout(("N", "method"), ("alpha",), values)
    return Table("critical", "Critical values of the phase statistic $χ_p²$", note, data, layout)


def probability_text(tail: Real, precision: Precision) -> str:
    """Unless digits were asked for, a probability shows as many of the usual four as its error settles."""
    tail, is_bound = bounded(tail)
    if is_bound:
        return f"<{NUMERICAL_ERROR:g}"
    return (settled if precision.digits is None else significant)(_without_doubles(tail, precision), precision.figures)


def phases_tail_table(N: Grid, at: Grid, *, digits: int | None = None, precise: bool = False) -> Table:
    """P(χp² ≥ value), beside what the 1941 rule says. N may be 'inf'."""
    precision, points = Precision.of(digits, precise, 1), grids.numbers(at, "at")
    sizes = grids.sizes_or_infinity(N, LEAST_N)
    grids.require_room(len(sizes), len(points), 2)
    if min(points) < 0:
        raise SigtablesError(f"chi2 = {written(min(points))} is impossible: the statistic is never negative")
    by_rule = [significant(rule_1941.rule_tail(x), precision.figures) for x in points]

    def rows_of(law: PhaseLaw) -> list[Row]:
        pairs = zip(points, by_rule, strict=True)
        return [(written(x), probability_text(law.tail(x), precision), rule, law.method) for x, rule in pairs]

    data = by_column(("N", "chi2", "P", "P_1941", "method"), _rows(sizes, phase_laws, rows_of))
    note = (
        "$P$ is the probability in a random series of a $χ_p²$ as large or larger; Wallis and Moore's 1941 rule "
        f"approximates it. {_method_note(data['method'])}"
    )
    layout = Layout(("N", "method"), ("chi2",), ("P", "P_1941"))
    return Table("tails", "Tail probabilities of the phase statistic $χ_p²$", note, data, layout)


def phases_durations_table(
    N: Grid, *, incomplete: bool = False, digits: int | None = None, precise: bool = False
) -> Table:
    """Table 1: the share of phases that last 1 to 6 steps, and the mean and variance of the duration."""
    rounded, sizes = _rounder(digits, precise), grids.sizes_or_infinity(N, 4)
    grids.require_room(len(sizes), 8)
    rows = [
        (str(size), *["true"] * incomplete, name, rounded(value))
        for size in track(sizes, len(sizes), "durations")
        for name, value in duration_summary(size, incomplete).items()
    ]
    ends = "counted" if incomplete else "left out"
    note = f"p1 to p6 are the expected shares of phases that last 1 to 6 steps. The two end phases are {ends}. Exact."
    data = by_column(("N", *["incomplete"] * incomplete, "quantity", "value"), rows)
    layout = Layout(("quantity",), ("N",), ("value",))
    return Table("durations", "Expected durations of phases in a random series", note, data, layout)


def approximation_table(
    points: Sequence[str], levels: Sequence[str], digits: int | None, point_digits: int | None = None
) -> Table:
    """The tails at some points and the points at some levels, interleaved as in Table 5."""
    rounded, point_rounded = _rounder(digits, False), _rounder(digits if point_digits is None else point_digits, False)
    given_point = [
        (float(exact(x, "chi2")), (x, rounded(rule_1941.table_5_tail(exact(x, "chi2"))), "chi2")) for x in points
    ]
    found = [(rule_1941.table_5_point(level(alpha)), alpha) for alpha in levels]
    given_level = [(to_float(x), (point_rounded(x), alpha, "P")) for x, alpha in found]
    data = by_column(("chi2", "P", "given"), (row for _, row in sorted(given_point + given_level)))
    note = (
        "$P$ is the probability of a $χ²$ as large or larger; the last column says which of the two is the argument. "
        "Wallis and Moore use this law as an approximation to that of $χ_p²$ above 6.3."
    )
    layout = Layout((), (), ("chi2", "P", "given"), heads={"chi2": "$χ²$"})
    return Table("approximation", "Tail of $χ²$ on 2½ degrees of freedom", note, data, layout)


def phases_approximation_table(*, digits: int | None = None) -> Table:
    """Table 5: the χ² on 2½ degrees of freedom with which Wallis and Moore approximated χp²."""
    return approximation_table(PAPER_POINTS, PAPER_LEVELS, digits=digits)


def turning_points_table(N: Grid, *, digits: int | None = None, precise: bool = False) -> Table:
    """Table 6: the probability of a number of turning points at least as far from its mean as t, for N up to 10,000."""
    rounded, sizes = _rounder(digits, precise), grids.wholes(N, "N", 3, TURNING_EXACT_LIMIT)
    grids.require_room(sum(sizes) - len(sizes), 2)
    rows = _rows(
        sizes,
        turning_laws,
        lambda law: [
            (str(t), rounded(law.two_sided(Fraction(t))), rounded(law.two_sided_normal(Fraction(t))))
            for t in range(law.N - 1)
        ],
    )
    note = (
        "$P$ is the exact probability in a random series that the number of turning points is at least as far from its "
        "mean as $t$ is, in either direction; normal is Wallis and Moore's approximation to it."
    )
    layout = Layout(("t",), ("N",), ("P", "P_normal"))
    return Table(
        "turning",
        "Significance of the number of turning points",
        note,
        by_column(("N", "t", "P", "P_normal"), rows),
        layout,
    )
