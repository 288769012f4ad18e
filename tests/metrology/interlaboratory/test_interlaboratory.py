"""The sources of the published examples are in seawater_rm/validation/data/README.md. All else is constructed."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from metrology.documents import DocumentError
from metrology.interlaboratory.extremes import dixon_p_value, pair_p_value
from metrology.kinds import evaluate
from seawater_rm.validation.published import published_document
from tests.support.documents import edited, problem_codes, warning_codes


def study(*series, **more):
    labs = [{"lab": f"L{place}", "values": list(values)} for place, values in enumerate(series)]
    return {"kind": "interlaboratory", "labs": labs, **more}


def of_means(*means, **more):
    return study(*([mean] for mean in means), **more)


def test_silicon_in_m321_is_as_ecerto_gives_it():
    result = evaluate(published_document("m321-silicon"))
    assert (result["value"], result["sd"], result["u"]) == pytest.approx((0.0492917177, 0.00237022640, 7.495314e-4))
    assert (result["dof"], result["k"], result["statement"]["expanded_u"]) == (9, 2.27, "0.0018")
    assert (result["skewness"]["p_value"], result["kurtosis"]["p_value"]) == pytest.approx((0.3589862, 0.7688876))
    assert (result["grubbs"]["low"]["p_value"], result["grubbs"]["high"]["p_value"]) == pytest.approx(
        (0.4540233, 0.9008651)
    )
    assert result["dixon"]["high"]["statistic"] == pytest.approx(0.1307506)
    assert (result["cochran"]["p_value"], result["bartlett"]["p_value"]) == pytest.approx((0.0048881972, 8.401951e-7))
    assert warning_codes(result) == ["outlier-variance-7", "unequal-variances"]


def test_the_pitch_of_iso_5725_2():
    result = evaluate(published_document("pitch"))
    assert (result["repeatability_sd"], result["reproducibility_sd"]) == pytest.approx((0.993, 2.010), abs=5e-4)
    pairs = result["grubbs"]["two_low"], result["grubbs"]["two_high"]
    assert [pair["statistic"] for pair in pairs] == pytest.approx([0.548, 0.566], abs=5e-4)
    assert (result["labs"][0]["mandel_h"], result["labs"][0]["mandel_k"]) == pytest.approx((-0.1692236, 0.3558967))
    assert result["flags"] == []


@pytest.mark.parametrize("scale", [1, 1e-15, 1e15])
def test_algorithm_a_of_iso_13528_in_any_unit(scale):
    means = [lab["values"][0] * scale for lab in published_document("algorithm-a")["labs"]]
    result = evaluate(of_means(*means, method="algorithm-a"))
    assert [result[key] / scale for key in ("value", "sd", "u")] == pytest.approx([0.2570, 0.0395, 0.0085], abs=5e-5)
    assert {"outlier-pair-0-1", "skewness", "kurtosis"} <= set(warning_codes(result))


def test_the_simulation_gives_the_tabulated_critical_values():
    assert dixon_p_value(0.477, 10) == pytest.approx(0.05, abs=0.002)
    assert pair_p_value(0.1864, 10) == pytest.approx(0.025, abs=0.0015)


@pytest.mark.parametrize(("count", "ratio"), [(7, 1 / 36), (8, 1 / 36), (10, 1 / 64), (11, 4 / 81), (14, 4 / 121)])
def test_dixons_ratio_depends_on_the_number_of_laboratories(count, ratio):
    squares = [place**2 for place in range(count)]
    assert evaluate(of_means(*squares))["dixon"]["low"]["statistic"] == pytest.approx(ratio)
    assert evaluate(of_means(*(-square for square in squares)))["dixon"]["high"]["statistic"] == pytest.approx(ratio)


def test_unequal_numbers_of_values():
    result = evaluate(study((1, 3), (4, 6, 8), (10,), (5, 5)))
    assert (result["value"], result["grand_mean"]) == (5.75, 5.25)
    assert result["repeatability_sd"] ** 2 == pytest.approx(10 / 4)
    assert result["between_sd"] ** 2 == pytest.approx((45.5 / 3 - 2.5) / ((8 - 18 / 8) / 3))
    assert [lab["mandel_k"] for lab in result["labs"]] == pytest.approx([1, math.sqrt(2), None, 0])
    assert result["labs"][0]["mandel_h"] == pytest.approx(-3.25 / math.sqrt(33.75 / 3))
    # Only the first two scatter.
    assert result["cochran"]["p_value"] == pytest.approx(2 * stats.beta.sf(2 / 3, 0.75, 0.75))
    assert result["bartlett"]["statistic"] == pytest.approx(stats.bartlett([1.0, 3], [4.0, 6, 8]).statistic)


def test_what_the_data_cannot_give_is_null():
    result = evaluate(of_means(1, 2))
    for key in ("repeatability_sd", "between_sd", "cochran", "bartlett", "skewness", "kurtosis", "mandel_h_indicators"):
        assert result[key] is None
    assert {*result["grubbs"].values(), *result["dixon"].values()} == {None}
    tied = evaluate(study(*[(0.1, 0.1, 0.1)] * 7, (0.2, 0.2)))
    assert (tied["dixon"]["low"], tied["labs"][0]["mandel_k"], tied["repeatability_sd"]) == (None, None, 0)
    assert evaluate(of_means(1, 1, 2))["grubbs"]["high"]["p_value"] == 0


def test_symmetric_means_are_not_skewed():
    assert evaluate(of_means(1, 1, 1, 1, 3, 3, 3, 3))["skewness"] == {"statistic": 0, "p_value": 1, "z": 0}


@pytest.mark.parametrize(("last", "codes"), [(8, []), (11, ["straggler-mean-5"]), (16, ["outlier-mean-5"])])
def test_a_one_sided_p_is_doubled_for_the_flag(last, codes):
    result = evaluate(of_means(1, 2, 3, 4, 3.5, last))
    assert result["grubbs"]["high"]["p_value"] < 0.05
    assert [flag["code"] for flag in result["flags"] if "mean" in flag["code"]] == codes
    assert result["count"] == 6


def test_an_excluded_laboratory_keeps_its_place_and_moves_nothing():
    document = study((90, 99), (1, 2), (2, 4), (4, 5), unit="g", quantity="Mass")
    result = evaluate(edited(document, labs__0__excluded="Wrong sample", labs__0__date="2025-03-01"))
    without = evaluate(edited(document, labs__0=None))
    assert {**result, "labs": result["labs"][1:]} == without
    first = result["labs"][0]
    assert (first["excluded"], first["date"], first["mandel_h"]) == ("Wrong sample", "2025-03-01", None)
    assert first["difference"] == 91.5


@pytest.mark.parametrize(
    ("document", "problems"),
    [
        (study(), {"labs": "too-few-labs"}),
        (edited(of_means(1, 2), labs__0__excluded="Late"), {"labs": "too-few-labs"}),
        (edited(of_means(1, 2), labs__1__lab="l0 "), {"labs.1.lab": "repeated-lab"}),
        (study((0.1, 0.7), (0.4, 0.4), (0.3, 0.5)), {"labs": "identical-means"}),
        (of_means(1, 1, 2, method="algorithm-a"), {"labs": "zero-mad"}),
        (study((), (1,)), {"labs.0.values": "too-few"}),
        (of_means(1e-200, 1), {"labs.0.values.0": "out-of-range"}),
    ],
)
def test_what_is_refused(document, problems):
    assert problem_codes(document) == problems


@settings(max_examples=40, deadline=None)
@given(
    st.lists(st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=3), min_size=2, max_size=9),
    st.sampled_from(["mean", "algorithm-a"]),
)
def test_any_values_give_finite_figures_or_a_refusal(series, method):
    try:
        result = evaluate(study(*series, method=method))
    except DocumentError:
        return
    assert json.dumps(result, allow_nan=False) and result["u"] > 0
