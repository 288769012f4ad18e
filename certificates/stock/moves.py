"""Moves of bottles from one state to another. The audit trail is their only record."""

from typing import NamedTuple

from batches.batches.ranges import numbers_in
from batches.models import Batch, Bottle
from laboratory.audit_trail import audit
from laboratory.models import AuditEvent

MOVE_ACTION = "bottles moved"


class Move(NamedTuple):
    """A person put some bottles of a batch into one state."""

    event: AuditEvent
    state: Bottle.State
    numbers: set[int]
    already_open: set[int]  # those of the bottles that were open before the move


def moves_of(batch: Batch) -> list[Move]:
    """All moves of the batch's bottles, oldest first."""
    moves = []
    for event in audit.history(batch).filter(action=MOVE_ACTION).order_by("sequence"):
        [(state, bottles)] = event.after.items()
        already_open = set()
        if Bottle.State.OPENED in event.before:
            already_open = set(numbers_in(event.before[Bottle.State.OPENED]))
        moves.append(Move(event, Bottle.State(state), set(numbers_in(bottles)), already_open))
    return moves
