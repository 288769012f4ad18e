"""Reference value and degrees of equivalence: the `comparison` kind of document."""

from dataclasses import replace

from metrology.budget import expand
from metrology.comparison import findings, linking, scoring
from metrology.comparison.advice import advice
from metrology.comparison.consensus import Consensus, Elimination, Pool
from metrology.comparison.counted import Results
from metrology.comparison.document import METHODS, MORE_METHODS, ComparisonDocument, Method, interval_caveat
from metrology.comparison.drift import drift_with_date
from metrology.comparison.equivalence import judged_results
from metrology.comparison.estimates import chosen_consensus, consensus_by, estimate
from metrology.comparison.problems import problems
from metrology.comparison.result import (
    Agreement,
    ComparisonResult,
    ConsistentSubset,
    CorrelatedPair,
    EliminationStep,
    JudgedResult,
    MethodEstimate,
    NoEstimate,
    ScoringBasis,
)
from metrology.comparison.subsets import MOST_TIES
from metrology.documents import refuse
from metrology.numeric import known
from metrology.results import fields_of
from metrology.studies.values import exact_difference

METHOD_VERSION = "2"
_FIRST_METHODS = [method for method in METHODS if method not in MORE_METHODS]


def evaluate(document: ComparisonDocument) -> ComparisonResult:
    """The reference value by each method, and the degrees of equivalence by the chosen one, in the results' unit.

    It takes 2 to 300 participants. The consistent set and the degrees of equivalence follow the CCQM-K36 report.
    """
    refuse(problems(document))
    results = Results.of(document)
    consensus = chosen_consensus(results, document)
    estimates = _estimates(results, document, consensus)
    chosen = estimates[document.method]
    expanded = expand(chosen.value, chosen.u)
    judged = judged_results(results, document.method, consensus)
    drift = drift_with_date(results, consensus.pool.members)

    link = None
    if document.link:
        link, linked = linking.link(results, document.link, document.places_by_name())
        judged = [replace(result, linked=each) for result, each in zip(judged, linked, strict=True)]
    against = None
    if document.scoring:
        against = scoring.basis(document.scoring, chosen)
        judged = [_scored(result, against) for result in judged]

    flags = [
        *findings.flags(document, chosen, judged, drift),
        *findings.weight_flags(results, consensus.weights),
        *findings.link_flags(link),
        *findings.scoring_flags(against),
    ]
    return ComparisonResult(
        method=document.method,
        prior=document.prior,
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
        interval_caveat=interval_caveat(document.method, document.prior),
        results=judged,
        steps=[_step(results, step) for step in results.steps],
        subsets=[_subset(results, pool) for pool in results.subsets[: MOST_TIES + 1]],
        has_more_subsets=len(results.subsets) > MOST_TIES + 1,
        drift=drift,
        methods=[estimates.get(method, NoEstimate(method=method)) for method in _FIRST_METHODS],
        choice=findings.method_choice([estimates[method] for method in _FIRST_METHODS if method in estimates], chosen),
        more_methods=[estimates.get(method, NoEstimate(method=method)) for method in MORE_METHODS],
        overall_choice=findings.method_choice(list(estimates.values()), chosen),
        advice=advice(results.values, results.variances),
        correlations=_correlated_pairs(results),
        link=link,
        scoring=against,
        flags=flags,
        coded_warnings=[*flags, *findings.score_warnings(judged)],
    )


def _estimates(results: Results, document: ComparisonDocument, chosen: Consensus) -> dict[Method, MethodEstimate]:
    """What each method gives, if it gives a value."""
    estimates = {}
    for method in METHODS:
        consensus: Consensus | None = chosen
        if method != document.method:
            consensus = consensus_by(method, results, document.prior)
        if consensus:
            estimates[method] = estimate(results, method, consensus, chosen)
    return estimates


def _scored(result: JudgedResult, against: ScoringBasis) -> JudgedResult:
    difference = result.difference
    if not against.is_reference_value:
        difference = exact_difference(result.value, against.assigned_value)
    return replace(result, scores=scoring.scores(difference, result.u, known(result.reported_expanded_u), against))


def _correlated_pairs(results: Results) -> list[CorrelatedPair]:
    pairs = []
    for places, r in results.correlations.items():
        pairs.append(CorrelatedPair(labs=[results.reported[place].lab for place in places], r=r))
    return pairs


def _agreement(results: Results, pool: Pool) -> Agreement:
    return Agreement(
        count=len(pool.members),
        chi_square=pool.chi_square,
        dof=pool.dof,
        value=results.origin + pool.mean,
        p_value=pool.p_value,
    )


def _step(results: Results, step: Elimination) -> EliminationStep:
    dropped = None
    if step.dropped is not None:
        dropped = results.member(step.dropped).lab
    return EliminationStep(**fields_of(_agreement(results, step.pool)), dropped=dropped, deviation=step.deviation)


def _subset(results: Results, pool: Pool) -> ConsistentSubset:
    outside = sorted(set(range(len(results.values))) - set(pool.members))
    left_out = [results.member(member).lab for member in outside]
    return ConsistentSubset(**fields_of(_agreement(results, pool)), left_out=left_out)
