import pytest

import sigtables
from sigtables.core.errors import SigtablesError


def test_andersons_points_are_not_the_equal_tails(run):
    lines = run("anderson --N 12 --unbiased --alpha 0.05 --digits 6 --format csv").out.split()
    assert lines == ["periods,N,alpha,R_lower,R_upper", ",12,0.05,-0.581663,0.426049"]


@pytest.mark.parametrize(
    ("line", "columns"),
    [
        ("koopmans --N 9,5", "N,alpha,r_lower,r_upper"),
        ("leipnik --N 10,6", "N,rho,alpha,method,r_lower,r_upper"),
        ("von-neumann --N 9,5", "N,alpha,ratio_lower,ratio_upper"),
        ("ratio --roots 1:5", "alpha,r_lower,r_upper"),
    ],
)
def test_a_symmetric_distribution_has_equal_tails(run, line, columns):
    rows = run(f"{line} --unbiased --alpha 0.1 --digits 6 --format csv").rows
    equal = [
        row for row in run(f"{line} --alpha 0.05,0.95 --digits 6 --format csv").rows if "smoothed" not in row.values()
    ]
    points = [list(row.values())[-1] for row in equal]
    assert ",".join(rows[0]) == columns
    assert [list(row.values())[-2:] for row in rows] == [
        sorted(pair, key=float) for pair in zip(points[::2], points[1::2], strict=True)
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"rho": "0,0.5"}, "rho = 0"),
        ({"method": "exact,beta"}, "beta"),
        ({"at": 0.2}, "different tables"),
        ({"moments": True}, "different tables"),
        ({"power": True, "rho": 0}, "different tables"),
    ],
)
def test_only_the_exact_null_distribution_has_them(arguments, cause):
    with pytest.raises(SigtablesError, match=cause):
        sigtables.anderson_table(12, unbiased=True, **arguments)
