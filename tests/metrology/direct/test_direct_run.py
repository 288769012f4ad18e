"""The `direct-run` kind. The numbers are constructed, unless a test names their source."""

import math
from statistics import fmean

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from metrology.direct.run_result import DirectRunResult
from metrology.kinds import evaluate
from metrology.results import typed
from seawater_rm.validation.published import published_document
from tests.support.documents import edited, problem_codes, warning_codes

RUN = {
    "kind": "direct-run",
    "unit": "µmol/kg",
    "measured_date": "2026-03-04",
    "bottles": [{"number": 1, "values": [99, 101]}, {"number": 2, "values": [104]}],
}
CORRECTED = RUN | {"reference": {"value": 51, "u": 0.51, "values": [49.5, 50.5]}}


def lines(result):
    return [(line["u"], line["dof"]) for line in result["components"]]


def in_order(*values):
    analysed = [{"value": value, "position": place} for place, value in enumerate(values, 1)]
    return RUN | {"bottles": [{"number": 1, "values": analysed}], "components": [{"name": "Bias", "u": 1}]}


def test_scripps_batch_168():
    """Scripps certifies 2071.47 µmol/kg for its dissolved inorganic carbon, with a 95 % limit of 0.57 µmol/kg."""
    result = evaluate(published_document("scripps-168"))
    assert result["value"] == pytest.approx(2071.47, abs=0.005)
    assert result["expanded_u"] == pytest.approx(0.57, abs=0.005)
    assert (result["k"], result["effective_dof"]) == (2.31, pytest.approx(8))


def test_each_bottle_counts_once_and_a_single_bottle_gives_the_scatter_of_its_values():
    result = evaluate(RUN)
    assert (result["value"], result["u"], result["k"], result["shared_u"]) == (102, 2, 12.71, 0)
    assert warning_codes(result) == ["scatter-only"]
    assert lines(evaluate(edited(RUN, bottles__1=None))) == [(1, 1)]


def test_a_ratio_scales_each_line_and_an_offset_does_not():
    components = [{"name": "Pipette", "relative_u": 0.02, "dof": 9}, {"name": "Blank", "u": 0.3}]
    by_ratio = evaluate(CORRECTED | {"components": components})
    assert (by_ratio["value"], by_ratio["uncorrected_value"]) == (pytest.approx(104.04), 102)
    expected = [(2.04, 1), (1.0404, 1), (1.0404, None), (2.0808, 9), (0.3, None)]
    assert lines(by_ratio) == [(pytest.approx(u), dof) for u, dof in expected]
    assert by_ratio["shared_u"] == pytest.approx(math.hypot(1.0404, 2.0808, 0.3))
    assert by_ratio["shared_dof"] == pytest.approx(9 * (by_ratio["shared_u"] / 2.0808) ** 4)

    by_offset = evaluate(edited(CORRECTED, reference__correction="offset"))
    assert (by_offset["value"], lines(by_offset)) == (103, [(2, 1), (0.5, 1), (0.51, None)])
    assert [bottle["mean"] for bottle in by_offset["bottles"]] == [101, 105]


def test_what_is_rejected_does_not_count_and_a_limit_is_never_a_number():
    bottles = [
        {"number": 3, "values": [{"below": 0.02, "rejected": "Blocked"}]},
        {"number": 4, "values": [{"below": 0.02}, 500], "rejected": "Cracked"},
    ]
    result = typed(DirectRunResult, evaluate(RUN | {"bottles": RUN["bottles"] + bottles}))
    assert (result.value, result.bottle_count, result.value_count) == (102, 2, 3)
    assert [bottle.counts for bottle in result.bottles] == [True, True, False, False]
    [limit] = result.bottles[2].values
    assert (limit.value, limit.corrected, limit.below) == (None, None, 0.02)
    assert [flag.code for flag in result.flags] == ["limit-rejected"]


