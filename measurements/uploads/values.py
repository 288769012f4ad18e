"""What one sample's readings can give a sheet, in the sheet's own keys and units."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal
from operator import attrgetter
from statistics import fmean
from typing import NamedTuple

from measurements.harned_runs.vocabulary import SERIES
from measurements.sheets.vocabulary import QUANTITIES, READINGS
from metrology.harned.series import FEWEST_POINTS
from metrology.tris.spectro_document import WAVELENGTHS
from readers.model import Reading
from readers.numbers import doubled, plain

# Two keys that no sheet has.
WEIGHT = "weight"  # goes to the one cell that a person picks
BATH_LOG = "bath log"  # timed temperatures, whose mean goes on the sheet

# By a sheet's unit, the units that a file may have, each with the power of ten that converts it.
_POWERS_OF_TEN = {
    "g": {"g": 0, "mg": -3, "kg": 3},
    "V": {"v": 0, "vdc": 0, "mv": -3},
    "°C": {"°c": 0, "c": 0, "degc": 0},
    "Pa": {"pa": 0, "hpa": 2, "mbar": 2, "kpa": 3},
    "A": {"a": 0, "abs": 0, "au": 0},
}
_KEY_BY_QUANTITY = {"voltage": "emf_v", "temperature": "temperature_c"}
_NEAR_NM = 0.5
_WIDEST_GAP_NM = 6
_FEWEST_IN_A_BATH_LOG = 2


class CellValue(NamedTuple):
    """A value for one cell of a sheet, and the lines of the file that it comes from."""

    key: str
    text: str
    first_line: int
    last_line: int


class _SpectrumPoint(NamedTuple):
    wavelength_nm: float
    absorbance: float
    reading: Reading


def values_of(readings: Sequence[Reading]) -> list[CellValue]:
    """All that one sample can give a sheet. A log's value has no text yet, because that depends on the run."""
    values = list(_spectrum_values(readings))
    timed_potentials = []
    timed_temperatures = []
    for reading in readings:
        value = in_sheet_unit(reading)
        if value is None:
            continue
        if reading.time and value.key == "emf_v":
            timed_potentials.append(value)
        elif reading.time and value.key == "temperature_c":
            timed_temperatures.append(value)
        else:
            values.append(value)
    values += _as_log(timed_potentials, SERIES, FEWEST_POINTS)
    values += _as_log(timed_temperatures, BATH_LOG, _FEWEST_IN_A_BATH_LOG)
    return values


def in_sheet_unit(reading: Reading) -> CellValue | None:
    """A reading as a sheet holds it, so Rt as 2·Rt. None for an overload, or if no sheet has its quantity and unit."""
    if reading.text is None:
        return None
    if reading.quantity == "rt":
        return CellValue(READINGS, doubled(reading.text), reading.line, reading.line)
    key = _KEY_BY_QUANTITY.get(reading.quantity, reading.quantity)
    if key == WEIGHT:
        sheet_unit = "g"
    elif key in QUANTITIES and key not in (SERIES, READINGS):
        sheet_unit = QUANTITIES[key].unit
    else:
        return None
    power = _power_of_ten(reading.unit, sheet_unit)
    if power is None:
        return None
    return CellValue(key, plain(Decimal(reading.text).scaleb(power)), reading.line, reading.line)


def _power_of_ten(file_unit: str, sheet_unit: str) -> int | None:
    """What converts a file's unit to the sheet's; None if nothing does. With no unit, a file has the sheet's."""
    if not file_unit or file_unit.casefold() == sheet_unit.casefold():
        return 0
    return _POWERS_OF_TEN.get(sheet_unit, {}).get(file_unit.casefold())


def _as_log(values: list[CellValue], log_key: str, fewest: int) -> list[CellValue]:
    """One value that stands for the whole log or, if there are too few for a log, the single values."""
    if len(values) < fewest:
        return values
    return [CellValue(log_key, "", values[0].first_line, values[-1].last_line)]


def _spectrum_values(readings: Sequence[Reading]) -> Iterator[CellValue]:
    """The absorbances at the dye's wavelengths, and the temperature if the file gives it."""
    points = []
    for reading in readings:
        wavelength_nm = reading.more.get("wavelength_nm")
        if wavelength_nm and reading.absorbance is not None:
            points.append(_SpectrumPoint(wavelength_nm, reading.absorbance, reading))
    if not points:
        return
    points.sort(key=attrgetter("wavelength_nm"))
    for key in WAVELENGTHS:
        value = _absorbance_for(key, points)
        if value:
            yield value
    conditions = points[0].reading.more
    if conditions.get("temperature_c") and not conditions["second_addition"]:
        line = min(reading.line for reading in readings)
        yield CellValue("temperature_c", f"{conditions['temperature_c']:g}", line, line)


def _absorbance_for(key: str, points: Sequence[_SpectrumPoint]) -> CellValue | None:
    """The absorbance for a key such as `a434`, from points that are sorted by wavelength.

    It comes from the points at that very wavelength; or else from the two on either side, if they are at most 6 nm
    apart; or else from those within 0.5 nm.
    """
    wanted_nm = float(key.removeprefix("a"))
    exact = [point for point in points if point.wavelength_nm == wanted_nm]
    if exact:
        return _mean(key, exact)
    place = bisect_left(points, wanted_nm, key=attrgetter("wavelength_nm"))
    if 0 < place < len(points):
        below = points[place - 1]
        above = points[place]
        gap_nm = above.wavelength_nm - below.wavelength_nm
        if gap_nm <= _WIDEST_GAP_NM:
            rise = (above.absorbance - below.absorbance) * (wanted_nm - below.wavelength_nm) / gap_nm
            return _value_from([below, above], key, f"{below.absorbance + rise:.6f}")
    near = [point for point in points if abs(point.wavelength_nm - wanted_nm) <= _NEAR_NM]
    if near:
        return _mean(key, near)
    return None


def _mean(key: str, points: Sequence[_SpectrumPoint]) -> CellValue:
    """The mean absorbance, to six decimals. A single one keeps the digits that the file gave it."""
    first = points[0].reading
    if len(points) == 1 and first.quantity == "absorbance":
        return _value_from(points, key, str(first.text))
    return _value_from(points, key, f"{fmean(point.absorbance for point in points):.6f}")


def _value_from(points: Sequence[_SpectrumPoint], key: str, text: str) -> CellValue:
    lines = [point.reading.line for point in points]
    return CellValue(key, text, min(lines), max(lines))
