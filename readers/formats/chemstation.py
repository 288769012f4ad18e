"""ChemStation's ratio report, for the 8453 and 8454. Its Weight holds the temperature, and its Volume the salinity."""

import re
from typing import Any, NamedTuple

from readers.codes import ErrorCode, FlagCode, WarningCode
from readers.model import Parsed, ReadError, Reading, Settings, cut_off
from readers.numbers import looks_numeric, number_at
from readers.source import FileText, key_of

_HEADER = re.compile(r"[\W_]{0,40}#\W{1,9}name\b(.*abs ?<.*|.*(?:weight|dilut).*)", re.IGNORECASE)
_HEADING = re.compile(r"dilut\.? ?factor|abs ?<[^>]*>|[^\s;,\"]+", re.IGNORECASE)
_ABSORBANCE_KEY = re.compile(r"abs([0-9]{3})[0-9]?nm")
_NAMES_IN_MORE = {"weight": "temperature_c", "volume": "salinity", "ph": "instrument_ph"}


class _ReportValue(NamedTuple):
    text: str | None  # None where the report has asterisks
    line: int


class _ReportRow(NamedTuple):
    """One spectrum. The report prints its table in several parts, each with some of the columns."""

    name: str
    values: dict[str, _ReportValue]  # by the key of the column's heading


def read(source: FileText, settings: Settings) -> Parsed | None:
    """The absorbances of each spectrum, three or more; None for a file of another format.

    A reading's `more` has `wavelength_nm` and `second_addition`. Where the report has them, it also has
    `temperature_c`, `salinity` and `instrument_ph`.
    """
    header_line = next((line for line, text in source.head() if _HEADER.match(text)), None)
    if header_line is None:
        return None
    _refuse_sample_table(source, header_line)
    parsed = Parsed("chemstation")
    last_lines = source.filled(after=max(len(source.lines) - 50, 0))
    has_end = any(key_of(text).startswith("endratio") for _, text in last_lines)
    for group, row in enumerate(_rows(source, header_line), 1):
        _add_readings(parsed, row, group, has_end=has_end)
    if not has_end:
        parsed.warn(WarningCode.MAY_BE_CUT_OFF, "The file may be cut off: the report's last lines are missing.")
    return parsed


def _refuse_sample_table(source: FileText, header_line: int) -> None:
    """ChemStation saves a second file with each report. It has the samples' full names, and their cells' paths."""
    has_title = any(key_of(text) == "sampletable" for line, text in source.head() if line < header_line)
    has_own_headings = "solvent" in key_of(source.lines[header_line - 1])
    headers = (text for _, text in source.filled() if _HEADER.match(text))
    if (has_title or has_own_headings) and not any("abs" in key_of(text) for text in headers):
        message = "This is ChemStation's Sample Table, which has no absorbances. Upload the Ratio/Equation Report."
        raise ReadError(message, code=ErrorCode.UNSUPPORTED_FILE)


def _rows(source: FileText, header_line: int) -> list[_ReportRow]:
    """The table's rows, with its parts joined by the rows' numbers."""
    rows: list[_ReportRow] = []
    by_number: dict[str, _ReportRow] = {}
    columns: list[str] = []  # empty outside the table
    for line, text in source.filled(after=header_line - 1):
        header = _HEADER.match(text)
        fields = re.sub(r'[;"]', " ", text).rstrip(", ").split()
        if header:
            columns = [key_of(heading) for heading in _HEADING.findall(header[1])]
        elif key_of(text).startswith(("reportgenerated", "endratio")):
            columns = []
        elif columns and fields and re.fullmatch("[0-9]{1,6}", fields[0]):
            number, *rest = fields
            name = " ".join(rest[: -len(columns)])
            values = rest[-len(columns) :]
            _check_values(source, line, values, len(columns))
            row = by_number.get(number)
            # A column that a row has already means that a second report has begun.
            if row is None or any(column in row.values for column in columns):
                row = _ReportRow(name, {})
                rows.append(row)
                by_number[number] = row
            elif not _is_same_name(name, row.name):
                message = f"Row {number} is “{name}” here, and “{row.name}” in the first part."
                raise ReadError(message, line, code=ErrorCode.MALFORMED_ROW)
            for column, value in zip(columns, values, strict=True):
                row.values[column] = _value(value, line, column)
    return rows


def _check_values(source: FileText, line: int, values: list[str], column_count: int) -> None:
    if source.is_open_at(line):
        raise cut_off(line, "it ends within the table")
    # A name may end in a number, but every value has decimals, unless a spreadsheet has dropped them.
    have_decimals = bool(source.sheet) or all(re.search(r"[.,*]", value) for value in values)
    has_a_number = any(looks_numeric(value) or "*" in value for value in values)
    if len(values) < column_count or not have_decimals or not has_a_number:
        raise ReadError(f"This row should end in {column_count} values.", line, code=ErrorCode.MALFORMED_ROW)


def _is_same_name(one: str, other: str) -> bool:
    """Whether two names agree as far as the shorter goes."""
    return key_of(one).startswith(key_of(other)) or key_of(other).startswith(key_of(one))


def _value(text: str, line: int, column: str) -> _ReportValue:
    if set(text) == {"*"}:
        return _ReportValue(None, line)
    return _ReportValue(number_at(text, line, column), line)


def _absorbances(row: _ReportRow) -> list[tuple[int, _ReportValue]]:
    """Each wavelength in nm with its absorbance, the shortest first."""
    absorbances = []
    for column, value in row.values.items():
        match = _ABSORBANCE_KEY.fullmatch(column)
        if match:
            absorbances.append((int(match[1]), value))
    return sorted(absorbances)


def _conditions(row: _ReportRow) -> dict[str, Any]:
    conditions: dict[str, Any] = {"second_addition": "+20" in row.name}
    for column, value in row.values.items():
        name = _NAMES_IN_MORE.get(column.rstrip("0123456789"))
        if name:
            conditions[name] = None if value.text is None else float(value.text)
    return conditions


def _add_readings(parsed: Parsed, row: _ReportRow, group: int, *, has_end: bool) -> None:
    absorbances = _absorbances(row)
    if len(absorbances) < 3:
        cause = f"“{row.name}” has {len(absorbances)} of its three absorbances"
        if not has_end:
            raise cut_off(None, cause)
        first_line = min(value.line for value in row.values.values())
        raise ReadError(f"{cause}.", first_line, code=ErrorCode.MISSING_VALUE)

    sample = row.name or f"Row {group}"
    conditions = _conditions(row)
    lacks_ph = "instrument_ph" in conditions and conditions["instrument_ph"] is None
    for wavelength_nm, value in absorbances:
        more = {**conditions, "wavelength_nm": wavelength_nm}
        reading = Reading(sample, "absorbance", value.text, "Abs", None, value.line, group, more)
        if lacks_ph:
            reading = reading.flagged(FlagCode.NO_INSTRUMENT_PH, "The instrument found no pH")
        parsed.add(reading)
    if lacks_ph:
        first_line = min(value.line for _, value in absorbances)
        parsed.warn(WarningCode.NO_INSTRUMENT_PH, f"The instrument found no pH for “{row.name}”.", first_line)
