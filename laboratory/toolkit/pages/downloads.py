from django.http import HttpResponse
from django.utils.http import content_disposition_header


def download(content: bytes | str, filename: str, content_type: str, *, inline: bool = False) -> HttpResponse:
    disposition = content_disposition_header(not inline, filename) or ""
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
