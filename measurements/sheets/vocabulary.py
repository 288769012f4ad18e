"""The sections and keys that sheets are made of. A key means the same on every sheet.

Each kind of run declares its own `Vocabulary`. The tables at the end join them, and are filled at start-up.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from django.core.exceptions import ImproperlyConfigured

from measurements.runs.reading_models import Sample


class SheetQuantity(NamedTuple):
    """What the number in a cell is of."""

    label: str
    unit: str = ""


def _in_one_grid(key: str) -> str:
    return "readings"


class RowIdentity(NamedTuple):
    """How a `Sample` keeps the cells that say what a row is of, where `SAMPLE_COLUMNS` is not enough."""

    columns_of: Callable[[Mapping[str, str]], dict[str, str]]
    cells_of: Callable[[Sample], dict[str, str]]


class Section(NamedTuple):
    """The rows of a sheet that are of one kind of sample.

    If a row is spread over several grids, `grid_of` names the grid in which a key stands.
    A section that `has_results` takes a key for each defined quantity too, such as `results.nitrate`.
    """

    sample_kind: str
    most_rows: int
    keys: set[str]
    grid_of: Callable[[str], str] = _in_one_grid
    has_results: bool = False
    identity: RowIdentity | None = None


@dataclass(frozen=True)
class Vocabulary:
    """All that the sheet of one kind of run can hold."""

    # By key, in the order in which a sample's readings are listed.
    quantities: Mapping[str, SheetQuantity]
    sections: Mapping[str, Section]
    # The keys of the run as a whole, each with the end of the sheet at which it stands.
    conditions: Mapping[str, Literal["start", "end"]] = field(default_factory=dict)
    # The quantities that are filled in beforehand. A row that holds nothing else is unused.
    settings: Collection[str] = ()


# The one key that a sample can have several times, as readings_2rt.0, readings_2rt.1 and so on.
READINGS = "readings_2rt"
READING = SheetQuantity("Reading", "2·Rt")
# What the key of a defined quantity's result starts with, as in results.nitrate.
RESULTS = "results"

AIR = {
    "air.temperature_c": SheetQuantity("Air", "°C"),
    "air.pressure_pa": SheetQuantity("Pressure", "Pa"),
    "air.humidity_percent": SheetQuantity("Humidity", "%"),
}

# The keys that say which sample a row is of, with their labels. Accepted uploads store them in this order.
IDENTITY = {
    "name": "Name",
    "stock": "Stock",
    "batch": "Batch",
    "number": "Bottle",
    "nominal_c": "Set temperature",
    "electrode": "Electrode",
    "solution": "Solution",
    "time": "Time",
    "position": "Order",
}
# The column of a `Sample` that keeps each of those keys. No section has two keys that share a column.
SAMPLE_COLUMNS = {
    "name": "name",
    "electrode": "name",
    "stock": "stock",
    "solution": "stock",
    "time": "stock",
    "nominal_c": "nominal_c",
}

QUANTITIES: dict[str, SheetQuantity] = {}
SECTIONS: dict[str, Section] = {}
SECTION_OF: dict[str, str] = {}  # a section's name, by its kind of sample
CONDITIONS: dict[str, str] = {}
PRESET: set[str] = set(IDENTITY)  # the keys that are filled in beforehand


def add_vocabulary(vocabulary: Vocabulary) -> None:
    """Add a kind's keys to the joined tables. Raise `ImproperlyConfigured` if one has another meaning there."""
    _join(QUANTITIES, vocabulary.quantities)
    _join(SECTIONS, vocabulary.sections)
    _join(SECTION_OF, {section.sample_kind: name for name, section in vocabulary.sections.items()})
    _join(CONDITIONS, vocabulary.conditions)
    PRESET.update(vocabulary.settings)


def _join(table: dict[str, Any], additions: Mapping[str, Any]) -> None:
    for key, meaning in additions.items():
        if key in table and table[key] != meaning:
            raise ImproperlyConfigured(f"Two kinds of run give different meanings to “{key}”.")
        table[key] = meaning
