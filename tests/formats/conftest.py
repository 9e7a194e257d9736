"""Tables that several formats are tried on, each computed once, and the tools that open them."""

import re
import shutil
import subprocess
from functools import cache

import pytest

import sigtables
from sigtables.formats.markup import escape_markup
from sigtables.tables.table import Table

# Each is markup, a formula or a foreign word in one format or another.
WORDS = [
    "παραγωγή on δαπάνες",
    "Łódź Wałęsa Việt",
    "Москва 東京",
    "@a m^2^ ~b~ :smile:",
    "=1+1",
    "+SUM(A1)",
    "#N/A",
    'a--b... "q" it\'s `c`',
    "a_b&c%#$x$~^{}[x]|\\",
    "<b>*é*</b> &amp; <!--",
    "- 1. /* // https://a.b",
    "= title",
    "1. one",
    "_x0041_",
]
LABELS = [
    "$ρ$",
    "$d_L$, $d_U$",
    "$χ_p²$",
    "95% interval for $ρ$, in a label that takes two lines: $d_L$",
    f"$r$ {escape_markup('$x_1$')}",
]
SAMPLES = {
    "wide": lambda: sigtables.durbin_watson_table("6:40,45:100:5,150,200", "1:20", alpha="0.05,0.025,0.01"),
    "long": lambda: sigtables.durbin_watson_table("6:80", "1:7"),
    "small": lambda: sigtables.durbin_watson_table("9,10,100", "1:2", alpha="0.05,0.01"),
    "feet": lambda: sigtables.paper_table("wallis-moore-3"),
    "signs": lambda: sigtables.anderson_table("6,600", periods="3", alpha="0.99,0.05"),
    "tails": lambda: sigtables.durbin_watson_table("12,5200", "6", at="0.1,1.8"),
    "digits": lambda: sigtables.anderson_table("6", periods="2", alpha="0.05,0.01,1-1e-300", digits=100),
    "words": lambda: Table._plain("Words", {"name": WORDS, "year": ["2020"] * len(WORDS)}, texts=("year",)),
    "labels": lambda: Table._plain("Labels", {"label": LABELS, "value": ["$ρ$"] * len(LABELS)}, markup=("label",)),
}


@pytest.fixture(scope="session")
def sample():
    return cache(lambda name: SAMPLES[name]())


@pytest.fixture
def words():
    return WORDS


@pytest.fixture
def tool(tmp_path):
    """Runs a program in the test's folder, and gives what it printed. The test is skipped if there is none."""

    def run(program, *arguments, input=None):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")
        done = subprocess.run(
            [program, *arguments],
            cwd=tmp_path,
            input=input,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=300,
        )
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
        return done.stdout

    return run


@pytest.fixture
def printed(tool):
    """Each page of a PDF as its words, with their left and right edges. None may lie off its page."""

    def read(name):
        pages = []
        for page in tool("pdftotext", "-bbox", str(name), "-").split("<page ")[1:]:
            width, height = map(float, re.match(r'width="(.*?)" height="(.*?)"', page).groups())
            boxes = re.findall(r'xMin="(.*?)" yMin=".*?" xMax="(.*?)" yMax="(.*?)">(.*?)</word>', page)
            assert all(
                float(left) > 0 and float(right) < width and float(foot) < height for left, right, foot, _ in boxes
            )
            pages.append([(word, float(left), float(right)) for left, right, _, word in boxes])
        return pages

    return read


@pytest.fixture
def assert_all_bounds_printed(printed):
    """Every bound of a Durbin–Watson table is on a page, under the heads of its columns."""

    def check(name, table):
        found = []
        for page in printed(name):
            words = [word for word, _, _ in page]
            bounds = [word for word in words if re.fullmatch(r"\d\.\d{3}", word) and word != "0.025"]
            assert not bounds or {"N", "𝑁"} & set(words)
            found += bounds
        assert sorted(found) == sorted(value for row in table.rows for value in row[-2:] if value != "0.025")

    return check
