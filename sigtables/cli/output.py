"""Where the output goes, and in what format."""

import os
from dataclasses import dataclass
from functools import wraps
from typing import Any, Protocol

import click

import sigtables
from sigtables.cli.console import show
from sigtables.cli.options import Command, together
from sigtables.errors import SigtablesError
from sigtables.files import PathLike, replace_files, require_writable
from sigtables.formats import FORMATS, format_of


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
