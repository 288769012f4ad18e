"""What shipments, returns and the Stock tab have done to a batch's bottles."""

from collections.abc import Iterator
from typing import Any

from batches.batches.ranges import numbers_in
from batches.models import Batch, Bottle
from laboratory.audit_trail import audit
from laboratory.fields import day_of
from measurements.runs.whereabouts import BottleEvent, Discarding, Opening, Return, Shipping

State = Bottle.State


def bottle_events(*, batch: Batch, number: int | None, **_: Any) -> list[BottleEvent]:
    """Answers `bottle_events_wanted`."""
    returns = [Return(each.numbers, each.returned_date) for each in batch.returns.filter(void_reason="")]
    lines = batch.shipment_lines.filter(shipment__void_reason="").select_related("shipment")
    shippings = [Shipping(line.numbers, line.shipment, line.shipment.shipped_date) for line in lines]
    return [*shippings, *returns, *_moves(batch, number)]


def _moves(batch: Batch, only: int | None) -> Iterator[Discarding | Opening]:
    """Those that still stand. A discarded bottle that was put in another state had been discarded by mistake."""
    discarded: dict[int, Discarding] = {}
    opened: dict[int, Opening] = {}
    for event in audit.history(batch).filter(action="bottles moved").order_by("sequence"):
        [(state, bottles)] = event.after.items()
        day = day_of(event.occurred_at)
        were_open = set(numbers_in(event.before[State.OPENED])) if State.OPENED in event.before else set()
        numbers = set(numbers_in(bottles))
        for number in numbers if only is None else numbers & {only}:
            if state == State.DISCARDED:
                discarded.setdefault(number, Discarding([number], event.occurred_at, day, number in were_open))
                continue
            discarded.pop(number, None)
            if state == State.OPENED:
                opened.setdefault(number, Opening([number], None, day))
            else:
                opened.pop(number, None)
    yield from discarded.values()
    yield from opened.values()
