"""What packing lists and notices print. Each is copied when it is issued, so later changes cannot reach it."""

from copy import copy
from datetime import datetime
from typing import TypeVar

from django.db.models import CharField, TextField

from certificates.content.content import verify_path
from certificates.materials.base import Content
from certificates.models import Customer, Notification, PrintedCopy, Shipment, ShipmentLine
from certificates.notices.holders import Holder
from laboratory.audit_trail import audit
from laboratory.fields import today
from laboratory.models import AuditEvent, Laboratory, Person, Record
from laboratory.profile.addresses import site_url
from laboratory.toolkit.numbers import show

R = TypeVar("R", bound=Record)
_LIST_IS_REBUILT = (
    "No copy of this list was kept when the shipment was recorded. Its names, postal addresses and logo are those of "
    "that time, from the audit trail. Its web addresses are today’s."
)
_NOTICE_IS_REBUILT = (
    "The text of this notice was kept when the customer was told. Its letterhead and its postal address are those of "
    "that time, from the audit trail."
)


def _as_it_stood(record: R, event: AuditEvent) -> R:
    """An unsaved copy of a record, whose text columns are what they were at an audit event."""
    earlier = copy(record)
    text_columns = {field.name for field in record._meta.fields if isinstance(field, CharField | TextField)}
    later_events = AuditEvent.objects.filter(
        record_type=record._meta.label_lower, record_id=record.pk, sequence__gt=event.sequence
    )
    for later in later_events.order_by("-sequence"):
        for name in text_columns.intersection(later.before):
            setattr(earlier, name, later.before[name] or "")
    return earlier


def _first_event(record: Record) -> AuditEvent:
    return audit.history(record).earliest("sequence")


def recorded_at(record: Shipment | Notification) -> datetime:
    """The instant at which a shipment or a notification was recorded."""
    return _first_event(record).occurred_at


def _letterhead(laboratory: Laboratory) -> Content:
    return {"producer": laboratory.as_producer, "watermark": "EXAMPLE" if laboratory.is_example else "", "remark": ""}


def _packed(line: ShipmentLine) -> Content:
    certificate = line.certificate
    return {
        "material": certificate.content["material"],
        "code": certificate.content["code"],
        "valid_until": certificate.content["valid_until"],
        "certificate": f"{certificate.number}, version {certificate.version}",
        "storage": certificate.content["passages"]["storage"],
        "count": show(line.count),
        "bottles": line.bottles,
        "address": site_url() + verify_path(certificate),
    }


def _packing_list(shipment: Shipment, laboratory: Laboratory, customer: Customer, shipped_by: Person) -> Content:
    lines = list(shipment.lines.select_related("certificate"))
    return _letterhead(laboratory) | {
        "number": str(shipment.pk),
        "date": shipment.shipped_date.isoformat(),
        "to": "\n".join(filter(None, [customer.name, customer.contact_name, shipment.address])),
        "reference": shipment.reference,
        "notes": shipment.notes,
        "by": shipped_by.full_name,
        "lines": [_packed(line) for line in lines],
        "count": show(sum(line.count for line in lines)),
    }


def new_packing_list(shipment: Shipment) -> Content:
    """What the packing list prints, from today's records."""
    customer = Customer.objects.get(pk=shipment.customer_id)
    return _packing_list(shipment, Laboratory.current(), customer, shipment.shipped_by)


def issued_packing_list(shipment: Shipment) -> Content:
    """The shipment's copy. For a shipment that has none, it is rebuilt from the audit trail, and says so."""
    if kept := PrintedCopy.content_of(shipment):
        return kept
    event = _first_event(shipment)
    rebuilt = _packing_list(
        shipment,
        _as_it_stood(Laboratory.current(), event),
        _as_it_stood(shipment.customer, event),
        _as_it_stood(shipment.shipped_by, event),
    )
    return rebuilt | {"remark": _LIST_IS_REBUILT}


def _notice(holder: Holder, laboratory: Laboratory, customer: Customer, told: Notification | None) -> Content:
    return _letterhead(laboratory) | {
        "to": f"{customer.name}\n{customer.address}".strip(),
        "date": (told.told_date if told else today()).isoformat(),
        "subject": holder.subject,
        "text": told.notice if told else holder.notice,
    }


def new_notice(holder: Holder, told: Notification | None = None) -> Content:
    """What the letter to a holder prints, from today's records; with the date and the text of `told`, if given."""
    return _notice(holder, Laboratory.current(), holder.customer, told)


def current_notice(holder: Holder) -> Content:
    """Once the holder has been told, the letter as it stood then. Until then, the letter to send today."""
    if holder.told is None:
        return new_notice(holder)
    if kept := PrintedCopy.content_of(holder.told):
        return kept
    event = _first_event(holder.told)
    laboratory, customer = _as_it_stood(Laboratory.current(), event), _as_it_stood(holder.customer, event)
    return _notice(holder, laboratory, customer, holder.told) | {"remark": _NOTICE_IS_REBUILT}
