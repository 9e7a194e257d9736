import os
import shlex
import subprocess
import sys

import pytest

from sigtables import SigtablesError
from sigtables.core.files import replace_files, require_folder, require_writable


@pytest.mark.slow
def test_standard_output_is_appended_to(tmp_path):
    (tmp_path / "log").write_text("before\n")
    command = shlex.join([sys.executable, "-m", "sigtables"])
    line = f"{{ {command} dw --N 20 --k 3 --format csv -o /dev/stdout; echo after; }} >> log"
    subprocess.run(["bash", "-c", line], cwd=tmp_path, check=True)
    assert (tmp_path / "log").read_text() == "before\nN,k,alpha,dL,dU\n20,3,0.05,0.998,1.676\nafter\n"


def test_any_name_of_an_open_descriptor_is_written_to_where_it_stands(tmp_path):
    with open(tmp_path / "log", "wb", buffering=0) as log:
        log.write(b"1")
        (tmp_path / "link").symlink_to(f"/dev/fd/{log.fileno()}")
        replace_files({f"/dev/fd/{log.fileno()}": b"2", tmp_path / "link": b"3"})
        log.write(b"4")
    assert (tmp_path / "log").read_bytes() == b"1234" and sorted(os.listdir(tmp_path)) == ["link", "log"]
    with open(tmp_path / "log", "rb") as log, pytest.raises(SigtablesError, match="not open for writing"):
        require_writable(f"/dev/fd/{log.fileno()}")


def test_a_file_named_by_a_number_is_a_file(tmp_path):
    (tmp_path / "1").write_text("old")
    replace_files({tmp_path / "1": b"new"})
    assert (tmp_path / "1").read_text() == "new"


@pytest.mark.parametrize("path", [1, None, b"table.csv", "table\0.csv"])
def test_what_is_no_path_is_refused(path):
    for call in (require_writable, require_folder, lambda path: replace_files({path: b""})):
        with pytest.raises(SigtablesError, match="name of a file"):
            call(path)
