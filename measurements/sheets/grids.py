"""How the bench page lays a sheet out, and where each message goes."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple, NotRequired, TypedDict

from measurements.sheets.cells import Cells, Row, conditions_of, is_number, label_of, rows_of, split_key, split_path
from measurements.sheets.check import SheetCheck
from measurements.sheets.vocabulary import CONDITIONS, PRESET, QUANTITIES, READINGS

_FEWEST_READING_COLUMNS = 3


class Cell(NamedTuple):
    path: str
    key: str
    text: str
    label: str
    is_number: bool
    is_preset: bool
    is_optional: bool


class Message(TypedDict):
    text: str
    tone: str
    path: NotRequired[str]  # the cell at fault
    url: NotRequired[str]


@dataclass
class Line:
    """One row of one grid."""

    name: str
    path: str
    slot: str
    cells: list[Cell]
    rejections: list[Cell]


@dataclass
class Grid:
    section: str  # the one that a paste may add rows to, if any
    headings: list[tuple[str, str, str]]  # key, label and unit
    lines: list[Line]
    hidden: list[Cell]
    row_heading: str  # if its rows are named elsewhere
    shared: tuple[str, str]  # the key and the text that all its rows have, a new one too
    is_wide: bool  # its remarks then go beneath each row, and not beside it

    @property
    def is_filled(self) -> bool:
        return any(cell.text for line in self.lines for cell in line.cells)


def slot_of(path: str) -> str:
    """The place on the page where messages about a cell appear."""
    section, index, key = split_path(path)
    if index is None:
        return f"{section}:{CONDITIONS.get(key, 'start')}" if key else section
    if key.startswith("reweighing"):
        return f"{section}.{index}:reweighing"
    is_weighing = section in ("stocks", "solutions") and not key.startswith((READINGS, "rejected"))
    return f"{section}.{index}:{'weighings' if is_weighing else 'readings'}"


def _row_name(row: Row) -> str:
    if row.section == "bottles":
        return f"{row.cells.get('batch', '')} bottle {row.cells.get('number', '')}".strip()
    if "nominal_c" in row.cells:
        return f"{row.cells.get('electrode', row.section[:-1].capitalize())} at {row.cells['nominal_c']} °C"
    return row.cells.get("name", f"Row {(row.index or 0) + 1}") if row.index is not None else ""


def _cell(row: Row, key: str, optional: Sequence[str] = ()) -> Cell:
    label = f"{_row_name(row)} {label_of(key)}".strip()
    return Cell(
        f"{row.path}.{key}",
        key,
        row.cells.get(key, ""),
        label,
        is_number(key) or key == "number",
        key in PRESET,
        key in optional,
    )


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
) -> Grid:
    """`hidden` keys travel with their rows unseen. Enter passes over the `optional` ones."""
    rejections = ["rejected", *(f"{key}.rejected" for key in keys if split_key(key)[1] is not None)] if rejects else []
    headings = [(key, label_of(key), QUANTITIES[split_key(key)[0]].unit if is_number(key) else "") for key in keys]
    lines = [
        Line(
            _row_name(row),
            row.path,
            slot_of(f"{row.path}.{keys[-1]}"),
            [_cell(row, key, optional) for key in keys],
            [_cell(row, key) for key in rejections],
        )
        for row in rows
    ]
    unseen = [_cell(row, key) for row in rows for key in hidden if key in row.cells]
    return Grid(section, headings, lines, unseen, row_heading, shared, is_wide)


def reading_keys(rows: Sequence[Row], columns: int) -> list[str]:
    """At least `columns`. A rejection whose reading has gone keeps its column, so that it can be emptied."""
    places = [place for row in rows for key in row.cells if (place := split_key(key)[1]) is not None]
    count = max(columns, max(places, default=0) + 1, _FEWEST_READING_COLUMNS)
    return [f"{READINGS}.{place}" for place in range(count)]


def condition_grids(cells: Cells, keys: Collection[str]) -> dict[str, Grid]:
    """Those at the `start` and at the `end` of a sheet."""
    return {
        when: grid("", [conditions_of(cells)], [key for key in keys if CONDITIONS[key] == when])
        for when in ("start", "end")
    }


def messages(check: SheetCheck, *, finishing: bool) -> dict[str, list[Message]]:
    """By slot. A cell that is merely still empty counts as a fault only when `finishing`."""
    found: defaultdict[str, list[Message]] = defaultdict(list)
    empty: defaultdict[str, list[str]] = defaultdict(list)
    for problem in check.problems:
        slot, key = slot_of(problem.key), split_path(problem.key)[2]
        if not key:
            found[slot].append(
                Message(text=problem.message, tone="error" if finishing or not problem.missing else "hint")
            )
        elif not problem.missing:
            found[slot].append(Message(text=f"{label_of(key)}: {problem.message}", tone="error", path=problem.key))
        elif finishing:
            empty[slot].append(problem.key)
    for slot, paths in empty.items():
        labels = ", ".join(label_of(split_path(path)[2]) for path in paths)
        found[slot] += [
            Message(text=f"Still empty: {labels}." if path == paths[0] else "", tone="error", path=path)
            for path in paths
        ]
    for note in check.notes:
        found[slot_of(note.path)].append(Message(text=note.text, tone=note.tone, url=note.url))
    return dict(found)


def name_of(path: str, cells: Cells) -> str:
    """A cell as a person would call it, such as S1 Flask full."""
    section, index, key = split_path(path)
    row = next((row for row in rows_of(cells, section) if row.index == index), Row(section, index, {}))
    return _cell(row, key).label
