"""Taking in files, and having a worker read them."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from laboratory.background import jobs
from laboratory.models import Person, Role
from laboratory.records import files, writing
from laboratory.records.errors import Conflict
from measurements.models import Instrument, Run, Upload
from measurements.uploads.acceptances import accept_if_sure, parsed_of, settings_of
from measurements.uploads.columns import CHOICES
from measurements.uploads.summary import summary_of
from readers.dates import ORDERS
from readers.files import read
from readers.model import MOST_BYTES, TOO_LARGE, ReadError
from readers.source import key_of

JOB = "read-upload"
_ANSWERS = {"date_order": list(ORDERS), "ratio": ["rt", "2rt"]}


def _file_name(given: str) -> str:
    name = "".join(each for each in given.replace("\\", "/").rpartition("/")[2] if each.isprintable())
    return name.strip()[-200:] or "Unnamed file"


def _remembered(instrument: Instrument | None) -> dict[str, Any]:
    return {name: getattr(instrument, name) for name in (*_ANSWERS, "columns") if instrument}


def _sender(actor: Person, named: Instrument | None) -> Instrument | None:
    own = Instrument.objects.filter(account=actor).first()
    if own and named and own != named:
        raise PermissionDenied(f"This token is that of {own}.")
    return own or named


def post_upload(
    *,
    actor: Person,
    content: bytes,
    name: str = "",
    instrument: Instrument | None = None,
    run: Run | None = None,
    idempotency_key: str = "",
    is_direct: bool = False,
) -> tuple[Upload, bool]:
    """The upload, once its bytes are on disk, and whether it is new. Single readings need a key: two may be alike."""
    if actor.role != Role.INSTRUMENT:
        writing.require_role(actor, Role.OPERATOR)
    if not 0 < len(content) <= MOST_BYTES:
        raise ValidationError({"file": TOO_LARGE if content else "The file is empty."})
    instrument = _sender(actor, instrument)
    if idempotency_key:
        try:
            read(content, settings_of(_remembered(instrument)))
        except ReadError as error:
            raise ValidationError(str(error)) from None
    sha256 = files.store(content)  # before the lock, so that nobody waits for the disk
    retry_key = f"{actor.pk}:{idempotency_key}" if idempotency_key else sha256
    with writing.write(actor, Role.INSTRUMENT):
        if upload := Upload.objects.filter(retry_key=retry_key).first():
            if upload.sha256 != sha256:
                raise Conflict("This Idempotency-Key came with other readings before. Give each request its own.")
            with writing.changing(actor, upload, "posted again"):
                upload.instrument, upload.run = upload.instrument or instrument, upload.run or run
            return upload, False
        upload = Upload(name=_file_name(name), sha256=sha256, size=len(content), retry_key=retry_key, run=run)
        upload.instrument, upload.settings, upload.is_direct = instrument, _remembered(instrument), is_direct
        upload.posted_by, upload.posted_at = actor, timezone.now()
        writing.create(actor, upload, action="posted")
        jobs.enqueue(JOB, upload.pk)
        return upload, True


def finish(upload: Upload, **outcome: Any) -> bool:
    """Store what a worker found, unless another has, or its settings have changed meanwhile."""
    read_with = upload.settings
    with writing.system_write(upload):
        if upload.status != Upload.Stage.WAITING or upload.settings != read_with:
            return False
        with writing.changing(None, upload, "read" if "summary" in outcome else "could not be read"):
            writing.assign(upload, outcome, outcome)
        return True


def read_upload(upload_id: int) -> None:
    if (upload := Upload.objects.get(pk=upload_id)).status != Upload.Stage.WAITING:
        return
    try:
        parsed = parsed_of(upload)
    except ReadError as error:
        status = Upload.Stage.ASKING if error.question else Upload.Stage.FAILED
        finish(upload, status=status, error=str(error), question=error.question or "")
        return
    summary = summary_of(parsed)
    with writing.system_write():
        if finish(upload, status=Upload.Stage.READ, format=parsed.format, summary=summary) and upload.is_direct:
            with suppress(ValidationError, Conflict, PermissionDenied):  # it then waits in the inbox
                accept_if_sure(upload, parsed)


def read_again(*, actor: Person, record: Upload, answers: Mapping[str, Any], remember: bool = False) -> Upload:
    """`answers` may hold `instrument`, `date_order`, `ratio`, and `columns`: what each heading stands for."""
    given = {key: value for key, value in answers.items() if value}
    errors = {
        key: f"Give {' or '.join(each)}." for key, each in _ANSWERS.items() if given.get(key, each[0]) not in each
    }
    if unknown := [meaning for meaning in given.get("columns", {}).values() if meaning not in CHOICES]:
        errors["columns"] = f"“{unknown[0]}” is not one of: {', '.join(CHOICES)}."
    if errors:
        raise ValidationError(errors)
    with writing.write(actor, Role.OPERATOR, record):
        if record.acceptances.exists():
            raise Conflict("Readings were taken from it as it was read. Correct the file, and upload that.")
        with writing.changing(actor, record, "to be read again"):
            record.instrument = instrument = given.pop("instrument", record.instrument)
            settings = {key: value for key, value in record.settings.items() if value}
            settings = _remembered(instrument) | settings
            columns = {key_of(heading): meaning for heading, meaning in given.pop("columns", {}).items()}
            record.settings = settings | given | {"columns": settings.get("columns", {}) | columns}
            record.status, record.error, record.question, record.summary = Upload.Stage.WAITING, "", "", {}
        if remember and instrument:
            instrument.refresh_from_db()
            with writing.changing(actor, instrument, reason=f"As answered for {record}"):
                writing.assign(instrument, given | {"columns": instrument.columns | columns}, (*_ANSWERS, "columns"))
        jobs.enqueue(JOB, record.pk)
        return record


def dismiss_upload(*, actor: Person, record: Upload, reason: str) -> Upload:
    """Out of the inbox. The file is kept, and can be read again."""
    with writing.write(actor, Role.OPERATOR, record):
        if record.status in (Upload.Stage.ACCEPTED, Upload.Stage.DISMISSED):
            raise Conflict("It is not in the inbox.")
        with writing.changing(actor, record, "dismissed", writing.require_reason(reason)):
            record.status = Upload.Stage.DISMISSED
        return record
