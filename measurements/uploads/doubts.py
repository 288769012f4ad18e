"""What the records, which a reader cannot know, make doubtful in an upload."""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from batches.models import Batch
from measurements.models import Run, SalinometerRun, Upload
from measurements.salinometer_runs.standards import standard_of
from metrology.rounding import round_value


def _plain(code: str) -> str:
    return re.sub(r"[\W_]", "", code).casefold()


def standard_doubts(upload: Upload) -> Iterator[str]:
    for code, k15 in upload.summary.get("facts", {}).get("standards", {}).items():
        batch = next(
            (
                each
                for each in Batch.objects.filter(material=SalinometerRun.material)
                if _plain(each.code) == _plain(code)
            ),
            None,
        )
        if (known := standard_of(batch) if batch else None) is None:
            yield (
                f"The file gives its standard {code} a K₁₅ of {k15:.5f}. "
                "No label of that batch is on record to check it."
            )
        elif known.label != round_value(k15, 5):
            yield f"The file gives its standard {code} a K₁₅ of {k15:.5f}, but that batch's is {known.label}."


def run_doubts(upload: Upload, run: Run) -> Iterator[str]:
    if days := upload.summary["days"]:
        first, last = map(date.fromisoformat, days)
        if (
            not first - timedelta(days=14 if run.kind == "harnedrun" else 1)
            <= run.measured_date
            <= last + timedelta(days=1)
        ):
            yield f"The file is of {first}, and {run.in_a_sentence} of {run.measured_date}."
    for code in upload.summary["facts"].get("standards", ()):
        if isinstance(run, SalinometerRun) and _plain(code) != _plain(run.standard.code):
            yield f"The file's standard is {code}, and that of {run.in_a_sentence} is {run.standard}."
    if other := upload.acceptances.filter(void_reason="").exclude(run=run).first():
        yield f"Readings of this file are on the sheet of {other.run.specific.in_a_sentence} already."
    if upload.instrument and upload.instrument not in run.instruments().values():
        yield f"The file is from {upload.instrument}, which {run.in_a_sentence} does not name."
