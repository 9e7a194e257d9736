import inspect
import itertools
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sigtables
from sigtables.core.errors import SigtablesError
from sigtables.tables import grids

CALLS = {
    "anderson_table": {"N": 12},
    "durbin_watson_table": {"N": 12, "k": 1},
    "koopmans_table": {"N": 12},
    "leipnik_table": {"N": 12},
    "von_neumann_table": {"N": 12},
    "ratio_table": {"roots": [1, 2, 4]},
    "phases_exact_table": {"N": 6},
    "phases_critical_table": {"N": 6},
    "phases_tail_table": {"N": 6, "at": 2},
    "phases_durations_table": {"N": 6},
    "phases_approximation_table": {},
    "turning_points_table": {"N": 6},
}


@pytest.mark.parametrize("name", CALLS)
def test_every_argument_is_checked_for_its_type(name):
    function = getattr(sigtables, name)
    for parameter in inspect.signature(function).parameters.values():
        wrong = [object(), b"12", {12: 1}, [[12]], 12j, np.ones((2, 2)), "twelve", float("nan")]
        wrong += [5.0, "true"] if isinstance(parameter.default, bool) else [True, [True]]
        wrong += [None] if parameter.default is True else []
        for value in wrong:
            with pytest.raises(SigtablesError):
                function(**{**CALLS[name], parameter.name: value})


@pytest.mark.parametrize("name", CALLS)
def test_every_table_takes_jobs_and_pickles(name):
    table = getattr(sigtables, name)(**CALLS[name], jobs=1, precise=0)
    copy = pickle.loads(pickle.dumps(table))
    assert copy == table and copy.render() == table.render()
    with pytest.raises(SigtablesError, match="jobs = 0"):
        getattr(sigtables, name)(**CALLS[name], jobs=0)


@given(st.lists(st.tuples(st.integers(1, 30), st.integers(0, 30), st.integers(1, 7)), min_size=1), st.integers(0, 40))
def test_an_axis_is_its_ranges_spelt_out(ranges, limit):
    text = ",".join(f"{start}:{start + more}:{step}" if more else str(start) for start, more, step in ranges)
    spelt = list(dict.fromkeys(n for start, more, step in ranges for n in range(start, start + more + 1, step)))
    axis = grids.int_grid(text, "N", 1)
    assert list(axis) == spelt and axis.size >= len(spelt)
    assert (min(axis.ends), max(axis.ends)) == (min(spelt), max(spelt))
    assert list(axis.below(limit)) == [n for n in spelt if n < limit]


def test_ranges_of_other_kinds():
    assert list(grids.int_grid(range(9, 2, -3), "N", 1).below(9)) == [6, 3]
    assert list(grids.numbers("0:1:0.4", "at")) == [0, Fraction(2, 5), Fraction(4, 5)]
    with pytest.raises(SigtablesError, match="an integer"):
        grids.int_grid("1:3:0.5", "N", 1)
    for endless in (range(10**30), itertools.repeat(5)):
        with pytest.raises(SigtablesError, match="past the limit"):
            grids.int_grid(endless, "N", 0)


@pytest.mark.parametrize(
    "line",
    [
        "anderson --N 10:20 --alpha 0.0000001:0.4:0.0000001",
        "anderson --N 10 --rho 0:1:0.000001",
        "anderson --N 100 --periods 2:10000",
        "anderson --N 100 --periods 2:1000000",
        "anderson --N 100 --seasonal 1000000",
        "anderson --N 3:1000000 --lag 1:6",
        "dw --N 10:4000000 --k 1001",
        "dw --N 10 --k 1 --at 0:5:0.00001",
        "dw --N 6:10 --units 1:1000000 --k 1",
        "ratio --roots 0:1:0.0000003",
        "phases --critical 6:4000000",
        "phases --durations 4:500000,1e19",
    ],
)
def test_a_huge_grid_is_refused_briefly_before_it_is_spelt_out(run, monkeypatch, line):
    spelt = grids.GridRange.__iter__

    def only_a_few(steps):
        for count, value in enumerate(spelt(steps)):
            assert count < 100
            yield value

    monkeypatch.setattr(grids.GridRange, "__iter__", only_a_few)
    result = run(line)
    assert result.status == 2 and len(result.err) < 160


def test_lags_past_the_longest_series_are_left_out(run):
    rows = run("anderson --N 7 --lag 1:4000000 --alpha 0.05 --format csv").rows
    assert [row["lag"] for row in rows] == list("123456")
