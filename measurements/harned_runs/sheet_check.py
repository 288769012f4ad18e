"""What is wrong with a Harned run's sheet, and what each cell gives as soon as it is typed."""

import functools
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from statistics import stdev
from typing import Annotated, Any

from django.utils import timezone

from laboratory.toolkit.numbers import show
from measurements.harned_runs.documents import harned_document
from measurements.models import HarnedRun, Series, Solution
from measurements.runs.documents import NoDocumentYet
from measurements.runs.record_cache import RecordCache
from measurements.sheets.cells import Cells, Row, rows_of, used_rows
from measurements.sheets.check import Note, SheetCheck
from measurements.sheets.parsing import parse_row
from measurements.sheets.vocabulary import DILUTE_ACID, SERIES
from measurements.solutions.documents import solution_document
from measurements.solutions.models import buffer_of
from metrology.documents import DocumentError, Part, Problem, Reason, ResultData, Whole, parse, repeats
from metrology.harned import checks, document
from metrology.harned.cell import Bath, Potential, acidity, apparent_potential_v, potential_of, standard_potential_v
from metrology.harned.series import is_stable
from metrology.kinds import evaluate
from metrology.numeric import log10
from metrology.tris.literature import Temperature
from metrology.weighing import Pressure

HELD_KEYS = {"electrodes": [], "acid_series": ["solution"], "buffer": ["number"]}  # what a cell holds, by step


class _BathRow(Part):
    nominal_c: str
    temperature_c: Temperature | None = None
    pressure_pa: Pressure | None = None
    depth_m: document.Depth | None = None
    density_kg_m3: document.Density | None = None
    check_molality_mol_kg: document.Acid | None = None
    activity_coefficient: document.ActivityCoefficient | None = None


class _CellRow(Part):
    nominal_c: str
    electrode: str | None = None
    solution: str | None = None
    number: Annotated[Whole, document.BOTTLE_NUMBER] | None = None
    emf_v: document.AnyPotential | None = None
    sd_uv: document.Scatter | None = None
    series: Whole | None = None
    pressure_pa: Pressure | None = None
    rejected: Reason | None = None


