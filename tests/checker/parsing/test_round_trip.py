"""What we write is read back whole, and one changed digit is the only difference found."""

import random
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

import sigtables
from sigtables.tables import registry
from tests.checker.parsing import sample_tables
from tools import damaged_tables

STORED = sorted((Path(__file__).parents[2] / "stored" / "layouts").iterdir())


def counted(table):
    """The cells with a number in them, as (column, row). In a table with a given column, some are arguments."""
    schema = registry.named(table._schema)
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    cells = [(column.name, index) for index, row in enumerate(rows) for column in schema.values_in(row)]
    return [(name, index) for name, index in cells if rows[index][name][-1].isdigit()]


def with_another_digit(text):
    """The last digit before any exponent is changed."""
    mantissa, e, exponent = text.partition("e")
    return f"{mantissa[:-1]}{int(mantissa[-1]) % 8 + 1}{e}{exponent}"


def round_trip(name, extension, rng, folder):
    table = sample_tables.table(name)
    cells = counted(table)
    column, row = rng.choice(cells)
    right = table._data[column][row]
    wrong = with_another_digit(right)
    changed = replace(
        table, _data={**table._data, column: [*table._data[column][:row], wrong, *table._data[column][row + 1 :]]}
    )
    has_caption = extension not in sample_tables.TIDY and rng.random() < 0.3
    options = {"caption": "Our Durbin-Watson bounds at 10%, k = 7"} if has_caption else {}
    path = sample_tables.write(changed, folder, extension, **options)

    result = sigtables.check(path, as_=sample_tables.as_option(name, extension))
    footer = 0 if extension in sample_tables.TIDY else sum(map(len, table._layout.footer.values()))
    assert sum(cell.printed[-1].isdigit() for cell in result.cells) == len(cells) + footer
    (found,) = [cell for cell in result.cells if cell.status != "match"]
    assert (found.column, Decimal(found.printed), found.computed) == (column, Decimal(wrong), right)
    assert not [note for note in result.notes if "not checked" in note]
    if extension == "xlsx":
        import openpyxl

        assert float(str(openpyxl.load_workbook(path).active[found.place.removeprefix("cell ")].value)) == float(wrong)
    else:
        line = path.read_text("utf-8").split("\n")[int(found.place.removeprefix("line ")) - 1]
        assert wrong.partition("e")[0].lstrip("-")[:15] in line


def test_every_schema_is_tried():
    assert {name.partition(",")[0] for name in sample_tables.TABLES} >= {schema.name for schema in registry.schemas()}


@pytest.mark.parametrize("extension", sample_tables.FORMATS)
@pytest.mark.parametrize("name", ["dw --at", "anderson, a fractional period", "phases --exact, one"])
def test_a_few_tables_in_every_format(name, extension, tmp_path):
    round_trip(name, extension, random.Random(f"{name} {extension}"), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", sample_tables.TABLES)
def test_each_table_in_two_formats(name, tmp_path):
    formats, first = list(sample_tables.FORMATS), list(sample_tables.TABLES).index(name)
    for step in (0, 4):
        round_trip(name, formats[(first + step) % len(formats)], random.Random(f"{name} {step}"), tmp_path)


@pytest.mark.parametrize("extension", ["txt", "md", "tex", "html", "typ"])
@pytest.mark.parametrize("caption", [None, "Mine"])
def test_several_tables_in_one_document_keep_their_own_arguments(extension, caption, tmp_path):
    tables = [
        sample_tables.table(name) for name in ("dw, no constant", "dw, one pair", "von-neumann --at", "dw, no constant")
    ]
    path = tmp_path / f"all.{extension}"
    path.write_text(
        "\n".join(table.render(sample_tables.FORMATS[extension][0], caption=caption) for table in tables), "utf-8"
    )
    result = sigtables.check(path)
    assert result and len(result.cells) == sum(len(counted(table)) for table in tables)


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_a_stored_layout_still_checks_whole(path):
    """These are as people keep them. They are never regenerated."""
    result = sigtables.check(path)
    assert result and not result.notes and len(result.cells) == {"bounds": 60, "phases": 40}[path.name.split(".")[0]]


@pytest.mark.slow
def test_a_damaged_file_gives_a_result_or_one_message(tmp_path):
    assert {damaged_tables.attempt(seed, tmp_path) for seed in range(100)} == {"passed", "differs", "refused"}
