"""Finds the table in a grid. Whatever is left out gets a note, and a doubtful row stays in as data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from sigtables.data.grid import CONTINUED, SAMPLE_ROWS, SEPARATOR, Grid, check_size, evenly_spaced, first_few
from sigtables.data.kinds import FIGURES, Kind, kind_of
from sigtables.data.numbers import is_number
from sigtables.data.options import ReadOptions
from sigtables.errors import SigtablesError

_PADDING = SEPARATOR + "".join(filter(str.isspace, map(chr, range(0x3001))))
_SAMPLE_CELLS = 5000
_SPREADSHEET_ERROR = re.compile(rf"#(?:N/?A|[A-Z/0]+[!?]|#+(?={SEPARATOR}))(?:{SEPARATOR}|$)").match
_TOTAL = re.compile(r"(?:grand |sub-?)?(?:totals?|totale|sum|summe|somme|suma|gesamt|итого|合計|合计)\b", re.I).match
_REMARK = re.compile(r"(?:source|note|mean|average|median|count|min|max)s?\b|[*†©`]|.*:(?: |$)", re.I).match
_UNIT = re.compile(r"[(\[].*[)\]]|[-:=_ ]*").fullmatch


@dataclass(frozen=True)
class Table:
    names: tuple[str, ...]  # empty where the file gives none
    positions: tuple[int, ...]  # of the columns in the grid
    lines: Sequence[int]


class _Shape:
    """What the usual row of data looks like, and how a given line compares with it."""

    def __init__(self, grid: Grid, lines: Sequence[int]) -> None:
        self.grid = grid
        widest = max(grid.widths[line] for line in evenly_spaced(lines))
        sample = evenly_spaced(lines, min(SAMPLE_ROWS, 10 + _SAMPLE_CELLS // widest))
        rows = {line: list(map(kind_of, grid.cells(line))) for line in sample}
        widths = Counter(len(row) for row in rows.values() if Kind.VALUE in row or Kind.NEAR_VALUE in row)
        if not widths:
            raise SigtablesError(
                f"found no rows of numbers; the file begins {grid.quote(lines[0])}. "
                "If it holds a table, give its --delimiter"
            )
        self.width = max(widths, key=lambda width: (widths[width], width))
        self.usual = [line for line, row in rows.items() if len(row) == self.width and set(row) & set(FIGURES)]
        columns = [Counter(column) for column in zip(*(rows[line] for line in self.usual), strict=True)]
        figures = [column[Kind.VALUE] + column[Kind.NEAR_VALUE] for column in columns]
        mostly = [position for position, count in enumerate(figures) if count >= max(1, columns[position][Kind.WORD])]
        self.figure_columns = mostly or [figures.index(max(figures))]

    def tally(self, line: int) -> tuple[int, int, int]:
        """How many values, near-values and words a line has where figures belong."""
        cells = self.grid.cells(line)
        kinds = Counter(kind_of(cells[position]) for position in self.figure_columns if position < len(cells))
        return kinds[Kind.VALUE], kinds[Kind.NEAR_VALUE], kinds[Kind.WORD]

    def is_sound(self, line: int) -> bool:
        values, near, words = self.tally(line)
        return not words and values + near > len(self.figure_columns) / 2 and not self.is_units(line)

    def is_units(self, line: int) -> bool:
        cells = self.grid.cells(line)
        return all(map(_UNIT, cells)) and not any(is_number(cell.strip("()")) for cell in cells)

    def label(self, line: int) -> tuple[str, bool]:
        """The first thing on a line, and whether it is a word where a figure belongs."""
        position, cell = next(((at, cell) for at, cell in enumerate(self.grid.cells(line)) if cell), (0, ""))
        return cell, position in self.figure_columns and cell[:1].isalpha() and kind_of(cell) is not Kind.VALUE

    def is_remark(self, line: int) -> bool:
        cells = self.grid.cells(line)
        label, misplaced = self.label(line)
        total = _TOTAL(label)
        if (total and not any(map(str.isalpha, label[total.end() :]))) or (misplaced and _REMARK(label)):
            return True
        if any(_TOTAL(cells[position]) for position in self.figure_columns if position < len(cells)):
            return True
        values, near, strays = self.tally(line)
        spoilt = label.isalnum() if self.width == 1 else strays and not misplaced and len(cells) == self.width
        if spoilt and not _REMARK(label) and self.grid.delimiter != " ":
            return False  # a word in place of a value, in a row that is otherwise like the rest
        words = sum(kind_of(cell) is Kind.WORD for cell in cells)
        prose = words >= len(cells) / 2 and len(cells) != self.width and (misplaced or self.grid.delimiter == " ")
        return (words > 0 and values + near == 0) or (prose and not self.is_sound(line))


def content_lines(grid: Grid) -> tuple[list[int], list[int]]:
    """The lines that hold something, and those that are comments."""
    lines: list[int] = []
    comments: list[int] = []
    for line, row in enumerate(grid.rows):
        if "$" <= row < "\x7f":  # most rows: the first character is neither padding nor #
            lines.append(line)
        elif (text := row.lstrip(_PADDING)) and text != CONTINUED:
            is_comment = text[0] == "#" and row[0] != SEPARATOR and not _SPREADSHEET_ERROR(text)
            (comments if is_comment else lines).append(line)
    if not lines:
        raise SigtablesError("there is no data: the file is empty, or all of it is comments or left out by --skip")
    return lines, comments


def find_table(grid: Grid, options: ReadOptions) -> Table:
    lines, comments = content_lines(grid)
    shape = _Shape(grid, lines)
    header, start = _find_top(shape, lines, options)
    end = _find_bottom(shape, lines, start)
    if start == end:
        raise SigtablesError("there are no rows of data below the header; give --no-header if it is data")
    above, body = [line for line in lines[:start] if line != header], lines[start:end]
    names = grid.cells(header) if header else []
    if not header and options.header is None and (names := _commented_names(shape, body[0], comments)):
        comments.remove(body[0] - 1)
    if not names and options.header is None:
        grid.notes.append(f"found no header, so {grid.name_lines(body[:1])} is data; give --header if it holds names")
    repeated = header is not None and grid.rows.count(grid.rows[header]) > 1 and not shape.is_sound(header)
    repeats = [line for line in body[1:] if grid.rows[line] == grid.rows[header or 0]] if repeated else []
    for skipped, what in (above, "above the data"), (lines[end:], "below the data"), (repeats, "as a second header"):
        if skipped:
            texts = first_few([grid.quote(line) for line in skipped[:3]] + ["…"] * (len(skipped) > 3))
            grid.notes.append(f"skipped {grid.name_lines(skipped)} {what}: {texts}")
    if comments:
        grid.notes.append(f"skipped comments on {grid.name_lines(comments)}")
    if repeats:
        body = sorted(set(body) - set(repeats))
    names = _name_columns(shape, names)
    check_size(len(names) * len(body))
    _square_up(shape, body, len(names))
    positions = [at for at, name in enumerate(names) if name or any(grid.cells(line)[at] for line in body)]
    return Table(tuple(names[at] for at in positions), tuple(positions), _settle_blanks(grid, header, body, positions))


def _find_top(shape: _Shape, lines: list[int], options: ReadOptions) -> tuple[int | None, int]:
    """The line of the header, and the index among the lines at which the data start."""
    grid = shape.grid
    sound = (index for index, line in enumerate(lines[:SAMPLE_ROWS]) if shape.is_sound(line))
    start = next(sound, None)
    if start is None:
        start = next(index for index, line in enumerate(lines) if sum(shape.tally(line)[:2]))
    ranks = {index: _rank_as_header(shape, lines, index, start) for index in range(start)}
    header = max((index for index in ranks if ranks[index]), key=ranks.__getitem__, default=None)
    if options.skip is not None and (options.header or ranks.get(0)):
        header = 0
    nearest = max(start - 1, 0)
    if header is None and (options.header or _has_default_names(grid.cells(lines[nearest]))):
        header = nearest
    if header is None or options.header is False:
        while start and not shape.is_remark(lines[start - 1]) and grid.widths[lines[start - 1]] >= shape.width:
            start -= 1
        return None, start
    first = header + 1
    while first < start:
        values, near, words = shape.tally(lines[first])
        if not (shape.is_units(lines[first]) or (words and not values + near)):
            break
        first += 1
    return lines[header], first


def _rank_as_header(shape: _Shape, lines: list[int], index: int, start: int) -> tuple[int, ...]:
    """Higher for a likelier header; empty for a line that cannot be one."""
    values, near, words = shape.tally(lines[index])
    cells = shape.grid.cells(lines[index])
    filled = sum(map(bool, cells))
    row_labels = len(cells) == shape.width - 1 and _has_row_labels(shape)
    too_few = filled <= len(shape.figure_columns) / 2 and bool(cells[0])
    if not row_labels and (not words or words + near <= values or too_few):
        return ()
    if shape.is_units(lines[index]) or Kind.WORD not in map(kind_of, cells):
        return ()
    adjoins = lines[start] - lines[index] == start - index
    return not values, row_labels or len(cells) >= shape.width, adjoins, min(filled + row_labels, shape.width), index


def _has_default_names(cells: list[str]) -> bool:
    """Whether this is the header that pandas writes for unnamed columns beside its index."""
    return len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]


def _has_row_labels(shape: _Shape) -> bool:
    """Whether the first column could be the unnamed labels of R's write.table."""
    labels = shape.grid.column(0, shape.usual)
    if shape.grid.quoted or not any(map(is_number, labels)):
        return len(set(labels)) == len(labels)
    # Between commas, one cell too many more often comes from a decimal comma.
    counts = shape.grid.delimiter != "," and all(map(str.isdecimal, labels))
    return counts and all(float(before) < float(after) for before, after in pairwise(labels))


