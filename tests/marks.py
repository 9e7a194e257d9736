"""Divides the cases of a costly test between `make test` and `make test-slow`."""

import pytest


def quick_every(step, cases):
    """Return the cases as parameters, with all but every `step`-th marked slow. A tuple holds several arguments."""
    return [
        pytest.param(*(case if isinstance(case, tuple) else (case,)), marks=[pytest.mark.slow] if index % step else [])
        for index, case in enumerate(cases)
    ]
