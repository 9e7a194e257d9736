"""Finds the arguments of each value: in the heads above it, the stubs beside it, the prose, and last in --as."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from sigtables.checker.entries import meaning
from sigtables.checker.parsing import column_names, missing_arguments
from sigtables.checker.parsing.as_option import Command
from sigtables.checker.parsing.column_roles import Role, Roles
from sigtables.checker.parsing.document import Box
from sigtables.checker.parsing.heading_text import Lexicon, squeeze
from sigtables.checker.parsing.missing_arguments import Turns, cell_of
from sigtables.checker.parsing.numbers import value_text
from sigtables.checker.parsing.titles import Setting
from sigtables.core.arguments import format_number
from sigtables.core.errors import SigtablesError
from sigtables.tables.columns import ALPHA, Column, Holds
from sigtables.tables.schema import Schema

Arguments = dict[Column, str]


@dataclass
class Run:
    """A column of values, with the arguments of each row; None for a row that lies past its end."""

    role: Role
    value: Column | None  # None if each row names its own
    arguments: list[Arguments | None]

    def text(self, index: int) -> str:
        cell = self.role.column.cells[index]
        return value_text(cell.text) if cell else ""


@dataclass
class Resolver:
    """For a block whose schema is known."""

    schema: Schema
    roles: Roles
    setting: Setting
    command: Command | None
    place: str
    lexicon: Lexicon
    said: missing_arguments.Said
    _down: dict[Role, list[str | None]] = field(default_factory=dict)

    def schema_of_row(self, index: int) -> tuple[Schema, Column | None]:
        """Its schema, and its value if the row names one."""
        cell = self.roles.row_names.cells[index] if self.roles.row_names else None
        if cell is None:
            return self.schema, None
        schema = self.schema.feet or self.schema
        value = column_names.meanings(schema).get(squeeze(cell.text))
        if value not in schema.values:
            raise SigtablesError(f"{cell.place}: {cell.text[:40]!r} is not a value of {schema.name}")
        return schema, value

    def run(self, role: Role, dealt: dict[object, Turns]) -> Run | None:
        stubs = self._stubs_of(role)
        facts = self._facts(role, stubs)
        if facts is None:
            self.roles.others.append(role)
            return None
        down = {key: self._cells_down(stub) for key, stub in stubs.items()}
        value = role.name or column_names.meanings(self.schema).get(self.setting.value_name)
        if value not in self.schema.values:
            value = self.schema.values[0] if len(self.schema.values) == 1 else None
        axes = self._from_command(facts, down, len(role.column.cells))
        if value is None and self.roles.row_names is None:
            axes[None] = [each.name for each in self.schema.values]
        rows = {tuple(cells[index] for cells in down.values()) for index in range(len(role.column.cells))}
        signature = (self.schema, value, role.tail, frozenset(facts.items()), tuple(axes))
        for key, text in dealt.setdefault(signature, Turns(axes, self.place)).take(set(rows)).items():
            if key is None:
                value = column_names.meanings(self.schema)[squeeze(text)]
            else:
                facts[key] = cell_of(key, text)
        arguments = [self._row(role, facts, down, stubs, index) for index in range(len(role.column.cells))]
        return Run(role, value, arguments)

    def has_read(self, stub: Role) -> bool:
        return stub in self._down

    def _stubs_of(self, role: Role) -> dict[Column, Role]:
        """For each argument, the nearest column to the left that holds it, or else the first to the right."""
        right = [stub for stub in reversed(self.roles.stubs) if stub.column.start > role.column.start]
        left = [stub for stub in self.roles.stubs if stub.column.start <= role.column.start]
        return {stub.name: stub for stub in right + left if stub.name and stub.name not in role.facts}

    def _facts(self, role: Role, stubs: dict[Column, Role]) -> Arguments | None:
        """What heads and prose say of a whole column. None if its name ends in a number that is no argument."""
        if role.name in self.schema.down and self.schema.across:  # one for the row, so any column's arguments will do
            role = next((other for other in self.roles.values if other.name not in self.schema.down), role)
        headed = {key: text for stub in stubs.values() for key, text in stub.facts.items()} | role.facts
        known = column_names.meanings(self.schema)
        told = {known[name]: fact for name, fact in self.setting.facts.items() if name in known}
        for number in role.numbers:
            key = self._key_of(number, headed.keys() | stubs.keys(), set(told), stubs)
            if key:
                headed[key] = number
            elif role.has_suffix:
                return None
        facts = {key: cell_of(key, text) for key, text in headed.items()}
        for key, text in facts.items():
            self.said.add(key, [text], self.place)
        for key, fact in told.items():
            if key not in facts and key not in stubs and key not in self.schema.values:
                facts[key] = cell_of(key, fact.value)
                if key == ALPHA and self.setting.two_sided and not self._is_two_sided_itself:
                    facts[key] = _changed(facts[key], 0, Fraction(1, 2))
                self.said.add(key, [facts[key]], fact.place)
        return {key: text for key, text in facts.items() if key not in stubs}

    @property
    def _is_two_sided_itself(self) -> bool:
        return "--unbiased" in self.schema.name or (self.schema.at is not None and ALPHA in self.schema.keys)

    def _key_of(self, number: str, said: set[Column], told: set[Column], stubs: dict[Column, Role]) -> Column | None:
        across = [stub.across for stub in stubs.values() if stub.across and stub.across not in said]
        if key := missing_arguments.key_of_number(number, across, None):
            return key
        typed = list(self.command.grids) if self.command else []
        wanted = [key for key in self.schema.grids if key not in said and (key in self.schema.keys or key in typed)]
        free = [key for key in wanted if key not in told or key == ALPHA]
        return missing_arguments.key_of_number(number, free, self.command)

    def _cells_down(self, stub: Role) -> list[str | None]:
        """A blank repeats the argument above it, where it cannot mean the default or an empty list."""
        if stub not in self._down:
            assert stub.name
            key, texts = stub.name, []
            repeats = key in self.schema.keys and key.holds is not Holds.LIST and not key.default
            last: str | None = None
            for cell in stub.column.cells:
                if cell:
                    last = self._argument_in(cell, key)
                texts.append(last if cell or repeats else "")
            self.said.add(key, filter(None, texts), self.place)
            self._down[stub] = texts
        return self._down[stub]

    def _argument_in(self, cell: Box, key: Column) -> str:
        if "=" in cell.text:
            for name, text in self.lexicon.label(cell.text).facts:
                if column_names.meanings(self.schema).get(name) == key:
                    return cell_of(key, text)
        return cell_of(key, cell.text)

    def _from_command(
        self, facts: Arguments, down: dict[Column, list[str | None]], length: int
    ) -> dict[Column | None, Sequence[str]]:
        """The arguments that --as lists for the columns. N, if it is one of them, goes down the rows."""
        schema, command = self.schema, self.command
        wanted = [key for key in schema.keys + schema.options if key not in schema.values]
        wanted = [key for key in wanted if key not in facts and key not in down]
        typed = [key for key in command.grids if key in wanted] if command else []
        # A command that leaves these out says what they are: no periods, and ρ = 0.
        implied = [key for key in wanted if command and (key.default or key.name == "periods")]
        if missing := [key for key in wanted if key in schema.keys and key not in typed + implied]:
            raise missing_arguments.ask(schema, missing, command)
        facts |= {key: key.default for key in implied if key in schema.keys and key not in typed}
        axes: dict[Column | None, Sequence[str]] = {key: command.values(key) for key in typed if command}
        if not down and axes and not schema.ordered:
            key = next((key for key in schema.down if key in axes), None)
            if key and len(axes[key]) != length:
                raise SigtablesError(
                    f"{self.place}: the table has {length} rows, and --as gives {len(axes[key])} of {key.name}; "
                    "give one for each row"
                )
            if key:
                down[key] = list(axes.pop(key))
        return axes

    def _row(
        self, role: Role, facts: Arguments, down: dict[Column, list[str | None]], stubs: dict[Column, Role], index: int
    ) -> Arguments | None:
        cell = role.column.cells[index]
        if cell is None and stubs and not any(stub.column.cells[index] for stub in stubs.values()):
            return None
        arguments = dict(facts)
        for key, texts in down.items():
            text = texts[index]
            if text is None and cell:
                raise SigtablesError(f"{cell.place}: the row has no {key.name}; give it one")
            arguments[key] = text or ""
        if (
            role.tail
            and ALPHA in arguments
            and (role.tail == "upper") != self.schema.upper
            and len(self.schema.values) == 1
        ):
            arguments[ALPHA] = _changed(arguments[ALPHA], 1, Fraction(-1))
        return arguments


def _changed(level: str, start: int, slope: Fraction) -> str:
    """start + slope × level. Text that is no number is left for the table function to refuse."""
    number = meaning(level)
    return level if isinstance(number, str) else format_number(start + slope * number)
