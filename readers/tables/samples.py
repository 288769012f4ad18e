"""Which sample each row of an uploaded table is of, and which rows are of the same bottle or channel."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from readers.source import FileRow
from readers.tables.meanings import STATION, RowTexts


class Samples:
    """Follows a table's rows from top to bottom. A label or a station holds until a row gives another."""

    def __init__(self, rows: Sequence[FileRow], texts: RowTexts) -> None:
        self._texts = texts
        self._numbers_repeat = texts.has(STATION) and self._do_numbers_repeat(rows)
        self.label = ""  # of the present row
        self._station = ""
        self._groups: dict[tuple[str, str], int] = {}  # by station and label
        self._group_count = 0
        self._read_bottles: set[tuple[str, str]] = set()
        self._in_the_salinometer: tuple[str, str] | None = None

    def move_to(self, row: FileRow) -> bool:
        """Go on to this row. Gives whether it has a label of its own."""
        label = self._texts.of(row, "sample")
        station = self._texts.of(row, STATION)
        # A row with a name and no station, such as a standard's, belongs to none.
        if station or (label and not label.isdecimal()):
            self._station = station
        if label.isdecimal() and self._numbers_repeat:
            label = f"{self._station} {label}".strip()
        if label:
            self.label = label
        return bool(label)

    def group(self, column_name: str, *, is_a_ratio: bool) -> int:
        """The number of the present row's bottle or, in a table with no labels, of a column's channel."""
        key = (self._station, self.label) if self.label else ("", column_name)
        is_new = key not in self._groups
        if is_a_ratio and self.label:
            # A salinometer that comes back to a label, as to its standard, is reading another bottle.
            is_new = is_new or (key in self._read_bottles and key != self._in_the_salinometer)
            self._read_bottles.add(key)
            self._in_the_salinometer = key
        if is_new:
            self._group_count += 1
            self._groups[key] = self._group_count
        return self._groups[key]

    def _do_numbers_repeat(self, rows: Sequence[FileRow]) -> bool:
        """Whether one number labels bottles at several stations. Each then needs its station in its label."""
        stations = defaultdict(set)
        for station, label in self._stations_and_labels(rows):
            if label.isdecimal():
                stations[label].add(station)
        return any(len(of_label) > 1 for of_label in stations.values())

    def _stations_and_labels(self, rows: Sequence[FileRow]) -> Iterator[tuple[str, str]]:
        station = ""
        for row in rows:
            station = self._texts.of(row, STATION) or station
            yield station, self._texts.of(row, "sample")
