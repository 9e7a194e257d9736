"""Generates valid data files in many dialects, and then damages them."""

import gzip
import io
import re
import zipfile
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

TESTS = Path(__file__).parents[2] / "tests"

DATE_FORMS = [
    *("%Y-%m-%d", "%Y-%m", "%Y", "%Y%m", "%Y%m%d", "%d.%m.%Y", "%m/%d/%y", "%b-%y", "%d %B %Y", "%YM%m", "%Y.%j"),
    *("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S+02:00", "%Y-%m-%dT%H:%M:%S.%fZ", "%Y-W%W", "%H:%M", "%a %d %b %Y"),
]
ODD_CELLS = [
    *("", " ", "NA", "nan", "***", ":", ": c", "6.1 p", "-99.99", "999", "inf", "1e999", "1e-999", "1e308", "-0", "0"),
    *(
        "1,234",
        "1.234",
        "1 234,5",
        "−.5",
        "$3",
        "５",
        "٣",
        "²",
        "5%",
        "1.2K",
        "9*",
        "(1)",
        "1/3",
        "1/0",
        "9" * 25,
        "9" * 5000,
        "1e",
    ),
    *("#N/A", "#DIV/0!", "# note", "% note", "Total", "Source: x", "Data:", "=1+1", "5s", "Q1", "Jan", "Dec", "year"),
    *("0000-00-00", "2020-02-30", "9999-12-31", "0001-01-01", "2020-13", "2001Q5", "24:61", "2020-01-01T25:00+99:99"),
    *("1" + " " * 40_000 + "x", '"' * 40_001, "1," * 20_000),
    *("2001", "202013", "1e18", "2001.5", "é", "Łódź", "\xa0", "\u2028", "\x0c", '"', '""', '"a\nb"', '"a,b"', "\\"),
]
ODD_LINES = ["", " ", ",,,", "A title", "# comment", "% comment", "Data: y x", "sep=;", "-----", "-99.99", "1948 2023"]
ODD_BYTES = [*(bytes([byte]) for byte in b'\n\r\t ,;|"#%.-e0\0\x1a\xff\xc3'), b"\xef\xbb\xbf", b"\n\n", b"\r\n"]
ODD_ATTRIBUTES = [b"", b"0", b"-1", b"1e999", b"nan", b"99999999999", b"XFD1048576", b"A1:ZZZ9999999", b"#.000", b"e"]


def dates(rng, count):
    start = datetime(rng.choice([1899, 1969, 1999, 2020]), rng.randint(1, 12), rng.randint(1, 28))
    step = timedelta(hours=rng.choice([0.25, 1, 24, 24, 168, 731, 2192, 8766]))
    form = rng.choice(DATE_FORMS)
    return [(start + row * step).strftime(form) for row in range(count)]


def series(rng):
    """A series or a panel, as rows of cells."""
    count = rng.randint(1, 14)
    form = rng.choice(["{:.0f}", "{:.2f}", "{:.3f}", "{!r}", "{:.4e}"])
    times = dates(rng, count) if rng.random() < 0.8 else [str(row) for row in range(count)]
    rows = [[rng.choice(["date", "date", "year", "t", ""]), "y", "x", "unit", "month"]]
    for unit in "ABC"[: rng.choice([1, 1, 2, 3])]:
        for row, time in enumerate(times):
            if rng.random() < 0.95:
                rows.append([time, form.format(rng.gauss(5, 3)), form.format(rng.random()), unit, str(row % 12 + 1)])
    width = rng.choice([2, 3, 4, 4, 5])
    return [row[:width] for row in rows]


def months_across(rng):
    headings = rng.choice([["Q1", "Q2", "Q3", "Q4"], ["Jan", "Feb", "Mar", "Dec"], ["2001", "2002", "2003"]])
    rows = [[str(2001 + year), *(f"{rng.random():.2f}" for _ in headings)] for year in range(rng.randint(1, 5))]
    return [["Year", *headings], *rows]


