"""ChemStation's ratio report, for the 8453 and 8454. Its Weight holds the temperature, and its Volume the salinity."""

import re
from typing import Any, NamedTuple

from readers.first_release.model import Parsed, ReadError, Reading, Settings, cut_off
from readers.first_release.numbers import looks_numeric, number_at
from readers.first_release.source import Source, key_of

_HEADER = re.compile(r"[\W_]{0,40}#\W{1,9}name\b(.*abs ?<.*|.*(?:weight|dilut).*)", re.IGNORECASE)
_COLUMN = re.compile(r"dilut\.? ?factor|abs ?<[^>]*>|[^\s;,\"]+", re.IGNORECASE)
_ABSORBANCE = re.compile(r"abs([0-9]{3})[0-9]?nm")
_OTHERS = {"weight": "temperature_c", "volume": "salinity", "ph": "instrument_ph"}


class _Row(NamedTuple):
    name: str
    values: dict[str, tuple[str | None, int]]  # by column, with its line


def _value(text: str, line: int, column: str) -> str | None:
    return None if set(text) == {"*"} else number_at(text, line, column)


def _rows(source: Source, after: int) -> list[_Row]:
    """The parts of the table, joined on the rows' numbers."""
    rows: list[_Row] = []
    numbered: dict[str, _Row] = {}
    columns: list[str] = []
    for line, text in source.filled(after):
        if found := _HEADER.match(text):
            columns = [key_of(column) for column in _COLUMN.findall(found[1])]
        elif key_of(text).startswith(("reportgenerated", "endratio")):
            columns = []
        elif columns and (fields := re.sub(r'[;"]', " ", text).split()) and re.fullmatch("[0-9]{1,6}", fields[0]):
            values, name = fields[1:][-len(columns) :], " ".join(fields[1 : -len(columns)])
            # A name may end in a number, but every value has decimals.
            are_values = source.sheet or all(re.search(r"[.,*]", each) for each in values)
            if source.is_open_at(line):
                raise cut_off(line, "it ends within the table")
            if len(values) < len(columns) or not are_values or not any(looks_numeric(v) or "*" in v for v in values):
                raise ReadError(f"This row should end in {len(columns)} values.", line)
            if (row := numbered.get(fields[0])) is None or row.values.keys() & set(columns):
                rows.append(row := _Row(name, {}))
                numbered[fields[0]] = row
            elif not (key_of(row.name).startswith(key_of(name)) or key_of(name).startswith(key_of(row.name))):
                raise ReadError(f"Row {fields[0]} is “{name}” here, and “{row.name}” in the first part.", line)
            row.values.update({key: (_value(each, line, key), line) for key, each in zip(columns, values, strict=True)})
    return rows


def read(source: Source, settings: Settings) -> Parsed | None:
    if (first := next((line for line, text in source.head() if _HEADER.match(text)), None)) is None:
        return None
    parsed, rows = Parsed("chemstation"), _rows(source, first - 1)
    has_end = any(key_of(text).startswith("endratio") for _, text in source.filled(max(len(source.lines) - 50, 0)))
    for group, row in enumerate(rows, 1):
        read_at = sorted(
            (int(at[1]), *value) for key, value in row.values.items() if (at := _ABSORBANCE.fullmatch(key))
        )
        if len(read_at) < 3:
            cause = f"“{row.name}” has {len(read_at)} of its three absorbances"
            raise (
                ReadError(f"{cause}.", min(line for _, line in row.values.values()))
                if has_end
                else cut_off(None, cause)
            )
        more: dict[str, Any] = {"second_addition": "+20" in row.name}
        for key, (text, _) in row.values.items():
            if name := _OTHERS.get(key.rstrip("0123456789")):
                more[name] = text and float(text)
        doubt = "The instrument found no pH" * (more.get("instrument_ph", 0) is None)
        for wavelength, text, line in read_at:
            own = more | {"wavelength_nm": wavelength}
            parsed.add(Reading(row.name or f"Row {group}", "absorbance", text, "Abs", None, line, group, own, doubt))
        if doubt:
            parsed.warn(f"{doubt} for “{row.name}”.", min(line for *_, line in read_at))
    if not has_end:
        parsed.warn("The file may be cut off: the report's last lines are missing.")
    return parsed
