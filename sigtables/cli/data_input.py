"""The options that choose the data of a test, and the way from a file through the test to its report."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from typing import TYPE_CHECKING, Any, NoReturn

import click
from click.core import ParameterSource

from sigtables.cli.console import tell
from sigtables.cli.destination import Destination
from sigtables.cli.options import Command, Decorator, together
from sigtables.core.arguments import as_int
from sigtables.core.errors import SigtablesError
from sigtables.core.progress import listener, track

if TYPE_CHECKING:
    from sigtables.data import RawFile, ReadOptions, Selection, Sheet
    from sigtables.data.column_selection import Groups
    from sigtables.data.grid import LayoutError

_TIME_OPTIONS = ("time", "no_time", "panel", "order_by", "drop_missing")
_MAX_ATTEMPTS = 3  # at finding a command that works; each may reveal another obstacle


def on_file(most_digits: int) -> Decorator:
    """Read the columns, call the command with y, any x and factor, and its own options, and write the report."""

    def decorate(run_test: Callable[..., Any]) -> Command:
        @wraps(run_test)
        def run(
            destination: Destination,
            read_options: "ReadOptions",
            file: str,
            y: str | None,
            where: Sequence[str],
            by: str | None,
            digits: int | None,
            x: Sequence[str] = (),
            factor: Sequence[str] = (),
            **arguments: Any,
        ) -> None:
            from sigtables.data import read_raw, select_columns
            from sigtables.data.column_selection import select_groups
            from sigtables.data.grid import LayoutError
            from sigtables.data.row_filter import column_of
            from sigtables.reports.number_format import NumberFormat

            context = click.get_current_context()
            if context.args:
                raise click.UsageError(
                    f"Got the extra argument {context.args[0]!r}; separate regressors with commas, as in --x A,B."
                )
            destination.refuse_overwrite(file)
            if by is not None and destination.plot:
                raise SigtablesError("--plot draws one series; choose one group with --where in place of --by")
            numbers = NumberFormat(None if digits is None else as_int(digits, "digits", 0, most_digits))
            time_options = {name: arguments.pop(name) for name in _TIME_OPTIONS if name in arguments}
            named = [*x, *factor, by, *map(column_of, where), *map(time_options.get, ("time", "panel", "order_by"))]
            read_options = replace(read_options, other_columns=tuple(filter(None, named)))
            time_options["direction_matters"] = context.command.name == "phases"  # rises and falls change places
            raw = read_raw(file, read_options)

            def test_one(chosen: "Selection") -> Any:
                return run_test(**_data_arguments(chosen, destination.format), **arguments)

            def test(y: str | None = y, rows: str | None = read_options.rows) -> Any:
                sheet, y = _read_table(raw, replace(read_options, response=y, rows=rows), where)
                if by is None:
                    return test_one(select_columns(sheet, [y, *x], factor, **time_options))
                return _test_each(select_groups(sheet, by, [y, *x], factor, **time_options), test_one)

            try:
                outcome = test()
            except LayoutError as error:
                _refuse_layout(error, raw, test)
            report = outcome._report(numbers)
            if destination.format != "text":
                tell(report.messages)
            destination.send(report, outcome)

        return run

    return decorate


def _read_table(raw: "RawFile", options: "ReadOptions", where: Sequence[str]) -> tuple["Sheet", str | None]:
    """Return the rows to test, and the name of the series among their columns."""
    from sigtables.data import keep_rows, stack_range

    sheet, y = raw.sheet(options), options.response
    if y is not None:
        sheet, y = stack_range(sheet, y)
    return keep_rows(sheet, where), y


def _test_each(groups: "Groups", test_one: Callable[["Selection"], Any]) -> Any:
    """Test every group. One that cannot be tested keeps its error, and does not stop the others."""
    from sigtables.stattests.group_comparison import GroupComparison

    def outcome_of(chosen: "Selection | SigtablesError") -> Any:
        token = listener.set(None)  # the progress of one test would hide that over the groups
        try:
            return chosen if isinstance(chosen, SigtablesError) else test_one(chosen)
        except SigtablesError as error:
            return error.with_traceback(None)  # which would keep the group's arrays alive
        finally:
            listener.reset(token)

    return GroupComparison(
        (label, outcome_of(chosen)) for label, chosen in track(groups, len(groups), "testing groups")
    )


def _data_arguments(chosen: "Selection", format: str) -> dict[str, Any]:
    """Return the arguments y, x and factor of a test. JSON and CSV lack the summary, so they keep the routine notes."""
    from sigtables.stattests.preparation import FileSeries
    from sigtables.timeline.routine_notes import Routine

    def shown(notes: Sequence[str]) -> tuple[str, ...]:
        return tuple(note for note in notes if format in ("json", "csv") or not isinstance(note, Routine))

    response, *names = chosen.names
    timeline = replace(chosen.timeline, notes=shown(chosen.timeline.notes))
    series = FileSeries(chosen.values[0], response, timeline, shown(chosen.reading_notes), chosen.summary)
    others = {"x": dict(zip(names, chosen.values[1:], strict=True)), "factor": chosen.factors}
    return {"y": series} | {name: columns for name, columns in others.items() if columns}


def _refuse_layout(error: "LayoutError", raw: "RawFile", test: Callable[..., Any]) -> NoReturn:
    """Show the error and the lines concerned, and a command that works if trying its remedy finds one."""
    tell([f"Error: {error}", *raw.numbered_lines(error.lines)])
    changes: dict[str, str] = {}
    remedy = error.remedy
    for _ in range(_MAX_ATTEMPTS):
        if not remedy or not all(remedy.values()):
            break
        changes |= remedy
        try:
            test(**changes)
        except SigtablesError as obstacle:
            remedy = getattr(obstacle, "remedy", {})
        else:
            purpose = "only the longest stretch without such lines" if "rows" in changes else "the last column"
            tell([f"To test {purpose}, run:", f"  {_command_line(changes)}"])
            break
    raise click.exceptions.Exit(2)


def _command_line(changes: dict[str, str]) -> str:
    """Return the current command, with new values for some options."""
    context = click.get_current_context()
    words = context.command_path.split()
    for parameter in context.command.params:
        name = parameter.name or ""
        value = changes.get(name, context.params.get(name))
        if name not in changes and context.get_parameter_source(name) is not ParameterSource.COMMANDLINE:
            continue
        if isinstance(parameter, click.Argument):
            words.append(str(value))
        elif isinstance(value, bool):
            words.append((parameter.opts if value else parameter.secondary_opts)[0])
        else:
            option = max(parameter.opts, key=len)
            words += [word for each in (value if isinstance(value, tuple) else [value]) for word in (option, str(each))]
    return shlex.join(words)


def _allow_extra_arguments(context: click.Context, _: click.Parameter, names: tuple[str, ...]) -> tuple[str, ...]:
    """Let `--x A B` through click, so that the command can say what is wrong with it."""
    context.allow_extra_args = bool(names)
    return names


series = together(
    click.argument("file", type=click.Path(readable=False)),
    click.option(
        "--y", metavar="COL", help="The series, or a range such as Jan:Dec [default: the only numeric column]."
    ),
)
row_options = together(
    click.option("--rows", metavar="A:B", help="The lines of the file that hold the data; either end may be left out."),
    click.option(
        "--where",
        metavar="COL=VALUE",
        multiple=True,
        help="Keep these rows; also !=, <, <=, >, >=. May be repeated.",
    ),
    click.option("--by", metavar="COLS", help="Test each group of rows separately, and adjust the p-values."),
    click.option("--time", metavar="COL", help="Sort by these numbers or dates (or YEAR,MONTH); allow for gaps."),
    click.option("--no-time", is_flag=True, help="Ignore any dates, and take the rows as consecutive."),
    click.option("--order-by", metavar="COL", help="Sort the rows first, by number or date."),
    click.option("--drop-missing", is_flag=True, help="Leave out rows with a missing value inside the series."),
)
regressors = together(
    click.option(
        "--x", metavar="COLS", multiple=True, callback=_allow_extra_arguments, help="Regressors, such as A,B."
    ),
    click.option("--factor", metavar="COL", multiple=True, help="Add dummies for a column's values; may be repeated."),
    click.option("--panel", metavar="COLS", help="The units of a panel: test within them, with a constant for each."),
)
