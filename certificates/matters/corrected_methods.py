"""Whether a certificate would be stated differently by the methods of this version of the product."""

from certificates.matters.statements import restate, side_by_side
from certificates.models import Certificate, Matter
from metrology import json_text
from metrology.kinds import KINDS
from uncertainty.evaluations.replay import by_todays_methods
from uncertainty.evaluations.survey import Survey


def new_matter(certificate: Certificate) -> Matter | None:
    """Unsaved; None if no method behind it was corrected, nothing would differ, or that has been raised before."""
    corrected = {
        each.kind: KINDS[each.kind].method_version
        for each in certificate.evaluations_behind()
        if each.method_version != KINDS[each.kind].method_version
    }
    if not corrected or certificate.budget is None:
        return None
    examined_text = json_text.dumps({"method_versions": corrected})
    if certificate.matters.filter(cause=Matter.Cause.CORRECTED_METHOD, examined_text=examined_text).exists():
        return None
    restated = restate(certificate, Survey(by_todays_methods))
    rows = side_by_side(certificate, restated.statements)
    if all(row["certified"] == row["now"] for row in rows):
        return None
    methods = "; ".join(KINDS[kind].title for kind in corrected)
    if restated.statements:
        consequence = "Its value, U or coverage would now be stated differently."
    else:
        consequence = f"Its records give no value by today's methods. {restated.lacks}".strip()
    return Matter(
        certificate=certificate,
        cause=Matter.Cause.CORRECTED_METHOD,
        description=f"An upgrade has corrected methods that it is based on ({methods}). {consequence}",
        statements=rows,
        examined_text=examined_text,
    )
