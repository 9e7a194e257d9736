import os
import shlex
import signal
import subprocess
import sys

import sigtables
from sigtables import parallel
from sigtables.cli import console

COMMAND = [sys.executable, "-m", "sigtables"]


def test_output_that_does_not_fit_is_an_error(tmp_path):
    line = f"ulimit -f 1; {shlex.join(COMMAND)} dw --N 6:200 --k 1 --format csv > table.csv"
    done = subprocess.run(
        ["bash", "-c", line], cwd=tmp_path, env={**os.environ, "PYTHONUNBUFFERED": "1"}, capture_output=True
    )
    assert done.returncode == 2 and done.stderr.count(b"\n") == 1


def test_two_processes_give_the_same_table(run, monkeypatch):
    monkeypatch.setattr(parallel, "WORTH_A_POOL", 0)
    for line in (
        "dw --N 10:12 --k 1 --digits 20",
        "ratio --roots 1,2,5 --at 1.5,3,4 --digits 20",
        "koopmans --N 4:7 --moments",
    ):
        assert run(f"{line} --jobs 2") == run(f"{line} --jobs 1")


def test_progress_shows_only_on_a_terminal_and_for_long_work(run, monkeypatch):
    line = "dw --N 20 --k 1 --precise"
    monkeypatch.setattr(console, "PATIENCE", 0)
    assert run(line).err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "1 of 2" in run(line).err or "2 of 2" in run(line).err
    monkeypatch.setattr(console, "PATIENCE", 1000)
    assert run(line).err == ""


def test_standard_input_and_a_console_that_is_not_utf8():
    data = "Größe λ\n" + "\n".join(str(i * 7 % 10) for i in range(12))
    environment = {**os.environ, "PYTHONIOENCODING": "ascii", "LC_ALL": "de_DE.UTF-8"}
    for arguments, expected in (("test dw -", b"Gr\\xf6\\xdfe"), ("dw --N 20 --k 3 --format markdown", b"0.998")):
        done = subprocess.run([*COMMAND, *arguments.split()], input=data.encode(), env=environment, capture_output=True)
        assert (done.returncode, done.stderr) == (0, b"") and expected in done.stdout


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*COMMAND, "check", "anderson-1"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_ctrl_c_ends_quietly(run, monkeypatch):
    monkeypatch.setattr(sigtables, "koopmans_table", lambda **_: signal.default_int_handler(2, None), raising=False)
    assert run("koopmans --N 5 -o table.csv") == (130, "", "") and not os.listdir()


def test_quick_commands_import_nothing_heavy():
    for arguments in ("anderson --periods 2,4 --N 8:100:4", "phases --exact 6..12"):
        done = subprocess.run(
            [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments.split()], capture_output=True, text=True
        )
        assert "numpy" in done.stderr and not any(f" {name}" in done.stderr for name in ("scipy", "mpmath", "tabulate"))


def test_version(run):
    assert run("--version").out == f"sigtables {sigtables.__version__}\n"
