"""Fuzzes `sigtables check` with damaged tables in every format.

`python -m tools.damaged_tables COUNT [FIRST]` tries COUNT seeds, starting at FIRST. Each seed damages one file at
random, which must give a result or one message; and the layout of another, whose values must all be accounted for.
"""

import io
import random
import re
import shlex
import sys
import tempfile
import time
import traceback
from collections import Counter
from functools import cache
from pathlib import Path

import sigtables
from tests.checker.parsing import sample_tables
from tests.checker.parsing.layouts import EXAMPLES

QUICK_TABLES = (
    "dw, no constant",
    "dw --lag --dummies",
    "dw --at",
    "anderson, mean only",
    "von-neumann --at",
    "phases --exact, one",
    "phases --durations",
    "phases --turning-points",
)
FRAGMENTS = [
    *"{}[]()<>|&\\$%#*\"',;:=.-_^/ \t\n\r0179eNkT−′α²\u202e\u0660",
    *("\\\\", "\\multicolumn{999999}{c}{", "\\begin{tabular}{", "\\end{tabular}", "\\caption{", "\\endhead"),
    *("<table>", "</table>", "<td colspan=99999999999>", "<td rowspan=9>", "<tr>", "<![", "&#99999999999;", "<!--"),
    *("table(", "table.cell(colspan: 0)[", "columns: (),", "null", "NaN", "inf", "1e999999999999999999999", "1e-400"),
    *("k=", "alpha = 5", "0%", "1/0", "1:99999999", "dL", "mean", "lower", "-----", "9" * 40, "[" * 2000, "\n\n"),
]
SLOW_SECONDS = 5  # CPU time; far more than any of these tables needs


@cache
def originals():
    """Return (extension, content, --as) for each undamaged file."""
    found = []
    for name, text, options, _, _ in EXAMPLES.values():
        words = shlex.split(options)
        found.append((name.partition(".")[2], text, words[words.index("--as") + 1] if "--as" in words else None))
    for name in QUICK_TABLES:
        for extension, (format, options) in sample_tables.FORMATS.items():
            found.append((extension, sample_tables.table(name).render(format, **options), None))
    return found


def damaged_text(text, rng):
    for _ in range(rng.choice((1, 1, 2, 3, 8))):
        lines = text.split("\n")
        at, line, other = rng.randrange(len(text) + 1), rng.randrange(len(lines)), rng.randrange(len(lines))
        match rng.randrange(8):
            case 0:
                text = text[:at] + text[at + rng.choice((1, 1, 3, 20)) :]
            case 1 | 2:
                text = text[:at] + rng.choice(FRAGMENTS) + text[at + rng.randrange(2) :]
            case 3:
                text = rng.choice((text[:at], text[at:]))
            case 4:
                text = "\n".join(lines[:line] + lines[line + 1 :])
            case 5:
                text = "\n".join([*lines[:line], lines[other], *lines[line:]])
            case 6:
                lines[line] = " ".join(lines[line].split())
                text = "\n".join(lines)
            case 7:
                words = lines[line].split(" ")
                words[rng.randrange(len(words))] = rng.choice(FRAGMENTS)
                text = "\n".join([*lines[:line], " ".join(words), *lines[line + 1 :]])
    return text.encode()


def damaged_workbook(content, rng):
    import openpyxl

    workbook = openpyxl.load_workbook(io.BytesIO(content))
    sheet = workbook.active
    for _ in range(rng.randint(1, 3)):
        row, column = rng.randint(1, sheet.max_row), rng.randint(1, sheet.max_column)
        cell = sheet.cell(row, column)
        if rng.random() < 0.2:
            rng.choice((sheet.delete_rows, sheet.delete_cols, sheet.insert_rows, sheet.insert_cols))(min(row, column))
        elif rng.random() < 0.2:
            sheet.merged_cells.add(f"{cell.coordinate}:{sheet.cell(row + 1, column + 2).coordinate}")
        elif isinstance(cell, openpyxl.cell.Cell):
            cell.value = rng.choice((None, 0, 1.5, True, rng.choice(FRAGMENTS).strip("\r")))
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def attempt(seed, folder):
    """Check one damaged file and return 'passed', 'differs' or 'refused'. Any other outcome raises."""
    rng = random.Random(seed)
    extension, content, command = rng.choice(originals())
    path = folder / f"table.{extension}"
    path.write_bytes(damaged_workbook(content, rng) if extension == "xlsx" else damaged_text(content, rng))
    if rng.random() < 0.1:
        command = damaged_text(command or "dw --k 1:2 --alpha 0.05", rng).decode()
    try:
        result = sigtables.check(path, as_=command, k_counts_constant=rng.random() < 0.05)
    except sigtables.SigtablesError as error:
        assert str(error).strip()
        return "refused"
    assert result.cells and result.render() and result.render("csv")
    return "passed" if result else "differs"


