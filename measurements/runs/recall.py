"""One look at the records, in which nothing is read twice."""

import threading
from collections.abc import Callable, Hashable
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

from laboratory.models import AuditEvent, Links
from measurements.models import Instrument, Run
from measurements.sheets.cells import Cells
from measurements.sheets.stored import recorded_cells

T = TypeVar("T")
Document: TypeAlias = dict[str, Any]
_last = threading.local()


class NotYet(Exception):
    """The records give no document yet. The message, if there is one, says what they lack."""


def without_empty(document: Document) -> Document:
    return {
        key: float(value) if isinstance(value, Decimal) else value
        for key, value in document.items()
        if value not in (None, "")
    }


class Recall:
    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    @classmethod
    def of_now(cls) -> "Recall":
        """This thread's last one, if no measurement has been touched since: every write leaves an audit event."""
        touches = AuditEvent.objects.exclude(record_type__startswith="uncertainty.")
        mark = touches.values_list("hash", flat=True).first()
        if getattr(_last, "mark", "") != mark:
            _last.mark, _last.recall = mark, cls()
        recall: Recall = _last.recall
        return recall

    def once(self, key: Hashable, find: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = find()
        found: T = self._known[key]
        return found

    def links(self, run: Run) -> Links:
        return self.once(("links", run.pk), run.links)

    def relies_on(self, run: Run) -> list[Run]:
        return self.once(("relies on", run.pk), run.relies_on)

    def cells(self, run: Run) -> Cells:
        """Of a run that counts."""
        if not run.is_recorded:
            raise NotYet(f"{run} is {'abandoned' if run.abandon_reason else 'not recorded yet'}.")
        return self.once(("cells", run.pk), lambda: recorded_cells(run))

    @cached_property
    def _instruments(self) -> dict[int, Instrument]:
        return Instrument.objects.prefetch_related("calibrations").in_bulk()

    def instruments(self, run: Run) -> dict[str, Document]:
        named = {role: getattr(run, f"{role}_id") for role in run.instrument_roles}
        return {role: self._instruments[pk].document_on(run.measured_date) for role, pk in named.items() if pk}

    def particulars(self, run: Run) -> Document:
        """What the document of every kind of run says of it."""
        return {
            "operator": self.once(("person", run.operator_id), lambda: run.operator.username),
            "measured_date": run.measured_date.isoformat(),
            "instruments": self.instruments(run),
        }
