"""The codes of the problems and warnings of Harned cells. The potentials are constructed."""

import pytest

from metrology.kinds import evaluate
from seawater_rm.demo.inputs import document
from tests.support.documents import edited, problem_codes, refusal, warning_codes

AT_25 = document("constructed-harned-25")


@pytest.mark.parametrize(
    ("changes", "key", "code"),
    [
        ({"water_mass_fraction": None}, "water_mass_fraction", "required"),
        ({"buffer__0__emf_v": 0.3}, "buffer.0.emf_v", "out-of-range"),
        ({"buffer__0__electrode": "Ag99"}, "buffer.0.electrode", "unknown-electrode"),
        ({"acid_series": AT_25["acid_series"][:3]}, "acid_series", "too-few-molalities"),
    ],
)
def test_a_problem_has_its_code(changes, key, code):
    assert problem_codes(edited(AT_25, **changes)) == {key: code}


@pytest.mark.parametrize("changes", [{"buffer__0__emf_v": 5}, {"depth_m": -1}, {"water_mass_fraction": 2}])
def test_no_mistake_is_guessed_where_none_is_likely(changes):
    assert "That " not in refusal(edited(AT_25, **changes))


def test_a_chloride_molality_without_u_is_reported_as_missing():
    result = evaluate(edited(AT_25, acid_series__0__chloride_molality_mol_kg=0.5691))
    assert result["missing_components"] == ["Chloride molality of the acid series"]
    assert warning_codes(result) == ["electrodes-scatter", "missing-component"]


def test_a_rejected_cell_keeps_its_figures_and_changes_no_mean():
    electrode = AT_25["electrodes"][0] | {"name": "Spare", "rejected": "Cracked"}
    acid_cell = AT_25["acid_series"][0] | {"rejected": "Bubble"}
    result = evaluate(
        AT_25 | {"electrodes": [*AT_25["electrodes"], electrode], "acid_series": [*AT_25["acid_series"], acid_cell]}
    )
    assert result["electrodes"][-1]["e0_v"] == result["electrodes"][0]["e0_v"]
    assert result["acid_series"][-1]["e_prime_v"] == result["acid_series"][0]["e_prime_v"]
    without = evaluate(AT_25)
    assert (result["e0_v"], result["e0_star_v"]) == (without["e0_v"], without["e0_star_v"])


def test_twice_the_molality_of_the_check_raises_e0_by_2k_log_2():
    usual = evaluate(AT_25 | {"check_molality_mol_kg": 0.01})
    doubled = evaluate(AT_25 | {"check_molality_mol_kg": 0.02})
    assert doubled["e0_v"] - usual["e0_v"] == pytest.approx(2 * 0.059159 * 0.30103, abs=1e-5)
