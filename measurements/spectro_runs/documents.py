from measurements.models import SpectroRun
from measurements.runs.documents import Document, without_empty
from measurements.runs.record_cache import RecordCache
from measurements.sheets.cells import used_rows
from measurements.sheets.parsing import document_part


def surroundings(run: SpectroRun, cache: RecordCache) -> Document:
    """The document less its samples."""
    batch, lot = run.batches.get(), run.dye_lot
    expiry = lot.expiry_date and lot.expiry_date.isoformat()
    return cache.particulars(run) | {
        "kind": "spectro-ph",
        "batch": batch.code,
        "salinity": float(batch.nominal_salinity),
        "is_tris": True,
        "equation": run.equation,
        "second_to_first_addition": float(run.second_to_first_addition),
        "dye": without_empty({"name": lot.name, "is_purified": lot.is_purified, "expiry_date": expiry}),
    }


def spectro_document(run: SpectroRun, cache: RecordCache) -> Document:
    samples = [document_part(row) for row in used_rows(cache.cells(run), "cuvettes")]
    for sample in samples:
        sample["bottle"] = sample.pop("number")
    return surroundings(run, cache) | {"samples": samples}
