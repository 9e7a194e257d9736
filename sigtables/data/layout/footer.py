"""Finds where the data end, and the notes and totals below them begin."""

from sigtables.data.cell_buffer import Indices
from sigtables.data.grid import SAMPLE_ROWS
from sigtables.data.layout.row_pattern import Shape


def find_bottom(shape: Shape, lines: Indices, start: int) -> int:
    """The index among the lines at which the data end."""
    end = len(lines)
    for index in range(end - 1, start, -1):
        line = lines[index]
        if shape.is_remark(line):
            if end == index + 1:
                end = index
        elif not shape.label(line)[1] or end - index > SAMPLE_ROWS:
            break
        if line - lines[index - 1] > 1:
            end = index  # a block of labelled lines, set off from the data
    return end
