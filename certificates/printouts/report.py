"""The certification report: how a batch's values came about, by whom, with what, and from which readings."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from django.utils import timezone

from batches.models import TankLogEntry
from certificates.basis import Basis
from certificates.content import submitted_content
from certificates.models import Certificate, Printout
from certificates.printouts.report_results import result_section
from laboratory.models import Laboratory, Person
from laboratory.numbers import show
from laboratory.pages import values
from laboratory.printing import render_pdf
from laboratory.tables import PlainTable
from measurements.models import Reading, Run
from measurements.sheets.cells import label_of
from measurements.sheets.remarks import judgements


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
    grouped = basis.uncorrected(run)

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


def _judgements(printout: Printout, basis: Basis) -> Iterator[str]:
    for run in basis.runs:
        yield from (f"{run}: {text}" for text in judgements(run, until=basis.until))
    for run in printout.batch.runs.filter(status=Run.Stage.ABANDONED):
        yield f"{run} was abandoned, and is not counted: {run.abandon_reason}"
    for evaluation in basis.evaluations:
        if evaluation.study:
            for entry in (*evaluation.result.get("bottles", ()), *evaluation.result.get("points", ())):
                if entry.get("rejected"):
                    name = entry.get("name") or f"Bottle {entry['number']}"
                    yield f"{evaluation.study}: {name} is left out: {entry['rejected']}"
    if certificate := printout.certificate:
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


def _certified(printout: Printout, basis: Basis) -> dict[str, Any]:
    if printout.certificate:
        return dict(printout.certificate.content)
    evaluation, budget = basis.roots
    proposal = Certificate(batch=printout.batch, valid_until_date=date.fromisoformat(budget.result["valid_until_date"]))
    return submitted_content(proposal, evaluation, budget)


def _standing(certificate: Certificate | None) -> str:
    if certificate is None:
        return "The batch is not certified. These are the values that its records give now."
    found = (
        f"It describes certificate {certificate.number}, version {certificate.version}, "
        "as the records stood when that was issued."
    )
    withdrawal = getattr(certificate, "withdrawal", None)
    return f"{found} That certificate is withdrawn: {withdrawal.reason}" if withdrawal else found


def make_report(printout: Printout, tell: Callable[[str], None]) -> bytes:
    basis, certificate, laboratory = Basis.of_report(printout), printout.certificate, Laboratory.current()
    certified, sections = _certified(printout, basis), []
    for place, evaluation in enumerate(
        sorted(basis.evaluations, key=lambda each: bool(each.study or each in basis.roots[1:]))
    ):
        tell(f"{place} of {len(basis.evaluations)} results drawn.")
        sections.append(result_section(evaluation))
    runs = [
        [
            str(run),
            str(run.measured_date),
            run.operator.full_name,
            "; ".join([run.description, *map(str, run.used_records())]),
        ]
        for run in basis.runs
    ]
    tank_log = [
        [str(entry.done_date), entry.get_step_display(), _tank_details(entry)]
        for entry in printout.batch.tank_log.filter(void_reason="")
    ]
    tables = [
        PlainTable("Preparation", ["Date", "Step", "Details"], tank_log),
        PlainTable("Runs", ["Run", "Measured", "Operator", "What, and with which lots"], runs),
        _people(basis, certificate),
        _instruments(basis),
    ]
    content = {
        "certified": certified,
        "producer": laboratory.as_producer,
        "date": timezone.localdate(printout.requested_at, laboratory.zone).isoformat(),
        "by": printout.requested_by.full_name,
        "standing": _standing(certificate),
        "tables": [table.as_text() for table in tables if table.rows],
        "judgements": list(_judgements(printout, basis)),
        "results": sections,
        "readings": [_readings(run, basis).as_text() for run in basis.runs],
        "watermark": certified["watermark"] if certificate else "DRAFT",
    }
    return render_pdf("report.typ", content, made_at=printout.requested_at, spell_out=True)
