"""The sheets of an Excel workbook as rows of text, within bounds."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any

from readers.first_release.model import ReadError, cut_off

MOST_UNPACKED_BYTES, MOST_ROWS, MOST_COLUMNS, MOST_CELLS, MOST_SHEETS = 200_000_000, 500_000, 500, 10_000_000, 20
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
Sheets = dict[str, list[list[str]]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def _as_text(value: Any) -> str:
    match value:
        case None:
            return ""
        case float():
            return f"{value:.15g}"
        case datetime():  # kept as a fraction of a day, which is good to a millisecond
            rounded = value + timedelta(microseconds=500)
            return rounded.isoformat(" ", "milliseconds").removesuffix(".000").removesuffix(" 00:00:00")
    return " ".join(str(value).split())


def _bounded(sheets: Iterable[tuple[str, Iterable[Iterable[Any]]]]) -> Sheets:
    found: Sheets = {}
    count = 0
    for name, rows in sheets:
        found[name] = []
        for row in rows:
            cells = list(map(_as_text, row))
            count += len(cells)
            while cells and not cells[-1]:
                cells.pop()
            found[name].append(cells)
            for size, most, what in (
                (len(found), MOST_SHEETS, "sheets"),
                (len(found[name]), MOST_ROWS, "rows in a sheet"),
                (len(cells), MOST_COLUMNS, "columns"),
                (count, MOST_CELLS, "cells"),
            ):
                if size > most:
                    raise ReadError(f"A workbook may have at most {most:,} {what}. Save the data alone, as CSV.")
    return found


def _sheets(content: bytes) -> Iterator[tuple[str, Iterable[Any]]]:
    """Row by row, so that one far-off cell cannot claim memory for the whole rectangle that it spans."""
    from openpyxl import load_workbook

    if not zipfile.is_zipfile(io.BytesIO(content)):
        raise cut_off(None, "the workbook has no end")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise ReadError(f"A workbook may unpack to at most {MOST_UNPACKED_BYTES // 10**6} MB. Save it as CSV.")
        if "xl/workbook.xml" not in archive.namelist():
            raise ReadError("The format is not known: this archive is no Excel workbook. Save it as .xlsx or CSV.")
    for sheet in load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # other programs write them wrongly
        yield sheet.title, sheet.values


def sheets_of(content: bytes) -> Sheets:
    if content.startswith(_OLD_EXCEL):
        raise ReadError("The format is that of Excel before 2007, or is locked. Save it as .xlsx or CSV.")
    try:
        with warnings.catch_warnings(action="ignore"):
            return _bounded(_sheets(content))
    except ReadError:
        raise
    except Exception as error:  # zip, zlib, XML and openpyxl each raise their own for a damaged file
        raise ReadError(f"The workbook is damaged ({type(error).__name__}). Save it again.") from None
