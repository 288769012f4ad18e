"""What the readers of a single spectrum share. A wavelength is never a value."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from readers.codes import WarningCode
from readers.formats.logs import number_or_overload
from readers.model import Parsed, Reading
from readers.numbers import number_at
from readers.source import FileRow

UNITS = {"absorbance": "Abs", "transmittance": "%T", "reflectance": "%R", "signal": ""}
NO_NAME = "Spectrum"


class Trace(NamedTuple):
    """One spectrum, and which cells of a row hold its points."""

    name: str
    quantity: str  # a key of `UNITS`
    time: datetime | None
    wavelength_place: int
    value_place: int


def add_points(parsed: Parsed, trace: Trace, rows: Sequence[FileRow]) -> None:
    """Add a reading for each row, with its `wavelength_nm`. A point that is out of range has no value."""
    unit = UNITS[trace.quantity]
    for row in rows:
        wavelength_nm = float(number_at(row.at(trace.wavelength_place), row.line, "The wavelength"))
        if row.at(trace.value_place):
            value = number_or_overload(row.at(trace.value_place), row.line, f"The {trace.quantity}")
            more = {"wavelength_nm": wavelength_nm}
            parsed.add(Reading(trace.name, trace.quantity, value, unit, trace.time, row.line, 1, more))
        else:
            parsed.warn(WarningCode.MISSING_VALUE, f"“{trace.name}” has no value here.", row.line)


def check_count(parsed: Parsed, rows: Sequence[FileRow], stated: str) -> None:
    """Warn if the file has fewer points than its preamble states."""
    if stated.isdecimal() and len(stated) < 9 and len(rows) < int(stated):
        parsed.warn(WarningCode.MAY_BE_CUT_OFF, f"The file may be cut off: it has {len(rows)} of its {stated} points.")
