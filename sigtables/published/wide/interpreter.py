"""From a file's rows to its values, each with all its arguments and its place."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from sigtables.arguments import written
from sigtables.errors import SigtablesError
from sigtables.published.entries import Contents, Entry, Skipped, meaning
from sigtables.published.wide import unsaid, vocabulary
from sigtables.published.wide.blocks import Block, find_blocks
from sigtables.published.wide.choosing import choose_schema
from sigtables.published.wide.columns import Column as Strip
from sigtables.published.wide.columns import find_columns, split_pairs
from sigtables.published.wide.command import EXAMPLE, Command
from sigtables.published.wide.heads import place_heads
from sigtables.published.wide.labels import Lexicon, squeeze
from sigtables.published.wide.page import Box, Item, Row
from sigtables.published.wide.roles import Role, Roles, assign_roles
from sigtables.published.wide.spelling import is_count, is_filler, value_text
from sigtables.published.wide.titles import Setting, settings
from sigtables.published.wide.unsaid import Turns, cell_of
from sigtables.tables.columns import ALPHA, SIZE, Column, Holds
from sigtables.tables.schema import Schema

Arguments = dict[Column, str]


def interpret(items: Iterable[Item], command: Command | None) -> Contents:
    lexicon = vocabulary.lexicon()
    blocks, last = find_blocks(items, lexicon)
    if not blocks:
        raise SigtablesError("the table has no values to check")
    laid_out = list(_laid_out(blocks, lexicon))
    is_ours = [_has_known_heads(columns, lexicon) for columns in laid_out]
    reading = _Reading(command, lexicon)
    for block, columns, setting, ours in zip(blocks, laid_out, settings(blocks, last, lexicon), is_ours, strict=True):
        if ours or not any(is_ours):
            reading.add(block, columns, setting)
        else:
            reading.contents.notes.append(f"the table at {block.body[0].place} is not checked: its heads are not ours")
            reading.contents.skipped += [Skipped(box.place, "") for row in block.body for box in row.boxes]
    unsaid.require_even(reading.dealt.values())
    return reading.contents


def _laid_out(blocks: Sequence[Block], lexicon: Lexicon) -> Iterator[list[Strip]]:
    """The columns of each block. One with no heads goes on under those of the last."""
    heads: list[Row] = []
    for block in blocks:
        has_values = not all(is_count(box.text) for row in block.body for box in row.boxes)
        heads = block.heads or heads
        own = heads if block.heads or has_values else []
        if not block.heads:  # a subtitle has taken the place of the one among them
            own = [row for row in own if len(row.boxes) > 1]
        yield split_pairs(place_heads(own, find_columns(block.body, own), lexicon))


def _has_known_heads(columns: Sequence[Strip], lexicon: Lexicon) -> bool:
    labels = [label for column in columns[1:] or columns for _, label in column.heads]
    names = [name for _, label in columns[0].heads for name in label.names]
    return any(label.is_understood for label in labels) or any(name in lexicon.values for name in names)


@dataclass
class _Reading:
    """What has been read of a file so far."""

    command: Command | None
    lexicon: Lexicon
    contents: Contents = field(default_factory=Contents)
    dealt: dict[object, Turns] = field(default_factory=dict)
    positions: Counter[object] = field(default_factory=Counter)  # the rows so far under each N of an ordered table
    rows: int = 0

    def add(self, block: Block, columns: Sequence[Strip], setting: Setting) -> None:
        place = (block.heads or block.body)[0].place
        schema = choose_schema(columns, setting, self.command)
        roles = assign_roles(columns, schema, self.command)
        table = _Table(schema, roles, setting, self.command, place, self.lexicon)
        runs = [run for role in roles.values if (run := table.run(role, self.dealt))]
        if not runs:
            raise SigtablesError(f"{place}: no column is headed as one of values; say what they are, as in {EXAMPLE}")
        for role in roles.others:
            name = role.column.title or columns.index(role.column) + 1
            self.contents.notes.append(f"column {name!r} is not checked")
            if not role.column.heads:
                self.contents.skipped += [Skipped(cell.place, "") for cell in role.column.filled]
        for index, row in enumerate(block.body):
            self._add_row(table, runs, index, row)

    def _add_row(self, table: "_Table", runs: Sequence["_Run"], index: int, row: Row) -> None:
        self.rows += 1
        schema, named = table.schema_of_row(index)
        sizes = set()
        for run in runs:
            cell, arguments = run.role.column.cells[index], run.arguments[index]
            value = named or run.value
            if arguments is None or value is None or (schema.given and _is_given(value, arguments, schema)):
                continue
            if cell is None and (schema.ordered or schema is not table.schema):  # the columns are of unequal length
                continue
            if cell is None or is_filler(cell.text):
                self.contents.skipped.append(Skipped(cell.place if cell else row.place, cell.text if cell else ""))
            if cell is None:
                continue
            texts = {key.name: text for key, text in arguments.items()}
            size = (table.setting.table, meaning(texts.get(SIZE.name, "")))
            if schema.ordered:
                sizes.add(size)
            if not is_filler(cell.text):
                if schema.given:
                    texts |= {other.value.name: other.text(index) for other in runs if other.value}
                printed = cell.text if value.holds is Holds.WORD else value_text(cell.text)
                position = self.positions[size] if schema.ordered else 0
                entry = Entry(schema, schema.arguments_in(texts), position, value, printed, cell.place, self.rows)
                self.contents.entries.append(entry)
        self.positions.update(sizes)


def _is_given(value: Column, arguments: Arguments, schema: Schema) -> bool:
    """Whether, in this row, the value is the argument."""
    assert schema.given
    return arguments[schema.given].lower() == value.name.lower()


@dataclass
class _Run:
    """A column of values, with the arguments of each row; None for a row that lies past its end."""

    role: Role
    value: Column | None  # None if each row names its own
    arguments: list[Arguments | None]

    def text(self, index: int) -> str:
        cell = self.role.column.cells[index]
        return value_text(cell.text) if cell else ""


@dataclass
class _Table:
    """A block whose schema is known."""

    schema: Schema
    roles: Roles
    setting: Setting
    command: Command | None
    place: str
    lexicon: Lexicon
    _down: dict[Role, list[str | None]] = field(default_factory=dict)

    def schema_of_row(self, index: int) -> tuple[Schema, Column | None]:
        """Its schema, and its value if the row names one."""
        cell = self.roles.row_names.cells[index] if self.roles.row_names else None
        if cell is None:
            return self.schema, None
        schema = self.schema.feet or self.schema
        value = vocabulary.meanings(schema).get(squeeze(cell.text))
        if value not in schema.values:
            raise SigtablesError(f"{cell.place}: {cell.text[:40]!r} is not a value of {schema.name}")
        return schema, value

    def run(self, role: Role, dealt: dict[object, Turns]) -> _Run | None:
        stubs = self._stubs_of(role)
        facts = self._said(role, stubs)
        if facts is None:
            self.roles.others.append(role)
            return None
        down = {key: self._cells_down(stub) for key, stub in stubs.items()}
        value = role.name or vocabulary.meanings(self.schema).get(self.setting.value_name)
        if value not in self.schema.values:
            value = self.schema.values[0] if len(self.schema.values) == 1 else None
        axes = self._from_command(facts, down, len(role.column.cells))
        if value is None and self.roles.row_names is None:
            axes[None] = [each.name for each in self.schema.values]
        rows = {tuple(cells[index] for cells in down.values()) for index in range(len(role.column.cells))}
        signature = (self.schema, value, role.tail, frozenset(facts.items()), tuple(axes))
        for key, text in dealt.setdefault(signature, Turns(axes, self.place)).take(set(rows)).items():
            if key is None:
                value = vocabulary.meanings(self.schema)[squeeze(text)]
            else:
                facts[key] = cell_of(key, text)
        arguments = [self._row(role, facts, down, stubs, index) for index in range(len(role.column.cells))]
        return _Run(role, value, arguments)

    def _stubs_of(self, role: Role) -> dict[Column, Role]:
        """For each argument, the nearest column to the left that holds it, or else the first to the right."""
        right = [stub for stub in reversed(self.roles.stubs) if stub.column.start > role.column.start]
        left = [stub for stub in self.roles.stubs if stub.column.start <= role.column.start]
        return {stub.name: stub for stub in right + left if stub.name and stub.name not in role.facts}

    def _said(self, role: Role, stubs: dict[Column, Role]) -> Arguments | None:
        """What heads and prose say of a whole column. None if its name ends in a number that is no argument."""
        if role.name in self.schema.down and self.schema.across:  # one for the row, so any column's arguments will do
            role = next((other for other in self.roles.values if other.name not in self.schema.down), role)
        headed = {key: text for stub in stubs.values() for key, text in stub.facts.items()} | role.facts
        known = vocabulary.meanings(self.schema)
        told = {known[name]: fact for name, fact in self.setting.facts.items() if name in known}
        for number in role.numbers:
            key = self._key_of(number, headed.keys() | stubs.keys(), set(told), stubs)
            if key:
                headed[key] = number
            elif role.has_suffix:
                return None
        facts = {key: cell_of(key, text) for key, text in headed.items()}
        for key, fact in told.items():
            if key not in facts and key not in stubs and key not in self.schema.values:
                facts[key] = cell_of(key, fact.value)
                if key == ALPHA and self.setting.two_sided and not self._is_two_sided_itself:
                    facts[key] = _changed(facts[key], 0, Fraction(1, 2))
                if self.command:
                    unsaid.require_accord(self.command, key, [facts[key]], fact.place)
        return {key: text for key, text in facts.items() if key not in stubs}

    @property
    def _is_two_sided_itself(self) -> bool:
        return "--unbiased" in self.schema.name or (self.schema.at is not None and ALPHA in self.schema.keys)

    def _key_of(self, number: str, said: set[Column], told: set[Column], stubs: dict[Column, Role]) -> Column | None:
        across = [stub.across for stub in stubs.values() if stub.across and stub.across not in said]
        if key := unsaid.key_of_number(number, across, None):
            return key
        typed = list(self.command.grids) if self.command else []
        wanted = [key for key in self.schema.grids if key not in said and (key in self.schema.keys or key in typed)]
        free = [key for key in wanted if key not in told or key == ALPHA]
        return unsaid.key_of_number(number, free, self.command)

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
            if self.command:
                unsaid.require_accord(self.command, key, set(filter(None, texts)), self.place)
            self._down[stub] = texts
        return self._down[stub]

    def _argument_in(self, cell: Box, key: Column) -> str:
        if "=" in cell.text:
            for name, text in self.lexicon.label(cell.text).facts:
                if vocabulary.meanings(self.schema).get(name) == key:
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
            raise unsaid.ask(schema, missing, command)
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
    return level if isinstance(number, str) else written(start + slope * number)
