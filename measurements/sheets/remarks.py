"""Where a person's judgement has touched a run, in sentences for whoever reviews it."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Q
from django.utils import timezone

from laboratory.audit_trail.history import changes
from laboratory.models import AuditEvent, Record
from laboratory.toolkit.numbers import show
from measurements.models import HourChoice, InstrumentCalibration, Rejection, Run
from measurements.sheets.cells import label_of


def _later_changes(run: Run, until: datetime) -> Iterator[tuple[datetime, str]]:
    """What was done to the run's set-up, its lots and its instruments' calibrations once its result could be seen."""
    calibrations = InstrumentCalibration.objects.filter(
        instrument__in=run.instruments().values(), calibrated_date__lte=run.measured_date
    )
    records: list[Record] = [run, *run.used_records(), *calibrations]
    about = Q(*[Q(record_type=record._meta.label_lower, record_id=record.pk) for record in records], _connector=Q.OR)
    actions = ["created", "changed", "voided", "abandoned", "reinstated"]
    for event in AuditEvent.objects.filter(about, action__in=actions, occurred_at__range=(run.recorded_at, until)):
        edits = "; ".join(f"{label} from {old or '—'} to {new}" for label, old, new in changes(event))
        what = f"{event.record_label}: {event.action} by {event.actor_name} after the run was recorded"
        why = f" (“{event.reason}”)" if event.reason else ""
        yield event.occurred_at, f"{what}{why}. {edits}." if event.action == "changed" else f"{what}{why}."


def judgements(run: Run, *, until: datetime | None = None) -> list[str]:
    """Every correction, rejection and later change up to an instant, oldest first."""
    until = until or timezone.now()
    found = list(_later_changes(run, until)) if run.recorded_at else []
    for reading in (
        run.readings.exclude(reason="")
        .filter(recorded_at__lte=until)
        .select_related("sample", "supersedes", "recorded_by")
    ):
        old, new = (None if r is None or r.value is None else show(r.value) for r in (reading.supersedes, reading))
        what = ", ".join(filter(None, [str(reading.sample or ""), label_of(reading.key)]))
        change = f"corrected from {old} to {new}" if old and new else f"{new} added" if new else f"{old} taken away"
        found.append((reading.recorded_at, f"{what}: {change} by {reading.recorded_by} (“{reading.reason}”)."))
    for mark in Rejection.objects.filter(sample__run=run, marked_at__lte=until).select_related(
        "sample", "reading", "marked_by"
    ):
        what = f"{mark.sample}, {label_of(mark.reading.key)}" if mark.reading else str(mark.sample)
        found.append(
            (
                mark.marked_at,
                f"{what}: {'rejected' if mark.rejected else 'rejection lifted'} by {mark.marked_by} (“{mark.reason}”).",
            )
        )
    for choice in HourChoice.objects.filter(series__run=run.pk, chosen_at__lte=until).select_related(
        "series", "chosen_by"
    ):
        how = "the steadiest hour restored" if choice.first_point is None else "another hour than the steadiest chosen"
        found.append((choice.chosen_at, f"{choice.series}: {how} by {choice.chosen_by} (“{choice.reason}”)."))
    return [text for _, text in sorted(found, key=lambda item: item[0])]
