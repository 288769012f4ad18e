"""The sources of the published examples are in seawater_rm/validation/data/README.md. All else is constructed."""

import math

import numpy as np
import pytest

from metrology.kinds import evaluate
from seawater_rm.validation.published import published_document
from tests.support.documents import edited, problem_codes, warning_codes

RESULTS = [{"lab": "A", "value": 10, "u": 1}, {"lab": "B", "value": 11, "u": 2}, {"lab": "C", "value": 10.5, "u": 3}]
PLAIN = {"kind": "comparison", "method": "weighted-mean", "results": RESULTS}
CORRELATED = PLAIN | {"correlations": [{"labs": ["b", "A"], "r": 0.9}]}
LINKING = [{"lab": "A", "difference": 0.5, "u": 1, "r": 0.6}, {"lab": "B", "difference": 1, "u": 1.5}]
LINKED = PLAIN | {"link": {"name": "K1", "labs": LINKING}}


def test_the_correlated_lifetimes_of_lyons_gibaut_and_clifford():
    result = evaluate(published_document("lyons"))
    assert (result["value"], result["u"], result["chi_square"]) == pytest.approx((11.15983, 1.13404, 6.0125), abs=1e-4)
    assert result["results"][0]["expanded_u"] == pytest.approx(2.4116, abs=1e-4) and result["flags"] == []


def test_a_strong_correlation_gives_a_negative_weight_and_a_closer_pair():
    result = evaluate(CORRELATED | {"dispersion": 0.5})
    precisions = np.linalg.inv([[1.25, 1.8, 0], [1.8, 4.25, 0], [0, 0, 9.25]]).sum(axis=0)
    assert (result["value"], result["u0"] ** -2) == pytest.approx(
        (np.average([10, 11, 10.5], weights=precisions), precisions.sum())
    )
    assert result["results"][1]["pairs"][0] == pytest.approx([1, 2 * math.sqrt(1.25 + 4.25 - 3.6)])
    assert warning_codes(result) == ["negative-weight-1"]
    assert result["correlations"] == [{"labs": ["A", "B"], "r": 0.9}]


def test_a_link_propagates_as_the_linear_function_that_it_is():
    result = evaluate(LINKED | {"dispersion": 0.5})
    # The inputs are the three results, and then the two earlier degrees of equivalence.
    inputs = np.array([10, 11, 10.5, 0.5, 1])
    covariance = np.diag([1.25, 4.25, 9.25, 1, 2.25])
    covariance[0, 3] = covariance[3, 0] = 0.6
    offsets = np.array([[-1, 0, 0, 1, 0], [0, -1, 0, 0, 1]])
    offset = np.average(offsets, axis=0, weights=1 / np.diag(offsets @ covariance @ offsets.T))
    link = result["link"]
    assert (link["offset"], link["u"] ** 2) == pytest.approx((offset @ inputs, offset @ covariance @ offset))
    for entry, own in zip(result["results"], np.eye(5), strict=False):
        linked = own + offset
        expected = {"difference": linked @ inputs, "expanded_u": 2 * math.sqrt(linked @ covariance @ linked)}
        assert entry["linked"] == pytest.approx(expected)
    assert result["flags"] == []


def test_one_linking_laboratory_gets_its_earlier_degree_of_equivalence_back():
    result = evaluate(edited(LINKED, link__labs__1=None))
    assert result["results"][0]["linked"] == pytest.approx({"difference": 0.5, "expanded_u": 2})
    assert result["link"]["p_value"] is None


def test_a_revised_u_counts_in_the_offset_and_not_in_the_degree_of_equivalence():
    result = evaluate(edited(LINKED, link__labs__0=None, results__1__revised_u=4))
    assert result["link"]["u"] == pytest.approx(math.hypot(4, 1.5))
    assert result["results"][1]["linked"]["expanded_u"] == pytest.approx(2 * math.hypot(2, 4, 1.5))


