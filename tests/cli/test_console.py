import gc
import io
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import sigtables
from sigtables.cli import console
from sigtables.core import parallel
from tools import manual

COMMAND = [sys.executable, "-m", "sigtables"]


@pytest.mark.slow
def test_output_that_does_not_fit_is_an_error(tmp_path):
    line = f"ulimit -f 1; {shlex.join(COMMAND)} dw --N 6:200 --k 1 --format csv > table.csv"
    done = subprocess.run(
        ["bash", "-c", line], cwd=tmp_path, env={**os.environ, "PYTHONUNBUFFERED": "1"}, capture_output=True
    )
    assert done.returncode == 2 and done.stderr.count(b"\n") == 1


@pytest.mark.slow
def test_two_processes_give_the_same_table(run, monkeypatch):
    monkeypatch.setattr(parallel, "WORTH_A_POOL", 0)
    for line in (
        "dw --N 10:11 --k 1 --digits 15",
        "ratio --roots 1,2,5 --at 1.5,3,4 --digits 15",
        "koopmans --N 4:7 --moments",
    ):
        assert run(f"{line} --jobs 2") == run(f"{line} --jobs 1")


def test_progress_shows_only_on_a_terminal_and_for_long_work(run, monkeypatch):
    line = "dw --N 20 --k 1 --precise"
    monkeypatch.setattr(console, "PROGRESS_DELAY", 0)
    assert run(line).err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "1 of 2" in run(line).err or "2 of 2" in run(line).err
    monkeypatch.setattr(console, "PROGRESS_DELAY", 1000)
    assert run(line).err == ""


@pytest.mark.slow
def test_standard_input_and_a_console_that_is_not_utf8():
    data = "Größe λ\n" + "\n".join(str(i * 7 % 10) for i in range(12))
    environment = {**os.environ, "PYTHONIOENCODING": "ascii", "LC_ALL": "de_DE.UTF-8"}
    for arguments, expected in (("test dw -", b"Gr\\xf6\\xdfe"), ("dw --N 20 --k 3 --format markdown", b"0.998")):
        done = subprocess.run([*COMMAND, *arguments.split()], input=data.encode(), env=environment, capture_output=True)
        assert (done.returncode, done.stderr) == (0, b"") and expected in done.stdout


@pytest.mark.slow
def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*COMMAND, "check", "anderson-1"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_ctrl_c_ends_quietly(run, monkeypatch):
    monkeypatch.setattr(sigtables, "koopmans_table", lambda **_: signal.default_int_handler(2, None), raising=False)
    assert run("koopmans --N 5 -o table.csv") == (130, "", "") and not os.listdir()


@pytest.mark.slow
def test_quick_commands_import_nothing_heavy():
    for arguments in ("anderson --periods 2,4 --N 8:100:4", "phases --exact 6..12"):
        done = subprocess.run(
            [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments.split()], capture_output=True, text=True
        )
        assert "numpy" in done.stderr and not any(f" {name}" in done.stderr for name in ("scipy", "mpmath", "tabulate"))


def test_a_users_words_are_never_respelt(run, monkeypatch):
    with open("greek.csv", "w", encoding="utf-8") as file:
        file.write("παραγωγή,ρ\n" + "".join(f"{i * 7 % 10},{i * i % 7}\n" for i in range(12)))
    stream = io.TextIOWrapper(io.BytesIO(), "ascii")
    monkeypatch.setattr(sys, "stdout", stream)
    assert run("test dw greek.csv --y 1 --x 2").status == 0
    printed = stream.buffer.getvalue().decode("unicode_escape")
    assert "παραγωγή" in printed and "ρ" in printed


@pytest.mark.parametrize("format", ["markdown", "html", "typst", "latex", "json"])
@pytest.mark.parametrize("line", ["dw --N 20 --k 1", "test dw greek.csv"])
def test_redirected_markup_is_utf8_under_a_windows_code_page(run, monkeypatch, line, format):
    Path("greek.csv").write_text("Größe ρ\n" + "".join(f"{i * 7 % 10}\n" for i in range(12)), "utf-8")
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    assert run(f"{line} --format {format}").status == run(f"{line} --format {format} -o saved").status == 0
    assert stream.buffer.getvalue() == Path("saved").read_bytes() and stream.encoding == "cp1252"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("line", ["--N 2000,3000 --at 5,90", "--critical 2000 --alpha 1e-15"])
def test_a_warning_is_printed_once_as_a_note(run, line):
    result = run(f"phases {line} --format csv")
    assert result.status == 0 and re.fullmatch(r"Note: .* only this bound holds.*\n", result.err)
    assert run(f"phases {line.replace('2000', 'inf').replace(',3000', '')} --format csv").err == ""


def test_markup_keeps_a_character_that_the_console_lacks(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "latin-1")
    monkeypatch.setattr(stream, "isatty", lambda: True)
    monkeypatch.setattr(sys, "stdout", stream)
    for format in ("markdown", "html", "typst"):
        console.show("öρ ", format)
    assert stream.buffer.getvalue().decode("latin-1") == r"ö&#x3c1; ö&#x3c1; ö\u{3c1} "
    assert console.transliterate("ö, α ≤ ½") == "ö, alpha <= ½"


def test_ctrl_c_during_the_first_imports_ends_quietly():
    script = """if True:
        import signal, sys
        from sigtables.cli import main

        class Interrupter:
            def find_spec(self, name, *_):
                if name == "click":
                    signal.raise_signal(signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.meta_path.insert(0, Interrupter())
        main()
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")


def test_sigterm_while_writing_leaves_no_file(run, monkeypatch):
    monkeypatch.setattr("pathlib.Path.replace", lambda *_: signal.raise_signal(signal.SIGTERM))
    assert run("koopmans --N 5 -o table.csv") == (143, "", "") and not os.listdir()
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


@pytest.mark.parametrize("context", list(manual.contexts()), ids=lambda context: context.command_path)
def test_help_opens_with_an_example_and_shows_each_option_once(context):
    page = context.get_help()
    assert re.match(r"Usage: .*\n\nExamples?:\n  sigtables ", page) and page.count("\nExample") == 1
    assert context.command.help.splitlines()[0] in page
    for parameter in context.command.get_params(context):
        record = parameter.get_help_record(context) if parameter.param_type_name == "option" else None
        assert record is None or len(re.findall(rf"^  {re.escape(record[0])}(  |$)", page, re.MULTILINE)) == 1


def test_help_groups_the_options(run):
    def heading_of(option, page):
        return re.findall(r"^(\w.*):$", page[: page.index(f"\n  {option}")], re.MULTILINE)[-1]

    table, test = run("anderson --help").out, run("test dw --help").out
    assert [heading_of(option, table) for option in ("--seasonal", "--jobs", "--format")] == [
        "Table",
        "Precision",
        "Output",
    ]
    assert [heading_of(option, test) for option in ("--seasonal", "--alpha", "--time", "--skip")] == [
        "Series and model",
        "Test",
        "Time and order",
        "Reading the file",
    ]


def test_a_run_in_this_process_leaves_the_collector_as_it_was(run):
    before = gc.get_threshold(), gc.isenabled()
    run("--version")
    assert (gc.get_threshold(), gc.isenabled()) == before and gc.get_freeze_count() == 0


def test_version(run):
    assert run("--version").out == f"sigtables {sigtables.__version__}\n"
