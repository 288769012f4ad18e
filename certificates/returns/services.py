"""Taking shipped bottles back. They can then be measured, but are never shipped again."""

from datetime import date

from django.core.exceptions import ValidationError

from batches.batches.ranges import brief, numbers_in, written
from batches.models import Batch, Bottle
from certificates.models import BottleReturn, Shipment
from certificates.stock import stock
from laboratory.fields import today
from laboratory.models import Person, Record, Role
from laboratory.records import writing
from laboratory.records.errors import Conflict
from measurements.runs.whereabouts import Whereabouts
from uncertainty.models import Comparison

State = Bottle.State


def _source_of(batch: Batch, numbers: list[int]) -> Record:
    """The one shipment or comparison in which the bottles left."""
    whereabouts = Whereabouts(batch)
    if back := [number for number in numbers if number in whereabouts.returned]:
        raise ValidationError({"bottles": f"These are returned already: {brief(back)}."})
    if here := [number for number in numbers if number not in whereabouts.shipped]:
        raise ValidationError({"bottles": f"These are not shipped: {brief(here)}."})
    sources = list(dict.fromkeys(whereabouts.shipped[number].record for number in numbers))
    if len(sources) > 1:
        names = ", ".join(map(str, sources))
        raise ValidationError({"bottles": f"These did not leave together ({names}). Record a return for each."})
    return sources[0]


def take_back(
    *, actor: Person, batch: Batch, bottles: str, reason: str, returned_date: date | None = None
) -> BottleReturn:
    """Record that bottles of one shipment, or of one comparison, are here again; by default since today."""
    with writing.write(actor, Role.OPERATOR, batch):
        numbers = numbers_in(bottles, batch.bottle_count or 0)
        record = BottleReturn(
            batch=batch,
            bottles=written(numbers),
            returned_date=returned_date or today(),
            reason=writing.require_reason(reason),
            received_by=actor,
        )
        match _source_of(batch, numbers):
            case Shipment() as shipment:
                record.shipment = shipment
                if record.returned_date < shipment.shipped_date:
                    raise ValidationError({"returned_date": f"They were not shipped until {shipment.shipped_date}."})
            case Comparison() as comparison:
                record.comparison = comparison
                if batch.filled_date and record.returned_date < batch.filled_date:
                    raise ValidationError({"returned_date": f"{batch} was not filled until {batch.filled_date}."})
        writing.create(actor, record, reason=record.reason)
        stock.place(batch, numbers, placed=State.RETURNED)
        return record


def void_return(*, actor: Person, record: BottleReturn, reason: str) -> BottleReturn:
    """For a return that was recorded by mistake. Its bottles are shipped again, and a measurement of one is flagged."""
    with writing.write(actor, Role.OPERATOR, record):
        writing.void(actor, record, reason)
        states = stock.states(record.batch)
        if discarded := [number for number in record.numbers if states[number] == State.DISCARDED]:
            raise Conflict(f"These have been discarded here since: {brief(discarded)}. Change their state first.")
        # A bottle that was sent in a comparison counts as shipped by that entry, wherever it is placed.
        stock.place(record.batch, record.numbers, placed=State.SHIPPED if record.shipment else State.IN_STOCK)
        return record
