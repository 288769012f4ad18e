"""Whether the records are what the audit trail says they are. Nothing here relies on the database's triggers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from django.apps import apps
from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Model
from django.utils.text import capfirst

from certificates.models import CertificateFile, PrintedCopy, Printout
from laboratory.audit_trail import audit, head, seals
from laboratory.models import AuditEvent, Laboratory, Record
from laboratory.records import files
from laboratory.records.errors import Conflict
from measurements.models import Series, Upload
from metrology import json_text
from seawater_rm.upkeep.database import snapshot
from uncertainty.models import Evaluation, Report

_FILES = {
    Upload: "sha256",
    CertificateFile: "sha256",
    Printout: "sha256",
    Report: "pdf_sha256",
    Laboratory: "logo_sha256",
    PrintedCopy: "logo_sha256",
}
_TEXTS = [
    (Evaluation, "document_text", "document_sha256"),
    (Evaluation, "result_text", "result_sha256"),
    (Series, "points_text", "sha256"),
    (PrintedCopy, "content_text", "content_sha256"),
]


def _name(model: type[Model], pk: int) -> str:
    return f"{capfirst(model._meta.verbose_name)} {pk}"


def _chain(heads: Iterable[tuple[str, head.Head | None]]) -> Iterator[str]:
    if sequence := audit.first_broken_event():
        yield f"Audit event {sequence} was altered or removed, or the audit key is not the one that signed it."
    for where, each in heads:
        if each and not each.is_in_the_chain():
            yield (
                f"The audit trail no longer holds event {each.sequence}, which {where} names: its newest were removed."
            )


def _seals() -> Iterator[str]:
    covered: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
    for event in AuditEvent.objects.exclude(seals={}).order_by("sequence").iterator():
        for label, (first, last, _) in event.seals.items():
            covered[label].append((first, last))
        for model, first, last in seals.broken(event.seals):
            rows = f"{model._meta.verbose_name_plural} {first} to {last}"
            yield f"{event.record_label}: one of {rows} was altered or removed since audit event {event.sequence}."
    for model in seals.sealed_models():
        spans = sorted(covered[model._meta.label_lower])
        gaps = zip([0, *(last for _, last in spans)], [*(first for first, _ in spans), 2**62], strict=True)
        for after, before in (gap for gap in gaps if gap[1] - gap[0] > 1):
            if pk := model._base_manager.filter(pk__gt=after, pk__lt=before).values_list("pk", flat=True).first():
                yield f"{_name(model, pk)} is in no audit event."


def _differences(record: Record, told: dict[str, Any]) -> list[str]:
    """Links are left out: the trail has them by name, and names may change."""
    now, fields = audit.snapshot(record), {field.name: field for field in record._meta.get_fields()}
    own = (name for name in now if not (name in fields and fields[name].is_relation) and name not in record.link_fields)
    return [name for name in own if name in told and now[name] != told[name]] + ["void_reason"] * bool(
        now.get("void_reason") and "void_reason" not in told
    )


def _records() -> Iterator[str]:
    """Each record against all that its events, taken in order, say of it."""
    events = AuditEvent.objects.order_by("record_type", "record_id", "sequence")
    rows = events.values_list("record_type", "record_id", "record_label", "action", "after").iterator()
    for (kind, pk), history in groupby(rows, lambda row: row[:2]):
        told: dict[str, Any] = {}
        for *_, label, action, after in history:  # noqa: B007 - the newest label is wanted
            told |= after if isinstance(after, dict) else {}
            told |= {"status": action} if action == "recorded" else {}  # that event lists readings, not columns
        try:
            record = apps.get_model(kind)._base_manager.filter(pk=pk).first()
            differences = _differences(record, told) if record else None
        except (LookupError, ValueError, ArithmeticError, ObjectDoesNotExist) as error:
            yield f"{label} cannot be read: {error!r}."
            continue
        if differences is None:
            yield f"{label} was removed."
        elif differences:
            yield f"{label} was altered: its {', '.join(differences)} is not what the audit trail says."


def _texts() -> Iterator[str]:
    for model, text_column, hash_column in _TEXTS:
        for pk, text, sha256 in model._base_manager.values_list("pk", text_column, hash_column).iterator(100):
            if (json_text.sha256(text) if text else "") != sha256:
                yield f"{_name(model, pk)}: its {text_column.removesuffix('_text')} was altered or removed."


def _files() -> Iterator[str]:
    for model, column in _FILES.items():
        for pk, sha256 in model._base_manager.exclude(**{column: ""}).values_list("pk", column).iterator():
            try:
                files.read(sha256)
            except Conflict:
                yield f"{_name(model, pk)}: its file {sha256} is missing or was altered."


def faults(backup_head: head.Head | None = None) -> list[str]:
    heads = [("the data folder's audit-head", head.kept()), ("the backup", backup_head)]  # read before the snapshot
    with snapshot():
        return [*_chain(heads), *_seals(), *_records(), *_texts(), *_files()]
