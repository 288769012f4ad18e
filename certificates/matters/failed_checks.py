"""Later checks that contradict a certificate."""

from collections.abc import Iterator
from typing import Any

from certificates.models import Certificate, Matter
from metrology import json_text
from metrology.studies.monitoring import failure_message
from uncertainty.evaluations.survey import batch_standing
from uncertainty.monitoring.judging import JudgedCheck

# A corrected method moves a measured value a little. Within this share of its limit, it is still the same failure.
_SAME_WITHIN = 0.1


def identity_of(check: JudgedCheck) -> dict[str, Any]:
    """What a matter, or an accepted flag, keeps of a failed check."""
    return {"check": check.observation.key, "measured": check.observation.value}


def is_same_failure(check: JudgedCheck, known: dict[str, Any]) -> bool:
    """Whether a failed check is the one that `known`, from `identity_of`, describes, with much the same value."""
    assert check.verdict is not None
    if known.get("check") != check.observation.key:
        return False
    return bool(abs(check.observation.value - known["measured"]) <= _SAME_WITHIN * check.verdict["limit"])


def _was_accepted_at_issue(check: JudgedCheck, certificate: Certificate) -> bool:
    for accepted in certificate.accepted_flags:
        if is_same_failure(check, accepted):
            return True
        # The first release kept nothing of an accepted flag but its sentence.
        if "key" not in accepted and f"{check.observation.name} failed: " in accepted["flag"]:
            return True
    return False


def new_matters(certificate: Certificate) -> Iterator[Matter]:
    """One unsaved matter for each failed check that no approver has been shown yet."""
    known = [matter.examined for matter in certificate.matters.filter(cause=Matter.Cause.FAILED_CHECK)]
    for check in reversed(batch_standing(certificate.batch).checks_against(certificate.budget)):
        if check.verdict is None or not check.has_failed:
            continue
        if check.observation.measured_date > certificate.valid_until_date:
            continue  # the certificate promises nothing of that day
        if _was_accepted_at_issue(check, certificate):
            continue
        if any(is_same_failure(check, identity) for identity in known):
            continue
        yield Matter(
            certificate=certificate,
            cause=Matter.Cause.FAILED_CHECK,
            description=failure_message(check.observation.name, check.verdict),
            examined_text=json_text.dumps(identity_of(check)),
        )
