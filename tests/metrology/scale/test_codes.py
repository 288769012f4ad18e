"""The codes of the problems and warnings of conversions and salinometer runs. The readings are constructed."""

import pytest

from metrology.kinds import evaluate
from tests.support.documents import problem_codes, warning_codes


def run(*samples):
    return {"kind": "salinometer-run", "standard_k15": 1, "bath_temperature_c": 24, "samples": list(samples)}


def standard(reading_2rt):
    return {"name": "Standard", "is_standard": True, "readings_2rt": [reading_2rt]}


SAMPLE = {"name": "Sample", "readings_2rt": [1.99]}


def test_a_value_outside_its_range_is_named_by_its_place_in_the_list():
    document = {"kind": "salinity", "salinometer_ratio": [1, 60], "temperature_c": 24}
    assert problem_codes(document) == {"salinometer_ratio.1": "out-of-range"}


def test_a_warning_about_several_values_names_the_first_and_counts_the_rest():
    result = evaluate({"kind": "salinity", "practical_salinity": [35, 1, 1, 1], "temperature_c": 20})
    assert warning_codes(result) == ["salinity-below-scale"]
    assert result["warnings"][0].startswith("At value 2 and 2 more: Below 2")


def test_a_run_without_a_standard_is_refused():
    assert problem_codes(run(SAMPLE)) == {"samples": "no-standard"}


def test_without_an_opening_standard_the_first_standard_gives_the_constant_correction():
    result = evaluate(run(SAMPLE, standard(1.99998), SAMPLE, standard(1.99997)))
    assert [sample["turn"] for sample in result["samples"]] == [None, "between", None, "closing"]
    assert result["constant_correction"] == pytest.approx(1e-5, abs=1e-9)
    assert warning_codes(result) == ["opening", "conditions-not-noted", "no-times"]
