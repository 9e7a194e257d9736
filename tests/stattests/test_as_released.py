"""A complete, ordered series keeps its numbers. tests/stored/reports.json holds what the first release printed."""

import json
from pathlib import Path

import pytest

RELEASED = json.loads((Path(__file__).parents[1] / "stored" / "reports.json").read_text())


def flat(value):
    if isinstance(value, dict):
        return [each for key, part in value.items() for each in (key, *flat(part))]
    return [each for part in value for each in flat(part)] if isinstance(value, list) else [value]


@pytest.mark.parametrize("line", RELEASED)
def test_the_released_keys_come_first_and_keep_their_values(run, line):
    released, now = flat(RELEASED[line]), flat(json.loads(run(f"test {line} --format json").out))
    expected = [pytest.approx(each, rel=1e-9, abs=0) if isinstance(each, float) else each for each in released]
    assert now[: len(released)] == expected
