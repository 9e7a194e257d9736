from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sigtables.runs.sign_run_lengths import count_sign_runs
from sigtables.stattests.phase_counting import count_phases
from tests.runs import naive_runs as naive


def counted(values):
    counts = count_phases(np.sign(np.diff(values)).astype(np.int8))
    return counts.expansions, counts.contractions, counts.turning_points


@settings(max_examples=150)
@given(st.lists(st.integers(0, 3), min_size=5, max_size=7) | st.permutations([0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5, 6]))
def test_ties_are_averaged_over_every_order(values):
    assert counted(values) == naive.averaged_over_ties(values)


@pytest.mark.parametrize("values", [range(8), [0, 0, 0, 1, 2, 2], [3, 2, 2, 2, 2, 2], [0, 1, 1, 1, 1, 1, 1, 0]])
def test_series_that_may_never_turn(values):
    assert counted(values) == naive.averaged_over_ties(values)


def test_example_of_section_viii():
    expansions, contractions, _ = counted([9, 0, 1, 1, 1, 2, -9])
    assert tuple(np.add(expansions, contractions)) == (Fraction(5, 3), Fraction(5, 6), Fraction(1, 6))


def test_a_million_ties_count_as_a_random_series():
    expansions, contractions, turning_points = counted(np.zeros(10**6))
    assert tuple(np.add(expansions, contractions)) == naive.expected(10**6)
    assert turning_points == Fraction(2 * (10**6 - 2), 3)


@given(st.lists(st.sampled_from([-1, 1]), min_size=8, max_size=60))
def test_sign_runs_are_the_complete_ones(signs):
    lengths = [min(length, 5) for _, length in naive.runs(signs)[1:-1]]
    assert count_sign_runs(np.array(signs)) == tuple(lengths.count(length) for length in range(1, 6))
