"""From lines of text to a grid: finds the delimiter and honours quotes."""

import csv
import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import mode

from sigtables.data.grid import CONTINUED, SEPARATOR, Grid, check_size, evenly_spaced, excerpt
from sigtables.data.kinds import FIGURES, Kind, kind_of
from sigtables.data.numbers import is_number
from sigtables.data.options import ReadOptions
from sigtables.errors import SigtablesError

_CANDIDATES = "\t;,| "  # in order of preference
_CELLS_JUDGED = 30
_LONGEST_SAMPLE = 50_000  # characters of a line
_MOST_LINES_IN_A_CELL = 50
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)')
_END_COMMENT = re.compile(r"(?<=[0-9])[ \t]+# [^,;\t|\"]*$")
_ONLY_FIGURES = re.compile(r"(?=.*\d)[-+−\d.,;|eE\s]+").fullmatch


def split_lines(rows: list[str], options: ReadOptions) -> Grid:
    """Turn the lines, listed by their numbers, into rows. This is done in place to save memory."""
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t ]*', rows[1], re.IGNORECASE)
    for line in range(min(len(rows), 1 + max(options.skip or 0, bool(declared)))):
        rows[line] = ""
    sample = _sample(rows)
    delimiter = options.delimiter or (declared[1] if declared else _find_delimiter(sample, options))
    grid = Grid(rows, delimiter, quoted=any(text.startswith('"') for text in sample))
    joined = []
    for line, text in enumerate(rows):
        if "#" in text:
            text = _END_COMMENT.sub("", text)
        if '"' in text and (last := _closing_line(rows, line, delimiter)) > line:
            text = " ".join(rows[line : last + 1])
            rows[line + 1 : last + 1] = [CONTINUED] * (last - line)
            joined.append(line)
        rows[line] = _separate(text, delimiter)
    if joined:
        grid.notes.append(f"a quoted cell runs on from {grid.name_lines(joined)}; the lines it spans are one row")
    check_size(sum(grid.widths))
    return grid


def _separate(text: str, delimiter: str | None) -> str:
    if delimiter == " ":
        if '"' in text or not text.isascii():
            return SEPARATOR.join(quoted.replace('""', '"') or bare for quoted, bare in _SPACED_CELL.findall(text))
        return SEPARATOR.join(text.split())
    if '"' in text and not text.count('"') % 2:
        if text.strip() == '""':
            return "NA"  # how pandas keeps a missing value from looking like a blank line
        try:
            return SEPARATOR.join(next(csv.reader([text], delimiter=delimiter or SEPARATOR, skipinitialspace=True)))
        except csv.Error:
            raise SigtablesError(f"the cell in {excerpt(text)} is too long to be data; check its quotes") from None
    return text.replace(delimiter, SEPARATOR) if delimiter else text


def _closing_line(rows: list[str], line: int, delimiter: str | None) -> int:
    """Where a quoted cell that is left open on this line ends. A stray quote must not swallow the rows below."""
    text, edge = rows[line], re.escape(delimiter or SEPARATOR)
    if text.count('"') % 2 and re.search(rf'(?:^|{edge}) *"(?:[^"]|"")+$', text):
        for last in range(line + 1, min(len(rows), line + _MOST_LINES_IN_A_CELL)):
            text += "\n" + rows[last]
            if '"' in rows[last] and not re.match(rf'(?:[^"]|"")*" *(?:{edge}|$)|(?:[^"]|"")*$', rows[last]):
                break
            if not text.count('"') % 2:
                return last
    return line


def _sample(rows: list[str]) -> list[str]:
    """The first lines that hold anything, then some from the rest."""
    start = next((line for line, text in enumerate(rows) if text.strip() and text[0] != "#"), 0)
    texts = [text[:_LONGEST_SAMPLE] for text in (*rows[start : start + 60], *evenly_spaced(rows[start + 60 :], 100))]
    return [_END_COMMENT.sub("", text) for text in texts if text.strip() and not text.lstrip().startswith("#")]


def _find_delimiter(sample: list[str], options: ReadOptions) -> str | None:
    decimal = options.decimal
    bare = [index for index in range(bool(options.header), len(sample)) if _ONLY_FIGURES(sample[index])]
    figures = [sample[index].strip(" ") for index in bare]
    scores = {delimiter: _score(sample, delimiter) for delimiter in _CANDIDATES}
    most = max(rows for rows, _, _ in scores.values())
    if len(figures) > most / 2 and all(is_number(text, decimal) for text in figures):
        return _delimiter_inside_numbers(figures, sample[bare[0] - 1] if bare[0] else "", decimal)
    if most <= sum(is_number(text.strip(' "')) for text in sample) / 2:
        return None
    return max((delimiter for delimiter in scores if scores[delimiter][0] > most / 2), key=lambda key: scores[key][1:])


def _score(sample: list[str], delimiter: str) -> tuple[int, bool, float]:
    """How many rows of data a delimiter gives, whether a header matches them, and how cleanly it cuts."""
    rows = [_separate(text, delimiter).split(SEPARATOR) for text in sample]
    judged = [{cell: kind_of(cell) for cell in map(str.strip, row[:_CELLS_JUDGED])} for row in rows]
    data = [
        index
        for index, kinds in enumerate(judged)
        if len(rows[index]) > 1
        and any(kind in FIGURES and (is_number(cell) or not _is_uncut(cell)) for cell, kind in kinds.items())
    ]
    if not data:
        return 0, False, 0
    width = mode(len(rows[index]) for index in data)
    start = next(index for index in data if len(rows[index]) == width)
    headed = start > 0 and len(rows[start - 1]) == width
    uncut = sum(kind is not Kind.VALUE and _is_uncut(cell) for index in data for cell, kind in judged[index].items())
    return len(data), headed, -uncut / len(data)


def _is_uncut(cell: str) -> bool:
    return bool(re.search(r"\d[\t;,| ]|[\t;,| ]\d", cell))


def _delimiter_inside_numbers(figures: Sequence[str], above: str, decimal: str | None) -> str | None:
    """Decide whether lines such as 48,9 or 12 345 are one number each or several."""
    mark = " " if any(" " in text for text in figures) else ","
    if not any(mark in text for text in figures) or mark == decimal:
        return None
    rows = [text.split(mark) for text in figures]
    widths = set(map(len, rows))
    names = _separate(above, mark).count(SEPARATOR) + 1
    if widths == {names} or (mark == "," and names > 1 and ", " not in above) or (len(rows) == 1 and not above):
        return mark
    if decimal or len(widths) > 1 or any(row[0] in ("-0", "−0") or re.match(r"0\d", row[1]) for row in rows):
        return None
    counts = [int(row[0]) for row in rows[:30] if re.fullmatch("[0-9]{1,9}", row[0])]
    if len(counts) > 2 and all(after == before + 1 for before, after in pairwise(counts)):
        return mark
    if above:
        return None
    comma = "," in "".join(figures) and all(is_number(text, ",") for text in figures)
    raise SigtablesError(
        f"{excerpt(figures[0])} could be one number or {len(rows[0])} columns; give "
        f"--decimal {'comma' if comma else 'point'} for one number, "
        f"or --delimiter {'comma' if mark == ',' else 'space'} for columns"
    )
