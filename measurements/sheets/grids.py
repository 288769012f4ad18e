"""How the bench page lays out a sheet."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from laboratory.toolkit.pasting.shapes import GridShape
from measurements.runs.reading_models import Sample
from measurements.sheets.cells import (
    Cells,
    Row,
    conditions_of,
    is_number,
    is_rejectable,
    label_of,
    rows_of,
    sheet_quantity,
    split_key,
    split_path,
)
from measurements.sheets.pasting import shape_of
from measurements.sheets.vocabulary import CONDITIONS, PRESET, READINGS, SECTIONS

_FEWEST_READING_COLUMNS = 3


class SheetCell(NamedTuple):
    """One input of a grid."""

    path: str
    key: str
    text: str
    label: str
    is_number: bool
    is_preset: bool
    is_optional: bool

    @property
    def rejects(self) -> str:
        """For the reason of a rejection, the label of the number that it rejects."""
        return label_of(self.key.removesuffix(".rejected"))


class SheetHeading(NamedTuple):
    """The top of one column of a grid."""

    key: str
    label: str
    unit: str
    is_text: bool


@dataclass
class SheetLine:
    """One row of one grid. Its messages appear in the element whose id is `slot`."""

    name: str
    path: str
    slot: str
    cells: list[SheetCell]
    rejections: list[SheetCell]


@dataclass
class Grid:
    """A table of inputs. The function `grid` explains its fields."""

    section: str
    headings: list[SheetHeading]
    lines: list[SheetLine]
    hidden: list[SheetCell]
    row_heading: str
    shared_key: str
    shared_text: str
    is_wide: bool
    keeps_order: bool = False
    time_zone: str = ""

    @property
    def shape(self) -> GridShape:
        """What a pasted block may hold."""
        columns = [(heading.key, heading.label, heading.unit) for heading in self.headings]
        shape = shape_of(self.section, columns, self.row_heading)
        return shape._replace(keeps_order=self.keeps_order, time_zone=self.time_zone)

    @property
    def is_filled(self) -> bool:
        return any(cell.text for line in self.lines for cell in line.cells)


def grid(
    section: str,
    rows: Sequence[Row],
    keys: Sequence[str],
    *,
    row_heading: str = "",
    hidden: Sequence[str] = (),
    shared: tuple[str, str] = ("", ""),
    optional: Sequence[str] = (),
    is_wide: bool = False,
    rejects: bool = False,
    keeps_order: bool = False,
    time_zone: str = "",
) -> Grid:
    """Give a grid with a line for each row and a column for each key.

    - `section` is the one to which a paste may add rows. It is empty if a paste may add none.
    - `row_heading` heads a first column of names, for rows whose names are typed elsewhere.
    - The `hidden` keys are posted with their rows, but not shown.
    - `shared` is a key and a text that all rows have, and that a new row gets.
    - Enter passes over the `optional` keys.
    - A grid that `is_wide` has its messages beneath each row, and not beside it.
    - With `rejects`, each row, each repeated reading and each result of a defined quantity can be rejected.
    - A grid that `keeps_order` has its rows in the order of measurement, so a pasted table's rows keep theirs.
    - `time_zone` is that of the clock which a pasted table's times were read from.
    """
    rejection_keys = []
    if rejects:
        rejection_keys = ["rejected", *(f"{key}.rejected" for key in keys if is_rejectable(key))]
    lines = []
    hidden_cells = []
    for row in rows:
        line = SheetLine(
            name=_row_name(row),
            path=row.path,
            slot=slot_of(f"{row.path}.{keys[-1]}"),
            cells=[_cell(row, key, is_optional=key in optional) for key in keys],
            rejections=[_cell(row, key) for key in rejection_keys],
        )
        lines.append(line)
        hidden_cells += [_cell(row, key) for key in hidden if key in row.cells]
    shared_key, shared_text = shared
    headings = [_heading(key) for key in keys]
    return Grid(
        section, headings, lines, hidden_cells, row_heading, shared_key, shared_text, is_wide, keeps_order, time_zone
    )


def condition_grid(cells: Cells, keys: Collection[str], end_of_sheet: str) -> Grid:
    """Give the grid of those conditions that stand at the "start" or at the "end" of a sheet."""
    return grid("", [conditions_of(cells)], [key for key in keys if CONDITIONS[key] == end_of_sheet])


def reading_keys(rows: Sequence[Row], fewest: int) -> list[str]:
    """Give the keys of the columns of repeated readings: at least `fewest`, and enough for every row.

    A rejection whose reading has gone keeps its column, so that it can be emptied.
    """
    count = max(fewest, _FEWEST_READING_COLUMNS)
    for row in rows:
        for key in row.cells:
            place = split_key(key).replicate
            if place is not None:
                count = max(count, place + 1)
    return [f"{READINGS}.{place}" for place in range(count)]


def slot_of(path: str) -> str:
    """Give the id of the element in which messages about a cell, a row or a section appear."""
    section, index, key = split_path(path)
    if index is not None:
        return f"{section}.{index}:{SECTIONS[section].grid_of(key)}"
    if key:
        return f"{section}:{CONDITIONS.get(key, 'start')}"
    return section


def name_of(path: str, cells: Cells) -> str:
    """Give a cell's name as a person would say it, such as “S1 Flask full”."""
    section, index, key = split_path(path)
    rows = {row.index: row for row in rows_of(cells, section)}
    row = rows.get(index, Row(section, index, {}))
    return _cell(row, key).label


def _heading(key: str) -> SheetHeading:
    if is_number(key):
        return SheetHeading(key, label_of(key), sheet_quantity(key).unit, is_text=False)
    return SheetHeading(key, label_of(key), "", is_text=key not in ("number", "batch", "position"))


def _row_name(row: Row) -> str:
    if row.index is None:
        return ""
    sample_kind = SECTIONS[row.section].sample_kind
    if sample_kind == Sample.Kind.BOTTLE:
        return f"{row.cells.get('batch', '')} bottle {row.cells.get('number', '')}".strip()
    if sample_kind == Sample.Kind.ANALYSIS:
        return f"Analysis {row.cells.get('position', row.index + 1)}"
    if "nominal_c" in row.cells:
        name = row.cells.get("electrode", sample_kind.capitalize())
        return f"{name} at {row.cells['nominal_c']} °C"
    return row.cells.get("name", f"Row {row.index + 1}")


def _cell(row: Row, key: str, *, is_optional: bool = False) -> SheetCell:
    return SheetCell(
        path=f"{row.path}.{key}",
        key=key,
        text=row.cells.get(key, ""),
        label=f"{_row_name(row)} {label_of(key)}".strip(),
        is_number=is_number(key) or key in ("number", "position"),
        is_preset=key in PRESET,
        is_optional=is_optional,
    )
