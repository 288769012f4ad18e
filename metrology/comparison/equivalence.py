"""Degrees of equivalence: each result against the reference value, and against each other result."""

import math
from typing import NamedTuple

from metrology.budget import COVERAGE_FACTOR
from metrology.comparison.consensus import Consensus, elimination
from metrology.comparison.counted import Results
from metrology.comparison.document import HIERARCHICAL, Method
from metrology.comparison.result import JudgedResult
from metrology.comparison.subsets import largest_consistent_subsets
from metrology.results import fields_of

# No closed form gives a result's covariance with these reference values. Leaving it out is cautious.
_TAKEN_AS_INDEPENDENT: tuple[Method, ...] = ("median", "weighted-median", *HIERARCHICAL, "linear-pool")


class Equivalence(NamedTuple):
    """A result's difference from the reference value, with its standard uncertainty."""

    in_set: bool
    difference: float
    u: float


def equivalences(results: Results, method: Method, consensus: Consensus) -> list[Equivalence]:
    """Each result's difference from the reference value, with the u that it first reported, as in CCQM-K36."""
    places_in_set = {results.counted_places[member] for member in consensus.pool.members}
    reference_variance = consensus.u0**2
    tau_squared = (consensus.tau or 0) ** 2
    if method in HIERARCHICAL:
        tau_squared = consensus.mean_tau_squared
    found = []
    for place, result in enumerate(results.reported):
        in_set = place in places_in_set
        own_variance = result.u**2 + results.dispersion**2 + tau_squared
        # A result that is part of a mean is correlated with it, which makes their difference less uncertain.
        if not in_set or result.revised_u or method in _TAKEN_AS_INDEPENDENT:
            variance = own_variance + reference_variance
        elif method == "mean":
            variance = own_variance * (1 - 2 / len(places_in_set)) + reference_variance
        else:
            variance = max(own_variance - reference_variance, own_variance * 1e-15)
        found.append(Equivalence(in_set, results.offsets[place] - consensus.value, math.sqrt(variance)))
    return found


def judged_results(results: Results, method: Method, consensus: Consensus) -> list[JudgedResult]:
    """Each result with its degrees of equivalence by this method, and against each result before it."""
    judged = []
    for place, equivalence in enumerate(equivalences(results, method, consensus)):
        result = results.reported[place]
        kept_by_revision = False
        if equivalence.in_set and result.revised_u:
            kept_by_revision = _needs_revision(results, method, place)
        left_out_by_method = not equivalence.in_set and not result.excluded
        judged_result = JudgedResult(
            **fields_of(result),
            in_set=equivalence.in_set,
            difference=equivalence.difference,
            expanded_u=COVERAGE_FACTOR * equivalence.u,
            normalised_deviation=equivalence.difference / equivalence.u,
            kept_by_revision=kept_by_revision,
            discrepant=kept_by_revision or left_out_by_method,
            pairs=_pairs(results, place),
        )
        judged.append(judged_result)
    return judged


def _needs_revision(results: Results, method: Method, place: int) -> bool:
    """Whether the method would have left a result out, had it kept the uncertainty that it first reported."""
    member = results.counted_places.index(place)
    variances = results.variances.copy()
    variances[member] = results.reported[place].u ** 2 + results.dispersion**2
    if method == "consistent-set":
        last_step = list(elimination(results.values, variances))[-1]
        return member not in last_step.pool.members
    if method == "largest-consistent-subset":
        subsets = largest_consistent_subsets(results.values, variances)
        return not subsets or member not in subsets[0].members
    return False


def _pairs(results: Results, place: int) -> list[list[float]]:
    """D and U(D) against each earlier result. Each of the two measured a sample of its own."""
    offset = results.offsets[place]
    u = results.reported[place].u
    dispersion = results.dispersion
    pairs = []
    for earlier, other in enumerate(results.reported[:place]):
        r = results.correlations.get((earlier, place))
        if r:
            # This is u² + u′² − 2r·u·u′, in a form that rounding cannot make negative.
            u_pair = math.sqrt((u - other.u) ** 2 + 2 * (1 - r) * u * other.u + 2 * dispersion**2)
        else:
            u_pair = math.hypot(u, other.u, dispersion, dispersion)
        pairs.append([offset - results.offsets[earlier], COVERAGE_FACTOR * u_pair])
    return pairs
