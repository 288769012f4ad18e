"""Excel's workbooks since 2007, in the usual form and in the strict one."""

import io
import re
import zipfile
from typing import Any

from openpyxl import load_workbook
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from readers.workbooks.sheets import NO_RESULT, Book, PerCent, shows_per_cent

# Strict OOXML differs from the usual form in its namespaces, and openpyxl knows only the usual ones.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMESPACES = {
    _STRICT + b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    _STRICT + b"officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}
_TO_BE_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
_TRUE = ("1", "true")


class _Parser(WorkSheetParser):
    """openpyxl's own parser of a sheet. Its public interface hides formulas with no result, and hidden rows."""

    is_uncalculated = False  # the program that wrote the workbook calculates nothing, and stores 0 for each formula

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            has_no_result = cell["value"] is None and element.get("t") != "str"
            if has_no_result or (self.is_uncalculated and cell["value"] == 0):
                cell["value"] = NO_RESULT
        return cell


def read(content: bytes, archive: zipfile.ZipFile, book: Book) -> None:
    """Add the workbook's sheets to `book`. Rows are read one by one, so that a far-off cell cannot fill the memory."""
    description = archive.read("xl/workbook.xml")
    if _STRICT in description:
        content = _with_usual_namespaces(archive)
    workbook = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    per_cent_styles = _per_cent_styles(workbook)
    for sheet in workbook.worksheets:
        book.add_sheet(sheet.title, is_hidden=sheet.sheet_state != "visible")
        with sheet._get_source() as source:
            parser = _Parser(
                source,
                sheet._shared_strings,
                data_only=True,
                epoch=workbook.epoch,
                date_formats=workbook._date_formats,
                timedelta_formats=workbook._timedelta_formats,
            )
            parser.is_uncalculated = bool(_TO_BE_CALCULATED.search(description))
            _read_rows(parser, per_cent_styles, book)


def _read_rows(parser: _Parser, per_cent_styles: set[int], book: Book) -> None:
    for line, cells in parser.parse():
        values = {}
        for cell in cells:
            value = cell["value"]
            if cell["style_id"] in per_cent_styles and type(value) in (int, float):
                value = PerCent(value)
            values[cell["column"] - 1] = value
        attributes = parser.row_dimensions.pop(str(line), {})
        book.add_row(line, values, is_hidden=attributes.get("hidden") in _TRUE)
    for attributes in parser.column_dimensions.values():
        if attributes.get("hidden") in _TRUE:
            book.hide_columns(int(attributes["min"]) - 1, int(attributes["max"]) - 1)


def _per_cent_styles(workbook: Any) -> set[int]:
    styles = set()
    for place, style in enumerate(workbook._cell_styles):
        if style.numFmtId < BUILTIN_FORMATS_MAX_SIZE:
            number_format = BUILTIN_FORMATS.get(style.numFmtId, "")
        else:
            number_format = workbook._number_formats[style.numFmtId - BUILTIN_FORMATS_MAX_SIZE]
        if shows_per_cent(number_format):
            styles.add(place)
    return styles


def _with_usual_namespaces(archive: zipfile.ZipFile) -> bytes:
    """A copy of the archive. Namespaces are declared at the start of a part, so the rest is copied piece by piece."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in dict.fromkeys(archive.namelist()):
            with archive.open(name) as part, copy.open(name, "w") as target:
                start = part.read(1_000_000)
                for strict, usual in _USUAL_NAMESPACES.items():
                    start = start.replace(strict, usual)
                target.write(start)
                while piece := part.read(1_000_000):
                    target.write(piece)
    return packed.getvalue()
