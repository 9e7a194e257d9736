"""Decides whether each column of a block holds arguments or values, once the block's schema is known.

A column of arguments, such as N down the left side, is called a stub.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sigtables.checker.parsing.as_option import TableCommand
from sigtables.checker.parsing.column_names import bounds_of, columns_by_name
from sigtables.checker.parsing.columns import FileColumn
from sigtables.checker.parsing.heading_text import METHODS, TAILS
from sigtables.checker.parsing.numbers import is_count, is_number, is_numeric_cell, is_usual_level
from sigtables.checker.parsing.table_type import names_in_body
from sigtables.core.errors import SigtablesError
from sigtables.tables.columns import ALPHA, METHOD, SIZE, Column, ColumnType
from sigtables.tables.schema import Schema


@dataclass(eq=False)
class ColumnRole:
    """What the headings of a column say about it."""

    column: FileColumn
    name: Column | None = None  # the argument or value in its cells
    stated: dict[Column, str] = field(default_factory=dict)
    numbers: list[str] = field(default_factory=list)  # numbers in the headings whose argument is not yet known
    tail: str = ""
    across: Column | None = None  # for a corner such as 'n\k', the argument that runs across the page
    is_unrecognised: bool = False  # its lowest heading is not recognised
    has_suffix: bool = False  # a bare number is part of its name, as in dL_1

    @property
    def has_arguments(self) -> bool:
        return bool(self.stated or self.numbers or self.tail) and not self.is_unrecognised


@dataclass
class ColumnRoles:
    stubs: list[ColumnRole] = field(default_factory=list)
    values: list[ColumnRole] = field(default_factory=list)
    row_names: FileColumn | None = None  # a column that names the value in each row, such as 'dL' or 'mean'
    others: list[ColumnRole] = field(default_factory=list)


def assign_roles(columns: Sequence[FileColumn], schema: Schema, command: TableCommand | None) -> ColumnRoles:
    roles, unnamed = ColumnRoles(), []
    for column in columns:
        role = _read_headings(column, schema)
        if names_in_body(column) or (schema.footer and _names_footer_rows(column, schema.footer)):
            roles.row_names = column
        elif role.name is None:
            unnamed.append(role)
        elif role.name in schema.values:
            roles.values.append(role)
        else:
            roles.stubs.append(role)
    _reread_corner(roles, unnamed, schema)
    _find_unnamed_stubs(roles, unnamed, columns, schema, command)
    has_values = bool(roles.values) or any(role.has_arguments for role in unnamed)
    for role in unnamed:
        is_numeric = 2 * sum(is_numeric_cell(cell.text) for cell in role.column.filled) > len(role.column.filled)
        if role.has_arguments or (not has_values and is_numeric and (command or not role.column.headings)):
            roles.values.append(role)
        elif role.column.filled:
            roles.others.append(role)
    positions = {column: position for position, column in enumerate(columns)}
    roles.values.sort(key=lambda role: positions[role.column])
    _require_distinct(roles, columns)
    _share_within_pairs(roles.values, schema)
    return roles


def _read_headings(column: FileColumn, schema: Schema) -> ColumnRole:
    known, role = columns_by_name(schema), ColumnRole(column)
    arguments: list[Column] = []  # named so far, and still without a number
    for _, label in column.headings:
        role.stated |= {known[name]: value for name, value in label.stated if name in known}
        unknown = [name for name, _ in label.stated if name not in known]
        named = []
        for name in label.names:
            if name in known:
                named.append(known[name])
            elif name in METHODS and METHOD in schema.options:
                role.stated[METHOD] = name
            elif name in TAILS or name in ("lower", "upper"):
                role.tail = name.removesuffix("tail")
            else:
                unknown.append(name)
        for value in (each for each in named if each in schema.values):
            role.name, role.has_suffix = value, bool(label.numbers)
        arguments += reversed([each for each in named if each not in schema.values])
        is_garbled = label.unknown_words and len(label.numbers) > 1
        for number in () if is_garbled else label.numbers:
            if arguments and (arguments[-1] == ALPHA or not number.endswith("%")):
                role.stated[arguments.pop()] = number
            else:
                role.numbers.append(number)
        has_unknown_words = bool(label.unknown_words or unknown) and not (label.stated and not unknown)
        role.is_unrecognised = has_unknown_words and not (
            named and column.filled and _is_explained_argument(label.unknown_words, named, schema)
        )
    if role.name is None and arguments and not role.numbers:
        role.name, role.across = arguments[-1], arguments[-2] if len(arguments) > 1 else None
    is_contested = role.name in schema.contested and not any(
        role.name and role.name.admits(c.text) for c in column.filled
    )
    if role.is_unrecognised or is_contested:
        role.name, role.is_unrecognised = None, True
    return role


def _is_explained_argument(unknown_words: int, named: Sequence[Column], schema: Schema) -> bool:
    """Return whether a heading is an argument's name with an explanation: 'n (rows used)' is N; 'dL_old' is not dL."""
    return unknown_words > 1 and not any(each in schema.values for each in named)


