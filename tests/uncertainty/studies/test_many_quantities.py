"""Studies of all the quantities of a defined material. The results are constructed."""

import pytest
from django.core.exceptions import ValidationError

from laboratory.background import jobs
from tests.support.materials import define, filled_batch
from tests.support.studies import ENTERED, add, stability
from uncertainty.evaluations.survey import Survey
from uncertainty.studies import services as studies

SIZES = {"trace": 1e-9, "bulk": 1e6}
QUANTITIES = [
    {"name": "Trace", "unit": "g/g", "target_u": "2e-11"},
    {"name": "Bulk", "unit": "Pa", "target_u": "2e4"},
    {"name": "Unmeasured", "unit": "m"},
]


@pytest.fixture
def batch(lab):
    define(lab, *QUANTITIES)
    return filled_batch(lab)


def results_of(study):
    jobs.run_waiting()
    standings = Survey().of_whole_study(study)
    return {standing.subject.topic: standing.current.result for standing in standings if standing.current}


def test_one_homogeneity_study_has_a_result_for_each_quantity_of_any_size(lab, batch):
    study = add(studies.homogeneity_studies, lab, name="H", batches=[batch])
    assert study.all_quantities_of == "nutrients" and study.takes_characterising_runs
    rows = []
    for key, size in SIZES.items():
        for number, value in ((1, 1.00), (1, 1.02), (2, 1.04), (2, 1.06), (3, 1.50), (3, 1.52)):
            rows.append({"study": study, "quantity": key, "number": number, "value": f"{value * size:.3g}"})
    studies.study_values.create_many(actor=lab.operator_a, rows=rows)
    before = results_of(study)
    assert [(key, result["unit"]) for key, result in before.items()] == [("trace", "g/g"), ("bulk", "Pa")]
    assert Survey().of_study(study, "unmeasured").lacks == "“H” has no results for Unmeasured yet."

    add(studies.exclusions, lab, study=study, name="3", quantity="trace", justification="Contaminated")
    assert results_of(study)["bulk"] == before["bulk"]
    add(studies.exclusions, lab, study=study, name="3", justification="Cracked")
    for key, result in results_of(study).items():
        assert result["u"] / SIZES[key] == pytest.approx(((0.0016 - 0.0002) / 2) ** 0.5)

    with pytest.raises(ValidationError, match=r"quantity.*required"):
        add(studies.study_values, lab, study=study, number=1, value="1")
    with pytest.raises(ValidationError, match="not a study of K"):
        add(studies.study_values, lab, study=study, quantity="k15", number=1, value="1")


def test_a_study_done_elsewhere_has_a_slope_for_each_quantity(lab, batch):
    entered = {name: value for name, value in ENTERED.items() if name not in ("slope", "u_slope")}
    study = add(studies.stability_studies, lab, name="S", all_quantities_of="nutrients", **entered)
    rows = [{"study": study, "quantity": key, "slope": size, "u_slope": size} for key, size in SIZES.items()]
    studies.study_slopes.create_many(actor=lab.operator_a, rows=rows)
    for key, result in results_of(study).items():
        assert result["u"] / SIZES[key] == pytest.approx(3)
        assert result["target_u"] / SIZES[key] == pytest.approx(0.02)


def test_a_built_in_quantity_keeps_its_ranges_and_must_be_named(lab, batch):
    with pytest.raises(ValidationError, match="2 is outside -1 to 1"):
        stability(lab, **ENTERED | {"slope": "2"})
    with pytest.raises(ValidationError, match=r"quantity.*required"):
        stability(lab, quantity="")
    assert stability(lab, **ENTERED | {"slope": "2", "quantity": "bulk", "batches": [batch]}).slope == 2
