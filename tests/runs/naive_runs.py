"""Slow, plain reference computations for phases and turning points. Nothing here comes from the product."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import groupby, pairwise, permutations, product

import mpmath


def rises(values):
    return tuple(later > earlier for earlier, later in pairwise(values))


def runs(signs):
    """(sign, length) of every run, the two at the ends included."""
    return [(sign, len(list(group))) for sign, group in groupby(signs)]


def triple(signs, ways=(False, True)):
    """The complete phases of one, two and more steps."""
    lengths = [min(length, 3) for sign, length in runs(signs)[1:-1] if sign in ways]
    return lengths.count(1), lengths.count(2), lengths.count(3)


def expected(N):
    return Fraction(5 * (N - 3), 12), Fraction(11 * (N - 4), 60), Fraction(4 * N - 21, 60)


def chi2(N, counts):
    return sum((count - mean) ** 2 / mean for count, mean in zip(counts, expected(N), strict=True))


@cache
def patterns_by_enumeration(N):
    """How many permutations show each pattern of rises, by listing them all."""
    return Counter(map(rises, permutations(range(N))))


@cache
def _formula_4(N, row):
    if row == 1:
        return 1
    i = (row - 1).bit_length() - 1
    j = row - 2**i
    return _formula_4(i + 1, j) * math.comb(N, i + 1) - _formula_4(N, j)


@cache
def patterns_by_recursion(N):
    """The same by Wallis and Moore's recursion (4), in which the binary digits of row − 1 mark the falls."""
    return {
        tuple(not (row - 1) >> step & 1 for step in range(N - 1)): _formula_4(N, row)
        for row in range(1, 2 ** (N - 1) + 1)
    }


def table_3(N, patterns=patterns_by_recursion):
    """Every value of χp² in ascending order, with P(χp² ≥ value). Practical to N = 16 or so."""
    counts = Counter()
    for signs, number in patterns(N).items():
        counts[chi2(N, triple(signs))] += number
    return [
        (value, Fraction(sum(number for other, number in counts.items() if other >= value), math.factorial(N)))
        for value in sorted(counts)
    ]


def table_3_moments(N):
    """The mean and variance of χp²."""
    masses = [(value, tail - beyond) for (value, tail), (_, beyond) in pairwise([*table_3(N), (None, 0)])]
    mean = sum(value * mass for value, mass in masses)
    return mean, sum((value - mean) ** 2 * mass for value, mass in masses)


def mean_squared_departures(N):
    """E(nᵢ − Eᵢ)² for the three classes, with a monotone series counted as −1 long phases.

    So counted, they are variances of sums of local terms, and linear in N from N = 10.
    """
    totals = [0, 0, 0]
    for signs, number in patterns_by_recursion(N).items():
        counts = triple(signs) if len(set(signs)) == 2 else (0, 0, -1)
        for i, mean in enumerate(expected(N)):
            totals[i] += (counts[i] - mean) ** 2 * Fraction(number, math.factorial(N))
    return totals


def turning_counts(N):
    """Permutations by number of turning points, from the paper's recursion (5) for their second cumulation."""
    twice = [2] + [2 * (t + 1) for t in range(1, N)]
    for n in range(3, N + 1):
        twice = [(t + 1) * twice[t] + (n - t - 3) * (twice[t - 2] if t >= 2 else 0) for t in range(N)]
    padded = [0, 0, *twice]
    return [padded[t + 2] - 2 * padded[t + 1] + padded[t] for t in range(N - 1)]


def averaged_over_ties(values):
    """(expansions, contractions, turning points), averaged over every order of every tied stretch."""
    stretches = [(value, len(list(group))) for value, group in groupby(values)]
    outcomes = []
    for orders in product(*(permutations(range(size)) for _, size in stretches)):
        signs = rises([(value, rank) for (value, _), order in zip(stretches, orders, strict=True) for rank in order])
        outcomes.append((*triple(signs, [True]), *triple(signs, [False]), len(runs(signs)) - 1))
    means = tuple(Fraction(sum(column), len(outcomes)) for column in zip(*outcomes, strict=True))
    return means[:3], means[3:6], means[6]


def limit_weights(mp):
    """Eigenvalues of the growth, from N = 11 to 12, of the covariance of the counts over their means."""

    def covariance(N, i, j):
        total = 0
        for signs, number in patterns_by_recursion(N).items():
            counts = triple(signs) if len(set(signs)) == 2 else (0, 0, -1)
            total += counts[i] * counts[j] * number
        return Fraction(total, math.factorial(N)) - expected(N)[i] * expected(N)[j]

    def real(number):
        return mp.mpf(number.numerator) / number.denominator

    means = [real(later - earlier) for earlier, later in zip(expected(11), expected(12), strict=True)]
    matrix = mp.matrix(3, 3)
    for i, j in product(range(3), repeat=2):
        matrix[i, j] = real(covariance(12, i, j) - covariance(11, i, j)) / mp.sqrt(means[i] * means[j])
    return sorted(mp.eigsy(matrix, eigvals_only=True), reverse=True)


def limit_tail(mp, weights, x, upper=True):
    """A tail of Σwz², by convolving the Bessel density of the two large terms with the small one."""
    first, second, third = weights

    def integrand(share):
        u = x * (1 - share**2)
        density = mp.besseli(0, u * (1 / second - 1 / first) / 4) * mp.exp(-u * (1 / first + 1 / second) / 4)
        return density * mp.erf(share * mp.sqrt(x / (2 * third))) * x * share / mp.sqrt(first * second)

    lower = mp.quad(lambda share: integrand(share) / x**1.5, mp.linspace(0, 1, 5), method="gauss-legendre") * x**1.5
    return 1 - lower if upper else lower


def context(digits):
    mp = mpmath.MPContext()
    mp.dps = digits
    return mp
