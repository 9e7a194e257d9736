import re
import shutil
import subprocess
from pathlib import Path

import pytest

import sigtables

WIDEST = "dw --N 6:40,45:100:5,150,200 --k 1:20 --alpha 0.05,0.025,0.01"
AWKWARD_NAME = "=a_b&c%#$~^{}[x]|<b>*é中.csv"
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def assert_compiles_cleanly(name):
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", name], capture_output=True, text=True, errors="replace"
    )
    assert done.returncode == 0, done.stdout
    assert not re.search("Overfull|Rerun", done.stdout), done.stdout


@needs_latex
@pytest.mark.parametrize(
    "line",
    [
        WIDEST,
        "phases --exact 6..20",
        "von-neumann --N 4:1500",
        "anderson --N 6 --periods 2 --digits 100 --alpha 0.05,1-1e-300",
        "anderson --seasonal 12 --N 24,999996 --rho 0 --moments",
        "dw --N 12,1000000000 --k 6,1000 --at 0.5,1.93 --alternative negative",
        "phases --N 101,inf --at 1,200",
        "paper anderson-2",
        "test phases example:sweetpotato --y acreage --trend 3",
    ],
)
def test_latex_compiles_with_nothing_overfull(run, line):
    assert run(f"{line} --standalone -o table.tex").status == 0
    assert_compiles_cleanly("table.tex")


@needs_latex
@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_the_committed_fragments_fit_a_plain_article(run, size):
    tables = sorted((Path(__file__).parents[2] / "tables_out").glob("*.tex"))
    assert len(tables) == 11
    body = "".join(path.read_text() for path in tables)
    preamble = rf"\documentclass[{size}]{{article}}\usepackage{{array,booktabs,longtable}}"
    Path("book.tex").write_text(preamble + "\\begin{document}\n" + body + "\\end{document}")
    assert_compiles_cleanly("book.tex")


def test_a_wide_table_is_cut_into_panels_and_loses_nothing(run):
    values = sorted(row[bound] for row in run(f"{WIDEST} --format csv").rows for bound in ("dL", "dU"))
    for form in ("text", "markdown", "latex"):
        body = re.sub(r"= 0\.025|= 0.0\d", "", run(f"{WIDEST} --format {form}").out)
        assert sorted(re.findall(r"\b\d\.\d{3}\b", body)) == values
    assert max(map(len, run(WIDEST).out.splitlines())) <= 100


def test_decimal_points_line_up(run):
    rows = [
        line for line in run("anderson --periods 3 --N 6,600 --at -0.2,0.1").out.splitlines() if re.match(r" *6", line)
    ]
    assert len(rows) == 2 and len({tuple(match.start() for match in re.finditer(r"\.", row)) for row in rows}) == 1


def test_a_users_text_stays_text(run):
    Path(AWKWARD_NAME).write_text("N,k,alpha,dL\n20,3,0.05,0.998\n")
    line = f"check '{AWKWARD_NAME}'"
    assert run(f"{line} --format csv").rows[0]["table"] == "'" + AWKWARD_NAME
    assert r"=a\_b\&c%#\$\~\^{}\[x\]\|\<b\>\*é中.csv" in run(f"{line} --format markdown").out
    assert run(f"{line} --standalone -o table.tex").status == 0
    assert r"=a\_b\&c\%\#\$\textasciitilde{}" in Path("table.tex").read_text()
    if shutil.which("pdflatex"):
        assert_compiles_cleanly("table.tex")


def test_a_table_shows_in_a_notebook_and_saves(tmp_path):
    table = sigtables.phases_tail_table(101, 200)
    assert "&lt;1e-10</td>" in table._repr_html_()
    table.save(tmp_path / "table.md")
    assert (tmp_path / "table.md").read_text("utf-8") == table.render("markdown")
