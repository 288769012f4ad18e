"""Putting an upload's readings on a run's sheet, and taking them off again."""

import re
from collections.abc import Mapping, Sequence
from hashlib import sha256
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from laboratory.models import Person, Role
from laboratory.records import files, writing
from laboratory.records.errors import Conflict
from measurements.models import Acceptance, HarnedRun, Run, Upload
from measurements.runs.readings import keep_draft
from measurements.runs.services import at_the_bench
from measurements.series.models import Point
from measurements.series.services import hour_in_use, keep_series
from measurements.sheets.cells import Cells, Row, conditions_of, is_number, rows_of, used_rows, without_rows
from measurements.sheets.registry import sheet_of
from measurements.sheets.stored import current_cells
from measurements.sheets.vocabulary import READINGS
from measurements.uploads.columns import HEADINGS
from measurements.uploads.doubts import run_doubts
from measurements.uploads.placing import Placing, find_placed
from measurements.uploads.slots import Proposal, Slot, propose, slots_of
from measurements.uploads.values import BATH_LOG
from metrology.harned.document import FURTHEST_K
from metrology.harned.series import FEWEST_POINTS
from readers.files import read
from readers.model import Parsed, Settings, by_group


def settings_of(stored: Mapping[str, Any]) -> Settings:
    return Settings(stored.get("date_order", ""), stored.get("ratio", ""), HEADINGS | stored.get("columns", {}))


def parsed_of(upload: Upload) -> Parsed:
    return read(files.read(upload.sha256), settings_of(upload.settings))


class Matching(NamedTuple):
    """An upload beside a run's sheet as it is now."""

    nominal_c: str
    cells: Cells
    slots: dict[str, Slot]
    proposals: dict[int, Proposal]


def further_temperature(upload: Upload, run: Run) -> str | None:
    """One that has no potential on the sheet yet, and at which the file's bath stayed."""
    if not isinstance(run, HarnedRun):
        return None
    filled = {row.cells.get("nominal_c") for row in used_rows(current_cells(run), "cells")}
    baths = {each["group"] for each in upload.summary["samples"] if BATH_LOG in each["keys"]}
    if not baths or not (empty := [each for each in run.temperatures_c if each not in filled]):
        return None
    log = [each for each in parsed_of(upload).readings if each.group in baths and each.value is not None]
    for nominal_c in empty:
        if len({each.line for each in log if abs((each.value or 0) - float(nominal_c)) <= FURTHEST_K}) >= FEWEST_POINTS:
            return str(nominal_c)
    return None


def _likeliest_temperature(upload: Upload, run: HarnedRun, cells: Cells) -> str:
    """Of those that lack a potential, the nearest to the file's bath."""
    lacking = [row.cells.get("nominal_c") for row in rows_of(cells, "cells") if not row.is_used]
    candidates = [each for each in run.temperatures_c if each in lacking] or run.temperatures_c
    logged = next((each["mean"] for each in upload.summary["samples"] if BATH_LOG in each["keys"]), None)
    return str(candidates[0] if logged is None else min(candidates, key=lambda each: abs(float(each) - logged)))


def matching(upload: Upload, run: Run, nominal_c: str = "") -> Matching:
    if not upload.summary:
        raise Conflict(f"{upload} has not been read.")
    cells, samples = sheet_of(run).with_presets(current_cells(run)), upload.summary["samples"]
    if any(READINGS in sample["keys"] for sample in samples):
        cells = without_rows(cells, "waters", lambda row: True)  # the file brings its own
    if not isinstance(run, HarnedRun):
        nominal_c = ""
    elif (nominal_c := nominal_c or _likeliest_temperature(upload, run, cells)) not in run.temperatures_c:
        raise ValidationError({"nominal_c": f"Give one of this run's, in °C: {', '.join(run.temperatures_c)}."})
    slots = slots_of(run, cells, samples, nominal_c)
    return Matching(nominal_c, cells, slots, {sample["group"]: propose(sample, slots) for sample in samples})


def _lines_taken(upload: Upload, run: Run) -> set[int]:
    """A logger's file that grows is posted again, with all that it held before."""
    content, earlier = files.read(upload.sha256), run.acceptances.filter(void_reason="", upload__size__lt=upload.size)
    starts = (each for each in earlier if sha256(content[: each.upload.size]).hexdigest() == each.upload.sha256)
    return {placed["first_line"] for each in starts for placed in each.placed}


