"""The recipe of docs/extending.md, followed as it is written."""

import re
import sys
from pathlib import Path

import pytest
from scipy import stats

import sigtables
from sigtables.cli import cli, table_commands
from sigtables.formats import EXTENSIONS
from sigtables.tables import families, registry

RECIPE = (Path(__file__).parents[2] / "docs" / "extending.md").read_text("utf-8")


@pytest.fixture(autouse=True)
def toy_family(tmp_path_factory, monkeypatch):
    module, export, command = re.findall(r"```python\n(.*?)```", RECIPE, flags=re.DOTALL)
    folder = tmp_path_factory.mktemp("families")
    (folder / "share.py").write_text(module, "utf-8")
    monkeypatch.setattr(families, "__path__", [*families.__path__, str(folder)])
    ((home, (name,)),) = eval(f"{{{export}}}").items()
    monkeypatch.setitem(sigtables._HOME_OF, name, home)
    namespace = dict(vars(table_commands))
    exec(command, namespace)
    monkeypatch.setitem(cli.commands, "share", namespace["share"])
    registry.schemas.cache_clear()
    yield
    registry.schemas.cache_clear()
    sys.modules.pop("sigtables.tables.families.share", None)


def beta(row):
    return stats.beta(int(row["k"]) / 2, (int(row["N"]) - int(row["k"])) / 2)


def test_points_tails_and_moments_are_those_of_the_beta_distribution(run):
    rows = run("share --N 9,3 --k 1,4 --digits 8 --format csv").rows
    assert [(row["N"], row["k"]) for row in rows[::2]] == [("9", "1"), ("9", "4"), ("3", "1")]
    assert [row["share"] for row in rows] == [f"{beta(row).isf(float(row['alpha'])):.8f}" for row in rows]
    rows = run("share --N 9 --k 2,3 --at 0.4 --format csv").rows
    assert list(rows[0]) == ["N", "k", "P", "share"]
    assert [row["P"] for row in rows] == [f"{beta(row).sf(0.4):.4f}" for row in rows]
    (row,) = run("share --N 9 --k 2 --moments --format csv").rows
    assert row["variance"] == f"{beta(row).var():.3f}"


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_every_format(run, extension):
    assert run(f"share --N 9 --k 4 -o table{extension}").status == 0
    written = Path(f"table{extension}").read_bytes()
    assert written.startswith(b"PK") or f"{stats.beta(2, 2.5).isf(0.05):.3f}".encode() in written


def test_a_picture():
    table = sigtables.share_table("5:8", 2, alpha=0.05)
    (axes,) = sigtables.plot(table).axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("N", "s")
    assert axes.lines[0].get_ydata().tolist() == [float(row[-1]) for row in table.rows]


@pytest.mark.parametrize("options", ["", "--at 0.4", "--unbiased"])
def test_check_and_certify(run, options):
    made = run(f"share --N 9 --k 2,3 {options} --certify -o mine.csv")
    assert made.status == 0 and made.err.startswith("Proved")
    assert run("check mine.csv").status == 0
    Path("mine.csv").write_text(Path("mine.csv").read_text().replace("9,3,", "9,4,"))
    assert run("check mine.csv").status == 1
