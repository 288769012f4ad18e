"""One page from a certificate's values down to each raw reading, and its line in the instrument's file."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from certificates.content.quantities import sources_by_key
from certificates.models import Certificate
from certificates.trace.basis import Basis
from certificates.trace.readings import traced_samples
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.records import record_page


@allow(Role.VIEWER)
def trace(request: Request, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk, evaluation__isnull=False)
    assert certificate.evaluation is not None
    basis = Basis.of_certificate(certificate)
    context = {
        "content": certificate.content,
        "evaluation": certificate.evaluation,
        "budget": certificate.budget,
        "sources_by_key": sources_by_key(certificate.evaluation, certificate.budget),
        "evaluations": list(reversed(basis.evaluations)),
        "runs": [(run, traced_samples(run, basis)) for run in reversed(basis.runs)],
    }
    return record_page(request, certificate, "certificates/trace/trace.html", context)
