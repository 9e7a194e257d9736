"""Other people's layouts."""

import re
from pathlib import Path

import pytest

from tests.published.wide.shapes import SHAPES


@pytest.mark.parametrize("shape", SHAPES)
def test_every_value_is_found_and_agrees(run, shape):
    name, text, options, values, passed_over = SHAPES[shape]
    Path(name).write_text(text, "utf-8")
    result = run(f"check {name} {options}")
    ending = f", {passed_over} passed over" if passed_over else ""
    assert result.status == 0, result
    assert re.fullmatch(rf"{name}: {values} of {values} agree( \(.*\))?, 0 differ{ending}\n", result.out)
    assert "not checked" not in result.err
