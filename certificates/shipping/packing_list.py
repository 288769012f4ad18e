"""A shipment's packing list. What it prints is copied when the shipment is recorded, so it never changes."""

from django.http import HttpResponse

from certificates.content.content import verify_path
from certificates.copies.letters import letter_pdf, letterhead
from certificates.copies.rebuilding import as_it_stood, first_event
from certificates.models import Customer, PrintedCopy, Shipment, ShipmentLine
from laboratory.models import Laboratory, Person
from laboratory.profile.addresses import site_url
from laboratory.toolkit.numbers import show
from laboratory.toolkit.qr import qr_codes
from uncertainty.procedures.printing import Content

_IS_REBUILT = (
    "No copy of this list was kept when the shipment was recorded. Its names, postal addresses and logo are those of "
    "that time, from the audit trail. Its web addresses are today’s."
)


def new_packing_list(shipment: Shipment) -> Content:
    """What the packing list prints, from today's records."""
    customer = Customer.objects.get(pk=shipment.customer_id)
    return _content(shipment, Laboratory.current(), customer, shipment.shipped_by)


def packing_list_pdf(shipment: Shipment) -> HttpResponse:
    """The packing list as it was when the shipment was recorded. That of a void shipment is marked as void."""
    content = PrintedCopy.content_of(shipment)
    if content is None:
        content = _rebuilt_packing_list(shipment)
    for line in content["lines"]:
        [line["qr"]] = qr_codes([line["address"]])
    if shipment.void_reason:
        content["watermark"] = "VOID"
    recorded_at = first_event(shipment).occurred_at
    return letter_pdf("packing_list.typ", content, name=f"packing list {shipment.pk}", made_at=recorded_at)


def _rebuilt_packing_list(shipment: Shipment) -> Content:
    """A shipment from before copies were kept has its list rebuilt from the audit trail, and the list says so."""
    event = first_event(shipment)
    laboratory = as_it_stood(Laboratory.current(), event)
    customer = as_it_stood(shipment.customer, event)
    shipped_by = as_it_stood(shipment.shipped_by, event)
    content = _content(shipment, laboratory, customer, shipped_by)
    content["remark"] = _IS_REBUILT
    return content


def _content(shipment: Shipment, laboratory: Laboratory, customer: Customer, shipped_by: Person) -> Content:
    lines = list(shipment.lines.select_related("certificate"))
    recipient = [customer.name, customer.contact_name, shipment.address]
    return {
        **letterhead(laboratory),
        "number": str(shipment.pk),
        "date": shipment.shipped_date.isoformat(),
        "to": "\n".join(part for part in recipient if part),
        "reference": shipment.reference,
        "notes": shipment.notes,
        "by": shipped_by.full_name,
        "lines": [_line_content(line) for line in lines],
        "count": show(sum(line.count for line in lines)),
    }


def _line_content(line: ShipmentLine) -> Content:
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
