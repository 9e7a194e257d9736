"""What has been released keeps working. Each tests/stored/interface*.json holds the names that a release added."""

import inspect
import json
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest

import sigtables
from tools import manual

STORED = Path(__file__).with_name("stored")


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [f"{'*' * (each.kind is each.KEYWORD_ONLY)}{each.name}" for each in found if not each.name.startswith("_")]


def interface():
    """The options of each command, the parameters of each function, and the attributes of each class."""
    found = {
        context.command_path: [
            name for option in context.command.params for name in option.opts + option.secondary_opts
        ]
        for context in manual.contexts()
    }
    for name in sigtables.__all__:
        public = getattr(sigtables, name)
        if inspect.isfunction(public):
            found[name] = parameters(public)
        elif not issubclass(public, Exception):
            attributes = [field.name for field in fields(public)] if is_dataclass(public) else parameters(public)
            found[name] = [each for each in dict.fromkeys([*attributes, *dir(public)]) if not each.startswith("_")]
    return found


def released():
    files = [json.loads(path.read_text()) for path in STORED.glob("interface*.json")]
    return {(owner, name) for file in files for owner, names in file.items() for name in names}


def test_nothing_that_was_released_is_gone_and_nothing_is_public_by_accident():
    assert released() == {(owner, name) for owner, names in interface().items() for name in names}


@pytest.mark.parametrize(("line", "header"), json.loads((STORED / "report-columns.json").read_text()).items())
def test_the_columns_of_a_report_keep_their_places(run, line, header):
    assert run(f"test {line} --format csv").out.replace("\n", ",").startswith(header + ",")
