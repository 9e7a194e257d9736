"""From text to a grid.

NumPy cuts a block of lines at every delimiter, and takes off quotes that enclose a whole cell. The few lines for which
that is not enough are then split again, one at a time, by the rules of `quoting`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sigtables.data import size_limits
from sigtables.data.cell_buffer import CellBuffer, Indices
from sigtables.data.grid import CellGrid, Origin
from sigtables.data.text.cell_count import cell_ends, check_text
from sigtables.data.text.dialect import Dialect
from sigtables.data.text.quoting import continuation, split_line, without_end_comment

Bytes = NDArray[np.uint8]

_BLOCK = 1 << 19  # bytes; the work on so many stays in the processor's cache
_NEWLINE, _SPACE, _QUOTE, _HASH = b'\n "#'


class _Cut(NamedTuple):
    """The cells and lines of a block, with offsets from its start."""

    starts: Indices
    ends: Indices
    widths: Indices
    line_ends: Indices


def split_text(data: bytes, dialect: Dialect) -> CellGrid:
    delimiter = dialect.delimiter
    check_text(data, delimiter)
    grid, line_ends, hard = _cut_all(data, delimiter)
    grid.widths[: dialect.skipped + 1] = 0
    if b'"' in data:
        line_starts = line_ends[:-1] + 1
        grid.quoted = 1 + np.flatnonzero(np.frombuffer(data, np.uint8)[line_starts] == _QUOTE)
    _split_again(grid, line_ends, hard[hard > dialect.skipped])
    if dialect.labelled_header:
        grid.declared_header = dialect.labelled_header
        grid.firsts[dialect.labelled_header] += 1
        grid.widths[dialect.labelled_header] -= 1
    return grid


def _blocks(data: bytes) -> Iterator[tuple[int, Bytes]]:
    """Whole lines, each with its newline, and their offset."""
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + _BLOCK) + 1 or len(data)
        block = np.frombuffer(data, np.uint8, end - start, start)
        yield start, block if block[-1] == _NEWLINE else np.append(block, np.uint8(_NEWLINE))
        start = end


def _cut_all(data: bytes, delimiter: str | None) -> tuple[CellGrid, Indices, Indices]:
    """The grid, the offset of the end of each line, and the lines that must be split again."""
    # These begin with line 0, and its one empty cell.
    starts, ends = [np.zeros(1, np.uint32)], [np.zeros(1, np.uint32)]
    widths, line_ends = [np.ones(1, np.intp)], [np.full(1, -1, np.intp)]
    hard = [np.zeros(1, dtype=bool)]
    padded = False
    for offset, block in _blocks(data):
        cut = _cut_at_spaces(block) if delimiter == " " else _cut_at_delimiter(block, delimiter)
        needs_rules = np.full(len(cut.widths), not (delimiter or "").isascii())
        if data.find(b'"', offset, offset + len(block)) >= 0:
            needs_rules |= _take_off_quotes(block, cut)
        if data.find(b"#", offset, offset + len(block)) >= 0:
            needs_rules[np.searchsorted(cut.line_ends, _end_comments(block))] = True
        padded = padded or _may_be_padded(block, cut)
        starts.append((cut.starts + offset).astype(np.uint32))
        ends.append((cut.ends + offset).astype(np.uint32))
        widths.append(cut.widths)
        line_ends.append(cut.line_ends + offset)
        hard.append(needs_rules)
    all_widths = np.concatenate(widths)
    firsts = np.cumsum(all_widths) - all_widths
    origin = Origin(delimiter=delimiter)
    grid = CellGrid(data or b"\n", np.concatenate(starts), np.concatenate(ends), firsts, all_widths, origin, padded)
    return grid, np.concatenate(line_ends), np.flatnonzero(np.concatenate(hard))


def _cut_at_delimiter(block: Bytes, delimiter: str | None) -> _Cut:
    ends = np.flatnonzero(cell_ends(block, delimiter))
    starts = np.concatenate([[0], ends[:-1] + 1])
    last_cells = np.flatnonzero(block[ends] == _NEWLINE)
    return _Cut(starts, ends, np.diff(last_cells, prepend=-1), ends[last_cells])


def _cut_at_spaces(block: Bytes) -> _Cut:
    edges = np.flatnonzero(np.diff(block > _SPACE, prepend=False))
    starts, ends = edges[0::2], edges[1::2]
    line_ends = np.flatnonzero(block == _NEWLINE)
    return _Cut(starts, ends, np.diff(np.searchsorted(starts, line_ends), prepend=0), line_ends)


def _take_off_quotes(block: Bytes, cut: _Cut) -> NDArray[np.bool_]:
    """Narrow the cells that are enclosed in quotes. Returns which lines have other quotes too, or are only ""."""
    lengths = cut.ends - cut.starts
    enclosed = (block[cut.starts] == _QUOTE) & (block[cut.ends - 1] == _QUOTE) & (lengths >= 2)
    cut.starts[:] += enclosed
    cut.ends[:] -= enclosed
    others = block == _QUOTE
    others[cut.starts[enclosed] - 1] = False
    others[cut.ends[enclosed]] = False
    hard = np.zeros(len(cut.widths), dtype=bool)
    hard[np.searchsorted(cut.line_ends, np.flatnonzero(others))] = True
    with_empty = np.searchsorted(cut.line_ends, cut.starts[enclosed & (lengths == 2)])
    hard[with_empty] |= cut.widths[with_empty] == 1
    return hard


def _end_comments(block: Bytes) -> Indices:
    """The offset of each # that has white space on both sides."""
    hashes = np.flatnonzero(block == _HASH)
    return hashes[(block[hashes - 1] <= _SPACE) & (block[hashes + 1] == _SPACE)]