@pytest.mark.parametrize(
    ("changes", "key", "code"),
    [
        ({"bottles": [{"number": 1, "values": [1]}]}, "bottles", "too-few"),
        ({"bottles__1__number": 1}, "bottles.1.number", "repeated-bottle"),
        ({"bottles__0__values__0": {"below": 0.02}}, "bottles.0.values.0", "below-limit"),
        ({"bottles__0__values__0": {"below": 0.02, "value": 1}}, "bottles.0.values.0", "value-or-below"),
        ({"bottles__0__values__0": "<0.02"}, "bottles.0.values.0", "wrong-type"),
        ({"bottles__0__values__0": 99_000}, "bottles.0.values.0", "another-unit"),
        ({"reference__values__0": {"below": 0.02}}, "reference.values.0", "below-limit"),
        ({"reference__values": [50]}, "reference.values", "too-few"),
        ({"reference__value": 0}, "reference.correction", "no-ratio"),
        ({"reference__values": [-1, -2]}, "reference.correction", "no-ratio"),
        ({"components": [{"name": "Blank"}]}, "components.0", "u-or-relative-u"),
    ],
)
def test_what_is_refused(changes, key, code):
    assert problem_codes(edited(CORRECTED, **changes)) == {key: code}


def test_identical_results_need_another_source_of_uncertainty():
    identical = in_order(5, 5, 5, 5)
    result = evaluate(identical)
    assert (result["u"], result["order_p_value"], warning_codes(result)) == (1, None, ["no-scatter"])
    assert list(problem_codes(edited(identical, components=None))) == ["bottles"]


@pytest.mark.parametrize(
    ("document", "codes"),
    [
        (edited(CORRECTED, reference__valid_until_date="2026-03-04"), []),
        (edited(CORRECTED, reference__valid_until_date="2026-03-03"), ["reference-expired"]),
        (edited(CORRECTED, reference__value=60), ["large-correction"]),
        (edited(CORRECTED, reference__value=60, reference__u=5), []),
        (CORRECTED | {"instruments": {"analyser": {"name": "A"}}}, []),
        (RUN | {"instruments": {"analyser": {"name": "A"}}}, ["analyser"]),
        (RUN | {"instruments": {"analyser": {"name": "A", "valid_until_date": "2026-03-04"}}}, []),
        (CORRECTED | {"instruments": {"analyser": {"name": "A", "valid_until_date": "2026-03-03"}}}, ["analyser"]),
    ],
)
def test_what_is_flagged(document, codes):
    assert [flag["code"] for flag in evaluate(document)["flags"]] == codes


@pytest.mark.parametrize(("values", "codes"), [((1, 2.1, 2.9, 4.2, 5), ["drift-in-run"]), ((1, 3, 2, 1, 3), [])])
def test_a_drift_along_the_order_is_tested_as_scipy_tests_a_slope(values, codes):
    result = evaluate(in_order(*values))
    assert result["order_p_value"] == pytest.approx(stats.linregress(range(5), values).pvalue)
    assert warning_codes(result) == codes


READINGS = st.lists(st.integers(9000, 11000).map(lambda count: count / 100), min_size=2, max_size=4)


@given(st.lists(READINGS, min_size=1, max_size=5), READINGS, st.floats(0.5, 2), st.floats(-20, 20))
def test_the_reference_takes_out_the_analysers_own_gain_or_zero(bottles, of_reference, gain, zero):
    def run(correction, as_read):
        reference = {"value": 100, "u": 0.1, "correction": correction, "values": list(map(as_read, of_reference))}
        analysed = [{"number": place, "values": list(map(as_read, values))} for place, values in enumerate(bottles, 1)]
        return evaluate(RUN | {"bottles": analysed, "reference": reference})

    mean = fmean(map(fmean, bottles))
    for correction, as_read, value in (
        ("ratio", lambda reading: reading * gain, mean * 100 / fmean(of_reference)),
        ("offset", lambda reading: reading + zero, mean + 100 - fmean(of_reference)),
    ):
        result = run(correction, as_read)
        assert result["value"] == pytest.approx(value)
        assert result["u"] == pytest.approx(run(correction, float)["u"])
        assert result["shared_u"] <= result["u"] <= result["expanded_u"] / 2
