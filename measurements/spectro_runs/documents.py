from measurements.models import SpectroRun
from measurements.runs.recall import Document, Recall, without_empty
from measurements.sheets.cells import used_rows
from measurements.sheets.parsing import document_part


def surroundings(run: SpectroRun, recall: Recall) -> Document:
    """The document less its samples."""
    batch, lot = run.batches.get(), run.dye_lot
    expiry = lot.expiry_date and lot.expiry_date.isoformat()
    return recall.particulars(run) | {
        "kind": "spectro-ph",
        "batch": batch.code,
        "salinity": float(batch.nominal_salinity),
        "is_tris": True,
        "equation": run.equation,
        "second_to_first_addition": float(run.second_to_first_addition),
        "dye": without_empty({"name": lot.name, "is_purified": lot.is_purified, "expiry_date": expiry}),
    }


def spectro_document(run: SpectroRun, recall: Recall) -> Document:
    samples = [document_part(row) for row in used_rows(recall.cells(run), "cuvettes")]
    for sample in samples:
        sample["bottle"] = sample.pop("number")
    return surroundings(run, recall) | {"samples": samples}
