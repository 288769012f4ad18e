from django.http import HttpResponse

from laboratory.toolkit.access import Request, public


@public
def healthz(request: Request) -> HttpResponse:
    """No request is answered before `serve` has migrated and seeded, and each has read the database to get here."""
    return HttpResponse("ok\n", content_type="text/plain")
