import csv
from pathlib import Path

import pytest
from hypothesis import settings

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
