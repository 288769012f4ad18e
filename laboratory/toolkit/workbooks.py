"""Tables as an Excel file. Import this where a file is made, because openpyxl is slow to import."""

import io
import re
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from laboratory.toolkit.tables import PlainTable


def _as_excel_cell(value: Any) -> Any:
    if isinstance(value, str):
        return ILLEGAL_CHARACTERS_RE.sub("", value)
    return value


def _add_sheet(workbook: Workbook, table: PlainTable) -> None:
    # Excel forbids these characters in a sheet's name, and allows 31 of the others.
    sheet = workbook.create_sheet(re.sub(r"[][\\/*?:]", " ", table.title)[:31])
    for row in table.as_values():
        sheet.append([_as_excel_cell(value) for value in row])
    for column in sheet.columns:
        heading = column[0]
        heading.font = Font(bold=True)
        widest = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[heading.column_letter].width = min(widest + 3, 50)
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type = "s"  # or text that starts with = would be a formula
    sheet.freeze_panes = "A2"


def as_workbook(tables: Iterable[PlainTable]) -> bytes:
    """An Excel file with a sheet for each table."""
    workbook = Workbook()
    workbook.remove(workbook.active)
    for table in tables:
        _add_sheet(workbook, table)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()
