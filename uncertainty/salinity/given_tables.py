"""The table that was pasted or loaded in the calculator."""

import base64
import hashlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from laboratory.toolkit.pasting.steps import posted_answers, step_context
from metrology.scale.conversion_document import MEASURES
from readers.codes import ErrorCode
from readers.model import MOST_BYTES, ReadError
from readers.tables.grids import read_for_grid
from readers.tables.wanted import Wanted

TypedRow = dict[str, str]  # the text of each cell, by the key of its column
_LARGEST_KEPT = 1_000_000  # bytes of a file that the page holds, so that it need not be chosen again


def wanted_columns(measure_key: str) -> list[Wanted]:
    """The columns that a table may have, in the order of one with no headings."""
    measure = MEASURES[measure_key]
    names = ["Value", measure.label, measure_key]
    largest = measure.largest
    return [
        Wanted("value", names, "number", measure.unit, "value", is_required=True, repeats="rows", largest=largest),
        Wanted("temperature_c", ["Temperature", "t", "temp"], "number", "°C", largest=999),
        Wanted("pressure_dbar", ["Pressure", "p"], "number", "dbar"),
        Wanted("u", ["u"], "number", measure.unit, "u", largest=largest),
        Wanted("sample", ["Sample", "name", "label", "bottle"]),
    ]


class GivenTable:
    """The table of one request: a new file, else a pasted block, else the file that the page has kept."""

    def __init__(self, values: Mapping[str, Any], posted: Mapping[str, Any]) -> None:
        self.measure_key = values["measure"]
        self.posted = posted
        self.content: bytes | str = values["pasted"]
        self.file_name = ""
        self.step: dict[str, Any] = {}  # for parts/table_step.html
        if values["file"]:
            self.content = values["file"].read(MOST_BYTES + 1)
            self.file_name = values["file"].name
        elif not self.content.strip() and posted.get("kept_file") and values["value"] is None:
            with suppress(ValueError):
                self.content = base64.b64decode(posted["kept_file"])
                self.file_name = posted.get("kept_name", "")

    @property
    def digest(self) -> str:
        """Answers count only for the table that they were given about."""
        content = self.content if isinstance(self.content, bytes) else self.content.encode(errors="replace")
        return hashlib.sha256(content).hexdigest()

    @property
    def kept_file(self) -> str:
        """The file as text for a hidden field; empty if there is none, or it is too large."""
        if isinstance(self.content, str) or len(self.content) > _LARGEST_KEPT:
            return ""
        return base64.b64encode(self.content).decode()

    def read(self) -> list[TypedRow] | None:
        """Its rows, without its empty columns; none if no table was given, and None while a question is open.

        Raises `ReadError` if it cannot be read.
        """
        if not self.content.strip():
            return []
        answers = {}
        if self.posted.get("table_digest") == self.digest:
            answers = posted_answers(self.posted)
        wanted = wanted_columns(self.measure_key)
        table = read_for_grid(self.content, wanted, answers)
        self.step = step_context(table.understanding, wanted, answers) | {"is_in_form": True}
        if table.understanding.open_questions:
            return None
        rows = [row.texts for row in table.rows]
        self.step["outcome"] = f"Rows read from {self.file_name or 'the pasted table'}: {len(rows)}."
        given_keys = [column.role for column in table.understanding.columns] + ["u"]  # u may be within the values
        keys = [key for key in dict.fromkeys(given_keys) if any(row.get(key) for row in rows)]
        if "value" not in keys:
            message = f"The table has no rows, or no column headed {MEASURES[self.measure_key].label} or Value."
            raise ReadError(message, code=ErrorCode.NO_READINGS)
        return [{key: row.get(key, "") for key in keys} for row in rows]
