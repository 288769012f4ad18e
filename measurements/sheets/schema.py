"""The sheet, as the OpenAPI schema describes it."""

from collections.abc import Iterable
from typing import Any

from measurements.sheets.cells import nest
from measurements.sheets.vocabulary import CONDITIONS, QUANTITIES, READINGS, SECTIONS

_TYPED: dict[str, Any] = {"oneOf": [{"type": "string"}, {"type": "number"}]}
_REJECTED = {"type": "string", "description": "Why it is rejected."}
_READING = {"oneOf": [*_TYPED["oneOf"], {"type": "object", "properties": {"value": _TYPED, "rejected": _REJECTED}}]}
_OTHER: dict[str, dict[str, Any]] = {
    "time": {
        "type": "string",
        "description": "When it was read, such as 09:30; after midnight, 24:10. A UTC offset may follow.",
    },
    READINGS: {"type": "array", "items": _READING, "description": "Twice the ratio, as the salinometer shows it."},
    "rejected": _REJECTED,
    "name": {"type": "string"},
    "stock": {"type": "string", "description": "For a dilution, the name of its stock."},
    "batch": {"type": "string", "description": "Its code; may be left out if the run has one batch."},
    "number": _TYPED,
    "nominal_c": _TYPED | {"description": "One of the run's `temperatures_c`."},
    "electrode": {"type": "string"},
    "solution": {"type": "string", "description": "In an acid series, the name of the HCl solution."},
}


def _object(tree: dict[str, Any]) -> dict[str, Any]:
    def schema(node: Any) -> dict[str, Any]:
        if isinstance(node, dict):
            return _object(node)
        return _OTHER.get(node) or _TYPED | {"description": ", ".join(filter(None, QUANTITIES[node]))}

    return {"type": "object", "properties": {key: schema(node) for key, node in tree.items()}}


def _row(keys: Iterable[str]) -> dict[str, Any]:
    return _object(nest({key: key for key in sorted(keys)}))


SHEET_SCHEMA = {
    "type": "object",
    "description": "What is typed at the bench. Numbers keep their digits, and come back as text. A calibration run "
    "has conditions, stocks, solutions and bottles; a solution, conditions and ingredients; a Harned run, baths and "
    "cells; a spectrophotometer run, cuvettes; a salinometer run, conditions and waters.",
    "properties": {"conditions": _row(CONDITIONS)}
    | {
        section: {"type": "array", "maxItems": most, "items": _row(keys)}
        for section, (_, most, keys) in SECTIONS.items()
    },
}
