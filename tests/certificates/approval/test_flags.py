"""Which flags share a reason, and which keys they have. All the data are constructed."""

import json

from batches.models import Batch
from certificates.approval.flags import flags_of
from certificates.approval.results import warnings_beside_flags
from certificates.approval.review import Review
from metrology.kinds import evaluate
from seawater_rm.demo.laboratory import days_ago
from tests.support.buffers import Buffers
from tests.support.lab import PASSWORD, cells
from uncertainty.evaluations.subjects import BUDGET
from uncertainty.models import Evaluation


def budget_beyond_its_study(*names):
    negligible = {"negligible": "Constructed."}
    stability = {"trend": {"slope": 0, "u_slope": 1e-5, "points": 10, "duration": 6}}
    parts = {"value": 8, "u": 0.001, "homogeneity": negligible, "stability": stability, "transport": negligible}
    quantities = [{"name": name, **parts} for name in names]
    result = evaluate({"kind": "certified-value", "shelf_life_months": 24, "quantities": quantities})
    return Evaluation(batch=Batch(code="T1"), topic=BUDGET, result_text=json.dumps(result))


def test_each_quantity_of_a_budget_has_its_own_flag_which_names_it():
    budget = budget_beyond_its_study("pH_T at 15 °C", "pH_T at 25 °C")
    first, second = flags_of([budget])
    assert (first.key, second.key) == ("batch-budget-beyond-study-0", "batch-budget-beyond-study-1")
    assert first.message.startswith("T1, pH_T at 15 °C: The shelf life of 24 months goes beyond")
    assert second.message.startswith("T1, pH_T at 25 °C: The shelf life of 24 months goes beyond")
    assert warnings_beside_flags(budget) == []


def test_the_only_quantity_of_a_budget_is_not_named():
    [flag] = flags_of([budget_beyond_its_study("K₁₅")])
    assert flag.message.startswith("T1: The shelf life")


def test_a_program_gives_one_reason_for_an_instrument_and_one_for_each_runs_own_fault(lab, api):
    barometer = lab.instrument("barometer", valid_until_date=days_ago(6))
    moved = {"conditions__standby_end": "6110"}
    first = lab.record(cells("a", **moved), lab.operator_a, barometer=barometer)
    second = lab.record(cells("b", **moved), lab.operator_b, barometer=barometer)
    client = api(lab.approver)
    address = f"/api/v1/certificates/{lab.submit().pk}/"

    review = client.get(f"{address}review/").json()
    messages = {flag["key"]: flag["message"] for flag in review["flags"]}
    assert list(messages) == [f"run-{first.pk}-standby", f"run-{first.pk}-barometer", f"run-{second.pk}-standby"]
    assert messages[f"run-{first.pk}-barometer"].startswith(f"{first}, {second}: barometer was used on")
    assert not [warning for warning in review["warnings"] if "barometer was used" in warning or "standby" in warning]

    reasons = dict.fromkeys(messages, "Checked afterwards")
    body = {"password": PASSWORD, "lock_version": review["lock_version"], "flag_reasons": reasons}
    issued = client.post(f"{address}issue/", body, format="json").json()
    assert issued["status"] == "issued"
    assert len(issued["accepted_flags"]) == 3


def test_a_balance_in_two_roles_and_several_solutions_needs_one_reason(lab):
    tris = Buffers(lab)
    balance = lab.instrument("balance", "Old balance", expanded_u="0.02", valid_until_date=days_ago(21))
    tris.weighing |= {"ingredient_balance": balance, "solution_balance": balance}
    assert tris.run
    review = Review.of(lab.submit(tris.batch))
    [flag] = review.flags
    assert all(str(solution) in flag.message for solution in (tris.buffer, *tris.acids))
    assert not [warning for warning in review.warnings if "Old balance" in warning]

    # The first release stored a solution's warnings without codes, and its method has not changed since.
    stored = tris.buffer.evaluations.first()
    without_codes = {key: value for key, value in stored.result.items() if key != "coded_warnings"}
    released = Evaluation.objects.get(pk=stored.pk)
    released.result_text = json.dumps(without_codes)
    assert any("Old balance" in warning for warning in released.result["warnings"])
    assert warnings_beside_flags(released) == warnings_beside_flags(stored)


def test_a_voltmeter_needs_one_reason_for_a_day_whatever_the_runs_and_temperatures(lab):
    tris = Buffers(lab)
    tris.set_up["voltmeter"] = lab.instrument("voltmeter", "Old voltmeter", valid_until_date=days_ago(30))
    tris.check = tris.record("electrodes", measured_date=days_ago(10))
    tris.acid_series = tris.record("acid_series", measured_date=days_ago(10))
    at_25 = tris.run.evaluations.first()
    at_15 = Evaluation.objects.get(pk=at_25.pk)
    at_15.topic = "15"
    assert len(at_25.result["flags"]) == 3
    [flag] = flags_of([at_25, at_15, tris.check.evaluations.first()])
    assert flag.key == f"run-{tris.run.pk}-25-electrodes-voltmeter"


def test_a_reworded_warning_is_still_known_as_a_flag():
    result = {
        "flags": [{"code": "drift", "message": "One wording."}],
        "coded_warnings": [{"code": "drift", "message": "Another wording."}, {"code": "few", "message": "Few."}],
        "warnings": ["Another wording.", "Few."],
    }
    assert warnings_beside_flags(Evaluation(result_text=json.dumps(result))) == ["Few."]
