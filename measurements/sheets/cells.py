"""A sheet as flat cells: their paths, their keys, and the rows that they form.

In the path `solutions.0.air.pressure_pa`, the section is `solutions`, the row's index is 0, and the key is
`air.pressure_pa`. The conditions of a run are one row with no index, as in `conditions.bath_start_c`.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from batches.materials.registry import quantity_named
from measurements.sheets.vocabulary import IDENTITY, PRESET, QUANTITIES, READINGS, RESULTS, SheetQuantity

Cells: TypeAlias = dict[str, str]

_INDEX = "(0|[1-9][0-9]{0,5})"
_ROW_PATH = re.compile(rf"([a-z_]+)\.{_INDEX}(?:\.(.+))?")
_READING_KEY = re.compile(rf"{READINGS}\.{_INDEX}(\.rejected)?")
_RESULT_KEY = re.compile(rf"{RESULTS}\.([a-z][a-z0-9_]*)(\.rejected)?")


class SplitKey(NamedTuple):
    """The parts of a key. Only a repeated reading has a `replicate`, which counts from 0."""

    quantity: str
    replicate: int | None


class SplitPath(NamedTuple):
    """The parts of a path. The conditions have no `row_index`, and the path of a row or section has an empty `key`."""

    section: str
    row_index: int | None
    key: str


@dataclass(frozen=True)
class Row:
    """The conditions, or one sample. `cells` are by their key within the row."""

    section: str
    index: int | None
    cells: Cells

    @property
    def path(self) -> str:
        if self.index is None:
            return self.section
        return f"{self.section}.{self.index}"

    @property
    def is_used(self) -> bool:
        """Whether anything was typed in it, apart from what is filled in beforehand."""
        return any(key not in PRESET for key in self.cells)

    @property
    def replicates(self) -> list[int]:
        """The places of its repeated readings, in order. There may be gaps."""
        places = []
        for key in self.cells:
            place = split_key(key).replicate
            if place is not None and is_number(key):
                places.append(place)
        return sorted(places)

    def flat(self) -> Cells:
        """Give its cells by their whole paths."""
        return {f"{self.path}.{key}": text for key, text in self.cells.items()}


@lru_cache(maxsize=1024)
def split_key(key: str) -> SplitKey:
    """Give a key's quantity, and its replicate if it has one.

    >>> split_key("readings_2rt.2.rejected")
    SplitKey(quantity='readings_2rt', replicate=2)
    """
    match = _READING_KEY.fullmatch(key)
    if match:
        return SplitKey(READINGS, int(match[1]))
    return SplitKey(key, None)


def result_key(quantity_key: str) -> str:
    """Give the key of the cell that holds a defined quantity's result."""
    return f"{RESULTS}.{quantity_key}"


@lru_cache(maxsize=1024)
def defined_key_of(key: str) -> str | None:
    """Give the key of the defined quantity whose result, or its rejection, a cell holds. None for any other cell.

    >>> defined_key_of("results.nitrate.rejected"), defined_key_of("number")
    ('nitrate', None)
    """
    match = _RESULT_KEY.fullmatch(key)
    if match:
        return match[1]
    return None


def sheet_quantity(key: str) -> SheetQuantity:
    """Give the label and the unit of a key that holds a number."""
    defined_key = defined_key_of(key)
    if defined_key:
        quantity = quantity_named(defined_key)
        return SheetQuantity(quantity.name, quantity.unit)
    return QUANTITIES[split_key(key).quantity]


def is_rejectable(key: str) -> bool:
    """Whether the number under this key can be rejected by itself. Any other number can only be corrected."""
    return split_key(key).replicate is not None or defined_key_of(key) is not None


@lru_cache(maxsize=16384)
def split_path(path: str) -> SplitPath:
    """Give a path's section, row and key.

    >>> split_path("solutions.0.air.pressure_pa")
    SplitPath(section='solutions', row_index=0, key='air.pressure_pa')
    """
    match = _ROW_PATH.fullmatch(path)
    if match and match[1] != "conditions":
        return SplitPath(match[1], int(match[2]), match[3] or "")
    section, _, key = path.partition(".")
    return SplitPath(section, None, key)


def is_number(key: str) -> bool:
    """Whether the key holds a measured number, and not a name or the reason for a rejection."""
    if key.endswith(".rejected"):
        return False
    return split_key(key).quantity in QUANTITIES or defined_key_of(key) is not None


def label_of(key: str) -> str:
    """Give the words that a page shows for a key, such as “Reading 2”."""
    if defined_key_of(key):
        if is_number(key):
            return sheet_quantity(key).label
        return f"Rejection of {sheet_quantity(key).label}"
    quantity, replicate = split_key(key)
    if replicate is not None:
        if key.endswith("rejected"):
            return f"Rejection of reading {replicate + 1}"
        return f"{QUANTITIES[quantity].label} {replicate + 1}"
    if quantity in QUANTITIES:
        return QUANTITIES[quantity].label
    return IDENTITY.get(key, "Rejection")


def rows_of(cells: Cells, section: str) -> list[Row]:
    """Give the rows of a section, in order."""
    by_index: defaultdict[int | None, Cells] = defaultdict(dict)
    for path, text in cells.items():
        parts = split_path(path)
        if parts.section == section:
            by_index[parts.row_index][parts.key] = text
    rows = [Row(section, index, row_cells) for index, row_cells in by_index.items()]
    return sorted(rows, key=lambda row: row.index or 0)


def used_rows(cells: Cells, section: str) -> list[Row]:
    """Give the rows of a section in which something was typed."""
    return [row for row in rows_of(cells, section) if row.is_used]


def conditions_of(cells: Cells) -> Row:
    """Give the row of the run's conditions, which may be empty."""
    rows = rows_of(cells, "conditions")
    if rows:
        return rows[0]
    return Row("conditions", None, {})


def cells_of(rows: Iterable[Row]) -> Cells:
    """Give the cells of several rows, by their whole paths."""
    cells: Cells = {}
    for row in rows:
        cells.update(row.flat())
    return cells


def next_index(cells: Cells, section: str) -> int:
    """Give the index that a new row of the section would get."""
    rows = rows_of(cells, section)
    if not rows:
        return 0
    return (rows[-1].index or 0) + 1


def with_row(cells: Cells, section: str, preset: Cells) -> Cells:
    """Give the cells with a new row, which holds `preset`, at the end of a section."""
    return cells | Row(section, next_index(cells, section), preset).flat()


def without_rows(cells: Cells, section: str, is_unwanted: Callable[[Row], bool]) -> Cells:
    """Give the cells without the unwanted rows of a section. A row in which something was typed always stays."""
    unused = [row for row in rows_of(cells, section) if not row.is_used]
    removed = cells_of(row for row in unused if is_unwanted(row))
    return {path: text for path, text in cells.items() if path not in removed}
