"""What the typed entries that name a bottle by its `number` have in common."""

from datetime import datetime
from typing import Any

from batches.models import Batch
from measurements.runs.whereabouts import Whereabouts


def keeps_its_bottle(entry: Any) -> bool:
    """Whether it corrects an entry of the same bottle."""
    return entry.supersedes is not None and entry.supersedes.number == entry.number


def first_entered_at(entry: Any) -> datetime:
    """When its bottle was first entered. A correction of another value does not move that."""
    while keeps_its_bottle(entry):
        entry = entry.supersedes
    entered_at: datetime = entry.entered_at
    return entered_at


def absence_fault(entry: Any, batch: Batch) -> str | None:
    """Why a new result cannot be of its bottle, if it cannot. A correction that keeps its bottle is always taken."""
    if entry.number is None or keeps_its_bottle(entry):
        return None
    fault = Whereabouts(batch, entry.number).fault_of(entry.as_use())
    return fault.refusal if fault else None
