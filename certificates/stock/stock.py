"""What state each bottle is in. Much of that follows from other records, so that nobody has to keep it up."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from django.db.models import QuerySet

from batches.batches.ranges import numbers_in, spans, written
from batches.models import Batch, Bottle
from certificates.models import Certificate, Matter, ShipmentLine
from laboratory.fields import today
from laboratory.models import AuditEvent
from measurements.models import Sample
from uncertainty.models import OwnMeasurement, SentBottle, StudyValue

State = Bottle.State


class Holding(NamedTuple):
    state: Bottle.State
    number_of: int
    bottles: str


def _numbers(found: QuerySet, column: str = "number") -> set[int]:
    return set(found.values_list(column, flat=True))


def place(batch: Batch, numbers: Collection[int], **columns: object) -> None:
    """Set columns of some bottles. Call it inside a write that audits the move."""
    for span in spans(numbers):
        batch.bottles.filter(number__range=span).update(**columns)


def returned_numbers(batch: Batch) -> set[int]:
    """The bottles that have come back, whatever was done with them afterwards."""
    return {number for each in batch.returns.filter(void_reason="") for number in each.numbers}


def states(batch: Batch, number: int | None = None) -> dict[int, Bottle.State]:
    """By number, of every bottle or of one."""
    compared = {"comparison__batch": batch, "void_reason": ""}
    sent = _numbers(SentBottle.objects.filter(**compared)) - returned_numbers(batch)
    measured = (
        _numbers(Sample.objects.filter(bottle__batch=batch), "bottle__number")
        | _numbers(OwnMeasurement.objects.filter(**compared))
        | _numbers(StudyValue.objects.filter(study__batches=batch, study__void_reason="", void_reason=""))
    )

    def state(number: int, placed: str, reserved: bool) -> Bottle.State:
        if placed in (State.SHIPPED, State.DISCARDED):
            return State(placed)
        if number in sent or number in measured:
            return State.SHIPPED if number in sent else State.OPENED
        return State.RESERVED if reserved and placed == State.IN_STOCK else State(placed)

    bottles = batch.bottles.filter(number=number) if number else batch.bottles.all()
    return {row[0]: state(*row) for row in bottles.values_list("number", "placed", "reserved")}


def by_state(found: Mapping[int, Bottle.State]) -> dict[Bottle.State, list[int]]:
    grouped: dict[Bottle.State, list[int]] = {state: [] for state in State}
    for number, state in found.items():
        grouped[state].append(number)
    return grouped


def holdings(batch: Batch) -> list[Holding]:
    return [Holding(state, len(numbers), written(numbers)) for state, numbers in by_state(states(batch)).items()]


def moved_to(event: AuditEvent, number: int) -> list[str]:
    """The state into which a move put this bottle, if it named it."""
    return [state for state, bottles in event.after.items() if number in numbers_in(bottles)]


def shipped_lines() -> QuerySet[ShipmentLine]:
    return ShipmentLine.objects.filter(shipment__void_reason="").select_related(
        "shipment__customer", "certificate", "batch"
    )


def certified_batches() -> QuerySet[Batch]:
    return Batch.objects.filter(certificates__status="issued", certificates__valid_until_date__gte=today())


def newest_certificate(batch: Batch) -> Certificate | None:
    return batch.certificates.filter(issued_at__isnull=False).order_by("-version").first()


def why_not_certified(batch: Batch) -> str | None:
    certificate = newest_certificate(batch)
    if certificate is None:
        return f"{batch} is not certified."
    if certificate.status == Certificate.Stage.WITHDRAWN:
        return f"The certificate of {batch} is withdrawn."
    if certificate.valid_until_date < today():
        return f"The certificate of {batch} expired on {certificate.valid_until_date}."
    return None


def why_stopped(batch: Batch) -> str | None:
    """The open matter that stops a batch's shipping, if it has one."""
    matter = Matter.objects.stopping().filter(certificate__batch=batch).last()
    if matter is None:
        return None
    return (
        f"{batch} cannot be shipped until an approver has decided matter {matter.pk} of {matter.certificate}. "
        f"{matter.description}"
    )


def why_not_shippable(batch: Batch) -> str | None:
    return batch.quarantine_notice or why_not_certified(batch) or why_stopped(batch)
