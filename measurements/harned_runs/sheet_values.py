"""What each Harned cell gives as soon as it is typed: E°, E′, the acidity function or pH_T."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from statistics import stdev

from laboratory.toolkit.numbers import show
from measurements.harned_runs.documents import harned_document
from measurements.harned_runs.models import HarnedRun
from measurements.harned_runs.sheet_rows import BathRow, CellRow, SoundCell
from measurements.runs.documents import NoDocumentYet
from measurements.runs.record_cache import RecordCache
from measurements.sheets.cells import Row
from measurements.sheets.check import SheetCheck
from measurements.solutions.documents import solution_document
from measurements.solutions.models import Solution, buffer_of
from metrology.documents import DocumentError, ResultData
from metrology.harned.cell import Bath, acidity, apparent_potential_v, standard_potential_v
from metrology.harned.checks import WIDEST_ELECTRODE_SD_V
from metrology.harned.result import HarnedResult
from metrology.kinds import evaluate
from metrology.numeric import log10
from metrology.results import typed
from metrology.tris.preparation import PreparationResult


class CellValues:
    """Adds the derived values of one run's cells to `check`, as notes. `solutions` are the run's, by name."""

    def __init__(
        self, check: SheetCheck, run: HarnedRun, cache: RecordCache, solutions: Mapping[str, Solution]
    ) -> None:
        self.check = check
        self.run = run
        self.cache = cache
        self.solutions = solutions

    def note_temperature(
        self, bath_row: Row, settings: BathRow | None, bath: Bath | None, cells: list[SoundCell]
    ) -> None:
        """Note the value of each cell in one bath, as far as the bath's row and the earlier steps allow."""
        earlier = self._earlier_result(bath_row.cells["nominal_c"])
        e0s_v = []
        for row, part, potential in cells:
            path = f"{row.path}.emf_v"
            if part.rejected:
                self.check.warn(path, f"Rejected: {part.rejected}")
                continue
            if earlier and not _has_passed(part.electrode, earlier):
                remedy = "reject this cell, or the evaluation will fail"
                self.check.warn(path, f"{part.electrode} did not pass the electrode check: {remedy}.")
                continue
            if not (bath and settings and settings.pressure_pa):
                continue

            emf_v = bath.emf_v(potential, part.pressure_pa or settings.pressure_pa)
            if self.run.step != HarnedRun.Step.ELECTRODES:
                # Without the composition of what the cell holds, there is no value to show yet.
                with suppress(NoDocumentYet, DocumentError):
                    self.check.note(path, self._describe(part, emf_v, bath, earlier))
            elif settings.check_molality_mol_kg and settings.activity_coefficient:
                molality_mol_kg = settings.check_molality_mol_kg.value
                e0_v = standard_potential_v(emf_v, bath.slope_v, molality_mol_kg, settings.activity_coefficient.value)
                e0s_v.append(e0_v)
                self.check.note(path, f"E° {show(e0_v, 6)} V")
        if len(e0s_v) > 1:
            self._note_spread(bath_row, stdev(e0s_v))

    def _note_spread(self, bath_row: Row, sd_v: float) -> None:
        path = f"{bath_row.path}.temperature_c"
        text = f"The electrodes have a standard deviation of {show(sd_v * 1e6, 0)} µV"
        if sd_v > WIDEST_ELECTRODE_SD_V:
            self.check.warn(path, f"{text}, above 100 µV")
        else:
            self.check.note(path, text)

    def _describe(self, cell: CellRow, emf_v: float, bath: Bath, earlier: HarnedResult | None) -> str:
        """Give E′ for a cell of an acid series. For a buffer give pH_T or, without E°*, the acidity function."""
        if cell.solution:
            acid = typed(PreparationResult, self._preparation_of(self.solutions[cell.solution]))
            hcl_mol_kg = acid.molality_mol_kg["HCl"]
            apparent_v = apparent_potential_v(emf_v, bath.slope_v, hcl_mol_kg, acid.chloride_molality_mol_kg)
            return f"E′ {show(apparent_v, 6)} V"
        if earlier is None or self._buffer is None:
            raise NoDocumentYet
        buffer = typed(PreparationResult, self._preparation_of(self._buffer))
        chloride_mol_kg = buffer.chloride_molality_mol_kg
        if earlier.e0_star_v:
            water_mass_fraction = buffer.water_mass_fraction[buffer.convention]
            ph_t = acidity(emf_v, earlier.e0_star_v, bath.slope_v, chloride_mol_kg) - log10(water_mass_fraction)
            return f"pH_T {show(ph_t, 4)}"
        e0_v = next(entry.e0_v for entry in earlier.electrodes if entry.name == cell.electrode)
        if e0_v is None:
            raise NoDocumentYet
        return f"Acidity function {show(acidity(emf_v, e0_v, bath.slope_v, chloride_mol_kg), 4)}"

    def _earlier_result(self, nominal_c: str) -> HarnedResult | None:
        """Give the result of the steps before this one, or None if there are none or they cannot be evaluated."""
        last_step = self.run.acid_series or self.run.electrode_check
        if last_step is None:
            return None
        try:
            document = harned_document(last_step, nominal_c, self.cache, self._preparation_of, self.run.electrode_check)
            return typed(HarnedResult, evaluate(document))
        except (NoDocumentYet, DocumentError):
            return None

    @cached_property
    def _buffer(self) -> Solution | None:
        batch = self.run.batch
        if batch is None:
            return None
        return buffer_of(batch)

    def _preparation_of(self, solution: Solution) -> ResultData:
        key = ("preparation", solution.pk)
        return self.cache.remember(key, lambda: evaluate(solution_document(solution, self.cache)))


def _has_passed(electrode: str | None, earlier: HarnedResult) -> bool:
    return any(entry.name == electrode and not entry.rejected for entry in earlier.electrodes)
