"""The claims that the prover checks for the phase tables. Every probability is a ratio of integer counts."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, inf

from sigtables.core.arguments import as_alpha, as_fraction, digit_count
from sigtables.core.rounding import compare
from sigtables.proof import claims
from sigtables.proof.claims import Above, AllOf, AtMost, Claim, Fixed
from sigtables.proof.phase_counts import PhaseCounts, cumulative_turning_counts
from sigtables.runs.choose_method import EXACT_LIMIT
from sigtables.runs.permutation_counts import PermutationCounts
from sigtables.runs.turning_counts import ObjectRecursion
from sigtables.runs.wallis_moore_approximation import approximate_critical_value
from sigtables.tables.grids import size_or_infinity
from sigtables.tables.proving import ROW_COUNT
from sigtables.tables.schema import TableValue

Claims = Sequence[Claim | None]
ClaimOf = Callable[[TableValue], Claim | None]


def _size(value: TableValue) -> float:
    return size_or_infinity(value.arguments["N"], 1)


def _by_size(values: Sequence[TableValue], max_N: float, rules: Callable[[list[int]], Iterator[ClaimOf]]) -> Claims:
    """Return the claim of each value with N ≤ `max_N`, and None for the others.

    `rules` yields a function for each N. It gets the sizes in increasing order, so one counting pass serves them all.
    """
    positions = defaultdict(list)
    for index, value in enumerate(values):
        if (N := _size(value)) <= max_N:
            positions[int(N)].append(index)
    found: list[Claim | None] = [None] * len(values)
    sizes = sorted(positions)
    for N, claim_of in zip(sizes, rules(sizes), strict=True):
        for index in positions[N]:
            found[index] = claim_of(values[index])
    return found


def _counted_distributions(sizes: list[int]) -> Iterator[PhaseCounts]:
    """The prover recomputes χp² from the permutation counts, which are all that it shares with the table."""
    if sizes:
        counts = PermutationCounts(sizes)
        yield from (PhaseCounts(N, counts.triples(N).tolist(), counts.integers(N)) for N in sizes)


class _Survival:
    """The survival function of χp²: its values in increasing order, and P(χp² ≥ value) for each, then 0."""

    def __init__(self, distribution: PhaseCounts) -> None:
        self.values = distribution.values
        self.tails = distribution.tails

    def row(self, value: TableValue) -> Claim | None:
        if value.column == ROW_COUNT:
            return Fixed(Fraction(len(self.values)), value.text)
        if value.position >= len(self.values):
            return None
        column = self.values if value.column == "chi2" else self.tails
        return Fixed(column[value.position], value.text)

    def tail(self, value: TableValue) -> Claim | None:
        if value.column != "P":
            return None
        return value.significant(self.tails[bisect_left(self.values, as_fraction(value.arguments["chi2"], "chi2"))])

    def critical(self, value: TableValue) -> Claim | None:
        alpha = as_alpha(value.arguments["alpha"])
        if value.column == "size_1941":
            return self._size_1941(alpha, value.text)
        beyond = bisect_left(self.tails, True, key=lambda tail: tail <= alpha)
        quantity = {"chi2": self.values[beyond - 1], "size": self.tails[beyond]}.get(value.column)
        if quantity is None:
            return None
        least = AtMost(self.tails[beyond], alpha), Above(self.tails[beyond - 1], alpha)
        return AllOf((Fixed(quantity, value.text), *least))

    def _size_1941(self, alpha: Fraction, text: str) -> Claim:
        """The computed critical value is only a hint: the claim brackets it between adjacent values of χp²."""
        edge, spare = approximate_critical_value(alpha), digit_count(alpha)
        first = bisect_left(self.values, True, key=lambda value: compare(edge, value, spare) <= 0)
        not_rejected = self.values[first - 1] if first > 0 else None
        rejected = self.values[first] if first < len(self.values) else None
        return claims.size_1941(alpha, not_rejected, rejected, self.tails[first], text)


def of_rows(values: Sequence[TableValue]) -> Claims:
    return _by_size(
        values,
        EXACT_LIMIT,
        lambda sizes: (_Survival(distribution).row for distribution in _counted_distributions(sizes)),
    )


def of_critical_values(values: Sequence[TableValue]) -> Claims:
    return _by_size(
        values,
        EXACT_LIMIT,
        lambda sizes: (_Survival(distribution).critical for distribution in _counted_distributions(sizes)),
    )


def of_tails(values: Sequence[TableValue]) -> Claims:
    """The Wallis–Moore approximation (P_1941) is a formula, so it can be proved at any N."""
    counted = [value for value in values if value.column != "P_1941"]
    of_counted = iter(
        _by_size(
            counted,
            EXACT_LIMIT,
            lambda sizes: (_Survival(distribution).tail for distribution in _counted_distributions(sizes)),
        )
    )
    return [
        value.significant(claims.WallisMooreTail(as_fraction(value.arguments["chi2"], "chi2")))
        if value.column == "P_1941"
        else next(of_counted)
        for value in values
    ]


def of_moments(values: Sequence[TableValue]) -> Claims:
    def rule(distribution: PhaseCounts) -> ClaimOf:
        moments = dict(zip(("mean", "variance"), distribution.moments(), strict=True))
        return lambda value: Fixed(moments[value.column], value.text)

    return _by_size(values, EXACT_LIMIT, lambda sizes: map(rule, _counted_distributions(sizes)))


def of_durations(values: Sequence[TableValue]) -> Claims:
    def duration(value: TableValue) -> claims.Duration:
        incomplete = value.arguments["incomplete"].lower() == "true"
        return claims.Duration(_size(value), value.arguments["quantity"].lower(), incomplete)

    return [Fixed(duration(value), value.text) for value in values]


def of_approximation(values: Sequence[TableValue]) -> Claims:
    def quantity(value: TableValue) -> claims.Quantity:
        if value.column == "P":
            return claims.ChiSquareTail(as_fraction(value.arguments["chi2"], "chi2"))
        return claims.ChiSquareQuantile(as_alpha(value.arguments["P"]))

    return [Fixed(quantity(value), value.text) for value in values]


def of_turning_points(values: Sequence[TableValue]) -> Claims:
    walk = ObjectRecursion()

    def rule(N: int) -> ClaimOf:
        fewer = cumulative_turning_counts(N, list(map(int, walk.counts(N))))
        total, mean = fewer[-1], Fraction(2 * (N - 2), 3)

        def claim(value: TableValue) -> Claim:
            t = int(as_fraction(value.arguments["t"], "t"))
            if value.column == "P_normal":
                return Fixed(claims.NormalTurning(N, t), value.text)
            # The counts of turning points that are strictly nearer to the mean than t are range(first, stop).
            distance = abs(t - mean)
            first, stop = max(floor(mean - distance) + 1, 0), min(ceil(mean + distance), N - 1)
            nearer = fewer[stop] - fewer[first] if first < stop else 0
            return Fixed(Fraction(total - nearer, total), value.text)

        return claim

    return _by_size(values, inf, lambda sizes: map(rule, sizes))
