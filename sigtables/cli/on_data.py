"""`sigtables test`: the four tests on a user's file."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import click

import sigtables
from sigtables.cli import options
from sigtables.cli.console import tell
from sigtables.cli.options import Command, together
from sigtables.cli.output import Destination, plotting, with_destination, writing
from sigtables.cli.reading import reading
from sigtables.errors import SigtablesError


def _across_gaps(test: str, times: Any, arguments: dict[str, Any]) -> dict[str, Any]:
    """After a dropped row, a row's place no longer tells its season."""
    from sigtables.arguments import whole
    from sigtables.serial.durbin_watson import MAX_K
    from sigtables.serial.regressors import season_dummies

    if arguments.get("seasonal") is None and arguments.get("periods") is None:
        return arguments
    if test != "dw":
        raise SigtablesError("a dropped row would shift every later season; fill it in, or use `test dw --seasonal`")
    dummies = season_dummies(times, whole(arguments["seasonal"], "seasonal", 2, MAX_K), not arguments["no_intercept"])
    return arguments | {"seasonal": None, "x": dummies | arguments.get("x", {})}


def _on_file(run_test: Callable[..., Any]) -> Command:
    """Reads the columns, calls run_test(y, x if there are regressors, **its options), and reports."""

    @wraps(run_test)
    def run(
        destination: Destination,
        read_options: Any,
        file: str,
        y: str | None,
        order_by: str | None,
        drop_missing: bool,
        digits: int | None,
        x: Sequence[str] = (),
        **arguments: Any,
    ) -> None:
        from sigtables.data import read_sheet, select_columns
        from sigtables.tables.reports import Report, require_digits

        destination.spare(file)
        require_digits(digits, serial=run_test.__name__ != "phases")
        sheet = read_sheet(file, read_options)
        # A name may itself hold a comma.
        regressors = [name for given in x for name in ([given] if given in sheet.names else given.split(","))]
        chosen = select_columns(sheet, [y, *regressors], order_by=order_by, drop_missing=drop_missing)
        del sheet
        response, *names = chosen.names
        if response in names or len(set(names)) < len(names):
            raise SigtablesError("a column is given twice among --y and --x; give each once")
        if names:
            arguments["x"] = dict(zip(names, chosen.columns[1:], strict=True))
        if chosen.times[-1] >= len(chosen.times):
            arguments = _across_gaps(run_test.__name__, chosen.times, arguments)
        outcome = run_test(chosen.columns[0], **arguments)
        results = outcome if isinstance(outcome, list) else [outcome]
        report = Report(results, f"{response} on {', '.join(names)}" if names else response, chosen.notes, digits)
        if destination.format != "text":
            tell(f"Note: {note}" for note in report.all_notes)
        destination.send(report, results)

    return run


_series = together(
    click.argument("file", type=click.Path(readable=False)),
    click.option("--y", metavar="COL", help="The series [default: the only numeric column]."),
)
_shared = together(
    click.option("--alpha", default="0.05", metavar="LEVEL", help="The level of the verdict [default: 0.05]."),
    click.option("--order-by", metavar="COL", help="Sort the rows first, by number or date."),
    click.option("--drop-missing", is_flag=True, help="Leave out rows with a missing value inside the series."),
    options.digits("Significant digits of a p-value [default: 4], and places of a statistic."),
    writing,
    plotting,
    with_destination,
    reading,
    _on_file,
)
_lag = click.option("--lag", type=int, default=1, metavar="L", help="[default: 1]")


@click.group()
def test() -> None:
    """Run a test on your own data.

    FILE is CSV, TSV, text with spaces, or xlsx; - is standard input. example:butter and example:sweetpotato are the
    papers' own series.

    \b
    Example:
      sigtables test phases example:sweetpotato --y yield
    """


@test.command()
@_series
@click.option("--x", metavar="COLS", multiple=True, help="Regressors, such as A,B.")
@click.option("--trend", type=int, default=0, metavar="DEGREE", help="Add a polynomial in time.")
@click.option("--seasonal", type=int, metavar="S", help="Add dummies for S seasons.")
@click.option("--no-intercept", is_flag=True, help="Regress through the origin.")
@_lag
@options.alternative("positive")
@_shared
def dw(y: Any, no_intercept: bool, **arguments: Any) -> Any:
    """Durbin-Watson test, exact for your own regressors.

    \b
    Example:
      sigtables test dw example:sweetpotato --y production --x acreage --trend 1
    """
    return sigtables.durbin_watson_test(y, intercept=not no_intercept, **arguments)


@test.command()
@_series
@options.list_option("--periods", metavar="LIST", help="Periods to fit besides the mean, such as 2,4.")
@click.option("--seasonal", type=int, metavar="S", help="Fit every harmonic of S.")
@_lag
@options.alternative("positive")
@_shared
def anderson(y: Any, periods: str | None, **arguments: Any) -> Any:
    """Circular serial correlation after a Fourier fit.

    \b
    Example:
      sigtables test anderson example:butter --seasonal 12
    """
    return sigtables.anderson_test(y, periods=() if periods is None else periods, **arguments)


@test.command()
@_series
@click.option("--mean", default="0", metavar="M", help="The known mean [default: 0].")
@options.alternative("positive")
@_shared
def koopmans(y: Any, **arguments: Any) -> Any:
    """Serial correlation about a known mean.

    \b
    Example:
      sigtables test koopmans example:sweetpotato --y yield --mean 86
    """
    return sigtables.koopmans_test(y, **arguments)


@test.command()
@_series
@click.option("--trend", type=int, metavar="DEGREE", help="Test the residuals from a polynomial in time.")
@click.option(
    "--moving-average", metavar="SPAN", help="Test the residuals from a moving average; a grid compares spans."
)
@click.option("--round-average", is_flag=True, help="Round the averages to the places of the data, as the paper does.")
@_shared
def phases(y: Any, moving_average: str | None, **arguments: Any) -> Any:
    """Randomness, by the lengths of rises and falls.

    With --order-by it tests the independence of two variates.

    \b
    Examples:
      sigtables test phases example:sweetpotato --y acreage
      sigtables test phases example:sweetpotato --y acreage --moving-average 2:11
    """
    from sigtables.tables.grids import wholes

    spans = [None] if moving_average is None else wholes(moving_average, "span", 2, len(y))
    return [sigtables.phases_test(y, moving_average=span, **arguments) for span in spans]
