"""OpenDocument spreadsheets, as LibreOffice saves them.

The libraries for this format hold a whole sheet in memory, and one repeated cell can stand for millions. So the rows
are taken one by one from the XML.
"""

import re
import zipfile
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from readers.codes import ErrorCode
from readers.model import ReadError
from readers.workbooks import sheets
from readers.workbooks.sheets import NO_RESULT, Book, PerCent, check_limit

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_DURATION = re.compile(r"PT([0-9]+)H([0-9]+)M([0-9.]+)S")


def is_spreadsheet(archive: zipfile.ZipFile) -> bool:
    """Whether the archive says that it is an OpenDocument spreadsheet."""
    if "mimetype" not in archive.namelist():
        return False
    with archive.open("mimetype") as part:
        return part.read(100).startswith(b"application/vnd.oasis.opendocument.spreadsheet")


def read(archive: zipfile.ZipFile, book: Book) -> None:
    """Add the workbook's sheets to `book`."""
    if "content.xml" not in archive.namelist() or _is_locked(archive):
        message = "The workbook is locked with a password, or is incomplete. Save it again with no password."
        raise ReadError(message, code=ErrorCode.UNSUPPORTED_FILE)
    walk = _Walk(book)
    parents: list[Element] = []
    with archive.open("content.xml") as part:
        for event, element in iterparse(part, events=("start", "end")):
            if event == "start":
                walk.start(element)
                parents.append(element)
                continue
            parents.pop()
            if walk.end(element) and parents:
                parents[-1].clear()  # its own attributes were used when it began


def _is_locked(archive: zipfile.ZipFile) -> bool:
    if "META-INF/manifest.xml" not in archive.namelist():
        return False
    with archive.open("META-INF/manifest.xml") as part:
        return b"encryption-data" in part.read(100_000)


class _Walk:
    """Follows the elements of content.xml in their order."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.hidden_styles: set[str] = set()
        self.style_name = ""
        self.line = 1
        self.column = 0
        self.described_columns = 0
        self.values: dict[int, object] = {}
        self.row_attributes: dict[str, str] = {}
        self.cell_depth = 0

    def start(self, element: Element) -> None:
        if element.tag in _CELLS:
            self.cell_depth += 1
        elif self.cell_depth:
            return  # a chart in a cell has a table of its own
        elif element.tag == f"{_STYLE}style":
            self.style_name = element.get(f"{_STYLE}name", "")
        elif element.tag == f"{_STYLE}table-properties" and element.get(f"{_TABLE}display") == "false":
            self.hidden_styles.add(self.style_name)
        elif element.tag == f"{_TABLE}table":
            is_hidden = element.get(f"{_TABLE}style-name") in self.hidden_styles
            self.book.add_sheet(element.get(f"{_TABLE}name", ""), is_hidden=is_hidden)
            self.line = 1
            self.described_columns = 0
        elif element.tag == f"{_TABLE}table-column":
            first = self.described_columns
            self.described_columns += int(element.get(f"{_TABLE}number-columns-repeated", 1))
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                self.book.hide_columns(first, self.described_columns - 1)
        elif element.tag == f"{_TABLE}table-row":
            self.row_attributes = dict(element.attrib)
            self.column = 0
            self.values = {}

    def end(self, element: Element) -> bool:
        """Take in an element that is complete. Gives whether it can be dropped."""
        if element.tag in _CELLS:
            self.cell_depth -= 1
            if not self.cell_depth:
                self._end_cell(element)
        elif element.tag == f"{_TABLE}table-row" and not self.cell_depth:
            self._end_row()
        return not self.cell_depth

    def _end_cell(self, element: Element) -> None:
        first = self.column
        self.column += max(int(element.get(f"{_TABLE}number-columns-repeated", 1)), 1)
        value = _value(element)
        if value != "":
            check_limit(self.column, sheets.MOST_COLUMNS, "columns")
            self.values.update(dict.fromkeys(range(first, self.column), value))

    def _end_row(self) -> None:
        first = self.line
        self.line += max(int(self.row_attributes.get(f"{_TABLE}number-rows-repeated", 1)), 1)
        if self.values:
            check_limit(self.line - 1, sheets.MOST_ROWS, "rows in a sheet")
            is_hidden = self.row_attributes.get(f"{_TABLE}visibility", "visible") != "visible"
            for line in range(first, self.line):
                self.book.add_row(line, self.values, is_hidden=is_hidden)


def _value(cell: Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    number = cell.get(f"{_OFFICE}value")
    if cell.get(f"{_CALC}value-type") == "error":
        return _text(cell) or "#N/A"
    if kind in ("float", "currency") and number:
        return float(number)
    if kind == "percentage" and number:
        return PerCent(number)
    if kind == "date":
        return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", ""))
    duration = _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))
    if duration:
        hours, minutes, seconds = map(float, duration.groups())
        span = timedelta(hours=hours, minutes=minutes, seconds=seconds)
        return span if span.days else (datetime.min + span).time()  # noqa: DTZ901
    has_no_result = kind != "string" and cell.find(f"{_TEXT}p") is None
    if cell.get(f"{_TABLE}formula") and has_no_result:
        return NO_RESULT
    return _text(cell)


def _text(cell: Element) -> str:
    """The paragraphs of a cell, without those of its comment."""
    paragraphs = cell.findall(f"{_TEXT}p")
    for paragraph in paragraphs:
        for element in paragraph.iter():
            if element.tag in _SPACES:
                element.text = " "
    return " ".join("".join(paragraph.itertext()) for paragraph in paragraphs).strip()
