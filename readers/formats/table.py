"""Readings in an ordinary CSV or Excel table: a column for each quantity, or a row for each value."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from types import MappingProxyType
from typing import Any

from readers.codes import ErrorCode, FlagCode, WarningCode
from readers.dates import Clock, day_of_count, is_date, is_time_of_day, month_in, time_of_day
from readers.model import Parsed, ReadError, Reading, Settings
from readers.numbers import halved, number_at
from readers.source import FileRow, FileText, key_of
from readers.tables import asking, vocabulary
from readers.tables.cells import Cell, CellKind, cell_of, with_plain_numbers
from readers.tables.heading_row import has_data, width_of
from readers.tables.headings import heading_of
from readers.tables.layout import FileTable, find_table, listed
from readers.tables.meanings import DAY_COUNT, MEASURED, ROLES, STATION, WAVELENGTH, meaning_of
from readers.tables.model import Reason, TableColumn, Understanding
from readers.tables.roles import columns_of

_USUAL_UNITS = {"emf_v": "V", "temperature_c": "°C", "weight": "g"}
_BELOW_1000 = {"rt", "2rt", "ratio", "emf_v", "temperature_c", "a434", "a578", "a730"}
_OF_A_SPECTRUM = {
    **dict.fromkeys(("a", "abs", "absorbance"), ("absorbance", "A")),
    **dict.fromkeys(("percentt", "tpercent", "transmittancepercent"), ("transmittance", "%T")),
}
_NOTHING_MORE: Mapping[str, Any] = MappingProxyType({})
_NO_VALUE = (CellKind.EMPTY, CellKind.MISSING)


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
    """A reading for each measured value in a table; None if the text is no table.

    Raises `ReadError`, with the question `columns`, if it is in doubt what a column is. The facts have `columns`: the
    heading of each column, what it was taken to mean, and its first cell.
    """
    table = find_table(source, lambda heading: _is_known(heading, settings), heading_line=settings.heading_line)
    if table.heading_line is None and not _is_a_block_of_data(table):
        return None
    if not table.rows:
        raise ReadError("The table has headings, and no rows.", code=ErrorCode.NO_READINGS)
    understanding = Understanding(heading_line=table.heading_line, left_out=table.left_out)
    understanding.columns = columns_of(table, settings.columns)
    asking.ask_table(understanding, table, {"heading_line": str(settings.heading_line)})
    try:
        _refuse_doubtful_columns(understanding)
        return _TableReader(table, understanding, settings).read()
    except ReadError as error:
        error.table = understanding
        raise


def _is_known(text: str, settings: Settings) -> bool:
    heading = heading_of(text)
    return bool(meaning_of(text, settings.columns)) or vocabulary.names_a_sample(heading)


def _is_a_block_of_data(table: FileTable) -> bool:
    """Whether rows with no headings are still a table: nearly all have data, in the same number of cells."""
    rows = table.rows[:200]
    alike_count = sum(has_data(row) and width_of(row) == len(table.headings) for row in rows)
    return len(table.headings) > 1 and len(rows) > 1 and alike_count >= 0.8 * len(rows)


def _refuse_doubtful_columns(understanding: Understanding) -> None:
    doubtful = [column for column in understanding.columns if column.doubt]
    if not doubtful:
        return
    if understanding.heading_line is None:
        message = "The format is not known, and the table has no headings. Say what its columns are."
        raise ReadError(message, question="columns", code=ErrorCode.UNKNOWN_FORMAT)
    first, *others = sorted(doubtful, key=lambda column: column.role != DAY_COUNT)
    message = f"It is not clear what the column “{first.name}” is. {first.doubt}"
    if others:
        message += f" Also in doubt: {listed([f'“{column.name}”' for column in others])}."
    message += " Say which columns hold measured values."
    raise ReadError(message, understanding.heading_line, "columns", code=ErrorCode.AMBIGUOUS_COLUMN)


class _TableReader:
    """Reads the rows of one table, from top to bottom."""

    def __init__(self, table: FileTable, understanding: Understanding, settings: Settings) -> None:
        self.table = table
        self.understanding = understanding
        self.settings = settings
        self.parsed = Parsed("table", table=understanding)
        columns = understanding.columns
        self.value_columns = [column for column in columns if column.role not in ROLES]
        self.places = {role: [column.place for column in columns if column.role == role] for role in ROLES}
        self.units = {column.place: self._unit_of(column) for column in self.value_columns}
        self.small_places = {column.place for column in self.value_columns if self._is_below_1000(column)}
        self.sign = table.decimal_sign(settings.decimal)
        self.clock = Clock(map(self._date_and_time, table.rows), settings.date_order)
        has_dates_as_times = any(is_date(self._text(row, "time")) for row in table.rows[:20])
        self.has_dates = bool(self.places["date"]) or has_dates_as_times
        self.groups: dict[tuple[str, str], int] = {}  # by station and label
        self.group_count = 0
        self.in_the_salinometer: tuple[str, str] | None = None
        self.read_bottles: set[tuple[str, str]] = set()
        self.last_label = ""
        self.last_station = ""
        self.numbers_repeat = self._bottle_numbers_repeat()
        self.limits: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)  # by column, each line and cell

    def read(self) -> Parsed:
        self._say_what_is_left_out()
        self.parsed.facts["columns"] = [
            {"heading": column.name, "meaning": self._meaning(column), "example": column.example}
            for column in self.understanding.columns
        ]
        for row in self.table.rows:
            self._read_row(row)
        self.understanding.left_out.sort()
        self._settle_decimal_sign()
        self._warn_of_limits()
        if not self.parsed.readings:
            raise self._no_readings()
        self.clock.warn_if_overruled(self.parsed)
        return self.parsed

    def _no_readings(self) -> ReadError:
        if self.limits:
            return ReadError("The table holds only limits, such as <0.02, and no values.", code=ErrorCode.NO_READINGS)
        message = "The format is that of a table, but none of its columns holds numbers."
        if any(self._holds_numbers(column) for column in self.understanding.columns):
            message = "The format is that of a table, but none of its columns seems to hold measured values."
        return ReadError(message, code=ErrorCode.NO_READINGS)

    def _holds_numbers(self, column: TableColumn) -> bool:
        return any(cell_of(text).number for text in self.table.first_cells(column.place)[:5])

    def _say_what_is_left_out(self) -> None:
        for warning in self.table.warnings:
            self.parsed.warn(warning.code, warning.message)
        if self.table.other_heading_lines:
            lines = listed(list(map(str, self.table.other_heading_lines)))
            message = f"Only the table under line {self.table.heading_line} is read. Other tables begin at: {lines}."
            self.parsed.warn(WarningCode.TABLES_NOT_READ, message)
        notes = [str(row.line) for row in self.table.left_out if row.reason == Reason.NOTE]
        if notes:
            self.parsed.warn(WarningCode.ROW_LEFT_OUT, f"These lines are notes, and are left out: {listed(notes)}.")
        names = defaultdict(list)
        for column in self.understanding.columns:
            is_plain_text = column.reason in (Reason.TEXT, Reason.COMMENT, Reason.EMPTY, Reason.ANSWERED)
            if (
                column.reason
                and not is_plain_text
                and (self._holds_numbers(column) or column.reason == Reason.ELAPSED_TIME)
            ):
                names[column.reason].append(f"“{column.name}”")
        for reason, of_reason in names.items():
            message = f"The column {of_reason[0]} is left out, because {reason.words}."
            if len(of_reason) > 1:
                message += f" The same holds for {listed(of_reason[1:])}."
            self.parsed.warn(WarningCode.COLUMN_NOT_READ, message)

    def _settle_decimal_sign(self) -> None:
        doubt = self.sign.doubt
        asking.ask_decimal_sign(self.understanding, self.sign, {"decimal": self.settings.decimal})
        if self.sign.is_overruled:
            message = f"Its numbers show that the decimal sign is not a {self.settings.decimal}, against the setting."
            self.parsed.warn_first(WarningCode.DECIMAL_SIGN_OVERRULED, message)
        if doubt is None or self.settings.decimal:
            return
        if doubt.is_contradicted:
            raise ReadError(doubt.message, doubt.line, "decimal", code=ErrorCode.AMBIGUOUS_NUMBER)
        message = f"Line {doubt.line}: {doubt.message} Until then, it is read with three decimals."
        self.parsed.warn_first(WarningCode.DECIMAL_SIGN_DOUBTFUL, message)

    def _warn_of_limits(self) -> None:
        for name, limits in self.limits.items():
            first_line, text = limits[0]
            message = f"{name}: “{text}” is a limit and no value, and is left out."
            if len(limits) > 1:
                message += f" So are the limits on these lines: {listed([str(line) for line, _ in limits[1:]])}."
            self.parsed.warn(WarningCode.BEYOND_A_LIMIT, message, first_line)

    def _text(self, row: FileRow, role: str) -> str:
        """What a row has in the columns of this role, joined by spaces."""
        places = self.places[role]
        if not places:
            return ""
        return " ".join(map(row.at, places)).strip()

    def _date_and_time(self, row: FileRow) -> str:
        date = self._text(row, "date")
        time = self._text(row, "time")
        if date and time and is_date(time):
            return time  # it has the date too
        return f"{date} {time}".strip()

    def _read_row(self, row: FileRow) -> None:
        cells = self._cells_with_values(row)
        if not cells:
            return
        time, more = self._time_and_more(row)
        self.last_station = self._text(row, STATION) or self.last_station
        label = self._label(row)
        for column, cell in cells:
            if self._is_a_reading(column, cell, row.line):
                self._add_reading(row, column, cell, label, time, more)

    def _add_reading(
        self, row: FileRow, column: TableColumn, cell: Cell, label: str, time: datetime | None, more: Mapping[str, Any]
    ) -> None:
        number = "0"  # an overload or a formula with no result still has a quantity
        if cell.kind == CellKind.NUMBER:
            is_small = column.place in self.small_places
            cell = with_plain_numbers(cell, self.sign, row.line, column.name, is_below_1000=is_small)
            number = cell.number
        written_quantity = self._quantity(row, column)
        quantity, value = as_reading(written_quantity, number, self.settings, row.line)
        unit = cell.unit or self._text(row, "unit") or self.units[column.place] or _USUAL_UNITS.get(quantity, "")
        if quantity == "rt" and cell.unit:
            message = f"{column.name}: “{cell.text}” has a unit, and a conductivity ratio has none."
            raise ReadError(message, row.line, code=ErrorCode.WRONG_UNIT)
        if "wavelength_nm" in more and key_of(column.heading) in _OF_A_SPECTRUM:
            quantity, unit = _OF_A_SPECTRUM[key_of(column.heading)]
        for key, text in (("u", cell.u), ("plus_minus", cell.plus_minus)):
            if text:
                more = {**more, key: float(as_reading(written_quantity, text, self.settings, row.line)[1])}
        group = self._group(label, column, quantity)
        reading = Reading(label or column.name, quantity, value, unit, time, row.line, group, more)
        if cell.kind != CellKind.NUMBER:
            reading = reading._replace(text=None)
        if cell.kind == CellKind.NO_RESULT:
            message = f"{column.name} is a formula with no stored result. Open the workbook, and save it again."
            self.parsed.warn(WarningCode.NO_RESULT, message, row.line)
            reading = reading.flagged(FlagCode.NO_RESULT, "A formula with no stored result")
        self.parsed.add(reading)

    def _is_a_reading(self, column: TableColumn, cell: Cell, line: int) -> bool:
        """Whether a cell gives a reading. Text is left out with a warning or, under a known heading, refused."""
        if cell.kind in (CellKind.NUMBER, CellKind.OVERLOAD, CellKind.NO_RESULT):
            return True
        if cell.kind == CellKind.LIMIT:
            self.limits[column.name].append((line, cell.text))
        elif column.role == MEASURED:
            message = f"{column.name}: “{cell.text[:40]}” is not a number, and is left out."
            self.parsed.warn(WarningCode.NOT_A_NUMBER, message, line)
        else:
            raise ReadError(f"{column.name}: “{cell.text[:40]}” is not a number.", line, code=ErrorCode.NOT_A_NUMBER)
        return False

    def _cells_with_values(self, row: FileRow) -> list[tuple[TableColumn, Cell]]:
        """The cells in which this row has a value. Warns if there are none, and of cells such as "n/a"."""
        cells = [(column, cell_of(row.at(column.place))) for column in self.value_columns]
        filled = [(column, cell) for column, cell in cells if cell.kind not in _NO_VALUE]
        if not filled:
            self.parsed.warn(WarningCode.MISSING_VALUE, "This row has no value.", row.line)
            self.table.leave_out(row, Reason.NO_VALUE)
            return []
        for column, cell in cells:
            if cell.kind == CellKind.MISSING:
                self.parsed.warn(
                    WarningCode.MISSING_VALUE, f"{column.name} is “{cell.text}”, which is no value.", row.line
                )
        return filled

    def _time_and_more(self, row: FileRow) -> tuple[datetime | None, Mapping[str, Any]]:
        """The row's date and time, and what else it says of all its values."""
        more: dict[str, Any] = {}
        wavelength = self._text(row, WAVELENGTH)
        if wavelength and self._is_in_nanometres():
            more["wavelength_nm"] = float(
                number_at(cell_of(wavelength).number or wavelength, row.line, "The wavelength")
            )
        time = self._counted_time(row)
        text = self._date_and_time(row)
        month = month_in(text) if self.has_dates and not is_date(text) else None
        if month:
            more["month"] = f"{month:%Y-%m}"
        elif self.has_dates and text:
            time = self.clock.read(text, row.line)
        elif is_time_of_day(text) and time:
            time = datetime.combine(time.date(), time_of_day(text, row.line))
        elif is_time_of_day(text):
            more["time_of_day"] = time_of_day(text, row.line).isoformat()
        elif text:
            self.parsed.warn(WarningCode.NOT_A_TIME, f"“{text[:40]}” is not a time of day, and is left out.", row.line)
        return time, more or _NOTHING_MORE

    def _is_in_nanometres(self) -> bool:
        [place] = self.places[WAVELENGTH]
        return self.understanding.columns[place].unit.casefold() in ("", "nm")

    def _counted_time(self, row: FileRow) -> datetime | None:
        text = self._text(row, DAY_COUNT)
        time = day_of_count(text)
        if text and time is None:
            raise ReadError(f"“{text[:40]}” is not Excel's count of days.", row.line, code=ErrorCode.NOT_A_DATE)
        return time

    def _bottle_numbers_repeat(self) -> bool:
        """Whether the same number labels a bottle at more than one station."""
        if not self.places[STATION]:
            return False
        bottles = {(self._text(row, STATION), self._text(row, "sample")) for row in self.table.rows}
        numbers = [label for station, label in bottles if station and label.isdecimal()]
        return len(numbers) > len(set(numbers)) or (
            len({station for station, _ in bottles if station}) > 1 and any(not station for station, _ in bottles)
        )

    def _label(self, row: FileRow) -> str:
        """The sample that a row names, or else that of the row above. A number that repeats follows its station."""
        label = self._text(row, "sample")
        if label.isdecimal() and self.numbers_repeat:
            label = f"{self.last_station} {label}".strip()
        if label:
            self.last_label = label
        elif self.last_label:
            message = f"This row names no sample, and is taken as “{self.last_label}”, like the one above."
            self.parsed.warn(WarningCode.NO_SAMPLE_NAME, message, row.line)
        return self.last_label

    def _group(self, label: str, column: TableColumn, quantity: str) -> int:
        """The number of a bottle or, in a table with no labels, of a channel."""
        key = (self.last_station, label) if label else ("", column.name)
        # A salinometer that comes back to a label, as to its standard, is reading another bottle.
        is_a_ratio = quantity == "rt" and bool(label)
        if key not in self.groups or (is_a_ratio and key != self.in_the_salinometer and key in self.read_bottles):
            self.group_count += 1
            self.groups[key] = self.group_count
        if is_a_ratio:
            self.in_the_salinometer = key
            self.read_bottles.add(key)
        return self.groups[key]

    def _meaning(self, column: TableColumn) -> str:
        return column.name if column.role == MEASURED else column.role

    def _quantity(self, row: FileRow, column: TableColumn) -> str:
        """The column's own quantity or, under the heading "Value", the one that the row names."""
        if column.role == "value":
            named = self._text(row, "quantity")
            if named:
                return meaning_of(named, self.settings.columns) or named
        return self._meaning(column)

    def _unit_of(self, column: TableColumn) -> str:
        """The unit that a column's heading gives. The end of a key, such as sd_uv, is part of its name."""
        unit = self.table.headings[column.place].unit
        if (
            key_of(column.heading) == key_of(column.role)
            and unit == heading_of(column.heading).unit
            and "(" not in column.heading
        ):
            return ""
        return unit

    def _is_below_1000(self, column: TableColumn) -> bool:
        return column.role in _BELOW_1000 or vocabulary.names_a_small_quantity(self.table.headings[column.place])