def _accept(
    actor: Person, upload: Upload, run: Run, parsed: Parsed, at: Matching, matches: Mapping[int, str]
) -> Acceptance:
    if upload.acceptances.filter(run=run, nominal_c=at.nominal_c, void_reason="").exists():
        raise Conflict(f"Its readings are on the sheet of {run.in_a_sentence} already. Undo that first.")
    samples, readings = {each["group"]: each for each in upload.summary["samples"]}, by_group(parsed.readings)
    chosen = {group: key for group, key in matches.items() if key}
    fits = {
        group: key in at.slots and group in samples and at.slots[key].fits(samples[group])
        for group, key in chosen.items()
    }
    if not (chosen and all(fits.values())):
        unfit = {f"matches.{group}": "The sheet has no such place for it." for group in fits if not fits[group]}
        raise ValidationError(unfit or "Match at least one sample to a place on the sheet.")

    def keep(row: Row, points: Sequence[Point]) -> tuple[int, range]:
        assert isinstance(run, HarnedRun)
        hour = hour_in_use(series := keep_series(actor, run, placing.cells, row, points))
        return series.pk, range(hour.first_point, hour.last_point + 1)

    placing = Placing(dict(at.cells), upload.zone, keep, at.nominal_c, _lines_taken(upload, run))
    placing.place({group: (at.slots[key], readings[group]) for group, key in chosen.items()})
    if not placing.placed:
        raise Conflict("All of that is on the sheet already, from when the file was shorter.")
    keep_draft(actor, run, sheet_of(run).clean(placing.cells))
    run.contributors.add(actor)
    acceptance = Acceptance(upload=upload, run=run, nominal_c=at.nominal_c, placed=placing.placed, accepted_by=actor)
    acceptance.matches = {
        f"{samples[g]['label']} (line {samples[g]['line']})": at.slots[key].label for g, key in chosen.items()
    }
    acceptance.accepted_at = timezone.now()
    writing.create(actor, acceptance, action="accepted")
    with writing.changing(actor, upload, "accepted"):
        upload.status = Upload.Stage.ACCEPTED
    return acceptance


def accept_upload(
    *,
    actor: Person,
    record: Upload,
    run: Run,
    sheet_version: int,
    matches: Mapping[int, str] | None = None,
    nominal_c: str = "",
) -> Acceptance:
    """Onto the run's draft, which its operator then records. Without `matches`, as proposed."""
    if not record.summary:
        raise Conflict(f"{record} has not been read.")
    read_with, parsed = record.settings, parsed_of(record)  # before the lock, as a large file takes seconds
    with at_the_bench(actor, run):
        record.refresh_from_db()
        if run.sheet_version != sheet_version or record.settings != read_with:
            raise Conflict("The sheet or the upload has changed since you looked. Check the matches again.")
        at = matching(record, run, nominal_c)
        proposed = {group: proposal.slot for group, proposal in at.proposals.items()}
        return _accept(actor, record, run, parsed, at, proposed if matches is None else matches)


def accept_if_sure(upload: Upload, parsed: Parsed) -> None:
    """For an upload that names its run. Whatever a person should look at first leaves it in the inbox."""
    if upload.run is None:
        return
    run, actor = upload.run.specific, upload.posted_by
    is_own = actor.role == Role.INSTRUMENT
    if is_own and (upload.instrument is None or run.status == Run.Stage.ABANDONED):
        raise PermissionDenied
    with writing.write(actor, Role.INSTRUMENT, run) if is_own else at_the_bench(actor, run):
        at, samples = matching(upload, run), upload.summary["samples"]
        flags = {flag for each in samples if not each["is_standard"] for flag in each["flags"]} - {"Overload"}
        is_partial = any(re.search("cut off|summaries only|joined", warning) for warning in parsed.warnings)
        is_which_known = (
            not isinstance(run, HarnedRun)
            or len(run.temperatures_c) == 1
            or any(BATH_LOG in each["keys"] for each in samples)
        )
        is_clear = is_which_known and not (run.recorded_at or flags or is_partial or any(run_doubts(upload, run)))
        # Another export of the same readings would double them.
        rows = [at.slots[each.slot].row for each in at.proposals.values() if each.slot]
        may_repeat = parsed.format != "json" and any(row.replicates for row in rows) and not _lines_taken(upload, run)
        if is_clear and not may_repeat and all(proposal.is_sure for proposal in at.proposals.values()):
            _accept(actor, upload, run, parsed, at, {group: each.slot for group, each in at.proposals.items()})


def undo_acceptance(*, actor: Person, record: Acceptance, reason: str) -> Acceptance:
    """Its values leave the sheet. If they were recorded, that is a correction, which must be completed and recorded."""
    run, upload = record.run.specific, record.upload
    with at_the_bench(actor, run, abandoned=run.status == Run.Stage.ABANDONED):
        record.refresh_from_db()
        writing.void(actor, record, reason)
        cells = current_cells(run)
        rows = [conditions_of(cells), *(row for section in sheet_of(run).sections for row in rows_of(cells, section))]
        gone = {
            f"{row.path}.{key}"
            for row in rows
            for key in row.cells
            if is_number(key) and find_placed(record.placed, row, key)
        }
        if gone:
            keep_draft(
                actor, run, {path: text for path, text in cells.items() if path.removesuffix(".rejected") not in gone}
            )
        upload.refresh_from_db()
        if not upload.acceptances.filter(void_reason="").exists():
            with writing.changing(actor, upload, "back in the inbox", reason):
                upload.status = Upload.Stage.READ
        return record
