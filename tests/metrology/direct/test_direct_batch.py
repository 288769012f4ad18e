"""The kinds `direct-batch` and `batch-values`. All numbers are constructed."""

import math

import pytest

from metrology.kinds import evaluate
from tests.support.documents import problem_codes, warning_codes


def batch(*values, u=0.5, shared_u=0.3, **more):
    runs = [{"value": value, "u": u, "shared_u": shared_u, "dof": 8} for value in values]
    return {"kind": "direct-batch", "runs": runs, **more}


def test_one_run_keeps_its_uncertainty_and_is_flagged():
    result = evaluate(batch(100))
    assert (result["u"], result["effective_dof"], result["k"]) == (0.5, pytest.approx(8), 2.31)
    assert warning_codes(result) == ["one-run"]


@pytest.mark.parametrize(
    ("document", "own_u", "own_dof"),
    [
        (batch(100, 100.1, 100.2), 0.4 / math.sqrt(3), 2),
        (batch(99, 100, 101), 1 / math.sqrt(3), 2),
        (batch(100, between_run={"u": 0.3, "dof": 20}), 0.5, 20),
        (batch(100, 100.1, 100.2, between_run={"u": 0.3}), 0.5 / math.sqrt(3), None),
        (batch(99, 100, 101, between_run={"u": 0.3, "dof": 20}), 1 / math.sqrt(3), 2),
    ],
)
def test_the_larger_of_propagation_and_scatter_counts_and_what_is_shared_does_not_shrink(document, own_u, own_dof):
    result = evaluate(document)
    assert [(line["u"], line["dof"]) for line in result["components"]] == [
        (pytest.approx(own_u), own_dof),
        (pytest.approx(0.3), None),
    ]
    assert result["u"] == pytest.approx(math.hypot(own_u, 0.3))


def test_the_shared_part_takes_the_fewest_degrees_of_freedom_that_a_run_gives():
    document = batch(100, 100.1, 100.2)
    document["runs"][0]["shared_dof"] = 9
    document["runs"][1]["shared_dof"] = 4
    assert evaluate(document)["components"][1]["dof"] == 4


def test_two_runs_are_told_what_a_third_would_bring():
    result = evaluate(batch(99, 101, shared_u=0))
    assert (result["value"], result["k"], result["k_with_third_run"]) == (100, 12.71, 4.31)
    assert warning_codes(result) == ["third-run"]
    assert warning_codes(evaluate(batch(100, 100.01, shared_u=0.49))) == []


def test_a_shared_part_cannot_be_larger_than_the_whole():
    assert problem_codes(batch(100, shared_u=0.6)) == {"runs.0.shared_u": "out-of-range"}


def test_joined_values_keep_their_own_units_and_coverage_factors():
    shared = {"procedure": "direct", "measured_date": "2026-03-04"}
    lead = {"key": "lead", "name": "Lead", "unit": "mg/kg", "value": 1.234e-5, "u": 1e-7, "dof": 2, **shared}
    chloride = {"key": "chloride", "name": "Chloride", "value": 19351.2, "u": 21, "is_certified": False, **shared}
    values = evaluate({"kind": "batch-values", "values": [lead, chloride]})["values"]
    assert [(value["unit"], value["k"], value["is_certified"], value["statement"]) for value in values] == [
        ("mg/kg", 4.31, True, {"value": "0.00001234", "expanded_u": "0.00000044"}),
        (None, 2, False, {"value": "19351", "expanded_u": "42"}),
    ]
    assert problem_codes({"kind": "batch-values", "values": [lead, lead]}) == {"values.1.key": "repeated-key"}
