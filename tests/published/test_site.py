import csv
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from lxml import html

from sigtables.published import site

KEPT = Path(__file__).parents[2] / "tables_out"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    for name in ("durbin-watson-bounds", "phases-critical", "wallis-moore-3", "wallis-moore-5"):
        for path in KEPT.glob(f"{name}.*"):
            shutil.copy(path, folder)
    site.main([str(folder)])
    return folder


@pytest.fixture(scope="module")
def page(folder):
    return html.fromstring((folder / "index.html").read_text("utf-8"))


def test_every_value_is_there_without_a_script(folder, page):
    rows = list(csv.reader((folder / "durbin-watson-bounds.csv").read_text().splitlines()))[1:]
    section = page.get_element_by_id("durbin-watson-bounds")
    assert sorted(section.xpath(".//td/text()")) == sorted(value for row in rows for value in row[-2:])
    assert section.xpath(".//h3")[1].text_content() == "α = 0.05, k = 6 to 10"
    assert "17.0750*" in page.get_element_by_id("wallis-moore-3").xpath(".//td/text()")


def test_every_link_is_to_a_place_in_the_page_or_a_file_beside_it(folder, page):
    links = set(page.xpath("//@href | //@src")) - {"data:,"}
    assert {"phases-critical.csv", "phases-critical.tex", "#phases-critical"} <= links
    assert links <= {path.name for path in folder.iterdir()} | {f"#{name}" for name in page.xpath("//@id")}
    assert "//" not in page.findtext(".//style") and "http" not in (folder / "index.html").read_text("utf-8")


def test_the_page_follows_from_the_files(folder, tmp_path):
    for path in folder.glob("phases-critical.*"):
        (tmp_path / path.name).write_text(path.read_text("utf-8").replace("19.6667", "19.6668"), "utf-8")
    assert "19.6668" in site.page(tmp_path) and "19.6667" not in site.page(tmp_path)


def test_an_empty_folder_is_an_error(tmp_path):
    with pytest.raises(SystemExit, match="contains no CSV tables"):
        site.main([str(tmp_path)])


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_a_browser_finds_an_n_or_its_neighbours(folder, tmp_path):
    reader = """<script>
    function type(field, value) { field.value = value; field.dispatchEvent(new Event("input", {bubbles: true})); }
    const [k, alpha] = document.querySelectorAll("#choices select");
    type(k, "3"); type(alpha, "0.05");
    document.title = JSON.stringify(["20", "47"].map(N => {
      type(byId("size"), N);
      return [...document.querySelectorAll("#found td")].map(cell => cell.textContent).join(" ");
    }));
    </script>"""
    (tmp_path / "used.html").write_text((folder / "index.html").read_text("utf-8") + reader, "utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    command = ["chromium", *flags.split(), "--disable-component-update", f"--user-data-dir={tmp_path / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # it does not start as root otherwise
    done = subprocess.run([*command, "--dump-dom", tmp_path / "used.html"], capture_output=True, timeout=300)
    found = json.loads(html.fromstring(done.stdout).findtext(".//title"))
    assert found == ["20 3 0.05 0.998 1.676", "45 3 0.05 1.383 1.666 50 3 0.05 1.421 1.674"]
