"""Compare the engine with tests/reference.py on seeded cases in the numerically hardest regions.

`python -m tools.sweep [CASES]` runs it on all cores and prints the worst errors by region.
"""

import math
import multiprocessing
import random
import sys
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

import numpy as np
from mpmath import mp

from sigtables.ratio.adaptive_precision import CAREFUL_DIGITS, Effort, in_doubles, rounded_texts, values_or_logs
from sigtables.ratio.queries import Quantiles, Tails
from sigtables.serial import anderson, distributions, durbin_watson
from tests import reference
from tests.reference import number

# A region returns (distribution, roots to aim x at, tail(x, upper), whether the reference is quick at 100 digits).


def decimal(rng, power=0):
    return Fraction(rng.randint(-999, 999), 100) * Fraction(10) ** power


def listed(roots):
    return distributions.ratio_distribution(roots), roots, lambda x, upper: reference.ratio_tail(roots, x, upper), False


def paired(roots):
    roots = sorted(set(roots))

    def tail(x, upper):
        above = reference.paired_tail(roots, x)
        return number(above if upper else 1 - above)

    return distributions.ratio_distribution(roots * 2), roots, tail, True


def two_or_three_eigenvalues(rng):
    if rng.random() < 0.6:
        return listed([Fraction(n, 8) for n in rng.sample(range(-40, 40), 3)])
    return two_values(rng, 1, 1)


def two_values(rng, low_count, high_count):
    low, high = sorted(Fraction(n, 8) for n in rng.sample(range(-40, 40), 2))

    def tail(x, upper):
        if upper:
            return reference.beta_tail(low, low_count, high, high_count, x)
        return reference.beta_tail(-high, high_count, -low, low_count, -x)

    return distributions.ratio_distribution([low] * low_count + [high] * high_count), [low, high], tail, True


def repeated_eigenvalues(rng):
    if rng.random() < 0.5:
        return two_values(rng, *rng.sample([1, 2, 3, 7, 50, 400, 2000], 2))
    return listed([Fraction(n, 4) for n in rng.sample(range(-20, 20), 3) for _ in range(rng.choice([1, 2, 3, 6]))])


def eigenvalues_close_together(rng):
    centres = [decimal(rng) for _ in range(rng.randint(1, 3))]
    roots = [centre + Fraction(step, 10**12) for centre in centres for step in range(rng.randint(2, 3))]
    return rng.choice([listed, paired, paired])(roots)


def eigenvalues_spread_widely(rng):
    powers = [-6, 6, *rng.sample(range(-5, 6), rng.randint(1, 4))]
    sign = rng.choice([[1], [1, -1]])
    return rng.choice([listed, paired, paired])(
        [rng.choice(sign) * rng.randint(1, 9) * Fraction(10) ** p for p in powers]
    )


def bound(rng, N, k):
    is_upper, intercept = rng.random() < 0.5, rng.random() < 0.7
    distribution = durbin_watson.bound_distributions(
        np.array([N, N]), np.array([k, k]), np.array([is_upper] * 2), intercept
    )

    def tail(x, upper):
        return reference.ratio_tail(reference.bound_roots(N, k, is_upper, intercept), number(x), upper)

    return distribution, reference.bound_roots(N, k, is_upper, intercept), tail, False


def k_near_N(rng):
    k = rng.choice([0, 1, 2, 5, 20, 100, 1000])
    return bound(rng, k + rng.randint(3, 7), k)


def ordinary_bounds(rng):
    N = rng.randint(10, 45)
    return bound(rng, N, rng.randint(0, N - 8))


def huge_N(rng):
    N, k, is_upper = rng.choice([10**9, 10**9, 10**9 - 1, 10**7]), rng.choice([0, 1, 5, 40]), rng.random() < 0.5
    distribution = durbin_watson.bound_distributions(np.array([N]), np.array([k]), np.array([is_upper]), True)

    def tail(x, upper):
        return reference.huge_bound_cdf(N, k, is_upper != upper, number(4 - x if upper else x))

    return distribution, [2 + z / math.sqrt(N) for z in (-74, -6, 0, 6, 74)], tail, False


def circular(rng):
    """Odd N with the mean fitted, so that the roots pair up for (48); at any ρ, by a change of variable."""
    period = rng.choice([3, 5])
    N = period * rng.choice([3, 5, 9, 21, 41])
    lag, rho = rng.choice([1, 2]), Fraction(rng.choice([0, 0, 30, -50, 90, 99]), 100)
    distribution = distributions.anderson_distribution(anderson.Fit.of([period], None), [N], lag, rho, "exact")

    def tail(x, upper):
        with mp.extradps(N + 30):
            sign, r = (1 if upper else -1), number(rho)
            roots = set(reference.circular_roots(N, [period], lag))
            return reference.paired_tail([sign * (v - number(x)) / (1 + r * r - 2 * r * v) for v in roots], 0)

    return distribution, reference.circular_roots(N, [period], lag), tail, True


def shared_lag(rng):
    lag, period = rng.choice([2, 3, 4]), rng.choice([3, 4, 5, 6, 8])
    rho, mean = Fraction(rng.choice([0, 50, -80]), 100), rng.random() < 0.5
    distribution = distributions.anderson_distribution(
        anderson.Fit.of([], None, mean), [lag * period], lag, rho, "exact"
    )

    def tail(x, upper):
        return reference.ratio_tail(
            reference.circular_roots(lag * period, (), lag, mean), number(x), upper, number(rho)
        )

    return distribution, reference.circular_roots(lag * period, (), lag, mean), tail, False


