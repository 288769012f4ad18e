"""Putting the samples of a file into the cells that they were matched to."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from statistics import fmean
from typing import Any

from django.core.exceptions import ValidationError

from laboratory.toolkit.numbers import parse_number
from measurements.series.models import Point
from measurements.sheets.cells import Cells, Row, label_of, rows_of, split_path, with_row
from measurements.sheets.vocabulary import IDENTITY, PRESET, READINGS, SERIES
from measurements.uploads.slots import Slot
from measurements.uploads.values import BATH_LOG, Value, in_sheet_unit, values_of
from metrology.harned.document import FURTHEST_K
from readers.model import Reading

Placed = dict[str, Any]  # a cell's path, its row's identity, its text, and its lines in the file
KeepSeries = Callable[[Row, Sequence[Point]], tuple[int, range]]  # gives its id, and the points of its stable hour


def identity_of(row: Row) -> list[str]:
    return [row.section, *(row.cells.get(key, "") for key in IDENTITY)]


def find_placed(placed: Iterable[Placed], row: Row, key: str) -> Placed | None:
    """What put this very value here. Since then a row may have moved or been renamed, though hardly both."""
    for each in placed:
        is_here = each["path"] == f"{row.path}.{key}" or (
            each["identity"] == identity_of(row) and split_path(each["path"])[2] == key
        )
        try:
            if is_here and parse_number(each["text"]) == parse_number(row.cells[key]):
                return each
        except ValueError:
            continue
    return None


def _points(readings: Sequence[Reading], zone: tzinfo) -> list[Point]:
    """When summer time ends, an hour comes twice; its second turn is the one that follows the first."""
    points: list[Point] = []
    for reading in readings:
        assert reading.time is not None
        turns = [reading.time.replace(tzinfo=reading.time.tzinfo or zone, fold=n).astimezone(UTC) for n in (0, 1)]
        instant = turns[1] if points and turns[0] <= points[-1].logged_at else turns[0]
        points.append(Point(instant, found[1] if (found := in_sheet_unit(reading)) else None))
    return points


@dataclass
class Placing:
    cells: Cells
    zone: tzinfo
    keep_series: KeepSeries
    nominal_c: str = ""
    taken: Collection[int] = ()  # lines that are on the sheet already, from when the file was shorter
    placed: list[Placed] = field(default_factory=list)
    _new_rows: dict[str, Row] = field(default_factory=dict)
    _stable_times: set[datetime] = field(default_factory=set)

    def _row(self, slot: Slot) -> Row:
        section, index, preset = slot.row.section, slot.row.index, slot.row.cells
        if index is None and section != "conditions":
            if (key := str((preset, slot.group))) not in self._new_rows:
                self.cells = with_row(self.cells, section, preset)
                self._new_rows[key] = rows_of(self.cells, section)[-1]
            index = self._new_rows[key].index
        return next((row for row in rows_of(self.cells, section) if row.index == index), slot.row)

    def _put(self, slot: Slot, value: Value) -> None:
        if value.first_line == value.last_line and value.first_line in self.taken:
            return
        row, key = self._row(slot), slot.takes[value.key]
        if key == READINGS:
            key = f"{READINGS}.{max(row.replicates, default=-1) + 1}"
        path, rival = f"{row.path}.{key}", {SERIES: "emf_v", "emf_v": SERIES}.get(key, key)
        is_own = any(each["path"] == path for each in self.placed)
        if is_own or (key not in PRESET and (held := {key, rival} & row.cells.keys())):
            if is_own:
                raise ValidationError(f"{slot.label} would get more than one value for {label_of(key)}.")
            raise ValidationError(f"{slot.label} already has its {label_of(held.pop())}. Clear it on the sheet first.")
        self.cells[path] = value.text
        lines = {"first_line": value.first_line, "last_line": value.last_line}
        self.placed.append({"path": path, "identity": identity_of(row), "text": value.text, **lines})

    def _at_temperature(self, bath: Sequence[Reading]) -> Callable[[Reading], bool]:
        """A log may run through several temperatures. Its bath tells which stretch is of this one."""
        near = [each.line for each in bath if abs((each.value or 0) - float(self.nominal_c)) <= FURTHEST_K]
        if bath and not near:
            raise ValidationError(f"In this file the bath is never within {FURTHEST_K} K of {self.nominal_c} °C.")
        far = {each.line for each in bath} - set(near)
        return lambda reading: reading.line not in far

    def _put_series(self, slot: Slot, readings: Sequence[Reading]) -> None:
        if not readings:
            raise ValidationError(f"The file has no potentials for {slot.label} at this temperature.")
        # Runs may have been joined in any order.
        timed = sorted(zip(_points(readings, self.zone), readings, strict=True), key=lambda pair: pair[0].logged_at)
        pk, hour = self.keep_series(self._row(slot), [point for point, _ in timed])
        self._stable_times |= {timed[place][0].logged_at for place in hour}
        self._put(slot, Value(SERIES, str(pk), readings[0].line, readings[-1].line))
        if self.placed and self.placed[-1]["text"] == str(pk):
            self.placed[-1] |= {"channel": readings[0].sample, "lines": [reading.line for _, reading in timed]}

    def _put_bath(self, slot: Slot, log: Sequence[Reading]) -> None:
        """The mean through the cells' stable hours, if the file has those."""
        timed = [each for each in log if each.time]
        logged = zip(timed, _points(timed, self.zone), strict=True)
        used = [each for each, point in logged if point.logged_at in self._stable_times] or log
        lines = [each.line for each in used]
        self._put(slot, Value(BATH_LOG, f"{fmean(each.value or 0 for each in used):.4f}", min(lines), max(lines)))

    def place(self, matched: Mapping[int, tuple[Slot, Sequence[Reading]]]) -> None:
        """Raises `ValidationError` by the group at fault."""
        values = {group: values_of(readings) for group, (_, readings) in matched.items()}
        baths = [
            g
            for g, (slot, _) in matched.items()
            if BATH_LOG in slot.takes and any(v.key == BATH_LOG for v in values[g])
        ]
        log = [r for g in baths for r in matched[g][1] if (found := in_sheet_unit(r)) and found[0] == "temperature_c"]
        is_wanted, errors = self._at_temperature(log), {}
        for group, (slot, readings) in matched.items():
            try:
                for value in (value for value in values[group] if value.key in slot.takes and value.key != BATH_LOG):
                    if value.key == SERIES:
                        logged = [each for each in readings if each.quantity in ("voltage", "emf_v") and each.time]
                        self._put_series(slot, list(filter(is_wanted, logged)))
                    else:
                        self._put(slot, value)
            except ValidationError as error:
                errors[f"matches.{group}"] = error.messages
        if errors:
            raise ValidationError(errors)
        if baths:
            self._put_bath(matched[baths[0]][0], list(filter(is_wanted, log)) or log)
