"""The sources of the published examples are in seawater_rm/validation/data/README.md. All else is constructed."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from metrology.comparison import hierarchical
from metrology.comparison.advice import advice
from metrology.comparison.document import ComparisonDocument
from metrology.comparison.estimates import reference_value
from metrology.comparison.result import ComparisonResult
from metrology.documents import parse
from metrology.kinds import evaluate
from metrology.results import as_data, typed
from seawater_rm.validation.published import published_document
from tests.support.documents import edited, problem_codes, warning_codes

PCB = published_document("pcb-28")


def of(*pairs, **more):
    results = [{"lab": f"L{place}", "value": value, "u": u} for place, (value, u) in enumerate(pairs)]
    return {"kind": "comparison", "results": results, **more}


def alone(document):
    return reference_value(parse(ComparisonDocument, document))


def test_pcb_by_the_decision_tree_with_every_other_method_beside_it():
    result = evaluate(PCB | {"prior": "decision-tree"})
    assert (result["value"], result["u"], result["tau"]) == pytest.approx((33.62, 0.55, 1.48), abs=0.012)
    assert "about 82 %" in result["interval_caveat"] and result["u_dof"] is None
    found = result["advice"]
    assert (found["q"], found["normality_p"]) == pytest.approx((68.22, 0.53), abs=0.005)
    assert (found["symmetry_p"], found["method"]) == (60 / 64, "hierarchical-gauss")

    weighted_median, gauss, laplace, pool = result["more_methods"]
    assert (weighted_median["value"], weighted_median["is_sound"]) == (pytest.approx(32.42), False)
    assert gauss == as_data(alone(PCB | {"prior": "decision-tree"}))
    assert (laplace["value"], laplace["u"], laplace["tau"]) == pytest.approx((33.499, 0.593, 1.644), abs=0.02)
    assert pool["u"] == pytest.approx(1.50, abs=0.005)
    shown = typed(ComparisonResult, result)
    assert (len(shown.methods), len(shown.all_methods), shown.dates_in_set) == (7, 11, [])


@pytest.mark.parametrize("scale", [1, 1e-36, 1e22])
def test_the_radionuclide_of_the_consensus_builder_in_any_unit(scale):
    pairs = [(lab["value"] * scale, lab["u"] * scale) for lab in published_document("radionuclide")["results"]]
    estimate = alone(of(*pairs, method="hierarchical-gauss"))
    figures = [figure / scale for figure in (estimate.value, estimate.u, *estimate.interval_95)]
    assert figures == pytest.approx([7062, 5, 7053, 7072], abs=0.6)


def test_the_gaussian_model_agrees_with_an_integration_over_tau_alone():
    values, us, dispersion = np.array([1.0, 2.5, 7.0, 3.0]), np.array([0.3, 1.0, 0.5, 2.0]), 0.4

    def moments(tau):
        # Given τ, μ is normal about the weighted mean.
        weights = 1 / (us**2 + dispersion**2 + tau**2)
        mean = np.average(values, weights=weights)
        density = np.sqrt(weights.prod() / weights.sum()) * np.exp(-weights @ (values - mean) ** 2 / 2)
        return density / (1 + (tau / 1.4826) ** 2) * np.array([1, mean, mean**2 + 1 / weights.sum(), tau**2])

    total, *integrals = integrate.quad_vec(moments, 0, np.inf)[0]
    mean, square, tau_squared = np.array(integrals) / total
    result = evaluate(of(*zip(values, us, strict=True), method="hierarchical-gauss", dispersion=dispersion))
    assert (result["value"], result["u"] ** 2) == pytest.approx((mean, square - mean**2 + dispersion**2), rel=1e-5)
    variance = 0.3**2 + dispersion**2 + square - mean**2 + tau_squared
    assert result["results"][0]["expanded_u"] == pytest.approx(2 * math.sqrt(variance), rel=1e-5)
    assert "about 91 %" in result["interval_caveat"]


@pytest.mark.parametrize(("distance", "variance", "tau"), [(0, 1, 1), (3, 0.5, 0.1), (-40, 0.01, 2), (1, 4, 30)])
def test_the_laplace_likelihood_is_the_convolution(distance, variance, tau):
    def density(error):
        laplace = math.exp(-abs(distance - error) * math.sqrt(2) / tau) / (math.sqrt(2) * tau)
        return laplace * math.exp(-(error**2) / (2 * variance)) / math.sqrt(2 * math.pi * variance)

    reach = 12 * math.sqrt(variance)
    expected = integrate.quad(density, -reach, reach, points=[np.clip(distance, -reach / 2, reach / 2)], epsabs=0)[0]
    exponent, factor = hierarchical.laplace(*(np.array(float(number)) for number in (distance, variance, tau)))
    assert math.exp(exponent) * factor / math.sqrt(8) == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_posterior_narrower_than_the_weighted_means_is_widened():
    document = of((5, 1), (5.01, 1), (5.03, 1), method="hierarchical-gauss", prior="decision-tree")
    estimate = alone(document)
    assert estimate.u == pytest.approx(math.sqrt(1 / 3)) and 1.5 < estimate.interval_half_width / estimate.u < 2.5


def test_equal_values_take_the_priors_scales_from_their_u():
    estimate = alone(of((5, 2), (5, 2), (5, 2), method="hierarchical-laplace", prior="decision-tree"))
    assert estimate.value == pytest.approx(5) and 0.2 < estimate.tau < 2


def test_two_results_have_no_hierarchical_value_and_no_advice():
    document = of((1, 1), (2, 1))
    result = evaluate(document)
    assert [estimate["value"] for estimate in result["more_methods"]] == [1.5, None, None, 1.5]
    assert result["advice"] is None and evaluate(of((1, 1), (1, 2), (1, 3)))["advice"] is None
    assert problem_codes(document | {"method": "hierarchical-laplace"}) == {"results": "too-few-results"}


def test_the_linear_pool_is_a_mixture_and_adds_no_dispersion_again():
    result = evaluate(edited(of((0, 3), (20, 3), method="linear-pool", dispersion=4), results__1__dof=1))
    assert (result["value"], result["u"], result["u0"]) == pytest.approx((10, math.sqrt(125), math.sqrt(125)))
    below = [
        (stats.norm.cdf(end, 0, 5) + stats.t.cdf(end, 3, 20, 5 / math.sqrt(3))) / 2 for end in result["interval_95"]
    ]
    assert below == pytest.approx([0.025, 0.975])
    assert result["results"][0]["expanded_u"] == pytest.approx(2 * math.sqrt(25 + 125))


def test_the_weighted_median_is_midway_at_exactly_half_and_needs_agreement():
    # 1/0.3² + 1/0.4² = 1/0.24²
    result = evaluate(of((11, 0.3), (12, 0.4), (16, 0.24), method="weighted-median"))
    weights = np.array([0.3, 0.4, 0.24]) ** -2
    u = math.sqrt(math.pi / 2 * (weights**2).sum()) / (weights**1.5).sum()
    assert (result["value"], result["u"]) == pytest.approx((14, u))
    assert warning_codes(result) == ["inconsistent"] and "weighted median's u" in result["warnings"][0]
    assert result["results"][0]["expanded_u"] == pytest.approx(2 * math.hypot(0.3, u))


def test_several_measurements_take_the_fewest_degrees_of_freedom():
    document = of((1, 1))
    measurements = [{"value": 1, "u": 1, "dof": 9}, {"value": 2, "expanded_u": 3, "k": 3, "dof": 4}]
    document["results"].append({"lab": "B", "measurements": measurements})
    entry = evaluate(document)["results"][1]
    assert (entry["dof"], entry["reported_expanded_u"]) == (4, 2.5)


@pytest.mark.parametrize(
    ("values", "u", "method"),
    [
        ([1, 2, 3, 4, 5], 5, "dersimonian-laird"),
        ([0, 0.1, 0.2, 0.3, 5], 5, "weighted-median"),
        ([-9, -0.2, -0.1, 0, 0.1, 0.2, 9], 0.1, "hierarchical-laplace"),
        ([1.5**power for power in range(20)], 0.1, None),
    ],
)
def test_the_advice_follows_the_tree(values, u, method):
    found = advice(np.array(values, dtype=float), np.full(len(values), u**2))
    assert found.method == method and ("skew-Student" in found.message) == (method is None)


def test_the_test_of_symmetry_is_normal_above_sixteen_and_survives_zero_over_zero():
    values = np.arange(17.0) ** 2
    t = (88 - 64) / np.abs(values - 64).mean()
    assert advice(values, np.ones(17)).symmetry_p == pytest.approx(2 * stats.norm.sf(t * math.sqrt(17 / 0.8966)))
    assert advice(np.array([1.0, 1, 3, 3]), np.ones(4)).symmetry_p == 1
