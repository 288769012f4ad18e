"""The `salinity` document of what was typed, pasted or uploaded in the calculator."""

from typing import Any

from measurements.runs.documents import Document
from metrology.scale.conversion_document import MEASURES
from readers.codes import ErrorCode
from readers.model import ReadError
from readers.numbers import parse_number
from uncertainty.salinity.given_tables import TypedRow, wanted_columns

FormValues = dict[str, Any]


def with_headings(rows: list[TypedRow], measure_key: str) -> list[dict[str, str]]:
    """The same rows, with the heading that is shown in place of each key."""
    headings = {column.key: column.label for column in wanted_columns(measure_key)}
    headings["value"] = f"{MEASURES[measure_key].label} as given"
    return [{headings[key]: text for key, text in row.items()} for row in rows]


def salinity_document(values: FormValues, rows: list[TypedRow]) -> Document:
    """The document to evaluate. An input comes from its column of the table, or else from its field of the form.

    Raises `ReadError` if there is nothing to convert, or a cell is not a number.
    """
    if not rows and values["value"] is None:
        raise ReadError("Give a value, or a table.", code=ErrorCode.MISSING_VALUE)
    document = {"kind": "salinity", "temperature_scale": values["temperature_scale"]}
    # The key of each input in the document, and the keys of its value and its uncertainty in the form.
    inputs = [
        (values["measure"], "value", "u"),
        ("temperature_c", "temperature_c", "temperature_u"),
        ("pressure_dbar", "pressure_dbar", "pressure_u"),
        ("dilution_factor", "dilution_factor", None),
    ]
    for document_key, value_key, u_key in inputs:
        value = _given(value_key, values, rows)
        if value is not None:
            document[document_key] = {"value": value, "u": _given(u_key, values, rows)}
    return document


def _given(key: str | None, values: FormValues, rows: list[TypedRow]) -> list[float | None] | float | None:
    if key is None:
        return None
    if rows and key in rows[0]:
        return _column(rows, key)
    if values[key] is None:
        return None
    return float(values[key])


def _column(rows: list[TypedRow], key: str) -> list[float | None]:
    numbers: list[float | None] = []
    for row_number, row in enumerate(rows, 1):
        if not row[key]:
            numbers.append(None)
            continue
        try:
            numbers.append(float(parse_number(row[key])))
        except ValueError as error:
            raise ReadError(f"Row {row_number}: {error}", code=ErrorCode.NOT_A_NUMBER) from None
    return numbers