def _may_be_padded(block: Bytes, cut: _Cut) -> bool:
    """Whether some cell begins or ends in anything but visible ASCII."""
    signed = block.view(np.int8)  # bytes beyond ASCII are negative
    doubtful = (signed[cut.starts] <= _SPACE) | (signed[cut.ends - 1] <= _SPACE)
    return bool((doubtful & (cut.ends > cut.starts)).any())


def _split_again(grid: CellGrid, line_ends: Indices, hard: Indices) -> None:
    """Give these lines new cells, which are added at the end of the buffer."""
    if not hard.size:
        return
    delimiter = grid.origin.delimiter

    def text_of(line: int) -> str:
        return grid.buffer[line_ends[line - 1] + 1 : line_ends[line]].decode()

    cells: list[str] = []
    joined: list[int] = []
    continued: list[int] = []
    for line in hard.tolist():
        if continued and line <= continued[-1]:
            continue
        text = without_end_comment(text_of(line))
        below = map(text_of, range(line + 1, len(line_ends)))
        if not text.startswith("#") and (more := continuation(text, below, delimiter)):
            text = " ".join([text, *more])
            joined.append(line)
            continued += range(line + 1, line + 1 + len(more))
        row = split_line(text, delimiter)
        grid.firsts[line] = len(grid.starts) + len(cells)
        grid.widths[line] = len(row)
        cells += row
        size_limits.check_cells(len(cells))
    added = CellBuffer.of(cells)
    grid.starts = np.concatenate([grid.starts, (added.starts + len(grid.buffer)).astype(np.uint32)])
    grid.ends = np.concatenate([grid.ends, (added.ends + len(grid.buffer)).astype(np.uint32)])
    grid.buffer += added.buffer
    grid.padded = True
    grid.continued = np.array(continued, dtype=np.intp)
    grid.widths[grid.continued] = 0
    if joined:
        where = grid.origin.name_lines(joined)
        grid.origin.notes.append(f"a quoted cell runs on from {where}; the lines it spans are one row")
