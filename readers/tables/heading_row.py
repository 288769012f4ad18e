"""Which row of a text holds the headings, and which sign separates its cells."""

import re
from collections.abc import Callable
from itertools import islice, takewhile
from typing import NamedTuple

from readers.source import DELIMITERS, FileRow, FileText
from readers.tables.cells import CellKind
from readers.tables.shapes import DATA_KINDS, filled, has_data, kind_of, kinds_of, measured_places, width_of
from readers.tables.subheadings import belongs_to_headings

IsKnown = Callable[[str], bool]
_MOST_TITLE_LINES = 300
_ROWS_LOOKED_AT = 30  # below a row that may hold the headings
_LONGEST_HEADING = 100
_MOST_CANDIDATES = 20


class TableStart(NamedTuple):
    """Where a table begins."""

    header: FileRow | None  # None if it has no headings
    delimiter: str


class _Candidate(NamedTuple):
    """A row that may hold the headings."""

    row: FileRow
    delimiter: str
    known_count: int
    leads: bool  # whether data follows it at once, laid out as it is

    def likelihood(self) -> tuple[bool, int, int, int]:
        """A row that leads data wins, then more known headings, then more headings, then the earlier row."""
        return self.leads, self.known_count, len(filled(self.row)), -self.row.line


def find_start(source: FileText, is_known: IsKnown, chosen_line: int | None = None) -> TableStart:
    """The likeliest row of headings, or the one on `chosen_line`. Line 0 says that there is none."""
    after = max((chosen_line or 0) - 1, 0)
    first_rows = {}
    for delimiter in "\t" if source.sheet else DELIMITERS:
        if delimiter != "\t" and not any(delimiter in text for _, text in islice(source.filled(after), 1000)):
            continue
        rows = source.rows(delimiter, after, multiline=True)
        first_rows[delimiter] = list(islice(rows, _MOST_TITLE_LINES + _ROWS_LOOKED_AT))
    usual = _usual_delimiter(first_rows)
    candidates = []
    for delimiter, its_rows in first_rows.items():
        search = _Search(its_rows, delimiter, is_known, is_a_sheet=bool(source.sheet))
        if chosen_line is None:
            candidates += search.candidates()
        elif its_rows and its_rows[0].line == chosen_line:
            candidates.append(search.candidate_at(0))
    # A sign that does not split the usual row belongs to its cell, as a decimal comma does between tabs.
    candidates = [each for each in candidates if each.delimiter == usual or each.known_count >= 2 or _is_clear(each)]
    if not candidates:
        return TableStart(None, usual)
    likeliest = max(candidates, key=_Candidate.likelihood)
    return TableStart(likeliest.row, likeliest.delimiter)


def _is_clear(candidate: _Candidate) -> bool:
    return candidate.leads and candidate.delimiter != "," and len(filled(candidate.row)) > 1


