"""Two constructed customers, a shipment to each, and a complaint."""

from batches.batches.ranges import written
from batches.models import Batch, Bottle
from certificates.incidents.services import close_incident, incidents
from certificates.models import Customer
from certificates.shipping.services import create_shipment, customers
from certificates.stock.services import move_bottles
from certificates.stock.states import numbers_in_stock
from laboratory.models import Person
from seawater_rm.demo.laboratory import Example


def _next_in_stock(batch: Batch, count: int) -> str:
    return written(numbers_in_stock(batch)[:count])


def _ship_to_new_customer(actor: Person, name: str, email: str, counts: dict[Batch, int]) -> Customer:
    customer = customers.create(actor=actor, values={"name": name, "email": email, "address": "Example Harbour"})
    lines = [{"batch": batch, "bottles": _next_in_stock(batch, count)} for batch, count in counts.items()]
    create_shipment(actor=actor, values={"customer": customer}, lines=lines)
    return customer


def enter(example: Example) -> None:
    """Ship the two certified batches, archive some bottles, and close one complaint."""
    operator = example.operator_a
    seawater, buffer = Batch.objects.filter(certificates__status="issued").order_by("pk")
    _ship_to_new_customer(operator, "Example Research Vessel", "vessel@example.org", {seawater: 120})
    station = _ship_to_new_customer(
        operator, "Example Marine Station", "station@example.org", {seawater: 20, buffer: 2}
    )
    move_bottles(
        actor=operator,
        record=seawater,
        bottles=_next_in_stock(seawater, 24),
        state=Bottle.State.ARCHIVED,
        reason="Kept for stability checks.",
    )
    values = {"batch": seawater, "customer": station, "description": "Constructed: one bottle arrived cracked."}
    complaint = incidents.create(actor=operator, values=values)
    closing = {
        "findings": "The carton had been dropped. The other seals were whole.",
        "outcome": "Cartons get a liner.",
    }
    close_incident(actor=example.approver, record=complaint, values=closing, lock_version=complaint.lock_version)
