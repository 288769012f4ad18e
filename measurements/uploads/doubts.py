"""What is doubtful in an upload when it is compared with the laboratory's records, which a reader cannot see."""

from collections.abc import Iterator
from datetime import date, timedelta

from measurements.models import HarnedRun, Run, SalinometerRun, Upload
from measurements.salinometer_runs.standards_in_files import is_same_code

_DATE_TOLERANCE = timedelta(days=1)
_LONGEST_HARNED_RUN = timedelta(days=14)  # its logs may begin this long after the run's date


def run_doubts(upload: Upload, run: Run) -> Iterator[str]:
    """A sentence for each sign that the file is not of this run: its date, standard, instrument or other use."""
    if upload.summary["days"]:
        first_day, last_day = map(date.fromisoformat, upload.summary["days"])
        if not _fits_the_days(run, first_day, last_day):
            yield f"The file is of {first_day}, and {run.in_a_sentence} of {run.measured_date}."
    if isinstance(run, SalinometerRun):
        for code in upload.summary["facts"].get("standards", ()):
            if not is_same_code(code, run.standard.code):
                yield f"The file's standard is {code}, and that of {run.in_a_sentence} is {run.standard}."
    elsewhere = upload.acceptances.filter(void_reason="").exclude(run=run).first()
    if elsewhere:
        yield f"Readings of this file are on the sheet of {elsewhere.run.specific.in_a_sentence} already."
    if upload.instrument and upload.instrument not in run.instruments().values():
        yield f"The file is from {upload.instrument}, which {run.in_a_sentence} does not name."


def _fits_the_days(run: Run, first_day: date, last_day: date) -> bool:
    earliest = first_day - _DATE_TOLERANCE
    if isinstance(run, HarnedRun):
        earliest = first_day - _LONGEST_HARNED_RUN
    return earliest <= run.measured_date <= last_day + _DATE_TOLERANCE
