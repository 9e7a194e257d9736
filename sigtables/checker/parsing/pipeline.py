"""Runs the parsing steps that turn a file's rows into entries, each with its arguments and location."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from sigtables.checker.entries import Entry, FileContents, SkippedCell, comparable_value
from sigtables.checker.parsing import column_names, missing_arguments
from sigtables.checker.parsing.as_option import EXAMPLE, TableCommand
from sigtables.checker.parsing.blocks import Block, find_blocks
from sigtables.checker.parsing.cell_arguments import ArgumentResolver, Arguments, ValueColumn
from sigtables.checker.parsing.column_roles import assign_roles
from sigtables.checker.parsing.columns import FileColumn, column_labels, find_columns, split_pairs
from sigtables.checker.parsing.document import Item, Row
from sigtables.checker.parsing.heading_alignment import align_headings
from sigtables.checker.parsing.heading_text import Lexicon
from sigtables.checker.parsing.missing_arguments import ColumnAssignment
from sigtables.checker.parsing.numbers import is_count, is_placeholder, value_text
from sigtables.checker.parsing.table_type import choose_schema
from sigtables.checker.parsing.titles import TitleContext, title_contexts
from sigtables.core.errors import SigtablesError
from sigtables.tables.columns import SIZE, Column, ColumnType
from sigtables.tables.schema import Schema


def parse_entries(items: Iterable[Item], command: TableCommand | None) -> FileContents:
    lexicon = column_names.lexicon()
    blocks, last = find_blocks(items, lexicon)
    if not blocks:
        raise SigtablesError("the table has no values to check")
    block_columns = list(_columns_of_blocks(blocks, lexicon))
    recognised = [_has_known_headings(columns, lexicon) for columns in block_columns]
    parser = _FileParser(command, lexicon)
    for block, columns, context, is_recognised in zip(
        blocks, block_columns, title_contexts(blocks, last, lexicon), recognised, strict=True
    ):
        if is_recognised or not any(recognised):
            parser.add(block, columns, context)
        else:
            parser.contents.notes.append(
                f"the table at {block.body[0].location} is not checked: its headings are not recognised"
            )
            parser.contents.skipped += [SkippedCell(box.location, "") for row in block.body for box in row.boxes]
    if command:
        parser.file_arguments.require_consistent(command)
    missing_arguments.require_one_column_per_slot(parser.assignments.values())
    return parser.contents


def _columns_of_blocks(blocks: Sequence[Block], lexicon: Lexicon) -> Iterator[list[FileColumn]]:
    """Yield the columns of each block. A block with no headings continues under those of the previous block."""
    headings: list[Row] = []
    for block in blocks:
        has_values = not all(is_count(box.text) for row in block.body for box in row.boxes)
        headings = block.headings or headings
        own = headings if block.headings or has_values else []
        if not block.headings:  # drop single-label rows, which this block's subtitle replaces
            own = [row for row in own if len(row.boxes) > 1]
        yield split_pairs(align_headings(own, find_columns(block.body, own), lexicon))


def _has_known_headings(columns: Sequence[FileColumn], lexicon: Lexicon) -> bool:
    labels = [label for column in columns[1:] or columns for _, label in column.headings]
    names = [name for _, label in columns[0].headings for name in label.names]
    return any(label.is_recognised for label in labels) or any(name in lexicon.values for name in names)


@dataclass
class _FileParser:
    """The state of the parser as it works through the blocks of a file."""

    command: TableCommand | None
    lexicon: Lexicon
    contents: FileContents = field(default_factory=FileContents)
    file_arguments: missing_arguments.FileArguments = field(default_factory=missing_arguments.FileArguments)
    assignments: dict[object, ColumnAssignment] = field(default_factory=dict)
    positions: Counter[object] = field(default_factory=Counter)  # rows read so far for each N of an ordered table
    rows: int = 0

    def add(self, block: Block, columns: Sequence[FileColumn], context: TitleContext) -> None:
        location = (block.headings or block.body)[0].location
        schema = choose_schema(columns, context, self.command)
        roles = assign_roles(columns, schema, self.command)
        resolver = ArgumentResolver(schema, roles, context, self.command, location, self.lexicon, self.file_arguments)
        names = column_labels(columns, block.body[0].fixed_width)
        value_columns = [
            source for role in roles.values if (source := resolver.resolve(role, names[role.column], self.assignments))
        ]
        if not value_columns:
            raise SigtablesError(
                f"{location}: no heading names a value such as dL or P; "
                f"add headings, or describe the columns, as in {EXAMPLE}"
            )
        unused = [stub for stub in roles.stubs if not resolver.has_read(stub)]
        for role in roles.others + unused:
            name = repr(role.column.title) if role.column.title else names[role.column]
            self.contents.notes.append(f"column {name} is not checked")
            if not role.column.headings:
                self.contents.skipped += [SkippedCell(cell.location, "") for cell in role.column.filled]
        for index, row in enumerate(block.body):
            self._add_row(resolver, value_columns, index, row)

    def _add_row(self, resolver: ArgumentResolver, value_columns: Sequence[ValueColumn], index: int, row: Row) -> None:
        self.rows += 1
        schema, named = resolver.schema_of_row(index)
        sizes = set()
        for source in value_columns:
            cell, arguments = source.role.column.cells[index], source.arguments[index]
            value = named or source.value
            if arguments is None or value is None or (schema.given and _is_given(value, arguments, schema)):
                continue
            if cell is None and (schema.ordered or schema is not resolver.schema):  # columns may differ in length
                continue
            if cell is None or is_placeholder(cell.text):
                self.contents.skipped.append(
                    SkippedCell(cell.location if cell else row.location, cell.text if cell else "")
                )
            if cell is None:
                continue
            texts = {key.name: text for key, text in arguments.items()}
            size = (resolver.context.table, comparable_value(texts.get(SIZE.name, "")))
            if schema.ordered:
                sizes.add(size)
            if not is_placeholder(cell.text):
                if schema.given:
                    texts |= {other.value.name: other.text(index) for other in value_columns if other.value}
                printed = cell.text if value.holds is ColumnType.WORD else value_text(cell.text)
                position = self.positions[size] if schema.ordered else 0
                entry = Entry(schema, schema.arguments_in(texts), position, value, printed, cell.location, self.rows)
                self.contents.entries.append(entry)
        self.positions.update(sizes)


def _is_given(value: Column, arguments: Arguments, schema: Schema) -> bool:
    """Return whether this row takes `value` as its given argument, so that it is not a result to check."""
    assert schema.given
    return arguments[schema.given].lower() == value.name.lower()
