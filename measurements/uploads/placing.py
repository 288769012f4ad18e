"""Putting the samples of a file into the cells that they were matched to."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from statistics import fmean
from typing import NamedTuple

from django.core.exceptions import ValidationError

from measurements.harned_runs.vocabulary import SERIES
from measurements.series.models import Point
from measurements.sheets.cells import Cells, Row, label_of, rows_of, with_row
from measurements.sheets.vocabulary import PRESET, READINGS
from measurements.uploads.placed import PlacedValue, identity_of
from measurements.uploads.slots import Slot
from measurements.uploads.values import BATH_LOG, CellValue, in_sheet_unit, values_of
from metrology.harned.document import FURTHEST_K
from readers.model import Reading

# Stores a row's logged series. Gives its id, and the places of the points in its stable hour.
KeepSeries = Callable[[Cells, Row, Sequence[Point]], tuple[int, range]]
# A Harned cell has a potential or a logged series, never both.
_RIVAL_KEYS = {SERIES: "emf_v", "emf_v": SERIES}


class MatchedSample(NamedTuple):
    """A sample's readings, and the slot that they go to."""

    slot: Slot
    readings: Sequence[Reading]


def is_near(reading: Reading, nominal_c: str) -> bool:
    """Whether a bath's reading, in °C, is near enough to count as this nominal temperature."""
    return reading.value is not None and abs(reading.value - float(nominal_c)) <= FURTHEST_K


@dataclass
class Placing:
    """A sheet while it is being filled from one file. After `place`, `cells` and `placed` hold the outcome."""

    cells: Cells
    zone: tzinfo  # of the instrument's clock
    keep_series: KeepSeries
    nominal_c: str = ""
    taken_lines: Collection[int] = ()  # those that are on the sheet already, from when the file was shorter
    placed: list[PlacedValue] = field(default_factory=list)
    _new_row_indexes: dict[str, int | None] = field(default_factory=dict)
    _stable_times: set[datetime] = field(default_factory=set)

    def place(self, matched: Mapping[int, MatchedSample]) -> None:
        """Fill the cells from these samples, by group. A `ValidationError` names each group at fault."""
        values = {group: values_of(sample.readings) for group, sample in matched.items()}
        baths = [sample for group, sample in matched.items() if _is_bath(sample.slot, values[group])]
        bath_log = _temperatures(baths)
        far_lines = self._lines_at_other_temperatures(bath_log)
        errors = {}
        for group, sample in matched.items():
            try:
                self._put_sample(sample, values[group], far_lines)
            except ValidationError as error:
                errors[f"matches.{group}"] = error.messages
        if errors:
            raise ValidationError(errors)
        # The bath comes last, because its mean depends on the cells' stable hours.
        if baths:
            self._put_bath(baths[0].slot, [reading for reading in bath_log if reading.line not in far_lines])

    def _lines_at_other_temperatures(self, bath_log: Sequence[Reading]) -> set[int]:
        """The lines at which the bath is not near `nominal_c`. One log may run through several temperatures."""
        near_lines = {reading.line for reading in bath_log if is_near(reading, self.nominal_c)}
        if bath_log and not near_lines:
            raise ValidationError(f"In this file the bath is never within {FURTHEST_K} K of {self.nominal_c} °C.")
        return {reading.line for reading in bath_log} - near_lines

    def _put_sample(self, sample: MatchedSample, values: list[CellValue], far_lines: set[int]) -> None:
        for value in values:
            if value.key not in sample.slot.takes or value.key == BATH_LOG:
                continue
            if value.key == SERIES:
                potentials = [reading for reading in sample.readings if _is_timed_potential(reading)]
                self._put_series(sample.slot, [reading for reading in potentials if reading.line not in far_lines])
            else:
                self._put(sample.slot, value)

    def _put_series(self, slot: Slot, readings: Sequence[Reading]) -> None:
        if not readings:
            raise ValidationError(f"The file has no potentials for {slot.label} at this temperature.")
        # Runs may have been joined in any order.
        pairs = sorted(zip(_points(readings, self.zone), readings, strict=True), key=lambda pair: pair[0].logged_at)
        points = [point for point, _ in pairs]
        row = self._row(slot)
        series_id, stable_hour = self.keep_series(self.cells, row, points)
        self._stable_times.update(points[place].logged_at for place in stable_hour)
        item = self._put(slot, CellValue(SERIES, str(series_id), readings[0].line, readings[-1].line))
        if item:
            item["channel"] = readings[0].sample
            item["lines"] = [reading.line for _, reading in pairs]

    def _put_bath(self, slot: Slot, log: Sequence[Reading]) -> None:
        """Put the bath's mean through the cells' stable hours or, if the file has none, through the whole log."""
        timed = [reading for reading in log if reading.time]
        pairs = zip(_points(timed, self.zone), timed, strict=True)
        used: Sequence[Reading] = [reading for point, reading in pairs if point.logged_at in self._stable_times]
        if not used:
            used = log
        mean_c = fmean(reading.value for reading in used if reading.value is not None)
        lines = [reading.line for reading in used]
        self._put(slot, CellValue(BATH_LOG, f"{mean_c:.4f}", min(lines), max(lines)))

    def _put(self, slot: Slot, value: CellValue) -> PlacedValue | None:
        """Fill one cell, and give the record of that; None if the value's line is on the sheet already."""
        if value.first_line == value.last_line and value.first_line in self.taken_lines:
            return None
        row = self._row(slot)
        key = slot.takes[value.key]
        if key == READINGS:
            key = f"{READINGS}.{max(row.replicates, default=-1) + 1}"
        path = f"{row.path}.{key}"
        if any(item["path"] == path for item in self.placed):
            raise ValidationError(f"{slot.label} would get more than one value for {label_of(key)}.")
        _require_empty(slot, row, key)
        self.cells[path] = value.text
        item = PlacedValue(
            path=path,
            identity=identity_of(row),
            text=value.text,
            first_line=value.first_line,
            last_line=value.last_line,
        )
        self.placed.append(item)
        return item

    def _row(self, slot: Slot) -> Row:
        """The slot's row as it is now. A new row is added to the sheet when it is first needed."""
        section = slot.row.section
        index = slot.row.index
        if index is None and section != "conditions":
            row_key = str((slot.row.cells, slot.group))  # several slots can be parts of one new row
            if row_key not in self._new_row_indexes:
                self.cells = with_row(self.cells, section, slot.row.cells)
                self._new_row_indexes[row_key] = rows_of(self.cells, section)[-1].index
            index = self._new_row_indexes[row_key]
        for row in rows_of(self.cells, section):
            if row.index == index:
                return row
        return slot.row


