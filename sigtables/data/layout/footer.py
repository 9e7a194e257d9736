"""Finds where the data end, and the notes and totals below them begin."""

from sigtables.data.cell_buffer import Indices
from sigtables.data.grid import SAMPLE_ROWS
from sigtables.data.layout.row_pattern import RowPattern


def find_footer(pattern: RowPattern, lines: Indices, start: int) -> int:
    """Return the index in `lines` just after the last row of data."""
    end = len(lines)
    # Among the last lines, which have no values, a line of several words begins the footer whatever follows it.
    for index in range(end - 1, max(start, end - SAMPLE_ROWS), -1):
        if pattern.has_values(lines[index]):
            break
        if pattern.type_counts(lines[index]).words > 1 and pattern.label(lines[index])[1]:
            end = index
    for index in range(end - 1, start, -1):
        line = lines[index]
        if pattern.is_remark(line):
            if end == index + 1:
                end = index
        elif not pattern.label(line)[1] or end - index > SAMPLE_ROWS:
            break
        if line - lines[index - 1] > 1:
            end = index  # a block of labelled lines, set off from the data
    return end