def damage_rows(rng, rows):
    for _ in range(rng.choice([0, 0, 1, 1, 2, 5])):
        row = rng.choice(rows)
        position = rng.randint(0, len(rows))
        match rng.randrange(8):
            case 0 | 1 | 2 if row:
                row[rng.randrange(len(row))] = rng.choice(ODD_CELLS)
            case 3:
                row.insert(rng.randint(0, len(row)), rng.choice(ODD_CELLS))
            case 4:
                del row[rng.randint(0, len(row)) :]
            case 5:
                rows.insert(position, list(rng.choice([row, rows[0]])))
            case 6:
                rows.insert(position, [rng.choice(ODD_LINES)])
            case _:
                rows[position:] = rows[position:][::-1]
    return rows


def damage_bytes(rng, data):
    for _ in range(rng.choice([1, 1, 2, 6])):
        start = rng.randint(0, len(data))
        end = start + rng.choice([0, 0, 1, 1, 5, 60, len(data)])
        piece = rng.choice([b"", rng.choice(ODD_BYTES), rng.choice(ODD_CELLS).encode(), data[start:end] * 2])
        data = data[:start] + piece + data[end:]
    return data


def as_text(rng, rows):
    delimiter = rng.choice([",", ",", ",", ";", "\t", " ", "   ", "|", ", "])
    quote = rng.choice(["", "", "", '"'])
    text = rng.choice(["\n", "\n", "\r\n", "\r"]).join(
        delimiter.join(quote + cell + quote for cell in row) for row in rows
    )
    if delimiter != "," and rng.random() < 0.2:
        text = text.replace(".", ",")
    return text.encode(rng.choice(["utf-8"] * 8 + ["utf-8-sig", "utf-16", "cp1252"]), errors="replace")


@cache
def samples(*patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(TESTS.glob(pattern))]


def damaged_workbook(rng):
    """The archive stays valid, so that the damage reaches our own reading of the XML."""
    buffer = io.BytesIO()
    data = rng.choice(samples("cases/*.xlsx", "data/samples/*.ods"))
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        victim = rng.choice([name for name in old.namelist() if re.search(r"sheet1\.xml$|book\.xml$|content", name)])
        for name in old.namelist():
            xml = old.read(name)
            if name == victim:
                value = rng.choice(list(re.finditer(rb'(?<==")[^":]*(?=")|(?<=<v>)[^<]*', xml)))
                xml = xml[: value.start()] + rng.choice(ODD_ATTRIBUTES) + xml[value.end() :]
            new.writestr(name, xml)
    return buffer.getvalue()


def data_file(rng):
    kind = rng.random()
    if kind < 0.04:
        return damaged_workbook(rng)
    if kind < 0.05:
        data = bytearray(rng.choice(samples("data/samples/*.xls")))
        data[rng.randrange(len(data))] = rng.randrange(256)
        return bytes(data)
    if kind < 0.10:
        return "".join(rng.choices([*ODD_CELLS, *ODD_LINES, *"\n,;\t " * 12], k=rng.randrange(40))).encode()
    if kind < 0.28:
        return damage_bytes(rng, rng.choice(samples("cases/*.[cdrt][sadx][vtb]")))
    rows = months_across(rng) if kind < 0.36 else series(rng)
    if rng.random() < 0.08:
        rows = [list(column) for column in zip(*rows, strict=True)]
    data = as_text(rng, damage_rows(rng, rows))
    if rng.random() < 0.03:
        data = gzip.compress(data, mtime=0)
    return damage_bytes(rng, data) if rng.random() < 0.15 else data


def table_file(rng):
    """A table for `check`."""
    if rng.random() < 0.1:
        return damaged_workbook(rng)
    tidy = [b"N,k,alpha,dL,dU\n20,3,0.05,0.998,1.676\n21,3,0.05,1.026,1.669\n"]
    wide = [
        b"| n | dL | dU |\n|---|---|---|\n| 41 | 1.45 | 1.55 |\n",
        b"5\\% level\n\\begin{tabular}{rrr}\n& \\multicolumn{2}{c}{$k=1$}\\\\\n$n$ & $d_L$ & $d_U$\\\\\n"
        b"41 & 1.45 & 1.55\\\\\n\\end{tabular}\n",
        b'<table><caption>5% level</caption><tr><th rowspan="2">n<th colspan="2">k=1<tr><th>dL<th>dU'
        b"<tr><td>41<td>1.45<td>1.55</table>",
    ]
    return damage_bytes(rng, rng.choice([*tidy, *wide, *samples("cases/wide-table.*", "cases/[ktz]*-[cf]*.csv")]))
