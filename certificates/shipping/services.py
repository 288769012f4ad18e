"""Customers, the moving of bottles between states, and shipments."""

from collections.abc import Sequence
from datetime import date

from django.core.exceptions import ValidationError

from batches.batches.ranges import brief, numbers_in, written
from batches.models import Batch, Bottle
from certificates.copies.services import keep_copy
from certificates.matters.services import examine_batch
from certificates.models import Customer, Shipment, ShipmentLine
from certificates.shipping.letters import new_packing_list
from certificates.stock import stock
from certificates.stock.stock import State
from laboratory.audit_trail import audit
from laboratory.models import Person, Role
from laboratory.records import writing
from laboratory.records.errors import Conflict
from laboratory.records.register import Register
from laboratory.records.writing import Values

customers = Register(Customer, ("name", "contact_name", "email", "phone", "address", "notes"))
SHIPMENT_FIELDS = ("customer", "shipped_date", "reference", "address", "notes")
MOST_LINES = 50


def _told(found: dict[int, Bottle.State]) -> str:
    grouped = stock.by_state(found).items()
    return "; ".join(f"{state.label.lower()}: {brief(numbers)}" for state, numbers in grouped if numbers)


def _check_returned(batch: Batch, numbers: Sequence[int], state: str) -> None:
    """The laboratory cannot vouch for how a returned bottle was kept, so it never goes back into stock."""
    returned = stock.returned_numbers(batch).intersection(numbers)
    if returned and state in (State.IN_STOCK, State.RESERVED):
        raise ValidationError({"bottles": f"These were returned, and cannot go back into stock: {brief(returned)}."})
    if state == State.RETURNED and (others := set(numbers) - returned):
        raise ValidationError({"bottles": f"No return is recorded for these: {brief(others)}."})


def move_bottles(*, actor: Person, record: Batch, bottles: str, state: str, reason: str) -> Batch:
    """Into any state but shipped. Back into stock, it also frees those that were reserved for calibration."""
    with writing.write(actor, Role.OPERATOR, record):
        reason = writing.require_reason(reason)
        if state not in State.values or state == State.SHIPPED:
            raise ValidationError({"state": "Choose another state: only a shipment ships bottles."})
        numbers, before = numbers_in(bottles, record.bottle_count or 0), stock.states(record)
        if shipped := [number for number in numbers if before[number] == State.SHIPPED]:
            advice = "If they never left, void that. If they came back, record their return."
            raise ValidationError({"bottles": f"These are shipped: {brief(shipped)}. {advice}"})
        _check_returned(record, numbers, state)
        stock.place(record, numbers, placed=state, **{"reserved": False} if state == State.IN_STOCK else {})
        after = stock.states(record)
        if stuck := [number for number in numbers if after[number] != state]:
            raise ValidationError({"bottles": f"These have been measured, so they are open: {brief(stuck)}."})
        had = stock.by_state({number: before[number] for number in numbers})
        audit.log(
            actor,
            "bottles moved",
            record,
            before={each.value: written(found) for each, found in had.items() if found},
            after={state: written(numbers)},
            reason=reason,
        )
        return record


def _ship(actor: Person, shipment: Shipment, batch: Batch, bottles: str) -> None:
    batch.refresh_from_db()
    examine_batch(batch)  # a worker may not have got to it since the last change
    if why := stock.why_not_shippable(batch):
        raise ValidationError({"batch": why})
    certificate = stock.newest_certificate(batch)
    assert certificate is not None
    if shipment.shipped_date < (issued := date.fromisoformat(certificate.content["issue"]["date"])):
        raise ValidationError({"batch": f"Its certificate was not issued until {issued}, after the day of shipping."})
    numbers, found = numbers_in(bottles, batch.bottle_count or 0), stock.states(batch)
    if taken := {number: found[number] for number in numbers if found[number] != State.IN_STOCK}:
        free = written(number for number in numbers if number not in taken)
        rest = f" The rest are in stock: {free}" if free else ""
        raise ValidationError({"bottles": f"Not in stock ({_told(taken)}).{rest}"})
    stock.place(batch, numbers, placed=State.SHIPPED)
    line = ShipmentLine(shipment=shipment, batch=batch, certificate=certificate, bottles=written(numbers))
    line.count = len(numbers)
    writing.create(actor, line)


def create_shipment(*, actor: Person, values: Values, lines: Sequence[Values]) -> Shipment:
    """Each line has a `batch` and its `bottles`. The write lock keeps two people from shipping the same bottle."""
    try:
        return _create_shipment(actor, values, lines)
    except ValidationError:
        # The refusal has undone any matter that it opened, and an approver needs that to decide it.
        for line in lines[:MOST_LINES]:
            examine_batch(line["batch"])
        raise


def _create_shipment(actor: Person, values: Values, lines: Sequence[Values]) -> Shipment:
    with writing.write(actor, Role.OPERATOR):
        if not 1 <= len(lines) <= MOST_LINES:
            raise ValidationError({"lines": f"A shipment has bottles of 1 to {MOST_LINES} batches."})
        shipment = writing.assign(Shipment(shipped_by=actor), values, SHIPMENT_FIELDS)
        writing.validate(shipment)
        shipment.address = shipment.address or shipment.customer.address
        writing.create(actor, shipment)
        errors: dict[str, list[str]] = {}
        for place, line in enumerate(lines):
            try:
                _ship(actor, shipment, line["batch"], line["bottles"])
            except ValidationError as error:
                errors |= {f"lines.{place}.{name}": texts for name, texts in error.message_dict.items()}
        if errors:
            raise ValidationError(errors)
        keep_copy(shipment, new_packing_list(shipment))
        return shipment


def void_shipment(*, actor: Person, record: Shipment, reason: str) -> Shipment:
    with writing.write(actor, Role.OPERATOR, record):
        if record.void_reason:
            raise Conflict("This shipment is already void.")
        if record.returns.filter(void_reason="").exists():
            raise Conflict("Bottles of this shipment were returned, so it did leave. If not, void their return first.")
        writing.void(actor, record, reason)
        for line in record.lines.all():
            stock.place(line.batch, line.numbers, placed=State.IN_STOCK)
        return record
