"""The certification report: how a batch's values came about, by whom, with what, and from which readings."""

from collections.abc import Callable

from django.utils import timezone

from certificates.models import Certificate, PrintedCopy, Printout
from certificates.printouts.report_records import records_before_certification, records_of_certificate
from certificates.printouts.report_results import result_section, section_of_quantities
from certificates.wording.checks import former_wording_note
from laboratory.models import Laboratory
from laboratory.printing import render_pdf
from uncertainty.models import Evaluation
from uncertainty.procedures.printing import Content

_TODAYS_RECORDS = (
    "The tank log, the runs’ set-ups and lots, the instruments, the people, the studies’ details, and the lists of "
    "abandoned runs and void entries are today’s records, and may have changed since."
)


def _scope(certificate: Certificate | None, *, has_copy: bool) -> str:
    """The sentences that say which certificate the report describes, and which time its records are of."""
    if certificate is None:
        opening = "The batch was not certified when this report was asked for."
        if has_copy:
            return f"{opening} It shows the records as they stood then."
        return f"{opening} The values, results and readings are those of that time. {_TODAYS_RECORDS}"
    opening = f"This report describes certificate {certificate.number}, version {certificate.version}"
    if has_copy:
        text = f"{opening}, as the records stood when that was issued."
    else:
        text = (
            f"{opening}. The values, results and readings are those of its issue, but no copy of the other records "
            f"was kept then. {_TODAYS_RECORDS}"
        )
    if certificate.status == Certificate.Stage.WITHDRAWN:
        return f"{text} That certificate is withdrawn: {certificate.withdrawal.reason}"
    return text


def _todays_records(printout: Printout) -> Content:
    if printout.certificate:
        return records_of_certificate(printout.certificate)
    return records_before_certification(printout)


def make_report(printout: Printout, report_progress: Callable[[str], None]) -> bytes:
    """The PDF, from the copy of the records. Where no copy was kept, it says what is from today's records."""
    certificate = printout.certificate
    copy = PrintedCopy.content_of(certificate or printout)
    records = _todays_records(printout) if copy is None else copy
    sections = []
    for index, entry in enumerate(records["results"]):
        report_progress(f"{index} of {len(records['results'])} results drawn.")
        if "quantities" in entry:
            sections.append(section_of_quantities(entry["title"], entry["quantities"]))
        else:
            evaluation = Evaluation.objects.get(pk=entry["evaluation"])
            sections.append(result_section(evaluation, entry["title"], entry.get("uncounted_checks", [])))
    content = {
        **records,
        "date": timezone.localdate(printout.requested_at, Laboratory.current().zone).isoformat(),
        "by": printout.requested_by.full_name,
        "scope": _scope(certificate, has_copy=copy is not None),
        "results": sections,
    }
    if certificate:
        content["certified"] = certificate.content
        content["wording_note"] = former_wording_note(certificate)
        content["watermark"] = certificate.content["watermark"]
    else:
        content["certified"] = records["proposed"]
        content["wording_note"] = ""
        content["watermark"] = "DRAFT"
    return render_pdf("report.typ", content, made_at=printout.requested_at, spell_out=True)
