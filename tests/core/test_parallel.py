import multiprocessing
import os
import re
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from sigtables import SigtablesError
from sigtables.core import parallel
from sigtables.core.parallel import map_in_processes

PATIENCE = 60  # seconds; reached only if something hangs

# The command line, with a table that is two workers who say that they have started and then wait.
WAITING = """
import os, signal, sys, time
import sigtables
from sigtables.core import parallel
from sigtables.cli import main

def wait(item):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(600)

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    parallel.WORTH_A_POOL = -1
    sigtables.koopmans_table = lambda **_: parallel.map_in_processes(wait, range(8), 2, "waiting")
    sys.argv[1:] = ["koopmans", "--N", "5", "-o", "table.csv"]
    main()
"""

SPAWNING = """
import multiprocessing, sys
from sigtables import SigtablesError
from sigtables.core import parallel

multiprocessing.set_start_method({method!r}, force=True)
parallel.WORTH_A_POOL = -1
if {guard}:
    try:
        print(parallel.map_in_processes(abs, range(-3, 1), 2, "spawning"))
    except SigtablesError as error:
        print(error)
"""


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(parallel, "WORTH_A_POOL", -1)


def test_answers_come_in_order(eager):
    assert map_in_processes(abs, range(-50, 0), 2, "") == list(range(50, 0, -1))
    assert not multiprocessing.active_children()


def test_a_workers_error_is_the_callers_and_ends_the_other_work(eager):
    with pytest.raises(ValueError, match="non-negative"):
        map_in_processes(time.sleep, [-1, 600, 600, 600], 2, "")
    assert not multiprocessing.active_children()


def test_a_dead_worker_is_one_error(eager):
    with pytest.raises(SigtablesError, match="worker process ended"):
        map_in_processes(os._exit, [1, 1, 1], 2, "")
    assert not multiprocessing.active_children()


def test_a_worker_of_the_callers_pool_does_the_work_itself(eager):
    with multiprocessing.Pool(1) as pool:
        assert pool.apply(map_in_processes, (abs, [-1, -2, -3], 2, "")) == [1, 2, 3]


@pytest.mark.parametrize(
    ("whom", "number", "status"),
    [
        ("parent", signal.SIGTERM, 143),
        pytest.param("parent", signal.SIGKILL, -signal.SIGKILL, marks=pytest.mark.slow),
        pytest.param("group", signal.SIGINT, 130, marks=pytest.mark.slow),
        pytest.param("group", signal.SIGTERM, 143, marks=pytest.mark.slow),
        pytest.param("worker", signal.SIGKILL, 2, marks=pytest.mark.slow),
    ],
)
def test_a_signal_leaves_no_worker_no_file_and_no_traceback(tmp_path, whom, number, status):
    (tmp_path / "script.py").write_text(WAITING)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, start_new_session=True, **pipes) as process:
        workers = [int(process.stdout.readline()) for _ in range(2)]
        os.kill({"parent": process.pid, "group": -process.pid, "worker": workers[0]}[whom], number)
        try:
            _, errors = process.communicate(timeout=PATIENCE)  # the pipes close only when the workers are gone too
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    if status == -signal.SIGKILL:  # where workers are spawned, Python reports that it has freed the parent's semaphores
        errors = re.sub(rb".*resource_tracker.*\n(  warnings.warn.*\n)?", b"", errors)
    assert process.returncode == status and os.listdir(tmp_path) == ["script.py"]
    assert errors.startswith(b"Error: a worker") and errors.count(b"\n") == 1 if status == 2 else errors == b""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("guard", "printed"), [("True", "lacks the guard"), ("__name__ == '__main__'", "[3, 2, 1, 0]")]
)
@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_spawned_workers_need_a_main_guard(tmp_path, method, guard, printed):
    (tmp_path / "script.py").write_text(SPAWNING.format(guard=guard, method=method))
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.stdout.count("\n"), done.stderr) == (1, "") and printed in done.stdout


@pytest.mark.slow
def test_no_more_workers_are_asked_for_than_windows_allows(monkeypatch):
    for module in ("concurrent.futures.process", "sigtables.core.parallel"):
        monkeypatch.setattr(f"{module}.sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(multiprocessing, "get_start_method", lambda allow_none=False: "spawn")
    with parallel._pool(128) as pool:
        assert pool.submit(abs, -1).result() == 1


def test_a_worker_that_ends_while_it_is_started_is_one_error(eager, monkeypatch):
    def start(process):
        raise BrokenPipeError  # as on Windows, in a script with no main guard

    monkeypatch.setattr(multiprocessing.process.BaseProcess, "start", start)
    with pytest.raises(SigtablesError, match="lacks the guard"):
        map_in_processes(abs, [1, 2, 3], 2, "")


@pytest.mark.slow
def test_the_callers_own_processes_inherit_no_blocked_signal(tmp_path):
    program = SPAWNING.format(guard="__name__ == '__main__'", method="forkserver")
    program += """
    import signal
    with multiprocessing.Pool(1) as pool:
        print(len(pool.apply(signal.pthread_sigmask, (signal.SIG_UNBLOCK, [signal.SIGINT, signal.SIGTERM]))))
"""
    (tmp_path / "script.py").write_text(program)
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], timeout=PATIENCE) == b"[3, 2, 1, 0]\n0\n"


@pytest.mark.slow
def test_workers_compute_in_flint_though_each_has_a_thread_that_watches_its_parent(tmp_path):
    program = """
import os
from sigtables.core import parallel
from sigtables.ratio import backends

def backend(parent):
    return os.getpid() != parent, backends.chosen()

if __name__ == "__main__":
    parallel.WORTH_A_POOL = 0
    print(*parallel.map_in_processes(backend, [os.getpid()] * 4, 2, "")[-1])
"""
    (tmp_path / "script.py").write_text(program)
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True) == "True flint\n"
