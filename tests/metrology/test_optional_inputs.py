"""Inputs that a document may leave out, or give in more than one way. All data are constructed."""

import math
from datetime import date

import numpy as np
import pytest

from metrology.comparison.document import coefficient_slip
from metrology.kinds import evaluate
from metrology.results import as_data, typed
from metrology.rounding import significant
from metrology.ssw.document import _kcl_slip
from metrology.studies.certified.findings import poorly_known
from metrology.studies.certified.result import CertifiedValueResult
from metrology.studies.trend import Slope
from metrology.weighing import kelvin_slip
from tests.support.documents import refusal


def certified(stability, **more):
    negligible = {"negligible": "Constructed."}
    quantity = {"name": "A", "value": 8, "u": 0.003, "homogeneity": negligible, "transport": negligible}
    return {
        "kind": "certified-value",
        "shelf_life_months": 6,
        "quantities": [quantity | {"stability": stability} | more],
    }


def test_a_day_may_be_a_date():
    document = certified({"negligible": "Constructed."}) | {"characterised_date": date(2024, 8, 31)}
    assert evaluate(document)["valid_until_date"] == "2025-02-28"


def test_an_extra_component_joins_the_budget():
    document = certified({"negligible": "Constructed."}, extra=[{"name": "Purity", "u": 0.004}])
    assert evaluate(document)["quantities"][0]["u"] == pytest.approx(0.005)


def test_a_study_of_three_points_and_no_duration_is_flagged_and_warned_of():
    result = evaluate(certified({"trend": {"slope": 0, "u_slope": 1e-5, "points": 3}}))
    flag, warning = result["coded_warnings"]
    assert (flag["code"], warning["code"]) == ("beyond-study-0", "few-degrees-of-freedom")
    assert flag["message"].endswith("whose duration is not given.")
    assert list(poorly_known(typed(CertifiedValueResult, result).quantities[0])) == [warning["message"]]


@pytest.mark.parametrize(
    ("planned", "codes"), [([1, 2], []), ([1, 2, 3], ["drawn-not-measured"]), ([1], ["measured-not-drawn"])]
)
def test_two_bottles_have_no_filling_trend_and_are_compared_with_the_plan(planned, codes):
    bottles = [{"number": 1, "values": [1.0]}, {"number": 2, "values": [1.1]}]
    result = evaluate({"kind": "homogeneity", "bottles": bottles, "planned": planned})
    assert result["trend"] is None
    assert [warning["code"] for warning in result["coded_warnings"]] == codes


def test_a_check_is_judged_by_the_certificates_own_u():
    check = {"measured": {"value": 10.4, "u": 0.2}, "reference": {"value": 10, "u": 0.1}, "reference_expanded_u": 0.3}
    assert evaluate({"kind": "monitoring", "checks": [check]})["checks"][0]["limit"] == pytest.approx(0.5)


def test_a_pressure_alone_is_corrected_at_the_reference_co2():
    results = [{"lab": "A", "value": 5, "u": 0.1, "pressure_pa": 90_000}, {"lab": "B", "value": 5, "u": 0.1}]
    result = evaluate({"kind": "comparison", "results": results, "conductivity": {"co2_conductivity": 0.1}})
    assert result["results"][0]["value"] == pytest.approx(5 + 0.1 * (1 - math.sqrt(90_000 / 101_300)))


def test_a_level_line_without_scatter_shows_no_slope():
    test = Slope(slope=0.0, u_slope=0.0, points=4).test()
    assert (test.t, test.p_value, test.r_squared, test.significant) == (None, 1, 0, False)


def test_no_hint_is_given_where_no_slip_is_likely():
    assert (kelvin_slip(150), coefficient_slip(50), _kcl_slip(5)) == ("", "", "")
    assert refusal({"kind": "tris-ph", "salinity": 35, "temperature_c": 25, "zzz": 1}) == "zzz: Unknown key."


def test_zero_has_no_significant_digits():
    assert significant(0.0) == "0"


def test_plain_data_keeps_each_number_as_it_is():
    data = as_data({"mixed": (1, 2.0, {"k": np.float64(2)})})
    assert data == {"mixed": [1, 2.0, {"k": 2.0}]}
    assert [type(item) for item in data["mixed"]] == [int, float, dict]
