"""A link to an earlier comparison, through the laboratories that took part in both."""

import math
from typing import NamedTuple

import numpy as np

from metrology.budget import COVERAGE_FACTOR
from metrology.comparison.consensus import Pool
from metrology.comparison.counted import Results
from metrology.comparison.document import Link, LinkingLab, name_key
from metrology.comparison.result import LinkedEquivalence, LinkingResult, LinkResult
from metrology.documents import DocumentError, Problem

_ROUNDING_NOISE = 1e-15  # of a variance


class _Bridge(NamedTuple):
    """What one laboratory says of the offset: its earlier degree of equivalence, less its result here."""

    given: LinkingLab
    place: int
    offset: float  # with the result reckoned from the origin of `Results`
    variance: float
    covariance: float  # of its result with that offset


def link(results: Results, given: Link, place_of: dict[str, int]) -> tuple[LinkResult, list[LinkedEquivalence]]:
    """The offset, and by place each result's degree of equivalence with the earlier comparison's reference value.

    `place_of` gives the place for each `name_key`. Raises `DocumentError` if an offset would have no uncertainty.
    """
    bridges = [_bridge(results, lab, place_of[name_key(lab.lab)], index) for index, lab in enumerate(given.labs)]
    pool = Pool.of(np.array([each.offset for each in bridges]), np.array([each.variance for each in bridges]))
    summary = LinkResult(
        name=given.name,
        offset=pool.mean - results.origin,
        u=math.sqrt(pool.variance),
        chi_square=pool.chi_square,
        dof=pool.dof,
        p_value=pool.p_value if pool.dof else None,
        labs=[_linking_result(results, bridge) for bridge in bridges],
    )
    bridge_at = {bridge.place: bridge for bridge in bridges}
    linked = [_linked(results, place, pool, bridge_at.get(place)) for place in range(len(results.reported))]
    return summary, linked


def _bridge(results: Results, given: LinkingLab, place: int, index: int) -> _Bridge:
    result = results.reported[place]
    u = result.revised_u or result.u
    own_variance = u**2 + results.dispersion**2
    # This is v + e² − 2c, in a form that rounding cannot make negative.
    variance = (u - given.u) ** 2 + 2 * (1 - given.r) * u * given.u + results.dispersion**2
    if variance <= _ROUNDING_NOISE * own_variance:
        message = f"With r = 1 and equal uncertainties, {result.lab} would link the comparisons with no uncertainty."
        raise DocumentError(Problem(("link", "labs", index, "r"), message, code="zero-link-variance"))
    covariance = given.r * u * given.u - own_variance
    return _Bridge(given, place, given.difference - results.offsets[place], variance, covariance)


def _linking_result(results: Results, bridge: _Bridge) -> LinkingResult:
    return LinkingResult(
        lab=results.reported[bridge.place].lab,
        difference=bridge.given.difference,
        u=bridge.given.u,
        r=bridge.given.r,
        offset=bridge.offset - results.origin,
        u_offset=math.sqrt(bridge.variance),
    )


def _linked(results: Results, place: int, pool: Pool, bridge: _Bridge | None) -> LinkedEquivalence:
    """Like every degree of equivalence it takes the u first reported, and a revised result counts as independent."""
    result = results.reported[place]
    own_variance = result.u**2 + results.dispersion**2
    variance = own_variance + pool.variance
    if bridge and not result.revised_u:
        weight = pool.variance / bridge.variance
        variance = max(variance + 2 * weight * bridge.covariance, own_variance * _ROUNDING_NOISE)
    difference = results.offsets[place] + pool.mean
    return LinkedEquivalence(difference=difference, expanded_u=COVERAGE_FACTOR * math.sqrt(variance))
