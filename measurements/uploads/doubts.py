"""What is doubtful in an upload when it is compared with the laboratory's records, which a reader cannot see."""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from batches.models import Batch
from measurements.models import HarnedRun, Run, SalinometerRun, Upload
from measurements.salinometer_runs.standards import standard_of
from metrology.rounding import round_value

_DATE_TOLERANCE = timedelta(days=1)
_LONGEST_HARNED_RUN = timedelta(days=14)  # its logs may begin this long after the run's date


def standard_doubts(upload: Upload) -> Iterator[str]:
    """A sentence for each standard whose K₁₅ in the file is not that on its batch's label, or cannot be checked."""
    for code, k15 in upload.summary.get("facts", {}).get("standards", {}).items():
        claim = f"The file gives its standard {code} a K₁₅ of {k15:.5f}"
        batch = _standard_batch(code)
        standard = standard_of(batch) if batch else None
        if standard is None:
            yield f"{claim}. No label of that batch is on record to check it."
        elif standard.label != round_value(k15, 5):
            yield f"{claim}, but that batch's is {standard.label}."


def run_doubts(upload: Upload, run: Run) -> Iterator[str]:
    """A sentence for each sign that the file is not of this run: its date, standard, instrument or other use."""
    if upload.summary["days"]:
        first_day, last_day = map(date.fromisoformat, upload.summary["days"])
        if not _fits_the_days(run, first_day, last_day):
            yield f"The file is of {first_day}, and {run.in_a_sentence} of {run.measured_date}."
    if isinstance(run, SalinometerRun):
        for code in upload.summary["facts"].get("standards", ()):
            if not _is_same_code(code, run.standard.code):
                yield f"The file's standard is {code}, and that of {run.in_a_sentence} is {run.standard}."
    elsewhere = upload.acceptances.filter(void_reason="").exclude(run=run).first()
    if elsewhere:
        yield f"Readings of this file are on the sheet of {elsewhere.run.specific.in_a_sentence} already."
    if upload.instrument and upload.instrument not in run.instruments().values():
        yield f"The file is from {upload.instrument}, which {run.in_a_sentence} does not name."


def _is_same_code(one: str, other: str) -> bool:
    """Whether two codes of batches differ only in case, spaces and signs."""
    return re.sub(r"[\W_]", "", one).casefold() == re.sub(r"[\W_]", "", other).casefold()


def _standard_batch(code: str) -> Batch | None:
    for batch in Batch.objects.filter(material=SalinometerRun.material):
        if _is_same_code(batch.code, code):
            return batch
    return None


def _fits_the_days(run: Run, first_day: date, last_day: date) -> bool:
    earliest = first_day - _DATE_TOLERANCE
    if isinstance(run, HarnedRun):
        earliest = first_day - _LONGEST_HARNED_RUN
    return earliest <= run.measured_date <= last_day + _DATE_TOLERANCE
