"""Everything public is documented in NumPy's style, with an example that runs."""

import doctest
import inspect

import pytest

import sigtables


def public_objects():
    """Each function and class, and each method once, however many classes inherit it."""
    found = {}
    for name in sigtables.__all__:
        public = getattr(sigtables, name)
        found[name] = public
        methods = inspect.getmembers(public, inspect.isfunction) if inspect.isclass(public) else []
        found |= {method.__qualname__: method for own, method in methods if not own.startswith("_")}
    return found


PUBLIC = public_objects()


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_is_complete_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public = PUBLIC[name]
    text = inspect.getdoc(public) or ""
    if inspect.isfunction(public):
        signature = inspect.signature(public)
        parameters = [each for each in signature.parameters if each != "self"]
        described = text.partition("Parameters\n---")[2]
        assert [each for each in parameters if each not in described] == []
        assert "Returns\n---" in text or signature.return_annotation is None
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    assert examples.examples and doctest.DocTestRunner().run(examples).failed == 0
