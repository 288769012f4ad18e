"""Converting between a sheet's flat cells and the nested JSON that the API and the documents use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from laboratory.toolkit.numbers import plain
from measurements.sheets.cells import Cells, conditions_of, defined_key_of, is_number, rows_of, split_key
from measurements.sheets.cleaning import LONGEST_CELL
from measurements.sheets.vocabulary import READINGS, RESULTS

_DEEPEST_NESTING = 6


def flatten(sheet: Any) -> Cells:
    """Give nested data as cells. Raise `ValidationError` for true or false, which no cell holds.

    >>> flatten({"bottles": [{"number": 10, "readings_2rt": [{"value": "1.99963", "rejected": "Bubble"}]}]})
    {'bottles.0.number': '10', 'bottles.0.readings_2rt.0': '1.99963', 'bottles.0.readings_2rt.0.rejected': 'Bubble'}
    """
    return dict(_cells_in(sheet, ""))


def _cells_in(value: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict | list) and path.count(".") < _DEEPEST_NESTING:
        for key, inner in _members(value):
            if key == "value":
                yield from _cells_in(inner, path)
            else:
                yield from _cells_in(inner, f"{path}.{key}".lstrip("."))
    elif isinstance(value, bool):
        raise ValidationError({path: "Must be a number or text. A rejection is given as its reason."})
    elif isinstance(value, Decimal) and abs(value.adjusted()) < LONGEST_CELL:
        yield path, plain(value)
    elif value is not None:
        yield path, str(value)


def _members(container: dict[str, Any] | list[Any]) -> Iterable[tuple[str | int, Any]]:
    if isinstance(container, dict):
        return container.items()
    return enumerate(container)


def nest(values: Mapping[str, Any]) -> dict[str, Any]:
    """Give one row's values, which are by dotted key, as nested data. A gap among the readings is None.

    >>> nest({"air.pressure_pa": 101325, "readings_2rt.1": 1.99963})
    {'air': {'pressure_pa': 101325}, 'readings_2rt': [None, 1.99963]}
    """
    nested: dict[str, Any] = {}
    readings: defaultdict[int, dict[str, Any]] = defaultdict(dict)
    results: defaultdict[str, dict[str, Any]] = defaultdict(dict)
    for key, value in values.items():
        replicate = split_key(key).replicate
        defined_key = defined_key_of(key)
        part = "value" if is_number(key) else "rejected"
        if defined_key:
            results[defined_key][part] = value
        elif replicate is not None:
            readings[replicate][part] = value
        else:
            _put(nested, key, value)
    if results:
        nested[RESULTS] = {key: _shortest_form(result) for key, result in results.items()}
    if readings:
        nested[READINGS] = [_shortest_form(readings[place]) for place in range(max(readings) + 1)]
    return nested


def _put(nested: dict[str, Any], dotted_key: str, value: Any) -> None:
    *parents, last = dotted_key.split(".")
    for parent in parents:
        nested = nested.setdefault(parent, {})
    nested[last] = value


def _shortest_form(reading: dict[str, Any]) -> Any:
    """A reading is a bare value, unless it is rejected."""
    if "rejected" in reading:
        return reading
    return reading.get("value")


def as_sheet(cells: Cells, sections: Iterable[str]) -> dict[str, Any]:
    """Give cells as the nested data that the API sends. A gap among the rows is an empty object."""
    sheet: dict[str, Any] = {"conditions": nest(conditions_of(cells).cells)}
    for section in sections:
        by_index = {row.index or 0: nest(row.cells) for row in rows_of(cells, section)}
        row_count = max(by_index, default=-1) + 1
        sheet[section] = [by_index.get(index, {}) for index in range(row_count)]
    return sheet
