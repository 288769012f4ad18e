"""Homogeneity and stability studies, from their records to their results."""

import math

import pytest
from django.core.exceptions import ValidationError

from laboratory.background import jobs
from measurements.sheets.stored import current_cells
from metrology.studies.sampling import stratified_sample
from seawater_rm.demo.laboratory import days_ago
from tests.support.studies import ENTERED, add, homogeneity, result_of, stability
from uncertainty.studies import services as studies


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


def test_only_a_bottle_or_result_of_the_study_can_be_left_out(lab):
    between = homogeneity(lab, runs=[lab.record()])
    elsewhere = stability(lab, **ENTERED)
    for study in (between, elsewhere):
        with pytest.raises(ValidationError, match="no such bottle or result"):
            add(studies.exclusions, lab, study=study, name="1599", justification="Cracked")
