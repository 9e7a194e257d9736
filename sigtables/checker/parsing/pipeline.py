"""From a file's rows to its values, each with all its arguments and its place."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from sigtables.checker.entries import Contents, Entry, Skipped, meaning
from sigtables.checker.parsing import column_names, missing_arguments
from sigtables.checker.parsing.as_option import EXAMPLE, Command
from sigtables.checker.parsing.blocks import Block, find_blocks
from sigtables.checker.parsing.cell_arguments import Arguments, Resolver, Run
from sigtables.checker.parsing.column_roles import assign_roles
from sigtables.checker.parsing.columns import Strip, find_columns, split_pairs
from sigtables.checker.parsing.document import Item, Row
from sigtables.checker.parsing.heading_alignment import place_heads
from sigtables.checker.parsing.heading_text import Lexicon
from sigtables.checker.parsing.missing_arguments import Turns
from sigtables.checker.parsing.numbers import is_count, is_filler, value_text
from sigtables.checker.parsing.table_type import choose_schema
from sigtables.checker.parsing.titles import Setting, settings
from sigtables.core.errors import SigtablesError
from sigtables.tables.columns import SIZE, Column, Holds
from sigtables.tables.schema import Schema


def interpret(items: Iterable[Item], command: Command | None) -> Contents:
    lexicon = column_names.lexicon()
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
    if command:
        reading.said.require_accord(command)
    missing_arguments.require_even(reading.dealt.values())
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
    said: missing_arguments.Said = field(default_factory=missing_arguments.Said)
    dealt: dict[object, Turns] = field(default_factory=dict)
    positions: Counter[object] = field(default_factory=Counter)  # the rows so far under each N of an ordered table
    rows: int = 0

    def add(self, block: Block, columns: Sequence[Strip], setting: Setting) -> None:
        place = (block.heads or block.body)[0].place
        schema = choose_schema(columns, setting, self.command)
        roles = assign_roles(columns, schema, self.command)
        table = Resolver(schema, roles, setting, self.command, place, self.lexicon, self.said)
        runs = [run for role in roles.values if (run := table.run(role, self.dealt))]
        if not runs:
            raise SigtablesError(f"{place}: no column is headed as one of values; say what they are, as in {EXAMPLE}")
        unused = [stub for stub in roles.stubs if not table.has_read(stub)]
        for role in roles.others + unused:
            name = role.column.title or columns.index(role.column) + 1
            self.contents.notes.append(f"column {name!r} is not checked")
            if not role.column.heads:
                self.contents.skipped += [Skipped(cell.place, "") for cell in role.column.filled]
        for index, row in enumerate(block.body):
            self._add_row(table, runs, index, row)

    def _add_row(self, table: Resolver, runs: Sequence[Run], index: int, row: Row) -> None:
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
