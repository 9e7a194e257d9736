import re
import shutil
import subprocess
import unicodedata
from pathlib import Path

import pytest

from sigtables.formats.markup import escape_markup
from sigtables.formats.tex_escaping import tex, tex_text
from sigtables.tables.table import Table

WIDEST = "dw --N 6:40,45:100:5,150,200 --k 1:20 --alpha 0.05,0.025,0.01"
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def assert_compiles_cleanly(name):
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", name], capture_output=True, text=True, errors="replace"
    )
    assert done.returncode == 0, done.stdout
    assert not re.search("Overfull|Rerun", done.stdout), done.stdout


@pytest.mark.slow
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


@pytest.mark.slow
@needs_latex
@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_the_committed_fragments_fit_a_plain_article(run, size):
    tables = sorted((Path(__file__).parents[2] / "tables_out").glob("*.tex"))
    assert len(tables) >= 11
    body = "".join(path.read_text() for path in tables)
    preamble = rf"\documentclass[{size}]{{article}}\usepackage{{array,booktabs,longtable}}"
    Path("book.tex").write_text(preamble + "\\begin{document}\n" + body + "\\end{document}")
    assert_compiles_cleanly("book.tex")


def document(kind, fragment, body=r"\input{table}"):
    """Writes a document with just the packages that the fragment asks for."""
    Path("table.tex").write_text(fragment, "utf-8")
    packages = fragment.splitlines()[0].removeprefix("% Needs ")
    Path("host.tex").write_text(rf"\documentclass{kind}{packages}\begin{{document}}{body}\end{{document}}")
    return "host.tex"


@pytest.fixture(autouse=True)
def in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def test_a_float_is_one_table_and_tabular_with_its_caption_and_label(run):
    lines = run("dw --N 15:40 --k 1:3 --float --caption 'Bounds at 5%' --label tab:dw").out
    assert lines.count(r"\begin{table}") == lines.count(r"\begin{tabular}") == 1 and "longtable" not in lines
    assert r"\caption{Bounds at 5\%}\label{tab:dw}" in lines


def test_a_longtable_has_its_label_once(sample):
    assert sample("long").render("latex", label="tab:dw").count(r"\label{tab:dw}") == 1


@needs_latex
def test_floats_fit_two_columns_and_lose_nothing(sample, assert_all_bounds_printed):
    assert_compiles_cleanly(document("[twocolumn,12pt]{article}", sample("long").render("latex", float=True)))
    assert_all_bounds_printed("host.pdf", sample("long"))


@pytest.mark.slow
@needs_latex
@pytest.mark.parametrize("name", ["wide", "feet", "digits", "tails", "words", "labels"])
def test_awkward_floats_fit_two_columns(sample, name):
    assert_compiles_cleanly(document("[twocolumn]{article}", sample(name).render("latex", float=True)))
    assert "Float too large" not in Path("host.log").read_text(errors="replace")


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "frame"), [("", ""), ("", "[allowframebreaks]"), ("[handout,aspectratio=169]", "")])
def test_a_long_float_takes_as_many_slides_as_it_needs(sample, tool, assert_all_bounds_printed, kind, frame):
    if subprocess.run("kpsewhich beamer.cls && kpsewhich pgfmath.sty", shell=True, capture_output=True).returncode:
        pytest.skip("beamer is not installed")
    body = rf"\begin{{frame}}{frame}{{Bounds}}\input{{table}}\end{{frame}}"
    host = document(kind + "{beamer}", sample("long").render("latex", float=True), body)
    assert "Overfull" not in tool("pdflatex", "-interaction=nonstopmode", host)
    assert_all_bounds_printed("host.pdf", sample("long"))


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("by 'year' ('a b', 'c')", "by `year' (`a b', `c')"),
        ("'firm's sales'", "`firm's sales'"),
        ('"a" and "\'b\'"', "``a'' and ``{}`b'{}''"),
        ("it's the firms' '80s and '90s", "it's the firms' '80s and '90s"),
        ("f'' and 5\" by 3\"", r"f'{}' and 5\texttt{\char34} by 3\texttt{\char34}"),
        ("what?‘a’", "what?{}`a’"),
    ],
)
def test_quotes_face_inwards_and_apostrophes_stay(text, source):
    assert tex_text(text) == tex(text) == tex(escape_markup(text)) == source


def test_quotes_pair_across_formulas_names_and_lines():
    assert tex(f"'$k′$' of '{escape_markup('year')}'") == "`$k'$' of `year'"
    source = Table._plain("", {"a": ["'a name that is so long that it takes two lines'"]}).render("latex")
    assert "`a name" in source and "lines'" in source


def test_words_stay_in_the_source(sample):
    source = sample("words").render("latex", caption="Łódź")
    assert r"\caption{Łódź}" in source
    assert all(word in source for word in ("παραγωγή", "δαπάνες", "Москва", "東京"))


def test_pdflatex_sets_a_users_words_in_a_caption_and_in_the_list_of_tables(sample, tool):
    caption = "Łódź, παραγωγή: 5% of $x & 東"
    host = document("{article}", sample("words").render("latex", caption=caption), r"\listoftables\input{table}")
    for _ in range(2):
        assert "Missing character" not in tool("pdflatex", "-interaction=nonstopmode", host)
    text = unicodedata.normalize("NFD", tool("pdftotext", "host.pdf", "-"))
    # Ł is built of a stroke and an L, and only the L is extracted.
    letters = re.sub(r"[\s\u0300-\u036f´]", "", text)
    assert letters.count("Lodz,παραγωγη:5%of$x&U+6771") == 2


@pytest.mark.slow
def test_every_latin_and_greek_character_compiles(tool):
    codes = [*range(0x20, 0x250), *range(0x370, 0x400), *range(0x1E00, 0x2200)]
    body = "\n\n".join(tex_text(f"a{chr(code)}{chr(code)}b") for code in codes)
    tool("pdflatex", "-interaction=nonstopmode", "-draftmode", document("{article}", f"% Needs \n{body}"))
    assert "Missing character" not in Path("host.log").read_text(errors="replace")


@pytest.mark.slow
def test_lualatex_gets_the_characters_themselves(sample, tool):
    if subprocess.run("kpsewhich luaotfload.sty", shell=True, capture_output=True).returncode:
        pytest.skip("LuaLaTeX cannot load fonts")
    host = document("{article}", sample("words").render("latex", caption="Łódź Wałęsa"))
    tool("lualatex", "-interaction=nonstopmode", host)
    text = tool("pdftotext", "host.pdf", "-")
    assert "Łódź Wałęsa" in text and "Việt" in text and "U+" not in text
