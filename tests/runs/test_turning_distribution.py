import math
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import format_fixed, format_significant, to_float
from sigtables.runs import turning_tails
from sigtables.runs.turning_distribution import TurningPointDistribution, turning_distribution, turning_distributions
from tests.runs import naive_runs as naive


def test_masses_are_those_of_brute_force():
    for distribution in turning_distributions(range(3, 10)):
        counts = Counter()
        for signs, number in naive.patterns_by_enumeration(distribution.N).items():
            counts[len(naive.runs(signs)) - 1] += number
        assert [distribution.mass(t) * math.factorial(distribution.N) for t in range(-1, 10)] == [
            counts[t] for t in range(-1, 10)
        ]


def test_counts_of_the_oeis(outside_rows):
    rows = [row for row in outside_rows("oeis-A008970.csv") if row["N"] != "2"]
    assert len(rows) > 50
    for row in rows:
        N = int(row["N"])
        assert turning_distribution(N).mass(int(row["runs"]) - 1) * math.factorial(N) == 2 * int(row["count"])


def test_four_moments_of_section_vii():
    for distribution in turning_distributions([*range(3, 20), 150]):
        masses = {t: distribution.mass(t) for t in range(distribution.N - 1)}
        mean = sum(t * mass for t, mass in masses.items())
        central = [sum((t - mean) ** power * mass for t, mass in masses.items()) for power in (2, 3, 4)]
        assert distribution.moments() == (mean, *central)


def test_columns_of_table_6_at_12():
    distribution = turning_distribution(12)
    assert [format_fixed(distribution.two_sided(t), 4) for t in (2, 5, 7, 8, 10)] == [
        "0.0005",
        "0.2739",
        "1.0000",
        "0.4638",
        "0.0195",
    ]
    assert [format_fixed(distribution.two_sided_normal(t), 4) for t in (2, 3, 7, 10)] == [
        "0.0010",
        "0.0093",
        "1.0000",
        "0.0248",
    ]


@given(st.integers(3, 40), st.fractions(-2, 42, max_denominator=6))
def test_two_sided_sums_the_departures_as_great(N, t):
    mean = Fraction(2 * (N - 2), 3)
    count = sum(number for other, number in enumerate(naive.turning_counts(N)) if abs(other - mean) >= abs(t - mean))
    assert turning_distribution(N).two_sided(t) == Fraction(count, math.factorial(N))


@pytest.mark.slow
def test_floating_counts_keep_relative_accuracy_in_any_order_of_use():
    first, second = turning_distributions([301, 1200])
    for distribution in (first, second, first):
        counts, total = naive.turning_counts(distribution.N), math.factorial(distribution.N)
        for t in [1, 2, *range(3, distribution.N - 2, 41), distribution.N - 3]:
            for real, count in [
                (distribution.mass(t), counts[t]),
                (distribution.at_most(t), sum(counts[: t + 1])),
                (distribution.at_least(t), sum(counts[t:])),
            ]:
                truth = Fraction(count, total)
                assert real(10).low <= truth <= real(10).high
                if distribution is first or t % 2:
                    assert format_significant(real, 100) == format_significant(truth, 100)
        distribution._cumulative_counts.clear()


@pytest.mark.slow
def test_both_ends_at_the_limit():
    distribution, mp = turning_distribution(10_000), naive.context(30)
    assert distribution.method == "exact"
    assert format_significant(distribution.at_most(1), 8) == mp.nstr(
        (2**10_000 - 2) / mp.factorial(10_000), 8, strip_zeros=False
    )
    alternating = 4 * (2 / mp.pi) ** 10_001  # André's asymptotic form, right to 4,000 digits here
    assert format_significant(distribution.at_least(9998), 8) == mp.nstr(alternating, 8, strip_zeros=False)


def test_normal_distribution_takes_over_past_the_limit():
    exact, normal = turning_distribution(10_000), turning_distribution(10_001)
    assert normal.method == "normal"
    assert abs(to_float(exact.two_sided(6582)) - to_float(exact.two_sided_normal(6582))) < 1e-4
    assert math.isclose(to_float(normal.at_most(6600)) + to_float(normal.at_least(6601)), 1, rel_tol=1e-15)
    mp = naive.context(60)
    deviate = (abs(3 * 3000 - 2 * 10_001 + 4) - 1.5) / mp.sqrt(mp.mpf(16 * 10_001 - 29) / 10)  # Table 6's footnote
    assert format_significant(normal.two_sided_normal(3000), 40) == mp.nstr(mp.ncdf(-deviate), 40, strip_zeros=False)


@pytest.mark.slow
def test_far_tails_by_the_contour_are_those_of_the_recursion():
    distribution = turning_distribution(300)
    for t in (0, 1, 2, 3, 10, 30, 100, 162, 236, 290, 297, 298):
        tail = distribution.at_most(t) if t < 200 else distribution.at_least(t)
        for digits in (8, 40):
            for found, truth in ((turning_tails.mass, distribution.mass(t)), (turning_tails.tail, tail)):
                assert abs(found(300, t, digits) * truth.denominator / truth.numerator - 1) < 10.0**-digits


def test_far_tails_past_the_limit_are_exact():
    """The recursion in doubles, taken one step further than the product takes it."""
    distribution, counted = (
        turning_distribution(10_001),
        TurningPointDistribution(10_001, turning_distribution(10_000)._recursions),
    )
    counted.method = "exact"
    for t in (0, 1, 2500, 6454, 6900, 9999):
        assert distribution.two_sided_method(t) == "exact"
        for name in ("two_sided", "mass", "at_most", "at_least"):
            assert format_significant(getattr(distribution, name)(t), 7) == format_significant(
                getattr(counted, name)(t), 7
            )
    assert distribution.two_sided_method(6460) == "normal"


@pytest.mark.parametrize("N", [10_001, 10**6, 10**15])
def test_far_tails_meet_the_closed_forms_and_join_the_normal_curve_in_order(N):
    distribution, mp = turning_distribution(N), naive.context(50)
    assert format_significant(distribution.at_most(1), 20) == mp.nstr(
        mp.mpf(2) ** N / mp.factorial(N), 20, strip_zeros=False
    )
    assert format_significant(distribution.at_least(N - 2), 20) == mp.nstr(
        4 * (2 / mp.pi) ** (N + 1), 20, strip_zeros=False
    )
    mean, reach = 2 * (N - 2) // 3, int(5 * math.sqrt(distribution.moments()[1]))
    lower = [to_float(distribution.at_most(mean - reach + step)) for step in range(-3, 4)]
    upper = [to_float(distribution.at_least(mean + reach - step)) for step in range(-4, 3)]
    assert lower == sorted(lower) and upper == sorted(upper)


def test_short_series_is_refused_at_once():
    with pytest.raises(SigtablesError, match="at least 3"):
        turning_distributions([2])
