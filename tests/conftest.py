import csv
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from sigtables.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

OUTSIDE = Path(__file__).resolve().parents[2] / "shared" / "outside"


@pytest.fixture
def outside_path():
    """The path of a third party's table or data set, which the project may not hold."""

    def find(name):
        if not (OUTSIDE / name).exists():
            pytest.skip(f"../shared/outside/{name} is absent: third-party files are read in place")
        return OUTSIDE / name

    return find


@pytest.fixture
def outside_rows(outside_path):
    return lambda name: list(csv.DictReader(outside_path(name).read_text().splitlines()))


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(self.out.splitlines()))


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(line):
        monkeypatch.setattr(sys, "argv", ["sigtables", *shlex.split(line)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Run(ending.value.code or 0, *capsys.readouterr())

    return invoke