def _names_footer_rows(column: FileColumn, footer: Schema) -> bool:
    names = {value.name for value in footer.values}
    return bool(column.filled) and all(cell.text in names for cell in column.filled)


def _reread_corner(roles: ColumnRoles, unnamed: Sequence[ColumnRole], schema: Schema) -> None:
    """Treat a 'k' in the corner as the name of the numbers above the pairs, and the column below it as N."""
    if len(roles.stubs) == 1 and SIZE in schema.keys and not any(SIZE in role.stated for role in roles.values):
        (stub,) = roles.stubs
        has_pairs = any(role.numbers and len(role.column.headings) > 1 for role in [*roles.values, *unnamed])
        if stub.name and stub.name.name == "k" and stub.across != SIZE and has_pairs:
            stub.name, stub.across = SIZE, stub.name


def _find_unnamed_stubs(
    roles: ColumnRoles,
    unnamed: list[ColumnRole],
    columns: Sequence[FileColumn],
    schema: Schema,
    command: TableCommand | None,
) -> None:
    """Take the first unnamed column as N. With --as, the other arguments may follow in the order of the CSV."""
    present = {role.name for role in roles.stubs} | {key for role in roles.values + unnamed[1:] for key in role.stated}
    keys = [key for key in schema.keys if key not in present and key.holds is not ColumnType.LIST]
    for key in keys if command else [key for key in keys if key == SIZE]:
        if not unnamed or any(role.column.start < unnamed[0].column.start for role in roles.values):
            return
        role = unnamed[0]
        is_given = command is not None and key in command.grids
        is_free = not role.has_arguments or (role.column is columns[0] and not role.numbers)
        if is_free and len(unnamed) + len(roles.values) > 1 and _could_hold(role.column, key, schema, is_given):
            role.name = key
            roles.stubs.append(unnamed.pop(0))


def _could_hold(column: FileColumn, key: Column, schema: Schema, is_given: bool) -> bool:
    texts = [cell.text for cell in column.filled]
    if key == ALPHA:
        fitting = sum(map(is_usual_level, texts))
    elif key == schema.at or key.name == "rho":
        fitting = 0 if is_given else sum(map(is_number, texts))
    else:
        fitting = sum(map(is_count, texts))
    return 2 * fitting > len(texts)


def _share_within_pairs(values: Sequence[ColumnRole], schema: Schema) -> None:
    """In a table of pairs of bounds, give both bounds the arguments that only one states, as in 'k=1: dL', 'dU'."""
    if [role.name for role in values] == [*(bounds_of(schema) or ())] * (len(values) // 2):
        for pair in zip(values[::2], values[1::2], strict=True):
            for role, other in (pair, pair[::-1]):
                own, others = (each.column.headings[-1][1] for each in (role, other))
                if not own.stated and not own.numbers and (others.stated or others.numbers):
                    role.stated, role.numbers = other.stated | role.stated, role.numbers or other.numbers


def _require_distinct(roles: ColumnRoles, columns: Sequence[FileColumn]) -> None:
    """Reject two stubs for one argument, unless value columns lie between them."""
    stubs = {id(role.column): role for role in roles.stubs}
    values = {id(role.column) for role in roles.values}
    seen: list[Column | None] = []
    for column in columns:
        if id(column) in values:
            seen = []
        elif role := stubs.get(id(column)):
            if role.name and role.name in seen:
                raise SigtablesError(f"{column.location}: two columns both give {role.name.name}; remove or rename one")
            seen.append(role.name)
