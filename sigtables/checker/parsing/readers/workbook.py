"""Reads tables in a workbook, with each cell as it is displayed."""

from collections import defaultdict
from collections.abc import Iterator

from sigtables.checker.parsing.document import Gap, Item, Row, TextBox
from sigtables.data import RawFile


def read_workbook(raw: RawFile, skip: int) -> Iterator[Item]:
    rows = raw.rows
    merged = {(top, left): (bottom, right) for top, left, bottom, right in raw.merged}
    from_above: dict[int, list[TextBox]] = defaultdict(list)
    for index in range(skip, len(rows)):
        boxes = from_above.pop(index, [])
        for column, text in enumerate(rows[index]):
            if text:
                bottom, right = merged.get((index, column), (index, column))
                box = TextBox(" ".join(text.split()), f"cell {raw.cell_location(index, column)}", column, right + 1)
                boxes.append(box)
                is_prose = right > column and sum(map(bool, rows[index])) == 1
                for below in range(index + 1, index + 1 if is_prose else min(bottom + 1, len(rows))):
                    from_above[below].append(box)
        yield Row(tuple(sorted(boxes, key=lambda box: box.start)), f"row {index + 1}") if boxes else Gap()
