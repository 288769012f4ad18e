"""Builds the `spectro-ph` document of a spectrophotometer run."""

from measurements.runs.documents import Document, without_empty
from measurements.runs.record_cache import RecordCache
from measurements.sheets.cells import used_rows
from measurements.sheets.parsing import document_part
from measurements.spectro_runs.models import SpectroRun


def document_without_samples(run: SpectroRun, cache: RecordCache) -> Document:
    """Give the part of the document that comes from the run's set-up."""
    batch = run.batches.get()
    lot = run.dye_lot
    dye = without_empty({"name": lot.name, "is_purified": lot.is_purified})
    if lot.expiry_date:
        dye["expiry_date"] = lot.expiry_date.isoformat()
    return {
        **cache.particulars(run),
        "kind": "spectro-ph",
        "batch": batch.code,
        "salinity": float(batch.nominal_salinity),
        "is_tris": True,
        "equation": run.equation,
        "second_to_first_addition": float(run.second_to_first_addition),
        "dye": dye,
    }


def spectro_document(run: SpectroRun, cache: RecordCache) -> Document:
    """Give the document of a recorded run, with a sample for each filling of the cell."""
    samples = [document_part(row) for row in used_rows(cache.cells(run), "cuvettes")]
    for sample in samples:
        sample["bottle"] = sample.pop("number")
    return {**document_without_samples(run, cache), "samples": samples}