class _Search:
    """Looks for headings among the first rows of a text, as one delimiter splits them."""

    def __init__(self, rows: list[FileRow], delimiter: str, is_known: IsKnown, *, is_a_sheet: bool) -> None:
        self.rows = rows
        self.delimiter = delimiter
        self.is_known = is_known
        self.is_a_sheet = is_a_sheet

    def candidates(self) -> list[_Candidate]:
        found: list[_Candidate] = []
        for place in range(min(len(self.rows), _MOST_TITLE_LINES)):
            if self._may_be_header(place) and not (found and self._is_under(found[-1], place)):
                found.append(self.candidate_at(place))
            if sum(each.leads for each in found) == _MOST_CANDIDATES:
                break
        return found

    def candidate_at(self, place: int) -> _Candidate:
        row = self.rows[place]
        below = self._below(place)
        places = measured_places(below)
        between = takewhile(lambda other: not has_data(other), below)
        has_other_headings = any(
            _has_words_at(other, places) and not belongs_to_headings(other, places) and not _is_a_failure(other, row)
            for other in between
        )
        leads = bool(places) and not has_other_headings and self._fits(row, below)
        return _Candidate(row, self.delimiter, len(self._known_places(row)), leads)

    def _below(self, place: int) -> list[FileRow]:
        return self.rows[place + 1 : place + 1 + _ROWS_LOOKED_AT]

    def _known_places(self, row: FileRow) -> list[int]:
        places = [place for place, kind in enumerate(kinds_of(row)) if kind == CellKind.TEXT]
        return [place for place in places if self.is_known(row.cells[place])]

    def _may_be_header(self, place: int) -> bool:
        row = self.rows[place]
        if max(map(len, row.cells)) > _LONGEST_HEADING:
            return False
        below = self._below(place)
        if has_data(row):
            return bool(below) and not self._continues(place) and self._has_numbers_as_headings(row, below)
        if len(row.cells) == 1 and sum(map(row.cells[0].count, DELIMITERS)) > 1:
            return False  # this line is for another delimiter to split
        known_count = len(self._known_places(row))
        if known_count >= 2:
            return True
        if known_count == 0 and (len(filled(row)) == 1 or not below):
            return False
        places = measured_places(below)
        has_a_missing_value = any(kind_of(row.at(column)) == CellKind.MISSING for column in places)
        if has_a_missing_value or self._follows_data(place, places):
            return False
        if known_count == 1 and not any(map(has_data, below)):
            return all(width_of(other) <= len(row.cells) for other in below)  # a list of names
        return self._fits(row, below)

    def _is_under(self, header: _Candidate, place: int) -> bool:
        """Whether a row is the row of units, or a first row with no values, under a likelier row of headings."""
        row = self.rows[place]
        if header.row != self.rows[place - 1] or not header.leads or has_data(row):
            return False
        return len(filled(header.row)) >= len(filled(row)) and len(self._known_places(row)) <= header.known_count

    def _continues(self, place: int) -> bool:
        """Whether a row has data in just the same places as the row above it."""
        return place > 0 and kinds_of(self.rows[place]) == kinds_of(self.rows[place - 1])

    def _follows_data(self, place: int, places: set[int]) -> bool:
        """Whether the row just above is laid out as the data below, so that the row between them is data too."""
        if place == 0 or not places:
            return False
        if len({self.rows[place].at(column) for column in places} - {""}) > 1:
            return False  # a row of data would not have several different words in place of its numbers
        above = self.rows[place - 1]
        is_next_to_it = above.line == self.rows[place].line - 1 and not above.cells[0].endswith((":", "="))
        return is_next_to_it and measured_places([above]) == places

    def _has_numbers_as_headings(self, row: FileRow, below: list[FileRow]) -> bool:
        """Whether a row such as "Bottle, 1, 2, 3" holds headings. Rows of data would have its known words below too."""
        data = [cell for cell in row.cells if kind_of(cell) in DATA_KINDS]
        known_places = self._known_places(row)
        if not known_places:
            counts_from_one = data == [str(number) for number in range(1, len(data) + 1)]
            return not row.cells[0] and len(data) > 2 and counts_from_one and self._fits(row, below)
        if any(set(known_places) <= set(self._known_places(other)) for other in below):
            return False
        if not all(map(str.isdecimal, data)):
            return len(known_places) > max(len(data), 1)
        if len(known_places) >= 2:
            return True
        return len(set(data)) == len(data) >= 2 and self._fits(row, below)

    def _fits(self, row: FileRow, below: list[FileRow]) -> bool:
        """Whether most rows below hold data that fits under this one, and many have about as many cells."""
        data_rows = [other for other in below if has_data(other)]
        text_rows = [other for other in below if not has_data(other) and CellKind.MISSING not in kinds_of(other)]
        if not data_rows or len(text_rows) > 2 * len(data_rows):
            return not below
        width = len(row.cells)
        if self.is_a_sheet:  # its rows end at their last filled cell, and notes may stand beside the table
            return sum(width_of(other) <= max(width + 1, 1.5 * width) for other in data_rows) >= 0.6 * len(data_rows)
        fitting_count = sum(width_of(other) <= width + 1 for other in data_rows)
        alike_count = sum(width in (len(other.cells), width_of(other), width_of(other) - 1) for other in data_rows)
        return min(fitting_count, 2 * alike_count) >= 0.8 * len(data_rows)


def _has_words_at(row: FileRow, places: set[int]) -> bool:
    return any(kind_of(row.at(place)) == CellKind.TEXT for place in places)


def _is_a_failure(row: FileRow, header: FileRow) -> bool:
    """Whether a row such as "A, failed" is the first row of data, with a word in place of its value."""
    words = r"fail|error|err\b|lost|broke|leak|bad|invalid|reject|skip|spil|empty|no |not |high|low|fehl"
    is_alike = width_of(row) <= len(header.cells)
    return is_alike and any(re.match(words, cell, re.IGNORECASE) for cell in row.cells[1:])


def _usual_delimiter(first_rows: dict[str, list[FileRow]]) -> str:
    """The first delimiter that splits the usual row of data. Between tabs or semicolons, a comma is a decimal sign."""
    for delimiter, rows in first_rows.items():
        # The last rows count, because a long title may stand above a short table.
        last_rows = [row for row in rows if not row.cells[0].startswith("#") and re.search("[0-9]", "".join(row.cells))]
        last_rows = last_rows[-_ROWS_LOOKED_AT:] or rows
        if 2 * sum(len(row.cells) > 1 for row in last_rows) >= len(last_rows) > 0:
            return delimiter
    return "\t"
