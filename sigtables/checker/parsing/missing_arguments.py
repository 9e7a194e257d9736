"""The arguments that heads leave open: whose a bare number is, how --as is dealt out, and how to ask for the rest."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from sigtables.checker.entries import meaning
from sigtables.checker.parsing.as_option import Command
from sigtables.checker.parsing.column_names import command_of
from sigtables.checker.parsing.numbers import argument_text, count_text, is_count
from sigtables.core.arguments import format_number
from sigtables.core.errors import SigtablesError
from sigtables.tables.columns import ALPHA, SIZE, Column, Holds
from sigtables.tables.schema import Schema

_EXAMPLES = {"alpha": "0.05", "k": "1:5", "N": "15:40", "periods": "2,4", "roots": "1,2,2,5", "lag": "4", "units": "50"}


def cell_of(key: Column, text: str) -> str:
    """An argument as our CSV would have it."""
    if key.holds in (Holds.WORD, Holds.FLAG, Holds.LIST):
        return text
    if key.holds is Holds.COUNT or key.name in ("k", "t"):
        return count_text(text)
    plain = argument_text(text)
    number = meaning(plain)
    return format_number(number) if key == ALPHA and not isinstance(number, str) else plain


def key_of_number(number: str, free: Sequence[Column], command: Command | None) -> Column | None:
    """Which of the arguments that are still free a bare number in a head is, if it can be only one."""
    if number.endswith("%"):
        return ALPHA if ALPHA in free else None
    value = meaning(argument_text(number))
    could_be_level = not isinstance(value, str) and 0 < value < 1
    if is_count(number):
        fitting = [key for key in free if key != ALPHA]
    else:
        fitting = [key for key in free if key.holds is not Holds.COUNT and key.name != "k"]
        fitting = [key for key in fitting if key != ALPHA or could_be_level]
    if len(fitting) > 1 and command:
        fitting = [key for key in fitting if key not in command.grids or len(command.values(key)) > 1]
        fitting = [key for key in fitting if value in map(meaning, command.values(key))] or fitting
    return fitting[0] if len(fitting) == 1 else None


def ask(schema: Schema, missing: Sequence[Column], command: Command | None) -> SigtablesError:
    """The error for arguments that nothing gives, with the --as that would."""
    typed = command.grids if command else {}
    words = [command_of(schema), *(word for word in schema.name.split()[1:] if not _takes_value(word, schema))]
    for key in dict.fromkeys([*typed, *missing]):
        grid = typed.get(key) or _EXAMPLES.get(key.name, "0.5")
        option = "--at" if key == schema.at else f"--{key.name}"
        words.append(key.switch or f"{option} {grid if len(grid) <= 40 else '...'}")
    names = " and ".join("the level" if key == ALPHA else key.name for key in missing)
    columns = " and ".join(key.name for key in missing if key.name != "roots")
    remedy = f"add a column {columns}, or give" if len(missing) == 1 and columns else "give"
    is_one = len(missing) == 1 and missing[0].holds is not Holds.LIST
    return SigtablesError(
        f"{names} {'is' if is_one else 'are'} missing; {remedy} {'it' if is_one else 'them'} "
        f'as in --as "{" ".join(word for word in words if word)}"'
    )


def _takes_value(option: str, schema: Schema) -> bool:
    return option == "--at" or any(option in (f"--{key.name}", key.switch) for key in schema.keys)


@dataclass
class Said:
    """The values that the file itself gives to each argument, with the place of each."""

    places: dict[Column, dict[str, str]] = field(default_factory=dict)

    def add(self, key: Column, texts: Iterable[str], place: str) -> None:
        for text in texts:
            self.places.setdefault(key, {}).setdefault(text, place)

    def require_accord(self, command: Command) -> None:
        """The file comes first, but --as must not contradict it outright. N is exempt, as a command must have one."""
        for key, places in self.places.items():
            given = {meaning(text) for text in command.values(key)} if key != SIZE else set()
            if key.name == "k":  # the file's may count the constant
                given |= {k + 1 for k in given if not isinstance(k, str)}
            if given and given.isdisjoint(map(meaning, places)):
                text, place = next(iter(places.items()))
                raise SigtablesError(
                    f"{place} says {key.name} = {text or 'none'}, and --as says {command.grids[key][:40]}; "
                    "correct one of them"
                )


@dataclass
class Turns:
    """Deals out what --as lists to the columns whose heads are alike, the last argument changing fastest.

    A column that only goes on from an earlier one, with other rows, shares its turn.
    """

    axes: Mapping[Column | None, Sequence[str]]  # None stands for the name of the value
    place: str
    taken: list[set[object]] = field(default_factory=list)  # the rows of each turn

    @property
    def count(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def take(self, rows: set[object]) -> dict[Column | None, str]:
        turn = next((turn for turn, seen in enumerate(self.taken) if 2 * len(seen & rows) < len(rows)), len(self.taken))
        if turn == len(self.taken):
            self.taken.append(set())
        self.taken[turn] |= rows
        chosen = {}
        for key, values in reversed(list(self.axes.items())):
            turn, index = divmod(turn, len(values))
            chosen[key] = values[index]
        return chosen


def require_even(dealt: Collection[Turns]) -> None:
    """Too many columns or too few would both mean that some were given the wrong arguments."""
    by_axes: dict[tuple[Column | None, ...], Turns] = {}
    for turns in sorted(dealt, key=lambda turns: len(turns.taken)):
        by_axes[tuple(turns.axes)] = turns
    for turns in by_axes.values():
        if turns.axes and len(turns.taken) != turns.count:
            wanted = " times ".join(
                f"{len(values)} of {key.name}" if key else " and ".join(values) for key, values in turns.axes.items()
            )
            raise SigtablesError(
                f"{turns.place}: the columns that no head tells apart number {len(turns.taken)}, and should be "
                f"{turns.count} ({wanted}); head them, or list an argument for each with --as"
            )
