"""Proves the values of a table. The schema gives a claim for each value, and `sigtables.proof` checks it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from enum import StrEnum

from sigtables.core.arguments import MAX_QUOTED
from sigtables.core.errors import SigtablesError
from sigtables.proof import prove
from sigtables.tables import registry
from sigtables.tables.schema import Schema, Written
from sigtables.tables.table import Table

__all__ = ["Standing", "Written", "certified", "prove_values", "require_proved", "statement"]

MAX_NAMED = 5  # the most unproved values listed in one message


class Standing(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    NOT_COVERED = "not covered"  # the value is an approximation, or its distribution is not known exactly


def prove_values(schema: Schema, values: Sequence[Written], jobs: int = 1) -> list[Standing]:
    """Try to prove each value, and return the outcomes. Every value must belong to a row that exists."""
    defaults = {column.name: column.default for column in schema.columns if column.default}

    def completed(value: Written) -> Written:
        given = {name: text for name, text in value.arguments.items() if text or name not in defaults}
        return value._replace(arguments=defaults | given)

    claims = list(schema.claims(list(map(completed, values))))
    outcomes = iter(prove([claim for claim in claims if claim is not None], jobs))
    return [Standing.NOT_COVERED if claim is None else Standing(next(outcomes)) for claim in claims]


def _described(value: Written) -> str:
    arguments = [f"{name}={text}" for name, text in value.arguments.items() if 0 < len(text) <= MAX_QUOTED]
    return f"{value.column} = {value.text} at {', '.join(arguments)}" if arguments else f"{value.column} = {value.text}"


def require_proved(values: Sequence[Written], standings: Sequence[Standing], where: str = "") -> None:
    """Raise an error that lists the values that were refuted or left undecided."""
    failed = [
        f"{_described(value)} is {standing}"
        for value, standing in zip(values, standings, strict=True)
        if standing in (Standing.REFUTED, Standing.UNDECIDED)
    ]
    if failed:
        covered = len(standings) - standings.count(Standing.NOT_COVERED)
        named = "; ".join(failed[:MAX_NAMED])
        if len(failed) > MAX_NAMED:
            named += f"; and {len(failed) - MAX_NAMED} more"
        advice = (
            "A refuted value is a bug in sigtables"
            if Standing.REFUTED in standings
            else "An undecided value lies on or too near a rounding boundary; try another number of digits"
        )
        message = f"could not prove {len(failed)} of {covered} values: {named}. {advice}"
        raise SigtablesError(f"{where}: {message}" if where else message)


def statement(standings: Sequence[Standing]) -> str:
    """Return the sentence that says how many values were proved."""
    uncovered = standings.count(Standing.NOT_COVERED)
    proved = f"Proved {standings.count(Standing.PROVED)} of {len(standings) - uncovered} values."
    if not uncovered:
        return proved
    if uncovered == len(standings):
        return f"Proved nothing: {uncovered} of {uncovered} values are not covered by a proof."
    return f"{proved} {uncovered} more {'is' if uncovered == 1 else 'are'} not covered by a proof."


def _values(schema: Schema, table: Table, extra_arguments: Mapping[str, str]) -> Iterator[Written]:
    """Yield the values in the body of the table. A label beside N, such as the method, is not one."""
    counted: dict[tuple[str, ...], int] = {}
    for cells in table.rows:
        row = {**dict(zip(table.columns, cells, strict=True)), **extra_arguments}
        arguments = schema.arguments_in(row)
        key = tuple(arguments.values())
        position = counted[key] = counted.get(key, -1) + 1
        for column in schema.values_in(row):
            if column not in schema.down:
                yield Written(arguments, column.name, row[column.name], position)


def _feet(schema: Schema, table: Table) -> Iterator[Written]:
    (group,) = schema.across
    for name, cells in table._layout.feet.items():
        for key, text in cells.items():
            yield Written({group.name: key}, name, text)


def certified(table: Table, jobs: int, extra_arguments: Mapping[str, str] | None = None) -> Table:
    """Prove the table and say so in its note, or raise. `extra_arguments` holds arguments with no column."""
    schema = registry.named(table._schema)
    values = list(_values(schema, table, extra_arguments or {}))
    standings = prove_values(schema, values, jobs)
    if schema.feet:
        feet = list(_feet(schema, table))
        values += feet
        standings += prove_values(schema.feet, feet, jobs)
    require_proved(values, standings)
    note = f"{table._note} {statement(standings)}".lstrip()
    return replace(table, _note=note, _proved=standings.count(Standing.PROVED))