def _commented_names(shape: _Shape, first: int, comments: list[int]) -> list[str]:
    """A header behind a #, as NumPy's savetxt writes it."""
    if first - 1 not in comments:
        return []
    names = shape.grid.cells(first - 1)
    names[0] = names[0].lstrip("# ")
    if shape.grid.delimiter == " " and not names[0]:
        del names[0]
    fits = len(names) == shape.width and all(kind_of(name) is Kind.WORD and ":" not in name for name in names if name)
    return names if fits and any(names) else []


def _find_bottom(shape: _Shape, lines: list[int], start: int) -> int:
    """The index among the lines at which the data end."""
    end = len(lines)
    for index in range(end - 1, start, -1):
        line = lines[index]
        if shape.is_remark(line):
            end -= end == index + 1
        elif not shape.label(line)[1] or end - index > SAMPLE_ROWS:
            break
        if line - lines[index - 1] > 1:
            end = index  # a block of labelled lines, set off from the data
    return end


def _name_columns(shape: _Shape, names: list[str]) -> list[str]:
    """One name a column, without the empty columns that trailing delimiters make."""
    grid = shape.grid
    used = max(grid.rows[line].rstrip(_PADDING).count(SEPARATOR) + 1 for line in shape.usual)
    if grid.delimiter is None:
        used = shape.width
    if not names:
        return [""] * used
    if len(names) == used - 1 and _has_row_labels(shape):
        grid.notes.append("the header is one name short, so the first column is taken for row labels")
        return ["", *names]
    return names[: max([used, *(position + 1 for position, name in enumerate(names) if name)])]


