"""Studies and checks, from the records to the certificate and the home page."""

import math

import pytest
from django.core.exceptions import ValidationError

from batches.batches.services import create_batch, fill_batch
from certificates.approval.drafts import prepare_certificate
from certificates.approval.review import Review, batch_blockers
from certificates.progress.watch import watch_tasks
from laboratory.background import jobs
from laboratory.records import files
from laboratory.records.errors import Conflict
from measurements.runs.services import update_run
from measurements.sheets.cells import used_rows
from measurements.sheets.stored import current_cells
from metrology.kinds import evaluate
from metrology.studies.sampling import stratified_sample
from seawater_rm.demo.laboratory import days_ago
from tests.support.lab import cells, pdf_text
from tests.support.studies import ENTERED, add, check, homogeneity, set_life, stability, use
from uncertainty.budgets.services import budget_parts
from uncertainty.evaluations.survey import Survey, batch_standing
from uncertainty.studies import services as studies


def result_of(study):
    return Survey().of_study(study).current.result


def tasks():
    return " ".join(task.text for task in watch_tasks())


def test_the_draw_is_kept_and_a_run_measures_it_in_its_order(lab):
    study = homogeneity(lab, sample_size=5, replicates=1)
    assert study.plan["bottles"] == stratified_sample(1600, 5, study.seed)
    set_up = lab.set_up | {"batches": [lab.batch], "measured_date": days_ago(1)}
    run = studies.start_run_for(actor=lab.operator_a, record=study, values=set_up)
    rows = [text for path, text in current_cells(run).items() if path.endswith(".number")]
    assert list(map(int, rows)) == study.plan["order"] and study.runs.get().pk == run.pk


def test_a_study_follows_its_runs_and_leaves_a_bottle_out_only_when_told(lab):
    run = lab.record()
    study = homogeneity(lab, runs=[run])
    before = result_of(study)
    lab.correct(run, **{f"bottles__3__readings_2rt__{place}": f"1.9999{place}" for place in range(3)})
    [outlier] = (each for each in result_of(study)["bottles"] if each["suspect"])
    assert result_of(study)["u"] > 5 * before["u"]
    add(studies.exclusions, lab, study=study, name=str(outlier["number"]), justification="Cracked")
    assert result_of(study)["u"] < 2 * before["u"]


def test_bottles_of_another_batch_are_refused_and_nothing_is_half_saved(lab):
    with pytest.raises(ValidationError, match="another batch"):
        homogeneity(lab, runs=[lab.record(batches=[lab.bottled("P201")])])
    study = homogeneity(lab)
    rows = [{"study": study, "number": number, "value": "0.9998"} for number in (1, 1601)]
    with pytest.raises(ValidationError, match=r"1\.number"):
        studies.study_values.create_many(actor=lab.operator_a, rows=rows)
    assert not study.values.exists()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [([(1, "0.9998"), (1, "0.9999")], "at least two bottles"), ([(1, "0.9998"), (2, "0.9998")], "identical")],
)
def test_a_study_that_gives_no_u_says_why_on_its_page(lab, signed_in, rows, cause):
    study = homogeneity(lab)
    studies.study_values.create_many(
        actor=lab.operator_a, rows=[{"study": study, "number": number, "value": value} for number, value in rows]
    )
    jobs.run_waiting()
    assert cause in signed_in(lab.viewer).get(study.get_absolute_url()).text


def test_no_component_is_a_silent_zero(calibrated):
    lab = calibrated
    with pytest.raises(Conflict, match=r"(?i)homogeneity"):
        prepare_certificate(actor=lab.operator_a, batch=lab.batch)
    with pytest.raises(ValidationError, match="why it is negligible"):
        add(budget_parts, lab, batch=lab.batch, role="transport", basis="negligible")
    with pytest.raises(ValidationError, match="not a study of P200"):
        use(lab, stability(lab, batches=[], **ENTERED))


