"""What one sample's readings can give a sheet, in the sheet's own keys and units."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

from measurements.sheets.vocabulary import QUANTITIES, READINGS, SERIES
from metrology.harned.series import FEWEST_POINTS
from metrology.tris.spectro_document import WAVELENGTHS
from readers.model import Reading
from readers.numbers import doubled, plain

WEIGHT, BATH_LOG = "weight", "bath log"  # a weight is for the one cell that a person picks
_PER_SHEET_UNIT = {
    "g": {"g": 0, "mg": -3, "kg": 3},
    "V": {"v": 0, "vdc": 0, "mv": -3},
    "°C": {"°c": 0, "c": 0, "degc": 0},
}
_PER_SHEET_UNIT |= {"Pa": {"pa": 0, "hpa": 2, "mbar": 2, "kpa": 3}, "A": {"a": 0, "abs": 0, "au": 0}}
_AS_KEY = {"voltage": "emf_v", "temperature": "temperature_c"}
_NEAR_NM, _WIDEST_GAP_NM = 0.5, 6


class Value(NamedTuple):
    key: str
    text: str
    first_line: int
    last_line: int


def in_sheet_unit(reading: Reading) -> tuple[str, str] | None:
    """Its key and its text; None if no sheet has such a quantity in such a unit."""
    key = _AS_KEY.get(reading.quantity, reading.quantity)
    if reading.text is None or key not in (*QUANTITIES, WEIGHT) or key in (SERIES, READINGS):
        return None
    unit = "g" if key == WEIGHT else QUANTITIES[key].unit
    power = _PER_SHEET_UNIT.get(unit, {unit.casefold(): 0}).get(reading.unit.casefold()) if reading.unit else 0
    return None if power is None else (key, plain(Decimal(reading.text).scaleb(power)))


def _at_wavelength(points: Sequence[tuple[float, float, Reading]], key: str) -> Value | None:
    """As written, or the mean of a kinetics trace, or between the two nearest points of a scan."""
    wanted = float(key[1:])
    place = bisect_left(points, wanted, key=lambda point: point[0])
    used = [point for point in points if point[0] == wanted]
    if not used and 0 < place < len(points) and points[place][0] - points[place - 1][0] <= _WIDEST_GAP_NM:
        used = list(points[place - 1 : place + 1])
        (low, below, _), (high, above, _) = used
        value = below + (above - below) * (wanted - low) / (high - low)
    elif used := used or [point for point in points if abs(point[0] - wanted) <= _NEAR_NM]:
        value = fmean(point[1] for point in used)
    else:
        return None
    first, lines = used[0][2], [point[2].line for point in used]
    is_as_written = len(used) == 1 and first.quantity == "absorbance"
    return Value(key, str(first.text) if is_as_written else f"{value:.6f}", min(lines), max(lines))


def _spectrum(readings: Sequence[Reading]) -> Iterator[Value]:
    found = ((each.more.get("wavelength_nm"), each.absorbance, each) for each in readings)
    points = sorted(((nm, value, each) for nm, value, each in found if nm and value is not None), key=lambda p: p[0])
    yield from filter(None, (_at_wavelength(points, key) for key in WAVELENGTHS))
    if points and (celsius := (first := points[0][2]).more.get("temperature_c")) and not first.more["second_addition"]:
        line = min(each.line for each in readings)
        yield Value("temperature_c", f"{celsius:g}", line, line)


def values_of(readings: Sequence[Reading]) -> list[Value]:
    """A logged series or a bath's log has no text yet: that depends on the run."""
    values = list(_spectrum(readings))
    logged: dict[str, list[Value]] = {"emf_v": [], "temperature_c": []}
    for reading in readings:
        if reading.quantity == "rt" and reading.text:
            values.append(Value(READINGS, doubled(reading.text), reading.line, reading.line))
        elif found := in_sheet_unit(reading):
            logged.get(found[0] if reading.time else "", values).append(Value(*found, reading.line, reading.line))
    for found_at, key, fewest in ((logged["emf_v"], SERIES, FEWEST_POINTS), (logged["temperature_c"], BATH_LOG, 2)):
        values += (
            [Value(key, "", found_at[0].first_line, found_at[-1].last_line)] if len(found_at) >= fewest else found_at
        )
    return values
