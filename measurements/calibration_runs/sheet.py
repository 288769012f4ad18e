"""The sheet of a calibration of Standard Seawater. Its paths are those of the `ssw-calibration` document."""

from collections.abc import Iterator, Sequence
from typing import Any

from batches.models import Batch
from laboratory.models import Links
from measurements.calibration_runs.documents import limits_of
from measurements.calibration_runs.sheet_check import check_calibration
from measurements.models import CalibrationRun
from measurements.sheets.base import Sheet
from measurements.sheets.bottles import check_whereabouts, spent_bottles
from measurements.sheets.cells import Cells, Row, next_index, rows_of, used_rows, with_row
from measurements.sheets.check import SheetCheck
from measurements.sheets.grids import condition_grids, grid, reading_keys
from measurements.sheets.presets import free_row_name, usual_bottles
from measurements.sheets.vocabulary import AIR, DILUTED, REWEIGHING, SALINOMETER, SCOOPED
from metrology.ssw.document import MOST_BOTTLES

_TARGETS_G_KG = ("32.22", "32.33", "32.43", "32.52", "32.58")
_HEADSPACE_CM3 = "25"
_USUAL_BOTTLES = 12  # Bacon et al. 2007, section 5
_USUAL_ARCHIVED = 3


class CalibrationSheet(Sheet[CalibrationRun]):
    sections, conditions = ("stocks", "solutions", "bottles"), SALINOMETER
    template = "measurements/calibration_runs/sheet.html"

    def check(self, cells: Cells) -> SheetCheck:
        check = check_calibration(self.run, cells, self.cache.instruments(self.run))
        return check_whereabouts(check, self.run)

    def on_recording(self) -> None:
        self.run.limits = limits_of(self.run)

    def set_up_faults(self, links: Links, cells: Cells) -> Iterator[tuple[str, str]]:
        read = {row.cells.get("batch") for row in used_rows(cells, "bottles")}
        for batch in self.run.batches.all() if self.run.pk else ():
            if batch not in links["batches"] and batch.code in read:
                yield "batches", f"The sheet has readings of {batch}. Take them off it first, or abandon the run."

    def with_new_row(self, cells: Cells, section: str, subject: str = "") -> Cells:
        count = next_index(cells, section)
        if section == "bottles":
            preset = {"batch": subject}
        elif section == "stocks":
            name = free_row_name(cells, section, "K", count + 1)
            preset = {"name": name, "target_g_kg": "150", "headspace_cm3": _HEADSPACE_CM3}
        else:
            target = _TARGETS_G_KG[count] if count < len(_TARGETS_G_KG) else "32.44"
            name = free_row_name(cells, section, "S", count + 1)
            preset = {"name": name, "target_g_kg": target, "headspace_cm3": _HEADSPACE_CM3}
            if self.run.preparation == CalibrationRun.Preparation.DILUTION:
                preset["stock"] = cells.get("stocks.0.name", "K1")
        return with_row(cells, section, preset)

    def with_presets(self, cells: Cells) -> Cells:
        if self.run.preparation == CalibrationRun.Preparation.DILUTION and not rows_of(cells, "stocks"):
            cells = self.with_new_row(cells, "stocks")
        if not rows_of(cells, "solutions"):
            for _ in _TARGETS_G_KG:
                cells = self.with_new_row(cells, "solutions")
        batches = list(self.run.batches.order_by("code"))
        listed = {row.cells.get("batch", batches[0].code) for row in rows_of(cells, "bottles")}
        for batch in (batch for batch in batches if batch.code not in listed):
            for number in self._usual_numbers(batch, min(_USUAL_BOTTLES, MOST_BOTTLES // len(batches))):
                cells = with_row(cells, "bottles", {"batch": batch.code} | ({"number": number} if number else {}))
        return cells

    def _usual_numbers(self, batch: Batch, most: int) -> list[str]:
        """One for each new row. It is empty where the operator must choose, as when no reserved bottle is left."""
        if not self.run.characterises(batch):
            return [""] * _USUAL_ARCHIVED
        row_count = len(usual_bottles(batch, most))
        fresh = [str(number) for number in usual_bottles(batch, most, spent_bottles(batch, self.run))]
        return fresh + [""] * (row_count - len(fresh))

    def for_bottles(self, batch: Batch, order: Sequence[int]) -> Cells:
        """A bottle's readings are made one after another, so only its first place counts."""
        cells: Cells = {}
        for number in dict.fromkeys(order):
            cells = with_row(cells, "bottles", {"batch": batch.code, "number": str(number)})
        return cells

    def layout(self, cells: Cells, reading_columns: int) -> dict[str, Any]:
        stocks, solutions, bottles = (rows_of(cells, section) for section in self.sections)
        readings = reading_keys([*solutions, *bottles], reading_columns)

        def weighed(way: str, keys: Sequence[str]) -> Sequence[str]:
            """A way of preparing has its columns if the run uses it, or if the sheet holds values for it."""
            is_held = any(key in row.cells for row in solutions for key in keys)
            return keys if self.run.preparation == way or is_held else []

        plan = ["name", "target_g_kg", "headspace_cm3", *AIR]
        ways = [*weighed("direct", list(SCOOPED)), *weighed("dilution", ["stock", *DILUTED])]
        codes = [batch.code for batch in self.run.batches.order_by("code")]
        by_batch: dict[str, list[Row]] = {code: [] for code in codes}
        for row in bottles:
            if (code := row.cells.get("batch", codes[0])) in by_batch or row.is_used:
                by_batch.setdefault(code, []).append(Row(row.section, row.index, row.cells | {"batch": code}))
        return {
            "stocks": grid("stocks", stocks, [*plan, *SCOOPED, "flask_full_g"], is_wide=True),
            "solutions": grid("solutions", solutions, [*plan, *ways, "flask_full_g"], is_wide=True),
            "reweighings": grid("", [*stocks, *solutions], list(REWEIGHING), row_heading="Name"),
            **condition_grids(cells, self.conditions),
            "solution_readings": grid("solutions", solutions, readings, row_heading="Name", rejects=True),
            "bottles": [
                grid("bottles", rows, ["number", *readings], hidden=["batch"], shared=("batch", code), rejects=True)
                if code in codes
                else grid("bottles", rows, ["batch", "number", *readings], rejects=True)
                for code, rows in by_batch.items()
            ],
            "reading_columns": len(readings),
            "limits": limits_of(self.run),
        }
