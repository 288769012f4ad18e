"""Starting a run from an upload, with the date, instrument, batches and bottles that the file gives."""

import re
from datetime import date
from typing import Any

from batches.models import Batch
from laboratory.models import Person, Role
from laboratory.records import writing
from laboratory.records.writing import Values
from measurements.models import Instrument, Run, Upload
from measurements.runs.forms import FileHints
from measurements.runs.readings import save_draft
from measurements.runs.services import start_run
from measurements.sheets.cells import Cells, rows_of, with_row
from measurements.sheets.registry import sheet_of
from measurements.uploads.matching import require_read
from measurements.uploads.slots import Name, name_of


def hints_of(upload: Upload) -> FileHints:
    """What the file says about the set-up of its run."""
    days = upload.summary["days"]
    return FileHints(
        measured_date=date.fromisoformat(days[0]) if days else None,
        instrument=upload.instrument or _instrument_named_in(upload.summary["facts"]),
        batches=list(bottles_named_in(upload)),
        standards=_standards_named_in(upload),
    )


def bottles_named_in(upload: Upload) -> dict[Batch, list[int]]:
    """Each batch whose code begins a sample's label, with the numbers of the bottles that follow it.

    The bottles are in the order of the file, and each comes once. `P200-130` and `P200 bottle 130` name bottle 130.
    """
    by_name = _batches_by_name()
    bottles: dict[Batch, list[int]] = {}
    for sample in upload.summary["samples"]:
        name = name_of(sample["label"])
        # The longest code counts, so that CO2-7 is not taken for bottle 7 of CO2.
        length = next((length for length in range(len(name), 0, -1) if name[:length] in by_name), 0)
        if sample["is_standard"] or not length:
            continue
        batch = by_name[name[:length]]
        numbers = bottles.setdefault(batch, [])
        number = _bottle_number(name[length:])
        if number and number <= (batch.bottle_count or 0) and number not in numbers:
            numbers.append(number)
    return bottles


def start_run_from(*, actor: Person, record: Upload, values: Values, model: type[Run]) -> Run:
    """Start a run whose sheet lists the bottles that the upload names. No reading is put on it yet."""
    require_read(record)
    with writing.write(actor, Role.OPERATOR):
        run = start_run(actor=actor, values=values, model=model)
        sheet = sheet_of(run)
        cells: Cells = {}
        own_batches = set(run.batches.all())
        for batch, numbers in bottles_named_in(record).items():
            if batch in own_batches:
                cells = _joined(cells, sheet.for_bottles(batch, numbers), sheet.sections)
        if cells:
            save_draft(actor=actor, record=run, cells=cells, sheet_version=run.sheet_version)
        return run


def _batches_by_name() -> dict[Name, Batch]:
    return {name_of(batch.code): batch for batch in Batch.objects.all()}


def _bottle_number(words: Name) -> int | None:
    """The number with which the rest of a label begins."""
    if words[:1] == ("bottle",):
        words = words[1:]
    if words and re.fullmatch("[0-9]{1,8}", words[0]):
        return int(words[0])
    return None


def _standards_named_in(upload: Upload) -> list[Batch]:
    facts = upload.summary["facts"]
    codes = [*facts.get("standards", ()), facts.get("batch", "")]
    by_name = _batches_by_name()
    return [by_name[name_of(code)] for code in codes if name_of(code) in by_name]


def _instrument_named_in(facts: dict[str, Any]) -> Instrument | None:
    """The one instrument that has the serial number in the file."""
    if not facts.get("serial_number"):
        return None
    instruments = list(Instrument.objects.filter(serial_number__iexact=facts["serial_number"]))
    if len(instruments) != 1:
        return None
    return instruments[0]


def _joined(cells: Cells, more: Cells, sections: list[str]) -> Cells:
    for section in sections:
        for row in rows_of(more, section):
            cells = with_row(cells, section, row.cells)
    return cells
