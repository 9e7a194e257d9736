"""Seeded trials of the prover against the tables: a printed value must be proved, and its two neighbours refuted.

`python -m tools.proof_trials [COUNT [FIRST]]` runs COUNT trials (default 1,000) from the seed FIRST, and prints the
tally by kind. Each function in KINDS draws a random case and returns the claim about one printed cell.
"""

import math
import random
import sys
import time
from collections import Counter
from dataclasses import replace
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

import sigtables
from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import UnsettledError
from sigtables.proof import Outcome, claims, distributions, prove
from sigtables.proof.claims import Fixed, Significant

EXPECTED_OUTCOMES = [Outcome.PROVED, Outcome.REFUTED, Outcome.REFUTED]
TINY = Fraction(1, 10**300)


class RandomTable(NamedTuple):
    """A distribution, with the function and arguments that make its table."""

    distribution: object
    build: object
    arguments: dict
    column: str
    upper: bool = True
    support: tuple = (-1, 1)

    def cell(self, column, **more):
        return cell(self.build(**self.arguments, **more), column)


def cell(table, column, row=0):
    return table.rows[row][table.columns.index(column)]


def random_size(rng, least, most):
    """Draw a sample size: small half of the time, and otherwise log-uniform."""
    if rng.random() < 0.5:
        return rng.randint(least, min(most, least + 20))
    return round(math.exp(rng.uniform(math.log(least), math.log(most))))


def random_alpha(rng):
    usual = Fraction(rng.choice([1, 5, 10, 25, 50, 100, 500, 950, 990, rng.randint(1, 999)]), 1000)
    return rng.choice([usual] * 7 + [Fraction(1, 10 ** rng.randint(4, 40)), TINY, 1 - TINY, TINY**2])


def random_digits(rng, most=100):
    return min(most, rng.choice([0, 1, 2, 3, 3, 4, 4, 5, 6, 8, 12, 20, 30, rng.choice([40, 100])]))


def random_rho(rng):
    return rng.choice([Fraction(rng.randint(-99, 99), 100)] * 4 + [Fraction(999, 1000), Fraction(-9999, 10000)])


def random_x(rng, support, spread=1.0):
    """Draw x: usually within a few standard deviations of the middle, sometimes near an end or outside the support."""
    low, high = support
    central = Fraction(1, 2) + Fraction(round(rng.gauss(0, spread / 4) * 10**7), 10**7)
    near = Fraction(1, 10 ** rng.randint(2, 9))
    share = rng.choice([central] * 3 + [Fraction(rng.randint(-1, 21), 20), near, 1 - near])
    return low + (high - low) * share


def von_neumann(rng, rho=None):
    N = random_size(rng, 3, 10**9)
    return RandomTable(distributions.VonNeumann(N), sigtables.von_neumann_table, {"N": N}, "ratio", False, (0, 4))


