"""The rows just under a table's headings that belong to them: a row of units, or a second row of headings."""

from collections.abc import Collection, Sequence

from readers.source import FileRow, key_of
from readers.tables.cells import MISSING, CellKind
from readers.tables.headings import Heading, heading_of, without_brackets
from readers.tables.shapes import DATA_KINDS, filled, has_data, kind_of, width_of
from readers.tables.units import is_unit

MOST_ROWS_UNDER_HEADINGS = 3


def is_row_of_units(row: FileRow) -> bool:
    """Whether a row has no data, and at least half of its words are units or stand in brackets."""
    words = [cell for cell in row.cells if kind_of(cell) == CellKind.TEXT]
    if not words or any(kind_of(cell) in DATA_KINDS and cell != "1" for cell in row.cells):
        return False
    unit_count = sum(is_unit(word) or without_brackets(word) != word for word in words)
    return 2 * unit_count >= len(words)


def belongs_to_headings(row: FileRow, places: Collection[int]) -> bool:
    """Whether a row names no sample, and has words at the `places` where the rows of data have numbers."""
    words = [row.at(place) for place in places if kind_of(row.at(place)) == CellKind.TEXT]
    if not words:  # the column of values may be mostly empty
        cells = [cell for cell in filled(row) if cell != "-"]
        shortest = 2 if row.cells[0] in ("", "-") else 3  # a short word in the first cell may name a sample
        return bool(cells) and all(is_unit(without_brackets(cell)) and len(cell) >= shortest for cell in cells)
    if is_row_of_units(row) and any(is_unit(word) or without_brackets(word) != word for word in words):
        return True
    if has_data(row):
        return False
    names_no_sample = not row.cells[0] or key_of(row.cells[0]) in ("unit", "units", "einheit")
    return names_no_sample or any(map(is_unit, words))


def counted_places(headings: Sequence[Heading], row: FileRow) -> list[int]:
    """The places of a row such as 1, 2, 3 that counts the columns under one heading; none for any other row."""
    places = [place for place, cell in enumerate(row.cells) if cell]
    above = [bool(heading.text) for heading in _as_wide_as(headings, row)[places[0] : places[-1] + 1]]
    is_under_one_heading = above[0] and not any(above[1:]) and len(above) == len(places)
    counts = [str(count) for count in range(1, len(places) + 1)]
    if len(places) < 2 or places[0] == 0 or not is_under_one_heading or filled(row) != counts:
        return []
    return places


def gives_units(row: FileRow, places: Collection[int]) -> bool:
    """Whether a row that belongs to the headings gives units, and not further names."""
    return is_row_of_units(row) or any(is_unit(row.at(place)) for place in places)


def with_units(headings: Sequence[Heading], row: FileRow, places: Collection[int]) -> list[Heading]:
    """The headings with the units, and any coverage factors, of a row under them."""
    completed = []
    for place, heading in enumerate(_as_wide_as(headings, row)):
        written = heading_of(f"_ ({without_brackets(row.at(place))})")
        is_a_unit = place in places or is_unit(written.unit)
        if is_a_unit and written.unit.casefold() not in MISSING:
            heading = heading._replace(unit=written.unit)
        if written.k or written.is_expanded:
            heading = heading._replace(k=written.k, is_expanded=written.is_expanded)
        completed.append(heading)
    return completed


def joined(headings: Sequence[Heading], row: FileRow, counted: Collection[int] = ()) -> list[Heading]:
    """Headings of two rows. An upper one also stands over the columns to its right that have none.

    The columns that were `counted` in an earlier row keep their headings.
    """
    completed = []
    upper = ""
    for place, heading in enumerate(_as_wide_as(headings, row)):
        if place in counted:
            completed.append(heading)
            upper = ""
            continue
        if heading.text or not row.at(place):
            upper = heading.text
        completed.append(heading_of(f"{upper} {row.at(place)}".strip()))
    return completed


def _as_wide_as(headings: Sequence[Heading], row: FileRow) -> list[Heading]:
    return [*headings, *(heading_of("") for _ in range(len(headings), width_of(row)))]
