"""The published example is eCerto's. All else is constructed."""

import math
import random
from statistics import fmean

import pytest

from metrology.kinds import evaluate
from metrology.results import typed
from metrology.studies.arrhenius import ArrheniusResult, rate_bound
from metrology.studies.certified.document import CharacterisedQuantity
from metrology.studies.certified.shelf_life import QuantityBudget
from metrology.studies.drift import DAYS
from seawater_rm.validation.published import published_document
from tests.support.documents import edited, problem_codes, warning_codes

R = 8.314462618e-3  # kJ/(mol K)


def rate_at(temperature_c):
    """0.001 a day at 20 °C, with an activation energy of 80 kJ/mol."""
    return 0.001 * math.exp(-80 / R * (1 / (temperature_c + 273.15) - 1 / 293.15))


def study(signs, **more):
    points = [{"temperature_c": -80, "time": 0, "value": 50}]
    for temperature_c, sign in signs.items():
        for time in (5, 10):
            value = 50 * math.exp(sign * rate_at(temperature_c) * time)
            points.append({"temperature_c": temperature_c, "time": time, "value": value})
    settings = {"time_unit": "days", "storage_temperature_c": 20, "relative_limit": 0.05}
    return {"kind": "arrhenius", "points": points, **settings, **more}


FALLING = study({60: -1, 20: -1, 40: -1})


def test_ecertos_example_is_evaluated_and_flagged():
    result = evaluate(published_document("ecerto-arrhenius"))
    assert [rate["slope"] for rate in result["rates"]] == pytest.approx([-0.014340491, -0.037268841, -0.013218971])
    assert (result["rate"], result["u_ln_rate"], result["shelf_life"]) == pytest.approx(
        (0.02137337, 0.6907977, 4.929523)
    )
    assert (result["u_ln_rate_propagated"], result["shelf_life_lower"]) == pytest.approx((1.0106013, 0.06289538))
    insignificant = [f"not-significant-{place}" for place in range(3)]
    assert warning_codes(result) == [*insignificant, "activation-energy", "accelerated"]
    at_storage = result["line"][0]
    assert -math.log(0.9) / math.exp(at_storage["ln_rate_upper"]) == pytest.approx(result["shelf_life_lower"])


@pytest.mark.parametrize(("sign", "direction"), [(-1, "falling"), (1, "rising")])
def test_exact_data_give_their_own_law_back(sign, direction):
    result = evaluate(study({60: sign, 20: sign, 40: sign}))
    assert (result["activation_energy_kj_mol"], result["rate"]) == pytest.approx((80, 0.001))
    assert result["shelf_life"] == pytest.approx(abs(math.log(1 + sign * 0.05)) / 0.001)
    assert (result["direction"], result["flags"]) == (direction, [])
    assert [rate["temperature_c"] for rate in result["rates"]] == [20, 40, 60]


def test_a_rate_of_the_other_sign_or_of_zero_is_not_used():
    result = evaluate(study({4: 0, 20: 1, 30: -1, 40: -1, 60: -1}))
    assert [rate["used"] for rate in result["rates"]] == [False, False, True, True, True]
    assert (result["rate"], result["dof"]) == pytest.approx((0.001, 1))
    codes = ["unused-rate-0", "not-significant-0", "unused-rate-1", "extrapolated"]
    assert [flag["code"] for flag in result["flags"]] == codes


def test_slopes_that_lie_on_their_line_by_chance_keep_their_own_uncertainty():
    references = [{"temperature_c": 4, "time": 0, "value": 50 * factor} for factor in (1.01, 1 / 1.01)]
    result = evaluate(FALLING | {"points": FALLING["points"] + references})
    assert result["u_ln_rate"] < 1e-9 < result["u_ln_rate_propagated"]
    assert result["shelf_life_lower"] == pytest.approx(
        result["shelf_life"] * math.exp(-1.645 * result["u_ln_rate_propagated"])
    )


def test_a_rejected_point_keeps_its_place_and_moves_nothing():
    spilt = {"temperature_c": 70, "time": 3, "value": 1, "rejected": "Spilt"}
    result = evaluate(FALLING | {"points": [spilt, *FALLING["points"]]})
    assert result["points"][0]["rejected"] == "Spilt"
    assert {**result, "points": result["points"][1:]} == evaluate(FALLING)


@pytest.mark.parametrize(
    ("document", "problems"),
    [
        (edited(FALLING, points__1__value=0), {"points.1.value": "out-of-range"}),
        (edited(FALLING, points__1__time=-1), {"points.1.time": "out-of-range"}),
        (edited(FALLING, relative_limit=1), {"relative_limit": "out-of-range"}),
        (edited(FALLING, points__1=None), {"points": "too-few-points"}),
        (FALLING | {"points": [{"temperature_c": 40, "time": 5, "value": 1}] * 3}, {"points": "too-few-times"}),
        (study({20: 1, 40: -1, 60: -1}), {"points": "too-few-temperatures"}),
        (FALLING | {"points": []}, {"points": "too-few-temperatures"}),
        (edited(FALLING, storage_temperature_c=-269), {"storage_temperature_c": "rate-out-of-range"}),
    ],
)
def test_what_is_refused(document, problems):
    assert problem_codes(document) == problems


@pytest.mark.parametrize("sign", [-1, 1])
def test_the_rates_bound_reaches_the_limit_at_the_cautious_shelf_life(sign):
    scattered = edited(study({60: sign, 30: sign, 40: sign}), points__1__temperature_c=62, points__2__temperature_c=62)
    result = typed(ArrheniusResult, evaluate(scattered))
    assert abs(rate_bound(result)) > 1.1 * result.rate
    assert math.exp(rate_bound(result) * result.shelf_life_lower) == pytest.approx(1 + sign * 0.05)


def test_a_budget_with_the_rates_bound_covers_at_least_95_per_cent_of_simulated_bottles():
    """The true drift in 30 days is 1.5, which is three times the u of the characterisation."""
    draw = random.Random(1)
    covered = []
    for _ in range(200):
        document = study({40: -1, 50: -1, 60: -1, 70: -1})
        for point in document["points"]:
            point["value"] *= draw.gauss(1, 0.005)
        rate = {"rate_bound": rate_bound(typed(ArrheniusResult, evaluate(document))), "storage_temperature_c": 20}
        parts = {"homogeneity": {"negligible": "None"}, "transport": {"negligible": "None"}}
        parts["stability"] = {"accelerated": rate | {"cautious_shelf_life": 1}, "time_unit": "days"}
        quantity = CharacterisedQuantity(name="X", value=draw.gauss(50, 0.5), u=0.5, **parts)
        expansion = QuantityBudget(quantity, None).expansion(30 / DAYS["months"])
        covered.append(abs(50 * math.exp(-30 * rate_at(20)) - quantity.value) <= expansion.k * expansion.u)
    assert 0.95 <= fmean(covered) < 1
