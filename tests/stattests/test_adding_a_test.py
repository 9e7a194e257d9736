"""The recipe of docs/adding-a-test.md, followed as it is written."""

import json
import pickle
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import special

import sigtables
from sigtables import stattests
from sigtables.cli import data_commands
from sigtables.formats import EXTENSIONS

RECIPE = (Path(__file__).parents[2] / "docs" / "adding-a-test.md").read_text("utf-8")


@pytest.fixture(autouse=True)
def toy_test(tmp_path_factory, monkeypatch):
    module, export, command = re.findall(r"```python\n(.*?)```", RECIPE, flags=re.DOTALL)
    folder = tmp_path_factory.mktemp("stattests")
    (folder / "halves.py").write_text(module, "utf-8")
    monkeypatch.setattr(stattests, "__path__", [*stattests.__path__, str(folder)])
    ((home, names),) = eval(f"{{{export}}}").items()
    for name in names:
        monkeypatch.setitem(sigtables._HOME_OF, name, home)
    exec(command, dict(vars(data_commands)))
    yield
    del data_commands.test.commands["halves"]
    sys.modules.pop("sigtables.stattests.halves", None)
    for name in names:  # the package keeps each name once it is used
        vars(sigtables).pop(name, None)


def test_the_report_has_the_p_value_and_the_note_on_gaps(run):
    Path("data.csv").write_text("year,y\n2001,1\n2002,2\n2003,3\n2005,0\n2006,4\n2007,8\n")
    result = json.loads(run("test halves data.csv --format json").out)
    assert result["statistic"] == 16 and result["p_value"] == pytest.approx(special.betainc(1, 1, 1 / 17))
    assert "joins the rows on either side of 1 gap" in result["notes"][-1]
    assert "no significant evidence of a rise in variance (p = 0.05882)" in run("test halves data.csv").out


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_every_format(run, extension):
    assert run(f"test halves example:butter -o report{extension}").status == 0
    assert Path(f"report{extension}").stat().st_size


def test_the_plot_and_the_pickle():
    result = sigtables.halves_test(np.arange(9.0) ** 2)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and sigtables.plot(copy).axes[0].lines[0].get_ydata()[-1] == 64
