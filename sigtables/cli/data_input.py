"""The options that choose the data of a test, and the way from a file through the test to its report."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import click

from sigtables.cli.console import tell
from sigtables.cli.destination import Destination
from sigtables.cli.options import Command, Decorator, together
from sigtables.core.arguments import as_int

_TIME_OPTIONS = ("time", "no_time", "panel", "order_by", "drop_missing")


def on_file(most_digits: int) -> Decorator:
    """Read the columns, call the command with y, any x and factor, and its own options, and write the report."""

    def decorate(run_test: Callable[..., Any]) -> Command:
        @wraps(run_test)
        def run(
            destination: Destination,
            read_options: Any,
            file: str,
            y: str | None,
            digits: int | None,
            x: Sequence[str] = (),
            factor: Sequence[str] = (),
            **arguments: Any,
        ) -> None:
            from sigtables.data import read_sheet, select_columns, stack_range
            from sigtables.reports.number_format import NumberFormat
            from sigtables.stattests.preparation import FileSeries

            destination.refuse_overwrite(file)
            numbers = NumberFormat(None if digits is None else as_int(digits, "digits", 0, most_digits))
            sheet = read_sheet(file, read_options)
            if y is not None:
                sheet, y = stack_range(sheet, y)
            time_options = {name: arguments.pop(name) for name in _TIME_OPTIONS if name in arguments}
            chosen = select_columns(sheet, [y, *x], factor, **time_options)
            response, *names = chosen.names
            if names:
                arguments["x"] = dict(zip(names, chosen.values[1:], strict=True))
            if chosen.factors:
                arguments["factor"] = chosen.factors
            series = FileSeries(chosen.values[0], response, chosen.timeline, chosen.reading_notes)
            outcome = run_test(series, **arguments)
            report = outcome._report(numbers)
            if destination.format != "text":
                tell(report.messages)
            destination.send(report, outcome)

        return run

    return decorate


series = together(
    click.argument("file", type=click.Path(readable=False)),
    click.option(
        "--y", metavar="COL", help="The series, or a range such as Jan:Dec [default: the only numeric column]."
    ),
)
row_options = together(
    click.option("--time", metavar="COL", help="Sort by these numbers or dates (or YEAR,MONTH); allow for gaps."),
    click.option("--no-time", is_flag=True, help="Ignore any dates, and take the rows as consecutive."),
    click.option("--order-by", metavar="COL", help="Sort the rows first, by number or date."),
    click.option("--drop-missing", is_flag=True, help="Leave out rows with a missing value inside the series."),
)
regressors = together(
    click.option("--x", metavar="COLS", multiple=True, help="Regressors, such as A,B."),
    click.option("--factor", metavar="COL", multiple=True, help="Add dummies for a column's values; may be repeated."),
    click.option("--panel", metavar="COL", help="The units of a panel: test within them, with a constant for each."),
)
