"""Readings in an ordinary CSV or Excel table: a column for each quantity, or a row for each value."""

import re
from collections.abc import Mapping
from datetime import datetime

from readers.first_release.dates import Clock, is_date
from readers.first_release.model import Parsed, ReadError, Reading, Settings
from readers.first_release.numbers import halved, looks_numeric
from readers.first_release.source import Row, Source, key_of
from readers.first_release.tables import MISSING, Table, find_table

IGNORED = "ignored"
ROLES = ("sample", "date", "time", "quantity", "unit", IGNORED)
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
_UNITS = {"emf_v": "V", "temperature_c": "°C", "weight": "g"}
_WRITTEN_UNIT = re.compile(r"[(\[]([^()\[\]]{1,20})[)\]]$")


def meaning_of(heading: str, columns: Mapping[str, str]) -> str | None:
    """Repeats, such as Rt 1 and Rt 2, mean what Rt does."""
    key = key_of(heading)
    return next((m for k in (key, key.rstrip("0123456789")) if (m := columns.get(k) or MEANINGS.get(k))), None)


def as_reading(quantity: str, text: str, settings: Settings, line: int) -> tuple[str, str]:
    """Every ratio becomes Rt."""
    if quantity == "ratio" and not (quantity := settings.ratio):
        raise ReadError("A ratio may be Rt or 2·Rt. Say which, or head its column Rt or 2Rt.", line, "ratio")
    return ("rt", halved(text)) if quantity == "2rt" else (quantity, text)


def _meanings(table: Table, settings: Settings) -> list[str]:
    """An unknown column of numbers is a quantity of its own name. Of the rest, the first is the sample."""
    found: list[str] = []
    for place, heading in enumerate(table.headings):
        cells = [cell for row in table.rows if (cell := row.at(place)).casefold() not in MISSING]
        meaning = meaning_of(heading, settings.columns)
        are_numbers = 2 * sum(looks_numeric(cell) and not is_date(cell) for cell in cells[:200]) > len(cells[:200])
        if meaning is None or (meaning == "time" and are_numbers):
            meaning = (
                (heading or f"Column {place + 1}") if are_numbers else "date" if cells and is_date(cells[0]) else ""
            )
        found.append(IGNORED if meaning in found and meaning in ROLES[1:] else meaning)
    if "sample" not in found and "" in found:
        found[found.index("")] = "sample"
    return [meaning or IGNORED for meaning in found]


def read(source: Source, settings: Settings) -> Parsed | None:
    if (table := find_table(source, lambda heading: bool(meaning_of(heading, settings.columns)))) is None:
        return None
    if not table.rows:
        raise ReadError("The table has headings, and no rows.")
    parsed, meanings, groups = Parsed("table", warnings=table.remarks), _meanings(table, settings), dict[str, int]()
    parsed.facts["columns"] = [
        {"heading": heading, "meaning": meaning, "example": table.rows[0].at(place)[:40]}
        for place, (heading, meaning) in enumerate(zip(table.headings, meanings, strict=True))
    ]

    def joined(row: Row, *roles: str) -> str:
        return " ".join(row.at(at) for role in roles for at, each in enumerate(meanings) if each == role).strip()

    clock = Clock((joined(row, "date", "time") for row in table.rows), settings.date_order)
    has_days = "date" in meanings or any(is_date(joined(row, "time")) for row in table.rows[:20])
    valued = [(place, meaning) for place, meaning in enumerate(meanings) if meaning not in ROLES]
    label = ""
    for row in table.rows:
        cells = [
            (place, meaning, row.at(place)) for place, meaning in valued if row.at(place).casefold() not in MISSING
        ]
        if not cells:
            parsed.warn("This row has no value.", row.line)
            continue
        for place in (place for place, _ in valued if row.at(place) and row.at(place).casefold() in MISSING):
            parsed.warn(f"{table.headings[place]} is “{row.at(place)}”, which is no value.", row.line)
        when: datetime | None = (
            clock.read(text, row.line) if has_days and (text := joined(row, "date", "time")) else None
        )
        if "sample" in meanings and not joined(row, "sample") and label:
            parsed.warn(f"This row names no sample, and is taken as “{label}”, like the one above.", row.line)
        label = joined(row, "sample") or label
        for place, meaning, cell in cells:
            heading = table.headings[place]
            if not (looks_numeric(cell) or meaning_of(heading, settings.columns)):
                parsed.warn(f"{heading}: “{cell[:40]}” is not a number, and is left out.", row.line)
                continue
            if meaning == "value" and (named := joined(row, "quantity")):
                meaning = meaning_of(named, settings.columns) or named
            quantity, text = as_reading(meaning, table.sign.number(cell, row.line, heading), settings, row.line)
            written = _WRITTEN_UNIT.search(heading)
            unit = joined(row, "unit") or (written[1] if written else _UNITS.get(quantity, ""))
            sample = label or heading
            parsed.add(
                Reading(sample, quantity, text, unit, when, row.line, groups.setdefault(sample, len(groups) + 1))
            )
    if not parsed.readings:
        raise ReadError("The format is that of a table, but none of its columns holds numbers.")
    if clock.remark:
        parsed.warn(clock.remark)
    return parsed
