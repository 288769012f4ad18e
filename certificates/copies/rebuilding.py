"""Reading earlier names and addresses from the audit trail, for documents that were issued before copies were kept."""

from copy import copy
from typing import TypeVar

from django.db.models import CharField, TextField

from laboratory.audit_trail import audit
from laboratory.models import AuditEvent, Record

R = TypeVar("R", bound=Record)


def first_event(record: Record) -> AuditEvent:
    """The audit event with which a record was created."""
    return audit.history(record).earliest("sequence")


def as_it_stood(record: R, event: AuditEvent) -> R:
    """An unsaved copy of a record, whose text columns are what they were at an audit event."""
    earlier = copy(record)
    text_columns = {field.name for field in record._meta.fields if isinstance(field, CharField | TextField)}
    later_events = AuditEvent.objects.filter(
        record_type=record._meta.label_lower, record_id=record.pk, sequence__gt=event.sequence
    )
    # The changes are undone one by one, from the newest.
    for later in later_events.order_by("-sequence"):
        for name in text_columns.intersection(later.before):
            setattr(earlier, name, later.before[name] or "")
    return earlier
