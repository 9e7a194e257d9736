import math
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import chdtrc

from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import format_fixed, format_significant
from sigtables.runs.choose_method import phase_distribution, phase_distributions
from sigtables.runs.cumulants import chi_square_moments
from tests.runs import naive_runs as naive

levels = st.fractions(Fraction(1, 1000), Fraction(999, 1000))


@pytest.mark.parametrize("N", range(6, 10))
def test_rows_are_those_of_brute_force(N):
    assert list(phase_distribution(N).rows()) == naive.table_3(N, naive.patterns_by_enumeration)


@pytest.mark.slow
def test_one_pass_gives_the_rows_of_the_papers_recursion():
    sizes = range(6, 15)
    tables = [list(distribution.rows()) for distribution in phase_distributions(sizes)]
    assert tables == [naive.table_3(N) for N in sizes]
    assert sum(map(len, tables[:7])) == 176


def test_moments_at_12():
    assert phase_distribution(12).moments() == naive.table_3_moments(12)
    assert format_fixed(phase_distribution(12).moments()[1], 4) == "4.0886"


@pytest.mark.slow
def test_counts_from_several_moduli_have_the_moments_of_the_cumulants():
    for distribution in phase_distributions([18, 20, 21, 37, 50, 51, 72]):
        assert distribution.moments() == chi_square_moments(distribution.N)


def test_five_per_cent_point_at_25():
    point, size = phase_distribution(25).critical(Fraction(1, 20))
    assert (format_fixed(point, 4), format_fixed(size, 6)) == ("6.7531", "0.049597")


@pytest.mark.slow
def test_doubles_enclose_the_fractions_in_every_tail():
    distribution = phase_distribution(60)
    rows = list(distribution.rows())
    for value, tail in rows[::37] + rows[-3:]:
        interval = distribution.tail(value)(10)
        assert interval.low <= tail <= interval.high
        assert Fraction(interval.width) < tail / 10**10
        assert format_significant(distribution.tail(value), 100) == format_significant(tail, 100)
    assert format_significant(distribution.tail(rows[-1][0], inclusive=False), 4) == "0"


@pytest.mark.parametrize("N", [12, 60])
def test_level_equal_to_an_attainable_probability(N):
    distribution = phase_distribution(N)
    for (value, _), (following, tail) in list(pairwise(distribution.rows()))[3::41]:
        assert distribution.critical(tail)[0] == value
        assert distribution.critical(tail - Fraction(1, 10**200))[0] == following


@given(st.integers(6, 13), levels)
def test_critical_value_is_the_least_that_holds_the_level(N, alpha):
    distribution = phase_distribution(N)
    point, size = distribution.critical(alpha)
    assert size == distribution.tail(point, inclusive=False) <= alpha < distribution.tail(point)


@pytest.mark.slow
@pytest.mark.parametrize("alpha", ["0.9", "0.1", "0.06719", "0.05", "0.01", "1e-40"])
def test_size_of_the_wallis_moore_approximation(alpha):
    def rejects(x):
        return (math.exp(-3 * x / 7) if x < 6.3 else chdtrc(2.5, x)) <= float(alpha)

    for distribution in phase_distributions(range(6, 41)):
        pairs = pairwise([*distribution.rows(), (None, 0)])
        size = sum(tail - beyond for (value, tail), (_, beyond) in pairs if rejects(float(value)))
        assert distribution.size_1941(Fraction(alpha)) == size


@pytest.mark.slow
def test_method_depends_on_size():
    distributions = phase_distributions([6, 100, 101, 1001, math.inf])
    assert [(distribution.N, distribution.method) for distribution in distributions] == [
        (6, "exact"),
        (100, "exact"),
        (101, "numerical"),
        (1001, "limit"),
        (math.inf, "limit"),
    ]


@pytest.mark.parametrize("sizes", [[5], [100, 7.5], [8, 7], [7, 7], [-math.inf]])
def test_bad_sizes_are_refused_before_any_distribution_is_asked_for(sizes):
    with pytest.raises(SigtablesError):
        phase_distributions(sizes)