@cache
def bounds_rows():
    """Return the rows of a table of bounds for k = 1, 2, 3, in which no two values are equal."""
    table = sigtables.durbin_watson_table("20,25,30", "1:3", digits=4)
    cells = [str(cell) for row in table.render("csv").splitlines()[1:] for cell in row.split(",")[3:]]
    assert len(set(cells)) == 18
    return [[size, *cells[6 * index : 6 * index + 6]] for index, size in enumerate(("20", "25", "30"))]


def bounds_files():
    """Return that table in several layouts, by file name."""
    rows, ks, title = bounds_rows(), ("1", "2", "3"), "Durbin-Watson bounds at 5%"
    names = ["n", *["dL", "dU"] * 3]
    grid = [["", *(cell for k in ks for cell in (f"k={k}", ""))], names, *rows]
    flat = [["n", *(cell for k in ks for cell in (f"k={k}: dL", "dU"))], ["---"] * 7, *rows]
    long = [[row[0], k, "0.05", *row[2 * int(k) - 1 : 2 * int(k) + 1]] for row in rows for k in ks]
    html = [f"<table><caption>{title}</caption>", "<tr><th></th>", *(f'<th colspan="2">k={k}</th>' for k in ks)]
    html += ["<tr>" + "".join(f'<td class="r">{cell}</td>' for cell in row) + "</tr>" for row in (names, *rows)]
    tex = [title.replace("%", r"\%"), r"\begin{tabular}{rrrrrrr}"]
    tex += ["".join(rf" & \multicolumn{{2}}{{c}}{{k={k}}}" for k in ks) + r" \\"]
    tex += [" & ".join(row) + r" \\" for row in (names, *rows)]
    files = {
        "wide.txt": [title, *("".join(f"{cell:>8}" for cell in row) for row in grid)],
        "pasted.txt": [title, "n k=1 k=2 k=3", *(" ".join(row) for row in (names[1:], *rows))],
        "wide.csv": [title, *map(",".join, grid)],
        "long.csv": ["N,k,alpha,dL,dU", *map(",".join, long)],
        "wide.md": [title, "", *(f"| {' | '.join(row)} |" for row in flat)],
        "wide.html": [*html, "</table>"],
        "wide.tex": [*tex, r"\end{tabular}"],
    }
    return {name: "\n".join(lines) + "\n" for name, lines in files.items()}


# (pattern, replacements). None of these changes a number, or one valid heading into another.
LAYOUT_DAMAGE = (
    (r'[|"<>{}]|(?<= )&|\\\\', ("",)),
    (r"(?<=\.[0-9]{4}),|,(?=d)", (" ",)),
    (r"\bd[LU]\b", ("d", "dx", "", "  ")),
    (r"k=[0-9]:?", ("", "   ", "k=")),
    (r"(?<= )&|<td|\n(?=[0-9|])", ("% &", "<!-- <td", "\n# ")),
)


def account(seed, folder):
    """Damage the layout of a table, and return 'whole', 'counted' or 'refused'.

    Raise unless each value is checked under its own arguments, or is counted as not checked.
    """
    rng = random.Random(seed)
    name, text = rng.choice(list(bounds_files().items()))
    pattern, replacements = rng.choice([damage for damage in LAYOUT_DAMAGE if re.search(damage[0], text)])
    start, stop = rng.choice([found.span() for found in re.finditer(pattern, text)])
    (folder / name).write_text(text[:start] + rng.choice(replacements) + text[stop:])
    try:
        result = sigtables.check(folder / name)
    except sigtables.SigtablesError:
        return "refused"
    counted = re.search(r"([0-9]+) not checked$", str(result).splitlines()[0])
    assert all(cell.status == "match" for cell in result.cells), result
    assert len({cell.printed for cell in result.cells}) + int(counted[1] if counted else 0) >= 18, result
    return "counted" if counted else "whole"


def main(count, first=0):
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            start = time.process_time()
            try:
                outcomes[attempt(seed, Path(folder))] += 1
                outcomes[f"layout {account(seed, Path(folder))}"] += 1
            except Exception:
                outcomes["failed"] += 1
                print(f"seed {seed}:", *traceback.format_exc().splitlines()[-4:], sep="\n", flush=True)
            if time.process_time() - start > SLOW_SECONDS:
                outcomes["slow"] += 1
                print(f"seed {seed} took {time.process_time() - start:.0f} s", flush=True)
    print(dict(outcomes))
    return bool(outcomes["failed"] or outcomes["slow"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
