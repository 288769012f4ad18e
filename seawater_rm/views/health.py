"""The address that a monitor polls to see that the site answers."""

from django.http import HttpResponse

from laboratory.toolkit.access import Request, public


@public
def healthz(request: Request) -> HttpResponse:
    """An answer shows that `serve` has migrated, and that the database works: the middleware has just read it."""
    return HttpResponse("ok\n", content_type="text/plain")
