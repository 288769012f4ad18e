"""Reference value and degrees of equivalence: the `comparison` kind of document."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from metrology.budget import COVERAGE_FACTOR, expand
from metrology.comparison import findings
from metrology.comparison.consensus import OF_ALL_RESULTS, Consensus, Elimination, Numbers, Pool, elimination, from_pool
from metrology.comparison.document import (
    METHODS,
    NEEDING_AGREEMENT,
    ComparisonDocument,
    Method,
    degrees_of_freedom,
    interval_caveat,
    problems,
)
from metrology.comparison.reported import reported
from metrology.comparison.result import (
    Agreement,
    ComparisonResult,
    ConsistentSubset,
    DriftWithDate,
    EliminationStep,
    JudgedResult,
    MethodEstimate,
    NoEstimate,
    ParticipantValue,
)
from metrology.comparison.subsets import MOST_TIES, largest_consistent_subsets
from metrology.comparison.uncertainty import half_width_95, standard_u
from metrology.documents import DocumentError, Problem, refuse
from metrology.results import fields_of
from metrology.studies.drift import DAYS
from metrology.studies.trend import FEWEST_POINTS
from metrology.studies.values import exact_difference

METHOD_VERSION = "2"


@dataclass(frozen=True)
class _Results:
    """The participants' results, ready for arithmetic. Values are reckoned from `origin`, to keep their digits.

    A place is an index among all results. A member is an index among those that count, as in a `Pool`.
    """

    reported: list[ParticipantValue]  # by place
    offsets: list[float]  # by place
    counted_places: list[int]  # by member
    values: Numbers  # by member
    variances: Numbers  # by member; with the revised u and the dispersion
    origin: float
    dispersion: float

    def member(self, member: int) -> ParticipantValue:
        return self.reported[self.counted_places[member]]


class _Equivalence(NamedTuple):
    in_set: bool
    difference: float
    u: float


def evaluate(document: ComparisonDocument) -> ComparisonResult:
    """The reference value by each method, and the degrees of equivalence by the chosen one, in the results' unit.

    It takes 2 to 300 participants. The consistent set and the degrees of equivalence follow the CCQM-K36 report.
    """
    refuse(problems(document))
    results = _gather(document)
    steps = list(elimination(results.values, results.variances))
    subsets = largest_consistent_subsets(results.values, results.variances)
    consensuses = _consensus_by_method(results, steps[-1].pool, subsets)
    if document.method not in consensuses:
        raise DocumentError(_no_agreement(has_subset=bool(subsets)))
    consensus = consensuses[document.method]

    estimates = {
        method: _estimate(results, method, consensuses[method], consensus)
        for method in METHODS
        if method in consensuses
    }
    chosen = estimates[document.method]
    expanded = expand(chosen.value, chosen.u)
    judged = _judged(results, document.method, consensus)
    drift = _drift(results, consensus.pool.members)
    flags = list(findings.flags(document, chosen, judged, drift))
    return ComparisonResult(
        method=document.method,
        dispersion=document.dispersion,
        measurand=document.measurand,
        unit=document.unit,
        value=chosen.value,
        count=chosen.count,
        chi_square=chosen.chi_square,
        dof=chosen.dof,
        p_value=chosen.p_value,
        tau=chosen.tau,
        u_dof=chosen.u_dof,
        interval_95=chosen.interval_95,
        u=chosen.u,
        k=expanded.k,
        expanded_u=expanded.expanded_u,
        statement=expanded.statement,
        interval_half_width=chosen.interval_half_width,
        u0=consensus.u0,
        interval_caveat=interval_caveat(document.method),
        results=judged,
        steps=[_step(results, step) for step in steps],
        subsets=[_subset(results, pool) for pool in subsets[: MOST_TIES + 1]],
        has_more_subsets=len(subsets) > MOST_TIES + 1,
        drift=drift,
        methods=[estimates.get(method, NoEstimate(method=method)) for method in METHODS],
        choice=findings.method_choice(list(estimates.values()), chosen),
        flags=flags,
        coded_warnings=flags,
    )


def _gather(document: ComparisonDocument) -> _Results:
    results = [reported(participant, document.conductivity) for participant in document.results]
    places = [place for place, result in enumerate(results) if not result.excluded]
    origin = results[places[0]].value
    offsets = [exact_difference(result.value, origin) for result in results]
    used_us = [results[place].revised_u or results[place].u for place in places]
    return _Results(
        reported=results,
        offsets=offsets,
        counted_places=places,
        values=np.array(offsets)[places],
        variances=np.array([u**2 for u in used_us]) + document.dispersion**2,
        origin=origin,
        dispersion=document.dispersion,
    )


def _consensus_by_method(results: _Results, last_step: Pool, subsets: Sequence[Pool]) -> dict[Method, Consensus]:
    """A method that looks for results that agree, and finds none, is left out."""
    consensuses = {method: find(results.values, results.variances) for method, find in OF_ALL_RESULTS.items()}
    if last_step.is_consistent:
        consensuses["consistent-set"] = from_pool(last_step)
    if subsets:
        consensuses["largest-consistent-subset"] = from_pool(subsets[0])
    return consensuses


def _no_agreement(*, has_subset: bool) -> Problem:
    if has_subset:
        message = (
            "Dropping the most deviant result in turn ends at two that disagree. Try the largest consistent subset."
        )
        return Problem(("results",), message, code="no-consistent-set")
    message = (
        "No two results agree within their uncertainties, so there is no consistent subset at all. Look for an "
        "uncertainty or a dispersion that is too small, or choose a method that allows for it, such as Mandel–Paule."
    )
    return Problem(("results",), message, code="no-consistent-subset")


def _estimate(results: _Results, method: Method, consensus: Consensus, chosen: Consensus) -> MethodEstimate:
    pool = consensus.pool
    value = results.origin + consensus.value
    half_width = half_width_95(method, consensus, results.dispersion)
    unsupported = []
    for result, equivalence in zip(results.reported, _equivalences(results, method, consensus), strict=True):
        if abs(equivalence.difference) > COVERAGE_FACTOR * equivalence.u:
            unsupported.append(result.lab)
    return MethodEstimate(
        method=method,
        value=value,
        is_sound=method not in NEEDING_AGREEMENT or pool.is_consistent,
        count=len(pool.members),
        chi_square=pool.chi_square,
        dof=pool.dof,
        p_value=pool.p_value,
        u=standard_u(method, consensus, results.dispersion),
        u_dof=degrees_of_freedom(method, len(pool.members)),
        interval_95=[value - half_width, value + half_width],
        interval_half_width=half_width,
        tau=consensus.tau,
        shift=consensus.value - chosen.value,
        unsupported=unsupported,
    )


def _equivalences(results: _Results, method: Method, consensus: Consensus) -> list[_Equivalence]:
    """Each result's difference from the reference value, with the u that it first reported, as in CCQM-K36."""
    places_in_set = {results.counted_places[member] for member in consensus.pool.members}
    reference_variance = consensus.u0**2
    equivalences = []
    for place, result in enumerate(results.reported):
        in_set = place in places_in_set
        own_variance = result.u**2 + results.dispersion**2 + (consensus.tau or 0) ** 2
        # A result that is part of a mean is correlated with it, which makes their difference less uncertain.
        if not in_set or result.revised_u or method == "median":
            variance = own_variance + reference_variance
        elif method == "mean":
            variance = own_variance * (1 - 2 / len(places_in_set)) + reference_variance
        else:
            variance = max(own_variance - reference_variance, own_variance * 1e-15)
        equivalences.append(_Equivalence(in_set, results.offsets[place] - consensus.value, math.sqrt(variance)))
    return equivalences


