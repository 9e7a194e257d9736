"""Reads xls and ods workbooks with python-calamine, which gives only the stored values."""

import io

from sigtables.data.file_types import import_extra
from sigtables.data.size_limits import check_cells
from sigtables.data.workbooks.base import WorkbookReader, Worksheet


class CalamineReader(WorkbookReader):
    def __init__(self, data: bytes, extension: str) -> None:
        calamine = import_extra("python_calamine", extension)
        self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        self.titles = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == calamine.SheetVisibleEnum.Visible]
        self.charts = len(self._book.sheets_metadata) - len(sheets)

    def values(self, title: str) -> list[list[object]]:
        sheet = self._book.get_sheet_by_name(title)
        if sheet.end is None:
            return []
        check_cells((sheet.end[0] + 1) * (sheet.end[1] + 1))
        return sheet.to_python(skip_empty_area=False)

    def read(self, title: str) -> Worksheet:
        merges = self._book.get_sheet_by_name(title).merged_cell_ranges or []
        merged = [(top, left, bottom, right) for (top, left), (bottom, right) in merges]
        return Worksheet(self.values(title), has_formats=False, merged=merged)