def _square_up(shape: _Shape, body: list[int], width: int) -> None:
    """Give every row all its cells, and refuse one whose values may have slipped into the wrong columns."""
    grid, uneven = shape.grid, []
    for line in [line for line in body if grid.widths[line] != width]:
        count = grid.widths[line]
        if count > width and grid.rows[line].rstrip(_PADDING).count(SEPARATOR) < width:
            continue
        if count > width:
            extra = [kind_of(cell) for cell in grid.cells(line)[width - 1 :]]
            slipped = shape.tally(line)[2] > 0 or (extra[0] is not Kind.WORD and extra[1] in FIGURES)
            remedy = "quote any cell that holds the delimiter, or give the right --delimiter"
        else:
            slipped = grid.delimiter == " " and (count <= shape.figure_columns[-1] or shape.width < width)
            remedy = "write NA for a missing value, and put quotes around a name that holds spaces"
            grid.rows[line] += SEPARATOR * (width - count)
        if slipped:
            raise SigtablesError(
                f"line {line} has {count} cell{'s' * (count > 1)} where the table has {width}: "
                f"{grid.quote(line)}; {remedy}"
            )
        uneven.append(line)
    if uneven:
        grid.notes.append(
            f"the number of cells is not {width} on {grid.name_lines(uneven)}; "
            "cells are matched to columns from the left"
        )


def _settle_blanks(grid: Grid, header: int | None, body: list[int], positions: list[int]) -> list[int]:
    """Skip blank lines among the data, except in a single column, where that is how a missing value is saved."""
    first = header + 1 if header else body[0]
    if body[-1] - first < len(body):
        return body
    blanks = [line for line in range(first, body[-1]) if not grid.rows[line].strip(_PADDING)]
    double_spaced = len(body) > 2 and all(after - before == 2 for before, after in pairwise(body))
    if len(positions) == 1 and not double_spaced:
        for line in blanks:
            grid.rows[line] = SEPARATOR * positions[0]
        return sorted(body + blanks)
    if blanks:
        grid.notes.append(f"skipped blank {grid.name_lines(blanks)}")
    return body
