"""Where a batch's bottles have been, and what that means for a measurement of one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple, cast

from batches.batches.ranges import brief
from batches.models import Batch
from laboratory.models import Record
from measurements.runs.models import Run
from measurements.runs.reading_models import Reading
from measurements.signals import bottle_events_wanted


class Shipping(NamedTuple):
    """Bottles that left for a customer or for a participant."""

    numbers: list[int]
    record: Record  # the shipment or the comparison
    day: date
    # Only for a comparison, which records no day of sending: `day` is then that of this entry.
    entered_at: datetime | None = None


class Return(NamedTuple):
    """Bottles that came back."""

    numbers: list[int]
    day: date


class Discarding(NamedTuple):
    """Bottles that were thrown away."""

    numbers: list[int]
    entered_at: datetime
    day: date
    was_opened: bool  # according to the stock, just before


class Opening(NamedTuple):
    """Bottles that were open on `day`, at the latest."""

    numbers: list[int]
    record: Record | None  # the run, study or comparison; None if somebody said so on the Stock tab
    day: date


BottleEvent = Shipping | Return | Discarding | Opening


class BottleUse(NamedTuple):
    """A measurement of one bottle."""

    number: int
    record: Record  # the run, study or comparison
    entered_at: datetime
    day: date
    is_day_known: bool = True  # if not, `day` is that of the entry


class BottleRemarkCode(StrEnum):
    """What a remark is about."""

    SHIPPED = "shipped"
    DISCARDED = "discarded"
    RETURNED = "returned"
    LEFT_LATER = "left-later"
    OPENED_EARLIER = "opened-earlier"


_REMEDIES = {
    BottleRemarkCode.SHIPPED: (
        "Check the number. If the bottle came back, record its return on the batch's Stock tab first."
    ),
    BottleRemarkCode.DISCARDED: (
        "Check the number and the date. If it was measured before it was discarded, "
        "change its state to opened on the batch's Stock tab, enter this, and discard it again."
    ),
}


class BottleRemark(NamedTuple):
    """What there is to say of a measured bottle. `text` completes “This bottle was”."""

    code: BottleRemarkCode
    text: str

    @property
    def is_fault(self) -> bool:
        """Whether, by the records, the bottle was not here to be measured."""
        return self.code in (BottleRemarkCode.SHIPPED, BottleRemarkCode.DISCARDED)

    @property
    def sentence(self) -> str:
        return f"This bottle was {self.text}."

    @property
    def refusal(self) -> str:
        """The sentence of a fault, followed by what to do about it."""
        return f"{self.sentence} {_REMEDIES[self.code]}"

    def about(self, batch: Batch, numbers: Iterable[int]) -> str:
        """Give the remark as a sentence about some bottles of a batch."""
        listed = set(numbers)
        if len(listed) == 1:
            return f"Bottle {brief(listed)} of {batch} was {self.text}."
        return f"Bottles {brief(listed)} of {batch} were {self.text}."


def _openings_in_runs(batch: Batch) -> Iterator[Opening]:
    """Give the bottles that each run has read, even an abandoned run, but not those that a correction took off."""
    present = Reading.objects.filter(sample__bottle__batch=batch, superseded_by=None).exclude(value=None, below=None)
    numbers = defaultdict(list)
    for run_id, number in present.order_by().values_list("run", "sample__bottle__number").distinct():
        numbers[run_id].append(number)
    for run in Run.objects.filter(pk__in=numbers):
        yield Opening(numbers[run.pk], run, run.measured_date)


def _is_same_record(one: Record | None, other: Record) -> bool:
    """Whether both are one record. A run or a study may be given as its base class or as its subclass."""
    if one is None or one.pk != other.pk:
        return False
    return isinstance(one, type(other)) or isinstance(other, type(one))


class Whereabouts:
    """What the records say of a batch's bottles, by number. A bottle leaves once, and returns once, at most.

    With `number`, it is complete for that bottle only, and quicker to make.
    """

    def __init__(self, batch: Batch, number: int | None = None) -> None:
        self.shipped: dict[int, Shipping] = {}
        self.returned: dict[int, Return] = {}
        self.discarded: dict[int, Discarding] = {}
        self.opened: dict[int, list[Opening]] = {}
        events: list[BottleEvent] = list(_openings_in_runs(batch))
        for _, answer in bottle_events_wanted.send(Batch, batch=batch, number=number):
            events += cast(list[BottleEvent], answer)
        for event in events:
            self._add(event)

    def _add(self, event: BottleEvent) -> None:
        match event:
            case Shipping():
                for number in event.numbers:
                    self.shipped.setdefault(number, event)
            case Return():
                for number in event.numbers:
                    self.returned[number] = event
            case Discarding():
                for number in event.numbers:
                    self.discarded[number] = event
            case Opening():
                for number in event.numbers:
                    self.opened.setdefault(number, []).append(event)

    def not_fresh(self, apart_from: Record | None = None) -> set[int]:
        """Give the bottles that were opened or discarded, or have ever left. Openings by `apart_from` do not count."""
        numbers = {*self.shipped, *self.returned, *self.discarded}
        for number, openings in self.opened.items():
            for opening in openings:
                if apart_from is None or not _is_same_record(opening.record, apart_from):
                    numbers.add(number)
        return numbers

    def remarks_on(self, use: BottleUse) -> list[BottleRemark]:
        """Give the faults of a measurement, and its warnings. It is sound if there are none."""
        remarks = (self._on_shipping(use), self._on_discarding(use), self._on_opening(use))
        return [remark for remark in remarks if remark]

    def fault_of(self, use: BottleUse) -> BottleRemark | None:
        """Give the first reason why the bottle cannot have been measured, or None."""
        for remark in self.remarks_on(use):
            if remark.is_fault:
                return remark
        return None

    def _on_shipping(self, use: BottleUse) -> BottleRemark | None:
        shipping = self.shipped.get(use.number)
        came_back = self.returned.get(use.number)
        if came_back and came_back.day <= use.day:
            return BottleRemark(
                BottleRemarkCode.RETURNED,
                f"returned on {came_back.day}, after storage outside the laboratory's control",
            )
        if shipping is None or _came_first(use, shipping):
            return None
        if shipping.entered_at is None:
            left = f"shipped on {shipping.day} ({shipping.record})"
        else:
            left = f"sent to a participant ({shipping.record})"
        if _is_same_record(shipping.record, use.record) and use.day < shipping.day:
            # A coordinator may measure a bottle and then send it, and the day of sending is not recorded.
            return BottleRemark(BottleRemarkCode.LEFT_LATER, f"also {left}")
        # An earlier date is no excuse: what was shipped as sealed cannot have been opened before.
        if came_back:
            return BottleRemark(BottleRemarkCode.SHIPPED, f"{left}, and not returned until {came_back.day}")
        return BottleRemark(BottleRemarkCode.SHIPPED, f"{left}, and no return is recorded")

    def _on_discarding(self, use: BottleUse) -> BottleRemark | None:
        discarding = self.discarded.get(use.number)
        if discarding is None or _came_first(use, discarding):
            return None
        if use.is_day_known:
            is_late_entry = use.day < discarding.day
        else:
            # An entry without a date is taken as a late one only if the bottle is known to have been opened in time.
            is_late_entry = discarding.was_opened
        if is_late_entry:
            return BottleRemark(
                BottleRemarkCode.LEFT_LATER, f"discarded on {discarding.day}, before this measurement was entered"
            )
        return BottleRemark(BottleRemarkCode.DISCARDED, f"discarded on {discarding.day}")

    def _on_opening(self, use: BottleUse) -> BottleRemark | None:
        earlier = [opening for opening in self.opened.get(use.number, ()) if opening.day < use.day]
        if not use.is_day_known:  # results that are typed on different days may be of one sitting
            earlier = [opening for opening in earlier if not _is_same_record(opening.record, use.record)]
        if not earlier:
            return None
        first = min(earlier, key=lambda opening: opening.day)
        source = first.record or "according to the stock"
        return BottleRemark(BottleRemarkCode.OPENED_EARLIER, f"already open on {first.day} ({source})")


def _came_first(use: BottleUse, event: Shipping | Discarding) -> bool:
    """Whether the measurement was in the records before the bottle left."""
    if event.entered_at is None:  # a shipment takes no bottle that has been measured
        return False
    return use.entered_at < event.entered_at and use.day <= event.day
