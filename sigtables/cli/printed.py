"""The commands about printed tables: `paper` and `check`."""

import os
from typing import Any

import click

import sigtables
from sigtables.cli import options
from sigtables.cli.console import show, tell
from sigtables.cli.output import Destination, plotting, with_destination, writing
from sigtables.cli.reading import reading
from sigtables.errors import SigtablesError
from sigtables.files import replace_files, require_folder


@click.command()
@click.argument("name", required=False)
@click.option(
    "--all",
    "everything",
    is_flag=True,
    help="Write every table as .csv, .md and .tex, and errata.md, into the folder -o.",
)
@options.digits("Decimal places [default: as printed].")
@options.effort
@writing
@plotting
def paper(name: str | None, everything: bool, digits: int | None, precise: bool, jobs: int, **where: Any) -> None:
    """A printed table, recomputed; with no NAME, the names.

    Text, Markdown and LaTeX mark the cells that differ from print.

    \b
    Examples:
      sigtables paper anderson-1
      sigtables paper --all -o tables_out
    """
    from sigtables.published.catalogue import CATALOGUE
    from sigtables.published.paper import paper_files

    if everything:
        if name or where["format"] or where["plot"] or not where["output"]:
            raise SigtablesError("--all takes a folder with -o, and no NAME, --format or --plot")
        require_folder(where["output"])
        files = paper_files(digits=digits, precise=precise, jobs=jobs, standalone=where["standalone"])
        replace_files(
            {os.path.join(where["output"], file): text.encode() for file, text in files.items()}, make_folders=True
        )
    elif name:
        Destination.of(**where).send(sigtables.paper_table(name, digits=digits, precise=precise, jobs=jobs))
    elif any(where.values()):
        raise SigtablesError(f"name a table, or give --all; the tables are {', '.join(CATALOGUE)}")
    else:
        show("".join(f"{name:23}{printed.source}\n" for name, printed in CATALOGUE.items()))


@click.command()
@click.argument("tables", metavar="[NAME|FILE]...", nargs=-1, type=click.Path(readable=False))
@click.option("--strict", is_flag=True, help="Ignore the corrections recorded for the printed tables.")
@click.option("--tolerance", type=int, default=0, metavar="U", help="Allow U units in the last place written.")
@options.effort
@writing
@with_destination
@reading
def check(destination: Destination, tables: tuple[str, ...], read_options: Any, **arguments: Any) -> int:
    """Recompute every cell of printed tables, or of your own.

    A FILE has the columns of a table command's CSV. With no argument, all the printed tables are checked. The exit
    status is 1 if a cell differs.

    \b
    Example:
      sigtables check anderson-1 wallis-moore-3
    """
    from sigtables.published.checking import check_sources

    destination.spare(*tables)
    result = check_sources(tables, read_options, **arguments)
    tell(f"Note: {note}" for note in result.notes)
    destination.send(result)
    return 0 if result.passed else 1