def _judged(results: _Results, method: Method, consensus: Consensus) -> list[JudgedResult]:
    judged = []
    for place, equivalence in enumerate(_equivalences(results, method, consensus)):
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


def _needs_revision(results: _Results, method: Method, place: int) -> bool:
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


def _pairs(results: _Results, place: int) -> list[list[float]]:
    """D and U(D) against each earlier result. Each of the two measured a sample of its own."""
    offset = results.offsets[place]
    u = results.reported[place].u
    dispersion = results.dispersion
    pairs = []
    for other, other_offset in zip(results.reported[:place], results.offsets[:place], strict=True):
        pairs.append([offset - other_offset, COVERAGE_FACTOR * math.hypot(u, other.u, dispersion, dispersion)])
    return pairs


def _agreement(results: _Results, pool: Pool) -> Agreement:
    return Agreement(
        count=len(pool.members),
        chi_square=pool.chi_square,
        dof=pool.dof,
        value=results.origin + pool.mean,
        p_value=pool.p_value,
    )


def _step(results: _Results, step: Elimination) -> EliminationStep:
    dropped = None
    if step.dropped is not None:
        dropped = results.member(step.dropped).lab
    return EliminationStep(**fields_of(_agreement(results, step.pool)), dropped=dropped, deviation=step.deviation)


def _subset(results: _Results, pool: Pool) -> ConsistentSubset:
    outside = sorted(set(range(len(results.values))) - set(pool.members))
    left_out = [results.member(member).lab for member in outside]
    return ConsistentSubset(**fields_of(_agreement(results, pool)), left_out=left_out)


def _drift(results: _Results, members: Sequence[int]) -> DriftWithDate | None:
    """Model 3 of the CCQM-K36 report: a weighted line through the set, against date."""
    day_of_member = {}
    for member in members:
        measured = results.member(member).date
        if measured:
            day_of_member[member] = date.fromisoformat(measured).toordinal()
    dated = list(day_of_member)
    days = np.array(list(day_of_member.values()), dtype=float)
    if len(dated) < FEWEST_POINTS or days.min() == days.max():
        return None

    weights = 1 / results.variances[dated]
    days -= days[weights.argmax()]
    years = (days - np.average(days, weights=weights)) / DAYS["years"]
    deviations = results.values[dated] - Pool.of(results.values, results.variances, dated).mean
    squares = float(weights @ years**2)
    slope = float(weights @ (years * deviations)) / squares
    ratio = slope * math.sqrt(squares)
    return DriftWithDate(
        slope_per_year=slope,
        u_slope_per_year=squares**-0.5,
        ratio=ratio,
        count=len(dated),
        significant=abs(ratio) > COVERAGE_FACTOR,
    )
