"""A small laboratory, made through the services."""

import io
from dataclasses import dataclass, field

from pypdf import PdfReader

from batches.batches.services import create_batch, fill_batch
from batches.kcl_lots.services import kcl_lots
from certificates.approval.drafts import prepare_certificate, submit_certificate
from certificates.approval.issuing import issue_certificate
from laboratory.background import jobs
from laboratory.models import Laboratory
from laboratory.people import services as people
from laboratory.people.methods import method_choices
from laboratory.profile.services import update_laboratory
from measurements.instruments.services import instrument_calibrations, instruments
from measurements.kinds import RUN_MODELS
from measurements.models import CalibrationRun
from measurements.runs.readings import record_sheet
from measurements.runs.services import start_run
from measurements.sheets.nesting import flatten
from measurements.sheets.stored import current_cells
from seawater_rm.demo.inputs import constructed_sheet
from seawater_rm.demo.laboratory import days_ago
from uncertainty.budgets.services import budget_parts

PASSWORD = "a long test password"
ROLES = ("homogeneity", "stability", "transport")


def cells(operator="a", **changes):
    """A constructed sheet. In `changes`, __ stands for a dot, and None empties a cell or a whole row."""
    return changed(flatten(constructed_sheet(operator)), **changes)


def changed(sheet, **changes):
    for key, text in changes.items():
        path = key.replace("__", ".")
        sheet = (
            {p: t for p, t in sheet.items() if not f"{p}.".startswith(f"{path}.")}
            if text is None
            else sheet | {path: text}
        )
    return sheet


def pdf_text(content):
    """With every kind of white space as one space."""
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


@dataclass
class Lab:
    set_up: dict = field(default_factory=dict)

    def __post_init__(self):
        values = {"username": "admin", "full_name": "The Administrator"}
        self.admin = people.create_first_administrator(code=people.setup_code(), values=values, password=PASSWORD)
        self.settings(name="Test Laboratory", address="1 Quay Road")
        self.operator_a = self.person("operator-a", "operator", *(model.method for model in RUN_MODELS))
        self.operator_b = self.person("operator-b", "operator", *(model.method for model in RUN_MODELS))
        self.approver = self.person("approver", "approver", *dict(method_choices()))
        self.viewer = self.person("viewer", "viewer")
        self.set_up["kcl_lot"] = kcl_lots.create(actor=self.operator_a, values={"maker": "Maker", "lot_number": "1"})
        self.set_up["salinometer"] = self.instrument("salinometer")
        self.batch = self.bottled("P200")

    def settings(self, **values):
        return update_laboratory(actor=self.admin, values=values, lock_version=Laboratory.current().lock_version)

    def person(self, username, role, *methods):
        values = {
            "username": username,
            "full_name": username.replace("-", " ").title(),
            "role": role,
            "function": "Chemist",
        }
        password = "" if role == "instrument" else PASSWORD
        return people.create_person(
            actor=self.admin, values=values, password=password, methods=methods, authorised_from_date=days_ago(100)
        )

    def instrument(self, kind, name=None, **calibration):
        instrument = instruments.create(actor=self.operator_a, values={"kind": kind, "name": name or kind})
        usual = {"certificate_number": "C-1", "calibrated_date": days_ago(200), "valid_until_date": days_ago(-100)}
        instrument_calibrations.create(actor=self.operator_a, values={"instrument": instrument} | usual | calibration)
        return instrument

    def bottled(self, code, **values):
        batch = create_batch(actor=self.operator_a, values={"code": code, "source_water": "Atlantic"} | values)
        return fill_batch(actor=self.operator_a, record=batch, filled_date=days_ago(30), bottle_count=1600)

    def start(self, actor=None, **set_up):
        values = self.set_up | {"batches": [self.batch], "measured_date": days_ago(5)} | set_up
        return start_run(actor=actor or self.operator_a, model=CalibrationRun, values=values)

    def record(self, sheet=None, actor=None, **set_up):
        run = self.start(actor, **set_up)
        record_sheet(actor=run.operator, record=run, cells=sheet or cells(), sheet_version=run.sheet_version)
        jobs.run_waiting()
        return run

    def correct(self, run, reason="A slip", **changes):
        run.refresh_from_db()
        sheet = changed(current_cells(run), **changes)
        record_sheet(actor=run.operator, record=run, cells=sheet, sheet_version=run.sheet_version, reason=reason)
        jobs.run_waiting()

    def calibrate(self, **set_up):
        return self.record(cells("a"), self.operator_a, **set_up), self.record(cells("b"), self.operator_b, **set_up)

    def submit(self, batch=None, actor=None, **draft):
        """Whatever its budget still lacks is declared negligible."""
        actor, batch = actor or self.operator_a, batch or self.batch
        self.complete_budget(batch)
        return submit_certificate(actor=actor, record=prepare_certificate(actor=actor, batch=batch, **draft))

    def complete_budget(self, batch=None):
        batch = batch or self.batch
        lacking = [role for role in ROLES if not batch.budget_parts.filter(role=role).exists()]
        if lacking and batch.is_own:
            negligible = {"batch": batch, "basis": "negligible", "justification": "Earlier batches showed none."}
            budget_parts.create_many(actor=self.operator_a, rows=[negligible | {"role": role} for role in lacking])
            jobs.run_waiting()

    def issue(self, certificate, actor=None, **options):
        options = {"password": PASSWORD, "lock_version": certificate.lock_version} | options
        issue_certificate(actor=actor or self.approver, record=certificate, **options)
        jobs.run_waiting()
        certificate.refresh_from_db()
        return certificate

    def certify(self):
        self.runs = self.calibrate()
        return self.issue(self.submit())
