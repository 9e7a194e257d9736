"""What has been released keeps working. tests/stored/interface.json may gain names, and never loses one."""

import inspect
import json
from dataclasses import fields, is_dataclass
from pathlib import Path

import sigtables
from tests import manual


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


def test_nothing_that_was_released_is_gone():
    released, now = json.loads((Path(__file__).with_name("stored") / "interface.json").read_text()), interface()
    assert [(owner, name) for owner, names in released.items() for name in names if name not in now[owner]] == []
