"""Puts a block's heads over its columns.

Markup says how far a head spans, and so do the underlines of our own text. Elsewhere it has to be worked out. The rows
are taken from the bottom up: where the lower heads start to repeat, a new group begins, and if a row has one head for
each group they go in order, however they are spaced. Only failing that does their position decide.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from sigtables.checker.parsing.columns import Strip
from sigtables.checker.parsing.document import Box, Row
from sigtables.checker.parsing.heading_text import Label, Lexicon
from sigtables.checker.parsing.numbers import is_count, is_figure, is_usual_level


def place_heads(rows: Sequence[Row], columns: Sequence[Strip], lexicon: Lexicon) -> Sequence[Strip]:
    """The columns with their heads, and any that have a typed head over nothing."""
    if not rows:
        return columns
    rows = [_undoubled(row) for row in rows]
    stubs = _count_stubs(rows, columns, lexicon)
    if rows[-1].typed and len(rows[-1].boxes) != len(columns):
        columns = _with_empty(columns, stubs, rows[-1].boxes[len(_corner(rows[-1], lexicon)) :])
    for depth, row in enumerate(reversed(rows)):
        heads = _lowest(row, columns, stubs, lexicon) if depth == 0 else _upper(row, columns, stubs, lexicon)
        for column, head in zip(columns, heads, strict=True):
            if head and all(head != lower for lower, _ in column.heads):  # one that spans rows counts once
                column.heads.insert(0, (head, lexicon.label(head.text)))
    return columns


def _undoubled(row: Row) -> Row:
    """pandas and R make names distinct as dL, dL.1, dL.2. Those numbers are no arguments."""
    texts = {box.text for box in row.boxes}
    boxes = []
    for box in row.boxes:
        name, _, suffix = box.text.rpartition(".")
        is_double = suffix.isdigit() and name in texts and name[-1:].isalpha()
        boxes.append(box._replace(text=name) if is_double else box)
    return replace(row, boxes=tuple(boxes))


def _with_empty(columns: Sequence[Strip], stubs: int, heads: Sequence[Box]) -> Sequence[Strip]:
    """A column for each head: where it stands if the heads are in line with the body, and otherwise at the right."""
    filled = columns[stubs:]
    if len(heads) <= len(filled):
        return columns
    length = len(columns[0].cells)
    over_nothing = [head for head in heads if not any(c.start < head.stop and head.start < c.stop for c in filled)]
    if len(over_nothing) == len(heads) - len(filled):
        empty = [Strip(head.start, head.stop, [None] * length) for head in over_nothing]
        return [*columns[:stubs], *sorted([*filled, *empty], key=lambda column: column.start)]
    end = columns[-1].stop
    return [*columns, *(Strip(end + i, end + i + 1, [None] * length) for i in range(len(heads) - len(filled)))]


def _names_argument(label: Label, lexicon: Lexicon) -> bool:
    return any(name in lexicon.arguments - lexicon.values for name in label.names)


def _corner(row: Row, lexicon: Lexicon) -> list[Box]:
    """The heads at the left that name arguments, or mean nothing to us."""

    def is_of_stub(box: Box) -> bool:
        label = lexicon.label(box.text)
        return _names_argument(label, lexicon) or not (label.names or label.facts or label.numbers)

    return list(takewhile(is_of_stub, row.boxes))


def _count_stubs(rows: Sequence[Row], columns: Sequence[Strip], lexicon: Lexicon) -> int:
    """How many columns at the left hold arguments. Upper heads count only over columns that look like it."""
    looking = len(list(takewhile(_looks_like_stub, columns)))
    named = max(len(_corner(row, lexicon)) for row in rows)
    return max(len(_corner(rows[-1], lexicon)), min(max(named, 1), looking))


def _looks_like_stub(column: Strip) -> bool:
    texts = [cell.text for cell in column.filled]
    arguments = sum(is_count(text) or is_usual_level(text) or not is_figure(text) for text in texts)
    return 2 * arguments > len(texts)


def _over(boxes: Sequence[Box], columns: Sequence[Strip]) -> list[Box | None]:
    """The head that reaches over the middle of each column."""
    heads: list[Box | None] = []
    index = 0
    for column in columns:
        while index < len(boxes) and boxes[index].stop <= column.middle:
            index += 1
        heads.append(boxes[index] if index < len(boxes) and boxes[index].start <= column.middle else None)
    return heads


def _spread(boxes: Sequence[Box], count: int) -> list[Box | None]:
    """The heads in order, over equal shares of so many columns."""
    return [boxes[index * len(boxes) // count] for index in range(count)]


def _padded(corner: Sequence[Box], stubs: int) -> list[Box | None]:
    return [*corner[:stubs], *[None] * (stubs - len(corner))]


def _lowest(row: Row, columns: Sequence[Strip], stubs: int, lexicon: Lexicon) -> list[Box | None]:
    boxes, count = row.boxes, len(columns)
    if len(boxes) == count:
        return list(boxes)
    if not row.typed and any(box.stop - box.start > 1 for box in boxes):
        return _over(boxes, columns)
    corner = _corner(row, lexicon)
    rest = boxes[len(corner) :]
    is_spanning = bool(rest) and not any(lexicon.label(box.text).names for box in rest)
    is_packed = row.typed or boxes[-1].start - boxes[0].start < len(boxes)
    divides = bool(rest) and count > stubs and (count - stubs) % len(rest) == 0
    if is_packed and divides and (is_spanning or len(rest) == count - stubs):
        return _padded(corner, stubs) + _spread(rest, count - stubs)
    if row.typed:
        return _padded(corner, stubs)[:count] + [_nearest(rest, column.middle) for column in columns[stubs:]]
    if not is_spanning:
        return _over(boxes, columns)
    if divides and _each_in_its_share(rest, columns[stubs:]):
        return _padded(corner, stubs) + _spread(rest, count - stubs)
    return [_last_begun(boxes, column.start) for column in columns]


def _each_in_its_share(boxes: Sequence[Box], columns: Sequence[Strip]) -> bool:
    share = len(columns) // len(boxes)
    return all(columns[i * share].start <= box.start < columns[(i + 1) * share - 1].stop for i, box in enumerate(boxes))


def _upper(row: Row, columns: Sequence[Strip], stubs: int, lexicon: Lexicon) -> list[Box | None]:
    spanned = _over(_underlined(row) if row.typed else row.boxes, columns)
    valued = [index for index in range(stubs, len(columns)) if not _is_later_stub(columns[index], lexicon)]
    if all(spanned[index] for index in valued) or (not row.typed and any(b.stop - b.start > 1 for b in row.boxes)):
        return spanned
    groups = _groups(columns, valued)
    corner = _corner(row, lexicon)
    if len(corner) == len(row.boxes):  # such as 'number of regressors', over all the numbers below it
        corner = corner[:-1] if corner[-1].start >= columns[max(stubs - 1, 0)].stop else corner
    elif len(row.boxes) == len(groups) + 1 and row.boxes[0].start < columns[0].stop:
        corner = [row.boxes[0]]
    rest = row.boxes[len(corner) :]
    heads = _padded(corner, stubs) + [None] * (len(columns) - stubs)
    for number, group in enumerate(groups):
        for index in group:
            if len(rest) == len(groups):
                heads[index] = rest[number]
            elif len(rest) > len(groups) or len(rest) == 1:  # the lower heads do not show where a group ends
                column = columns[index]
                heads[index] = _nearest(rest, column.middle) if row.typed else _last_begun(rest, column.start)
            elif row.typed:
                heads[index] = _overlapping(rest, columns[group[0]].start, columns[group[-1]].stop)
            else:
                heads[index] = _last_begun(rest, columns[group[-1]].start)
    return heads


def _is_later_stub(column: Strip, lexicon: Lexicon) -> bool:
    return bool(column.heads) and _names_argument(column.heads[-1][1], lexicon)


def _underlined(row: Row) -> list[Box]:
    """The typed heads that have a run of dashes to themselves, each as wide as its run."""
    boxes = []
    for start, stop in row.underlines:
        above = [box for box in row.boxes if start <= box.middle <= stop]
        if len(above) != 1:
            return []
        boxes.append(above[0]._replace(start=start, stop=stop))
    return boxes


def _groups(columns: Sequence[Strip], indices: Sequence[int]) -> list[list[int]]:
    """Runs of columns in which no heads repeat. Columns under the very same heads do not count as a repeat."""
    groups: list[list[int]] = []
    seen: dict[str, object] = {}
    for index in indices:
        column = columns[index]
        if not groups or seen.get(column.title, column.heads) != column.heads:
            groups.append([])
            seen = {}
        seen[column.title] = column.heads
        groups[-1].append(index)
    return groups


def _nearest(boxes: Sequence[Box], position: float) -> Box | None:
    return min(boxes, key=lambda box: abs(box.middle - position), default=None)


def _overlapping(boxes: Sequence[Box], start: int, stop: int) -> Box | None:
    """With fewer heads than groups, a group that has none above it has no head: to pick one would be a guess."""
    return next((box for box in boxes if box.start < stop and start < box.stop), None)


def _last_begun(boxes: Sequence[Box], column: int) -> Box | None:
    """In a grid, a head runs on over the empty cells to its right."""
    return next((box for box in reversed(boxes) if box.start <= column), None)
