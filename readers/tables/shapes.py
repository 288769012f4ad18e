"""The shape of a row: how wide it is, and where it has data."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from readers.source import FileRow
from readers.tables.cells import MEASURED_KINDS, CellKind, cell_of

DATA_KINDS = {*MEASURED_KINDS, CellKind.DATE, CellKind.MONTH, CellKind.TIME}
_ELEMENTS = {"Na", "Nd"}  # as headings, these are no marks for a missing value
_LONGEST_DATA = 80
_CELLS_LOOKED_AT = 100


def kind_of(cell: str) -> CellKind:
    """What a cell holds."""
    if cell in _ELEMENTS or len(cell) > _LONGEST_DATA:
        return CellKind.TEXT
    return _remembered_kind(cell)


@lru_cache(maxsize=16_384)  # the first rows of a file are looked at many times
def _remembered_kind(cell: str) -> CellKind:
    return cell_of(cell).kind


def kinds_of(row: FileRow) -> tuple[CellKind, ...]:
    """What the first 100 cells of a row hold. Those show its shape, however wide it is."""
    return _remembered_kinds(tuple(row.cells[:_CELLS_LOOKED_AT]))


@lru_cache(maxsize=64)
def _remembered_kinds(cells: tuple[str, ...]) -> tuple[CellKind, ...]:
    return tuple(map(kind_of, cells))


def filled(row: FileRow) -> list[str]:
    """The cells of a row that are not empty."""
    return [cell for cell in row.cells if cell]


def width_of(row: FileRow) -> int:
    """The number of cells up to the last one that is filled."""
    width = len(row.cells)
    while not row.cells[width - 1]:
        width -= 1
    return width


def has_data(row: FileRow) -> bool:
    """Whether a row has a number, a limit, a date or a time."""
    return not DATA_KINDS.isdisjoint(kinds_of(row))


def measured_places(rows: Sequence[FileRow]) -> set[int]:
    """The places at which these rows have numbers or limits: in half of those with data, if "n/a" counts as one."""
    data_rows = [row for row in rows if has_data(row)]
    numbers: Counter[int] = Counter()
    missing: Counter[int] = Counter()
    for row in data_rows:
        kinds = list(enumerate(kinds_of(row)))
        numbers.update(place for place, kind in kinds if kind in MEASURED_KINDS)
        missing.update(place for place, kind in kinds if kind == CellKind.MISSING)
    return {place for place, count in numbers.items() if 2 * (count + missing[place]) >= len(data_rows)}
