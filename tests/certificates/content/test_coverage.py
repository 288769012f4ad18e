"""A certificate states one coverage for each quantity: the one that its budget gives."""

import json
import re
from datetime import date

import pytest
from django.urls import reverse
from django.utils.html import escape

from certificates.content import content
from certificates.content.budget import budget_table, coverage_notes, value_in_words
from laboratory.background import jobs
from laboratory.records import files
from metrology.kinds import evaluate
from metrology.results import typed
from metrology.studies.certified.result import CertifiedValueResult
from metrology.studies.drift import SUITS_MID_LIFE
from tests.support.lab import pdf_text
from uncertainty.budgets.services import budget_parts, update_budget
from uncertainty.evaluations.survey import batch_standing
from uncertainty.models import Budget, Evaluation
from uncertainty.procedures.registry import PROCEDURES
from uncertainty.studies.services import stability_studies

REASON = "To match <b>the</b> published budget."


def change_budget(lab, **values):
    budget = Budget.of(lab.batch)
    update_budget(actor=lab.operator_a, record=budget, values=values, lock_version=budget.lock_version)
    jobs.run_waiting()


@pytest.fixture
def drifting(calibrated):
    """A batch with a constructed drift of 1.2e-5 over its shelf life, of which its study counts half."""
    lab = calibrated
    values = {"name": "Storage", "batches": [lab.batch], "quantity": "k15", "method": "half-drift", "period": "36"}
    values |= {"is_entered": True, "slope": "4e-6", "u_slope": "1e-6", "time_unit": "years", "point_count": 20}
    values |= {"duration": "5", "source": "Constructed"}
    study = stability_studies.create(actor=lab.operator_a, values=values)
    part = {"batch": lab.batch, "role": "stability", "basis": "study", "study": study}
    budget_parts.create(actor=lab.operator_a, values=part)
    change_budget(lab, shelf_life_months=36)
    return lab


def everything_said(certificate, signed_in, person):
    pages = [certificate.get_absolute_url(), content.verify_path(certificate)]
    pages += [reverse("budget", args=[certificate.batch_id])]
    texts = [signed_in(person).get(page).content.decode() for page in pages]
    return [*texts, pdf_text(files.read(certificate.file.sha256))]


def coverages_in(text):
    """The review page also lists the study's own caution, whose figure is that of the LNE paper."""
    return set(re.findall(r"about (\d+) %", text.replace(escape(SUITS_MID_LIFE), "")))


def test_by_default_a_drift_is_added_to_the_budget_and_95_per_cent_is_stated(drifting, signed_in):
    certificate = drifting.issue(drifting.submit())
    assert not {"k", "k_reason"} & set(certificate.budget.document)
    assert "dof" not in certificate.budget.document["quantities"][0]
    texts = everything_said(certificate, signed_in, drifting.approver)
    assert [coverages_in(text) for text in texts] == [{"95"}] * 4
    assert "Uncorrected drift" in texts[-1]


def test_a_fixed_k_is_stated_with_its_reason_and_its_real_coverage(drifting, signed_in):
    change_budget(drifting, k="2", k_reason=REASON)
    certificate = drifting.issue(drifting.submit())
    percent = round(100 * certificate.budget.result["quantities"][0]["coverage"])
    assert percent < 90
    *pages, pdf = everything_said(certificate, signed_in, drifting.approver)
    assert [coverages_in(text) for text in (*pages, pdf)] == [{str(percent)}] * 4
    assert REASON in pdf and "95 %" not in pdf and "Uncorrected drift" not in pdf
    assert all("To match &lt;b&gt;the" in page for page in pages)
    assert value_in_words(certificate.content["values"][1]).endswith(f"(k = 2, coverage about {percent} %)")
    [k15, _] = json.loads(certificate.content["attachment"])["values"]
    assert k15["k"] == "2" and "coverage" not in k15


def test_k_is_fixed_only_with_a_reason_and_freeing_it_restores_the_document(calibrated, api):
    calibrated.complete_budget()
    before = batch_standing(calibrated.batch).budget.document
    client, address = api(calibrated.operator_a), f"/api/v1/batches/{calibrated.batch.pk}/budget/"

    def patch(**values):
        return client.patch(address, values | {"lock_version": client.get(address).json()["lock_version"]})

    for wrong, field in (({"k": "2"}, "k_reason"), ({"k_reason": REASON}, "k_reason"), ({"k": "0.5"}, "k")):
        refused = patch(**wrong)
        assert refused.status_code == 400 and f'"{field}"' in refused.content.decode()
    assert patch(k="3", k_reason=REASON).json()["k_reason"] == REASON
    assert batch_standing(calibrated.batch).budget.document == before | {"k": 3, "k_reason": REASON}
    assert patch(k=None).json()["k_reason"] == ""
    assert batch_standing(calibrated.batch).budget.document == before


def test_a_content_from_before_coverage_was_computed_still_prints(certified):
    old = dict(certified.certificate.content)
    old["values"] = [{key: text for key, text in row.items() if key != "coverage"} for row in old["values"]]
    assert "Coverage" not in pdf_text(content.render(certified.batch, old))
    assert value_in_words(old["values"][0]).endswith("(k = 2)")


def test_methods_that_can_cover_less_are_named_beside_the_coverage():
    quantity = {"name": "Constructed", "value": 1, "u": 0.01, "homogeneity": {"u": 0.01, "dof": 1}}
    quantity["homogeneity"]["method"] = "standard-error"
    quantity |= {"stability": {"negligible": "Constructed."}, "transport": {"negligible": "Constructed."}}
    document = {"kind": "certified-value", "shelf_life_months": 12, "characterised_date": "2029-01-01"}
    document["quantities"] = [quantity, quantity | {"name": "Another"}]
    budget = typed(CertifiedValueResult, evaluate(document))
    by_error, by_two_bottles = coverage_notes(budget, date(2030, 1, 1))
    assert "standard error" in by_error and "one degree of freedom" in by_two_bottles
    assert "until 2030-01-01" in coverage_notes(budget, date(2029, 6, 1))[0]

    value = {"name": "Constructed", "value": 1, "u": 0.01, "count": 4, "measured_date": "2029-01-01"}
    determinations = [
        value | {"method": "median", "nominal_temperature_c": 15},
        value | {"method": "mean", "nominal_temperature_c": 25},
    ]
    assigned = evaluate({"kind": "assigned-value", "determinations": determinations})
    compared = Evaluation(result_text=json.dumps(assigned))
    [by_median] = PROCEDURES["comparison"].printing.coverage_notes(compared)
    assert "“Median”" in by_median


def test_a_component_named_like_another_keeps_its_own_row(drifting):
    extra = {"role": "extra", "name": "Uncorrected drift", "basis": "stated", "u": "1e-6", "justification": "A trial"}
    budget_parts.create(actor=drifting.operator_a, values=extra | {"batch": drifting.batch})
    rows = budget_table(drifting.submit().budget.result_as(CertifiedValueResult))["rows"]
    own, added = (row[1] for row in rows if row[0] == "Uncorrected drift")
    assert own == "1.00" != added
