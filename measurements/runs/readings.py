"""Drafting a run's sheet, recording it as readings, and rejecting what should not count."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from laboratory.audit_trail import audit, seals
from laboratory.models import Person
from laboratory.records import writing
from laboratory.records.errors import Conflict, EditConflict, as_validation_error
from laboratory.toolkit.numbers import parse_number, plain
from measurements.models import Acceptance, Reading, Rejection, Run, Sample
from measurements.runs.services import at_the_bench
from measurements.sheets.cells import Cells, Row, conditions_of, is_number, label_of, split_key, used_rows
from measurements.sheets.check import SheetCheck
from measurements.sheets.registry import sheet_of
from measurements.sheets.stored import Holding, current_cells, holdings, recorded_cells
from measurements.sheets.vocabulary import QUANTITIES, READINGS, SAMPLE_COLUMNS, SECTION_OF
from measurements.signals import run_changed
from measurements.uploads.placed import find_placed
from metrology.documents import DocumentError


def _check_sheet_unchanged(run: Run, sheet_version: int) -> None:
    if run.sheet_version != sheet_version:
        raise EditConflict(
            f"{run.draft_saved_by or 'Somebody'} changed this sheet while you had it open.", run.sheet_version
        )


def keep_draft(actor: Person, run: Run, draft: Cells | None) -> None:
    run.draft, run.draft_saved_by, run.draft_saved_at = draft, actor, timezone.now()
    run.sheet_version += 1
    run.save()


def _has_undone_readings(run: Run) -> bool:
    return run.readings.filter(superseded_by=None, acceptance__void_reason__gt="").exists()


def _is_as_recorded(run: Run, cells: Cells) -> bool:
    return bool(run.recorded_at) and cells == recorded_cells(run) and not _has_undone_readings(run)


def save_draft(*, actor: Person, record: Run, cells: Mapping[str, str], sheet_version: int) -> Run:
    """Keep what has been typed, right or wrong. A draft is not yet a record, so it adds no audit event."""
    with at_the_bench(actor, record):
        _check_sheet_unchanged(record, sheet_version)
        cleaned = sheet_of(record).clean(cells)
        if cleaned != current_cells(record):
            keep_draft(actor, record, None if _is_as_recorded(record, cleaned) else cleaned)
            record.contributors.add(actor)
        return record


def discard_correction(*, actor: Person, record: Run, sheet_version: int) -> Run:
    with at_the_bench(actor, record):
        _check_sheet_unchanged(record, sheet_version)
        if not record.recorded_at:
            raise Conflict(f"{record} has not been recorded, so there is nothing to go back to.")
        if _has_undone_readings(record):
            raise Conflict(
                "Recorded readings are from a file whose acceptance was undone. Replace them, and record that."
            )
        keep_draft(actor, record, None)
        return record


@dataclass
class _Recorder:
    """Writes readings and marks, and gathers them for one audit event."""

    actor: Person
    run: Run
    reason: str
    now: datetime = field(default_factory=timezone.now)
    marks: seals.Marks = field(default_factory=lambda: seals.marks(Sample, Reading, Rejection))
    before: dict[str, str | None] = field(default_factory=dict)
    after: dict[str, str | None] = field(default_factory=dict)

    def note(self, sample: Sample | None, key: str, before: str | None, after: str | None) -> None:
        label = f"{sample}: {label_of(key)}" if sample else label_of(key)
        # A solution that is moved to another stock leaves under one sample and arrives under another.
        self.before[label], self.after[label] = before or self.before.get(label), after or self.after.get(label)

    @cached_property
    def _acceptances(self) -> list[Acceptance]:
        return list(self.run.acceptances.filter(void_reason=""))[::-1]

    def _origin(self, row: Row, key: str) -> dict[str, Any]:
        """The file and the lines that a value came from, if it is still as it was accepted."""
        for acceptance in self._acceptances if key in row.cells else ():
            if placed := find_placed(acceptance.placed, row, key):
                return {"acceptance": acceptance, "first_line": placed["first_line"], "last_line": placed["last_line"]}
        return {}

    def bring_to(self, holding: Holding, row: Row) -> None:
        had, wanted = holding.cells(), row.cells
        for key in dict.fromkeys(key for key in (*wanted, *holding.present) if is_number(key)):
            text = plain(parse_number(wanted[key])) if key in wanted else None
            if text != had.get(key) or (key in had and holding.readings[key].is_undone):
                quantity, replicate = split_key(key)
                holding.readings[key] = Reading.objects.create(
                    run=self.run,
                    sample=holding.sample,
                    quantity=quantity,
                    replicate=replicate,
                    value=text,
                    unit=QUANTITIES[quantity].unit,
                    supersedes=holding.readings.get(key),
                    reason=self.reason,
                    recorded_by=self.actor,
                    recorded_at=self.now,
                    **self._origin(row, key),
                )
                self.note(holding.sample, key, had.get(key), text)
        if holding.sample and wanted:
            self.mark(holding, None, wanted.get("rejected"))
            for key, reading in holding.present.items():
                self.mark(holding, reading, wanted.get(f"{key}.rejected"))

    def mark(self, holding: Holding, reading: Reading | None, rejected_for: str | None) -> None:
        earlier = holding.rejections[reading].reason if reading in holding.rejections else None
        if holding.sample and rejected_for != earlier:
            Rejection.objects.create(
                sample=holding.sample,
                reading=reading,
                rejected=bool(rejected_for),
                reason=rejected_for or self.reason,
                marked_by=self.actor,
                marked_at=self.now,
            )
            self.note(holding.sample, f"{reading.key}.rejected" if reading else "rejected", earlier, rejected_for)

    def finish(self, action: str) -> None:
        is_first = self.run.recorded_at is None
        sheet_of(self.run).on_recording()
        self.run.status = Run.Stage.RECORDED
        self.run.recorded_at = self.run.recorded_at or self.now
        keep_draft(self.actor, self.run, None)
        self.run.contributors.add(self.actor)
        audit.log(
            self.actor,
            action,
            self.run,
            before={} if is_first else self.before,
            after=self.after,
            reason=self.reason,
            sealing=self.marks,
        )
        run_changed.send(Run, actor=self.actor, run=self.run)


def record_sheet(
    *,
    actor: Person,
    record: Run,
    sheet_version: int,
    cells: Mapping[str, str] | None = None,
    reason: str = "",
) -> Run:
    """Turn the sheet (`cells`, or else the draft) into readings. In a recorded run, differences supersede."""
    with at_the_bench(actor, record):
        _check_sheet_unchanged(record, sheet_version)
        if not record.recorded_at and actor != record.operator:
            # The two-operator rule counts operators, so each must vouch for their own run.
            raise PermissionDenied(f"Only its operator, {record.operator}, can record this run. You can take it over.")
        sheet = sheet_of(record)
        typed = current_cells(record) if cells is None else sheet.clean(cells)
        check = sheet.check(typed)
        if check.problems:
            raise as_validation_error(DocumentError(*check.problems))
        recorder = _Recorder(actor, record, writing.require_reason(reason) if record.recorded_at else "")
        for holding, wanted in _paired(record, typed, check):
            recorder.bring_to(holding, wanted)
        if not recorder.after:
            raise ValidationError("Nothing differs from the recorded readings.")
        recorder.finish("corrected" if record.recorded_at else "recorded")
        return record


def _identity(sample: Sample) -> tuple[object, ...]:
    return sample.kind, sample.name, sample.stock, sample.nominal_c, sample.bottle


def _paired(run: Run, sheet: Cells, check: SheetCheck) -> list[tuple[Holding, Row]]:
    """Each sample with what the sheet wants of it, which is nothing if its row has gone."""
    conditions, *samples = holdings(run)
    unmatched = {_identity(holding.sample): holding for holding in samples if holding.sample}
    pairs = [(conditions, conditions_of(sheet))]
    for kind, section in SECTION_OF.items():
        for row in used_rows(sheet, section):
            columns = {column: row.cells[key] for key, column in SAMPLE_COLUMNS.items() if key in row.cells}
            if (bottle := check.bottles.get(row.path)) and not bottle.pk:
                bottle.save()
            sample = Sample(run=run, kind=kind, bottle=bottle, **columns)
            if (holding := unmatched.pop(_identity(sample), None)) is None:
                sample.save()
            pairs.append((holding or Holding(sample), row))
    return [*pairs, *((holding, Row("", None, {})) for holding in unmatched.values())]


def set_rejected(*, actor: Person, record: Sample | Reading, rejected: bool, reason: str) -> Run:
    """Reject a recorded sample or salinometer reading, or lift that.

    It is never refused for what it leaves: if too little remains, the evaluation fails and says so.
    """
    run = Run.objects.get(pk=record.run_id).specific
    sample, reading = (record.sample, record) if isinstance(record, Reading) else (record, None)
    with at_the_bench(actor, run):
        holding = next(holding for holding in holdings(run) if holding.sample == sample)
        if not holding.can_reject or (reading and reading.quantity != READINGS):
            raise Conflict(
                "Only a solution, a bottle, a cell or a salinometer reading can be rejected. Correct any other value."
            )
        if run.draft is not None:
            raise Conflict(
                f"{run} is being corrected. Reject it on the sheet, or record or discard the correction first."
            )
        if not holding.present or (reading and reading not in holding.present.values()):
            raise Conflict("A correction has superseded this.")
        if (reading in holding.rejections) == rejected:
            raise Conflict("This is already rejected." if rejected else "This is not rejected.")
        recorder = _Recorder(actor, run, " ".join(writing.require_reason(reason).split()))
        recorder.mark(holding, reading, recorder.reason if rejected else None)
        recorder.finish("rejected" if rejected else "lifted a rejection")
        return run
