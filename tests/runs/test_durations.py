import math
from collections import Counter
from fractions import Fraction

import pytest

from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import format_fixed
from sigtables.runs.durations import duration_summary, expected_counts
from tests.runs import naive_runs as naive


@pytest.mark.parametrize("incomplete", [False, True])
@pytest.mark.parametrize("N", range(4, 12))
def test_summary_is_that_of_all_phases_of_all_permutations(N, incomplete):
    phases = Counter()
    for signs, number in naive.patterns_by_recursion(N).items():
        for _, length in naive.runs(signs) if incomplete else naive.runs(signs)[1:-1]:
            phases[length] += number
    shares = {d: Fraction(number, phases.total()) for d, number in phases.items()}
    mean = sum(d * share for d, share in shares.items())
    variance = sum((d - mean) ** 2 * share for d, share in shares.items())
    listed = {f"p{d}": shares.get(d, 0) for d in range(1, 7)}
    assert duration_summary(N, incomplete) == {**listed, "mean": mean, "variance": variance}


@pytest.mark.parametrize("N", [200, 201, 10**9])
def test_long_series_meet_the_closed_forms_of_section_iv(N):
    mp = naive.context(130)
    mean = 3 * (N + 7 - 4 * mp.e) / (2 * N - 7)
    variance = 3 * ((8 * mp.e - 21) * N**2 + (4 * mp.e - 17) * N - (48 * mp.e**2 - 140 * mp.e + 14)) / (2 * N - 7) ** 2
    summary = duration_summary(N, False)
    assert format_fixed(summary["mean"], 100) == mp.nstr(mean, 101, strip_zeros=False)
    assert format_fixed(summary["variance"], 100) == mp.nstr(variance, 100, strip_zeros=False)


@pytest.mark.parametrize("incomplete", [False, True])
def test_infinity_is_the_limit(incomplete):
    limit, long = duration_summary(math.inf, incomplete), duration_summary(10**15, incomplete)
    assert {key: format_fixed(value, 10) for key, value in limit.items()} == {
        k: format_fixed(v, 10) for k, v in long.items()
    }
    assert format_fixed(limit["variance"], 8) == "0.55969097"


def test_short_series_are_refused():
    with pytest.raises(SigtablesError, match="at least 4"):
        duration_summary(3, False)
    with pytest.raises(SigtablesError, match="at least 6"):
        expected_counts(5)
