"""The options that commands share, and where the output goes."""

import os
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from typing import Any, Protocol

import click

import sigtables
from sigtables.cli.console import show
from sigtables.errors import SigtablesError
from sigtables.files import PathLike, replace_files, require_writable
from sigtables.formats import FORMATS, format_of

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


class _Renderable(Protocol):
    def render(self, format: str, *, standalone: bool) -> str: ...


@dataclass(frozen=True)
class Destination:
    format: str
    output: str | None
    standalone: bool
    plot: str | None

    @classmethod
    def of(cls, format: str | None, output: str | None, standalone: bool, plot: str | None = None) -> "Destination":
        """Checked before any work is done."""
        output = None if output == "-" else output
        if standalone and not (format or output):
            format = "latex"
        format = format or (format_of(output) if output else "text")
        if standalone and format != "latex":
            raise SigtablesError(f"--standalone is for LaTeX, and the format is {format}")
        if plot is not None:
            from sigtables.pictures.canvas import picture_format, require_matplotlib

            picture_format(plot)
            require_matplotlib()
        for path in (output, plot):
            if path is not None:
                require_writable(path)
        return cls(format, output, standalone, plot)

    def spare(self, *sources: str) -> None:
        """Refuse to write over a file that is being read."""
        for path in (self.output, self.plot):
            if path and os.path.isfile(path) and any(os.path.isfile(s) and os.path.samefile(s, path) for s in sources):
                raise SigtablesError(f"{path} is the input, and would be lost; choose another path for the output")

    def send(self, content: _Renderable, drawn: Any = None) -> None:
        """Print or save the content, and draw it, or `drawn` in its place."""
        drawn = drawn or content
        text = content.render(self.format, standalone=self.standalone)
        files: dict[PathLike, bytes] = {self.output: text.encode(errors="backslashreplace")} if self.output else {}
        if self.plot:
            from sigtables.pictures.canvas import encode

            files[self.plot] = encode(sigtables.plot(drawn), self.plot)
        replace_files(files)
        if not self.output:
            show(text)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def listed(*names: str, default: str | None = None, **settings: Any) -> Decorator:
    """An option that takes a grid or list. Given twice, it means both."""
    return click.option(
        *names, multiple=True, callback=lambda _, __, values: ",".join(values) if values else default, **settings
    )


def sizes(help: str = "Sample sizes, as a grid.", required: bool = True) -> Decorator:
    return listed("--N", "--n", "-n", "N", metavar="GRID", required=required, help=help)


def digits(
    help: str = "Decimal places [default: 3]; significant digits of a probability from --at [default: 4].",
) -> Decorator:
    return click.option("--digits", type=int, metavar="D", help=help)


def alternative(default: str | None) -> Decorator:
    choices = click.Choice(["positive", "negative", "two-sided"])
    return click.option(
        "--alternative", type=choices, default=default, help="The correlation to test for [default: positive]."
    )


effort = together(
    click.option("--precise", is_flag=True, help="Never use doubles: the same digits, more slowly."),
    click.option(
        "--jobs", type=int, metavar="J", default=_cores, help="Processes for high precision [default: all cores]."
    ),
)
writing = together(
    click.option("--format", type=click.Choice(FORMATS), help="[default: by the extension of -o, or text]"),
    click.option(
        "-o", "--output", metavar="FILE", type=click.Path(readable=False), help="Replace FILE instead of printing."
    ),
    click.option("--standalone", is_flag=True, help="Make LaTeX a whole document."),
)
plotting = click.option(
    "--plot", metavar="FILE", type=click.Path(readable=False), help="Also draw it, as png, svg or pdf."
)


def with_destination(command: Command) -> Command:
    """Hands the command a Destination in place of the options that make one."""

    @wraps(command)
    def run(format: str | None, output: str | None, standalone: bool, plot: str | None = None, **rest: Any) -> Any:
        return command(destination=Destination.of(format, output, standalone, plot), **rest)

    return run


def _with_read_options(command: Command) -> Command:
    @wraps(command)
    def run(**given: Any) -> Any:
        from sigtables.data import ReadOptions

        settings = {field.name: given.pop(field.name) for field in fields(ReadOptions)}
        return command(read_options=ReadOptions(**settings), **given)

    return run


reading = together(
    click.option("--encoding", metavar="NAME", help="The file's encoding, if it is not found by itself."),
    click.option("--delimiter", metavar="D", help="comma, semicolon, tab, space or a character."),
    click.option("--decimal", metavar="M", help="The decimal mark: point or comma."),
    click.option("--sheet", metavar="S", help="The sheet of a workbook, by name or number."),
    click.option("--header/--no-header", default=None, help="Whether the first row holds names."),
    click.option("--skip", type=int, metavar="LINES", help="Lines above the table."),
    _with_read_options,
)
