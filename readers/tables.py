"""An ordinary table: where it starts in a file, its headings and its rows."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from readers.codes import ErrorCode, WarningCode
from readers.dates import is_date
from readers.model import FileWarning, ReadError
from readers.numbers import DecimalSign, looks_numeric
from readers.source import DELIMITERS, FileRow, FileText, key_of

MISSING = {"", "-", "—", "na", "n/a", "#n/a", "nan", "null", "none"}  # in lower case: cells that hold no value
_SUMMARY_LABELS = {"total", "totals", "sum", "mean", "average", "median", "sd", "stdev", "standarddeviation"}
_MOST_TITLE_LINES = 30
_ROWS_LOOKED_AT = 200
_LONGEST_HEADING = 100
_MOST_SUMMARIES_NAMED = 10


@dataclass(frozen=True)
class FileTable:
    """A table as it was found in a file, without its title and without rows such as "Mean"."""

    headings: list[str]  # empty, if it has none
    rows: list[FileRow]
    delimiter: str
    warnings: list[FileWarning]

    @property
    def remarks(self) -> list[str]:
        """The messages of its warnings, for a page to show."""
        return [warning.message for warning in self.warnings]

    @cached_property
    def sign(self) -> DecimalSign:
        """What reads this table's numbers, with the decimal sign that they show."""
        return DecimalSign((cell for row in self.rows for cell in row.cells), self.delimiter)


class _HeaderCandidate(NamedTuple):
    """A row that may hold the headings."""

    row: FileRow
    delimiter: str
    known_count: int
    heading_count: int
    place: int  # among the file's rows

    def likelihood(self) -> tuple[int, int, int]:
        """More known headings win, then more headings, then the earlier row."""
        return self.known_count, self.heading_count, -self.place


def find_table(source: FileText, is_known: Callable[[str], bool], *, needs_headings: bool = True) -> FileTable | None:
    r"""The table in a text; None if it `needs_headings` and has none.

    `is_known` says whether the caller expects a heading, which helps to find their row under a title. Raises
    `ReadError` if a row is wider than the headings, or the last row is cut off.

    >>> text = FileText.of_text("Monday's run\nBottle;Rt\n12;0,99982\nMean;0,99982\n")
    >>> table = find_table(text, is_known=lambda heading: heading == "Rt")
    >>> table.headings, table.rows
    (['Bottle', 'Rt'], [FileRow(line=3, cells=['12', '0,99982'])])
    """
    first_rows = {}
    candidates = []
    for delimiter in DELIMITERS:
        first_rows[delimiter] = list(islice(source.rows(delimiter, multiline=True), _ROWS_LOOKED_AT))
        candidates += _header_candidates(first_rows[delimiter], delimiter, is_known)
    if candidates:
        likeliest = max(candidates, key=_HeaderCandidate.likelihood)
        return _table_under(source, likeliest.row, likeliest.delimiter)
    if needs_headings:
        return None
    return _table_without_headings(source, _usual_delimiter(first_rows))


def _has_data(row: FileRow) -> bool:
    return any(looks_numeric(cell) or is_date(cell) for cell in row.cells)


def _width(row: FileRow) -> int:
    """The number of cells up to the last one that is filled."""
    return max(place for place, cell in enumerate(row.cells, 1) if cell)


def _header_candidates(rows: list[FileRow], delimiter: str, is_known: Callable[[str], bool]) -> list[_HeaderCandidate]:
    candidates = []
    for place, row in enumerate(rows[:_MOST_TITLE_LINES]):
        headings = [cell for cell in row.cells if cell]
        known_count = sum(map(is_known, headings))
        if _may_be_header(row, headings, known_count, below=rows[place + 1 :]):
            candidates.append(_HeaderCandidate(row, delimiter, known_count, len(headings), place))
    return candidates


def _may_be_header(row: FileRow, headings: list[str], known_count: int, below: list[FileRow]) -> bool:
    if max(map(len, headings)) > _LONGEST_HEADING:
        return False
    if known_count >= 2:
        return True
    if _has_data(row):
        return False
    if known_count == 0 and (len(headings) == 1 or not below):
        return False
    # Most rows below must hold data that fits under it, and many must have just as many cells.
    fitting_count = sum(_has_data(other) and _width(other) <= len(row.cells) for other in below)
    alike_count = sum(len(other.cells) == len(row.cells) for other in below)
    return min(fitting_count, 2 * alike_count) >= 0.8 * len(below)


def _usual_delimiter(first_rows: dict[str, list[FileRow]]) -> str:
    """The first delimiter that splits the usual row. Between tabs or semicolons, a comma is a decimal sign."""
    for delimiter, rows in first_rows.items():
        if rows:
            [(usual_width, _)] = Counter(len(row.cells) for row in rows).most_common(1)
            if usual_width > 1:
                return delimiter
    return "\t"


def _table_without_headings(source: FileText, delimiter: str) -> FileTable:
    rows = list(source.rows(delimiter, multiline=True))
    source.check_end(rows)
    return FileTable([], rows, delimiter, _cut_off_warnings(source, rows))


def _table_under(source: FileText, header: FileRow, delimiter: str) -> FileTable:
    headings = header.cells[: _width(header)]
    rows = [row for row in source.rows(delimiter, header.line, multiline=True) if row.cells != header.cells]
    source.check_end(rows)
    data_rows = []
    summary_lines = []
    for row in rows:
        if _width(row) > len(header.cells):
            message = f"This row has {_width(row)} cells, and the headings only {len(headings)}."
            if delimiter == ",":
                message += " Is a decimal comma splitting a number?"
            raise ReadError(message, row.line, code=ErrorCode.MALFORMED_ROW)
        first_cell = next(cell for cell in row.cells if cell)
        if key_of(first_cell) in _SUMMARY_LABELS:
            summary_lines.append(row.line)
        else:
            data_rows.append(row)
    warnings = _summary_warnings(summary_lines) + _cut_off_warnings(source, rows)
    return FileTable(headings, data_rows, delimiter, warnings)


def _summary_warnings(lines: list[int]) -> list[FileWarning]:
    messages = [f"Line {line} sums up the others, and is left out." for line in lines[:_MOST_SUMMARIES_NAMED]]
    if len(lines) > _MOST_SUMMARIES_NAMED:
        messages.append(f"In all, {len(lines)} such lines are left out.")
    return [FileWarning(WarningCode.SUMMARY_ROW_LEFT_OUT, message) for message in messages]


def _cut_off_warnings(source: FileText, rows: list[FileRow]) -> list[FileWarning]:
    """A warning if the last line has no line end, and its number has fewer decimals than all above it."""
    if not rows or not source.is_open_at(rows[-1].line):
        return []
    decimals = [_length_after_sign(row.cells[-1]) for row in rows if looks_numeric(row.cells[-1])]
    if len(decimals) < 2 or decimals[-1] >= min(decimals[:-1]):
        return []
    message = f"Line {rows[-1].line} may be cut off: its last number has fewer digits than those above it."
    return [FileWarning(WarningCode.MAY_BE_CUT_OFF, message)]


def _length_after_sign(number: str) -> int:
    parts = re.split("[.,]", number)
    if len(parts) == 1:
        return 0
    return len(parts[1])
