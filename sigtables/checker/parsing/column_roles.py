"""What each column of a block is for, once its schema is known: arguments down the side, or values."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sigtables.checker.parsing.as_option import Command
from sigtables.checker.parsing.column_names import meanings
from sigtables.checker.parsing.columns import Strip
from sigtables.checker.parsing.heading_text import METHODS, TAILS
from sigtables.checker.parsing.numbers import is_count, is_figure, is_number, is_usual_level
from sigtables.checker.parsing.table_type import names_in_body
from sigtables.core.errors import SigtablesError
from sigtables.tables.columns import ALPHA, METHOD, SIZE, Column, Holds
from sigtables.tables.schema import Schema


@dataclass(eq=False)
class Role:
    """What the heads of a column say."""

    column: Strip
    name: Column | None = None  # the argument or value in its cells
    facts: dict[Column, str] = field(default_factory=dict)
    numbers: list[str] = field(default_factory=list)  # bare ones, whose argument is not yet known
    tail: str = ""
    across: Column | None = None  # of a corner such as 'n\k': the argument that the bare numbers are
    is_strange: bool = False  # its own head is the owner's word
    has_suffix: bool = False  # a bare number is part of its name, as in dL_1

    @property
    def is_told(self) -> bool:
        return bool(self.facts or self.numbers or self.tail) and not self.is_strange


@dataclass
class Roles:
    stubs: list[Role] = field(default_factory=list)
    values: list[Role] = field(default_factory=list)
    row_names: Strip | None = None  # names the value in each row: 'dL', or 'mean' in the feet
    others: list[Role] = field(default_factory=list)


def assign_roles(columns: Sequence[Strip], schema: Schema, command: Command | None) -> Roles:
    roles, unnamed = Roles(), []
    for column in columns:
        role = _read_heads(column, schema)
        if names_in_body(column) or (schema.feet and _holds_feet(column, schema.feet)):
            roles.row_names = column
        elif role.name is None:
            unnamed.append(role)
        elif role.name in schema.values:
            roles.values.append(role)
        else:
            roles.stubs.append(role)
    _reread_corner(roles, unnamed, schema)
    _find_unheaded_stubs(roles, unnamed, columns, schema, command)
    has_values = bool(roles.values) or any(role.is_told for role in unnamed)
    for role in unnamed:
        is_numeric = 2 * sum(is_figure(cell.text) for cell in role.column.filled) > len(role.column.filled)
        if role.is_told or (not has_values and is_numeric and (command or not role.column.heads)):
            roles.values.append(role)
        elif role.column.filled:
            roles.others.append(role)
    roles.values.sort(key=lambda role: columns.index(role.column))
    _require_distinct(roles, columns)
    return roles


def _read_heads(column: Strip, schema: Schema) -> Role:
    known, role = meanings(schema), Role(column)
    arguments: list[Column] = []  # named so far, and still without a number
    for _, label in column.heads:
        role.facts |= {known[name]: value for name, value in label.facts if name in known}
        unknown = [name for name, _ in label.facts if name not in known]
        named = []
        for name in label.names:
            if name in known:
                named.append(known[name])
            elif name in METHODS and METHOD in schema.options:
                role.facts[METHOD] = name
            elif name in TAILS or name in ("lower", "upper"):
                role.tail = name.removesuffix("tail")
            else:
                unknown.append(name)
        for value in (each for each in named if each in schema.values):
            role.name, role.has_suffix = value, bool(label.numbers)
        arguments += reversed([each for each in named if each not in schema.values])
        for number in label.numbers:
            if arguments and (arguments[-1] == ALPHA or not number.endswith("%")):
                role.facts[arguments.pop()] = number
            else:
                role.numbers.append(number)
        is_worded = bool(label.strange or unknown) and not (label.facts and not unknown)
        role.is_strange = is_worded and not (named and column.filled and _is_long(label.strange, named, schema))
    if role.name is None and arguments and not role.numbers:
        role.name, role.across = arguments[-1], arguments[-2] if len(arguments) > 1 else None
    is_contested = role.name in schema.contested and not any(
        role.name and role.name.admits(c.text) for c in column.filled
    )
    if role.is_strange or is_contested:
        role.name, role.is_strange = None, True
    return role


def _is_long(strange: int, named: Sequence[Column], schema: Schema) -> bool:
    """Whether a head is an argument's name with an explanation. 'dL_old' is not dL, but 'n (rows used)' is N."""
    return strange > 1 and not any(each in schema.values for each in named)


def _holds_feet(column: Strip, feet: Schema) -> bool:
    names = {value.name for value in feet.values}
    return bool(column.filled) and all(cell.text in names for cell in column.filled)


def _reread_corner(roles: Roles, unnamed: Sequence[Role], schema: Schema) -> None:
    """A 'k' in the corner, in the row of the bare numbers above the pairs, names those and not the column below."""
    if len(roles.stubs) == 1 and SIZE in schema.keys and not any(SIZE in role.facts for role in roles.values):
        (stub,) = roles.stubs
        has_pairs = any(role.numbers and len(role.column.heads) > 1 for role in [*roles.values, *unnamed])
        if stub.name and stub.name.name == "k" and stub.across != SIZE and has_pairs:
            stub.name, stub.across = SIZE, stub.name


def _find_unheaded_stubs(
    roles: Roles, unnamed: list[Role], columns: Sequence[Strip], schema: Schema, command: Command | None
) -> None:
    """N is down the side. With --as, the other arguments may follow it, in the order of the CSV."""
    said = {role.name for role in roles.stubs} | {key for role in roles.values + unnamed[1:] for key in role.facts}
    keys = [key for key in schema.keys if key not in said and key.holds is not Holds.LIST]
    for key in keys if command else [key for key in keys if key == SIZE]:
        if not unnamed or any(role.column.start < unnamed[0].column.start for role in roles.values):
            return
        role = unnamed[0]
        is_given = command is not None and key in command.grids
        is_free = not role.is_told or (role.column is columns[0] and not role.numbers)
        if is_free and len(unnamed) + len(roles.values) > 1 and _could_hold(role.column, key, schema, is_given):
            role.name = key
            roles.stubs.append(unnamed.pop(0))


def _could_hold(column: Strip, key: Column, schema: Schema, is_given: bool) -> bool:
    texts = [cell.text for cell in column.filled]
    if key == ALPHA:
        fitting = sum(map(is_usual_level, texts))
    elif key == schema.at or key.name == "rho":
        fitting = 0 if is_given else sum(map(is_number, texts))
    else:
        fitting = sum(map(is_count, texts))
    return 2 * fitting > len(texts)


def _require_distinct(roles: Roles, columns: Sequence[Strip]) -> None:
    """An argument may come again further right, for the values there, but not twice for the same ones."""
    stubs = {id(role.column): role for role in roles.stubs}
    values = {id(role.column) for role in roles.values}
    seen: list[Column | None] = []
    for column in columns:
        if id(column) in values:
            seen = []
        elif role := stubs.get(id(column)):
            if role.name and role.name in seen:
                raise SigtablesError(f"two columns have the same name, {role.name.name}; remove or rename one")
            seen.append(role.name)
