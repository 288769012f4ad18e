"""Finds the sheet of a run. It is filled at start-up, from `measurements.kinds`."""

from typing import Any

from measurements.runs.models import Run
from measurements.sheets.base import Sheet
from measurements.sheets.vocabulary import add_vocabulary

SHEETS: dict[type[Run], type[Sheet[Any]]] = {}


def register_sheet(model: type[Run], sheet: type[Sheet[Any]]) -> None:
    """Make a kind of run's sheet, and its vocabulary, known to the engine."""
    add_vocabulary(sheet.vocabulary)
    SHEETS[model] = sheet


def sheet_of(run: Run) -> Sheet[Any]:
    """Give the sheet of a run, which must be given as its own subclass of `Run`."""
    return SHEETS[type(run)](run)
