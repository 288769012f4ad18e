"""The audit trail: self-contained events, each chained to the one before by a keyed hash."""

import hmac
import json
from collections.abc import Mapping
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db.models import Model, Q, QuerySet
from django.utils import timezone

from laboratory.audit_trail import seals
from laboratory.models import AuditEvent, Person, Record
from laboratory.toolkit.numbers import plain

PRODUCT_NAME = "seawater-rm"
_HASHED = (
    "sequence",
    "occurred_at",
    "username",
    "actor_name",
    "action",
    "record_type",
    "record_id",
    "record_label",
    "parent_type",
    "parent_id",
    "before",
    "after",
    "reason",
    "previous_hash",
)


def _as_json(value: Any) -> Any:
    """No floats: PostgreSQL would respell them, and the hash would no longer match."""
    match value:
        case datetime():
            return value.astimezone(UTC).isoformat(timespec="microseconds")
        case Decimal():
            return plain(value)
        case Model() | date() | float():
            return str(value)
        case Mapping():
            return {key: _as_json(item) for key, item in value.items()}
        case list() | tuple():
            return [_as_json(item) for item in value]
    return value


def snapshot(record: Record) -> dict[str, Any]:
    left_out = {"id", "lock_version", *record.unaudited}
    fields = [field for field in record._meta.concrete_fields if field.name not in left_out and not field.primary_key]
    values = {field.name: getattr(record, field.name) for field in fields}
    return dict(_as_json(values | record.audit_extras()))


def as_data(event: AuditEvent) -> dict[str, Any]:
    return {name: _as_json(getattr(event, name)) for name in (*_HASHED, "seals", "hash")}


def _keyed_hash(event: AuditEvent) -> str:
    # Seals join only when there are some, so events from before there were seals keep their hashes.
    hashed = [*(getattr(event, name) for name in _HASHED), *filter(None, [event.seals])]
    text = json.dumps(_as_json(hashed), sort_keys=True)
    return hmac.new(settings.AUDIT_KEY.encode(), text.encode(), "sha256").hexdigest()


def log(
    actor: Person | None,
    action: str,
    record: Record,
    *,
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
    reason: str = "",
    sealing: seals.Marks | None = None,
) -> AuditEvent:
    """Add an event. Call it inside `write`, whose lock keeps the chain from forking.

    It seals the rows that were added since the marks in `sealing`.
    """
    last = AuditEvent.objects.values_list("sequence", "hash").first() or (0, "")
    parent = record.parent
    event = AuditEvent(
        sequence=last[0] + 1,
        previous_hash=last[1],
        occurred_at=timezone.now(),
        username=actor.username if actor else "",
        actor_name=actor.full_name if actor else PRODUCT_NAME,
        action=action,
        record_type=record._meta.label_lower,
        record_id=record.pk,
        record_label=str(record),
        parent_type=parent._meta.label_lower if parent else "",
        parent_id=parent.pk if parent else None,
        before=_as_json(before or {}),
        after=_as_json(after or {}),
        reason=reason,
        seals=seals.since(sealing or {}),
    )
    event.hash = _keyed_hash(event)
    event.save(force_insert=True)
    return event


def history(record: Record) -> QuerySet[AuditEvent]:
    """The events of a record and of the entries that live on its page, newest first."""
    kind = record._meta.label_lower
    return AuditEvent.objects.filter(
        Q(record_type=kind, record_id=record.pk) | Q(parent_type=kind, parent_id=record.pk)
    )


def first_broken_event() -> int | None:
    """The sequence number at which the chain stops matching, or None if it is whole."""
    previous_hash = ""
    for sequence, event in enumerate(AuditEvent.objects.order_by("sequence").iterator(), start=1):
        if (event.sequence, event.previous_hash, event.hash) != (sequence, previous_hash, _keyed_hash(event)):
            return sequence
        previous_hash = event.hash
    return None