@dataclass
class HarnedCheck:
    run: HarnedRun
    cache: RecordCache
    bath_keys: Sequence[str]
    check: SheetCheck = field(default_factory=SheetCheck)

    def __post_init__(self) -> None:
        self.step: Any = self.run.step
        self.batch = self.run.batch
        self.buffer = buffer_of(self.batch) if self.batch else None
        self.solutions = {solution.name: solution for solution in self.run.acid_solutions.all()}
        self.composition: Callable[[Solution], ResultData] = functools.cache(
            lambda each: evaluate(solution_document(each, self.cache))
        )

    def of(self, cells: Cells, dropped: Cells) -> SheetCheck:
        self._dropped(dropped)
        baths, used = rows_of(cells, "baths"), used_rows(cells, "cells")
        for row in (*baths, *used):
            if row.cells.get("nominal_c") not in self.run.temperatures_c:
                self.check.refuse(row, "nominal_c", f"Give one of this run's: {', '.join(self.run.temperatures_c)}.")
        for index in repeats([row.cells.get("nominal_c") for row in baths]):
            self.check.refuse(baths[index], "nominal_c", "This temperature has another bath.")
        for row in (row for row in baths if not self.check.is_faulty(row)):
            self._temperature(row, [cell for cell in used if cell.cells.get("nominal_c") == row.cells["nominal_c"]])
        return self.check

    def _dropped(self, cells: Cells) -> None:
        """They do not count, but a correction may hold them, so each must parse and keep its bottle."""
        for row in rows_of(cells, "baths"):
            self.check.add(parse_row(_BathRow, row).problems)
        for row in used_rows(cells, "cells"):
            parsed = parse_row(_CellRow, row)
            self.check.add(parsed.problems)
            if self.batch and parsed.part and parsed.part.number:
                self.check.find_bottles(self.batch, [(row, parsed.part.number)])

    def _temperature(self, bath_row: Row, rows: list[Row]) -> None:
        check, nominal_c = self.check, bath_row.cells["nominal_c"]
        part, bath = self._bath(bath_row)
        cells = [(row, found) for row in rows if (found := self._cell(row, part))]
        identities = [(cell.electrode, cell.solution, cell.number) for _, (cell, _) in cells]
        for index in repeats(identities):
            check.refuse(cells[index][0], "electrode", "Another row is of the same cell.")
        if self.batch:
            check.find_bottles(self.batch, [(row, cell.number) for row, (cell, _) in cells if cell.number])
        if len(cells) == len(rows):
            self._require_enough(bath_row, [cell for _, (cell, _) in cells if not cell.rejected])

        earlier, e0s_v = self._earlier(nominal_c), []
        for row, (cell, potential) in cells:
            at = f"{row.path}.emf_v"
            if cell.rejected:
                check.notes.append(Note(at, f"Rejected: {cell.rejected}", "warning"))
                continue
            if earlier and cell.electrode not in [
                each["name"] for each in earlier["electrodes"] if not each["rejected"]
            ]:
                text = (
                    f"{cell.electrode} did not pass the electrode check: reject this cell, or the evaluation will fail."
                )
                check.notes.append(Note(at, text, "warning"))
            elif bath and part and part.pressure_pa:
                emf_v = bath.emf_v(potential, cell.pressure_pa or part.pressure_pa)
                if self.step == "electrodes" and part.check_molality_mol_kg and part.activity_coefficient:
                    acid = (part.check_molality_mol_kg.value, part.activity_coefficient.value)
                    e0s_v.append(standard_potential_v(emf_v, bath.slope_v, *acid))
                    check.notes.append(Note(at, f"E° {show(e0s_v[-1], 6)} V"))
                else:
                    with suppress(NoDocumentYet, DocumentError):
                        check.notes.append(Note(at, self._outcome(cell, emf_v, bath, earlier)))
        if len(e0s_v) > 1:
            is_wide = (spread_v := stdev(e0s_v)) > checks.WIDEST_ELECTRODE_SD_V
            text = (
                f"The electrodes have a standard deviation of {show(spread_v * 1e6, 0)} µV{', above 100 µV' * is_wide}"
            )
            check.notes.append(Note(f"{bath_row.path}.temperature_c", text, "warning" if is_wide else "value"))

    def _bath(self, row: Row) -> tuple[_BathRow | None, Bath | None]:
        parsed = parse_row(_BathRow, row)
        self.check.add(parsed.problems)
        self.check.require(row, self.bath_keys)
        self.check.forbid(row, [key for key in DILUTE_ACID if key not in self.bath_keys])
        part = parsed.part
        if not (part and part.temperature_c and part.depth_m and part.density_kg_m3):
            return part, None
        step = part.model_dump(include={"temperature_c", "depth_m", "density_kg_m3"})
        bath = Bath(parse(document.StepConditions, step | {"instruments": self.cache.instruments(self.run)}))
        if fault := checks.temperature_fault(bath.temperature_c, float(part.nominal_c)):
            self.check.refuse(row, "temperature_c", fault)
            return part, None
        return part, bath

    def _cell(self, row: Row, bath: _BathRow | None) -> tuple[_CellRow, Potential] | None:
        check, parsed = self.check, parse_row(_CellRow, row)
        check.add(parsed.problems)
        check.require(row, ["electrode", *HELD_KEYS[self.step], *([] if SERIES in row.cells else ["emf_v"])])
        check.forbid(row, [key for step, keys in HELD_KEYS.items() if step != self.step for key in keys])
        for key, names in (("electrode", self.run.electrode_set.electrodes), ("solution", self.solutions)):
            if key in row.cells and row.cells[key] not in names:
                check.refuse(row, key, f"Give one of {', '.join(names)}.")
        # A logged hour is shown even while its row lacks its bottle.
        if not (cell := parsed.part) or (check.is_faulty(row) and not cell.series):
            return None
        series = (
            self.run.logged_series.filter(
                pk=cell.series, nominal_c=cell.nominal_c, electrode=cell.electrode or ""
            ).first()
            if cell.series
            else None
        )
        if SERIES in row.cells and not series:
            check.refuse(row, "electrode", "The logged series of this row is of another electrode or temperature.")
            return None
        try:
            given = cell.model_dump(include={"emf_v", "sd_uv"}) | {"series": series and series.as_document()}
            potential = potential_of(parse(document.MeasuredCell, given | {"pressure_pa": 1e5}), self.step)
        except DocumentError as error:
            check.refuse(row, "sd_uv" if error.problems[0].path == ("sd_uv",) else "emf_v", error.problems[0].message)
            return None
        self._note_stability(row, potential, series)
        return None if check.is_faulty(row) else (cell, potential)

    def _note_stability(self, row: Row, potential: Potential, series: Series | None) -> None:
        at = f"{row.path}.emf_v"
        if series and (hour := potential.hour):
            first, last = (timezone.localtime(series.points[n].logged_at) for n in (hour.first_point, hour.last_point))
            text = f"Logged, {first:%H:%M} to {last:%H:%M}: {show(hour.mean_v, 6)} V, s = {show(hour.sd_v * 1e6, 0)} µV"
            self.check.notes.append(Note(at, text, url=series.get_absolute_url()))
        if potential.sd_v and not is_stable(potential.sd_v):
            how = checks.unsettled(potential.sd_v, is_chosen=not series or series.choice is not None)
            self.check.notes.append(Note(at, f"This cell {how}.", "warning"))

    def _require_enough(self, bath_row: Row, cells: list[_CellRow]) -> None:
        if self.step == "acid_series":
            molalities = [self.solutions[cell.solution or ""].target_molalities["HCl"] for cell in cells]
            messages = [problem.message for problem in checks.molality_problems(molalities)]
        elif self.step == "electrodes":
            messages = ["Their spread needs at least two electrodes."] * (len(cells) < checks.FEWEST_ELECTRODES)
        else:
            messages = ["At least one bottle is needed."] * (not cells)
        self.check.add(Problem((bath_row.path,), message, missing=True) for message in messages)

    def _earlier(self, nominal_c: str) -> ResultData | None:
        """What the steps before this one give, if they can be evaluated."""
        if earlier := self.run.acid_series or self.run.electrode_check:
            with suppress(NoDocumentYet, DocumentError):
                return evaluate(
                    harned_document(earlier, nominal_c, self.cache, self.composition, self.run.electrode_check)
                )
        return None

    def _outcome(self, cell: _CellRow, emf_v: float, bath: Bath, earlier: ResultData | None) -> str:
        if self.step == "acid_series":
            made = self.composition(self.solutions[cell.solution or ""])
            amounts = (made["molality_mol_kg"]["HCl"], made["chloride_molality_mol_kg"])
            return f"E′ {show(apparent_potential_v(emf_v, bath.slope_v, *amounts), 6)} V"
        if not (earlier and self.buffer):
            raise NoDocumentYet
        made = self.composition(self.buffer)
        chloride = made["chloride_molality_mol_kg"]
        if star_v := earlier["e0_star_v"]:
            ph_t = acidity(emf_v, star_v, bath.slope_v, chloride) - log10(
                made["water_mass_fraction"][made["convention"]]
            )
            return f"pH_T {show(ph_t, 4)}"
        e0_v = next(each["e0_v"] for each in earlier["electrodes"] if each["name"] == cell.electrode)
        return f"Acidity function {show(acidity(emf_v, e0_v, bath.slope_v, chloride), 4)}"
