"""A file or a pasted block as the rows of a grid."""

import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from readers.codes import ErrorCode
from readers.dates import Clock, is_date
from readers.model import ReadError
from readers.numbers import looks_numeric
from readers.source import key_of, texts_of
from readers.tables.cells import MISSING
from readers.tables.layout import FileTable, find_table

Rows = list[dict[str, str]]


class Block(NamedTuple):
    """What was read from a table: its rows by the grid's keys, and remarks for the person who loaded it."""

    rows: Rows
    remarks: list[str]
    columns: dict[str, str | None]  # by the table's heading, the grid's key


class HeadingsError(ReadError):
    """An error that a person can settle by saying what the columns are."""

    def __init__(self, message: str, columns: dict[str, str | None], code: ErrorCode) -> None:
        super().__init__(message, code=code)
        self.columns = columns


def _written(table: FileTable) -> list[str]:
    if table.heading_line is None:
        return []
    return [heading.text for heading in table.headings]


def _loosely(heading: str) -> str:
    return key_of(unicodedata.normalize("NFKC", heading))


def _key_of_heading(heading: str, headings: Mapping[str, Sequence[str]], chosen: Mapping[str, str]) -> str | None:
    """The key of the grid's column that a table's heading stands for; None if there is none."""
    if heading in chosen:
        if chosen[heading] in headings:
            return chosen[heading]
        return None
    without_unit = heading.rpartition(" (")[0]
    for spelling in (heading.strip(), without_unit):
        if not spelling:
            continue
        # The exact spelling is tried first, because only the case tells u from U.
        for normalise in (str, key_of, _loosely):
            for key, names in headings.items():
                if normalise(spelling) in map(normalise, names):
                    return key
    return None


def _check_headings(
    table: FileTable, keys: list[str | None], headings: Mapping[str, Sequence[str]], columns: dict[str, str | None]
) -> None:
    """Refuse a table in which no column is known, or two columns stand for the same."""
    if _written(table) and not any(keys):
        known = ", ".join(names[0] for names in headings.values())
        raise HeadingsError(f"None of its headings is one of: {known}.", columns, ErrorCode.MISSING_COLUMN)
    for key in keys:
        if key and keys.count(key) > 1:
            rivals = [f"“{heading}”" for heading, other in zip(_written(table), keys, strict=True) if other == key]
            message = f"Its columns {' and '.join(rivals)} could each be {headings[key][0]}. Leave one out."
            raise HeadingsError(message, columns, ErrorCode.AMBIGUOUS_COLUMN)


def _check_unit(heading: str, names: Sequence[str], unit: str) -> None:
    """Refuse a column of numbers whose heading gives another unit in brackets than the grid's."""
    if " (" not in heading or key_of(heading) in map(key_of, names):
        return
    written_unit = heading.rpartition(" (")[2].removesuffix(")")
    if not written_unit or key_of(written_unit) == key_of(unit):
        return
    wanted = f"be in {unit}" if unit else "be a plain number, with no unit or factor"
    raise ReadError(f"The column “{heading}” must {wanted}. Convert it, and its heading.", code=ErrorCode.WRONG_UNIT)


def _read_rows(
    table: FileTable, keys: list[str | None], headings: Mapping[str, Sequence[str]], numeric: Collection[str]
) -> Rows:
    rows = []
    sign = table.decimal_sign()
    for row in table.rows:
        if not _written(table) and any(row.cells[len(keys) :]):
            message = f"This row has more cells than the {len(keys)} columns here."
            raise ReadError(message, row.line, code=ErrorCode.MALFORMED_ROW)
        cells = {key: row.at(place) for place, key in enumerate(keys) if key}
        for key, text in cells.items():
            if key not in numeric:
                continue
            if looks_numeric(text):
                cells[key] = sign.number(text, row.line, headings[key][0])
            elif text.casefold() in MISSING:
                cells[key] = ""
        rows.append(cells)
    if sign.doubt and sign.doubt.is_contradicted:
        raise ReadError(sign.doubt.message, sign.doubt.line, code=ErrorCode.AMBIGUOUS_NUMBER)
    return rows


def rows_from(
    content: bytes,
    headings: Mapping[str, Sequence[str]],
    numeric: Collection[str],
    units: Mapping[str, str],
    chosen: Mapping[str, str] | None = None,
) -> Block:
    """The rows of a table. Its columns are known by their headings or, if it has none, by the grid's order.

    `headings` lists, for each key of the grid, the names that a table may give it. `numeric` and `units` use the same
    keys. `chosen` is what a person has said that the table's headings stand for.
    """

    def column_of(heading: str) -> str | None:
        return _key_of_heading(heading, headings, chosen or {})

    source = texts_of(content)[0]
    table = find_table(source, lambda heading: bool(column_of(heading)))
    keys: list[str | None] = list(headings)
    if _written(table):
        keys = [column_of(heading) for heading in _written(table)]
    columns = {heading: key for heading, key in zip(_written(table), keys, strict=False) if heading}
    _check_headings(table, keys, headings, columns)
    for heading, key in zip(_written(table), keys, strict=False):
        if key and key in numeric:
            _check_unit(heading, headings[key], units.get(key, ""))
    rows = _read_rows(table, keys, headings, numeric)

    remarks = []
    left_out = [heading for heading, key in columns.items() if not key]
    if left_out:
        remarks.append(f"These columns are left out: {', '.join(left_out)}.")
    remarks.extend(remark for remark in (source.remark, *(each.message for each in table.warnings)) if remark)
    return Block(rows, remarks, columns)


def iso_dates(rows: Rows, keys: Collection[str], order: str) -> Rows:
    """The same rows, with the dates under these keys as YYYY-MM-DD. What is no date is left for the model to refuse."""
    texts: list[str] = []
    for row in rows:
        texts.extend(row.get(key, "") for key in keys)
    clock = Clock(texts, order)
    converted = [dict(row) for row in rows]
    for row in converted:
        for key in keys:
            if is_date(row.get(key, "")):
                row[key] = str(clock.read(row[key], None).date())
    return converted
