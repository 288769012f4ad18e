"""A file or a pasted block as the rows of a grid."""

import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from readers.dates import Clock, is_date
from readers.model import ReadError
from readers.numbers import looks_numeric
from readers.source import key_of, texts_of
from readers.tables import MISSING, find_table

Rows = list[dict[str, str]]


class Block(NamedTuple):
    rows: Rows
    remarks: list[str]
    columns: dict[str, str | None]  # by the table's heading, the grid's key


class HeadingsError(ReadError):
    """One that a person can settle, by saying what the columns are."""

    def __init__(self, message: str, columns: dict[str, str | None]) -> None:
        super().__init__(message)
        self.columns = columns


def _loosely(heading: str) -> str:
    return key_of(unicodedata.normalize("NFKC", heading))


def rows_from(
    content: bytes,
    headings: Mapping[str, Sequence[str]],
    numeric: Collection[str],
    units: Mapping[str, str],
    chosen: Mapping[str, str] | None = None,
) -> Block:
    """By their headings or, without any, in the grid's order. `headings` are by the grid's key.

    `chosen` is what a person has said that the table's headings stand for.
    """

    def column_of(heading: str) -> str | None:
        if chosen and heading in chosen:
            return chosen[heading] if chosen[heading] in headings else None
        # Only the case tells u from U. A unit in brackets is not part of the name.
        for spelt in (heading.strip(), heading.rpartition(" (")[0]):
            for same in (str, key_of, _loosely):
                if found := [key for key, names in headings.items() if spelt and same(spelt) in map(same, names)]:
                    return found[0]
        return None

    source = texts_of(content)[0]
    table = find_table(source, lambda heading: bool(column_of(heading)), needs_headings=False)
    assert table is not None
    keys = [column_of(heading) for heading in table.headings] if table.headings else list(headings)
    columns = {heading: key for heading, key in zip(table.headings, keys, strict=False) if heading}
    if table.headings and not any(keys):
        known = ", ".join(names[0] for names in headings.values())
        raise HeadingsError(f"None of its headings is one of: {known}.", columns)
    if twice := [key for key in keys if key and keys.count(key) > 1]:
        both = " and ".join(
            f"“{heading}”" for heading, key in zip(table.headings, keys, strict=True) if key == twice[0]
        )
        raise HeadingsError(f"Its columns {both} could each be {headings[twice[0]][0]}. Leave one out.", columns)
    for heading, key in zip(table.headings, keys, strict=False):
        written = heading.rpartition(" (")[2].removesuffix(")") if " (" in heading else ""
        if key and key_of(heading) in map(key_of, headings[key]):
            continue
        if key in numeric and written and key_of(written) != key_of(unit := units.get(key or "", "")):
            wanted = f"be in {unit}" if unit else "be a plain number, with no unit or factor"
            raise ReadError(f"The column “{heading}” must {wanted}. Convert it, and its heading.")
    rows = []
    for row in table.rows:
        if not table.headings and any(row.cells[len(keys) :]):
            raise ReadError(f"This row has more cells than the {len(keys)} columns here.", row.line)
        cells = {key: row.at(place) for place, key in enumerate(keys) if key}
        for key in cells.keys() & numeric:
            if looks_numeric(text := cells[key]):
                cells[key] = table.sign.number(text, row.line, headings[key][0])
            elif text.casefold() in MISSING:
                cells[key] = ""
        rows.append(cells)
    left_out = [heading for heading, key in columns.items() if not key]
    remarks = [f"These columns are left out: {', '.join(left_out)}." * bool(left_out), source.remark, *table.remarks]
    return Block(rows, list(filter(None, remarks)), columns)


def iso_dates(rows: Rows, keys: Collection[str], order: str) -> Rows:
    """What is no date is left for the model to refuse."""
    clock = Clock((row.get(key, "") for row in rows for key in keys), order)
    return [
        row | {key: str(clock.read(row[key], None).date()) for key in keys if is_date(row.get(key, ""))} for row in rows
    ]
