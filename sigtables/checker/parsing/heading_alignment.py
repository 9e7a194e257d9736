"""Assigns the headings of a block to its columns.

Markup states how many columns a heading spans, as do the underlines in the text that sigtables writes. Otherwise the
span is inferred, from the bottom row of headings up. A new group of columns begins where the lower headings start to
repeat. If a row has one heading for each group, they are assigned in order, however they are spaced. Only if that fails
are they assigned by position.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from sigtables.checker.parsing.columns import FileColumn
from sigtables.checker.parsing.document import Row, TextBox
from sigtables.checker.parsing.heading_text import Lexicon, ParsedHeading
from sigtables.checker.parsing.numbers import is_count, is_numeric_cell, is_usual_level
from sigtables.core.errors import SigtablesError

# More than any table has. Text that was extracted one cell to a line seems to have hundreds.
MAX_HEADING_ROWS = 12


def align_headings(rows: Sequence[Row], columns: Sequence[FileColumn], lexicon: Lexicon) -> Sequence[FileColumn]:
    """Return the columns with their headings. In fixed-width text, add an empty column under any spare heading."""
    if not rows:
        return columns
    if len(rows) > MAX_HEADING_ROWS:
        raise SigtablesError(
            f"{rows[0].location}: {len(rows)} lines from here do not form rows of values; put each row of the table "
            "on one line, as pdftotext -layout does"
        )
    rows = [_without_suffixes(row) for row in rows]
    stubs = _count_stubs(rows, columns, lexicon)
    if rows[-1].fixed_width and len(rows[-1].boxes) != len(columns):
        columns = _with_empty_columns(columns, stubs, rows[-1].boxes[len(_corner(rows[-1], lexicon)) :])
    for depth, row in enumerate(reversed(rows)):
        headings = (
            _align_bottom_row(row, columns, stubs, lexicon)
            if depth == 0
            else _align_upper_row(row, columns, stubs, lexicon)
        )
        for column, heading in zip(columns, headings, strict=True):
            if heading and all(heading != lower for lower, _ in column.headings):  # a row span counts once
                column.headings.insert(0, (heading, lexicon.label(heading.text)))
    return columns


def _without_suffixes(row: Row) -> Row:
    """Remove the suffixes that pandas and R add to repeated names (dL, dL.1, dL.2); they are not arguments."""
    texts = {box.text for box in row.boxes}
    boxes = []
    for box in row.boxes:
        name, _, suffix = box.text.rpartition(".")
        is_repeat = suffix.isdigit() and name in texts and name[-1:].isalpha()
        boxes.append(box._replace(text=name) if is_repeat else box)
    return replace(row, boxes=tuple(boxes))


def _with_empty_columns(columns: Sequence[FileColumn], stubs: int, headings: Sequence[TextBox]) -> Sequence[FileColumn]:
    """Add empty columns until each heading has one: in place if the headings line up, and otherwise at the right."""
    filled = columns[stubs:]
    if len(headings) <= len(filled):
        return columns
    length = len(columns[0].cells)
    over_nothing = [
        heading for heading in headings if not any(c.start < heading.stop and heading.start < c.stop for c in filled)
    ]
    if len(over_nothing) == len(headings) - len(filled):
        empty = [FileColumn(heading.start, heading.stop, [None] * length) for heading in over_nothing]
        return [*columns[:stubs], *sorted([*filled, *empty], key=lambda column: column.start)]
    end = columns[-1].stop
    return [*columns, *(FileColumn(end + i, end + i + 1, [None] * length) for i in range(len(headings) - len(filled)))]


def _names_argument(label: ParsedHeading, lexicon: Lexicon) -> bool:
    return any(name in lexicon.arguments - lexicon.values for name in label.names)


def _corner(row: Row, lexicon: Lexicon) -> list[TextBox]:
    """Return the leftmost headings that name arguments or are not recognised."""

    def is_stub_heading(box: TextBox) -> bool:
        label = lexicon.label(box.text)
        return _names_argument(label, lexicon) or not (label.names or label.stated or label.numbers)

    return list(takewhile(is_stub_heading, row.boxes))


def _count_stubs(rows: Sequence[Row], columns: Sequence[FileColumn], lexicon: Lexicon) -> int:
    """Count the argument columns at the left. Upper headings count only over columns that look like stubs."""
    stub_like = len(list(takewhile(_looks_like_stub, columns)))
    named = max(len(_corner(row, lexicon)) for row in rows)
    return max(len(_corner(rows[-1], lexicon)), min(max(named, 1), stub_like))


def _looks_like_stub(column: FileColumn) -> bool:
    texts = [cell.text for cell in column.filled]
    arguments = sum(is_count(text) or is_usual_level(text) or not is_numeric_cell(text) for text in texts)
    return 2 * arguments > len(texts)


def _covering(boxes: Sequence[TextBox], columns: Sequence[FileColumn]) -> list[TextBox | None]:
    """Return the heading that covers the middle of each column."""
    headings: list[TextBox | None] = []
    index = 0
    for column in columns:
        while index < len(boxes) and boxes[index].stop <= column.middle:
            index += 1
        headings.append(boxes[index] if index < len(boxes) and boxes[index].start <= column.middle else None)
    return headings


def _spread(boxes: Sequence[TextBox], count: int) -> list[TextBox | None]:
    """Divide `count` columns equally among the headings, in order."""
    return [boxes[index * len(boxes) // count] for index in range(count)]


def _padded(corner: Sequence[TextBox], stubs: int) -> list[TextBox | None]:
    return [*corner[:stubs], *[None] * (stubs - len(corner))]


def _align_bottom_row(row: Row, columns: Sequence[FileColumn], stubs: int, lexicon: Lexicon) -> list[TextBox | None]:
    """Return the heading of each column from the bottom row of headings."""
    boxes, count = row.boxes, len(columns)
    if len(boxes) == count:
        return list(boxes)
    if not row.fixed_width and any(box.stop - box.start > 1 for box in boxes):
        return _covering(boxes, columns)
    corner = _corner(row, lexicon)
    rest = boxes[len(corner) :]
    is_spanning = bool(rest) and not any(lexicon.label(box.text).names for box in rest)
    is_packed = row.fixed_width or boxes[-1].start - boxes[0].start < len(boxes)
    divides = bool(rest) and count > stubs and (count - stubs) % len(rest) == 0
    if is_packed and divides and (is_spanning or len(rest) == count - stubs):
        return _padded(corner, stubs) + _spread(rest, count - stubs)
    if row.fixed_width:
        return _padded(corner, stubs)[:count] + [_nearest(rest, column.middle) for column in columns[stubs:]]
    if not is_spanning:
        return _covering(boxes, columns)
    if divides and _each_in_its_share(rest, columns[stubs:]):
        return _padded(corner, stubs) + _spread(rest, count - stubs)
    return [_last_begun(boxes, column.start) for column in columns]


def _each_in_its_share(boxes: Sequence[TextBox], columns: Sequence[FileColumn]) -> bool:
    share = len(columns) // len(boxes)
    return all(columns[i * share].start <= box.start < columns[(i + 1) * share - 1].stop for i, box in enumerate(boxes))


def _align_upper_row(row: Row, columns: Sequence[FileColumn], stubs: int, lexicon: Lexicon) -> list[TextBox | None]:
    """Return the heading of each column from a higher row, once the rows below it are assigned."""
    spanned = _covering(_underlined(row) if row.fixed_width else row.boxes, columns)
    value_indices = [index for index in range(stubs, len(columns)) if not _is_later_stub(columns[index], lexicon)]
    if all(spanned[index] for index in value_indices) or (
        not row.fixed_width and any(b.stop - b.start > 1 for b in row.boxes)
    ):
        return spanned
    groups = _groups(columns, value_indices)
    if len({frozenset(columns[index].title for index in group) for group in groups}) > 1:
        groups = _pairs_of_bounds(columns, value_indices, lexicon) or groups
    corner = _corner(row, lexicon)
    if len(corner) == len(row.boxes):  # such as 'number of regressors', over all the numbers below it
        corner = corner[:-1] if corner[-1].start >= columns[max(stubs - 1, 0)].stop else corner
    elif len(row.boxes) == len(groups) + 1 and row.boxes[0].start < columns[0].stop:
        corner = [row.boxes[0]]
    rest = row.boxes[len(corner) :]
    headings = _padded(corner, stubs) + [None] * (len(columns) - stubs)
    for number, group in enumerate(groups):
        for index in group:
            if len(rest) == len(groups):
                headings[index] = rest[number]
            elif len(rest) > len(groups) or len(rest) == 1:  # the lower headings do not show where a group ends
                column = columns[index]
                headings[index] = _nearest(rest, column.middle) if row.fixed_width else _last_begun(rest, column.start)
            elif row.fixed_width:
                headings[index] = _overlapping(rest, columns[group[0]].start, columns[group[-1]].stop)
            else:
                headings[index] = _last_begun(rest, columns[group[-1]].start)
    return headings


def _is_later_stub(column: FileColumn, lexicon: Lexicon) -> bool:
    return bool(column.headings) and _names_argument(column.headings[-1][1], lexicon)


def _underlined(row: Row) -> list[TextBox]:
    """Widen each heading to the run of dashes below it. Return [] unless each run has exactly one heading."""
    boxes = []
    for start, stop in row.underlines:
        above = [box for box in row.boxes if start <= box.middle <= stop]
        if len(above) != 1:
            return []
        boxes.append(above[0]._replace(start=start, stop=stop))
    return boxes


def _groups(columns: Sequence[FileColumn], indices: Sequence[int]) -> list[list[int]]:
    """Split the columns into groups in which no heading repeats. One heading that spans columns is not a repeat."""
    groups: list[list[int]] = []
    seen: dict[str, object] = {}
    for index in indices:
        column = columns[index]
        if not groups or seen.get(column.title, column.headings) != column.headings:
            groups.append([])
            seen = {}
        seen[column.title] = column.headings
        groups[-1].append(index)
    return groups


def _pairs_of_bounds(columns: Sequence[FileColumn], indices: Sequence[int], lexicon: Lexicon) -> list[list[int]]:
    """Group the columns as a lower bound and then an upper bound, or return [] unless they are headed only as bounds.

    Unlike a repeated heading, this finds the groups even if one heading is mistyped or lost.
    """
    groups: list[list[int]] = []
    bounds = set()
    last = 1
    for index in indices:
        labels = [label for _, label in columns[index].headings]
        if len(labels) > 1 or any(label.stated or label.numbers for label in labels):
            return []
        sides = [lexicon.sides[name] for label in labels for name in label.names if name in lexicon.sides]
        side = sides[0] if sides else 1 - last
        if side <= last:
            groups.append([])
        groups[-1].append(index)
        bounds |= {index} if sides else set()
        last = side
    return [group for group in groups if bounds.intersection(group)]


def _nearest(boxes: Sequence[TextBox], position: float) -> TextBox | None:
    return min(boxes, key=lambda box: abs(box.middle - position), default=None)


def _overlapping(boxes: Sequence[TextBox], start: int, stop: int) -> TextBox | None:
    """Return the heading above a group, or None if there is none: choosing the nearest would be a guess."""
    return next((box for box in boxes if box.start < stop and start < box.stop), None)


def _last_begun(boxes: Sequence[TextBox], column: int) -> TextBox | None:
    """Return the last heading that starts at or before `column`. In a grid it extends over the empty cells."""
    return next((box for box in reversed(boxes) if box.start <= column), None)
