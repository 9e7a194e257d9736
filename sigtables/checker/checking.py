"""Checks printed tables, and users' own, against exact values."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sigtables.checker import loading
from sigtables.checker.comparison import judge
from sigtables.checker.conventions import explanation
from sigtables.checker.entries import Contents, Entry, Skipped
from sigtables.checker.exact_values import Answer, answers, require_numbers
from sigtables.checker.papers.catalogue import CATALOGUE, golden_entries
from sigtables.checker.parsing.as_option import EXAMPLE, Command
from sigtables.checker.result import CheckResult
from sigtables.core.arguments import as_bool, as_int, describe_value
from sigtables.core.errors import SigtablesError
from sigtables.core.files import PathLike
from sigtables.data import ReadOptions, read_raw
from sigtables.ratio.adaptive_precision import Effort
from sigtables.tables.grids import Precision
from sigtables.tables.schema import Schema

if TYPE_CHECKING:
    from sigtables.tables.proving import Standing

__all__ = ["CheckResult", "check", "check_sources"]

# A note names so many of the cells that were passed over.
NAMED_CELLS = 3


def check(
    *tables: PathLike,
    tolerance: int = 0,
    strict: bool = False,
    precise: bool = False,
    jobs: int = 1,
    as_: str | None = None,
    k_counts_constant: bool = False,
    certify: bool = False,
) -> CheckResult:
    """Recompute every cell of printed tables, or of your own.

    Parameters
    ----------
    *tables : str or path
        Names of printed tables, or files in any format that sigtables writes but Word, long or wide. With none, all
        the printed tables are checked.
    tolerance : int
        Allow so many units in the last place written.
    strict : bool
        Ignore the corrections recorded for the printed tables.
    precise : bool
        Never use doubles: the same digits, more slowly.
    jobs : int
        Processes for high precision.
    as_ : str, optional
        The command that the files are of, with any arguments that they leave unsaid, such as
        'dw --k 1:5 --alpha 0.05'. Columns with no heading follow the order of its arguments.
    k_counts_constant : bool
        The files' k is one more than ours.
    certify : bool
        Prove the exact value behind every cell. It needs the extra `proof`.

    Returns
    -------
    CheckResult
        True if no cell differs.

    Raises
    ------
    SigtablesError
        If a file cannot be read, leaves an argument unsaid or has nothing to check, or if a value is not proved.

    Examples
    --------
    >>> import sigtables
    >>> sigtables.check("wallis-moore-1")
    wallis-moore-1: 32 of 32 agree, 0 differ
    """
    sources = [os.fspath(table) if isinstance(table, os.PathLike) else table for table in tables]
    if not all(isinstance(source, str) for source in sources):
        raise SigtablesError("check takes names and paths, each as an argument of its own")
    return check_sources(
        sources,
        ReadOptions(),
        tolerance=tolerance,
        strict=strict,
        precise=precise,
        jobs=jobs,
        as_=as_,
        k_counts_constant=k_counts_constant,
        certify=certify,
    )


@dataclass
class _Checked:
    """A table's entries, with the exact value of each."""

    contents: Contents
    computed: list[str]
    explanation: str = ""


def check_sources(
    sources: Sequence[str],
    options: ReadOptions,
    *,
    tolerance: int,
    strict: bool,
    precise: bool,
    jobs: int,
    as_: str | None,
    k_counts_constant: bool,
    certify: bool,
) -> CheckResult:
    """`check`, with the options that settle how files are read."""
    tolerance, strict = as_int(tolerance, "tolerance", 0), as_bool(strict, "strict")
    k_counts_constant = as_bool(k_counts_constant, "k_counts_constant")
    effort = Precision.of(None, precise, jobs, certify).effort
    if as_ is not None and not isinstance(as_, str):
        raise SigtablesError(f"as_ must be a command as text, as in {EXAMPLE}, not {describe_value(as_)}")
    command = None if as_ is None else Command.parse(as_)
    names = list(dict.fromkeys(sources or CATALOGUE))
    files = [name for name in names if name not in CATALOGUE]
    if not files and (command or k_counts_constant):
        raise SigtablesError("--as and --k-counts-constant describe a file of your own; name one")

    read = {name: _read(name, options, command, k_counts_constant) for name in names}
    checked = {name: _recomputed(name, contents, tolerance, effort) for name, contents in read.items()}
    proof = _proof(checked, effort.jobs) if certify else ""

    cells = [
        judge(name, entry, computed, tolerance, strict)
        for name, table in checked.items()
        for entry, computed in zip(table.contents.entries, table.computed, strict=True)
    ]
    notes = [f"{name}: {note}" for name in files for note in _notes(checked[name].contents)]
    explanations = [f"{name}: {table.explanation}" for name, table in checked.items() if table.explanation]
    passed_over = [(name, len(checked[name].contents.skipped)) for name in files]
    return CheckResult(tuple(cells), (*notes, *explanations), tuple(passed_over), tuple(explanations), proof)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except SigtablesError as error:
        is_named = str(error).startswith((f"{name}: ", "standard input: "))
        raise SigtablesError(str(error) if is_named else f"{name}: {error}") from None


