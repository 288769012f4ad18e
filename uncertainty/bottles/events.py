"""What studies and comparisons have done to a batch's bottles."""

from typing import Any

from batches.models import Batch
from laboratory.fields import day_of
from measurements.runs.whereabouts import BottleEvent, Opening, Shipping
from uncertainty.bottles.entries import first_entered_at
from uncertainty.models import OwnMeasurement, SentBottle, StudyValue


def bottle_events(*, batch: Batch, number: int | None, **_: Any) -> list[BottleEvent]:
    """Answers `bottle_events_wanted`."""
    events: list[BottleEvent] = []
    wanted: dict[str, Any] = {"void_reason": ""}
    if number is not None:
        wanted["number"] = number
    compared = {"comparison__batch": batch, **wanted}
    sent_bottles = SentBottle.objects.filter(**compared).select_related("comparison", "supersedes")
    for sent in sorted(sent_bottles, key=first_entered_at):  # of two entries for one bottle, the first counts
        entered_at = first_entered_at(sent)
        events.append(Shipping([sent.number], sent.comparison, day_of(entered_at), entered_at))
    for measurement in OwnMeasurement.objects.filter(**compared).select_related("comparison"):
        events.append(Opening([measurement.number], measurement.comparison, measurement.measured_date))
    typed = StudyValue.objects.filter(study__batches=batch, study__void_reason="", **wanted)
    for value in typed.select_related("study", "supersedes"):
        if value.number:
            events.append(Opening([value.number], value.study, day_of(first_entered_at(value))))
    return events
