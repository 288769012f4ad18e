"""A sheet's two spellings: flat cells for the bench, nested JSON for the API."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeAlias

from django.core.exceptions import ValidationError

from laboratory.fields import key_of
from laboratory.records.writing import LONGEST_REASON
from laboratory.toolkit.numbers import parse_number, plain
from measurements.sheets.vocabulary import IDENTITY, PRESET, QUANTITIES, READINGS, SECTIONS
from metrology.ssw.document import MOST_READINGS

Cells: TypeAlias = dict[str, str]


_INDEX = "(0|[1-9][0-9]{0,5})"
_ROW_PATH = re.compile(rf"({'|'.join(SECTIONS)})\.{_INDEX}(?:\.(.+))?")
_READING_KEY = re.compile(rf"{READINGS}\.{_INDEX}(\.rejected)?")
_LONGEST_CELL = 100


@dataclass(frozen=True)
class Row:
    """The conditions, or one sample. `cells` are by their key within the row."""

    section: str
    index: int | None
    cells: Cells

    @property
    def path(self) -> str:
        return self.section if self.index is None else f"{self.section}.{self.index}"

    @property
    def is_used(self) -> bool:
        return any(key not in PRESET for key in self.cells)

    @property
    def replicates(self) -> list[int]:
        """The places of its salinometer readings; there may be gaps."""
        return sorted(place for key in self.cells if (place := split_key(key)[1]) is not None and is_number(key))

    def flat(self) -> Cells:
        return {f"{self.path}.{key}": text for key, text in self.cells.items()}


@lru_cache(maxsize=1024)
def split_key(key: str) -> tuple[str, int | None]:
    """A key's quantity, and its replicate if it has one."""
    found = _READING_KEY.fullmatch(key)
    return (READINGS, int(found[1])) if found else (key, None)


def is_number(key: str) -> bool:
    return split_key(key)[0] in QUANTITIES and not key.endswith("rejected")


def label_of(key: str) -> str:
    quantity, replicate = split_key(key)
    label = QUANTITIES[quantity].label if quantity in QUANTITIES else IDENTITY.get(key, "Rejection")
    return (
        label
        if replicate is None
        else f"{'Rejection of reading' if key.endswith('rejected') else label} {replicate + 1}"
    )


@lru_cache(maxsize=16384)
def split_path(path: str) -> tuple[str, int | None, str]:
    """Section, row and key. A path that is only a section has no row and an empty key."""
    if found := _ROW_PATH.fullmatch(path):
        return found[1], int(found[2]), found[3] or ""
    section, _, key = path.partition(".")
    return section, None, key


def rows_of(cells: Cells, section: str) -> list[Row]:
    by_index: defaultdict[int | None, Cells] = defaultdict(dict)
    for path, text in cells.items():
        found, index, key = split_path(path)
        if found == section:
            by_index[index][key] = text
    return [Row(section, index, by_index[index]) for index in sorted(by_index, key=lambda index: index or 0)]


def used_rows(cells: Cells, section: str) -> list[Row]:
    return [row for row in rows_of(cells, section) if row.is_used]


def conditions_of(cells: Cells) -> Row:
    return next(iter(rows_of(cells, "conditions")), Row("conditions", None, {}))


def next_index(cells: Cells, section: str) -> int:
    return max((row.index or 0 for row in rows_of(cells, section)), default=-1) + 1


def with_row(cells: Cells, section: str, preset: Cells) -> Cells:
    return cells | Row(section, next_index(cells, section), preset).flat()


def without_rows(cells: Cells, section: str, is_unwanted: Callable[[Row], bool]) -> Cells:
    """Only rows in which nothing has been typed can go."""
    gone = {path for row in rows_of(cells, section) if not row.is_used and is_unwanted(row) for path in row.flat()}
    return {path: text for path, text in cells.items() if path not in gone}


def _path_fault(path: str, sections: Collection[str], conditions: Collection[str]) -> str | None:
    section, index, key = split_path(path)
    if section == "conditions" and key in conditions:
        return None
    if index is None or section not in sections:
        return "Unknown key."
    _, most_rows, keys = SECTIONS[section]
    quantity, replicate = split_key(key)
    if quantity not in keys or key == READINGS:
        return "Unknown key, or a value of the wrong shape."
    if index >= most_rows:
        return f"A run holds at most {most_rows} {section}."
    return f"A sample has at most {MOST_READINGS} readings." if (replicate or 0) >= MOST_READINGS else None


def _length_fault(path: str, text: str) -> str | None:
    longest = LONGEST_REASON if path.endswith("rejected") else _LONGEST_CELL
    return f"Keep this within {longest} characters." if len(text) > longest else None


def _filled(given: Mapping[str, str]) -> Cells:
    trimmed = {path: " ".join(text.replace("\0", "").split()) for path, text in given.items()}
    for path in (path for path in trimmed if path.endswith(".nominal_c")):
        with suppress(ValueError):
            trimmed[path] = key_of(parse_number(trimmed[path]))
    return {path: text for path, text in trimmed.items() if text}


def clean_cells(given: Mapping[str, str], sections: Collection[str], conditions: Collection[str]) -> Cells:
    """The filled cells, trimmed. What they hold is not judged here: a draft may hold anything."""
    cells = _filled(given)
    faults = {
        path: _path_fault(path, sections, conditions) or _length_fault(path, text) for path, text in cells.items()
    }
    if errors := {path: fault for path, fault in faults.items() if fault}:
        raise ValidationError(errors)
    return cells


def fitting_cells(given: Mapping[str, str], sections: Collection[str], conditions: Collection[str]) -> Cells:
    """The cells that have a place on a sheet, for showing again what `clean_cells` refused."""
    return {path: text for path, text in _filled(given).items() if not _path_fault(path, sections, conditions)}


def flatten(sheet: Any) -> Cells:
    def walk(value: Any, path: str) -> Iterator[tuple[str, str]]:
        if isinstance(value, dict | list) and path.count(".") < 6:
            for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
                yield from walk(inner, path if key == "value" else f"{path}.{key}".lstrip("."))
        elif isinstance(value, bool):
            raise ValidationError({path: "Must be a number or text. A rejection is given as its reason."})
        elif value is not None:
            is_short = isinstance(value, Decimal) and abs(value.adjusted()) < _LONGEST_CELL
            yield path, plain(value) if is_short else str(value)

    return dict(walk(sheet, ""))


def nest(values: Mapping[str, Any]) -> dict[str, Any]:
    """One row's values by dotted key, as nested data. A gap among the readings is None."""
    nested: dict[str, Any] = {}
    readings: defaultdict[int, dict[str, Any]] = defaultdict(dict)
    for key, value in values.items():
        if (replicate := split_key(key)[1]) is not None:
            readings[replicate]["value" if is_number(key) else "rejected"] = value
            continue
        *parents, last = key.split(".")
        place = nested
        for parent in parents:
            place = place.setdefault(parent, {})
        place[last] = value
    if readings:
        found = [readings[place] for place in range(max(readings) + 1)]
        nested[READINGS] = [reading if "rejected" in reading else reading.get("value") for reading in found]
    return nested


def as_sheet(cells: Cells, sections: Collection[str]) -> dict[str, Any]:
    sheet: dict[str, Any] = {"conditions": nest(conditions_of(cells).cells)}
    for section in sections:
        by_index = {row.index or 0: nest(row.cells) for row in rows_of(cells, section)}
        sheet[section] = [by_index.get(index, {}) for index in range(max(by_index, default=-1) + 1)]
    return sheet
