"""What a page shows while it waits for a job."""

from django.http import HttpResponse
from django.utils.html import escape
from django_htmx.http import HttpResponseClientRefresh

from laboratory.models import Job, Role
from laboratory.toolkit.access import Request, allow


@allow(Role.VIEWER)
def progress(request: Request, kind: str, pk: int) -> HttpResponse:
    """Polled by a page that waits for a job: it says how the job stands, then has the page reload."""
    job = Job.objects.filter(kind=kind, subject_id=pk, finished_at=None).first()
    if job is None:
        return HttpResponseClientRefresh()
    if job.state == Job.State.RUNNING:
        return HttpResponse(escape(job.progress or "Under way."))
    if job.error:
        return HttpResponse("The last attempt failed; it will be tried again.")
    return HttpResponse("Waiting for its turn.")
