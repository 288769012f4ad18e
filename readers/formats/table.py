"""Readings in an ordinary CSV or Excel table: a column for each quantity, or a row for each value."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from readers.codes import ErrorCode, WarningCode
from readers.dates import Clock, is_date
from readers.model import Parsed, ReadError, Reading, Settings
from readers.numbers import halved, looks_numeric
from readers.source import FileRow, FileText, key_of
from readers.tables import MISSING, FileTable, find_table

IGNORED = "ignored"
# The meanings of columns that hold no readings. Any other meaning is a quantity.
ROLES = ("sample", "date", "time", "quantity", "unit", IGNORED)
_ROLES_OF_ONE_COLUMN = ("date", "time", "quantity", "unit")
# For each meaning, the keys of the headings that have it.
_HEADINGS = {
    "sample": "sample sampleid name label bottle bottlenumber solution electrode cell ingredient filling id",
    "date": "date measured",
    "time": "time datetime timestamp dateandtime",
    "quantity": "quantity",
    "unit": "unit units",
    "rt": "rt ratiort",
    "2rt": "2rt 2xrt doubleratio",
    "ratio": "ratio conductivityratio",
    "emf_v": "emfv potentialv voltagev",
    "temperature_c": "temperaturec tempc",
    "weight": "weightg massg",
    "a434": "a434 abs434",
    "a578": "a578 abs578",
    "a730": "a730 abs730",
    "value": "value",
}
MEANINGS = {heading: meaning for meaning, headings in _HEADINGS.items() for heading in headings.split()}
_USUAL_UNITS = {"emf_v": "V", "temperature_c": "°C", "weight": "g"}
_UNIT_IN_HEADING = re.compile(r"[(\[]([^()\[\]]{1,20})[)\]]$")


class _TableColumn(NamedTuple):
    place: int
    heading: str
    meaning: str  # a role or a quantity


def meaning_of(heading: str, columns: Mapping[str, str]) -> str | None:
    """The role or quantity that a heading stands for; None if it is not known.

    `columns` has the caller's own meanings, by the key of each heading, and they come first. A number at the end of a
    heading is taken to count repeats.

    >>> meaning_of("Bottle #", {}), meaning_of("Rt 2", {}), meaning_of("Flask", {"flask": "sample"})
    ('sample', 'rt', 'sample')
    """
    whole_key = key_of(heading)
    for key in (whole_key, whole_key.rstrip("0123456789")):
        meaning = columns.get(key) or MEANINGS.get(key)
        if meaning:
            return meaning
    return None


def as_reading(quantity: str, text: str, settings: Settings, line: int) -> tuple[str, str]:
    """The quantity and the value that a reading gets: every conductivity ratio becomes Rt.

    Raises `ReadError` for a plain "ratio", unless the settings say whether it is Rt or 2·Rt.

    >>> as_reading("ratio", "1.99964", Settings(ratio="2rt"), line=2)
    ('rt', '0.99982')
    """
    if quantity == "ratio":
        if not settings.ratio:
            message = "A ratio may be Rt or 2·Rt. Say which, or head its column Rt or 2Rt."
            raise ReadError(message, line, "ratio", code=ErrorCode.AMBIGUOUS_RATIO)
        quantity = settings.ratio
    if quantity == "2rt":
        return "rt", halved(text)
    return quantity, text


def read(source: FileText, settings: Settings) -> Parsed | None:
    """A reading for each number in a table; None if no row of headings is found.

    The facts have `columns`: the heading of each column, what it was taken to mean, and its first cell.
    """
    table = find_table(source, lambda heading: bool(meaning_of(heading, settings.columns)))
    if table is None:
        return None
    if not table.rows:
        raise ReadError("The table has headings, and no rows.", code=ErrorCode.NO_READINGS)
    return _TableReader(table, settings).read()


def _are_mostly_numbers(cells: list[str]) -> bool:
    number_count = sum(looks_numeric(cell) and not is_date(cell) for cell in cells)
    return 2 * number_count > len(cells)


def _first_values(table: FileTable, place: int) -> list[str]:
    """The first 200 cells of a column that hold anything."""
    cells = []
    for row in table.rows:
        if row.at(place).casefold() not in MISSING:
            cells.append(row.at(place))
        if len(cells) == 200:
            break
    return cells


def _column_meaning(table: FileTable, place: int, settings: Settings) -> str | None:
    """What a column means, by its heading or else by its cells; None for unknown text."""
    heading = table.headings[place]
    meaning = meaning_of(heading, settings.columns)
    cells = _first_values(table, place)
    if meaning in (None, "time") and _are_mostly_numbers(cells):
        return heading or f"Column {place + 1}"  # a quantity of its own name
    if meaning is None and cells and is_date(cells[0]):
        return "date"
    return meaning


def _columns(table: FileTable, settings: Settings) -> list[_TableColumn]:
    """Each column with its meaning. If none is headed as the sample, the first one of unknown text is the sample."""
    meanings: list[str | None] = []
    for place in range(len(table.headings)):
        meaning = _column_meaning(table, place, settings)
        if meaning in _ROLES_OF_ONE_COLUMN and meaning in meanings:
            meaning = IGNORED
        meanings.append(meaning)
    if "sample" not in meanings and None in meanings:
        meanings[meanings.index(None)] = "sample"
    return [_TableColumn(place, table.headings[place], meaning or IGNORED) for place, meaning in enumerate(meanings)]


class _TableReader:
    """Reads the rows of one table, from top to bottom."""

    def __init__(self, table: FileTable, settings: Settings) -> None:
        self.table = table
        self.settings = settings
        self.parsed = Parsed("table")
        self.columns = _columns(table, settings)
        self.value_columns = [column for column in self.columns if column.meaning not in ROLES]
        self.places = {role: [column.place for column in self.columns if column.meaning == role] for role in ROLES}
        self.clock = Clock(map(self._date_and_time, table.rows), settings.date_order)
        has_dates_as_times = any(is_date(self._text(row, "time")) for row in table.rows[:20])
        self.has_dates = bool(self.places["date"]) or has_dates_as_times
        self.groups: dict[str, int] = {}
        self.last_label = ""

    def read(self) -> Parsed:
        for warning in self.table.warnings:
            self.parsed.warn(warning.code, warning.message)
        first_row = self.table.rows[0]
        self.parsed.facts["columns"] = [
            {"heading": column.heading, "meaning": column.meaning, "example": first_row.at(column.place)[:40]}
            for column in self.columns
        ]
        for row in self.table.rows:
            self._read_row(row)
        if not self.parsed.readings:
            message = "The format is that of a table, but none of its columns holds numbers."
            raise ReadError(message, code=ErrorCode.NO_READINGS)
        self.clock.warn_if_overruled(self.parsed)
        return self.parsed

    def _text(self, row: FileRow, role: str) -> str:
        """What a row has in the columns of this role, joined by spaces."""
        return " ".join(map(row.at, self.places[role])).strip()

    def _date_and_time(self, row: FileRow) -> str:
        return f"{self._text(row, 'date')} {self._text(row, 'time')}".strip()

    def _read_row(self, row: FileRow) -> None:
        columns = self._columns_with_values(row)
        if not columns:
            return
        time = None
        date_and_time = self._date_and_time(row)
        if self.has_dates and date_and_time:
            time = self.clock.read(date_and_time, row.line)
        label = self._label(row)
        for column in columns:
            cell = row.at(column.place)
            # Under a known heading, a cell that is no number is an error.
            if not looks_numeric(cell) and not meaning_of(column.heading, self.settings.columns):
                message = f"{column.heading}: “{cell[:40]}” is not a number, and is left out."
                self.parsed.warn(WarningCode.NOT_A_NUMBER, message, row.line)
                continue
            number = self.table.sign.number(cell, row.line, column.heading)
            quantity, value = as_reading(self._quantity(row, column), number, self.settings, row.line)
            unit = self._unit(row, column, quantity)
            sample = label or column.heading
            group = self.groups.setdefault(sample, len(self.groups) + 1)
            self.parsed.add(Reading(sample, quantity, value, unit, time, row.line, group))

    def _columns_with_values(self, row: FileRow) -> list[_TableColumn]:
        """The columns in which this row has a value. Warns if there are none, and of cells such as "n/a"."""
        columns = [column for column in self.value_columns if row.at(column.place).casefold() not in MISSING]
        if not columns:
            self.parsed.warn(WarningCode.MISSING_VALUE, "This row has no value.", row.line)
            return []
        for column in self.value_columns:
            cell = row.at(column.place)
            if cell and cell.casefold() in MISSING:
                message = f"{column.heading} is “{cell}”, which is no value."
                self.parsed.warn(WarningCode.MISSING_VALUE, message, row.line)
        return columns

    def _label(self, row: FileRow) -> str:
        """The sample that a row names, or else that of the row above."""
        label = self._text(row, "sample")
        if label:
            self.last_label = label
        elif self.last_label:
            message = f"This row names no sample, and is taken as “{self.last_label}”, like the one above."
            self.parsed.warn(WarningCode.NO_SAMPLE_NAME, message, row.line)
        return self.last_label

    def _quantity(self, row: FileRow, column: _TableColumn) -> str:
        """The column's own quantity or, under the heading "Value", the one that the row names."""
        if column.meaning == "value":
            named = self._text(row, "quantity")
            if named:
                return meaning_of(named, self.settings.columns) or named
        return column.meaning

    def _unit(self, row: FileRow, column: _TableColumn, quantity: str) -> str:
        """The unit that the row names, or else the heading, or else the usual one of the quantity."""
        named = self._text(row, "unit")
        if named:
            return named
        in_heading = _UNIT_IN_HEADING.search(column.heading)
        if in_heading:
            return in_heading[1]
        return _USUAL_UNITS.get(quantity, "")
