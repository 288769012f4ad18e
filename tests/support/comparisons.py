"""A small constructed comparison, and its steps."""

from datetime import UTC, datetime, timedelta

from laboratory.background import jobs
from laboratory.records import files
from tests.support.lab import pdf_text
from uncertainty.comparisons import services
from uncertainty.comparisons.reports.services import current_evaluation, issue_report
from uncertainty.models import Report

MEASURED = datetime.now(UTC).date() - timedelta(days=3)
ROWS = (("A", "0.999801", "4e-6"), ("B", "0.999805", "4e-6"), ("=C()", "0.999809", "4e-6"))


def add(lab, register, comparison, *rows):
    made = register.create_many(actor=lab.operator_a, rows=[{"comparison": comparison} | row for row in rows])
    jobs.run_waiting()
    return made


def result_row(name, value, u, **more):
    return {"participant": name, "measured_date": MEASURED, "value": value, "u": u, **more}


def compared(lab, rows=ROWS, **values):
    usual = {"name": "Ring", "measurand": "K15", "batch": lab.batch, "dispersion_basis": "entered", "dispersion": "0"}
    comparison = services.comparisons.create(actor=lab.operator_a, values=usual | values)
    add(lab, services.reported_results, comparison, *(result_row(*row) for row in rows))
    return comparison


def issue(lab, comparison, stage, actor=None):
    seen = current_evaluation(comparison).pk
    return issue_report(actor=actor or lab.approver, record=comparison, stage=stage, evaluation=seen)


def finish(lab, comparison):
    for stage in Report.Stage.values:
        issue(lab, comparison, stage)


def text_of(report):
    jobs.run_waiting()
    report.refresh_from_db()
    return pdf_text(files.read(report.pdf_sha256))


def edit(lab, register, record, **values):
    register.update(actor=lab.operator_a, record=record, values=values, lock_version=record.lock_version, reason="Why")
    jobs.run_waiting()


def adopt(lab, batch, comparison, **more):
    values = {"batch": batch, "comparison": comparison, "justification": "Three institutes agree.", **more}
    services.adoptions.create(actor=lab.operator_a, values=values)
    jobs.run_waiting()
