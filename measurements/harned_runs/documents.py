"""Builds the `harned-cell` document of a Harned run, for one temperature. It holds the earlier steps' cells too."""

from collections.abc import Callable

from batches.models import Batch
from measurements.harned_runs.models import HarnedRun
from measurements.harned_runs.vocabulary import BUBBLER, DILUTE_ACID, SERIES
from measurements.runs.documents import Document, NoDocumentYet
from measurements.runs.record_cache import RecordCache
from measurements.sheets.cells import used_rows
from measurements.sheets.parsing import document_part
from measurements.solutions.models import Solution, buffer_of
from metrology.documents import ResultData

# Gives a solution's `tris-preparation` result, or raises `NoDocumentYet`. It is read as plain data,
# because the spelling of each number that is copied from it (0 or 0.0) is part of the document's hash.
PreparationOf = Callable[[Solution], ResultData]


def harned_document(
    run: HarnedRun,
    nominal_c: str,
    cache: RecordCache,
    preparation_of: PreparationOf,
    electrode_check: HarnedRun | None = None,
) -> Document:
    """Give the document at one of the run's temperatures. `electrode_check` takes the place of the run's own."""
    if electrode_check is None:
        electrode_check = run.electrode_check
    document: Document = {"kind": "harned-cell", "temperature_c": float(nominal_c), "steps": {}}
    for step in (electrode_check, run.acid_series, run):
        if step is None:
            continue
        [bath] = _parts_at(step, "baths", nominal_c, cache)
        for key in (*BUBBLER, *DILUTE_ACID):
            if key in bath:
                document[key] = bath[key]
        document[step.step] = _cells(step, nominal_c, bath, cache, preparation_of)
        document["steps"][step.step] = {
            **cache.particulars(step),
            "name": str(step),
            "electrode_set": step.electrode_set.name,
            "temperature_c": bath["temperature_c"],
            "depth_m": bath["depth_m"],
            "density_kg_m3": bath["density_kg_m3"],
        }
    if run.correct_electrodes:
        document["correct_electrodes"] = True
    for batch in cache.links(run)["batches"]:
        document.update(_buffer(batch, cache, preparation_of))
    return document


def _parts_at(run: HarnedRun, section: str, nominal_c: str, cache: RecordCache) -> list[Document]:
    """Give the recorded rows of a section at one temperature."""
    parts = []
    for row in used_rows(cache.cells(run), section):
        if row.cells["nominal_c"] == nominal_c:
            part = document_part(row)
            del part["nominal_c"]
            parts.append(part)
    if not parts:
        raise NoDocumentYet(f"{run} has no readings at {nominal_c} °C.")
    return parts


def _cells(
    run: HarnedRun, nominal_c: str, bath: Document, cache: RecordCache, preparation_of: PreparationOf
) -> list[Document]:
    solutions = {solution.name: solution for solution in cache.links(run)["acid_solutions"]}
    cells = []
    for part in _parts_at(run, "cells", nominal_c, cache):
        # A cell that has no air pressure of its own takes that of the bath's row.
        cell = {"pressure_pa": bath["pressure_pa"], **part}
        if SERIES in cell:
            cell[SERIES] = run.logged_series.get(pk=cell[SERIES]).as_document()
        if run.step == HarnedRun.Step.ELECTRODES:
            cell["name"] = cell.pop("electrode")
        elif run.step == HarnedRun.Step.BUFFER:
            cell["bottle"] = cell.pop("number")
        else:
            cell.update(_acid(preparation_of(solutions[cell["solution"]])))
        cells.append(cell)
    return cells


def _acid(preparation: ResultData) -> Document:
    hcl = {"value": preparation["molality_mol_kg"]["HCl"], "u": preparation["molality_u_mol_kg"]["HCl"]}
    return {"hcl_molality_mol_kg": hcl, **_medium(preparation)}


def _buffer(batch: Batch, cache: RecordCache, preparation_of: PreparationOf) -> Document:
    buffer = cache.remember(("buffer", batch.pk), lambda: buffer_of(batch))
    if buffer is None:
        raise NoDocumentYet(f"The buffer of {batch} has not been weighed.")
    preparation = preparation_of(buffer)
    convention = preparation["convention"]
    return {
        **_medium(preparation),
        "water_mass_fraction": {
            "value": preparation["water_mass_fraction"][convention],
            "u": preparation["water_mass_fraction_u"][convention],
        },
        "batch": batch.code,
        "nominal_salinity": float(batch.nominal_salinity),
    }


def _medium(preparation: ResultData) -> Document:
    return {
        "chloride_molality_mol_kg": {
            "value": preparation["chloride_molality_mol_kg"],
            "u": preparation["chloride_molality_u_mol_kg"],
        },
        "sulfate_molality_mol_kg": preparation["molality_mol_kg"].get("Na2SO4", 0),
    }
