"""What every kind of workbook is read into, and the limits that hold for all of them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from readers.codes import ErrorCode
from readers.model import ReadError
from readers.numbers import THOUSANDS_OR_THREE_DECIMALS, plain

MOST_UNPACKED_BYTES = 200_000_000
MOST_SHEETS = 20
MOST_ROWS = 500_000
MOST_COLUMNS = 500
MOST_CELLS = 10_000_000
NO_RESULT = "#NO RESULT"  # stands for a formula whose result the workbook does not store
_LITERAL_IN_A_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


class PerCent(float):
    """A fraction that its cell shows in per cent."""


@dataclass
class Sheet:
    """One sheet. Each row is a line of text, with tabs between its cells."""

    name: str
    is_hidden: bool
    lines: list[str] = field(default_factory=list)
    hidden_lines: set[int] = field(default_factory=set)  # counted from 1
    hidden_columns: set[int] = field(default_factory=set)  # counted from 0
    numbers_as_text: set[str] = field(default_factory=set)  # those like 1.413, whose point may group thousands


class Book:
    """Collects the sheets of one workbook row by row, and raises `ReadError` as soon as a limit is passed."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._cell_count = 0
        self._character_count = 0

    def add_sheet(self, name: str, *, is_hidden: bool) -> Sheet:
        """Begin the next sheet."""
        self.sheets.append(Sheet(name or f"Sheet {len(self.sheets) + 1}", is_hidden))
        check_limit(len(self.sheets), MOST_SHEETS, "sheets")
        return self.sheets[-1]

    def add_row(self, line: int, values: Mapping[int, object], *, is_hidden: bool = False) -> None:
        """Put a row on the last sheet. Its `values` are by their column, counted from 0."""
        sheet = self.sheets[-1]
        texts = {place: text for place, value in values.items() if (text := _as_text(value))}
        if not texts:
            return
        width = max(texts) + 1
        self._cell_count += width
        self._character_count += sum(map(len, texts.values()))
        check_limit(line, MOST_ROWS, "rows in a sheet")
        check_limit(width, MOST_COLUMNS, "columns")
        check_limit(self._cell_count, MOST_CELLS, "cells")
        check_limit(self._character_count, MOST_UNPACKED_BYTES, "characters")
        if line <= len(sheet.lines):
            raise ValueError("The rows are out of order.")
        sheet.lines += [""] * (line - 1 - len(sheet.lines))
        sheet.lines.append("\t".join(texts.get(place, "") for place in range(width)))
        if is_hidden:
            sheet.hidden_lines.add(line)
        for value in values.values():
            if isinstance(value, str):
                sheet.numbers_as_text.update(THOUSANDS_OR_THREE_DECIMALS.findall(value[:80]))

    def hide_columns(self, first: int, last: int) -> None:
        """Record that these columns of the last sheet are hidden. They are counted from 0."""
        self.sheets[-1].hidden_columns.update(range(max(first, 0), min(last + 1, MOST_COLUMNS)))


def check_limit(count: int, most: int, what: str) -> None:
    """Raise `ReadError` if a workbook has more than `most` of something."""
    if count > most:
        message = f"A workbook may have at most {most:,} {what}. Save the data alone, as CSV."
        raise ReadError(message, code=ErrorCode.TOO_LARGE)


@lru_cache(maxsize=256)
def shows_per_cent(number_format: str) -> bool:
    """Whether one of Excel's number formats multiplies by 100. A per-cent sign in quotes does not."""
    return "%" in _LITERAL_IN_A_FORMAT.sub("", number_format)


def _as_text(value: object) -> str:
    match value:
        case None:
            return ""
        case PerCent():
            return f"{plain(Decimal(f'{value:.15g}').scaleb(2))} %"
        case float():
            return f"{value:.15g}"
        case datetime():  # Excel keeps it as a fraction of a day, which is good to a millisecond
            rounded = value + timedelta(microseconds=500)
            return rounded.isoformat(" ", "milliseconds").removesuffix(".000").removesuffix(" 00:00:00")
        case time():
            return value.isoformat("milliseconds").removesuffix(".000")
    return " ".join(str(value).split())
