from pathlib import Path

import pytest

import sigtables


@pytest.mark.parametrize("path", ["absent/table.csv", ".", "table.pdf"])
def test_an_unwritable_path_is_refused_before_the_work(run, monkeypatch, path):
    monkeypatch.setattr(sigtables, "durbin_watson_table", None, raising=False)
    assert run(f"dw --N 15 --k 1 -o {path}").status == 2


def test_output_takes_its_format_from_the_extension_and_keeps_links_and_permissions(run):
    Path("real.csv").touch(0o640)
    Path("link.csv").symlink_to("real.csv")
    assert run("dw --N 20 --k 3 -o link.csv").out == ""
    assert Path("real.csv").read_text() == "N,k,alpha,dL,dU\n20,3,0.05,0.998,1.676\n"
    assert Path("link.csv").is_symlink() and Path("real.csv").stat().st_mode & 0o777 == 0o640
    assert run("check real.csv -o link.csv").status == 2
