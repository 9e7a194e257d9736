"""Which of our tables a block is."""

from collections.abc import Sequence

from sigtables.checker.parsing.as_option import EXAMPLE, Command
from sigtables.checker.parsing.column_names import command_of, family, meanings
from sigtables.checker.parsing.columns import Strip
from sigtables.checker.parsing.heading_text import squeeze
from sigtables.checker.parsing.titles import Setting
from sigtables.core.errors import SigtablesError
from sigtables.tables import registry
from sigtables.tables.schema import Schema


def choose_schema(columns: Sequence[Strip], setting: Setting, command: Command | None) -> Schema:
    """Of the tables that it may be, the one that explains most of its heads.

    In a tie it is the one that the title or --as names, or else the family's table of points; and failing that, the one
    that leaves fewest arguments unsaid.
    """
    cells = _cells_by_word(columns)
    given = set(command.grids) if command else set()
    named = [setting.schema] if setting.schema else [command.schema] if command else []

    def merit(schema: Schema) -> tuple[int, bool, bool, int]:
        known = meanings(schema)
        explained = {word for word in cells.keys() | setting.facts.keys() if word in known}
        explained -= {"lower", "upper"}  # they may as well be tails
        explained -= {
            word
            for word in explained & cells.keys()
            if known[word] in schema.contested and not any(map(known[word].admits, cells[word]))
        }
        said = {known[word] for word in explained} | given
        unsaid = sum(key not in said for key in schema.keys)
        is_named = schema in named if named else schema.name == command_of(schema)
        return len(explained), is_named, schema.fits({column.name.lower() for column in said}), -unsaid

    return max(_candidates(columns, cells, setting, command), key=merit)


def _cells_by_word(columns: Sequence[Strip]) -> dict[str, list[str]]:
    """The words in the heads, each with the values that it has there or below."""
    cells: dict[str, list[str]] = {}
    has_seen_value = False
    for column in columns:
        for _, label in column.heads:
            for name in label.names:
                if name == "d" and (len(column.heads) > 1 or label.facts or has_seen_value):
                    continue  # among the values it is a slip for dL or dU, and no observed d
                has_seen_value = has_seen_value or name in ("dl", "du")
                cells.setdefault(name, []).extend(cell.text for cell in column.filled)
            for name, value in label.facts:
                cells.setdefault(name, []).append(value)
        for name in names_in_body(column):
            cells.setdefault(name, [])
    return cells


def names_in_body(column: Strip) -> set[str]:
    """Those of a column that says, row by row, which bound the row holds."""
    names = {squeeze(text) for text in {cell.text for cell in column.filled[:20]}}
    return names if names <= {"dl", "du"} else set()


def _candidates(
    columns: Sequence[Strip], cells: dict[str, list[str]], setting: Setting, command: Command | None
) -> list[Schema]:
    if command:
        if setting.schema and command_of(setting.schema) != command_of(command.schema):
            raise SigtablesError(
                f"the title is that of {setting.schema.name}, and --as says {command.schema.name}; correct one of them"
            )
        return command.schemas
    if setting.schema:
        return family(command_of(setting.schema))
    for word in cells:
        owners = [schema for schema in registry.schemas() if _tells(word, schema)]
        if len({command_of(schema) for schema in owners}) == 1:
            return family(command_of(owners[0]))
    if len(setting.commands) == 1:
        return family(setting.commands[0])
    return [_by_plain_columns(columns, cells)]


def _tells(word: str, schema: Schema) -> bool:
    """Whether it is our own name for a value, and no everyday word."""
    everyday = ("lower", "upper", "value", "size", "method", "normal", "power", "verdict")
    return word not in everyday and meanings(schema).get(word) in schema.values


def _by_plain_columns(columns: Sequence[Strip], cells: dict[str, list[str]]) -> Schema:
    """A name such as r belongs to several distributions. Only the very columns of a CSV say which."""
    if any(len(column.heads) != 1 or column.heads[0][1].facts or column.heads[0][1].numbers for column in columns):
        raise SigtablesError(f"the file does not say which table it is; give its command, as in {EXAMPLE}")
    plain = {column.title: [cell.text for cell in column.filled] for column in columns}
    if "n" not in cells:
        plain = {"N" if name == "T" else name: texts for name, texts in plain.items()}
    try:
        return registry.identify(plain)
    except SigtablesError as error:
        if "--as" in str(error):  # it has a better example
            raise
        raise SigtablesError(f"{error}; or say which table it is, as in {EXAMPLE}") from None
