"""The sheets of an Excel workbook as rows of text, within limits of size."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any

from readers.codes import ErrorCode
from readers.model import ReadError, cut_off

MOST_UNPACKED_BYTES = 200_000_000
MOST_SHEETS = 20
MOST_ROWS = 500_000
MOST_COLUMNS = 500
MOST_CELLS = 10_000_000
_ZIP_START = b"PK\x03\x04"
_OLD_EXCEL_START = b"\xd0\xcf\x11\xe0"
Sheets = dict[str, list[list[str]]]


def is_workbook(content: bytes) -> bool:
    """Whether the bytes begin as an Excel workbook does, of the present kind or the old one."""
    return content.startswith((_ZIP_START, _OLD_EXCEL_START))


def sheets_of(content: bytes) -> Sheets:
    """The rows of each sheet of an .xlsx workbook, by the sheet's name. A formula gives its stored result.

    Raises `ReadError` if the workbook is of the old kind, damaged, or beyond a limit at the top of this module.
    """
    if content.startswith(_OLD_EXCEL_START):
        message = "The format is that of Excel before 2007, or is locked. Save it as .xlsx or CSV."
        raise ReadError(message, code=ErrorCode.UNSUPPORTED_FILE)
    try:
        with warnings.catch_warnings(action="ignore"):
            _check_archive(content)
            return _as_texts(_open_sheets(content))
    except ReadError:
        raise
    except Exception as error:  # zip, zlib, XML and openpyxl each raise their own for a damaged file
        message = f"The workbook is damaged ({type(error).__name__}). Save it again."
        raise ReadError(message, code=ErrorCode.DAMAGED) from None


def _check_archive(content: bytes) -> None:
    if not zipfile.is_zipfile(io.BytesIO(content)):
        raise cut_off(None, "the workbook has no end")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            message = f"A workbook may unpack to at most {MOST_UNPACKED_BYTES // 10**6} MB. Save it as CSV."
            raise ReadError(message, code=ErrorCode.TOO_LARGE)
        if "xl/workbook.xml" not in archive.namelist():
            message = "The format is not known: this archive is no Excel workbook. Save it as .xlsx or CSV."
            raise ReadError(message, code=ErrorCode.UNKNOWN_FORMAT)


def _open_sheets(content: bytes) -> Iterator[tuple[str, Iterable[Any]]]:
    """Each sheet's name and rows. They are read one by one, so that one far-off cell cannot fill the memory."""
    from openpyxl import load_workbook  # slow to import, and most files are text

    for sheet in load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # other programs write them wrongly
        yield sheet.title, sheet.values


def _as_texts(sheets: Iterable[tuple[str, Iterable[Iterable[Any]]]]) -> Sheets:
    texts: Sheets = {}
    cell_count = 0
    for name, rows in sheets:
        texts[name] = []
        for row in rows:
            cells = list(map(_as_text, row))
            cell_count += len(cells)
            while cells and not cells[-1]:
                cells.pop()
            texts[name].append(cells)
            _check_limit(len(texts), MOST_SHEETS, "sheets")
            _check_limit(len(texts[name]), MOST_ROWS, "rows in a sheet")
            _check_limit(len(cells), MOST_COLUMNS, "columns")
            _check_limit(cell_count, MOST_CELLS, "cells")
    return texts


def _check_limit(count: int, most: int, what: str) -> None:
    if count > most:
        message = f"A workbook may have at most {most:,} {what}. Save the data alone, as CSV."
        raise ReadError(message, code=ErrorCode.TOO_LARGE)


def _as_text(value: Any) -> str:
    match value:
        case None:
            return ""
        case float():
            return f"{value:.15g}"
        case datetime():  # Excel keeps it as a fraction of a day, which is good to a millisecond
            rounded = value + timedelta(microseconds=500)
            return rounded.isoformat(" ", "milliseconds").removesuffix(".000").removesuffix(" 00:00:00")
    return " ".join(str(value).split())
