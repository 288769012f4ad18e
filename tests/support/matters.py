"""A certified laboratory with studies and a customer, and what people do to it afterwards."""

from certificates.approval.issuing import withdraw_certificate
from certificates.approval.review import Review
from certificates.matters.services import let_values_stand
from certificates.shipping.services import create_shipment, customers
from certificates.stock.states import numbers_in_stock
from laboratory.background import jobs
from measurements.sheets.cells import used_rows
from seawater_rm.demo.laboratory import days_ago
from tests.support.lab import Lab, cells
from tests.support.snapshots import made_once
from tests.support.studies import check, homogeneity, set_life, stability, use

PASSING, FAILING = "0.999806", "0.999000"


def studied():
    """For `made_once`. Its budget has a homogeneity study of its `runs`, and a stability study of its checks."""
    lab = made_once(Lab)
    lab.set_up["kcl_balance"] = lab.instrument("balance", expanded_u="0.00003")
    lab.runs = lab.calibrate(measured_date=days_ago(29))
    lab.homogeneity = homogeneity(lab, runs=lab.runs)
    lab.checks = [check(lab, value, age_days=age) for value, age in (("0.999807", 20), ("0.999805", 10))]
    lab.stability = stability(lab, period="2")
    lab.parts = [use(lab, lab.homogeneity), use(lab, lab.stability)]
    lab.complete_budget()
    set_life(lab, 2)
    lab.customer = customers.create(actor=lab.operator_a, values={"name": "A ship", "email": "ship@example.org"})
    return lab


def in_force():
    """For `made_once`. The same, with its `certificate`."""
    lab = made_once(studied)
    lab.certificate = issue_accepting_flags(lab, lab.submit())
    return lab


def issue_accepting_flags(lab, certificate):
    reasons = {flag.key: "It is understood." for flag in Review.of(certificate).flags}
    return lab.issue(certificate, flag_reasons=reasons)


def ship(lab):
    number = numbers_in_stock(lab.batch)[-1]
    lines = [{"batch": lab.batch, "bottles": str(number)}]
    return create_shipment(actor=lab.operator_a, values={"customer": lab.customer}, lines=lines)


def let_stand(lab, certificate, actor=None):
    matters = list(certificate.matters.open())
    return let_values_stand(actor=actor or lab.approver, certificate=certificate, matters=matters, reason="It holds.")


def withdraw(lab, certificate):
    withdraw_certificate(actor=lab.approver, record=certificate, reason="Its values are in doubt.")
    jobs.run_waiting()


def check_in_a_run(lab, first_bottle=2):
    """Three bottles of the batch are measured beside those of a new one."""
    new = lab.bottled(f"N{first_bottle}")
    sheet = cells("a")
    for place, row in enumerate(used_rows(sheet, "bottles")):
        sheet[f"{row.path}.batch"] = lab.batch.code if place < 3 else new.code
        sheet[f"{row.path}.number"] = str(first_bottle + place)
    return lab.record(sheet, batches=[new], monitored_batches=[lab.batch], measured_date=days_ago(1))
