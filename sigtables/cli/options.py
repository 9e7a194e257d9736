"""The options that several commands share."""

import os
from collections.abc import Callable
from typing import Any

import click

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def together(*decorators: Decorator) -> Decorator:
    """Combine decorators into one."""

    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def list_option(*names: str, default: str | None = None, **settings: Any) -> Decorator:
    """Declare an option that takes a grid or list. If it is repeated, the values are joined."""
    return click.option(
        *names, multiple=True, callback=lambda _, __, values: ",".join(values) if values else default, **settings
    )


def sizes(help: str = "Sample sizes, such as 20 or 6:40,45:100:5.", required: bool = True) -> Decorator:
    return list_option("--N", "--n", "-n", "N", metavar="GRID", required=required, help=help)


def digits(
    help: str = "Decimal places [default: 3]; with --at, significant digits of a probability [default: 4].",
) -> Decorator:
    return click.option("--digits", type=int, metavar="D", help=help)


def alternative(default: str | None) -> Decorator:
    choices = click.Choice(["positive", "negative", "two-sided"])
    return click.option(
        "--alternative",
        type=choices,
        default=default,
        help=f"The sign of the autocorrelation to test for [default: {default or 'positive'}].",
    )


certify = click.option("--certify", is_flag=True, help="Prove every digit, or write nothing. Needs the 'proof' extra.")
effort = together(
    click.option("--precise", is_flag=True, help="Use arbitrary precision throughout: slower, with the same digits."),
    click.option(
        "--jobs",
        type=int,
        metavar="J",
        default=_cores,
        help="Number of processes for arbitrary precision and proofs [default: all cores].",
    ),
)