def test_linking_laboratories_that_disagree_are_flagged():
    assert warning_codes(evaluate(edited(LINKED, link__labs__1__difference=9))) == ["link-inconsistent"]


def test_the_scores_for_mercury_of_iso_13528():
    result = evaluate(published_document("mercury"))
    for place, printed in {0: (-4.70, -3.99, -7.10, -3.55), 20: (1.36, 1.16, 1.67, 0.83)}.items():
        scores = result["results"][place]["scores"]
        assert [scores[key] for key in ("z", "z_prime", "zeta", "en")] == pytest.approx(printed, abs=0.005)
    assert result["results"][2]["scores"]["en"] == pytest.approx(-0.0305 / math.hypot(0.00108, 0.0082))
    assert warning_codes(result) == ["assigned-u", "scores-action"]


def test_a_score_exactly_on_a_limit():
    values = (1.1, 1.15, 1.2, 1.0)
    results = [{"lab": str(value), "value": value, "u": 0.1} for value in (*values, 1.11)]
    scoring = {"assigned_value": 0.9, "assigned_u": 0, "sigma_pt": 0.1}
    result = evaluate(PLAIN | {"results": results, "scoring": scoring})
    signals = [(entry["scores"]["z_signal"], entry["scores"]["en_signal"]) for entry in result["results"][:3]]
    assert signals == [("satisfactory", "satisfactory"), ("warning", "action"), ("action", "action")]
    wide = [entry | {"u": 1} for entry in results[:2]]
    result = evaluate(PLAIN | {"results": wide, "scoring": scoring | {"assigned_u": 0.03}})
    assert warning_codes(result) == ["scores-warning"]


def test_without_an_assigned_value_the_reference_value_is_taken():
    result = evaluate(PLAIN | {"scoring": {}, "dispersion": 1})
    scores = result["results"][1]["scores"]
    assert (scores["z"], scores["z_prime"], result["scoring"]["assigned_u"]) == (None, None, result["u"])
    assert scores["zeta"] == pytest.approx((11 - result["value"]) / math.hypot(2, result["u"]))


@pytest.mark.parametrize(
    ("document", "problems"),
    [
        (edited(CORRELATED, method="mean"), {"correlations": "correlations-need-weighted-mean"}),
        (edited(CORRELATED, correlations__0__labs=["A", "Z"]), {"correlations.0.labs": "unknown-lab"}),
        (edited(CORRELATED, correlations__0__labs=["A", "a"]), {"correlations.0.labs": "repeated-lab"}),
        (edited(CORRELATED, results__0__excluded="Late"), {"correlations.0.labs": "excluded-lab"}),
        (
            PLAIN | {"correlations": [{"labs": list(pair), "r": 0.1} for pair in ("AB", "BA")]},
            {"correlations.1.labs": "repeated-pair"},
        ),
        (edited(CORRELATED, correlations__0__r=1), {"correlations": "not-positive-definite"}),
        (
            PLAIN | {"correlations": [{"labs": list(pair), "r": -0.6} for pair in ("AB", "BC", "AC")]},
            {"correlations": "not-positive-definite"},
        ),
        (edited(LINKED, link__labs__0__lab="Z"), {"link.labs.0.lab": "unknown-lab"}),
        (edited(LINKED, link__labs__1__lab="A"), {"link.labs.1.lab": "repeated-lab"}),
        (edited(LINKED, link__labs__0__r=1), {"link.labs.0.r": "zero-link-variance"}),
        (PLAIN | {"scoring": {"assigned_value": 1}}, {"scoring.assigned_u": "required"}),
        (PLAIN | {"scoring": {"assigned_u": 1}}, {"scoring.assigned_value": "required"}),
        (PLAIN | {"scoring": {"sigma_pt": 0}}, {"scoring.sigma_pt": "out-of-range"}),
        (edited(PLAIN, results__0__dof=0.5), {"results.0.dof": "out-of-range"}),
    ],
)
def test_what_is_refused(document, problems):
    assert problem_codes(document) == problems
