"""The documents of a run, and that of the batch which its runs characterise."""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any

from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from batches.materials.built_in.tris_buffer import TRIS_BUFFER
from batches.models import Batch
from measurements.calibration_runs.documents import calibration_document
from measurements.harned_runs.documents import harned_document
from measurements.models import CalibrationRun, HarnedRun, Run, SalinometerRun, Solution, SpectroRun
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from measurements.runs.record_cache import RecordCache
from measurements.salinometer_runs.documents import salinometer_document
from measurements.solutions.documents import solution_document
from measurements.spectro_runs.documents import spectro_document
from metrology.documents import ResultData
from metrology.ssw.batch import FEWEST_CALIBRATIONS
from uncertainty.evaluations.subjects import Subject
from uncertainty.models import Evaluation


def subjects_of(run: Run, cache: RecordCache) -> list[Subject]:
    batches: Sequence[Batch | None] = sorted(cache.links(run)["batches"], key=str)
    topics = run.temperatures_c if isinstance(run, HarnedRun) else [""]
    return [Subject(batch, run, topic) for batch in batches or [None] for topic in topics]


def run_document(subject: Subject, cache: RecordCache, result_of: Callable[[Run], ResultData]) -> Document:
    match subject[:3]:
        case (Batch() as batch, CalibrationRun() as run, _):
            return calibration_document(run, batch, cache, result_of)
        case (_, SalinometerRun() as run, _):
            return salinometer_document(run, cache)
        case (_, HarnedRun() as run, topic):
            return harned_document(run, topic, cache, result_of)
        case (_, Solution() as run, _):
            return solution_document(run, cache)
        case (_, SpectroRun() as run, _):
            return spectro_document(run, cache)
    raise NoDocumentYet


def _source(source: Evaluation, *result_keys: str) -> Document:
    assert source.run is not None
    named = {"name": str(source.run), "source_sha256": source.records_sha256}
    return named | {key: source.result[key] for key in result_keys}


def _ssw_batch(batch: Batch, sources: Sequence[Evaluation]) -> Document:
    """From the evaluations of the runs made here or, for a past batch, from the results entered."""
    made = [
        _source(source, "z_n15", "r15", "u")
        | {key: source.document[key] for key in ("operator", "kcl_lot", "measured_date")}
        for source in sources
    ]
    past = [
        without_empty({key: getattr(entry, key) for key in ("operator", "kcl_lot", "z_n15", "r15", "u")})
        | {"measured_date": entry.measured_date.isoformat()}
        for entry in batch.past_calibrations.filter(void_reason="")
    ]
    if len(made + past) < FEWEST_CALIBRATIONS:
        raise NoDocumentYet
    document: Document = {"kind": Evaluation.Kind.SSW_BATCH.value, "batch": batch.code, "calibrations": made + past}
    # Results that were entered, or stored by an earlier method, do not give it.
    shared_us = [source.result["shared_u"] for source in sources if "shared_u" in source.result]
    if shared_us:
        document["shared_u"] = fmean(shared_us)
    return document


def _tris_batch(batch: Batch, sources: Sequence[Evaluation]) -> Document:
    cells = [source for source in sources if source.kind == Evaluation.Kind.HARNED_CELL]
    buffer = next((source for source in sources if source.kind == Evaluation.Kind.TRIS_PREPARATION), None)
    if not (cells and buffer):
        raise NoDocumentYet
    composition = ("convention", "water_mass_fraction", "molality_mol_kg", "chloride_molality_mol_kg")
    return {
        "kind": Evaluation.Kind.TRIS_BATCH.value,
        "batch": batch.code,
        "nominal_salinity": float(batch.nominal_salinity),
        **{key: buffer.result[key] for key in composition},
        "preparation_sha256": buffer.records_sha256,
        "determinations": [
            _source(source, "temperature_c", "ph_t", "u")
            | without_empty({"shared_u": source.result.get("shared_u")})
            | {key: source.document["steps"]["buffer"][key] for key in ("operator", "measured_date")}
            | {"nominal_temperature_c": float(source.topic)}
            for source in cells
        ],
    }


BATCH_DOCUMENTS: dict[Any, Callable[[Batch, Sequence[Evaluation]], Document]] = {
    STANDARD_SEAWATER.key: _ssw_batch,
    TRIS_BUFFER.key: _tris_batch,
}
