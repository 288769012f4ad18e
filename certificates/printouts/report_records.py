"""What the certification report prints of records that can change: the tank log, runs, people, instruments and names.

It is copied when a certificate is issued, or when a report is asked for before there is one.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import Q

from batches.models import Batch, TankLogEntry
from certificates.content.content import submitted_content
from certificates.content.other_sources import other_sources
from certificates.models import Certificate, Printout
from certificates.trace.basis import Basis
from laboratory.models import Person
from laboratory.toolkit.numbers import show
from laboratory.toolkit.pages import values
from laboratory.toolkit.tables import PlainTable
from measurements.models import Reading, Run
from measurements.sheets.cells import label_of
from measurements.sheets.remarks import judgements
from uncertainty.models import Check, Evaluation
from uncertainty.procedures.printing import Content


def _people(basis: Basis, certificate: Certificate | None) -> PlainTable:
    parts: defaultdict[Person, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for run in basis.runs:
        parts[run.operator]["Operated"].append(str(run))
        for person in run.contributors.exclude(pk=run.operator_id):
            parts[person]["Made entries in"].append(str(run))
    if certificate and certificate.submitted_by and certificate.issued_by:
        parts[certificate.submitted_by]["Submitted"].append("the certificate")
        parts[certificate.issued_by]["Approved"].append("the certificate")
    rows = [
        [person.full_name, person.function, "\n".join(f"{verb} {', '.join(names)}" for verb, names in did.items())]
        for person, did in parts.items()
    ]
    return PlainTable("People", ["Name", "Function", "Part"], rows)


def _instruments(basis: Basis) -> PlainTable:
    used = {
        (instrument, instrument.calibration_on(run.measured_date)): None
        for run in basis.runs
        for instrument in run.instruments().values()
    }
    rows = [
        [
            instrument.name,
            ", ".join(filter(None, [instrument.get_kind_display(), instrument.maker, instrument.serial_number])),
            f"{calibration.certificate_number}, {calibration.calibrated_date} to {calibration.valid_until_date}"
            if calibration
            else "None",
        ]
        for instrument, calibration in used
    ]
    return PlainTable("Instruments", ["Instrument", "What it is", "Calibration on the day"], rows)


def _readings(run: Run, basis: Basis) -> PlainTable:
    grouped = basis.readings_in_force(run)

    def line(quantity: str, repeats: list[Reading]) -> str:
        digits = (show(each.value or 0) for each in repeats)
        return f"{label_of(quantity)}: {', '.join(digits)}\u00a0{repeats[0].unit}".strip()

    rows = [[name, " · ".join(line(*each) for each in found.items())] for name, found in grouped.items()]
    rows += [
        [str(series), f"{len(series.points)} logged points, with the SHA-256 {series.sha256}"]
        for series in basis.series().filter(run=run.pk)
    ]
    uploads = dict.fromkeys(each.acceptance.upload for each in basis.readings(run) if each.acceptance)
    note = " ".join(f"Read from {upload.name} (SHA-256 {upload.sha256})." for upload in uploads)
    return PlainTable(f"{run}: {run.description}", ["Of", "Readings"], rows, note)


def _voided(batch: Batch, basis: Basis) -> Iterator[str]:
    """A corrected result is voided too, and its reason says so."""
    studies = dict.fromkeys(evaluation.study for evaluation in basis.evaluations if evaluation.study)
    for study in studies:
        for result in study.values.exclude(void_reason=""):
            yield f"{study}: {result}, {show(result.value)}, is void: {result.void_reason}"
    batches = Batch.objects.filter(Q(pk=batch.pk) | Q(studies__in=list(studies)))
    for check in Check.objects.filter(batch__in=batches).exclude(void_reason=""):
        yield f"{check} is void: {check.void_reason}"
    for entry in batch.tank_log.exclude(void_reason=""):
        yield f"Tank log: {entry.get_step_display()} on {entry.done_date} is void: {entry.void_reason}"


def _judgements(batch: Batch, certificate: Certificate | None, basis: Basis) -> Iterator[str]:
    for run in basis.runs:
        yield from (f"{run}: {text}" for text in judgements(run, until=basis.until))
    for run in batch.runs.filter(status=Run.Stage.ABANDONED):
        yield f"{run} was abandoned, and is not counted: {run.abandon_reason}"
    for evaluation in basis.evaluations:
        if evaluation.study:
            for entry in (*evaluation.result.get("bottles", ()), *evaluation.result.get("points", ())):
                if entry.get("rejected"):
                    name = entry.get("name") or f"Bottle {entry['number']}"
                    yield f"{evaluation.study}: {name} is left out: {entry['rejected']}"
    yield from _voided(batch, basis)
    if certificate:
        yield from (
            f"{each['flag']} The approver accepted this: {each['reason']}" for each in certificate.accepted_flags
        )
        yield from (f"Allowed by the one-person setting: {rule}" for rule in certificate.lifted_rules)


def _tank_details(entry: TankLogEntry) -> str:
    names = (name for name in ("duration_h", "pore_size_um", "water_added_l", "salinity_after") if getattr(entry, name))
    found = [
        f"{values.label_of(entry, name)}: {values.shown(getattr(entry, name), values.model_field(entry, name))}"
        for name in names
    ]
    return " · ".join(filter(None, [*found, entry.notes]))


def _preparation(batch: Batch) -> PlainTable:
    rows = [
        [str(entry.done_date), entry.get_step_display(), _tank_details(entry)]
        for entry in batch.tank_log.filter(void_reason="")
    ]
    return PlainTable("Preparation", ["Date", "Step", "Details"], rows)


def _runs(basis: Basis) -> PlainTable:
    rows = []
    for run in basis.runs:
        used = [run.description, *map(str, run.used_records())]
        rows.append([str(run), str(run.measured_date), run.operator.full_name, "; ".join(used)])
    return PlainTable("Runs", ["Run", "Measured", "Operator", "What, and with which lots"], rows)


def _title(evaluation: Evaluation) -> str:
    if evaluation.study:
        return str(evaluation.study)
    title = f"{evaluation.get_kind_display()}: {evaluation.parent}"
    if evaluation.run and evaluation.topic:
        return f"{title} at {evaluation.topic} °C"
    return title


def _records(batch: Batch, certificate: Certificate | None, basis: Basis) -> Content:
    tables = [_preparation(batch), _runs(basis), _people(basis, certificate), _instruments(basis)]
    # The characterisation comes first, and then the studies and the budget.
    in_order = sorted(basis.evaluations, key=lambda each: bool(each.study or each in basis.roots[1:]))
    return {
        "tables": [table.as_text() for table in tables if table.rows],
        "judgements": list(_judgements(batch, certificate, basis)),
        "results": [{"evaluation": each.pk, "title": _title(each)} for each in in_order],
        "readings": [_readings(run, basis).as_text() for run in basis.runs],
        "run_ids": [run.pk for run in basis.runs],
    }


def records_of_certificate(certificate: Certificate) -> Content:
    """For the report of an issued certificate, from today's records."""
    assert certificate.evaluation is not None
    notes = certificate.content.get("other_sources")
    if notes is None:  # it was submitted before certificates named them
        notes = other_sources(certificate.batch, certificate.evaluation, certificate.budget)
    records = _records(certificate.batch, certificate, Basis.of_certificate(certificate))
    return records | {"producer": certificate.content["producer"], "other_sources": notes}


def records_before_certification(printout: Printout) -> Content:
    """For the report of a batch that has no certificate, from today's records, with what a certificate would say."""
    basis = Basis.of_report(printout)
    evaluation, budget = basis.roots
    proposal = Certificate(batch=printout.batch, valid_until_date=date.fromisoformat(budget.result["valid_until_date"]))
    proposed = submitted_content(proposal, evaluation, budget)
    return _records(printout.batch, None, basis) | {
        "producer": proposed["producer"],
        "other_sources": proposed["other_sources"],
        "proposed": proposed,
    }
