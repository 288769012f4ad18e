"""What shipments, returns and moves have done to a batch's bottles, for the lower floors that judge a measurement."""

from typing import Any

from batches.models import Batch, Bottle
from certificates.stock.moves import moves_of
from laboratory.fields import day_of
from measurements.runs.whereabouts import BottleEvent, Discarding, Opening, Return, Shipping


def bottle_events(*, batch: Batch, number: int | None, **_: Any) -> list[BottleEvent]:
    """Answer the signal `bottle_events_wanted`. With a `number`, the moves of other bottles are left out."""
    events: list[BottleEvent] = []
    for line in batch.shipment_lines.filter(shipment__void_reason="").select_related("shipment"):
        events.append(Shipping(line.numbers, line.shipment, line.shipment.shipped_date))
    for bottle_return in batch.returns.filter(void_reason=""):
        events.append(Return(bottle_return.numbers, bottle_return.returned_date))
    return events + _discardings_and_openings(batch, number)


def _discardings_and_openings(batch: Batch, only_number: int | None) -> list[BottleEvent]:
    """The moves that still stand. A bottle that was later put in another state had been moved by mistake."""
    discardings: dict[int, Discarding] = {}
    openings: dict[int, Opening] = {}
    for move in moves_of(batch):
        moved_at = move.event.occurred_at
        day = day_of(moved_at)
        numbers = move.numbers
        if only_number is not None:
            numbers = numbers & {only_number}
        for number in numbers:
            if move.state == Bottle.State.DISCARDED:
                discardings.setdefault(number, Discarding([number], moved_at, day, number in move.already_open))
            elif move.state == Bottle.State.OPENED:
                discardings.pop(number, None)
                openings.setdefault(number, Opening([number], None, day))
            else:
                discardings.pop(number, None)
                openings.pop(number, None)
    return [*discardings.values(), *openings.values()]
