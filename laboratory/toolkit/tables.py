"""A table that is made once, and shown on a page, printed, or exported with its numbers unrounded."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

EXCEL_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CSV_TYPE = "text/csv; charset=utf-8"
_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")


class NumberCell(NamedTuple):
    """A number, with how it is shown."""

    value: float | None
    text: str

    def __str__(self) -> str:
        return self.text


class PlainTable(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | NumberCell]]
    note: str = ""

    @property
    def numeric(self) -> list[bool]:
        return [any(isinstance(row[place], NumberCell) for row in self.rows) for place in range(len(self.headings))]

    def as_text(self) -> dict[str, Any]:
        rows = [[str(cell) for cell in row] for row in self.rows]
        return self._asdict() | {"headings": list(self.headings), "rows": rows, "numeric": self.numeric}

    def as_values(self) -> list[Sequence[Any]]:
        return [self.headings, *([c.value if isinstance(c, NumberCell) else c for c in row] for row in self.rows)]


def _as_cell(value: Any) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    text = "" if value is None else str(value)
    is_formula = text.lstrip()[:1] in ("=", "+", "-", "@") and not _PLAIN_NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text


def as_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    """With the byte-order mark by which Excel knows that it is UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_as_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def as_workbook(tables: Iterable[PlainTable]) -> bytes:
    """A sheet for each."""
    workbook, content = Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for table in tables:
        sheet = workbook.create_sheet(re.sub(r"[][\\/*?:]", " ", table.title)[:31])
        for row in table.as_values():
            sheet.append([ILLEGAL_CHARACTERS_RE.sub("", each) if isinstance(each, str) else each for each in row])
        for column in sheet.columns:
            column[0].font = Font(bold=True)
            widest = max(len(str(cell.value or "")) for cell in column)
            sheet.column_dimensions[column[0].column_letter].width = min(widest + 3, 50)
            for cell in (cell for cell in column if isinstance(cell.value, str)):
                cell.data_type = "s"  # or text that starts with = would be a formula
        sheet.freeze_panes = "A2"
    workbook.save(content)
    return content.getvalue()
