import ast
import math
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest

import sigtables
from sigtables import SigtablesError
from tests.runs import naive_runs


def test_the_stub_and_the_package_export_the_same_documented_names():
    stub = ast.parse(Path(sigtables.__file__).with_suffix(".pyi").read_text())
    typed = {
        (alias.name, node.module) for node in stub.body if isinstance(node, ast.ImportFrom) for alias in node.names
    }
    assert sorted(name for name, _ in typed) == sigtables.__all__
    assert all(getattr(import_module(module), name) is getattr(sigtables, name) for name, module in typed)
    assert all(getattr(sigtables, name).__doc__ for name in sigtables.__all__)


def test_scalars_arrays_and_digits():
    distribution = sigtables.Koopmans(10)
    assert type(distribution.sf(0.3)) is float and type(distribution.sf(np.float32(0.25), digits=20)) is Decimal
    assert (
        distribution.sf([[0.3, "0.3"], [Fraction(3, 10), Decimal("0.3")]]).tolist() == [[distribution.sf(0.3)] * 2] * 2
    )
    assert distribution.cdf(pd.Series([-np.inf, 0, np.inf])) == pytest.approx([0, 0.5, 1])
    assert distribution.isf([]).shape == (0,)
    assert distribution.ppf([0, 1]) == pytest.approx([-math.cos(math.pi / 11), math.cos(math.pi / 11)])
    assert distribution.logcdf(-0.9) == pytest.approx(math.log(distribution.sf(0.9)))
    assert mpmath.mp.dps == 15


@pytest.mark.parametrize(
    "call",
    [
        lambda: sigtables.Koopmans(10).ppf(1.5),
        lambda: sigtables.Koopmans(10).sf(math.nan),
        lambda: sigtables.Koopmans(10).sf(0.1, digits=101),
        lambda: sigtables.Koopmans(10).stats("x"),
        lambda: sigtables.DurbinWatson(10, 2, "middle"),
        lambda: sigtables.Anderson(10, periods=4),
        lambda: sigtables.Leipnik(10).mode(),
        lambda: sigtables.LeipnikSumOfSquares(10, sigma=0),
        lambda: sigtables.Phases(20).stats("s"),
        lambda: sigtables.Phases(101).logsf(200),
        lambda: sigtables.koopmans_table(range(2, 10**9)),
        lambda: sigtables.koopmans_table([]),
        lambda: sigtables.plot([1, 2]),
    ],
)
def test_bad_arguments_raise_the_one_error(call):
    with pytest.raises(SigtablesError):
        call()


def test_the_phase_distribution_follows_scipys_conventions_for_a_discrete_one():
    distribution, rows = sigtables.Phases(9), naive_runs.table_3(9)
    values, above = [value for value, _ in rows], [float(tail) for _, tail in rows[1:]] + [0]
    assert distribution.sf(values) == pytest.approx(above) and distribution.cdf(values) == pytest.approx(
        1 - np.array(above)
    )
    for alpha in (0.5, 0.1, 0.05, 0.01):
        assert distribution.sf(distribution.isf(alpha)) <= alpha < distribution.sf(distribution.isf(alpha) - 1e-9)
    assert distribution.stats() == pytest.approx([float(moment) for moment in naive_runs.table_3_moments(9)])
    assert [sigtables.Phases(N).method for N in (9, 101, math.inf)] == ["exact", "numerical", "limit"]


def test_the_turning_point_distribution():
    distribution, t = sigtables.TurningPoints(12), np.arange(11)
    masses = distribution.pmf(t)
    assert masses[0] == pytest.approx(2 / math.factorial(12)) and distribution.cdf(t + 0.5) == pytest.approx(
        masses.cumsum()
    )
    assert distribution.ppf([0.05, 0.5, 0.99]).tolist() == np.searchsorted(masses.cumsum(), [0.05, 0.5, 0.99]).tolist()
    mean, variance, skewness = distribution.stats("mvs")
    assert (t - mean) ** 3 @ masses == pytest.approx(skewness * variance**1.5)
    assert sigtables.TurningPoints(10_000).logcdf(0) == pytest.approx(math.log(2) - math.lgamma(10_001))
    assert sigtables.TurningPoints(10_001).method == "normal"