def _require_empty(slot: Slot, row: Row, key: str) -> None:
    """A file never overwrites a cell, except one that the sheet filled in by itself."""
    if key in PRESET:
        return
    for held_key in (key, _RIVAL_KEYS.get(key, key)):
        if held_key in row.cells:
            raise ValidationError(f"{slot.label} already has its {label_of(held_key)}. Clear it on the sheet first.")


def _is_bath(slot: Slot, values: list[CellValue]) -> bool:
    return BATH_LOG in slot.takes and any(value.key == BATH_LOG for value in values)


def _is_timed_potential(reading: Reading) -> bool:
    return reading.quantity in ("voltage", "emf_v") and reading.time is not None


def _temperatures(baths: list[MatchedSample]) -> list[Reading]:
    temperatures = []
    for bath in baths:
        for reading in bath.readings:
            value = in_sheet_unit(reading)
            if value and value.key == "temperature_c":
                temperatures.append(reading)
    return temperatures


def _points(readings: Sequence[Reading], zone: tzinfo) -> list[Point]:
    """Timed readings as the points of a series, in UTC.

    When summer time ends, an hour comes twice. A time is taken as the second of the two if the first would not be
    later than the point before it.
    """
    points: list[Point] = []
    for reading in readings:
        assert reading.time is not None
        local_time = reading.time.replace(tzinfo=reading.time.tzinfo or zone)
        logged_at = local_time.astimezone(UTC)
        if points and logged_at <= points[-1].logged_at:
            logged_at = local_time.replace(fold=1).astimezone(UTC)
        value = in_sheet_unit(reading)
        points.append(Point(logged_at, value.text if value else None))
    return points
