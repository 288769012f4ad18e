"""The codes of the problems and warnings of preparations and of spectrophotometry. The inputs are constructed."""

import pytest

from metrology.kinds import evaluate
from tests.support.documents import edited, problem_codes, refusal, warning_codes

BRINE = {
    "kind": "tris-preparation",
    "true_masses": True,
    "stocks": [{"salt": "NaCl", "purity": 1, "mass_g": 30}],
    "total_weighing": {"empty_g": 100, "full_g": 1100},
}
FILLING = {"a434": 0.51, "a578": 0.51, "a730": 0.01}
SPECTRO = {"kind": "spectro-ph", "salinity": 35, "temperature_c": 25, "samples": [FILLING]}


@pytest.mark.parametrize(
    ("document", "key", "code"),
    [
        (edited(BRINE, total_weighing__full_g=50), "total_weighing.full_g", "weighings-swapped"),
        (edited(BRINE, stocks__0__mass_g=None), "stocks.0.mass_g", "required"),
        (edited(BRINE, total_mass_g=1000), "total_weighing", "more-than-one-given"),
        (edited(SPECTRO, temperature_c=None), "samples.0.temperature_c", "required"),
        (edited(SPECTRO, samples__0__a434=0.01), "samples.0.a434", "no-dye"),
    ],
)
def test_a_problem_has_its_code(document, key, code):
    assert problem_codes(document) == {key: code}


@pytest.mark.parametrize(
    "document",
    [
        edited(BRINE, stocks__0__purity=0.1),
        edited(BRINE, stocks__0__density_kg_m3=100),
        edited(SPECTRO, samples__0__a434=-3),
    ],
)
def test_no_mistake_is_guessed_where_none_is_likely(document):
    assert "That " not in refusal(document)


def test_a_tris_buffer_far_from_the_published_value_is_pointed_out():
    assert warning_codes(evaluate(SPECTRO)) == []
    result = evaluate(SPECTRO | {"is_tris": True})
    assert result["literature"]["ph_t"] == pytest.approx(8.093549, abs=1e-6)  # DelValls and Dickson 1998
    assert result["literature"]["difference"] == result["samples"][0]["literature_difference"]
    assert warning_codes(result) == ["literature"]


def test_a_warning_about_one_filling_keeps_the_code_of_its_remark():
    faint = {"name": "Faint", "a434": 0.03, "a578": 0.03, "a730": 0}
    result = evaluate(SPECTRO | {"samples": [FILLING, faint]})
    assert warning_codes(result) == ["unusual-absorbance"]
    assert result["warnings"] == [f"Faint: {result['samples'][1]['remarks'][0]}"]
