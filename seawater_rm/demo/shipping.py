"""Two constructed customers, a shipment to each, and a complaint."""

from batches.batches.ranges import written
from batches.models import Batch, Bottle
from certificates.incidents.services import close_incident, incidents
from certificates.shipping.services import create_shipment, customers
from certificates.stock.services import move_bottles
from certificates.stock.states import numbers_in_stock
from seawater_rm.demo.laboratory import Example


def _next_in_stock(batch: Batch, count: int) -> str:
    return written(numbers_in_stock(batch)[:count])


def enter(example: Example) -> None:
    operator = example.operator_a
    seawater, buffer = Batch.objects.filter(certificates__status="issued").order_by("pk")
    orders = {"Example Research Vessel": {seawater: 120}, "Example Marine Station": {seawater: 20, buffer: 2}}
    for name, order in orders.items():
        details = {"name": name, "email": f"{name.split()[-1].lower()}@example.org", "address": "Example Harbour"}
        customer = customers.create(actor=operator, values=details)
        lines = [{"batch": batch, "bottles": _next_in_stock(batch, count)} for batch, count in order.items()]
        create_shipment(actor=operator, values={"customer": customer}, lines=lines)
    kept = {"state": Bottle.State.ARCHIVED, "reason": "Kept for stability checks."}
    move_bottles(actor=operator, record=seawater, bottles=_next_in_stock(seawater, 24), **kept)
    raised = {"batch": seawater, "customer": customer, "description": "Constructed: one bottle arrived cracked."}
    complaint = incidents.create(actor=operator, values=raised)
    closing = {
        "findings": "The carton had been dropped. The other seals were whole.",
        "outcome": "Cartons get a liner.",
    }
    close_incident(actor=example.approver, record=complaint, values=closing, lock_version=complaint.lock_version)
