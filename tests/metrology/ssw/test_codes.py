"""The codes of the problems and warnings of calibrations and batches. The calibration is constructed."""

import pytest

from metrology.kinds import evaluate
from seawater_rm.demo.inputs import constructed_document
from tests.support.documents import edited, problem_codes, refusal, warning_codes

CALIBRATION = constructed_document("a")
FULL_G = CALIBRATION["solutions"][0]["flask_full_g"]


def batch(*r15s):
    return {"kind": "ssw-batch", "calibrations": [{"z_n15": 1, "r15": r15} for r15 in r15s]}


@pytest.mark.parametrize(
    ("changes", "key", "code"),
    [
        ({"solutions": CALIBRATION["solutions"][:2]}, "solutions", "too-few-solutions"),
        ({"solutions__0__scoop_full_g": 0}, "solutions.0.scoop_full_g", "weighings-swapped"),
        ({"bottles__0__readings_2rt__0": 0.9998}, "bottles.0.readings_2rt.0", "ratio-not-doubled"),
        (
            {"solutions__0__reweighing": {"flask_full_g": FULL_G - 20}},
            "solutions.0.reweighing.flask_full_g",
            "mass-fraction-out-of-range",
        ),
    ],
)
def test_a_problem_has_its_code(changes, key, code):
    assert problem_codes(edited(CALIBRATION, **changes)) == {key: code}


def test_no_mistake_is_guessed_where_none_is_likely():
    assert "That " not in refusal(batch(1, 5))


def test_each_warning_of_a_batch_has_its_code():
    codes = warning_codes(evaluate(batch(0.99980, 0.99986)))
    assert codes == ["calibrations-disagree", "scatter-beyond-u", "published-u-used", "no-shared-u"]
