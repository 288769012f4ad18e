"""The sheet of a Harned run: for each temperature, a row for the bath and a row for each cell."""

from collections.abc import Iterator, Sequence
from itertools import cycle, product
from typing import Any

from batches.models import Batch
from laboratory.models import Links
from measurements.harned_runs.sheet_check import HELD_KEYS, HarnedCheck
from measurements.models import HarnedRun, Reading
from measurements.sheets.base import Sheet
from measurements.sheets.bottles import check_whereabouts, spent_bottles
from measurements.sheets.cells import Cells, Row, rows_of, used_rows, with_row, without_rows
from measurements.sheets.check import SheetCheck
from measurements.sheets.grids import grid
from measurements.sheets.presets import usual_bottles
from measurements.sheets.vocabulary import BATH, BUBBLER, DILUTE_ACID, POTENTIAL, SERIES
from metrology.harned.document import ACTIVITY_COEFFICIENT_AT_25, CHECK_MOLALITY_MOL_KG

_FIRST_SETTINGS = {
    "depth_m": "0.05",
    "check_molality_mol_kg": str(CHECK_MOLALITY_MOL_KG),
    "activity_coefficient": str(ACTIVITY_COEFFICIENT_AT_25),
}


class HarnedSheet(Sheet[HarnedRun]):
    sections = ("baths", "cells")
    template = "measurements/harned_runs/sheet.html"

    @property
    def settings(self) -> list[str]:
        return [*BUBBLER, *(DILUTE_ACID if self.run.step == HarnedRun.Step.ELECTRODES else ())]

    def check(self, cells: Cells) -> SheetCheck:
        checker = HarnedCheck(self.run, self.cache, [*BATH, *self.settings])
        check = checker.of(self.with_presets(cells), self._dropped(cells))
        return check_whereabouts(check, self.run)

    def set_up_faults(self, links: Links, cells: Cells) -> Iterator[tuple[str, str]]:
        if not self.run.pk:
            return
        before = HarnedRun.objects.get(pk=self.run.pk)
        for field, key, old, new in (
            ("temperatures_c", "nominal_c", before.temperatures_c, self.run.temperatures_c),
            ("electrode_set", "electrode", before.electrode_set.electrodes, self.run.electrode_set.electrodes),
            ("acid_solutions", "solution", map(str, before.acid_solutions.all()), map(str, links["acid_solutions"])),
        ):
            rows = used_rows(cells, "cells")
            # A temperature whose bath went wrong can go once its cells are rejected, so that the reasons stay.
            read = {row.cells.get(key) for row in rows if not (key == "nominal_c" and row.cells.get("rejected"))}
            if dropped := sorted((set(old) - set(new)) & read):
                remedy = "Reject" if key == "nominal_c" and before.recorded_at else "Take off"
                yield field, f"The sheet has readings for {dropped[0]}. {remedy} those cells first, or abandon the run."
        yield from self.batch_faults(links)

    def _last_settings(self, nominal_c: str) -> Cells:
        """Those of the last run of this type at this temperature, so that they are typed once."""
        density = "997" if self.run.step == HarnedRun.Step.ELECTRODES else "1023"
        found = _FIRST_SETTINGS | {"density_kg_m3": density}
        earlier = Reading.objects.filter(
            run__harnedrun__step=self.run.step, sample__nominal_c=nominal_c, value__isnull=False
        )
        for key in self.settings:
            if reading := earlier.filter(quantity=key).last():
                found[key] = f"{reading.value:f}"
        return {key: found[key] for key in self.settings}

    def _usual_cells(self) -> list[Cells]:
        electrodes = self.run.electrode_set.electrodes
        if self.run.step == HarnedRun.Step.ACID_SERIES:
            solutions = sorted(self.run.acid_solutions.all(), key=lambda each: each.target_molalities["HCl"])
            return [{"electrode": name, "solution": each.name} for each, name in zip(solutions, cycle(electrodes))]
        batch = None if self.run.is_check else self.run.batch  # the usual bottles have long been opened
        numbers = usual_bottles(batch, len(electrodes), spent_bottles(batch, self.run)) if batch else []
        bottles = [{"number": str(number)} for number in numbers] + [{}] * len(electrodes)
        return [{"electrode": name} | bottle for name, bottle in zip(electrodes, bottles, strict=False)]

    def _dropped(self, cells: Cells) -> Cells:
        """The rows of a recorded temperature that was taken out of the set-up once its cells were rejected."""
        rows = used_rows(cells, "cells")
        dropped = {row.cells.get("nominal_c") for row in rows} - {*self.run.temperatures_c}
        dropped -= {row.cells.get("nominal_c") for row in rows if "rejected" not in row.cells}
        if dropped:
            dropped &= set(self.run.samples.values_list("nominal_c", flat=True))
        gone = (row for name in self.sections for row in rows_of(cells, name) if row.cells.get("nominal_c") in dropped)
        return {path: text for row in gone for path, text in row.flat().items()}

    def with_presets(self, cells: Cells) -> Cells:
        dropped = self._dropped(cells)
        cells = {path: text for path, text in cells.items() if path not in dropped}
        for section in self.sections:
            cells = without_rows(cells, section, lambda row: row.cells.get("nominal_c") not in self.run.temperatures_c)
        for nominal_c in self.run.temperatures_c:
            if not _at(cells, "baths", nominal_c):
                cells = with_row(cells, "baths", {"nominal_c": nominal_c} | self._last_settings(nominal_c))
            if not _at(cells, "cells", nominal_c):
                for preset in self._usual_cells():
                    cells = with_row(cells, "cells", {"nominal_c": nominal_c} | preset)
        return cells

    def for_bottles(self, batch: Batch, order: Sequence[int]) -> Cells:
        """Each on the next electrode in turn. A bottle that comes to the same electrode again is not listed again."""
        cells: Cells = {}
        pairs = dict.fromkeys(zip(map(str, order), cycle(self.run.electrode_set.electrodes)))
        for nominal_c, (number, electrode) in product(self.run.temperatures_c, pairs):
            cells = with_row(cells, "cells", {"nominal_c": nominal_c, "electrode": electrode, "number": number})
        return cells

    def with_new_row(self, cells: Cells, section: str, subject: str = "") -> Cells:
        return with_row(cells, section, {"nominal_c": subject}) if section == "cells" else cells

    def layout(self, cells: Cells, reading_columns: int) -> dict[str, Any]:
        keys = ["electrode", *HELD_KEYS[self.run.step], *POTENTIAL, "pressure_pa"]
        # A temperature that a program posted, and that the set-up lacks, still shows, with its error.
        posted = [row.cells.get("nominal_c", "") for section in self.sections for row in rows_of(cells, section)]
        return {
            "temperatures": [
                (
                    nominal_c,
                    grid(
                        "", _at(cells, "baths", nominal_c), [*BATH, *self.settings], hidden=["nominal_c"], is_wide=True
                    ),
                    grid(
                        "cells",
                        _at(cells, "cells", nominal_c),
                        keys,
                        hidden=["nominal_c", SERIES],
                        shared=("nominal_c", nominal_c),
                        optional=["sd_uv", "pressure_pa"],
                        rejects=True,
                    ),
                )
                for nominal_c in dict.fromkeys([*self.run.temperatures_c, *posted])
            ],
            "choices": {
                "electrode": self.run.electrode_set.electrodes,
                "solution": [solution.name for solution in self.run.acid_solutions.all()],
            },
        }


def _at(cells: Cells, section: str, nominal_c: str) -> list[Row]:
    return [row for row in rows_of(cells, section) if row.cells.get("nominal_c", "") == nominal_c]