def anderson(rng, rho):
    periods = rng.choice(
        [(), (), (2,), (3,), (2, 4), (12,), (2, 3, 6), (Fraction(12, 5), 4), (5,), (7, Fraction(7, 2))]
    )
    cycle = math.lcm(*(Fraction(period).numerator for period in periods))
    N = cycle * random_size(rng, 1, 10**6 // cycle)
    mean, lag = rng.random() < 0.8, rng.choice([1, 1, 1, 2, 3, 4, 6, 12])
    arguments = {"N": N, "periods": periods, "mean": mean, "lag": lag, "rho": rho}
    return RandomTable(
        distributions.Anderson(N, tuple(map(Fraction, periods)), mean, lag, rho),
        sigtables.anderson_table,
        arguments,
        "R",
    )


def koopmans(rng, rho=None):
    N = random_size(rng, 2, 10**6)
    return RandomTable(distributions.Koopmans(N), sigtables.koopmans_table, {"N": N}, "r")


def leipnik(rng, rho):
    N = random_size(rng, 2, 10**6)
    return RandomTable(
        distributions.Leipnik(N, rho), sigtables.leipnik_table, {"N": N, "rho": rho, "method": "exact"}, "r"
    )


def smoothed(rng, rho):
    N = random_size(rng, 3, 10**6)
    return RandomTable(
        distributions.Smoothed(N, rho), sigtables.leipnik_table, {"N": N, "rho": rho, "method": "smoothed"}, "r"
    )


def listed(rng, rho=None):
    def some(count):
        return [Fraction(rng.randint(-999, 999), 100) for _ in range(count)]

    patterns = {
        "few": lambda: some(rng.choice([2, 3])),
        "repeated": lambda: [root for root in some(rng.randint(2, 4)) for _ in range(rng.choice([1, 2, 2, 4, 50]))],
        "clustered": lambda: [1 + root / 10 ** rng.choice([12, 25]) for root in some(5)],
        "close pair": lambda: [*some(3), Fraction(10), 10 - Fraction(1, 10**15)],
        "wide": lambda: [root * Fraction(10) ** rng.randint(-6, 6) for root in some(6)],
        "many": lambda: some(rng.randint(50, 400)),
    }
    roots = rng.choice(list(patterns.values()))()
    return RandomTable(
        distributions.ListedEigenvalues(tuple(roots)),
        sigtables.ratio_table,
        {"roots": roots},
        "r",
        True,
        (min(roots), max(roots)),
    )


def random_table(rng, among=(von_neumann, anderson, anderson, koopmans, leipnik, smoothed, listed, listed)):
    return rng.choice(among)(rng, rng.choice([Fraction(0), random_rho(rng)]))


def spread_of(distribution):
    return min(1.0, 4 / math.sqrt(getattr(distribution, "N", 1) * getattr(distribution, "units", 1)))


def design(rng):
    """The arguments of a table of bounds, and the distributions of dL and dU."""
    k = rng.choice([0, 1, 2, 5, 20, rng.choice([7, 100, 1000])])
    extra = rng.choice(
        [
            {},
            {},
            {"intercept": False},
            {"units": random_size(rng, 2, 10**6)},
            {"lag": rng.choice([2, 3, 4, 12])},
            {"lag": rng.choice([2, 4, 7]), "dummies": True},
        ]
    )
    N = random_size(rng, 3, 1000) if "units" in extra else k + random_size(rng, 3, 10**9 - k)
    return {"N": N, "k": k, **extra}, [distributions.Bound(N, k, upper, **extra) for upper in (False, True)]


def bound(rng):
    arguments, pair = design(rng)
    distribution, alpha = rng.choice(pair), random_alpha(rng)
    more = {"alpha": alpha, "digits": random_digits(rng, 12 if distribution.k > 20 else 100)}
    if rng.random() < 0.3:
        distribution, more = (
            replace(distribution, mirrored=True),
            {**more, "at": 2, "alternative": "negative", "digits": 5},
        )
    text = cell(sigtables.durbin_watson_table(**arguments, **more), "dU" if distribution.upper else "dL")
    return Fixed(claims.Quantile(distribution, alpha, upper=False), text)


def p_range(rng):
    arguments, pair = design(rng)
    d = min(max(random_x(rng, (0, 4), spread_of(pair[0])), 0), 4)
    alternative, end = rng.choice(["positive", "negative", "two-sided"]), rng.randrange(2)
    table = sigtables.durbin_watson_table(
        **arguments, at=d, alternative=alternative, digits=max(1, random_digits(rng, 12))
    )
    return Significant(claims.p_range(*pair, Fraction(d), alternative)[end], cell(table, ("p_min", "p_max")[end]))


def quantile(rng):
    drawn, alpha = random_table(rng), random_alpha(rng)
    text = drawn.cell(drawn.column, alpha=alpha, digits=random_digits(rng))
    return Fixed(claims.Quantile(drawn.distribution, alpha, drawn.upper), text)


def tail(rng):
    drawn = random_table(rng)
    x = random_x(rng, drawn.support, spread_of(drawn.distribution))
    return Significant(
        claims.Tail(drawn.distribution, x, drawn.upper), drawn.cell("P", at=x, digits=max(1, random_digits(rng)))
    )


def moment(rng):
    drawn, name = random_table(rng), rng.choice(claims.MOMENTS)
    digits = random_digits(rng, 12 if drawn.distribution.rho else 100)  # the engine takes minutes over more
    return Fixed(claims.Moment(drawn.distribution, name), drawn.cell(name, moments=True, digits=digits))


def power(rng):
    drawn, alpha = anderson(rng, random_rho(rng)), random_alpha(rng)
    text = drawn.cell("power", power=True, alpha=alpha, digits=random_digits(rng, 40))
    return Fixed(claims.Power(replace(drawn.distribution, rho=Fraction(0)), drawn.distribution, alpha), text)


def unbiased(rng):
    drawn = rng.choice([von_neumann, anderson, anderson, koopmans, leipnik, listed, listed])(rng, Fraction(0))
    alpha, upper = random_alpha(rng), rng.random() < 0.5
    column = f"{drawn.column}_{'upper' if upper else 'lower'}"
    text = drawn.cell(column, unbiased=True, alpha=alpha, digits=random_digits(rng, 30))
    return Fixed(claims.UnbiasedCriticalValue(drawn.distribution, alpha, upper), text)


def moment_limit(rng):
    k = rng.choice([0, 1, 2, 5, 20, 1000])
    N, name = k + random_size(rng, 3, 10**9 - k), rng.choice(["mean_min", "mean_max", "variance_min", "variance_max"])
    text = cell(sigtables.durbin_watson_table(N, k, moments=True, digits=random_digits(rng)), name)
    return Fixed(claims.MomentBound(N, k, name), text)


def chi_square(rng):
    table = sigtables.phases_approximation_table(digits=random_digits(rng))
    row = rng.randrange(len(table.rows))
    x, P = (cell(table, name, row) for name in ("chi2", "P"))
    if cell(table, "given", row) == "P":
        return Fixed(claims.ChiSquareQuantile(Fraction(P)), x)
    return Fixed(claims.ChiSquareTail(Fraction(x)), P)


def wallis_moore_tail(rng):
    x = rng.choice([Fraction(63, 10), Fraction(rng.randint(0, 1500), 100), Fraction(10 ** rng.randint(2, 9))])
    table = sigtables.phases_tail_table(8, x, digits=max(1, random_digits(rng)))
    return Significant(claims.WallisMooreTail(x), cell(table, "P_1941"))


def normal_turning(rng):
    N = random_size(rng, 3, 60)
    t = rng.randrange(N - 1)
    return Fixed(
        claims.NormalTurning(N, t), cell(sigtables.turning_points_table(N, digits=random_digits(rng)), "P_normal", t)
    )


def duration(rng):
    N, incomplete = rng.choice([math.inf, random_size(rng, 4, 10**15), random_size(rng, 190, 210)]), rng.random() < 0.5
    table = sigtables.phases_durations_table(str(N), incomplete=incomplete, digits=random_digits(rng))
    row = rng.randrange(len(table.rows))
    return Fixed(claims.Duration(N, cell(table, "quantity", row), incomplete), cell(table, "value", row))


KINDS = [
    *(
        bound,
        quantile,
        tail,
        p_range,
        moment,
        unbiased,
        power,
        moment_limit,
        chi_square,
        wallis_moore_tail,
        normal_turning,
        duration,
    ),
    *(bound, quantile, tail, p_range, moment, unbiased, power, bound, quantile, tail, quantile, tail, quantile),
]


def with_neighbours(claim):
    """The claim, and the same with its text one unit up and one unit down."""
    printed = Decimal(claim.text)
    _, digits, exponent = printed.as_tuple()
    if isinstance(claim, Significant) and printed:
        context = Context(prec=len(digits), Emin=MIN_EMIN, Emax=MAX_EMAX)
        others = context.next_plus(printed), context.next_minus(printed)
    else:
        others = (Context(prec=2000).add(printed, Decimal(f"{unit}e{exponent}")) for unit in (1, -1))
    return [claim, *(replace(claim, text=str(other)) for other in others)]


def draw(seed):
    """Return the kind and the claim of one trial. A distribution that does not exist is drawn again."""
    rng, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    for _ in range(20):
        try:
            return kind.__name__, kind(rng)
        except UnsettledError:
            raise
        except SigtablesError as error:
            last_error = error
    raise last_error


def main(count=1000, first=0):
    tally, failures, proving = Counter(), 0, 0.0
    for seed in range(first, first + count):
        try:
            kind, claim = draw(seed)
        except UnsettledError as error:
            failures += 1
            print(f"seed {seed}: the table gave no value: {error}", flush=True)
            continue
        started = time.process_time()
        outcomes = prove(with_neighbours(claim))
        proving += time.process_time() - started
        tally[kind] += 1
        if outcomes != EXPECTED_OUTCOMES:
            failures += 1
            print(f"seed {seed}: {', '.join(outcomes)}: {str(claim)[:2000]}", flush=True)
    print(", ".join(f"{kind} {cases}" for kind, cases in tally.items()))
    print(
        f"{count - failures:,} of {count:,} values proved with both neighbours refuted, in {proving:.0f} s of proving"
    )
    return failures


if __name__ == "__main__":
    sys.exit(bool(main(*map(int, sys.argv[1:]))))
