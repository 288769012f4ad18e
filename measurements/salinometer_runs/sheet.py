"""The sheet of a salinometer run: a row for each bottle, the standard's too, in the order of reading."""

from collections.abc import Iterator, Mapping
from typing import Any

from laboratory.models import Links, Person
from measurements.salinometer_runs.documents import limits_of, zone_of
from measurements.salinometer_runs.models import SalinometerRun
from measurements.salinometer_runs.sheet_check import check_salinometer_run
from measurements.salinometer_runs.vocabulary import LINEARITY, VOCABULARY
from measurements.sheets.base import Sheet
from measurements.sheets.cells import Cells, rows_of, with_row
from measurements.sheets.check import SheetCheck
from measurements.sheets.grids import condition_grid, grid, reading_keys
from measurements.sheets.presets import free_row_name
from measurements.sheets.vocabulary import SheetQuantity

_USUAL_SAMPLES = 6
_USUAL_SALINITIES = (10, 30, 38)  # of a linearity check


class SalinometerSheet(Sheet[SalinometerRun]):
    vocabulary = VOCABULARY
    template = "measurements/salinometer_runs/sheet.html"

    def file_quantities(self) -> Mapping[str, SheetQuantity]:
        """Only a check of linearity has weighings."""
        if self.run.is_linearity:
            return VOCABULARY.quantities
        return {key: quantity for key, quantity in VOCABULARY.quantities.items() if key not in LINEARITY}

    def check(self, cells: Cells) -> SheetCheck:
        return check_salinometer_run(self.run, cells, self.cache)

    def on_recording(self, actor: Person) -> None:
        self.run.limits = limits_of(self.run)

    def set_up_faults(self, links: Links, cells: Cells) -> Iterator[tuple[str, str]]:
        """There are none. If the standard is changed, the sheet has no bottle of it, and the evaluation says so."""
        yield from ()

    def with_new_row(self, cells: Cells, section: str, subject: str = "") -> Cells:
        """`subject` is the new row's name. Without one, the row is the next sample."""
        name = subject or free_row_name(cells, section, "Sample ")
        return with_row(cells, section, {"name": name})

    def with_presets(self, cells: Cells) -> Cells:
        if rows_of(cells, "waters"):
            return cells
        if self.run.is_linearity:
            samples = [f"Salinity {salinity}" for salinity in _USUAL_SALINITIES]
        else:
            samples = [f"Sample {number}" for number in range(1, _USUAL_SAMPLES + 1)]
        for name in (f"{self.run.standard} opening", *samples, f"{self.run.standard} closing"):
            cells = with_row(cells, "waters", {"name": name})
        return cells

    def layout(self, cells: Cells, reading_columns: int) -> dict[str, Any]:
        rows = rows_of(cells, "waters")
        readings = reading_keys(rows, reading_columns)
        has_weighings = self.run.is_linearity or any(row.cells.keys() & LINEARITY for row in rows)
        keys = ["name", "time", *readings]
        if has_weighings:
            keys = ["name", *LINEARITY, "time", *readings]
        zone = zone_of(self.run).key
        waters = grid("waters", rows, keys, rejects=True, is_wide=has_weighings, keeps_order=True, time_zone=zone)
        return {
            "start": condition_grid(cells, self.conditions, "start"),
            "waters": waters,
            "end": condition_grid(cells, self.conditions, "end"),
            "reading_columns": len(readings),
        }