def _read(name: str, options: ReadOptions, command: Command | None, k_counts_constant: bool) -> Contents:
    if name in CATALOGUE:
        return Contents(golden_entries(name))
    if name != "-" and not os.path.exists(name):
        raise SigtablesError(f"{name} is neither a file nor a printed table; those are {', '.join(CATALOGUE)}")
    loading.require_readable(name)
    raw = read_raw(name, options)
    with _naming(name):
        contents = loading.read_contents(raw, name, options, command)
        require_numbers(contents.entries)
        if k_counts_constant:
            contents.entries = loading.with_our_k(contents.entries)
    return contents


def _recomputed(name: str, contents: Contents, tolerance: int, effort: Effort) -> _Checked:
    """A value where none exists is refused, unless it is a filler or another convention accounts for the table."""
    entries: list[Entry] = []
    found: list[Answer] = []
    skipped = list(contents.skipped)
    for entry, answer in zip(contents.entries, answers(contents.entries, effort), strict=True):
        if isinstance(answer, SigtablesError) and loading.is_zero_bound(entry):
            skipped.append(Skipped(entry.place, entry.printed))
        else:
            entries.append(entry)
            found.append(answer)
    if not entries:
        passed_over = f"; {len(skipped)} blank or filler cells were passed over" if skipped else ""
        raise SigtablesError(f"{name}: the table has no values to check{passed_over}")
    reason = "" if name in CATALOGUE else explanation(entries, found, tolerance, effort)
    refusal = next((answer for answer in found if isinstance(answer, SigtablesError)), None)
    if refusal and "--k-counts-constant" not in reason:
        raise SigtablesError(f"{name}: {refusal}")
    computed = [answer if isinstance(answer, str) else "" for answer in found]
    return _Checked(Contents(entries, skipped, contents.notes), computed, reason)


def _notes(contents: Contents) -> list[str]:
    fillers = [cell for cell in contents.skipped if cell.text]
    if not fillers:
        return contents.notes
    named = list(dict.fromkeys(f"{cell.text[:20]!r} at {cell.place}" for cell in fillers))
    listed = ", ".join(named[:NAMED_CELLS]) + (" and others" if len(named) > NAMED_CELLS else "")
    count = "1 filler is" if len(fillers) == 1 else f"{len(fillers)} fillers are"
    return [*contents.notes, f"{count} passed over: {listed}"]


def _proof(checked: dict[str, _Checked], jobs: int) -> str:
    """Prove every computed value, which settles an agreement and a correction alike, and say how many there were."""
    from sigtables.tables.proving import Written, prove_values, require_proved, statement

    standings: list[Standing] = []
    for name, table in checked.items():
        by_schema: dict[Schema, list[Written]] = defaultdict(list)
        for entry, text in zip(table.contents.entries, table.computed, strict=True):
            if text and entry.declared not in entry.schema.down:  # a word beside N is a label, and no value
                value = Written(entry.arguments, entry.column, text, entry.position, to_places=entry.is_significant)
                by_schema[entry.schema].append(value)
        for schema, values in by_schema.items():
            own = prove_values(schema, values, jobs)
            require_proved(values, own, name)
            standings += own
    return statement(standings)
