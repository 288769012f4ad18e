"""Which row of a text holds the headings, and which sign separates its cells."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from readers.source import DELIMITERS, FileRow, FileText
from readers.tables.cells import MEASURED_KINDS, CellKind, cell_of
from readers.tables.headings import without_brackets
from readers.tables.units import is_unit

IsKnown = Callable[[str], bool]
_MOST_TITLE_LINES = 150
_ROWS_LOOKED_AT = 50  # below a row that may hold the headings
_LONGEST_HEADING = 100
_DATA_KINDS = {*MEASURED_KINDS, CellKind.DATE, CellKind.MONTH, CellKind.TIME}
_ELEMENTS = {"Na", "Nd"}  # as headings, these are no marks for a missing value


class TableStart(NamedTuple):
    """Where a table begins."""

    header: FileRow | None  # None if it has no headings
    delimiter: str


class _Candidate(NamedTuple):
    """A row that may hold the headings."""

    row: FileRow
    delimiter: str
    known_count: int
    fits: bool  # whether the rows below are laid out as it is

    def likelihood(self) -> tuple[int, bool, int, int]:
        """More known headings win, then a fit to the rows below, then more headings, then the earlier row."""
        return self.known_count, self.fits, len(filled(self.row)), -self.row.line


@lru_cache(maxsize=8192)
def kind_of(cell: str) -> CellKind:
    """What a cell holds. The first rows of a file are looked at many times, so this remembers."""
    if cell in _ELEMENTS:
        return CellKind.TEXT
    return cell_of(cell).kind


def filled(row: FileRow) -> list[str]:
    """The cells of a row that are not empty."""
    return [cell for cell in row.cells if cell]


def width_of(row: FileRow) -> int:
    """The number of cells up to the last one that is filled."""
    width = len(row.cells)
    while not row.cells[width - 1]:
        width -= 1
    return width


def has_data(row: FileRow) -> bool:
    """Whether a row has a number, a limit, a date or a time."""
    return any(kind_of(cell) in _DATA_KINDS for cell in row.cells)


def measured_places(rows: Sequence[FileRow]) -> set[int]:
    """The places at which at least half of these rows that have data have a number or a limit."""
    data_rows = [row for row in rows if has_data(row)]
    counts = Counter(
        place for row in data_rows for place, cell in enumerate(row.cells) if kind_of(cell) in MEASURED_KINDS
    )
    return {place for place, count in counts.items() if 2 * count >= len(data_rows)}


def is_row_of_units(row: FileRow) -> bool:
    """Whether a row has no data, and at least half of its words are units or stand in brackets."""
    words = [cell for cell in row.cells if kind_of(cell) == CellKind.TEXT]
    if not words or any(kind_of(cell) in _DATA_KINDS and cell != "1" for cell in row.cells):
        return False
    unit_count = sum(is_unit(word) or without_brackets(word) != word for word in words)
    return 2 * unit_count >= len(words)


def find_start(source: FileText, is_known: IsKnown, chosen_line: int | None = None) -> TableStart:
    """The likeliest row of headings, or the one on `chosen_line`. Line 0 says that there is none."""
    after = max((chosen_line or 0) - 1, 0)
    first_rows = {}
    candidates = []
    for delimiter in "\t" if source.sheet else DELIMITERS:
        rows = list(islice(source.rows(delimiter, after, multiline=True), _MOST_TITLE_LINES + _ROWS_LOOKED_AT))
        first_rows[delimiter] = rows
        if chosen_line is None:
            candidates += _candidates(rows, delimiter, is_known)
        elif rows and rows[0].line == chosen_line:
            known_count = sum(map(is_known, filled(rows[0])))
            candidates.append(_Candidate(rows[0], delimiter, known_count, _fits(rows[0], rows[1:])))
    usual = _usual_delimiter(first_rows)
    # Between tabs or semicolons, a comma belongs to its cell.
    if usual != ",":
        candidates = [each for each in candidates if each.delimiter != "," or each.known_count >= 2]
    if not candidates:
        return TableStart(None, usual)
    likeliest = max(candidates, key=_Candidate.likelihood)
    return TableStart(likeliest.row, likeliest.delimiter)


def _candidates(rows: list[FileRow], delimiter: str, is_known: IsKnown) -> list[_Candidate]:
    candidates: list[_Candidate] = []
    for place, row in enumerate(rows[:_MOST_TITLE_LINES]):
        headings = filled(row)
        if max(map(len, headings)) > _LONGEST_HEADING:
            continue
        is_under_headings = bool(candidates) and candidates[-1].row == rows[place - 1]
        if is_under_headings and len(filled(rows[place - 1])) >= len(headings) and is_row_of_units(row):
            continue
        if place and _continues(row, rows[place - 1]):
            continue
        below = rows[place + 1 : place + 1 + _ROWS_LOOKED_AT]
        known_count = sum(is_known(heading) for heading in headings if kind_of(heading) == CellKind.TEXT)
        if _may_be_header(row, known_count, below, is_known):
            is_among_data = place > 0 and known_count < 2 and _is_like(rows[place - 1], below, row)
            if not is_among_data:
                candidates.append(_Candidate(row, delimiter, known_count, _fits(row, below)))
    return candidates


def _continues(row: FileRow, above: FileRow) -> bool:
    """Whether a row has data in just the same places as the row above it."""
    return has_data(row) and list(map(kind_of, row.cells)) == list(map(kind_of, above.cells))


def _may_be_header(row: FileRow, known_count: int, below: list[FileRow], is_known: IsKnown) -> bool:
    if has_data(row):
        return known_count > 0 and bool(below) and _has_numbers_as_headings(row, known_count, below, is_known)
    if known_count >= 2:
        return True
    if any(kind_of(row.at(place)) == CellKind.MISSING for place in measured_places(below)):
        return False
    if known_count == 0 and (len(filled(row)) == 1 or not below):
        return False
    if known_count == 1 and not any(map(has_data, below)):
        return all(width_of(other) <= len(row.cells) for other in below)  # a list of names
    return _fits(row, below)


def _has_numbers_as_headings(row: FileRow, known_count: int, below: list[FileRow], is_known: IsKnown) -> bool:
    """Whether a row such as "Bottle, 1, 2, 3" holds headings. Rows of data would have known words below it too."""
    known_places = [place for place, cell in enumerate(row.cells) if kind_of(cell) == CellKind.TEXT and is_known(cell)]
    for other in below:
        if all(kind_of(other.at(place)) == CellKind.TEXT and is_known(other.at(place)) for place in known_places):
            return False
    data = [cell for cell in row.cells if kind_of(cell) in _DATA_KINDS]
    if any(kind_of(cell) != CellKind.NUMBER or "." in cell or "," in cell for cell in data):
        return known_count > len(data) and known_count >= 2
    return known_count >= 2 or (len(data) >= 2 and len(set(data)) == len(data) and _fits(row, below))


def _fits(row: FileRow, below: list[FileRow]) -> bool:
    """Whether most rows below hold data that fits under this one, and many have just as many cells."""
    data_rows = [other for other in below if has_data(other)]
    if not data_rows:
        return not below
    fitting_count = sum(width_of(other) <= len(row.cells) + 1 for other in data_rows)
    alike_count = sum(len(row.cells) in (len(other.cells), width_of(other)) for other in data_rows)
    return min(fitting_count, 2 * alike_count) >= 0.8 * len(data_rows) and 3 * len(data_rows) >= len(below)


def _is_like(above: FileRow, below: list[FileRow], row: FileRow) -> bool:
    """Whether the row just above is laid out as the data below, so that the row between them is data too."""
    places = measured_places(below)
    is_next_to_it = above.line == row.line - 1 and not above.cells[0].endswith((":", "="))
    return is_next_to_it and bool(places) and measured_places([above]) == places


def _usual_delimiter(first_rows: dict[str, list[FileRow]]) -> str:
    """The first delimiter that splits the usual row. Between tabs or semicolons, a comma is a decimal sign."""
    for delimiter, rows in first_rows.items():
        if 2 * sum(len(row.cells) > 1 for row in rows) >= len(rows) > 0:
            return delimiter
    return "\t"
