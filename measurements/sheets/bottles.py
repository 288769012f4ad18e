"""The bottles that a run has measured or is about to, against where they have been."""

from collections.abc import Iterable
from datetime import datetime

from django.utils import timezone

from batches.models import Batch, Bottle
from laboratory.toolkit.numbers import whole_number
from measurements.models import Run
from measurements.runs.whereabouts import Use, Whereabouts
from measurements.sheets.cells import Row, used_rows
from measurements.sheets.check import Note, SheetCheck
from measurements.sheets.stored import holdings
from measurements.sheets.vocabulary import SECTIONS
from metrology.documents import Problem


def recorded_bottles(run: Run) -> dict[Bottle, datetime]:
    """The bottles whose recorded readings count, each with the instant at which its first was recorded."""
    counted = {
        holding.sample.bottle
        for holding in holdings(run)
        if holding.sample and holding.sample.bottle and holding.present and None not in holding.rejections
    }
    readings = run.readings.filter(sample__bottle__in=counted).order_by("-id")
    first_recorded = dict(readings.values_list("sample__bottle", "recorded_at"))
    return {bottle: first_recorded[bottle.pk] for bottle in counted}


def check_whereabouts(check: SheetCheck, run: Run) -> SheetCheck:
    """Refuse a bottle that was not here, and warn of one that was opened earlier or has been away.

    One that is recorded already gets a warning only, so that the run can still be corrected.
    """
    counted = {path: bottle for path, bottle in check.bottles.items() if path not in check.rejected_bottles}
    if not counted:
        return check
    places = {batch: Whereabouts(batch) for batch in {bottle.batch for bottle in counted.values()}}
    recorded = {bottle.pk: instant for bottle, instant in recorded_bottles(run).items()}
    for path, bottle in counted.items():
        use = Use(bottle.number, run, recorded.get(bottle.pk, timezone.now()), run.measured_date)
        for remark in places[bottle.batch].remarks_on(use):
            if remark.is_fault and bottle.pk not in recorded:
                check.add([Problem((path, "number"), remark.refusal)])
            else:
                check.notes.append(Note(f"{path}.number", remark.sentence, "warning"))
    return check


def check_labels(check: SheetCheck, run: Run, rows: Iterable[Row]) -> None:
    """For rows that have a free name, and no bottle. A name that is a label's code, such as P200/130, gets warnings."""
    for row in rows:
        code, _, typed_number = row.cells.get("name", "").rpartition("/")
        number = whole_number(typed_number)
        if not (code and number) or "rejected" in row.cells:
            continue
        for batch in Batch.objects.filter(code__iexact=code):
            use = Use(number, run, run.recorded_at or timezone.now(), run.measured_date)
            for remark in Whereabouts(batch, number).remarks_on(use):
                check.notes.append(Note(f"{row.path}.name", remark.sentence, "warning"))


def spent_bottles(batch: Batch, run: Run) -> set[int]:
    """The numbers not to propose for a run: those that are gone, or that anything else has opened, even in a draft."""
    numbers = Whereabouts(batch).not_fresh(apart_from=run)
    for other in batch.runs.filter(draft__isnull=False).exclude(pk=run.pk):
        rows = (row for section in SECTIONS for row in used_rows(other.draft or {}, section))
        for row in rows:
            number = whole_number(row.cells.get("number"))
            if number and row.cells.get("batch", batch.code) == batch.code:
                numbers.add(number)
    return numbers