def test_the_certificate_joins_every_component_and_follows_a_change_to_one(lab):
    between = homogeneity(lab, runs=lab.calibrate())
    use(lab, between)
    use(lab, stability(lab, batches=[], **ENTERED), justification="The same water")
    extra = {"name": "Handling", "basis": "stated", "u": "3e-6", "justification": "From a trial"}
    add(budget_parts, lab, batch=lab.batch, role="extra", **extra)
    certificate = lab.submit()
    [quantity] = certificate.budget.result["quantities"]
    parts = (certificate.evaluation.result["u"], result_of(between)["u"], 6e-6, 3e-6)
    assert quantity["u"] == pytest.approx(math.hypot(*parts))
    assert all(evaluate(each.document) == each.result for each in certificate.budget.lineage())

    add(studies.exclusions, lab, study=between, name="130", justification="Cracked")
    assert "changed since it was submitted" in " ".join(Review.of(certificate).blockers())


def test_a_certificate_cannot_outlast_its_budget_and_a_new_version_extends_it(calibrated):
    lab = calibrated
    use(lab, stability(lab, **ENTERED))
    set_life(lab, 1)
    with pytest.raises((Conflict, ValidationError), match="shelf life"):
        lab.submit(valid_until_date=days_ago(-400))
    first = lab.issue(lab.submit())
    assert "runs out on" in tasks()
    set_life(lab, 60)
    second = lab.issue(lab.submit(revision_reason="Extended"), flag_reasons={"extension": "No change is expected."})
    assert (second.number, second.version) == (first.number, 2) and second.valid_until_date > days_ago(-1800)
    assert "0.999 806 0.000 025 0.000 014" in pdf_text(files.read(second.file.sha256)) and tasks() == ""


def test_archived_bottles_in_a_later_run_check_their_batch_without_moving_it(certified):
    lab = certified
    certificate = lab.certificate
    sheet = cells("a")
    for place, row in enumerate(used_rows(sheet, "bottles")):
        sheet |= {f"{row.path}.batch": "P200" if place < 3 else "P201", f"{row.path}.number": str(place + 1)}
    lab.record(sheet, batches=[lab.bottled("P201")], monitored_batches=[lab.batch], measured_date=days_ago(1))
    [found] = batch_standing(lab.batch).monitoring.current.result["checks"]
    assert found["passes"] and found["offset"] == pytest.approx(found["value"] - certificate.evaluation.result["k15"])
    assert not certificate.matters.exists()


def test_a_recorded_calibration_cannot_be_turned_into_a_check(calibrated):
    lab = calibrated
    run, _ = lab.runs
    run.refresh_from_db()
    values = {"monitored_batches": [lab.batch]}
    with pytest.raises(ValidationError, match="cannot become a check"):
        update_run(actor=run.operator, record=run, values=values, lock_version=run.lock_version, reason="It differs")


def test_the_home_page_tells_of_a_check_that_is_due_and_of_one_that_failed(certified, signed_in):
    lab = certified
    stability(lab, schedule=["1", "12"])
    assert "Its 1-month check" in tasks()
    check(lab, "0.999806")
    assert tasks() == ""
    check(lab, "0.99985")
    assert "failed" in signed_in(lab.operator_a).get("/").text and not batch_blockers(batch_standing(lab.batch))


def test_a_check_that_is_over_a_year_late_is_still_a_task(lab):
    batch = create_batch(actor=lab.operator_a, values={"code": "P190", "source_water": "Atlantic"})
    fill_batch(actor=lab.operator_a, record=batch, filled_date=days_ago(900), bottle_count=1600)
    stability(lab, batches=[batch], schedule=["6"])
    assert "Its 6-month check" in tasks()


def test_a_program_takes_a_transport_study_to_its_result(lab, api):
    program = api(lab.operator_a)
    values = {"name": "T", "purpose": "transport", "batches": ["P200"], "quantity": "k15", "period": 14}
    study = program.post("/api/v1/stability-studies/", values).json()["id"]
    pairs = ((0, 0.999805), (7, 0.999807), (14, 0.999805))
    rows = [{"study": study, "exposure_days": days, "value": value} for days, value in pairs]
    assert program.post("/api/v1/study-values/many/", rows).status_code == 201
    jobs.run_waiting()
    answer = program.get(f"/api/v1/stability-studies/{study}/result/").json()
    assert answer["result"]["u"] == pytest.approx(14 * math.sqrt(8 / 3 / 98) * 1e-6)
