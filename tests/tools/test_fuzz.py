import pytest

from tools.fuzz import running
from tools.fuzz.cases import Case, make_case


@pytest.mark.parametrize("numbers", [range(40), pytest.param(range(40, 700), marks=pytest.mark.slow)])
def test_no_case_crashes_or_hangs(tmp_path, numbers):
    outcomes = {number: running.run_case(make_case(number), tmp_path) for number in numbers}
    assert {number: outcome.fault for number, outcome in outcomes.items() if outcome.fault} == {}
    assert sum(outcome.answered for outcome in outcomes.values()) > len(numbers) / 5


def test_a_crash_and_a_hang_are_seen(tmp_path, monkeypatch):
    def spin():
        while True:
            pass

    monkeypatch.setattr(running, "main", lambda: 1 / 0)
    assert "ZeroDivisionError" in running.run_case(Case(["dw"]), tmp_path).fault
    monkeypatch.setattr(running, "main", spin)
    monkeypatch.setattr(running, "MAX_SECONDS", 0.02)
    assert "not finished after" in running.run_case(Case(["dw"]), tmp_path).fault
