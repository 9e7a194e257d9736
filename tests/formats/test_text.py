"""Text, Markdown and CSV."""

import csv
import io
import json
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sigtables.formats.csv_and_json import as_csv
from sigtables.formats.markup import display_width, escape_markup, plain, runs, unicode
from sigtables.formats.text import paragraph, wrap

WIDEST = "dw --N 6:40,45:100:5,150,200 --k 1:20 --alpha 0.05,0.025,0.01"
AWKWARD_NAME = "=a_b&c%#$~^{}[x]|<b>*é中.csv"


@pytest.mark.slow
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


@pytest.mark.parametrize(("format", "extension"), [("markdown", "md"), ("latex", "tex"), ("csv", "csv")])
def test_the_released_formats_keep_their_bytes(sample, format, extension):
    kept = Path(__file__).parents[2] / "tables_out" / f"wallis-moore-3.{extension}"
    assert sample("feet").render(format) == kept.read_text("utf-8")


def test_only_our_own_symbols_are_respelt():
    assert wrap("παραγωγή ≤ $α$") == "παραγωγή ≤ $α$"
    assert paragraph(f"$χ_p²$ at $α$ of {escape_markup('παραγωγή $a_b$')}") == "chi2 at alpha of παραγωγή $a_b$"


@given(st.text(st.characters(categories=["L", "N", "P", "S"]) | st.sampled_from("$_{}α \u200c")))
def test_verbatim_words_are_never_markup(text):
    markup = f"$d_L$ {escape_markup(text)} $k$"
    assert unicode(markup) == plain(markup) == "".join(run.text for run in runs(markup)) == f"dL {text} k"


def test_text_keeps_words_and_lines_up_wide_ones(sample, words):
    text = sample("words").render(caption="παραγωγή $x$")
    assert text.startswith("παραγωγή $x$\n") and all(word in text for word in words)
    assert len({display_width(line) for line in text.splitlines() if line.endswith("2020")}) == 1


@pytest.mark.parametrize("dialect", ["markdown", "gfm-autolink_bare_uris"])
def test_pandoc_finds_no_markup_in_a_users_words(sample, words, tool, dialect):
    source = sample("words").render("markdown", caption=" ".join(words))
    tree = tool("pandoc", "-f", dialect, "-t", "json", input=source)
    kinds = set(re.findall(r'"t":"(\w+)"', tree))
    assert kinds <= {"Para", "Strong", "Str", "Space", "Table", "Plain"} | {k for k in kinds if k[:3] in ("Ali", "Col")}
    strings = [json.loads(each) for each in re.findall(r'"t":"Str","c":("(?:[^"\\]|\\.)*")', tree)]
    assert all(" ".join(strings).count(word) >= 2 for word in words)


def test_markdown_escapes_what_pandoc_would_read(sample):
    assert r"\@a m\^2\^" in sample("words").render("markdown")


@pytest.mark.parametrize("cell", ["=1+1", "+A1", "-1+1", "-1-1", "@SUM(1)", "\t=1", " =1", "-", "-1,2", "-1.2.3"])
def test_no_cell_of_a_csv_is_a_formula(cell):
    assert list(csv.reader(io.StringIO(as_csv([cell], [["1", cell]])))) == [["'" + cell], ["1"], ["'" + cell]]


def test_a_csv_keeps_signed_numbers_and_gains_no_row():
    cells = ["-0.5", "-1/3", "-inf", "+.61", "-1e-5"]
    assert as_csv(["rho"], [cells]).split() == ["rho", *cells]
    assert as_csv(["a"], [["x\r=1"]]) == 'a\n"x\n=1"\n'


def test_a_users_text_stays_text(run):
    Path(AWKWARD_NAME).write_text("N,k,d,alpha,verdict\n20,3,1,0.05,=1+1\n")
    line = f"check '{AWKWARD_NAME}'"
    (row,) = run(f"{line} --format csv").rows
    assert (row["table"], row["printed"]) == ("'" + AWKWARD_NAME, "'=1+1")
    assert r"=a\_b\&c%#\$\~\^{}\[x\]\|\<b\>\*é中.csv" in run(f"{line} --format markdown").out
    assert r"=a\_b\&c\%\#\$\textasciitilde{}" in run(f"{line} --format latex").out
