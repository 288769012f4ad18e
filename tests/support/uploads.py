"""Posting a file, and putting it on a sheet."""

from laboratory.background import jobs
from measurements.uploads.acceptances import accept_upload
from measurements.uploads.services import post_upload


def upload(lab, content, **options):
    made, _ = post_upload(
        actor=lab.operator_a, content=content if isinstance(content, bytes) else content.encode(), **options
    )
    jobs.run_waiting()
    made.refresh_from_db()
    return made


def accept(lab, made, run, matches=None, **options):
    run.refresh_from_db()
    return accept_upload(
        actor=lab.operator_a, record=made, run=run, sheet_version=run.sheet_version, matches=matches, **options
    )
