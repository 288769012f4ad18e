"""The scores of proficiency testing: z, z′, ζ and Eₙ of ISO 13528."""

import math

from metrology.budget import COVERAGE_FACTOR
from metrology.comparison.document import Scoring
from metrology.comparison.result import MethodEstimate, Scores, ScoringBasis, Signal
from metrology.numeric import known

NEGLIGIBLE_SHARE = 0.3  # of σ_pt, for the assigned value's u
_DECIMALS = 9  # rounding to these drops the binary noise that would push an exact 2 or 3 across its limit


def basis(scoring: Scoring, reference: MethodEstimate) -> ScoringBasis:
    """What the results are scored against: the assigned value that is given, or else the reference value."""
    if scoring.assigned_value is None:
        value, u = reference.value, reference.u
    else:
        value, u = scoring.assigned_value, known(scoring.assigned_u)
    is_reference_value = scoring.assigned_value is None
    return ScoringBasis(
        assigned_value=value, assigned_u=u, sigma_pt=scoring.sigma_pt, is_reference_value=is_reference_value
    )


def is_too_uncertain(against: ScoringBasis) -> bool:
    """Whether the assigned value's u is above 0.3·σ_pt, so that z is too harsh."""
    if against.sigma_pt is None:
        return False
    return round(against.assigned_u / against.sigma_pt, _DECIMALS) > NEGLIGIBLE_SHARE


def scores(difference: float, u: float, expanded_u: float, against: ScoringBasis) -> Scores:
    """The scores of a result that lies `difference` above the assigned value, and reports this u and U."""
    z = z_prime = z_signal = z_prime_signal = None
    if against.sigma_pt is not None:
        z = difference / against.sigma_pt
        z_prime = difference / math.hypot(against.sigma_pt, against.assigned_u)
        z_signal = _signal(z)
        z_prime_signal = _signal(z_prime)
    zeta = difference / math.hypot(u, against.assigned_u)
    en = difference / math.hypot(expanded_u, COVERAGE_FACTOR * against.assigned_u)
    return Scores(
        z=z,
        z_prime=z_prime,
        zeta=zeta,
        en=en,
        z_signal=z_signal,
        z_prime_signal=z_prime_signal,
        zeta_signal=_signal(zeta),
        en_signal="action" if round(abs(en), _DECIMALS) > 1 else "satisfactory",
    )


def _signal(score: float) -> Signal:
    size = round(abs(score), _DECIMALS)
    if size >= 3:
        return "action"
    if size > 2:
        return "warning"
    return "satisfactory"