REGIONS = [
    two_or_three_eigenvalues,
    repeated_eigenvalues,
    eigenvalues_close_together,
    eigenvalues_spread_widely,
    k_near_N,
    ordinary_bounds,
    huge_N,
    circular,
    shared_lag,
]


def choose_x(rng, roots):
    roots = sorted({root if isinstance(root, Fraction) else Fraction(mp.nstr(mp.mpf(root), 18)) for root in roots})
    width, kind = roots[-1] - roots[0], rng.randrange(4)
    nudge = width * rng.randint(1, 9) / 10 ** rng.choice([1, 2, 3, 6, 9, 12, 15])
    if kind == 0:
        return rng.choice([roots[0] + nudge, roots[-1] - nudge])
    if kind == 1 and len(roots) > 2:
        return rng.choice(roots[1:-1]) + rng.choice([0, 0, 1, -1]) * nudge / 100
    gap = rng.randrange(len(roots) - 1)
    return roots[gap] + (roots[gap + 1] - roots[gap]) * Fraction(rng.randint(1, 99), 100)


def check_tail(rng, queries, tail, digits):
    """Returns the faults, and the relative error of the double."""
    x, faults = queries.arguments[0], []
    truth = tail(x, queries.upper)
    for target in (5, 8, CAREFUL_DIGITS):
        value, error = (part[0] for part in in_doubles(queries, target))
        if error < math.inf and (abs(value - mp.log(truth)) > error if truth else value != -math.inf):
            faults.append(
                f"estimate {error:.1e} at target {target} is under the error {mp.nstr(value - mp.log(truth), 3)}"
            )
    text = rounded_texts([queries], len(queries), max(digits, 1), Effort(precise=rng.random() < 0.1))[0]
    unit = mp.mpf(10) ** (int(mp.floor(mp.log10(truth))) - max(digits, 1) + 1) if truth else 0
    if abs(mp.mpf(text) - truth) > unit / 2 * (1 + mp.mpf("1e-7")):
        faults.append(f"P = {text} is not {mp.nstr(truth, digits + 5)}")
    miss = float(abs(values_or_logs([queries])[0] - mp.log(truth))) if truth > mp.mpf("1e-300") else 0.0
    if miss > 1e-10:
        faults.append(f"the double is off by {miss:.1e}")
    return faults, miss


def check_quantile(rng, queries, tail, digits):
    """Returns the faults. The smaller tail must pass through α between the ends of each interval."""
    alpha = queries.arguments[0]
    small, upper, faults = number(min(alpha, 1 - alpha)), queries.upper == (2 * alpha <= 1), []

    def brackets(centre, radius):
        inner, outer = (tail(centre + radius * sign, upper) for sign in ((-1, 1) if upper else (1, -1)))
        slack = mp.mpf(10) ** (8 - mp.dps)
        return outer * (1 - slack) <= small <= inner * (1 + slack)

    value, error = (part[0] for part in in_doubles(queries, rng.choice([6, 8, CAREFUL_DIGITS])))
    if error < 1e-3 and not brackets(Fraction(value), Fraction(error)):
        faults.append(f"the quantile is not within {error:.1e} of {value!r}")
    text = rounded_texts([queries], len(queries), digits, Effort(precise=rng.random() < 0.1))[0]
    if not brackets(Fraction(Decimal(text)), Fraction(1, 2 * 10**digits)):
        faults.append(f"the quantile does not round to {text}")
    return faults, 0.0


def run_case(seed):
    """Returns the region, the faults, the relative error of a tail in doubles, and whether doubles sufficed."""
    rng = random.Random(seed)
    region = REGIONS[seed % len(REGIONS)]
    with mp.workdps(40):
        distribution, roots, tail, quick = region(rng)
        x = choose_x(rng, roots)
    digits = rng.choice([0, 1, 2, 3, 4, 6, 9, 11, 12, 13, 14, 16, 20, *([30, 50, 100] if quick else [])])
    if region is huge_N:
        digits = max(digits, 4)  # the reference's series reaches only so far from 2
    small = rng.choice(
        [Fraction(1, 2), Fraction(1, 20), Fraction(1, 100), Fraction(1, 10 ** rng.choice([4, 8, 15, 40, 100, 300]))]
    )
    alpha, upper = rng.choice([small, 1 - small]), rng.random() < 0.5
    kind, check, argument = rng.choice([(Tails, check_tail, x), (Quantiles, check_quantile, alpha)])
    queries = next(kind.crossing(distribution, [argument], upper))
    with mp.workdps(max(digits, 14) + (14 if isinstance(roots[0], Fraction) else 30)):
        faults, miss = check(rng, queries, tail, digits)
    in_reach = kind is Tails and in_doubles(queries, CAREFUL_DIGITS).error[0] < 1e-10
    return region.__name__, [f"seed {seed}: {fault}" for fault in faults], miss, kind is Tails, in_reach


def main(count):
    by_region = defaultdict(list)
    with multiprocessing.Pool(maxtasksperchild=200) as pool:
        for region, *outcome in pool.imap_unordered(run_case, range(count)):
            by_region[region].append(outcome)
            for fault in outcome[0]:
                print(region, fault, flush=True)
    print("| region | cases | failures | worst relative error of a tail | tails computed in doubles |")
    print("|---|---|---|---|---|")
    for region in REGIONS:
        faults, misses, tails, in_reach = zip(*by_region[region.__name__], strict=True)
        name = region.__name__.replace("_", " ")
        share = sum(in_reach) / sum(tails)
        print(f"| {name} | {len(faults)} | {sum(map(len, faults))} | {max(misses):.0e} | {share:.0%} |")
    return any(outcome[0] for outcomes in by_region.values() for outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 2700))
