"""Whether the records are what the audit trail says they are. Nothing here relies on the database's triggers."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from django.apps import apps
from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Model
from django.utils.text import capfirst

from certificates.models import CertificateFile, PrintedCopy, Printout
from laboratory.audit_trail import audit, head, seals
from laboratory.models import AuditEvent, Laboratory, Record
from laboratory.records import files
from laboratory.records.errors import Conflict
from measurements.models import Acceptance, Series, Upload
from metrology import json_text
from seawater_rm.upkeep.database import snapshot
from uncertainty.models import Evaluation, Report

# The column that holds the hash of a model's stored file.
_FILE_COLUMNS = {
    Upload: "sha256",
    Acceptance: "readings_sha256",
    CertificateFile: "sha256",
    Printout: "sha256",
    Report: "pdf_sha256",
    Laboratory: "logo_sha256",
    PrintedCopy: "logo_sha256",
}
# Each model that keeps a text beside its hash, with the two columns.
_HASHED_TEXTS = [
    (Evaluation, "document_text", "document_sha256"),
    (Evaluation, "result_text", "result_sha256"),
    (Series, "points_text", "sha256"),
    (PrintedCopy, "content_text", "content_sha256"),
]
_LARGEST_PK = 2**62


def _name(model: type[Model], pk: int) -> str:
    return f"{capfirst(model._meta.verbose_name)} {pk}"


def _chain_faults(heads_by_place: dict[str, head.Head | None]) -> Iterator[str]:
    sequence = audit.first_broken_event()
    if sequence:
        yield f"Audit event {sequence} was altered or removed, or the audit key is not the one that signed it."
    for place, known_head in heads_by_place.items():
        if known_head and not known_head.is_in_the_chain():
            yield (
                f"The audit trail no longer holds event {known_head.sequence}, which {place} names: "
                "its newest were removed."
            )


def _gaps_around(spans: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The first and the last key of each range that lies before, between or after these spans of keys."""
    next_pk = 1
    for first, last in sorted(spans):
        if first > next_pk:
            yield next_pk, first - 1
        next_pk = last + 1
    yield next_pk, _LARGEST_PK


def _seal_faults() -> Iterator[str]:
    """Rows that have no event of their own must each be under an unbroken seal of another event."""
    sealed_spans: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
    for event in AuditEvent.objects.exclude(seals={}).order_by("sequence").iterator():
        for label, (first, last, _) in event.seals.items():
            sealed_spans[label].append((first, last))
        for model, first, last in seals.broken(event.seals):
            rows = f"{model._meta.verbose_name_plural} {first} to {last}"
            yield f"{event.record_label}: one of {rows} was altered or removed since audit event {event.sequence}."
    for model in seals.sealed_models():
        for gap in _gaps_around(sealed_spans[model._meta.label_lower]):
            pk = model._base_manager.filter(pk__range=gap).values_list("pk", flat=True).first()
            if pk:
                yield f"{_name(model, pk)} is in no audit event."


class _AuditedRecord(NamedTuple):
    """What the events of one record, taken in order, say that it holds now."""

    record_type: str
    pk: int
    label: str
    values: dict[str, Any]


def _audited_records() -> Iterator[_AuditedRecord]:
    events = AuditEvent.objects.order_by("record_type", "record_id", "sequence")
    rows = events.values_list("record_type", "record_id", "record_label", "action", "after", named=True)
    for (record_type, pk), history in groupby(rows.iterator(), lambda row: (row.record_type, row.record_id)):
        label = ""
        values = {}
        for event in history:
            label = event.record_label
            if isinstance(event.after, dict):
                values.update(event.after)
            if event.action == "recorded":  # this event lists a run's readings, and not its columns
                values["status"] = "recorded"
        yield _AuditedRecord(record_type, pk, label, values)


def _altered_fields(record: Record, audited: dict[str, Any]) -> list[str]:
    """The fields that differ from the trail. Links are left out: the trail has them by name, and names may change."""
    links = {field.name for field in record._meta.get_fields() if field.is_relation}
    links.update(record.link_fields)
    stored = audit.snapshot(record)
    altered = []
    for name, value in stored.items():
        if name in audited and name not in links and value != audited[name]:
            altered.append(name)
    if stored.get("void_reason") and "void_reason" not in audited:
        altered.append("void_reason")
    return altered


def _record_faults() -> Iterator[str]:
    for audited in _audited_records():
        try:
            record = apps.get_model(audited.record_type)._base_manager.filter(pk=audited.pk).first()
            if record is None:
                yield f"{audited.label} was removed."
                continue
            altered = _altered_fields(record, audited.values)
        except (LookupError, ValueError, ArithmeticError, ObjectDoesNotExist) as error:
            yield f"{audited.label} cannot be read: {error!r}."
            continue
        if altered:
            yield f"{audited.label} was altered: its {', '.join(altered)} is not what the audit trail says."


def _hash_of(text: str) -> str:
    """A text that has not been stored yet has no hash."""
    if not text:
        return ""
    return json_text.sha256(text)


def _text_faults() -> Iterator[str]:
    for model, text_column, hash_column in _HASHED_TEXTS:
        for pk, text, sha256 in model._base_manager.values_list("pk", text_column, hash_column).iterator(100):
            if _hash_of(text) != sha256:
                yield f"{_name(model, pk)}: its {text_column.removesuffix('_text')} was altered or removed."


def _file_faults() -> Iterator[str]:
    for model, column in _FILE_COLUMNS.items():
        with_a_file = model._base_manager.exclude(**{column: ""})
        for pk, sha256 in with_a_file.values_list("pk", column).iterator():
            try:
                files.read(sha256)
            except Conflict:
                yield f"{_name(model, pk)}: its file {sha256} is missing or was altered."


def faults(backup_head: head.Head | None = None) -> list[str]:
    """A sentence for each event, record, text or file that was altered or removed; empty if all is whole.

    With the head of a backup, the audit chain must also still hold that event.
    """
    # The kept head is read before the snapshot, which therefore holds its event.
    heads_by_place = {"the data folder's audit-head": head.kept(), "the backup": backup_head}
    with snapshot():
        return [*_chain_faults(heads_by_place), *_seal_faults(), *_record_faults(), *_text_faults(), *_file_faults()]
