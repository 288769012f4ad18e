"""A Harned run's document, for one temperature, holds the cells of the steps before it too."""

from collections.abc import Callable
from functools import partial

from measurements.models import HarnedRun, Solution
from measurements.runs.documents import Document, NoDocumentYet
from measurements.runs.record_cache import RecordCache
from measurements.sheets.cells import used_rows
from measurements.sheets.parsing import document_part
from measurements.sheets.vocabulary import BUBBLER, DILUTE_ACID, SERIES
from measurements.solutions.models import buffer_of
from metrology.documents import ResultData

Composition = Callable[[Solution], ResultData]  # a solution's `tris-preparation` result; may raise NoDocumentYet


def _medium(made: ResultData) -> Document:
    chloride = {"value": made["chloride_molality_mol_kg"], "u": made["chloride_molality_u_mol_kg"]}
    return {"chloride_molality_mol_kg": chloride, "sulfate_molality_mol_kg": made["molality_mol_kg"].get("Na2SO4", 0)}


def _parts(run: HarnedRun, section: str, nominal_c: str, cache: RecordCache) -> list[Document]:
    parts = [document_part(row) for row in used_rows(cache.cells(run), section) if row.cells["nominal_c"] == nominal_c]
    if not parts:
        raise NoDocumentYet(f"{run} has no readings at {nominal_c} °C.")
    return [{key: value for key, value in part.items() if key != "nominal_c"} for part in parts]


def _cells(
    run: HarnedRun, nominal_c: str, bath: Document, cache: RecordCache, composition: Composition
) -> list[Document]:
    cells = [{"pressure_pa": bath["pressure_pa"]} | part for part in _parts(run, "cells", nominal_c, cache)]
    solutions = {each.name: each for each in cache.links(run)["acid_solutions"]}
    for cell in cells:
        if SERIES in cell:
            cell[SERIES] = run.logged_series.get(pk=cell[SERIES]).as_document()
        if run.step == HarnedRun.Step.ELECTRODES:
            cell["name"] = cell.pop("electrode")
        elif run.step == HarnedRun.Step.BUFFER:
            cell["bottle"] = cell.pop("number")
        else:
            made = composition(solutions[cell["solution"]])
            hcl = {"value": made["molality_mol_kg"]["HCl"], "u": made["molality_u_mol_kg"]["HCl"]}
            cell |= {"hcl_molality_mol_kg": hcl} | _medium(made)
    return cells


def harned_document(
    run: HarnedRun,
    nominal_c: str,
    cache: RecordCache,
    composition: Composition,
    electrode_check: HarnedRun | None = None,
) -> Document:
    """`electrode_check` takes the place of the run's own."""
    document: Document = {"kind": "harned-cell", "temperature_c": float(nominal_c), "steps": {}}
    for step in filter(None, (electrode_check or run.electrode_check, run.acid_series, run)):
        [bath] = _parts(step, "baths", nominal_c, cache)
        document |= {key: bath[key] for key in (*BUBBLER, *DILUTE_ACID) if key in bath}
        document[step.step] = _cells(step, nominal_c, bath, cache, composition)
        document["steps"][step.step] = cache.particulars(step) | {
            "name": str(step),
            "electrode_set": step.electrode_set.name,
            **{key: bath[key] for key in ("temperature_c", *BUBBLER)},
        }
    if run.correct_electrodes:
        document["correct_electrodes"] = True
    for batch in cache.links(run)["batches"]:
        if (buffer := cache.remember(("buffer", batch.pk), partial(buffer_of, batch))) is None:
            raise NoDocumentYet(f"The buffer of {batch} has not been weighed.")
        made = composition(buffer)
        fraction = {
            key: made[name][made["convention"]]
            for key, name in (("value", "water_mass_fraction"), ("u", "water_mass_fraction_u"))
        }
        document |= _medium(made) | {"water_mass_fraction": fraction}
        document |= {"batch": batch.code, "nominal_salinity": float(batch.nominal_salinity)}
    return document
