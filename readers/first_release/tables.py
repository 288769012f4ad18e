"""An ordinary table: where it starts in a file, its headings and its rows."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from readers.first_release.dates import is_date
from readers.first_release.model import ReadError
from readers.first_release.numbers import DecimalSign, looks_numeric
from readers.first_release.source import DELIMITERS, Row, Source, key_of

_MOST_TITLE_LINES, _LOOKED_AT, _LONGEST_HEADING, _MOST_REMARKS = 30, 200, 100, 10
_SUMMING = {"total", "totals", "sum", "mean", "average", "median", "sd", "stdev", "standarddeviation"}
MISSING = {"", "-", "—", "na", "n/a", "#n/a", "nan", "null", "none"}


@dataclass(frozen=True)
class Table:
    headings: list[str]  # empty, if it has none
    rows: list[Row]
    delimiter: str
    remarks: list[str]

    @cached_property
    def sign(self) -> DecimalSign:
        return DecimalSign((cell for row in self.rows for cell in row.cells), self.delimiter)


def _has_data(row: Row) -> bool:
    return any(looks_numeric(cell) or is_date(cell) for cell in row.cells)


def _width(row: Row) -> int:
    return max(place for place, cell in enumerate(row.cells, 1) if cell)


def _header(rows: list[Row], is_known: Callable[[str], bool]) -> tuple[tuple[int, int, int], Row] | None:
    """The likeliest row of headings, with how likely it is."""
    found = []
    for place, row in enumerate(rows[:_MOST_TITLE_LINES]):
        named, below = [cell for cell in row.cells if cell], rows[place + 1 :]
        known = sum(map(is_known, named))
        if max(map(len, named)) > _LONGEST_HEADING or (_has_data(row) and known < 2) or len(named) + known < 2:
            continue
        fitting = sum(_has_data(each) and _width(each) <= len(row.cells) for each in below)
        alike = sum(len(each.cells) == len(row.cells) for each in below)
        if (known and not below) or (below and (known > 1 or min(fitting, 2 * alike) >= 0.8 * len(below))):
            found.append(((known, len(named), -place), row))
    return max(found, default=None)


def find_table(source: Source, is_known: Callable[[str], bool], *, needs_headings: bool = True) -> Table | None:
    """`is_known` tells a heading that the caller expects, which helps to find their row under a title."""
    starts = {each: list(islice(source.rows(each, multiline=True), _LOOKED_AT)) for each in DELIMITERS}
    headers = [(found, each) for each, rows in starts.items() if (found := _header(rows, is_known))]
    if headers:
        (_, header), delimiter = max(headers, key=lambda each: each[0][0])
        headings = header.cells[: _width(header)]
    elif needs_headings:
        return None
    else:
        # Commas come last: between semicolons or tabs, they are decimal signs.
        widths = {each: Counter(len(row.cells) for row in rows).most_common(1) for each, rows in starts.items()}
        delimiter = next((each for each, usual in widths.items() if usual and usual[0][0] > 1), "\t")
        header, headings = Row(0, []), []
    rows = [row for row in source.rows(delimiter, header.line, multiline=True) if row.cells != header.cells]
    source.check_end(rows)
    for row in rows if headings else ():
        if _width(row) > len(header.cells):
            hint = " Is a decimal comma splitting a number?" * (delimiter == ",")
            raise ReadError(f"This row has {_width(row)} cells, and the headings only {len(headings)}.{hint}", row.line)
    sums = [row.line for row in rows if key_of(next(filter(None, row.cells))) in _SUMMING] if headings else []
    remarks = [f"Line {line} sums up the others, and is left out." for line in sums[:_MOST_REMARKS]]
    if len(sums) > _MOST_REMARKS:
        remarks.append(f"In all, {len(sums)} such lines are left out.")
    decimals = [len(re.split("[.,]", row.cells[-1] + ".")[1]) for row in rows if looks_numeric(row.cells[-1])]
    if len(decimals) > 1 and source.is_open_at(rows[-1].line) and decimals[-1] < min(decimals[:-1]):
        remarks.append(f"Line {rows[-1].line} may be cut off: its last number has fewer digits than those above it.")
    left_out = set(sums)
    return Table(headings, [row for row in rows if row.line not in left_out], delimiter, remarks)
