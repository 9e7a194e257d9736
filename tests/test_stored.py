"""What users stored with a release still opens. tests/stored/RELEASE holds what that release wrote."""

import dataclasses
import json
import pickle
from pathlib import Path

import pytest

import sigtables

STORED = Path(__file__).with_name("stored")
CASES = Path(__file__).with_name("cases")


def recorded(manifest):
    """Each entry of the manifests with this name, with the folder of its release."""
    return [
        pytest.param(path.parent, name, entry, id=f"{path.parent.name}/{name}")
        for path in sorted(STORED.glob(f"*/{manifest}"))
        for name, entry in json.loads(path.read_text("utf-8")).items()
    ]


def assert_same(now, then, tolerance):
    """Everything that was recorded has its value. There may be more now."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_same(now[key], value, tolerance)
    elif isinstance(then, list):
        assert len(now) == len(then)
        for pair in zip(now, then, strict=True):
            assert_same(*pair, tolerance)
    else:
        assert now == (pytest.approx(then, rel=tolerance, abs=0) if isinstance(then, float) else then)


def public_values(item):
    if isinstance(item, sigtables.Table):
        return {"columns": item.columns, "rows": item.rows, "text": item.render(), "latex": item.render("latex")}
    if isinstance(item, sigtables.Distribution):
        return {"repr": repr(item), "mean": item.mean(), "upper_point": item.isf(0.05)}
    if isinstance(item, Exception):
        return {"args": item.args}
    if hasattr(item, "_fields"):
        return item._asdict() | {"place": getattr(item, "place", None)}
    if dataclasses.is_dataclass(item):
        return {field.name: public_values(getattr(item, field.name)) for field in dataclasses.fields(item)}
    return [public_values(each) for each in item] if isinstance(item, tuple) else item


@pytest.mark.parametrize(("folder", "name", "entry"), recorded("tables.json"))
def test_a_stored_table_passes_the_check_with_every_cell(folder, name, entry):
    result = sigtables.check(folder / "tables" / name, as_=entry["as"])
    assert result.passed and len(result.cells) == entry["cells"]


@pytest.mark.parametrize(("folder", "line", "report"), recorded("reports.json"))
def test_a_json_report_keeps_its_keys_in_order_and_their_values(run, folder, line, report):
    now = json.loads(run(f"test {line.format(cases=CASES.as_posix())} --format json").out)
    for new, old in zip(*(each if isinstance(each, list) else [each] for each in (now, report)), strict=True):
        assert list(new)[: len(old)] == list(old)
        assert_same(new, {key: value for key, value in old.items() if key != "notes"}, 1e-9)


@pytest.mark.parametrize(("folder", "name", "entry"), recorded("pickles.json"))
def test_a_stored_pickle_opens_with_its_public_attributes(folder, name, entry):
    item = pickle.loads((folder / "pickles" / f"{name}.pickle").read_bytes())
    assert type(item).__name__ == entry["class"]
    assert_same(public_values(item), entry["public"], 1e-12)
