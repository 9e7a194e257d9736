import math
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import chdtrc

from sigtables.errors import SigtablesError
from sigtables.rounding import fixed, significant
from sigtables.runs.cumulants import chi_square_moments
from sigtables.runs.phase_law import phase_law, phase_laws
from tests.runs import naive_runs as naive

levels = st.fractions(Fraction(1, 1000), Fraction(999, 1000))


@pytest.mark.parametrize("N", range(6, 10))
def test_rows_are_those_of_brute_force(N):
    assert list(phase_law(N).rows()) == naive.table_3(N, naive.patterns_by_enumeration)


def test_one_pass_gives_the_rows_of_the_papers_recursion():
    sizes = range(6, 15)
    tables = [list(law.rows()) for law in phase_laws(sizes)]
    assert tables == [naive.table_3(N) for N in sizes]
    assert sum(map(len, tables[:7])) == 176


def test_moments_at_12():
    assert phase_law(12).moments() == naive.table_3_moments(12)
    assert fixed(phase_law(12).moments()[1], 4) == "4.0886"


@pytest.mark.slow
def test_counts_from_several_moduli_have_the_moments_of_the_cumulants():
    for law in phase_laws([18, 20, 21, 37, 50, 51, 72]):
        assert law.moments() == chi_square_moments(law.N)


def test_five_per_cent_point_at_25():
    point, size = phase_law(25).critical(Fraction(1, 20))
    assert (fixed(point, 4), fixed(size, 6)) == ("6.7531", "0.049597")


def test_doubles_enclose_the_fractions_in_every_tail():
    law = phase_law(60)
    rows = list(law.rows())
    for value, tail in rows[::37] + rows[-3:]:
        interval = law.tail(value)(10)
        assert interval.low <= tail <= interval.high
        assert Fraction(interval.width) < tail / 10**10
        assert significant(law.tail(value), 100) == significant(tail, 100)
    assert significant(law.tail(rows[-1][0], inclusive=False), 4) == "0"


@pytest.mark.parametrize("N", [12, 60])
def test_level_equal_to_an_attainable_probability(N):
    law = phase_law(N)
    for (value, _), (following, tail) in list(pairwise(law.rows()))[3::41]:
        assert law.critical(tail)[0] == value
        assert law.critical(tail - Fraction(1, 10**200))[0] == following


@given(st.integers(6, 13), levels)
def test_critical_value_is_the_least_that_holds_the_level(N, alpha):
    law = phase_law(N)
    point, size = law.critical(alpha)
    assert size == law.tail(point, inclusive=False) <= alpha < law.tail(point)


@pytest.mark.slow
@pytest.mark.parametrize("alpha", ["0.9", "0.1", "0.06719", "0.05", "0.01", "1e-40"])
def test_size_of_the_1941_rule(alpha):
    def rejects(x):
        return (math.exp(-3 * x / 7) if x < 6.3 else chdtrc(2.5, x)) <= float(alpha)

    for law in phase_laws(range(6, 41)):
        pairs = pairwise([*law.rows(), (None, 0)])
        size = sum(tail - beyond for (value, tail), (_, beyond) in pairs if rejects(float(value)))
        assert law.size_1941(Fraction(alpha)) == size


def test_a_large_law_can_be_had_in_fractions():
    law = phase_law(60)
    point, size = law.in_fractions().critical(Fraction(1, 20))
    assert isinstance(size, Fraction) and size == dict(law.rows())[point] - law.mass(point, point)
    assert significant(size, 9) == significant(law.critical(Fraction(1, 20))[1], 9)


def test_method_depends_on_size():
    laws = phase_laws([6, 100, 101, 1001, math.inf])
    assert [(law.N, law.method) for law in laws] == [
        (6, "exact"),
        (100, "exact"),
        (101, "numerical"),
        (1001, "limit"),
        (math.inf, "limit"),
    ]


@pytest.mark.parametrize("sizes", [[5], [100, 7.5], [8, 7], [7, 7], [-math.inf]])
def test_bad_sizes_are_refused_before_any_law_is_asked_for(sizes):
    with pytest.raises(SigtablesError):
        phase_laws(sizes)
