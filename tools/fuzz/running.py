"""Runs a case in this process, and says what went wrong."""

import io
import shlex
import signal
import sys
import traceback
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import click

from sigtables.cli import main
from sigtables.cli.file_options import file_options
from sigtables.core.errors import SigtablesError
from sigtables.data import read_raw
from sigtables.data.number_formats import is_number
from tools.fuzz.cases import FILE, READ

MAX_SECONDS = 10  # of the processor, for one case


class Outcome(NamedTuple):
    answered: bool = False
    fault: str = ""


class CaseTimeout(SystemExit):
    """Raised when a case runs out of time. It is a SystemExit, because nothing in sigtables catches one."""


@click.command()
@click.argument("file")
@file_options
def read_everything(file, read_options):
    raw = read_raw(file, read_options)
    with suppress(SigtablesError):
        assert raw.text is None or raw.rows == []
        assert all(isinstance(cell, str) for row in raw.rows for cell in row)
    sheet = raw.sheet()
    assert list(sheet.lines) == sorted(sheet.lines)
    for index, name in enumerate(sheet.names[:8]):
        sheet.is_numeric(index)
        sheet.name_cell(len(sheet.lines) - 1, index)
        with suppress(SigtablesError):
            sheet.find(name.upper())
        with suppress(SigtablesError):
            assert all(
                own in ("", cell)
                for own, cell in zip(sheet.strings(index).astype(str), sheet.cells(index), strict=True)
            )
        with suppress(SigtablesError):
            # The two ways to a number share no arithmetic.
            for value, text in zip(sheet.values([index])[0], sheet.stored_texts(index), strict=True):
                assert value != value if not text else not is_number(text) or float(value) == float(text)


def _status(arguments):
    if arguments[0] == READ:
        try:
            read_everything.main(arguments[1:], standalone_mode=False)
        except SigtablesError:
            return 2
        return 0
    try:
        with mock.patch.object(sys, "argv", ["sigtables", *arguments]):
            main()
    except CaseTimeout:
        raise
    except SystemExit as ending:
        return ending.code or 0


def _time_out(*_):
    raise CaseTimeout(f"not finished after {MAX_SECONDS} s")


def run_case(case, folder):
    Path(folder, FILE).write_bytes(case.content)
    out, err = io.StringIO(), io.StringIO()
    handler = signal.signal(signal.SIGPROF, _time_out)
    signal.setitimer(signal.ITIMER_PROF, MAX_SECONDS)
    try:
        with chdir(folder), redirect_stdout(out), redirect_stderr(err), warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            status = _status(case.arguments)
    except (Exception, CaseTimeout):
        return Outcome(fault=traceback.format_exc(limit=-4))
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)
    if status not in (0, 1, 2) or "does not fit in memory" in err.getvalue():
        return Outcome(fault=f"exit status {status}: {err.getvalue()}")
    if status == 2 and case.arguments[0] != READ and "Error: " not in err.getvalue():
        return Outcome(fault="exit status 2 with no message")
    suggested = err.getvalue().partition(", run:\n  sigtables ")[2]
    if suggested and not run_case(case._replace(arguments=shlex.split(suggested)), folder).answered:
        return Outcome(fault=f"the suggested command fails: {suggested}")
    return Outcome(answered=status != 2)
