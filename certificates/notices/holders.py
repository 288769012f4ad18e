"""Who holds bottles that a withdrawal or a new version affects, and what they are told."""

from collections import defaultdict
from dataclasses import dataclass
from urllib.parse import quote, urlencode

from batches.batches.ranges import written
from certificates.content.budget import value_in_words
from certificates.content.content import verify_path
from certificates.models import Certificate, Customer, Notification, ShipmentLine
from certificates.stock.stock import shipped_lines
from laboratory.profile.addresses import site_url

Event = Notification.Event


def event_of(certificate: Certificate) -> Notification.Event | None:
    """What there is to tell of it. Once there is a newer version, that is the news."""
    if not certificate.issued_at or certificate.replacement:
        return None
    if certificate.status == Certificate.Stage.WITHDRAWN:
        return Event.WITHDRAWN
    return Event.REVISED if certificate.replaces_id else None


@dataclass(frozen=True)
class Holder:
    certificate: Certificate
    event: Notification.Event | None
    customer: Customer
    lines: list[ShipmentLine]
    told: Notification | None

    @property
    def count(self) -> int:
        return sum(line.count for line in self.lines)

    @property
    def bottles(self) -> str:
        return written(number for line in self.lines for number in line.numbers)

    @property
    def subject(self) -> str:
        content = self.certificate.content
        news = "certificate withdrawn" if self.event == Event.WITHDRAWN else "new version of the certificate"
        return f"{content['material']}, batch {content['code']}: {news}"

    @property
    def notice(self) -> str:
        certificate, content = self.certificate, self.certificate.content
        batch = f"{content['material']}, batch {content['code']}"
        if self.event == Event.WITHDRAWN:
            news = [
                f"We have withdrawn certificate {certificate.number} for {batch}. Do not use its values, and please "
                "review any result that rests on them.",
                f"The reason: {certificate.withdrawal.reason}",
            ]
        else:
            values = [value_in_words(row) for row in content["values"]]
            news = [
                f"We have issued version {certificate.version} of certificate {certificate.number} for {batch}. "
                f"It replaces every earlier version, and is valid until {content['valid_until']}.",
                f"What has changed: {certificate.revision_reason}",
                "\n".join(["It certifies:", *values]),
            ]
        sent = [
            f"On {line.shipment.shipped_date}"
            f"{f', your order {line.shipment.reference}' * bool(line.shipment.reference)}: numbers {line.bottles}"
            for line in self.lines
        ]
        paragraphs = [
            f"Dear {self.customer.contact_name or self.customer.name},",
            *news,
            "\n".join(["We sent you these bottles of it:", *sent]),
            f"The certificate and its standing are at {site_url()}{verify_path(certificate)}",
            "Please confirm that this has reached you, and pass it on to anybody who has had these bottles from you.",
            f"{content['producer']['name']}\n{content['producer']['contact']}".strip(),
        ]
        return "\n\n".join(paragraphs)

    @property
    def mailto(self) -> str:
        text = self.told.notice if self.told else self.notice
        parts = {"subject": self.subject, "body": text.replace("\r", "").replace("\n", "\r\n")}
        return f"mailto:{quote(self.customer.email, '@')}?{urlencode(parts, quote_via=quote)}"


def holders_of(certificate: Certificate) -> list[Holder]:
    """With news to tell, those whom it affects; otherwise, all who were sent bottles under it or before."""
    event = event_of(certificate)
    newest = certificate.version - (event == Event.REVISED)
    held = defaultdict(list)
    for line in shipped_lines().filter(batch=certificate.batch_id, certificate__version__lte=newest):
        held[line.shipment.customer].append(line)
    told = {each.customer_id: each for each in certificate.notifications.filter(event=event or "", void_reason="")}
    return [
        Holder(certificate, event, customer, held[customer], told.get(customer.pk))
        for customer in sorted(held, key=lambda customer: customer.name.casefold())
    ]


def untold(certificate: Certificate) -> list[Holder]:
    return [holder for holder in holders_of(certificate) if holder.event and not holder.told]
